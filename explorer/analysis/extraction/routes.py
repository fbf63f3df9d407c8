"""Ways from a truncated matrix to points. Each gives columns √w v(x) in the frame, or None."""

from collections.abc import Callable

import numpy as np

from explorer.engine.face.splitting import project_on_span, split_rank_ones
from explorer.engine.reading.generators import SMALL_SPAN
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import Face, minimal_face
from explorer.geometry.symmetric import Array, random_symmetric, triangle
from explorer.geometry.weights import distinct, fewest_weights

#: The rows that can be shifted must hold the range to this condition number.
FLAT_CONDITION = 1e7

#: Batches of starts in a search, and the starts in each.
SEARCH_ROUNDS, SEARCH_STARTS = 12, 128

#: Starts × rows × kernel × variables, past which a batch takes over a second.
SEARCH_WORK = 3e7

#: A point whose part in X is this small beside the largest is only the fit's rounding.
UNUSED = 1e-13

#: (cone, range, square roots of the eigenvalues, the range's uncertainty as an angle)
Route = Callable[[Cone, Face, Array, float], Array | None]


def flat(cone: Cone, face: Face, roots: Array, angle: float) -> Array | None:
    """Henrion and Lasserre's method. Multiplying by x_j is symmetric where X = I."""
    factor, generator = face.range * roots, np.random.default_rng(0)
    plain, mixed = factor / cone.scale[:, None], np.zeros((face.rank, face.rank))
    for shifted in cone.rows.shifted.T if face.rank > 1 else ():
        rows = np.flatnonzero(shifted >= 0)
        if len(rows) < face.rank or np.linalg.cond(face.range[rows]) > FLAT_CONDITION:
            return None
        mixed += generator.standard_normal() * np.linalg.lstsq(plain[rows], plain[shifted[rows]])[0]
    columns = factor @ np.linalg.eigh(mixed + mixed.T)[1]
    return cone.vectors(cone.weighted_points(columns))


def simplicial(cone: Cone, face: Face, roots: Array, angle: float) -> Array | None:
    """The corners of the nearest simplicial face."""
    rank, generator = face.rank, np.random.default_rng(0)
    if triangle(rank - 1) > cone.constraint_count or not cone.constraint_count:
        return None
    if triangle(rank) * triangle(cone.size) <= 10 * SMALL_SPAN:
        element = minimal_face(cone, face.range, face.kernel, 0.0, rank).random_element(generator)
    else:
        draw = random_symmetric(rank, generator)
        projected = project_on_span(cone, face.range, draw, min(angle / 10, 1e-3), 1000)
        if projected is None:
            return None
        element = projected[0]
    return split_rank_ones(cone, face, roots, element)


def searched(cone: Cone, face: Face, roots: Array, angle: float) -> Array | None:
    """Common zeros of the kernel, with nonnegative weights. There may be more than the rank."""
    if not face.kernel.size or SEARCH_STARTS * face.kernel.size * cone.n > SEARCH_WORK:
        return None
    found, generator = np.empty((cone.size, 0)), np.random.default_rng(0)
    for _ in range(SEARCH_ROUNDS):
        units, distances = cone.search_rank_ones(face.range, face.kernel, generator, SEARCH_STARTS)
        near = np.count_nonzero(distances < np.clip(3 * np.sqrt(angle), 1e-7, 0.3))
        known = found.shape[1]
        found = distinct(np.c_[found, units[:, np.argsort(distances)[:near]]])
        if known == found.shape[1] or found.shape[1] > 2 * SEARCH_STARTS + 4 * face.rank:
            break
    if found.shape[1] < face.rank:
        return None
    weights = fewest_weights(face.range.T @ found, np.diag(roots**2))
    used = weights > max(UNUSED * weights.max(), angle * roots[-1] ** 2)
    return (found * np.sqrt(weights))[:, used] if used.sum() >= face.rank else None


#: Tried in this order.
ROUTES: dict[str, Route] = {"flat": flat, "face": simplicial, "search": searched}
