"""Common zeros of forms, by damped Gauss-Newton on the unit sphere."""

from collections.abc import Callable

import numpy as np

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
        jacobian -= x[:, :, None] * (degree * values)[:, None, :]
        normal = jacobian @ jacobian.transpose(0, 2, 1) + x[:, :, None] * x[:, None, :]
        # Damping by the squared residual keeps convergence quadratic, at isolated zeros or not.
        normal += (sizes**2 + 1e-14)[:, None, None] * np.eye(variables)
        x = x - np.linalg.solve(normal, jacobian @ values[:, :, None])[:, :, 0]
        moving = moving[going]
        points[moving] = (x / np.linalg.norm(x, axis=1, keepdims=True))[going]
    return points, distances
