"""Algorithm 3: the constraints that stay independent after facial reduction."""

import numpy as np
from scipy.linalg import qr

from explorer.numerics.symmetric import Array


def independent_columns(matrix: Array, eps_col: float) -> Array:
    """The constraints have norm 1, so a first pivot under ε_col is zero as well."""
    if not matrix.size:
        return np.empty(0, dtype=int)
    triangular, order = qr(matrix, pivoting=True, mode="r")
    pivots = np.abs(np.diag(triangular))
    count = np.flatnonzero(pivots > eps_col * pivots[0]).max(initial=-1) + 1
    return order[: count if pivots[0] > eps_col else 0]
