"""A moment matrix for moments that end at an odd degree.

With X = [[M, B], [Bᵀ, C]], the data fill M and B. The top moments C are chosen to add as little
rank as they can: C = Bᵀ M⁺ B where that is Hankel, which in one variable gives the Gauss rule, and
otherwise the Hankel C ⪰ Bᵀ M⁺ B of least trace.
"""

import numpy as np
from scipy.linalg import block_diag, eigh

from explorer import limits
from explorer.engine.sdp.interior_point import interior_point
from explorer.engine.sdp.program import Program
from explorer.errors import StepError
from explorer.geometry.cones.moments import CompletedCone
from explorer.numerics.symmetric import NEGLIGIBLE, Array, norm


def completed(cone: CompletedCone, exponents: Array, moments: Array) -> Array | None:
    """From each moment of degree under 2d once. None where the completion is too large or fails."""
    inner = len(cone.rows_up_to(cone.d - 1))
    top = cone.monomials[inner:]
    missing, pattern = np.unique(
        (top[:, None] + top).reshape(-1, cone.n), axis=0, return_inverse=True
    )
    matrix = cone.from_moments(np.r_[exponents, missing], np.r_[moments, np.zeros(len(missing))])
    sizes = np.sqrt(np.abs(np.diag(matrix)[:inner]))
    sizes[sizes == 0] = 1
    low = matrix[:inner, :inner] / np.outer(sizes, sizes)
    across = matrix[:inner, inner:] / sizes[:, None]
    least = across.T @ np.linalg.lstsq(low, across, 1e-15)[0]
    matrix[inner:, inner:] = least = (least + least.T) / 2
    if norm((matrix - cone.project(matrix))[inner:, inner:]) > NEGLIGIBLE * norm(least):
        if (
            len(missing) > limits.MAX_FACE_UNKNOWNS
            or len(missing) * least.size > limits.MAX_ENTRIES
        ):
            return None
        try:
            matrix[inner:, inner:] = _least_hankel_above(least, pattern.reshape(least.shape), top)
        except (StepError, np.linalg.LinAlgError):
            return None
    return cone.project(matrix)


def _least_hankel_above(least: Array, pattern: Array, top: Array) -> Array:
    """Minimises trace Y over diag(Y, τ) ⪰ 0 of trace 1, where Y + τ · least is Hankel."""
    size = norm(least)
    units = [block_diag(pattern == moment, 0.0) for moment in range(pattern.max() + 1)]
    spanning = np.array([*units, block_diag(-least / size, 1.0)])
    span = np.linalg.qr(spanning.reshape(len(spanning), -1).T)[0].T.reshape(spanning.shape)
    points = np.random.default_rng(0).standard_normal((4 * len(top), top.shape[1]))
    values = (points[:, None] ** top).prod(axis=2)
    definite = values.T @ values
    definite *= 2 * eigh(least / size, definite, eigvals_only=True)[-1]
    interior, identity = block_diag(definite - least / size, 1.0), np.eye(len(top) + 1)
    solution = interior_point(Program(span, block_diag(np.eye(len(top)), 0.0), identity, interior))[
        0
    ]
    return least + size * solution[:-1, :-1] / solution[-1, -1]
