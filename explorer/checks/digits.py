"""How much noise the digits of a matrix explain."""

import numpy as np

from explorer.checks.tolerances import COARSEST_ROUNDING, MAX_NOISE
from explorer.geometry.cones.point_cone import PointCone
from explorer.numerics.digits import LONG_WHOLE, all_whole, rounding_error
from explorer.numerics.symmetric import EPSILON, Array


def passes_as_noise(matrix: Array, scale: Array | float = 1.0) -> float:
    """The largest fault that needs no tolerance, against the largest entry of X · scale."""
    printed = (rounding_error(matrix) * scale).max() / (np.abs(matrix * scale).max() or 1)
    return float(np.clip(2 * printed, MAX_NOISE, COARSEST_ROUNDING))


def believed_rounding(matrix: Array, cone: PointCone) -> Array:
    """`rounding_error`, if the moments show that they were cut to a length of four digits or more.

    Exact decimals, such as the powers of 0.5, have all lengths. Rounded ones mostly have the
    longest. The result is zeros for moments that look exact.
    """
    errors = rounding_error(matrix)
    exact = np.zeros_like(matrix)
    once = np.unique(cone.rows.products, return_index=True)[1]
    values = np.abs(matrix.ravel()[once])
    last_place = 2 * errors.ravel()[once]
    values, last_place = values[values > 0], last_place[values > 0]
    if not errors.any() or (last_place / values).min() > MAX_NOISE:
        return exact
    ending_in_zero = np.count_nonzero(np.round(values / last_place) % 10 == 0)
    if 2 * ending_in_zero > len(values) or _are_counts(values):
        return exact
    return errors


def _are_counts(values: Array) -> bool:
    """Whether these are whole numbers, some of them short, that mostly use their units digit."""
    using_units = np.count_nonzero(np.round(values[values < 1 / EPSILON]) % 10)
    return bool(all_whole(values) and 2 * using_units >= len(values) and values.min() < LONG_WHOLE)
