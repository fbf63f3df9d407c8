"""Moving a nearly singular matrix onto an exact rank, without leaving a linear span."""

import numpy as np

from explorer.geometry.symmetric import EPSILON, Array, congruence, eigen_descending, norm, pack


def lower_rank(span: Array, matrix: Array, rank: int) -> tuple[Array, Array]:
    """Newton steps within an orthonormal span that drive all but `rank` eigenvalues to zero.

    Returns the eigenvalues and eigenvectors of the best point met, at norm 1.
    """
    flat = span.reshape(len(span), -1)
    coordinates = flat @ matrix.ravel()
    met: list[tuple[float, Array, Array]] = []
    for _ in range(25):
        coordinates /= norm(coordinates)
        values, vectors = eigen_descending((coordinates @ flat).reshape(matrix.shape))
        left = norm(values[rank:])
        stalled = len(met) >= 2 and left > 0.5 * met[-2][0]
        met.append((left, values, vectors))
        if left < 2 * EPSILON or stalled:
            break
        target = pack(np.diag(values[rank:]))
        # Shrinking the whole matrix would also do it, so the step is kept orthogonal to it.
        jacobian = pack(congruence(span, vectors[:, rank:])).T - np.outer(target, coordinates)
        coordinates -= _damped_solution(jacobian, target, 3 * left + 1e-13)
    return min(met, key=lambda point: point[0])[1:]


def _damped_solution(matrix: Array, target: Array, damping: float) -> Array:
    """argmin ‖A x − b‖² + damping² ‖x‖²."""
    u, values, vt = np.linalg.svd(matrix, full_matrices=False)
    return (target @ u * values / (values**2 + damping**2)) @ vt
