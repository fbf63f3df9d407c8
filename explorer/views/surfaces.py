"""The boundary of a 3-D slice as a mesh, with its creases kept sharp."""

import numpy as np

from explorer.numerics.symmetric import Array, congruence
from explorer.views.slices import Slice

#: Neighbouring samples whose normals have a smaller cosine lie on two sides of a crease.
CREASE = 0.93

#: Halvings of the distance from a sample to the crease.
HALVINGS = 9


def with_creases(plane: Slice, directions: Array, triangles: Array) -> tuple[Array, Array]:
    """A mesh's unit `directions`, with those of the creases that it crosses; and a new mesh.

    A face is convex, so the hull of its samples follows a crease wherever there are samples on it.
    """
    from scipy.spatial import ConvexHull

    axes = congruence(plane.axes, plane.whitening)

    def normals(towards: Array) -> Array:
        """At the boundary, the gradient of the eigenvalue that vanishes there."""
        lowest = np.linalg.eigh(np.tensordot(towards, axes, 1))[1][:, :, 0]
        slopes = np.einsum("mi,pij,mj->mp", lowest, axes, lowest, optimize=True)
        return slopes / np.linalg.norm(slopes, axis=1, keepdims=True)

    edges = np.unique(np.sort(triangles[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)), axis=0)
    sides = normals(directions)[edges]
    crossing = (sides[:, 0] * sides[:, 1]).sum(axis=1) < CREASE
    ends, sides = directions[edges[crossing]], sides[crossing]
    for _ in range(HALVINGS if len(ends) else 0):
        middle = ends.mean(axis=1)
        nearer = np.einsum("msp,mp->ms", sides, normals(middle)).argmax(axis=1)
        ends[np.arange(len(ends)), nearer] = middle
    found = ends.mean(axis=1)
    directions = np.r_[directions, found / np.linalg.norm(found, axis=1, keepdims=True)]
    points = plane.cast(directions)[0]
    hull = ConvexHull(points)
    a, b, c = points[hull.simplices].transpose(1, 0, 2)
    outward = (np.cross(b - a, c - a) * hull.equations[:, :3]).sum(axis=1) > 0
    return directions, np.where(outward[:, None], hull.simplices, hull.simplices[:, ::-1])
