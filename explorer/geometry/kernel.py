"""A moment matrix as a statement about polynomials: its kernel, and the flatness test."""

from math import comb

import numpy as np
from scipy.linalg import qr

from explorer.geometry.cones.moments import MomentCone
from explorer.numerics.symmetric import Array

#: A row under this share of the longest is rounding error, and is not scaled up to length 1.
SHORT_ROW = 1e-8


def kernel_basis(factor: Array) -> Array:
    """Rows p with pᵀ F = 0, in echelon form: each has coefficient 1 on a monomial of its own."""
    size, rank = factor.shape
    lengths = np.linalg.norm(factor, axis=1, keepdims=True)
    units = factor / np.maximum(lengths, SHORT_ROW * lengths.max())
    # Early monomials are preferred as the independent rows, so that the others lead.
    order = qr(units.T * np.geomspace(1, 1e-3, size), pivoting=True, mode="r")[1]
    independent = order[:rank]
    leading = np.sort(order[rank:])
    kernel = np.zeros((size - rank, size))
    kernel[np.arange(size - rank), leading] = 1
    kernel[:, independent] = -np.linalg.solve(factor[independent].T, factor[leading].T).T
    return kernel


def flatness_ranks(matrix: Array, cone: MomentCone, tolerance: float = 1e-11) -> tuple[int, int]:
    """The ranks of the leading block of degree d − 1 and of X. X is flat when they are equal."""
    size = comb(cone.n + cone.d - 1, cone.n)
    cut = tolerance * np.linalg.norm(matrix, 2)
    lower, whole = (np.linalg.eigvalsh(block) > cut for block in (matrix[:size, :size], matrix))
    return int(lower.sum()), int(whole.sum())
