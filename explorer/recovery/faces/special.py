"""A face in special position, found again after noise has put its range in general position.

Points on a conic, or on a grid, have a larger face than other ranges of their rank. Noise ε turns
the range by an angle of about ε, and the face's further dimensions then show only as sines of that
size. Gauss-Newton steps turn the range back until those sines vanish.
"""

from collections.abc import Iterator

import numpy as np

from explorer import limits
from explorer.checks.tolerances import NEAR_RANGE, SOME_GAP
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import Face
from explorer.numerics.least_squares import Stop, least_squares
from explorer.numerics.symmetric import Array, congruence, eigen_descending, triangle

#: Sines of this size have vanished.
VANISHED = 1e-13

#: The dimensions that are tried, largest first.
TRIES = 3

#: Multiply-adds that one Gauss-Newton step may take: about a second.
STEP_WORK = 10 * limits.QUICK_WORK

_STOP = Stop(iterations=30, goal=VANISHED / 100, progress=0.1, patience=2, rounding=VANISHED)


def special_faces(cone: Cone, face: Face, roots: Array, angle: float) -> Iterator[Array]:
    """Factors (N, r) of matrices near Q diag(roots)² Qᵀ whose face is larger than is generic.

    `face` holds the range Q, which noise may have turned by `angle`. The largest face comes first.
    """
    rank, nullity = face.rank, face.kernel.shape[1]
    generic = max(rank, triangle(rank) - cone.constraint_count)
    if not nullity or generic >= triangle(rank) or not _affordable(cone, face, generic):
        return
    span = cone.subspace()
    sines = _ascending_sines(span, face.kernel)
    dimensions = [
        dimension
        for dimension in range(min(triangle(rank), len(span) - 1), generic, -1)
        if sines[dimension - 1] <= min(angle, NEAR_RANGE, sines[dimension] / SOME_GAP)
        and sines[dimension] > VANISHED
    ]
    for dimension in dimensions[:TRIES]:
        if _affordable(cone, face, dimension):
            factor = _with_dimension(span, face, roots, dimension)
            if factor is not None:
                yield factor


def _affordable(cone: Cone, face: Face, dimension: int) -> bool:
    equations = dimension * face.kernel.size
    unknowns = face.rank * face.kernel.shape[1]
    step = equations * unknowns**2 + face.kernel.size * cone.dimension**2
    return step <= STEP_WORK and cone.dimension * cone.size**2 <= limits.MAX_ENTRIES


def _ascending_sines(span: Array, kernel: Array) -> Array:
    """The singular values of Y ↦ Y K on the span, one for each of its dimensions."""
    values = np.linalg.svd((span @ kernel).reshape(len(span), -1), compute_uv=False)
    return np.r_[np.zeros(len(span) - len(values)), values[::-1]]


def _with_dimension(span: Array, face: Face, roots: Array, dimension: int) -> Array | None:
    """A factor of a nearby matrix whose face has this dimension; None if none was reached.

    The unknown is the Z of (r, N − r) in the kernel K + Q Z.
    """

    def split(turn: Array) -> tuple[Array, Array, Array]:
        """The `dimension` matrices Y with the least Y K; those Y K; and the span of all others."""
        images = (span @ (face.kernel + face.range @ turn)).reshape(len(span), -1)
        left, _, right = np.linalg.svd(images, full_matrices=len(span) > images.shape[1])
        inside = left[:, -dimension:].T
        return np.tensordot(inside, span, 1), inside @ images, right[: len(span) - dimension]

    def misses(turn: Array) -> Array:
        return split(turn)[1]

    def trials(turn: Array, images: Array) -> Iterator[Array]:
        inside, _, others = split(turn)
        # The slope of each Y K along Z, less what a change of Y within the span could make up.
        slopes = np.kron(inside @ face.range, np.eye(turn.shape[1]))
        slopes -= others.T @ (others @ slopes)
        moved = _least_change(slopes.reshape(images.size, -1), images.ravel(), turn, roots**2)
        if np.abs(moved).max() < 1:  # Otherwise the steps have left the nearby faces.
            yield moved

    try:
        found = least_squares(misses, trials, np.zeros((face.rank, face.kernel.shape[1])), _STOP)
    except np.linalg.LinAlgError:
        return None
    if found.misfit > VANISHED:
        return None
    inside = split(found.point)[0]
    coordinates = np.einsum("fii,i->f", congruence(inside, face.range), roots**2)
    values, vectors = eigen_descending(np.tensordot(coordinates, inside, 1))
    if values[face.rank - 1] <= 0:
        return None
    return vectors[:, : face.rank] * np.sqrt(values[: face.rank])


def _least_change(slopes: Array, misses: Array, turn: Array, eigenvalues: Array) -> Array:
    """The Z after a Gauss-Newton step. Of the many that fit, it is the one that moves X least.

    Turning an eigenvector moves X in proportion to its eigenvalue.
    """
    left, values, right = np.linalg.svd(slopes, full_matrices=len(slopes) < turn.size)
    # Along the faces of this dimension, slopes are of the order of the misses themselves.
    across = np.count_nonzero(values > SOME_GAP * np.linalg.norm(misses) + VANISHED)
    moved = turn.ravel() - (misses @ left[:, :across] / values[:across]) @ right[:across]
    weights = np.repeat(eigenvalues, turn.shape[1])
    along = right[across:]
    moved -= np.linalg.lstsq((along * weights).T, moved * weights)[0] @ along
    return moved.reshape(turn.shape)
