"""Weights that fit given rank-one matrices to another."""

import numpy as np

from explorer import limits
from explorer.numerics.symmetric import ROUNDING_RIDGE, Array, pack

#: Weights are fitted with this multiple of their own length added to the misfit.
RIDGE = 1e-6

#: Unit vectors with a larger cosine are one.
SAME_DIRECTION = 1 - 1e-7


def distinct(vectors: Array) -> Array:
    """The unit columns that are not parallel to an earlier one."""
    repeats = np.triu(np.abs(vectors.T @ vectors) > SAME_DIRECTION, 1)
    return vectors[:, ~repeats.any(axis=0)]


def nonnegative_weights(vectors: Array, factor: Array) -> Array:
    """The w ≥ 0 for which Σ w_i v_i v_iᵀ is nearest to W Wᵀ."""
    from scipy.optimize import nnls

    count = vectors.shape[1]
    root = np.linalg.cholesky((vectors.T @ vectors) ** 2 + RIDGE**2 * np.eye(count)).T
    target = np.linalg.solve(root.T, ((factor.T @ vectors) ** 2).sum(axis=0))
    if np.diag(root).min() < 100 * RIDGE and len(vectors) ** 2 * count < 2 * limits.BATCH_ENTRIES:
        # The ridge decides among the many w that fit. Through the Gram matrix, rounding error moves
        # them in the fourth digit, and so the heaviest would depend on the processor.
        design = pack(np.r_[np.einsum("is,js->sij", vectors, vectors), [factor @ factor.T]]).T
        both = np.asarray(np.linalg.qr(np.r_[design, RIDGE * np.eye(count, count + 1)], mode="r"))
        root, target = both[:count, :count], both[:count, count]
    return nnls(root, target, maxiter=100 * count)[0]


def fewest_weights(vectors: Array, matrix: Array) -> Array:
    """The same for a small matrix. Where many w fit, one whose v_i v_iᵀ are independent."""
    from scipy.optimize import nnls

    design = pack(np.einsum("is,js->sij", vectors, vectors)).T
    return nnls(design, pack(matrix), maxiter=100 * vectors.shape[1])[0]


def weigh(units: Array, factor: Array) -> Array:
    """Unit columns scaled by √w, for the w that fit Σ w_i v_i v_iᵀ to W Wᵀ by least squares."""
    gram = (units.T @ units) ** 2
    target = ((factor.T @ units) ** 2).sum(axis=0)
    weights = np.linalg.solve(gram + ROUNDING_RIDGE * np.eye(len(gram)), target)
    return units * np.sqrt(np.abs(weights))
