from fractions import Fraction
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.algebra.text.reading import read_problem

POINT = {"x": Fraction(2, 3), "y2": Fraction(-5, 7), "θ": Fraction(3)}


def value(polynomial, variables):
    return sum(
        c * prod(POINT[name] ** p for name, p in zip(variables, e, strict=True))
        for e, c in polynomial.items()
    )


def grown(inner):
    """(text, value) pairs, the value computed directly."""
    pairs = st.tuples(inner, inner)
    return st.one_of(
        pairs.map(lambda p: (f"{p[0][0]} + {p[1][0]}", p[0][1] + p[1][1])),
        pairs.map(lambda p: (f"{p[0][0]}-({p[1][0]})", p[0][1] - p[1][1])),
        st.tuples(pairs, st.sampled_from(["*", "", " "])).map(
            lambda q: (f"({q[0][0][0]}){q[1]}({q[0][1][0]})", q[0][0][1] * q[0][1][1])
        ),
        st.tuples(inner, st.sampled_from(["^", "**"]), st.integers(0, 2)).map(
            lambda q: (f"-({q[0][0]}){q[1]}{q[2]}", -(q[0][1] ** q[2]))
        ),
        inner.map(lambda p: (f"2.5({p[0]})/3", p[1] * Fraction(5, 6))),
    )


LEAVES = st.sampled_from(
    [
        *POINT.items(),
        ("7", 7),
        ("1/4", Fraction(1, 4)),
        ("1e-2", Fraction(1, 100)),
        ("2x", Fraction(4, 3)),
    ]
)


@settings(max_examples=300, deadline=None, derandomize=True)
@given(st.recursive(LEAVES, grown, max_leaves=6))
def test_the_parser_agrees_with_direct_evaluation(pair):
    problem = read_problem(f"0*x + {pair[0]}", relaxed=False)
    assert value(problem.objective, problem.variables) == pair[1]


@settings(max_examples=600, deadline=None, derandomize=True)
@given(st.text("xy1209 +-*/^()<=>.e,_[]²₁√") | st.text())
def test_any_text_is_read_or_refused(text):
    for arguments in ((text,), ("x", [text])):
        try:
            assert read_problem(*arguments).n > 0
        except explorer.InputError as error:
            assert str(error)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", Fraction(-4, 9)),
        ("2^3^2x", Fraction(1024, 3)),
        ("1/2x", Fraction(1, 3)),
        ("x²·y₂ − 1", Fraction(-83, 63)),
        ("x^2y2", Fraction(-20, 63)),
    ],
)
def test_precedence_and_print(text, expected):
    problem = read_problem(text)
    assert value(problem.objective, problem.variables) == expected


def test_chains_sympys_relations_and_natural_order():
    problem = read_problem(
        "x10 + x2 + a", ["0 <= a <= 1", "Eq(x2*x10, 1)", "x2 = 3", "a ≥ sqrt(4)"]
    )
    assert problem.variables == ("a", "x2", "x10")
    assert problem.inequalities[1:] == (
        {(0, 0, 0): 1, (1, 0, 0): -1},
        {(1, 0, 0): 1, (0, 0, 0): -2},
    )
    assert problem.equalities == ({(0, 1, 1): 1, (0, 0, 0): -1}, {(0, 1, 0): 1, (0, 0, 0): -3})


@pytest.mark.parametrize(
    ("objective", "constraint", "cause"),
    [
        ("x + * y", None, r"character 5: a number.*\nx \+ \* y\n    \^"),
        ("(x + 1", None, "closing bracket"),
        ("1/x", None, "divided only by a number"),
        ("x^-1", None, "whole number"),
        ("x^y", None, "whole number"),
        ("sin(x)", None, "sin is not a polynomial"),
        ("__import__('os')", None, "not a polynomial"),
        ("x + y + xy", None, r"write x\*y"),
        ("x", "x + 1", "constraint 1.*needs <=, >= or =="),
        ("x", "x > 0", "write >="),
        ("3", None, "variables"),
        ("x^1000000000", None, "degree is over"),
        ("9^9^9^9 x", None, "too large"),
        ("1e999999 x", None, "too long"),
        ("(" * 500 + "x" + ")" * 500, None, "nested"),
        ("-" * 500 + "x", None, "nested"),
        ("(a+b+c+d+e+f+g+h)^20", None, "Too large: in 8 variables"),
        ("x+" * 20_000 + "x", None, "characters"),
    ],
    ids=lambda text: str(text)[:20],
)
def test_errors_name_their_cause_and_place(objective, constraint, cause):
    with pytest.raises(explorer.InputError, match=cause):
        explorer.minimize(objective, [constraint])
