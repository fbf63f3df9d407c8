"""Problems as people paste them: read rightly, or refused with the cause."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.algebra.text.reading import read_problem
from tests.algebra.test_parsing import LEAVES, grown

BOTH = "x >= 0, y >= 0"
BOX = "0 <= x, x <= 1, 0 <= y, y <= 1"


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("x(1)^2+x(2)^2", "x(1)^2 + x(2)^2"),
        ("x[1,2] + 2x[2, 1]", "x[1,2] + 2*x[2,1]"),
        ("x(x - 1) + y(x + 1)", "x*(x - 1) + y*(x + 1)"),
        ("pi x + π", f"{math.pi}*x + {math.pi}"),
        ("½x² + 2¼ + 1_000y", "0.5*x^2 + 1000*y + 2.25"),
        ("x.^2 + x.*y./3", "x^2 + 1/3*x*y"),
        ("𝑥² – 2⋅𝑥∙𝑦 — 1e−3", "x^2 - 2*x*y - 0.001"),
        ("x^2 +\n y^2\n - x", "x^2 + y^2 - x"),
        ("min f(x, y) = x^2 + y", "x^2 + y"),
        ("Minimize: z = [x + 1]^2.", "(x + 1)^2"),
        ("min (x - 1)^2", "(x - 1)^2"),
        ("min_x x^2", "x^2"),
        ("min_speed^2 + cost + t", "min_speed^2 + cost + t"),
        (r"$\min_{x \in \mathbb{R}^2} \frac{1}{2}x_{1}^{2} + x_1x_2$", "0.5*x_1^2 + x_1*x_2"),
        (r"\left(x^2 + 3xy\right) \cdot y + \alpha\, \sqrt{4}", "(x^2 + 3*x*y)*y + 2*alpha"),
        (r"\min_{x \in [0, 1]} x", "x subject to 0 <= x, x <= 1"),
        ("x + y s.t. x >= 0, y >= 0", f"x + y subject to {BOTH}"),
        ("min x + y\nsubject to:\n  x >= 0\n  y >= 0", f"x + y subject to {BOTH}"),
        ("x^2\n-1 <= x", "x^2 subject to -1 <= x"),
        (
            r"\begin{aligned} \underset{x}{\text{minimize}} \quad & x + y \\ \text{s.t.} \quad &"
            r" x \geq 0, \\ & y \ge 0. \end{aligned}",
            f"x + y subject to {BOTH}",
        ),
    ],
)
def test_objectives_and_whole_problems(text, read):
    assert read_problem(text).reading == f"minimise {read}"


@pytest.mark.parametrize(
    ("text", "read"),
    [
        *((text, BOTH) for text in ("x >= 0 and y >= 0", "x >= 0\ny >= 0", "x ⩾ 0; y ≧ 0")),
        *((text, BOTH) for text in ("x, y >= 0", "(x >= 0) & (y >= 0)", "s.t. x >= 0 ⏎ y => 0")),
        ("x in [0, 1], y ∈ [0, 1]", BOX),
        ("(x, y) in [0, 1]^2", BOX),
        ("0 <= x, y <= 1", "0 <= x, 0 <= y, x <= 1, y <= 1"),
        ("0 <= x <= 1, y <= 1", "0 <= x, x <= 1, y <= 1"),
        ("x + y <= 1, x, y >= 0", f"x + y <= 1, {BOTH}"),
        ("x <= y, y <= 1", "x <= y, y <= 1"),
        ("x >= 0\n-y >= 1", "x >= 0, -y >= 1"),
        ("x^2\n + y^2 <=\n 1", "x^2 + y^2 <= 1"),
        ("x in [0, inf), y in (-∞, 2]", "0 <= x, y <= 2"),
        (r"x \in \{-1, 1\}", "(x + 1)*(x - 1) = 0"),
        ("0 <= 2 x <= 1", "0 <= 2*x, 2*x <= 1"),
    ],
)
def test_constraints(text, read):
    assert read_problem("x + y", text).reading == f"minimise x + y subject to {read}"


@pytest.mark.parametrize(
    ("objective", "constraint", "cause"),
    [
        ("x", "x >= 1 or x <= -1", "'or' cannot"),
        ("x", "x >= 0 y >= 0", "a new constraint may start"),
        ("x", "x >= 0 -1 <= y", "a new constraint may start"),
        ("x", "x != 0", "not equal"),
        ("x", "|x| <= 1", "absolute value"),
        ("x", "x in (0, 1)", "open range"),
        ("x", "x in [0, 1]^2", "as many variables"),
        ("x", "x in Z", "a range such as"),
        ("x", "x <= inf", "infinity"),
        ("x", "x <= 0,5", "needs <=, >= or =="),
        ("x", "x <= 1   (2)", "equation's number"),
        ("x", "x <= 1 (c1)", "equation's number"),
        ("x", "x >= 0 integer", "'integer' is not understood"),
        ("x", "g(x) <= 0", "g looks like a function"),
        ("x_1 + x_2", "x_i >= 0", "write out each index"),
        ("x1", "x_1 >= 0", "one variable or two"),
        *((f"{name} x", None, "not a polynomial") for name in ("sin", r"\cos", "log", "exp")),
        *((f"{name}(x)", None, "not a polynomial") for name in ("arctan", "erf", "Abs", "sqrtm")),
        ("sinx + x", None, "sin is not a polynomial"),
        ("sin(1) x", None, "sin is not a polynomial"),
        ("max(x, 0)", None, "max is not a polynomial"),
        (r"\sum_{i=1}^2 x_i", None, "sum is not a polynomial"),
        ("x_1 + ... + x_9", None, "written out"),
        ("x^2 + xy", None, r"write x\*y"),
        ("x1x2 + x3x4", None, r"write x1\*x2"),
        ("x + x(2)", None, "a multiple of x"),
        ("find the least x^2", None, "is not understood"),
        ("y = x^2", "y >= 1", "both the objective and a variable"),
        ("min", None, "was expected"),
    ],
)
def test_what_could_be_misread_is_refused(objective, constraint, cause):
    with pytest.raises(explorer.InputError, match=cause):
        read_problem(objective, constraint)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(*[st.recursive(LEAVES, grown, max_leaves=5)] * 2, st.sampled_from(["min", "max"]))
def test_the_reading_reads_back_as_the_same_problem(objective, constraint, sense):
    problem = read_problem(f"{sense} x + {objective[0]}", f"{constraint[0]} <= x", relaxed=False)
    again = read_problem(problem.reading, (), problem.variables, relaxed=False)
    assert (again.polynomials, again.maximise) == (problem.polynomials, sense == "max")


WORDS = r"x y 1 ½ + - ^ ( ) [ ] { } , ; <= = in min max _ s.t. and inf R Eq f . \frac \\ sqrt ²"


@settings(max_examples=1000, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([*WORDS.split(), " ", "\n"]), max_size=9).map("".join))
def test_any_run_of_keywords_is_read_or_refused(text):
    for arguments in ((text,), ("x", [text])):
        try:
            assert read_problem(*arguments).reading
        except explorer.InputError as error:
            assert str(error)
