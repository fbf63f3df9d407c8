"""From an approximate minimiser to a ray of exact rank."""

import numpy as np

from explorer.engine.search import nearest_rank_ones
from explorer.engine.tolerances import ATOM_DISTANCE
from explorer.errors import StepError
from explorer.geometry.cones import Cone
from explorer.geometry.faces import Face
from explorer.geometry.symmetric import (
    EPSILON,
    Array,
    congruence,
    eigen_descending,
    norm,
    pack,
)


def likely_ranks(primal: Array, dual: Array) -> list[int]:
    """Ranks of Y, likeliest first: along each eigenvector, either Y or the dual Z is tiny."""
    values, vectors = eigen_descending(primal)
    slack = np.abs(np.einsum("ij,ij->j", vectors, dual @ vectors))
    ratios = np.log(np.maximum(values / values[0], EPSILON) / (slack / slack.max() + EPSILON))
    by_gap = np.argsort(ratios[1:] - ratios[:-1])[:2] + 1
    by_sign = int(np.clip(np.count_nonzero(ratios > 0), 1, len(values) - 1))
    return list(dict.fromkeys([int(by_gap[0]), by_sign, *by_gap.tolist()]))


def polish(cone: Cone, face: Face, approximate: Array, rank: int, accuracy: float) -> Array:
    """A factor (N, rank) of norm 1, of an element of the face near `approximate` (r × r)."""
    if rank == 1:
        start = face.range @ eigen_descending(approximate)[1][:, :1]
        vector, distance = nearest_rank_ones(cone, face.range, face.kernel, start, 30)
        if distance[0] > max(ATOM_DISTANCE, 100 * accuracy):
            raise StepError(f"the rank-one ray stays {distance[0]:.1e} outside the face")
        return vector
    assert face.span is not None
    values, vectors = lower_rank(face.span, approximate, rank)
    if values[rank - 1] <= 0:
        raise StepError(f"polishing to rank {rank} left the cone")
    return face.range @ (vectors[:, :rank] * np.sqrt(values[:rank] / values[:rank].sum()))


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
