"""A pencil is read as people write it, and refused with its cause."""

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import explorer
from explorer.algebra.text.pencils import looks_like_pencil, read_pencil

UNIT = np.eye(3, dtype=int)
ELLIPTOPE = [UNIT] + [
    np.outer(UNIT[i], UNIT[j]) + np.outer(UNIT[j], UNIT[i]) for i, j in ((0, 1), (0, 2), (1, 2))
]
X, Y, Z = sympy.symbols("x y z")
SYMPY = sympy.Matrix([[1, X, Y], [X, 1, Z], [Y, Z, 1]])


@pytest.mark.parametrize(
    "written",
    [
        "[[1,x,y],[x,1,z],[y,z,1]]",
        "[1 x y; x 1 z; y z 1]",
        "A = [1, x, y\n x, 1, z\n y, z, 1];",
        "[1 x y ⏎ x 1 z ⏎ y z 1]",
        "[[1, x, y], ⏎ [x, 1, z], ⏎ [y, z, 1]]",
        "{{1, x, y}, {x, 1, z}, {y, z, 1}}",
        r"\begin{pmatrix} 1 & x & y \\ x & 1 & z \\ y & z & 1 \end{pmatrix} \succeq 0",
        r"\begin{bmatrix} 1 & x & y \\ ⏎ x & 1 & z \\ ⏎ y & z & 1 ⏎ \end{bmatrix}",
        "[[-1,-x,-y],[-x,-1,-z],[-y,-z,-1]] <= 0",
        str(SYMPY),
        sympy.latex(SYMPY),
        SYMPY,
        ELLIPTOPE,
        np.array(ELLIPTOPE, dtype=float),
    ],
)
def test_every_notation_gives_the_elliptope(written):
    body = explorer.Spectrahedron(written)
    assert body.variables == ("x", "y", "z")
    assert np.array_equal(body.pencil.matrices, ELLIPTOPE)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(arrays(int, (3, 3, 3), elements=st.integers(-9, 9)), st.integers(1, 7))
def test_what_sympy_prints_is_read_back_exactly(halves, denominator):
    whole = halves + halves.transpose(0, 2, 1)
    whole[1, 0, 0] = whole[2, 1, 1] = 1
    pencil = sum(
        (
            factor * sympy.Matrix(part) / denominator
            for factor, part in zip((1, X, Y), whole, strict=True)
        ),
        sympy.zeros(3),
    )
    for text in (str(pencil), sympy.latex(pencil), sympy.octave_code(pencil)):
        assert np.array_equal(read_pencil(text).matrices * denominator, whole), text


def test_variables_are_in_natural_order():
    body = explorer.Spectrahedron("[[1, x10, x2], [x10, 1, x1], [x2, x1, 1]]")
    assert body.variables == ("x1", "x2", "x10")


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("[[1, x], [y, 1]]", r"not symmetric: entry \(1, 2\)"),
        ("[[1, x^2], [x^2, 1]]", "not linear"),
        ("[[1, x*y], [x*y, 1]]", "not linear"),
        ("[[1, xy], [xy, 1]]", "not linear"),
        ("[[1, x], [x, 1, 2]]", "not square"),
        ("[[1, x], [x, 1]", "never closed"),
        ("[[1, 0], [0, 1]]", "no variables"),
        ("[[x, 0], [0, -1 - x]]", "empty"),
        ("[[x, 1], [1, 0]]", "empty"),
        ("[[1, x + y], [x + y, 1]]", "whole line"),
        ("[[1, x], [x, 1]] > 0", "closed"),
        ("[[__import__('os'), x], [x, 1]]", "."),
        ([np.eye(21), np.diag(np.arange(21) - 3)], "20 rows"),
        ("[[" + "+".join(f"x{j}" for j in range(16)) + "]]", "15 variables"),
        ([np.eye(2), np.eye(3)], "same shape|one size"),
        ([np.eye(2), np.full((2, 2), np.nan)], "finite|NaN"),
    ],
)
def test_a_refusal_names_its_cause(written, cause):
    with pytest.raises(explorer.InputError, match=cause):
        explorer.Spectrahedron(written)


@pytest.mark.parametrize("text", ["[[1, 2], [2, 5]]", "[1 nan; nan 1]", '{"n": [[1]]}', "a,b\n1,2"])
def test_a_table_of_numbers_is_not_taken_for_a_pencil(text):
    assert not looks_like_pencil(text)
