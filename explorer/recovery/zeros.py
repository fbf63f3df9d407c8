"""From a start to a nearby rank-one ray v vᵀ of a face, by damped Gauss-Newton.

Each function gives unit vectors as columns, and how far each one misses the face.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import sparse

from explorer import limits
from explorer.algebra.monomials import Monomials
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import PointCone, with_points
from explorer.geometry.faces import Face
from explorer.numerics.least_squares import LEAST_DAMPING, Stop, least_squares, least_squares_batch
from explorer.numerics.symmetric import EPSILON, TINY_ROOT, Array, congruence, norm, unit, unpack


def nearest_rank_ones(
    cone: Cone, face: Face, vectors: Array, iterations: int
) -> tuple[Array, Array]:
    """The rank-one rays that are reached from each column of (N, s), in any cone."""
    if cone.forms is not None:
        cone = with_points(cone)
        return zeros_of_kernel(cone, face, cone.points_of(vectors), iterations)
    if cone.pattern:
        inside = [_on_the_pattern(cone, face.range, start, iterations) for start in vectors.T]
        found = np.array(
            [_on_the_pattern(cone, np.eye(cone.size), vector, 30) for vector in inside]
        ).T
        return found, np.linalg.norm(face.kernel.T @ found, axis=0) + cone.rank_one_defects(found)
    # The constraints A(Q u uᵀ Qᵀ) are quadratic forms in u.
    slopes = 2 * congruence(unpack(np.asarray(cone.constraints)), face.range).transpose(1, 2, 0)
    points, misses = _common_zeros(slopes, np.asarray, 2, vectors.T @ face.range, iterations)
    return face.range @ points.T, misses


def zeros_of_kernel(
    cone: PointCone, face: Face, points: Array, iterations: int
) -> tuple[Array, Array]:
    """The rays that are reached from homogeneous points (s, n + 1), over a full basis.

    There Kᵀ v(x) is a list of forms in x.
    """
    assert cone.forms is not None
    slopes = cone.forms.derivatives(face.kernel * cone.scale[:, None])
    parts = [
        _common_zeros(slopes, cone.forms.lower.evaluate, cone.d, batch, iterations)
        for batch in np.array_split(
            points, 1 + len(points) * slopes[0].size // limits.BATCH_ENTRIES
        )
    ]
    found, misses = (np.concatenate(part) for part in zip(*parts, strict=True))
    return cone.vectors(found), misses


def points_near_range(cone: PointCone, face: Face, points: Array) -> tuple[Array, Array]:
    """The rays at local minima of ‖Kᵀ v(x)‖ / ‖v(x)‖, from finite points (s, n)."""

    def linearised(x: Array) -> tuple[Array, Array]:
        units, tangents = _unit_vectors(cone.rows, x)
        return units @ face.kernel, tangents @ face.kernel

    def step(x: Array, values: Array, jacobian: Array) -> Array:
        # No step is longer than half the point's own size.
        damping = ((values**2).sum(axis=1) + LEAST_DAMPING) / (1 + (x**2).sum(axis=1))
        normal = jacobian @ jacobian.transpose(0, 2, 1) + damping[:, None, None] * np.eye(cone.n)
        return x - np.linalg.solve(normal, jacobian @ values[..., None])[..., 0]

    points, misses = least_squares_batch(linearised, step, points, Stop(60, progress=1e-4))
    return _unit_vectors(cone.rows, points)[0].T, misses


def _common_zeros(
    slopes: Array, lower: Callable[[Array], Array], degree: int, points: Array, iterations: int
) -> tuple[Array, Array]:
    """Common zeros of k forms on the sphere, from each of the `points`, and their misses.

    The forms' Jacobian at x is lower(x) · slopes, where `slopes` is (terms, variables, k).
    """
    terms, variables, count = slopes.shape
    table = slopes.reshape(terms, variables * count)

    def linearised(x: Array) -> tuple[Array, Array]:
        jacobian = (lower(x) @ table).reshape(len(x), variables, count)
        return (x[:, None, :] @ jacobian)[:, 0] / degree, jacobian  # Euler's identity

    def step(x: Array, values: Array, jacobian: Array) -> Array:
        along = x[:, :, None] * x[:, None, :]
        across = np.eye(variables) - along
        normal = across @ (jacobian @ jacobian.transpose(0, 2, 1)) @ across + along
        # Damping by the squared residual keeps convergence quadratic, at isolated zeros or not.
        normal += ((values**2).sum(axis=1) + LEAST_DAMPING)[:, None, None] * np.eye(variables)
        return unit(x - np.linalg.solve(normal, across @ (jacobian @ values[..., None]))[..., 0], 1)

    return least_squares_batch(linearised, step, unit(points, 1), Stop(iterations, rounding=1e-12))


def _on_the_pattern(cone: Cone, basis: Array, start: Array, iterations: int) -> Array:
    """A unit v in the span of `basis` for which v vᵀ has the pattern. It need not be a point."""
    pattern = cone.pattern
    assert pattern is not None
    moments = pattern.products.ravel()
    held = pattern.held.ravel()
    columns = np.tile(np.arange(cone.size), cone.size)
    roots = np.where(held, np.sqrt(np.bincount(moments, held))[moments], np.inf)

    def residual(u: Array) -> Array:
        square = np.outer(basis @ u, basis @ u)
        defect = square - cone.project(square)
        # Rounding leaves a Hankel part in it, which a step would magnify along the solutions.
        return defect - cone.project(defect)

    def trials(u: Array, defect: Array) -> Iterator[Array]:
        vector, square = basis @ u, norm(defect) ** 2
        # The Hankel part of the derivative v δᵀ + δ vᵀ, in an orthonormal basis of moments.
        entries = 2 * np.repeat(vector, cone.size) / roots
        hankel = sparse.csr_array((entries, (moments, columns))) @ basis
        normal = (2 + square + 1e-13) * np.eye(len(u)) + 3 * np.outer(u, u) - hankel.T @ hankel
        yield unit(u - np.linalg.solve(normal, 2 * basis.T @ (defect @ vector) - 2 * square * u))

    stop = Stop(iterations, 2 * EPSILON)
    return basis @ least_squares(residual, trials, unit(start @ basis), stop).last


def _unit_vectors(rows: Monomials, points: Array) -> tuple[Array, Array]:
    """u = v/‖v‖ at points (s, n): (s, N). And its derivatives: (s, n, N)."""
    lengths = np.sqrt(1 + (points**2).sum(axis=1, keepdims=True))
    homogeneous = np.c_[np.ones(len(points)), points] / lengths
    values = rows.evaluate(homogeneous)
    slopes = rows.slopes(homogeneous)[:, 1:]
    sizes = np.maximum(np.linalg.norm(values, axis=1, keepdims=True), TINY_ROOT)
    units = values / sizes
    slopes = slopes / (sizes * lengths)[:, :, None]
    return units, slopes - (slopes @ units[:, :, None]) * units[:, None, :]
