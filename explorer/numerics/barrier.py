"""The logarithmic barrier −log det Y, for Newton's method on a linear matrix inequality."""

import numpy as np

from explorer.numerics.symmetric import Array

#: Halvings of the interval that holds the best step.
HALVINGS = 24

#: No step is longer than this many Newton steps.
LONGEST = 64.0


def best_step(slope: Array, rates: Array) -> Array:
    """The s > 0 that minimises s · slope − Σ log(1 + s · rates), for each row of a batch.

    `rates` (count, r) are the eigenvalues of Y⁻¹ ΔY, so the result keeps Y + s ΔY definite.
    """
    low = np.zeros(len(slope))
    high = 1 / np.maximum(-rates.min(axis=1), 1 / LONGEST)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        falling = slope < (rates / (1 + middle[:, None] * rates)).sum(axis=1)
        low = np.where(falling, middle, low)
        high = np.where(falling, high, middle)
    return low
