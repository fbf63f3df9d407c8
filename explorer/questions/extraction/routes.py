"""Ways from a truncated matrix to points. Each gives columns √w v(x) in the frame, or None."""

from collections.abc import Callable

import numpy as np

from explorer import limits
from explorer.checks.point_fits import Route
from explorer.checks.tolerances import SOME_GAP
from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.faces import Face, minimal_face
from explorer.numerics.symmetric import Array, norm, random_symmetric, triangle
from explorer.recovery.faces.projection import project_on_span
from explorer.recovery.faces.splitting import split_rank_ones
from explorer.recovery.generators import EVIDENT_SINE, SMALL_SPAN
from explorer.recovery.search import atoms_in

#: The rows that can be shifted must hold the range to this condition number.
FLAT_CONDITION = 1e7


#: (cone, range, square roots of the eigenvalues, the range's uncertainty as an angle)
RouteFunction = Callable[[PointCone, Face, Array, float], Array | None]

#: Fewer rows than this obey some relation x_j² = a + b x_j by chance.
TELLING_ROWS = 3


def flat(cone: PointCone, face: Face, roots: Array, angle: float) -> Array | None:
    """Henrion and Lasserre's method. Where X = I, multiplying by x_j is a symmetric matrix.

    Rows with gaps may show only part of each. The rest is chosen to make them commute.
    """
    factor = face.range * roots
    rank = face.rank
    full = cone.forms is not None
    plain = factor / cone.scale[:, None]
    known = []
    unseen = []
    least = 1 / FLAT_CONDITION if full else float(np.clip(3 * angle, 1 / FLAT_CONDITION, 0.1))
    shifts = cone.rows.shifted.T if rank > 1 else ()  # One point needs no multiplication.
    for shifted in shifts:
        rows = np.flatnonzero(shifted >= 0)
        before, after = plain[rows], plain[shifted[rows]]
        if not full and (squared := _two_valued(before, after, least)) is not None:
            before, after = np.r_[before, after], np.r_[after, squared]
        left, sines, right = np.linalg.svd(before / roots)
        seen = np.count_nonzero(sines > least)
        if full and seen < rank:
            return None
        axes, triangular = np.linalg.qr(roots[:, None] * right[:seen].T, mode="complete")
        target = left[:, :seen].T @ after / sines[:seen, None]
        part = axes[:, :seen] @ np.linalg.solve(triangular[:seen].T, target)
        unseen.append(axes[:, seen:] @ axes[:, seen:].T)
        whole = part + unseen[-1] @ part.T
        known.append((whole + whole.T) / 2)
    turn = _common_eigenvectors(np.array(known), np.array(unseen)) if known else np.eye(1)
    return cone.vectors(cone.weighted_points(factor @ turn))


def _two_valued(before: Array, after: Array, noise: float) -> Array | None:
    """The rows times x_j², if the moments obey x_j² = a + b x_j, as in ±1 and 0/1 problems."""
    if len(before) < TELLING_ROWS:
        return None
    design = np.c_[(before @ before.T).ravel(), (before @ after.T).ravel()]
    target = (after @ after.T).ravel()
    a, b = solution = np.linalg.lstsq(design, target, noise)[0]
    obeyed = norm(design @ solution - target) <= noise * norm(design)
    return a * before + b * after if obeyed else None


def _common_eigenvectors(known: Array, unseen: Array) -> Array:
    """The joint eigenvectors of the matrices known + P Z P.

    The P are the projectors `unseen`, and the Z are chosen to make the matrices commute.
    """
    mix = np.random.default_rng(0).standard_normal(len(known))
    matrices = known
    rounds = int(np.clip(limits.QUICK_WORK / (known.size * len(known[0])), 1, 300))
    for _ in range(rounds if unseen.any() else 1):
        turn = np.linalg.eigh(np.tensordot(mix, matrices, 1))[1]
        if unseen.any():
            values = (turn * (matrices @ turn)).sum(axis=1, keepdims=True)
            matrices = known + unseen @ (turn * values) @ turn.T @ unseen
    return turn


def simplicial(cone: PointCone, face: Face, roots: Array, angle: float) -> Array | None:
    """The corners of the nearest simplicial face."""
    rank, generator = face.rank, np.random.default_rng(0)
    if triangle(rank - 1) > cone.constraint_count or not cone.constraint_count:
        return None
    if triangle(rank) * triangle(cone.size) <= 10 * SMALL_SPAN:
        element = minimal_face(cone, face.range, face.kernel, 0.0, rank).random_element(generator)
    else:
        draw = random_symmetric(cone.size, generator)
        projected = project_on_span(cone, face, draw, min(angle / SOME_GAP, EVIDENT_SINE), 1000)
        if projected is None:
            return None
        element = projected.element
    return split_rank_ones(cone, face, roots, element)


#: Tried in this order.
ROUTES: dict[Route, RouteFunction] = {"flat": flat, "face": simplicial, "search": atoms_in}
