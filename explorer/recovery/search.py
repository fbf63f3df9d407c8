"""The search for atoms in a face's range, from random starts. Finding none proves nothing."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from explorer import limits
from explorer.checks.tolerances import SAFETY
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import with_points
from explorer.geometry.faces import Face
from explorer.numerics.symmetric import NEGLIGIBLE, Array
from explorer.numerics.weights import distinct, fewest_weights, nonnegative_weights
from explorer.recovery.zeros import nearest_rank_ones, points_near_range, zeros_of_kernel

#: Batches of starts in a search for all atoms, and the starts in each.
ROUNDS = 60
STARTS = 128

#: Batches without a new atom after which that search gives up, once it has most of them.
PATIENCE = 15

#: Past this rank, weights are fitted only to finitely many zeros.
LARGEST_CURVED_RANK = 40

#: The fit leaves up to this share of the largest weight on a zero that has none, such as a ghost.
ROUNDED_WEIGHT = 1e-10

#: Newton steps from each start.
NEWTON_STEPS = 40

#: Over monomials with gaps, the starts in a batch that seek any ray and not only a point.
SLOW_STARTS = 4

#: The bounds on how far a zero may miss the range. Between them that follows the noise.
NEAREST = 1e-7
FURTHEST = 0.3

#: A weight under this share of the largest is rounding error.
NO_WEIGHT = 1e-13


def rank_ones_in(
    cone: Cone, face: Face, generator: np.random.Generator, near: float, starts: int, exact: bool
) -> Iterator[Array]:
    """After each batch, all the distinct unit columns so far that miss the face by under `near`.

    Duplicates are merged. The one that misses by less is kept; or, in an `exact` range, the first.
    """
    found = np.empty((cone.size, 0))
    while True:
        vectors, misses = _batch(cone, face, generator, starts)
        order = np.arange(len(misses)) if exact else np.argsort(misses)
        found = distinct(np.c_[found, vectors[:, order[misses[order] <= near]]])
        yield found


def _batch(
    cone: Cone, face: Face, generator: np.random.Generator, starts: int
) -> tuple[Array, Array]:
    """Where Newton's method ends from random starts: unit columns, and how far each one misses."""
    if not cone.has_atoms:
        vectors = generator.standard_normal((cone.size, starts))
        return nearest_rank_ones(cone, face, vectors, NEWTON_STEPS)
    cone = with_points(cone)
    if cone.forms is not None:
        points = generator.standard_normal((starts, cone.n + 1))
        return zeros_of_kernel(cone, face, points, NEWTON_STEPS)
    atoms, misses = points_near_range(cone, face, generator.standard_normal((starts, cone.n)))
    vectors = generator.standard_normal((cone.size, SLOW_STARTS))
    rays, further = nearest_rank_ones(cone, face, vectors, NEWTON_STEPS)
    return np.hstack([atoms, rays]), np.hstack([misses, further])


def holds_rank_one(cone: Cone, face: Face, generator: np.random.Generator, near: float) -> bool:
    """Whether one batch of starts finds a ray of rank 1 that misses the face by under `near`."""
    return bool(next(rank_ones_in(cone, face, generator, near, 2 * STARTS, True)).size)


def atoms_in(cone: Cone, face: Face, roots: Array, angle: float) -> Array | None:
    """Columns √w v(x), with w ≥ 0, that add up to Q diag(roots)² Qᵀ: as many as the rank, or more.

    `angle` bounds how far noise has turned the range Q.
    """
    rank = face.rank
    work = STARTS * face.kernel.size * cone.n
    # Fewer forms than variables vanish on a curve at least, and a measure there needs many points.
    curved = face.kernel.shape[1] < cone.n
    if not 0 < work <= limits.QUICK_WORK / 10 or (curved and rank > LARGEST_CURVED_RANK):
        return None
    near = float(np.clip(SAFETY * np.sqrt(angle), NEAREST, FURTHEST))
    counts = [0]
    batches = rank_ones_in(cone, face, np.random.default_rng(0), near, STARTS, False)
    for found in islice(batches, ROUNDS):
        close = np.linalg.norm(face.kernel.T @ found, axis=0) < max(10 * angle, NEGLIGIBLE)
        idle = counts.count(len(close))
        patience = PATIENCE if rank / 2 < close.sum() < rank else 0
        counts.append(len(close))
        # Forms with finitely many common zeros have few. Hundreds mean a curve.
        if idle > patience or len(close) > 2 * STARTS + 4 * rank:
            break
    found = found[:, close] if close.sum() >= rank else found
    if found.shape[1] < rank:
        return None
    if rank > LARGEST_CURVED_RANK:
        weights = nonnegative_weights(found, face.range * roots)
    else:
        weights = fewest_weights(face.range.T @ found, np.diag(roots**2))
    used = weights > max(NO_WEIGHT * weights.max(), SAFETY * angle * roots[-1] ** 2)
    weighty = used & (weights > ROUNDED_WEIGHT * weights.max())
    if weighty.sum() >= rank:
        used = weighty
    return (found * np.sqrt(weights))[:, used] if used.sum() >= rank else None
