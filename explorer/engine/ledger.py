"""The running account of a decomposition against the input."""

import numpy as np
from scipy.linalg.blas import dgemm

from explorer.checks.target import Target
from explorer.numerics.symmetric import Array, norm


class Ledger:
    """X − Σ t_j M_j, kept in the input's own basis whatever the method does to its iterate."""

    def __init__(self, target: Target) -> None:
        self._left = np.array(target.matrix, order="F")
        self._norm = target.norm

    def subtract(self, t: float, factor: Array) -> float:
        """Take t F Fᵀ away, and return the relative residual."""
        # In place: at N in the thousands, a temporary N × N array would dominate a step.
        dgemm(-t, factor, factor, 1.0, self._left, trans_b=True, overwrite_c=True)
        return norm(self._left) / self._norm
