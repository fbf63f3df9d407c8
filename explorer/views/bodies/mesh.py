"""A mesh for a set of up to three dimensions, with its corners, edges and creases."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.linalg import block_diag

from explorer.algebra.polynomials import PLANE, SPACE
from explorer.interrupt import checkpoint
from explorer.numerics.barrier import analytic_centre
from explorer.numerics.symmetric import Array
from explorer.views.bodies.boundary import Boundary
from explorer.views.slices import directions as even_directions
from explorer.views.surfaces import hull_triangles, mesh_edges, narrowed

#: Samples of the boundary, by the set's dimension.
SAMPLES = {1: 2, 2: 360, 3: 1200}

#: A crease is sought between neighbours whose normals have a smaller cosine.
BENT = 0.9995

#: Halvings in each round of that search. A round drops the pairs that a smooth surface parted.
HALVINGS = (1, 2, 3, 8)

#: After those halvings, the eigenvalues that vanish on the crease are under this.
NEARLY_ZERO = 1e-4

#: A corner is sought from the samples where an eigenvalue has a local minimum under this.
PROMISING = 0.5

#: Distances from a corner at which the search for a neighbouring one starts.
SEARCH_RADII = (0.01, 0.04, 0.15)

#: Corners nearer than the first are one. Points of a crease are kept the second apart.
SAME_CORNER = 1e-6
CREASE_SPACING = 0.02

#: The next point of a crease lies within this distance, and within this cosine of its tangent.
LONGEST_LINK = 0.8
ALONG_THE_TANGENT = 0.93

#: Points on each straight edge, which keep the mesh from sawing into it.
EDGE_SAMPLES = 24

#: The dimension of the normal cone along a crease of a solid.
CREASE_NORMALS = 2


@dataclass(frozen=True, eq=False)
class Mesh:
    """Points have q coordinates. In two dimensions the `vertices` run round the outline."""

    vertices: Array
    triangles: Array
    corners: Array
    #: The ends (m, 2, q) of the straight edges between corners, in three dimensions.
    edges: Array
    #: Short segments (m, 2, q) along the creases; in two dimensions, along the outline.
    creases: Array
    #: The same where walls cut the set off.
    cuts: Array


def mesh_of(directions: Array, walls: Array | None = None) -> Mesh:
    """Of {u : I + Σ u_j directions[j] ⪰ 0}. An unbounded set needs `walls`.

    Each row w of `walls` cuts the set off by 1 + w · u ≥ 0.
    """
    size = len(directions)
    none = np.empty((0, 2, size))
    if not size:
        return Mesh(np.empty((1, 0)), np.empty((0, 3), int), np.empty((1, 0)), none, none, none)
    own, walled = Boundary(directions), directions
    if walls is not None:
        walled = np.array([block_diag(directions[j], np.diag(walls[:, j])) for j in range(size)])
    centred = analytic_centre(walled)
    vertices, corners, lines = (
        centred.point + points @ centred.axes.T
        for points in _features(Boundary(centred.directions))
    )
    corners = corners[own.normal_dimensions(corners) == size]
    corners = own.polished(corners, own.nullities(corners))
    edges = _straight_edges(own, corners) if size == SPACE else none
    along = np.linspace(0, 1, EDGE_SAMPLES)[1:-1, None, None]
    on_edges = (edges[:, 0] + along * (edges[:, 1] - edges[:, 0])).reshape(-1, size)
    vertices = np.r_[vertices, on_edges]
    triangles = hull_triangles(vertices) if size == SPACE else np.empty((0, 3), int)
    ends = own.normal_dimensions(lines.reshape(-1, size)).reshape(-1, 2)
    true = ends.min(axis=1) >= size - 1
    if walls is not None:
        true &= ~_in_one_wall(lines, walls)
        triangles = triangles[~_in_one_wall(vertices[triangles], walls)]
    creases = lines[true & ~_on_edges(lines, edges)]
    return Mesh(vertices, triangles, corners, edges, creases, lines[~true])


def _features(boundary: Boundary) -> tuple[Array, Array, Array]:
    """The vertices, corners and segments of a bounded, round set."""
    size = len(boundary.directions)
    towards = even_directions(size, SAMPLES[size])
    samples = boundary.cast(towards)
    if size == 1:
        return samples, samples, np.empty((0, 2, 1))
    if size == PLANE:
        ring = np.arange(len(samples))
        corners = _corners(boundary, samples, np.c_[ring, np.roll(ring, 1)])
        outline = np.r_[samples, corners]
        outline = outline[np.argsort(np.arctan2(outline[:, 1], outline[:, 0]))]
        return outline, corners, np.stack([outline, np.roll(outline, 1, axis=0)], axis=1)
    neighbours = mesh_edges(hull_triangles(towards))
    on_creases = _crease_points(boundary, towards[neighbours])
    checkpoint()
    samples = np.r_[samples, on_creases]
    # A point of a crease has no neighbours, so each is followed to a corner.
    corners = _corners(boundary, samples, neighbours)
    checkpoint()
    return np.r_[samples, corners], corners, _linked(boundary, on_creases, corners)


def _crease_points(boundary: Boundary, neighbours: Array) -> Array:
    """Points at which the normal cone has two dimensions, between pairs of directions."""
    for halvings in HALVINGS:
        neighbours = narrowed(boundary.directions, neighbours, BENT, halvings)
    near = boundary.cast(neighbours.mean(axis=1))
    points = boundary.polished(near, (boundary.eigenvalues(near) < NEARLY_ZERO).sum(axis=1))
    return _thinned(points[boundary.normal_dimensions(points) == CREASE_NORMALS], CREASE_SPACING)


def _corners(boundary: Boundary, samples: Array, neighbours: Array) -> Array:
    """The points whose normal cone has full dimension. Two eigenvalues or more vanish there."""
    values = boundary.eigenvalues(samples)
    around = np.full(values.shape, np.inf)
    np.minimum.at(around, neighbours[:, 0], values[neighbours[:, 1]])
    np.minimum.at(around, neighbours[:, 1], values[neighbours[:, 0]])
    starts, index = np.nonzero(((values <= around) & (values < PROMISING))[:, 1:])
    size = samples.shape[1]

    def found_from(points: Array, nullities: Array) -> Array:
        points = boundary.polished(points, nullities)
        return _thinned(points[boundary.normal_dimensions(points) == size], SAME_CORNER)

    first = found_from(samples[starts], index + 2)
    # Corners that are closer than the samples share a minimum, so each is searched round.
    offsets = np.concatenate([radius * even_directions(size, 4 * size) for radius in SEARCH_RADII])
    around_corners = boundary.cast((first[:, None] + offsets).reshape(-1, size))
    more = found_from(around_corners, np.repeat(boundary.nullities(first), len(offsets)))
    return _thinned(np.r_[first, more], SAME_CORNER)


def _thinned(points: Array, spacing: float) -> Array:
    """Without each point that is within `spacing` of an earlier one that is kept."""
    kept = np.ones(len(points), bool)
    for j, point in enumerate(points):
        if kept[j]:
            kept[j + 1 :] &= np.linalg.norm(points[j + 1 :] - point, axis=1) > spacing
    return points[kept]


def _linked(boundary: Boundary, points: Array, corners: Array) -> Array:
    """Segments from each point of a crease to the nearest point or corner along it, each way."""
    targets = np.r_[points, corners]
    offsets = targets - points[:, None]
    distances = np.linalg.norm(offsets, axis=2)
    along = np.einsum("ptj,pj->pt", offsets, boundary.tangents(points))
    straight = boundary.face_dimensions(points) > 0
    alike = np.c_[straight[:, None] == straight, np.ones((len(points), len(corners)), bool)]
    near = alike & (distances < LONGEST_LINK)
    pairs = set()
    for way in (1, -1):
        ahead = near & (way * along > ALONG_THE_TANGENT * distances)
        for j in np.flatnonzero(ahead.any(axis=1)):
            nearest = np.where(ahead[j], distances[j], np.inf).argmin()
            pairs.add((min(j, nearest), max(j, nearest)))
    return targets[np.array(sorted(pairs), dtype=int).reshape(-1, 2)]


def _straight_edges(boundary: Boundary, corners: Array) -> Array:
    """The segments between two corners that are faces."""
    ends = np.array(list(combinations(corners, 2))).reshape(-1, 2, 3)
    return ends[boundary.face_dimensions(ends.mean(axis=1)) == 1]


def _on_edges(lines: Array, edges: Array) -> Array:
    """Which segments are part of a straight edge."""
    to_ends = np.linalg.norm(lines[:, :, None, None] - edges, axis=4).sum(axis=3)
    detours = to_ends - np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1)
    return np.asarray((detours < SAME_CORNER).all(axis=1).any(axis=1))


def _in_one_wall(shapes: Array, walls: Array) -> Array:
    """Which segments or triangles, given by their points, lie in a wall."""
    return np.asarray((np.abs(1 + shapes @ walls.T) < SAME_CORNER).all(axis=1).any(axis=1))
