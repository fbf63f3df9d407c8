"""How much noise the digits of a matrix explain."""

import numpy as np

from explorer.checks.tolerances import COARSEST_ROUNDING, MAX_NOISE
from explorer.geometry.cones.base import Cone
from explorer.numerics.digits import LONG_WHOLE, all_whole, rounding_error
from explorer.numerics.symmetric import EPSILON, Array


def passes_as_noise(matrix: Array, scale: Array | float = 1.0) -> float:
    """The largest fault that needs no tolerance, against the largest entry of X · scale."""
    printed = (rounding_error(matrix) * scale).max() / (np.abs(matrix * scale).max() or 1)
    return float(np.clip(2 * printed, MAX_NOISE, COARSEST_ROUNDING))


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
    units_digits = np.count_nonzero(np.round(values[values < 1 / EPSILON]) % 10)
    whole = all_whole(values) and 2 * units_digits >= len(values)
    whole &= values.min() < LONG_WHOLE
    return errors * (2 * padded.sum() <= len(values) and not whole)
