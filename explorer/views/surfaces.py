"""The boundary of a 3-D set {u : I + Σ u_j D_j ⪰ 0} as a mesh, with its creases kept sharp."""

import numpy as np

from explorer.numerics.symmetric import Array, congruence
from explorer.views.slices import Slice

#: Neighbouring samples whose normals have a smaller cosine may lie on two sides of a crease.
CREASE = 0.93

#: Halvings of the distance from a sample to the crease.
HALVINGS = 9


def with_creases(plane: Slice, directions: Array, triangles: Array) -> tuple[Array, Array]:
    """A mesh's unit `directions`, with those of the creases that it crosses; and a new mesh.

    A face is convex, so the hull of its samples follows a crease wherever there are samples on it.
    """
    ends = directions[mesh_edges(triangles)]
    ends = narrowed(congruence(plane.axes, plane.whitening), ends, CREASE, HALVINGS)
    found = ends.mean(axis=1)
    directions = np.r_[directions, found / np.linalg.norm(found, axis=1, keepdims=True)]
    return directions, hull_triangles(plane.cast(directions)[0])


def narrowed(axes: Array, ends: Array, cosine: float, halvings: int) -> Array:
    """Of pairs of directions (m, 2, 3), those across a bend, each narrowed down to its sharpest.

    `axes` are the D_j. A pair is across a bend if the normals there have less than this `cosine`.
    """
    sides = np.stack([_normals(axes, ends[:, 0]), _normals(axes, ends[:, 1])], axis=1)
    bent = (sides[:, 0] * sides[:, 1]).sum(axis=1) < cosine
    ends, sides = ends[bent], sides[bent]
    rows = np.arange(len(ends))
    for _ in range(halvings):
        middle = ends.mean(axis=1)
        nearer = np.einsum("msp,mp->ms", sides, _normals(axes, middle)).argmax(axis=1)
        ends[rows, nearer] = middle
    return ends


def mesh_edges(triangles: Array) -> Array:
    """Each pair of neighbouring vertices, once."""
    return np.unique(np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)), axis=0)


def hull_triangles(points: Array) -> Array:
    """The triangles of the convex hull, each anticlockwise from outside."""
    from scipy.spatial import ConvexHull

    hull = ConvexHull(points)
    a, b, c = points[hull.simplices].transpose(1, 0, 2)
    outward = (np.cross(b - a, c - a) * hull.equations[:, :3]).sum(axis=1) > 0
    return np.where(outward[:, None], hull.simplices, hull.simplices[:, ::-1])


def _normals(axes: Array, towards: Array) -> Array:
    """Where each direction meets the boundary, the unit gradient of the vanishing eigenvalue."""
    lowest = np.linalg.eigh(np.tensordot(towards, axes, 1))[1][:, :, 0]
    slopes = np.einsum("pmj,mj->mp", lowest @ axes, lowest)
    return slopes / np.linalg.norm(slopes, axis=1, keepdims=True)
