"""The search for atoms in a face's range, from random starts. Finding none proves nothing."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from explorer import limits
from explorer.checks.tolerances import SAFETY
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import Face
from explorer.numerics.symmetric import NEGLIGIBLE, Array
from explorer.numerics.weights import distinct, fewest_weights, nonnegative_weights
from explorer.recovery.zeros import nearest_rank_ones, points_near_range, zeros_of_kernel

#: Batches of starts in a search for all atoms, and the starts in each.
ROUNDS, STARTS = 60, 128

#: Batches without a new atom after which that search gives up, once it has most of them.
PATIENCE = 15

#: Past this rank, weights are fitted only to finitely many zeros.
LARGEST_CURVED_RANK = 40

#: The fit leaves up to this share of the largest weight on a zero that has none, such as a ghost.
ROUNDED_WEIGHT = 1e-10


def rank_ones_in(
    cone: Cone, face: Face, generator: np.random.Generator, near: float, starts: int, exact: bool
) -> Iterator[Array]:
    """After each batch, all the distinct unit columns so far that miss the face by under `near`.

    Of two that are one, the nearer is kept; or the first found, where the range is `exact`.
    """
    found = np.empty((cone.size, 0))
    while True:
        if cone.forms is not None:
            points = generator.standard_normal((starts, cone.n + 1))
            vectors, misses = zeros_of_kernel(cone, face, points, 40)
        else:  # Over monomials most starts seek points. A few seek any ray, which is slower.
            points = generator.standard_normal((starts * cone.has_atoms, cone.n))
            others = generator.standard_normal((cone.size, 4 if cone.has_atoms else starts))
            parts = [points_near_range(cone, face, points)] if cone.has_atoms else []
            parts.append(nearest_rank_ones(cone, face, others, 40))
            vectors, misses = (np.hstack(part) for part in zip(*parts, strict=True))
        order = np.arange(len(misses)) if exact else np.argsort(misses)
        found = distinct(np.c_[found, vectors[:, order[misses[order] <= near]]])
        yield found


def holds_rank_one(cone: Cone, face: Face, generator: np.random.Generator, near: float) -> bool:
    return bool(next(rank_ones_in(cone, face, generator, near, 2 * STARTS, True)).size)


def atoms_in(cone: Cone, face: Face, roots: Array, angle: float) -> Array | None:
    """Columns √w v(x), with w ≥ 0, that add up to Q diag(roots)² Qᵀ: as many as the rank, or more.

    `angle` bounds how far noise has turned the range Q.
    """
    rank, work = face.rank, STARTS * face.kernel.size * cone.n
    # Fewer forms than variables vanish on a curve at least, and a measure there needs many points.
    curved = face.kernel.shape[1] < cone.n
    if not 0 < work <= limits.QUICK_WORK / 10 or (curved and rank > LARGEST_CURVED_RANK):
        return None
    near, counts = float(np.clip(3 * np.sqrt(angle), 1e-7, 0.3)), [0]
    batches = rank_ones_in(cone, face, np.random.default_rng(0), near, STARTS, False)
    for found in islice(batches, ROUNDS):
        close = np.linalg.norm(face.kernel.T @ found, axis=0) < max(10 * angle, NEGLIGIBLE)
        idle, patience = counts.count(len(close)), PATIENCE * (rank / 2 < close.sum() < rank)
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
    used = weights > max(1e-13 * weights.max(), SAFETY * angle * roots[-1] ** 2)
    weighty = used & (weights > ROUNDED_WEIGHT * weights.max())
    if weighty.sum() >= rank:
        used = weighty
    return (found * np.sqrt(weights))[:, used] if used.sum() >= rank else None
