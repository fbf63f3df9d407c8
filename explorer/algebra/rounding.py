"""From floating point to short exact numbers."""

from fractions import Fraction
from math import floor, log10

import numpy as np

from explorer.algebra.polynomials import Exponents, Polynomial, product_of
from explorer.numerics.symmetric import Array


def on_grid(values: Array, error: float) -> Array:
    """Decimal fractions, each within `error` of its value."""
    unit = Fraction(10) ** floor(log10(error))
    return np.frompyfunc(lambda value: round(Fraction(value) / unit) * unit, 1, 1)(values)


def exact_psd(matrix: Array, error: float) -> Array:
    """A matrix of fractions that is PSD by construction, near one that is nearly so."""
    values, vectors = np.linalg.eigh(matrix)
    factor = vectors * np.sqrt(np.maximum(values, 0))
    factor = on_grid(factor, error * (np.abs(factor).max() or 1))
    return factor @ factor.T


def with_terms_added(gram: Array, rows: list[Exponents], terms: Polynomial) -> Array | None:
    """A Gram matrix with each term put on one pair of entries; None if a term has none."""
    places = {
        product_of(a, b): (i, j) for i, a in enumerate(rows) for j, b in enumerate(rows[: i + 1])
    }
    if not terms.keys() <= places.keys():
        return None
    gram = gram.copy()
    for exponents, value in terms.items():
        i, j = places[exponents]
        gram[i, j] += value / 2
        gram[j, i] += value / 2
    return gram
