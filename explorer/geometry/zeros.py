"""Common zeros of polynomials, by damped Gauss-Newton: on the sphere, or among finite points."""

from collections.abc import Callable

import numpy as np

from explorer.geometry.monomials import Monomials
from explorer.geometry.symmetric import EPSILON, Array
from explorer.interrupt import checkpoint


def common_zeros(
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
        if not going.all():
            x, jacobian, values, sizes = x[going], jacobian[going], values[going], sizes[going]
        along = x[:, :, None] * x[:, None, :]
        across = np.eye(variables) - along
        normal = across @ (jacobian @ jacobian.transpose(0, 2, 1)) @ across + along
        # Damping by the squared residual keeps convergence quadratic, at isolated zeros or not.
        normal += (sizes**2 + 1e-14)[:, None, None] * np.eye(variables)
        x = x - np.linalg.solve(normal, across @ (jacobian @ values[:, :, None]))[:, :, 0]
        moving = moving[going]
        points[moving] = x / np.linalg.norm(x, axis=1, keepdims=True)
    return points, distances


def points_near_range(
    rows: Monomials, kernel: Array, points: Array, iterations: int = 60
) -> tuple[Array, Array]:
    """From each start (s, n), a local minimum of ‖Kᵀ v(x)‖ / ‖v(x)‖, and its value."""
    points, distances = points.copy(), np.full(len(points), np.inf)
    moving = np.arange(len(points))
    for iteration in range(iterations + 1):
        checkpoint()
        x = points[moving]
        units, tangents = unit_vectors(rows, x)
        values, jacobian = units @ kernel, tangents @ kernel
        sizes = np.linalg.norm(values, axis=1)
        going = (sizes > 4 * EPSILON) & (np.abs(sizes - distances[moving]) > 1e-4 * sizes)
        distances[moving] = sizes
        if iteration == iterations or not going.any():
            break
        # No step is longer than half the point's own size.
        damping = (sizes**2 + 1e-14) / (1 + (x**2).sum(axis=1))
        normal = jacobian @ jacobian.transpose(0, 2, 1) + damping[:, None, None] * np.eye(rows.n)
        moving = moving[going]
        points[moving] = (x - np.linalg.solve(normal, jacobian @ values[..., None])[..., 0])[going]
    return points, distances


def unit_vectors(rows: Monomials, points: Array) -> tuple[Array, Array]:
    """u = v/‖v‖ at points (s, n): (s, N). And its derivatives: (s, n, N)."""
    lengths = np.sqrt(1 + (points**2).sum(axis=1, keepdims=True))
    homogeneous = np.c_[np.ones(len(points)), points] / lengths
    values, slopes = rows.evaluate(homogeneous), rows.slopes(homogeneous)[:, 1:]
    sizes = np.maximum(np.linalg.norm(values, axis=1, keepdims=True), 1e-150)
    units, slopes = values / sizes, slopes / (sizes * lengths)[:, :, None]
    return units, slopes - (slopes @ units[:, :, None]) * units[:, None, :]
