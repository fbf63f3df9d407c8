"""The generators of a truncated matrix's face, where that is simplicial and fits X.

A simplex's margin is 0 where the method that found it could not measure one. What a margin is
worth beside the noise is decided in `checks/uniqueness.py`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from explorer.checks.target import Target
from explorer.checks.tolerances import CLEAR_GAP, COUNTABLE_ANGLE, NEAR_RANGE, SOME_GAP
from explorer.checks.uniqueness import Simplex
from explorer.errors import StepError
from explorer.geometry.faces import dense_face_fits, minimal_face
from explorer.numerics.symmetric import NEGLIGIBLE, Array, random_symmetric, triangle
from explorer.recovery.cut import Cut
from explorer.recovery.faces.factored import factored, simplex_of
from explorer.recovery.faces.projection import Projection, project_on_span, project_roughly
from explorer.recovery.faces.splitting import (
    distance_from_generators,
    rank_one_simplex,
    split_rank_ones,
)

Found = tuple[Target, Simplex] | None

#: Up to this many entries in the dense span computation, it beats conjugate gradients.
SMALL_SPAN = 20_000

#: Iterations of conjugate gradients where the dense computation can take over, and where it cannot.
FEW_ITERATIONS = 300
MANY_ITERATIONS = 5000

#: A further dimension would add a standard normal number to the distance of a random element from
#: the generators. So this is the chance, at most, that one is missed.
MISSED = 1e-4

#: A sine this large, with some gap under it, is out of the noise's reach even where the bound on
#: the range's angle does not show it.
EVIDENT_SINE = 1e-3

#: Random elements tried, should two eigenvalues of one nearly meet.
DRAWS = 3


def generators(cut: Cut) -> Found:
    """The simplex of a cut's face, with the target that it fits; None if none is found."""
    rank, cone = cut.rank, cut.cone
    # f ≥ r(r+1)/2 − m, while a simplicial face has f ≤ r.
    if triangle(rank - 1) > cone.constraint_count or (cut.dimension or 0) > rank:
        return None
    try:
        dense = dense_face_fits(cone, rank)
        small = rank > 1 and triangle(rank) * triangle(cone.size) <= SMALL_SPAN
        found = None if small or not cone.has_rank_ones else _by_projection(cut, dense)
        if found or not dense:
            return found
        if cut.keeps_all_digits:
            return _by_span(cut)
        found = _by_nearest_span(cut) if cone.has_rank_ones else None
        return found or _after_denoising(cut)
    except (StepError, np.linalg.LinAlgError):
        return None


def _by_projection(cut: Cut, dense: bool) -> Found:
    """One random element of the span, from conjugate gradients."""
    draw = random_symmetric(cut.cone.size, cut.generator)
    if cut.keeps_all_digits and (found := _by_rough_projection(cut, draw)):
        return found
    accuracy = min(cut.angle / SOME_GAP, EVIDENT_SINE)
    iterations = FEW_ITERATIONS if dense else MANY_ITERATIONS
    project = partial(project_on_span, cut.cone, cut.face, accuracy=accuracy, iterations=iterations)
    projected = project(draw)
    if projected is None:
        return None
    element, margin = projected
    columns = split_rank_ones(cut.cone, cut.face, cut.roots, element)
    if not _fill_the_span(cut, columns, element, project):
        if cut.keeps_all_digits or dense:
            return None
        margin = 0.0
    return _with_rank_ones(cut, columns, margin)


def _fill_the_span(
    cut: Cut, columns: Array, element: Array, project: Callable[[Array], Projection | None]
) -> bool:
    """Whether random elements are so near the generators that no further dimension is credible.

    Each distance bounds the chance of missing one. Where noise keeps it large, more are drawn.
    """
    allowed = np.clip(cut.angle * cut.rank, MISSED, NEAR_RANGE)
    chance = 1.0
    while (distance := distance_from_generators(cut.face, columns, element)) <= allowed:
        chance *= distance
        if chance <= MISSED:
            return True
        projected = project(random_symmetric(cut.cone.size, cut.generator))
        if projected is None:
            break
        element = projected.element
    return False


def _by_rough_projection(cut: Cut, draw: Array) -> Found:
    """Most exact faces pass the strictest test after a third of the work."""
    projected = project_roughly(cut.cone, cut.face, draw, MISSED, FEW_ITERATIONS)
    if projected is None:
        return None
    columns = split_rank_ones(cut.cone, cut.face, cut.roots, projected.element)
    if distance_from_generators(cut.face, columns, projected.element) > MISSED:
        return None
    return _with_rank_ones(cut, columns, projected.margin)


def _by_span(cut: Cut) -> Found:
    """The whole span of an exact range."""
    if cut.angle > COUNTABLE_ANGLE and (found := _by_nearest_span(cut)):
        return found
    face = cut.as_exact.face
    margin = face.margin if face.gap > CLEAR_GAP else 0.0
    if face.dimension == face.rank:
        columns = split_rank_ones(cut.cone, face, cut.roots, face.random_element(cut.generator))
        if found := _with_rank_ones(cut, columns, margin):
            return found
    simplex = simplex_of(cut.cone, cut.as_exact, cut.target.max_misfit)
    if simplex is None:
        return None
    return cut.target, replace(simplex, margin=margin)


def _by_nearest_span(cut: Cut) -> Found:
    """The r directions nearest to the span of a noisy range."""
    face = minimal_face(cut.cone, cut.face.range, cut.face.kernel, 0.0, cut.rank)
    if face.margin < NEGLIGIBLE:
        return None
    evident = face.margin > cut.angle or (face.gap > SOME_GAP and face.margin > EVIDENT_SINE)
    if not evident and not cut.self_evident:
        return None
    for _ in range(DRAWS):
        columns = split_rank_ones(cut.cone, face, cut.roots, face.random_element(cut.generator))
        if found := _with_rank_ones(cut, columns, face.margin if evident else 0.0):
            return found
    return None


def _after_denoising(cut: Cut) -> Found:
    """Generators of higher rank, from the nearest exact matrix."""
    if not cut.self_evident:
        return None
    target, factor = cut.accepted(cut.denoised)
    simplex = simplex_of(cut.cone, factored(cut.cone, factor), target.max_misfit)
    if simplex is None:
        return None
    evident = simplex.margin > SOME_GAP * cut.angle
    return target, simplex if evident else replace(simplex, margin=0.0)


def _with_rank_ones(cut: Cut, columns: Array, margin: float) -> Found:
    """The simplex of these columns once they are fitted to X; None if a check fails."""
    try:
        target, columns = cut.fitted(columns)
    except StepError:
        return None
    simplex = rank_one_simplex(cut.cone, columns, margin)
    return None if any(check.fault for check in simplex.checks) else (target, simplex)
