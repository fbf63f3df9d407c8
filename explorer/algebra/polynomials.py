"""Polynomials with exact coefficients. One is a dict from exponents to a Fraction that is not 0."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import comb, gcd, lcm, prod
from operator import add

from explorer import limits
from explorer.errors import InputError

Exponents = tuple[int, ...]
Polynomial = dict[Exponents, Fraction]

#: The degree of a quadratic.
QUADRATIC = 2

#: The number of variables of the plane, and of space.
PLANE = 2
SPACE = 3


def collected(terms: Iterable[tuple[Exponents, Fraction]]) -> Polynomial:
    """The sum of these terms."""
    total: Polynomial = defaultdict(Fraction)
    for exponents, value in terms:
        total[exponents] += value
    return {exponents: value for exponents, value in total.items() if value}


def degree(polynomial: Polynomial) -> int:
    """The total degree; 0 for the zero polynomial."""
    return max(map(sum, polynomial), default=0)


def product_of(left: Exponents, right: Exponents) -> Exponents:
    """The product of two monomials."""
    return tuple(map(add, left, right))


def times(first: Polynomial, second: Polynomial) -> Polynomial:
    """The product of two polynomials. Raises `InputError` if it has too many terms."""
    if len(first) * len(second) > limits.MAX_PRODUCT_TERMS:
        raise InputError("Too large: two polynomials of a product have too many terms.")
    pairs = ((a, b) for a in first for b in second)
    return collected((product_of(a, b), first[a] * second[b]) for a, b in pairs)


def applied(moments: Polynomial, polynomial: Polynomial) -> Fraction:
    """L(p), for the functional L with these moments."""
    return sum((moments[e] * value for e, value in polynomial.items()), Fraction())


def substituted(
    polynomial: Polynomial, centre: Sequence[Fraction], spread: Sequence[Fraction]
) -> Polynomial:
    """The polynomial in the variables u, where x = centre + spread · u."""
    for j, (c, s) in enumerate(zip(centre, spread, strict=True)):
        polynomial = collected(
            ((*e[:j], k, *e[j + 1 :]), value * comb(e[j], k) * s**k * c ** (e[j] - k))
            for e, value in polynomial.items()
            for k in (range(e[j] + 1) if c else (e[j],))
        )
    return polynomial


def value_at(polynomial: Polynomial, point: Sequence[Fraction]) -> Fraction:
    """The exact value at a point."""
    return sum((c * prod(map(pow, point, e)) for e, c in polynomial.items()), Fraction())


def multiple(factor: Fraction | int, polynomial: Polynomial) -> Polynomial:
    """factor · polynomial."""
    return collected((exponents, factor * value) for exponents, value in polynomial.items())


def added(*polynomials: Polynomial) -> Polynomial:
    """The sum."""
    return collected(term for polynomial in polynomials for term in polynomial.items())


def whole_multiple(polynomial: Polynomial) -> Polynomial:
    """The least positive multiple whose coefficients are whole."""
    values = polynomial.values()
    factor = Fraction(lcm(*(v.denominator for v in values)), gcd(*(v.numerator for v in values)))
    return multiple(factor, polynomial)


def derivative(polynomial: Polynomial, j: int) -> Polynomial:
    """The partial derivative by variable j."""
    return {(*e[:j], e[j] - 1, *e[j + 1 :]): e[j] * c for e, c in polynomial.items() if e[j]}


def composed(polynomial: Polynomial, curve: Sequence[Polynomial]) -> Polynomial:
    """Along a curve: a polynomial in t and 1/t for each variable."""
    one: Polynomial = {(0,): Fraction(1)}
    powers, terms = [[one] for _ in curve], []
    for exponents, value in polynomial.items():
        term = multiple(value, one)
        for known, coordinate, power in zip(powers, curve, exponents, strict=True):
            while len(known) <= power:
                known.append(times(known[-1], coordinate))
            term = times(term, known[power]) if power else term
        terms.append(term)
    return added(*terms)
