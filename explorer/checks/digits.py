"""Recognising numbers that were rounded for print or stored in single precision."""

import numpy as np

from explorer.checks.tolerances import COARSEST_ROUNDING, MAX_NOISE
from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import EPSILON, Array

#: Every double is some 16-digit decimal, so more digits than this are no sign of rounding.
MAX_DIGITS = 13

#: Whole numbers from this size on may have been rounded.
LONG_WHOLE = 1e6


def passes_as_noise(matrix: Array, scale: Array | float = 1.0) -> float:
    """The largest fault that needs no tolerance, against the largest entry of X · scale."""
    printed = (rounding_error(matrix) * scale).max() / (np.abs(matrix * scale).max() or 1)
    return float(np.clip(2 * printed, MAX_NOISE, COARSEST_ROUNDING))


def rounding_error(matrix: Array) -> Array:
    """Half a unit in the last place of each entry; zeros where nothing suggests rounding.

    A print keeps either a number of decimals or of significant digits. The wrong guess gives
    errors that are too small, so each entry gets the larger one. Small whole numbers are exact.
    """
    entries = np.abs(matrix[matrix != 0])
    errors = np.zeros_like(matrix)
    entries = entries[:: 1 + entries.size // 20_000]
    if not entries.size or ((entries == np.round(entries)).all() and entries.max() < LONG_WHOLE):
        return errors

    def magnitude(values: Array) -> Array:
        return 10 ** np.floor(np.log10(np.maximum(values, 1e-250)))

    for scale, everywhere in (
        (magnitude(entries.max()), magnitude(np.abs(matrix).max())),
        (magnitude(entries), magnitude(np.abs(matrix))),
    ):
        for digits in range(MAX_DIGITS):
            units = entries / scale * 10.0**digits
            if (np.abs(units - np.round(units)) <= 8 * EPSILON * units).all():
                errors = np.maximum(errors, everywhere * 10.0**-digits / 2)
                break
    in_range = entries.min() > 1e-30 and entries.max() < 1e30
    if not errors.any() and in_range and (entries.astype(np.float32) == entries).all():
        return np.abs(matrix) * 2.0**-24
    return errors


def believed_rounding(matrix: Array, cone: Cone) -> Array:
    """`rounding_error`, if the moments show that they were cut to a length of four digits or more.

    Exact decimals, such as the powers of 0.5, have all lengths. Rounded ones mostly have the
    longest.
    """
    errors = rounding_error(matrix)
    once = np.unique(cone.rows.products, return_index=True)[1]
    values, units = np.abs(matrix.ravel()[once]), 2 * errors.ravel()[once]
    values, units = values[values > 0], units[values > 0]
    if not errors.any() or (units / values).min() > MAX_NOISE:
        return np.zeros_like(matrix)
    padded = np.round(values / units) % 10 == 0
    units_digits = np.count_nonzero(values[values < 1 / EPSILON] % 10)
    whole = (values == np.round(values)).all() and 2 * units_digits >= len(values)
    whole &= values.min() < LONG_WHOLE
    return errors * (2 * padded.sum() <= len(values) and not whole)
