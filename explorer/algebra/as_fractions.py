"""The short fractions that a matrix of doubles stands for, where it was typed or is exact.

A reading may differ from an entry by the rounding of double precision, so that 0.1 + 0.2 is read as
3/10, and a change in the last bit changes nothing.
"""

from fractions import Fraction
from math import log10, sqrt
from typing import NamedTuple

import numpy as np

from explorer.algebra.exact_matrices import Rational
from explorer.numerics.digits import (
    COMPUTED,
    MAX_DIGITS,
    decimal_error,
    digits_shown,
    fits_single_precision,
)
from explorer.numerics.symmetric import Array

#: The chance, at most, that an arbitrary double passes for a short fraction.
COINCIDENCE = 1e-3

#: Up to here doubles hold every whole number. Past it, every double is whole.
LARGEST_WHOLE = 2.0**53

#: A printed entry is long from this many digits on.
LONG_DIGITS = 4

#: Entries look computed if the different long ones have this many digits between them.
COMPUTED_DIGITS = 16

#: An entry that needs more of single precision's 24 bits than this was probably rounded to them.
LONG_BITS = 20


class Reading(NamedTuple):
    """A matrix as fractions, and how much its digits say for that."""

    matrix: Rational
    #: (N, N): how far rounding for print may have moved each entry. It is 0 for exact entries.
    errors: Array
    #: Whether the entries look computed, as a solver's do. They may then hold noise of any size.
    computed: bool


def read_fractions(matrix: Array) -> Reading | None:
    """A square matrix as short decimals, or over a small denominator; None if it is neither."""
    errors = decimal_error(matrix)
    if errors.any():
        return _as_decimals(matrix, errors)
    return _over_one_denominator(matrix)


def _as_decimals(matrix: Array, errors: Array) -> Reading:
    """Rounding gives every row the same length. Exact moments get longer with their degree."""
    values, places = np.unique(matrix, return_inverse=True)
    decimals = np.array([Fraction(f"{value:.{MAX_DIGITS}g}") for value in values])
    distinct = Rational.of(decimals)
    exact = Rational(distinct.numerators[places].reshape(matrix.shape), distinct.denominator)
    if exact.denominator == 1 and np.abs(matrix).max() < LARGEST_WHOLE:
        return Reading(exact, np.zeros_like(matrix), computed=False)
    digits = digits_shown(matrix, errors)
    if not _in_every_row(digits > 0, matrix):
        return Reading(exact, np.where(digits > 0, errors, 0.0), computed=False)
    lengths = digits.ravel()[np.unique(np.abs(exact.rounded()), return_index=True)[1]]
    computed = lengths[lengths >= LONG_DIGITS].sum() >= COMPUTED_DIGITS
    whole = exact.numerators % exact.denominator == 0
    rounded = ~whole | (digits > 0) | (matrix == 0)
    return Reading(exact, errors * rounded, bool(computed))


def _over_one_denominator(matrix: Array) -> Reading | None:
    """X as whole numbers over one small denominator, if its entries are within rounding of such."""
    roots = np.sqrt(np.abs(np.diag(matrix)))
    slack = COMPUTED * np.maximum(np.outer(roots, roots), np.abs(matrix))
    denominator = _common_denominator(matrix, slack)
    if denominator is None:
        return None
    numerators = np.round(matrix * denominator)
    # An entry so large that its last bits reach its units could be moved to any whole number.
    too_large = slack * denominator > 10 * COINCIDENCE
    guessed = (too_large & (numerators != matrix * denominator)).any()
    computed = guessed or (denominator > 1 and _was_single_precision(matrix))
    exact = Rational(numerators.astype(np.int64).astype(object), denominator)
    return Reading(exact, np.zeros_like(matrix), bool(computed))


def _common_denominator(matrix: Array, slack: Array) -> int | None:
    """The least q for which each entry is within its `slack` of a multiple of 1/q, if q is small.

    The entry with the least slack is the best evidence, so the denominator is built from it first.
    """
    denominator = 1
    while np.abs(matrix).max() * denominator < LARGEST_WHOLE:
        scaled = matrix * denominator
        allowed = slack * denominator
        misses = np.abs(scaled - np.round(scaled)) > allowed
        if not misses.any():
            return denominator if allowed[matrix != 0].min() < COINCIDENCE else None
        sharpest = np.where(misses, allowed, np.inf).argmin()
        factor = _denominator_of(float(scaled.flat[sharpest]), float(allowed.flat[sharpest]))
        if factor is None:
            return None
        denominator *= factor
    return None


def _denominator_of(value: float, error: float) -> int | None:
    """A q over 1 with `value` within `error` of a multiple of 1/q, by more than coincidence."""
    exact = Fraction(value)
    error = max(error, 1 / LARGEST_WHOLE**2)
    nearest = exact.limit_denominator(max(int(sqrt(COINCIDENCE / error)), 1))
    if abs(nearest - exact) <= error:
        return nearest.denominator if nearest.denominator > 1 else None
    # Powers of ten are few, so they may be larger.
    for places in range(1, int(log10(COINCIDENCE / error))):
        if abs(round(exact, places) - exact) <= error:
            return round(exact, places).denominator
    return None


def _was_single_precision(matrix: Array) -> bool:
    if not fits_single_precision(np.abs(matrix[matrix != 0])):
        return False
    long = np.frexp(matrix)[0] * 2**LONG_BITS % 1 != 0
    return _in_every_row(long, matrix)


def _in_every_row(marked: Array, matrix: Array) -> bool:
    """Whether each row of the matrix that is not zero has a marked entry."""
    return bool(np.all(marked.any(axis=1) | ~matrix.any(axis=1)))
