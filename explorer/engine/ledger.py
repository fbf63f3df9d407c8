"""The running account of a decomposition against the input."""

import numpy as np
from scipy.linalg.blas import dgemm

from explorer.engine.problem import Problem
from explorer.geometry.symmetric import Array, norm


class Ledger:
    """X − Σ t_j M_j, kept in the input's own basis whatever the method does to its iterate."""

    def __init__(self, problem: Problem) -> None:
        self._left = np.array(problem.matrix, order="F")
        self._norm = problem.norm

    def subtract(self, factor: Array) -> float:
        """Take F Fᵀ away, and return the relative residual."""
        # In place: at N in the thousands, a temporary N × N array would dominate a step.
        dgemm(-1.0, factor, factor, 1.0, self._left, trans_b=True, overwrite_c=True)
        return norm(self._left) / self._norm
