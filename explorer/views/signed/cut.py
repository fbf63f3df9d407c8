"""Cuts through a face with a ghost, in which its measures are a polygon inside a round face.

Cut through two of the points and the sum R of the rest, with c = Σ_rest u²/w. In barycentric
coordinates on u_i² v_i v_iᵀ, u_j² v_j v_jᵀ and c R, the measures are an equilateral triangle, and
the face is its circumcircle, cut off by the side without R. With three points it is a tetrahedron.
"""

from itertools import combinations

import numpy as np

from explorer.algebra.polynomials import SPACE
from explorer.numerics.symmetric import Array, congruence, norm
from explorer.views.signed.ghost import GhostFace, PointFace
from explorer.views.slices import Slice

#: The corners of a regular simplex: the ghost, the other points, and the rest on top.
_CORNERS = {
    2: np.array([[0.75**0.5, -0.5], [-(0.75**0.5), -0.5], [0, 1]]),
    3: np.array([[8**0.5, 0, -1], [-(2**0.5), -(6**0.5), -1], [-(2**0.5), 6**0.5, -1], [0, 0, 3]])
    / 3,
}

#: The circumcircle's radius, in a viewport that is made for the unit disc.
RADIUS = 1.15

#: Further from the middle than this share of the radius, X would hide a corner. The circle is then
#: seen in another perspective, which takes X that far in, but at most by this hyperbolic distance.
CROWDED = 0.86
FURTHEST_MOVE = 1.3

#: In a section of radius about 1: places closer than this are one.
SAME_PLACE = 1e-5

#: Sides whose normals have a smaller determinant do not meet in one point.
PARALLEL = 1e-6

#: A point this near to a side lies on it.
ON_A_SIDE = 1e-7


def anchors(face: PointFace, count: int, taken: int | None = None) -> list[int]:
    """The points to cut through: the ghost, the step's ray, and then the largest u²/w.

    Any other would leave X crowded into its corner.
    """
    ghost = face.ghost if isinstance(face, GhostFace) else None
    wanted = [ghost, taken, *np.argsort(-face.pulls).tolist()]
    return [j for j in dict.fromkeys(wanted) if j is not None][:count]


def corners(face: GhostFace, points: Array, chosen: list[int]) -> Array:
    """The matrices of the chosen points, and of the rest. `points` (k, r, r) holds each v vᵀ."""
    rest = np.setdiff1d(np.arange(len(points)), chosen)
    total = np.tensordot(face.sum.weights[rest], points[rest], 1) * face.pulls[rest].sum()
    return np.r_[points[chosen] * face.relation[chosen, None, None] ** 2, total[None]]


def regular_slice(vertices: Array) -> Slice:
    """The slice in which these matrices are a regular simplex, unless I would crowd a corner."""
    size = len(vertices) - 1
    axes = np.tensordot(_CORNERS[size].T, vertices, 1) * size / (size + 1) / RADIUS
    plane = Slice(vertices.mean(axis=0), axes)
    place = plane.locate(np.eye(vertices.shape[1])[None])[0][0] / RADIUS
    if size == SPACE or norm(place) < CROWDED:
        return plane
    # A Lorentz boost of (1, x) keeps the circle, and slides its inside along a diameter.
    move = min(np.arctanh(min(norm(place), 0.9999)) - np.arctanh(CROWDED), FURTHEST_MOVE)
    toward = place / norm(place)
    along = RADIUS * np.tensordot(toward, axes, 1)
    change = np.sinh(move) * plane.centre + (np.cosh(move) - 1) * along
    centre = np.cosh(move) * plane.centre + np.sinh(move) * along
    return Slice(centre, axes + np.multiply.outer(toward, change) / RADIUS)


def measures(plane: Slice, face: PointFace, points: Array) -> tuple[Array, Array]:
    """Where no point has a negative weight: the corners (m, p), and the edges as pairs (e, 2)."""
    if not face.sum.real.all():  # The cut meets the measures only between its own points.
        found, misses = plane.locate(points[face.sum.real])
        found = found[misses < SAME_PLACE]
        return found, np.array(list(combinations(range(len(found)), 2)), dtype=int).reshape(-1, 2)
    size, whitening = plane.dimension, plane.whitening
    basis = congruence(points, whitening).reshape(len(points), -1).T
    given = congruence(np.r_[plane.centre[None], plane.axes], whitening).reshape(size + 1, -1).T
    # Each row is a weight, as level + slope · x.
    rows = np.linalg.lstsq(basis / np.linalg.norm(basis, axis=0), given)[0]
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    systems = rows[list(combinations(range(len(rows)), size))]
    systems = systems[np.abs(np.linalg.det(systems[..., 1:])) > PARALLEL]
    found = np.linalg.solve(systems[..., 1:], -systems[..., :1])[..., 0]
    found = found[(rows[:, 0] + found @ rows[:, 1:].T).min(axis=1) > -ON_A_SIDE]
    found = found[
        ~np.triu(np.linalg.norm(found[:, None] - found, axis=2) < SAME_PLACE, 1).any(axis=0)
    ]
    vanishing = np.abs(rows[:, 0] + found @ rows[:, 1:].T) < ON_A_SIDE
    edges = [
        (i, j)
        for i, j in combinations(range(len(found)), 2)
        if (shared := vanishing[i] & vanishing[j]).any()
        and np.linalg.matrix_rank(rows[shared], PARALLEL) == size - 1
    ]
    return found, np.array(edges, dtype=int).reshape(-1, 2)
