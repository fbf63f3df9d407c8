"""Checks of a block-diagonal matrix, whose work grows only with the blocks."""

import numpy as np

from explorer.checks.digits import passes_as_noise
from explorer.errors import InputError
from explorer.geometry.cones.blocks import BlockCone
from explorer.numerics.symmetric import NEGLIGIBLE, Array, norm


def refuse_faulty_blocks(matrix: Array, cone: BlockCone, tolerance: float | None) -> None:
    """Raises `InputError` unless X is block-diagonal, and its blocks agree on what they share."""
    blocks = cone.blocks_of(matrix)
    entries = np.concatenate([block.ravel() for block in blocks])
    allowed = tolerance or passes_as_noise(entries)
    if named := cone.disagreement(matrix, allowed):
        raise InputError(
            f"{named} Up to {allowed:.1g}, relative, passes as noise; give a tolerance for more."
        )
    if np.count_nonzero(matrix) > np.count_nonzero(entries):
        outside = np.abs(matrix) * cone.zeros
        i, j = np.unravel_index(outside.argmax(), outside.shape)
        if outside[i, j] > allowed * np.abs(entries).max():
            raise InputError(
                f"X is not block-diagonal: row {i + 1}, column {j + 1} is {matrix[i, j]:.3g}."
            )


def holds_point(block: Array, rows: Array, point: Array, errors: Array, weight: float) -> bool:
    """Whether the block stays PSD, but for noise, once half of this atom is taken out of it.

    `rows` are the block's exponents, and `errors` bound those of the point's coordinates.
    """
    if not len(rows):
        return True
    vector = (point**rows).prod(axis=1)
    largest = ((np.abs(point) + errors) ** rows).prod(axis=1)
    sizes = np.where(largest > 0, np.maximum(largest, np.sqrt(np.abs(np.diag(block)) / weight)), 1)
    scaled = (block + block.T) / (2 * weight) / sizes / sizes[:, None]
    noise = max(-np.linalg.eigvalsh(scaled)[0], NEGLIGIBLE * norm(scaled))
    allowed = 2 * noise + norm((largest - np.abs(vector)) / sizes) ** 2
    rest = scaled - np.outer(vector / sizes, vector / sizes) / 2
    return bool(np.linalg.eigvalsh(rest)[0] >= -allowed)
