"""Rank-one rays inside a given range, by damped Gauss-Newton on the unit sphere.

For moment cones this is the idea of Kileel and Pereira's subspace power method.
"""

from collections.abc import Callable

import numpy as np

from explorer.geometry.cones import Cone
from explorer.geometry.moments import MomentCone
from explorer.geometry.symmetric import EPSILON, Array, congruence, unpack
from explorer.interrupt import checkpoint

#: Entries of the Jacobians held at once.
_BATCH_ENTRIES = 4_000_000


def nearest_rank_ones(
    cone: Cone, basis: Array, kernel: Array, vectors: Array, iterations: int
) -> tuple[Array, Array]:
    """From each column of (N, s), a unit v with v vᵀ in the face, and by how far it misses."""
    if isinstance(cone, MomentCone):
        return _descend_on_points(cone, kernel, cone.points_of(vectors), iterations)
    # A(Q u uᵀ Qᵀ) is a list of quadratic forms in u.
    slopes = 2 * congruence(unpack(cone.constraints), basis).transpose(1, 2, 0)
    points, distances = _descend(slopes, _identity, 2, vectors.T @ basis, iterations)
    return basis @ points.T, distances


def search_rank_ones(
    cone: Cone, basis: Array, kernel: Array, generator: np.random.Generator, starts: int = 64
) -> tuple[Array, Array]:
    """`nearest_rank_ones` from random starts."""
    if isinstance(cone, MomentCone):
        points = generator.standard_normal((starts, cone.n + 1))
        return _descend_on_points(cone, kernel, points, 40)
    vectors = generator.standard_normal((cone.size, starts))
    return nearest_rank_ones(cone, basis, kernel, vectors, 40)


def distinct(vectors: Array) -> Array:
    """The unit columns that are not parallel to an earlier one."""
    repeats = np.triu(np.abs(vectors.T @ vectors) > 1 - 1e-7, 1)
    return vectors[:, ~repeats.any(axis=0)]


def nonnegative_weights(vectors: Array, factor: Array) -> Array:
    """The w ≥ 0 for which Σ w_i v_i v_iᵀ is nearest to W Wᵀ."""
    from scipy.optimize import nnls

    root = np.linalg.cholesky((vectors.T @ vectors) ** 2 + 1e-12 * np.eye(vectors.shape[1]))
    target = np.linalg.solve(root, ((factor.T @ vectors) ** 2).sum(axis=0))
    return nnls(root.T, target, maxiter=100 * len(root))[0]


def _identity(points: Array) -> Array:
    return points


def _descend_on_points(
    cone: MomentCone, kernel: Array, points: Array, iterations: int
) -> tuple[Array, Array]:
    """Kᵀ v_d(x) is a list of forms of degree d in x."""
    slopes = cone.forms.derivatives(kernel * cone.scale[:, None])
    batches = 1 + len(points) * slopes[0].size // _BATCH_ENTRIES
    lower = cone.forms.lower.evaluate
    parts = [
        _descend(slopes, lower, cone.d, batch, iterations)
        for batch in np.array_split(points, batches)
    ]
    found, distances = (np.concatenate(part) for part in zip(*parts, strict=True))
    return cone.vectors(found), distances


def _descend(
    slopes: Array, lower: Callable[[Array], Array], degree: int, points: Array, iterations: int
) -> tuple[Array, Array]:
    """Common zeros of k forms, whose Jacobian at x is lower(x) · slopes, of (·, variables, k)."""
    terms, variables, count = slopes.shape
    table = slopes.reshape(terms, variables * count)
    points = points / np.linalg.norm(points, axis=1, keepdims=True)
    distances = np.full(len(points), np.inf)
    moving = np.arange(len(points))
    for iteration in range(iterations + 1):
        checkpoint()
        x = points[moving]
        jacobian = (lower(x) @ table).reshape(len(x), variables, count)
        values = (x[:, None, :] @ jacobian)[:, 0] / degree  # Euler's identity
        sizes = np.linalg.norm(values, axis=1)
        going = (sizes > 4 * EPSILON) & (np.abs(sizes - distances[moving]) > 1e-3 * sizes)
        going &= (sizes > 1e-12) | (sizes < distances[moving] / 4)
        distances[moving] = sizes
        if iteration == iterations or not going.any():
            break
        jacobian -= x[:, :, None] * (degree * values)[:, None, :]
        normal = jacobian @ jacobian.transpose(0, 2, 1) + x[:, :, None] * x[:, None, :]
        # Damping by the squared residual keeps convergence quadratic, at isolated zeros or not.
        normal += (sizes**2 + 1e-14)[:, None, None] * np.eye(variables)
        x = x - np.linalg.solve(normal, jacobian @ values[:, :, None])[:, :, 0]
        moving = moving[going]
        points[moving] = (x / np.linalg.norm(x, axis=1, keepdims=True))[going]
    return points, distances
