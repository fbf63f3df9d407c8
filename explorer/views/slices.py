"""True sections of a face: a base {C₀ + Σ x_i Δ_i ⪰ 0} of its meet with a linear subspace.

From an interior point C₀ = I, the boundary in direction Δ is at distance 1/λ_max(−Δ). Any base
shows the same rays; another base is the same picture in another perspective.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from explorer.algebra.polynomials import PLANE, SPACE
from explorer.numerics.low_rank import lower_rank
from explorer.numerics.symmetric import Array, congruence, norm

#: The sine under which a direction adds no dimension to those before it.
INDEPENDENT = 1e-5

#: A Newton step this short has reached the centre, and a point this near to it has no direction.
AT_THE_CENTRE = 1e-6

#: Matrices of a lower rank leave no room for a corner, at which the rank falls by two.
CORNER_RANK = 3

#: The most starts of the search for corners, and how far apart they must be.
CORNER_STARTS = 8
STARTS_APART = 0.7

#: An eigenvalue that counts as 0 at a corner.
VANISHED = 1e-11

#: Corners closer than this are one.
SAME_CORNER = 1e-3

#: The angle that evenly spread directions keep from the wanted ones, in a solid and in a plane.
SOLID_CLEARANCE = 0.06
FLAT_CLEARANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Slice:
    """The point x in Rᵖ stands for the matrix centre + Σ x_i axes[i]."""

    centre: Array
    axes: Array

    @property
    def dimension(self) -> int:
        """The number of its axes."""
        return len(self.axes)

    @property
    def whitening(self) -> Array:
        """W with Wᵀ · centre · W = I."""
        return np.linalg.inv(np.linalg.cholesky(self.centre)).T

    def matrices(self, points: Array) -> Array:
        """The matrix at each of these points."""
        return self.centre + np.tensordot(points, self.axes, 1)

    def locate(self, matrices: Array) -> tuple[Array, Array]:
        """Where the rays of matrices (m, r, r) meet the slice, and the sines by which they miss."""
        basis = congruence(np.r_[self.centre[None], self.axes], self.whitening)
        basis = basis.reshape(len(basis), -1)
        given = congruence(matrices, self.whitening).reshape(len(matrices), -1)
        mix = np.linalg.lstsq(basis.T, given.T)[0].T
        misses = np.linalg.norm(mix @ basis - given, axis=1) / np.linalg.norm(given, axis=1)
        return mix[:, 1:] / mix[:, :1], misses

    def cast(self, directions: Array) -> tuple[Array, Array]:
        """Where rays from the centre leave the face, and the eigenvalues there (centre = I)."""
        axes = congruence(self.axes, self.whitening)
        values = np.linalg.eigvalsh(np.tensordot(directions, axes, 1))
        reach = -1 / values[:, :1]
        return directions * reach, 1 + reach * values

    def moved(self, origin: Array, basis: Array) -> "Slice":
        """The same slice in coordinates y, where x = origin + basis · y."""
        return Slice(self.matrices(origin), np.tensordot(basis.T, self.axes, 1))

    def rebased(self, level: float, slope: Array) -> "Slice":
        """The same rays, each scaled so that the functional level + slope · x becomes 1."""
        centre = self.centre / level
        return Slice(centre, self.axes - np.multiply.outer(slope, centre))

    def functional(self, matrix: Array) -> tuple[float, Array]:
        """⟨S, ·⟩ on the slice, as (level, slope)."""
        return float(np.vdot(matrix, self.centre)), np.tensordot(self.axes, matrix, 2)


def slice_through(elements: Sequence[Array], most: int) -> Slice:
    """The slice through I and as many of the first elements as span `most` dimensions."""
    identity = np.eye(len(elements[0]))
    axes = [identity / norm(identity)]
    for element in elements:
        rest = element
        for axis in axes * 2:  # Twice, so that the axes are orthogonal to rounding error.
            rest = rest - np.vdot(axis, rest) * axis
        if len(axes) <= most and norm(rest) > INDEPENDENT * norm(element):
            axes.append(rest / norm(rest))
    return Slice(identity, np.array(axes)[1:])


def balanced(section: Slice, known: Array) -> Slice:
    """The perspective in which the centre is the centroid: of all bases through it, the smallest.

    `known` matrices on the boundary join the sample, so that corners are not cut off.
    """
    for _ in range(2 if section.dimension else 0):
        simplices, volumes = _simplices(section, known)
        # Rebasing by c divides a simplex's volume by Π(1 + c·v), so log-volume is convex in c.
        slope = np.zeros(section.dimension)
        for _ in range(30):
            scales = 1 + simplices @ slope
            pulls = simplices / scales[..., None]
            sums = pulls.sum(axis=1)
            shares = volumes / scales.prod(axis=1)
            hessian = np.einsum("v,vki,vkj->ij", shares, pulls, pulls) + (sums.T * shares) @ sums
            move = np.linalg.solve(hessian, shares @ sums)
            slope += move * min(1, 0.5 / max(-(pulls @ move).min(), 1e-12))
            if np.abs(pulls @ move).max() < AT_THE_CENTRE:
                break
        section = section.rebased(1.0, slope)
    return section


def _simplices(section: Slice, known: Array) -> tuple[Array, Array]:
    """The section as simplices with a vertex at 0: their other vertices, and their shares."""
    from scipy.spatial import ConvexHull

    size = section.dimension
    points = section.cast(directions(size, 24 * size))[0]
    if size > 1:
        points = np.r_[points, section.locate(known)[0]]
    simplices = points[ConvexHull(points).simplices] if size > 1 else points[:, None]
    volumes = np.abs(np.linalg.det(simplices))
    return simplices, volumes / volumes.sum()


def rounded(section: Slice, known: Array) -> Slice:
    """Coordinates in which the section is as round as an affine map can make it.

    An ellipse becomes the unit disc, and a triangle an equilateral one.
    """
    size = section.dimension
    for _ in range(3 if size else 0):
        simplices, volumes = _simplices(section, known)
        sums = simplices.sum(axis=1)
        mean = volumes @ sums / (size + 1)
        second = np.einsum("v,vki,vkj->ij", volumes, simplices, simplices)
        second += (sums.T * volumes) @ sums
        covariance = second / ((size + 1) * (size + 2)) - np.outer(mean, mean)
        section = section.moved(mean, np.linalg.cholesky((size + 2) * covariance))
    return section


def directions(size: int, count: int) -> Array:
    """Evenly spread unit vectors in 1, 2 or 3 dimensions."""
    if size == 1:
        return np.array([[-1.0], [1.0]])
    steps = np.arange(count) + 0.5
    if size == PLANE:
        return np.c_[np.cos(2 * np.pi * steps / count), np.sin(2 * np.pi * steps / count)]
    height = 1 - 2 * steps / count
    angle = np.pi * (3 - np.sqrt(5)) * steps
    radius = np.sqrt(1 - height**2)
    return np.c_[radius * np.cos(angle), radius * np.sin(angle), height]


def sharp_corners(section: Slice) -> Array:
    """Corners (m, p) of the section, searched for from the likeliest boundary points.

    At a corner two or more eigenvalues vanish. So they do along an edge, which is left out.
    """
    size, rank = section.dimension, len(section.centre)
    found: list[Array] = []
    if size < PLANE or rank < CORNER_RANK:
        return np.empty((0, size))
    points, values = section.cast(directions(size, 40 * (size - 1) ** 2))
    elements = congruence(np.r_[section.centre[None], section.axes], section.whitening)
    basis, triangular = np.linalg.qr(elements.reshape(size + 1, -1).T)
    span = basis.T.reshape(elements.shape)
    tried: list[Array] = []
    for point in points[np.argsort(values[:, 1])[: len(points) // 3]]:
        if len(tried) == CORNER_STARTS or any(
            norm(point - other) < STARTS_APART for other in tried
        ):
            continue
        tried.append(point)
        spectrum, vectors = lower_rank(span, np.tensordot(np.r_[1, point], elements, 1), rank - 2)
        if np.abs(spectrum[-2:]).max() >= VANISHED:
            continue
        kernel = vectors[:, np.abs(spectrum) < INDEPENDENT * np.abs(spectrum).max()]
        if _normal_cone_dimension(span, kernel) < size:
            continue
        mix = np.linalg.solve(triangular, ((vectors * spectrum) @ vectors.T).ravel() @ basis)
        if mix[0] > 0 and all(norm(mix[1:] / mix[0] - other) > SAME_CORNER for other in found):
            found.append(mix[1:] / mix[0])
    return np.array(found).reshape(-1, size)


def _normal_cone_dimension(span: Array, kernel: Array) -> int:
    """At a point with this `kernel`, of the cone whose matrices have the orthonormal basis `span`.

    The normals are ⟨·, K Z Kᵀ⟩ for Z ⪰ 0, so there are as many as the span has images Kᵀ A K.
    """
    images = congruence(span, kernel).reshape(len(span), -1)
    return int(np.linalg.matrix_rank(images, tol=INDEPENDENT))


def boundary_directions(size: int, count: int, corners: Array) -> tuple[Array, Array]:
    """Directions that include the corners and, in 3-D, the edges between them.

    In 2-D they run round the circle. In 3-D, the second array holds the triangles of a mesh.
    """
    from scipy.spatial import ConvexHull

    even = directions(size, count)
    if size == 1:
        return even, np.empty((0, 3), dtype=int)
    special = [corners]
    if size == SPACE:
        along = np.linspace(0, 1, 26)[1:-1, None]
        special += [a + along * (b - a) for a, b in combinations(corners[:8], 2)]
    wanted = np.concatenate(special)
    wanted = wanted[np.linalg.norm(wanted, axis=1) > AT_THE_CENTRE]
    wanted /= np.linalg.norm(wanted, axis=1, keepdims=True)
    # Samples that crowd an edge would saw into it.
    clear = (even @ wanted.T).max(axis=1, initial=-1) < np.cos(
        SOLID_CLEARANCE if size == SPACE else FLAT_CLEARANCE
    )
    sample = np.r_[wanted, even[clear]]
    if size == SPACE:
        triangles = ConvexHull(sample).simplices
        outward = np.linalg.det(sample[triangles]) > 0
        return sample, np.where(outward[:, None], triangles, triangles[:, ::-1])
    return sample[np.argsort(np.arctan2(sample[:, 1], sample[:, 0]))], np.empty((0, 3), dtype=int)
