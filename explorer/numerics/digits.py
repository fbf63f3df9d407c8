"""Recognising numbers that were rounded for print or stored in single precision."""

from decimal import Decimal

import numpy as np

from explorer.numerics.symmetric import EPSILON, Array

#: Every double is some 16-digit decimal, so more digits than this are no sign of rounding.
MAX_DIGITS = 13

#: Exact decimals that people type are shorter than this, so numbers this long were rounded.
LONG_PRINT = 12

#: Whole numbers from this size on may have been rounded.
LONG_WHOLE = 1e6

#: The error of a number that was computed in double precision, against its size.
COMPUTED = 8 * EPSILON

#: The error of a number that was stored in single precision, against its size.
SINGLE_PRECISION = 2.0**-24

#: The entries of a large array that are looked at.
SAMPLED_ENTRIES = 20_000

#: The entries that are written out to count their digits.
WRITTEN_ENTRIES = 200

#: The entries that are looked at first. Among computed numbers, one of these is too long.
GLANCE = 16

#: Single precision holds the numbers within this factor of 1, with room to spare.
SINGLE_RANGE = 1e30

#: The digits that a double always holds. Longer numbers may be computed ones, written in full.
SURE_DIGITS = 15


def all_whole(values: Array) -> bool:
    """Whether these are whole numbers, up to their last bits."""
    return bool((np.abs(values - np.round(values)) <= COMPUTED * np.abs(values)).all())


def without_last_bits(values: Array) -> Array:
    """Short decimals as they would be typed, if all are such up to their last bits.

    Otherwise the values are returned as they are.
    """
    if not decimal_error(values).any():
        return values
    typed = np.array([float(f"{value:.{MAX_DIGITS}g}") for value in values.flat])
    return typed.reshape(values.shape)


def rounding_error(matrix: Array) -> Array:
    """Half a unit in the last place of each entry; zeros where nothing suggests rounding."""
    entries = _some_entries(matrix)
    if not entries.size or (all_whole(entries) and entries.max() < LONG_WHOLE):
        return np.zeros_like(matrix)
    errors = decimal_error(matrix)
    if not errors.any() and fits_single_precision(entries):
        return np.abs(matrix) * SINGLE_PRECISION
    return errors


def decimal_error(matrix: Array) -> Array:
    """Half a unit in the last decimal place of each entry; zeros unless all are short decimals.

    A print keeps either a number of decimals or of significant digits. The wrong guess gives
    errors that are too small, so each entry gets the larger one.
    """
    entries = _some_entries(matrix)
    errors = np.zeros_like(matrix)
    if not entries.size:
        return errors
    decimals = _places(entries / _magnitude(entries.max()))
    if decimals is not None:
        errors += _magnitude(np.abs(matrix).max()) * 10.0**-decimals / 2
    digits = _places(entries / _magnitude(entries))
    if digits is not None:
        errors = np.maximum(errors, _magnitude(np.abs(matrix)) * 10.0**-digits / 2)
    return errors


def _places(values: Array) -> int | None:
    """The fewest decimal places that write all these numbers; None if they are not short."""
    if not all_whole(values[:GLANCE] * 10.0 ** (MAX_DIGITS - 1)):
        return None
    return next((k for k in range(MAX_DIGITS) if all_whole(values * 10.0**k)), None)


def long_print_error(matrix: Array) -> Array:
    """Half a unit in the last place, if the entries were printed to `LONG_PRINT` digits or more.

    No print has fewer decimals or digits than the longest entry needs, and most of its entries are
    about that long. The result is zeros for other entries, such as the powers of a short decimal.

    """
    entries = _some_entries(matrix)
    if not entries.size or all_whole(entries):
        return np.zeros_like(matrix)
    distinct = np.unique(entries)
    sample = distinct[:: 1 + distinct.size // WRITTEN_ENTRIES].tolist()
    written = [Decimal(repr(entry)).normalize().as_tuple() for entry in sample]
    places = np.array([int(number.exponent) for number in written])
    digits = np.array([len(number.digits) for number in written])
    errors = np.zeros_like(matrix)
    if digits.max() >= LONG_PRINT and _mostly(places <= places.min() + 1):  # Fixed decimals.
        errors += 10.0 ** places.min() / 2
    if LONG_PRINT <= digits.max() <= SURE_DIGITS and _mostly(digits >= digits.max() - 1):
        errors = np.maximum(errors, _magnitude(np.abs(matrix)) * 10.0 ** (1 - digits.max()) / 2)
    return errors


def digits_shown(matrix: Array, errors: Array) -> Array:
    """For each entry that uses the last place of its print, its significant digits; 0 elsewhere.

    `errors` is the `decimal_error` of the matrix. With 4 decimals, 0.0123 has 3, and 0.25 has 0.
    """
    units = np.round(np.abs(matrix) / np.where(errors > 0, 2 * errors, np.inf))
    lengths = np.floor(np.log10(np.maximum(units, 1))).astype(int) + 1
    return np.where(units % 10 != 0, lengths, 0)


def fits_single_precision(entries: Array) -> bool:
    """Whether numbers, which are positive, are all exact in single precision."""
    in_range = entries.min() > 1 / SINGLE_RANGE and entries.max() < SINGLE_RANGE
    return bool(in_range and (entries.astype(np.float32) == entries).all())


def _some_entries(matrix: Array) -> Array:
    entries = np.abs(matrix[matrix != 0])
    return entries[:: 1 + entries.size // SAMPLED_ENTRIES]


def _magnitude(values: Array) -> Array:
    return 10 ** np.floor(np.log10(np.maximum(values, 1e-250)))


def _mostly(truths: Array) -> bool:
    return bool(2 * truths.sum() > len(truths))
