"""Exact arithmetic, checked by evaluating at rational points."""

from fractions import Fraction
from math import prod

from hypothesis import given
from hypothesis import strategies as st

from explorer.algebra.polynomials import collected, substituted, times
from explorer.algebra.printing import text_terms
from explorer.algebra.text.reading import read_problem

NUMBERS = st.fractions(-9, 9, max_denominator=12)
POINTS = st.tuples(NUMBERS, NUMBERS)
TERMS = st.tuples(st.tuples(st.integers(0, 3), st.integers(0, 3)), NUMBERS)
POLYNOMIALS = st.lists(TERMS, max_size=6).map(collected)


def at(polynomial, point):
    return sum(c * prod(map(pow, point, e)) for e, c in polynomial.items())


@given(POLYNOMIALS, POLYNOMIALS, POINTS)
def test_a_product_has_the_product_of_the_values(first, second, point):
    product = times(first, second)
    assert at(product, point) == at(first, point) * at(second, point) and all(product.values())


@given(POLYNOMIALS, POINTS, POINTS, POINTS)
def test_a_substitution_moves_the_point(polynomial, centre, spread, point):
    moved = [c + s * u for c, s, u in zip(centre, spread, point, strict=True)]
    assert at(substituted(polynomial, centre, spread), point) == at(polynomial, moved)


@given(POLYNOMIALS)
def test_what_is_printed_is_read_back(polynomial):
    polynomial = {**polynomial, (4, 0): Fraction(1), (0, 4): Fraction(-7, 3)}
    text = " ".join(text_terms(polynomial, ["a1", "beta"]))
    assert read_problem(text).objective == polynomial
