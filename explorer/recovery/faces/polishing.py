"""From an approximate minimiser to a ray of exact rank."""

import numpy as np

from explorer import limits
from explorer.checks.tolerances import ATOM_DISTANCE
from explorer.errors import StepError
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import Face
from explorer.numerics.low_rank import lower_rank
from explorer.numerics.symmetric import (
    EPSILON,
    Array,
    eigen_descending,
    norm,
)
from explorer.recovery.zeros import nearest_rank_ones

#: In a matrix of norm 1, eigenvalues this small have vanished.
VANISHED = 1e-12


def likely_ranks(primal: Array, dual: Array) -> list[int]:
    """Ranks of Y, likeliest first: along each eigenvector, either Y or the dual Z is tiny."""
    if len(primal) == 1:
        return [1]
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
        vector, distance = nearest_rank_ones(cone, face, start, 30)
        if distance[0] > max(ATOM_DISTANCE, 100 * accuracy):
            raise StepError(f"the rank-one ray stays {distance[0]:.1e} outside the face")
        return vector
    assert face.span is not None
    values, vectors = lower_rank(face.span, approximate, rank)
    if values[rank - 1] <= 0:
        raise StepError(f"polishing to rank {rank} left the cone")
    return face.range @ (vectors[:, :rank] * np.sqrt(values[:rank] / values[:rank].sum()))


def nearest_of_rank(cone: Cone, matrix: Array, rank: int) -> Array:
    """A factor (N, rank) of a nearby matrix of that rank which satisfies the constraints."""
    if cone.dimension > limits.MAX_FACE_UNKNOWNS:
        raise StepError("the matrix is noisy, and too large to be moved onto an exact face")
    values, vectors = lower_rank(cone.subspace(), matrix, rank)
    if values[rank - 1] <= 0 or norm(values[rank:]) > VANISHED:
        raise StepError(f"no point of rank {rank} was found in the cone nearby")
    unit = vectors[:, :rank] * np.sqrt(values[:rank])
    return unit * np.sqrt(np.vdot(unit, matrix @ unit))
