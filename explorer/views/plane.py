"""A run seen in the plane of its atoms, under Y ↦ (y_x, y_y) / y₀.

An atom lands on its own point, and X_k on the centre of mass of what is left. In one variable the
coordinates are x and x².
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from explorer.algebra.polynomials import SPACE
from explorer.engine.step import Step
from explorer.errors import InputError, StepError
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import PointCone, with_points
from explorer.numerics.symmetric import Array
from explorer.views.shadows import hull, shadow

#: Half the side of the viewport around atoms that lie in the unit box.
UNIT_FRAME = 1.3

#: Otherwise the viewport reaches this many standard deviations from the centre of mass.
DEVIATIONS = 3.0

#: A ray that lands this many viewports away is at infinity.
HORIZON = 1e5

#: Shadows are of the matrices with moments up to this many times those of the viewport's corner.
LARGEST_MOMENTS = 1e4

#: Grid lines in each direction, and polynomials, for the kernel's curves.
GRID = 120
CURVES = 3

#: Grid lines for the sum of the kernel's squares, and the shares of the viewport that are shaded.
SQUARES_GRID = 64
SHADED_SHARES = (0.5, 0.25, 0.1, 0.03)

#: A mass under this share of the matrix is that of a point at infinity.
NO_MASS = 1e-24

#: A half-width counts as none under these shares of its centre and of the other half-width.
LEAST_SPREAD = 1e-3
LEAST_ASPECT = 1e-6


@dataclass(frozen=True, eq=False)
class Plane:
    """A viewport on two coordinates. With three it is the atoms' space, which shows only points."""

    cone: PointCone
    #: The rows of the monomials 1, x and y.
    rows: list[int]
    names: tuple[str, ...]
    centre: Array
    half: Array

    def place(self, factor: Array) -> Array | None:
        """Where F Fᵀ lands; None at infinity."""
        mass, *moments = factor[self.rows] @ factor[self.rows[0]]
        far = np.abs(moments - mass * self.centre) >= HORIZON * mass * self.half
        weightless = mass < NO_MASS * (factor**2).sum()
        return None if far.any() or weightless else np.array(moments) / mass

    def holds(self, points: Array) -> bool:
        """Whether all these places are inside the viewport."""
        return bool((np.abs(points - self.centre) < 0.999 * self.half).all())

    def around(self, centre: Array, half: Array, points: Array) -> "Plane":
        """With a viewport that holds a box of Rⁿ and some points (s, n)."""
        corners = np.r_[
            [centre - half, centre + half, np.clip(0, centre - half, centre + half)], points
        ]
        shown = self.of_points(corners)
        return self.fitted(shown)

    def fitted(self, shown: Array) -> "Plane":
        """With a viewport that holds these places (s, 2), and has room round them."""
        middle = (shown.max(axis=0) + shown.min(axis=0)) / 2
        reach = 0.65 * np.ptp(shown, axis=0)
        return replace(self, centre=middle, half=_squared(np.where(reach > 0, reach, self.half)))

    def of_points(self, points: Array) -> Array:
        """The places (s, 2) in the picture of points (s, n) in the cone's variables."""
        powers = self.cone.rows.exponents[self.rows[1:], 1:]
        return (points[:, None] ** powers).prod(axis=2)


def space_of(matrix: Array, cone: Cone, planted: Atoms | None = None) -> Plane | None:
    """The viewport of all coordinates, where there are three."""
    return plane_of(matrix, cone, planted, (0, 1, 2)) if cone.n == SPACE else None


def _squared(half: Array) -> Array:
    """Equal sides, unless the coordinates differ too much in size."""
    return np.full(len(half), half.max()) if half.max() < 4 * half.min() else half


def plane_of(
    matrix: Array, cone: Cone, planted: Atoms | None = None, axes: Sequence[int] = (0, 1)
) -> Plane | None:
    """The plane of a whole run. None without rows for 1 and both coordinates, or without mass."""
    if not cone.has_atoms:
        return None
    cone = with_points(cone)
    if cone.n > 1 and (len(set(axes)) != max(len(axes), 2) or not set(axes) <= set(range(cone.n))):
        raise InputError(f"axes must be two different coordinates, from 0 to {cone.n - 1}.")
    unit, names = np.eye(cone.n, dtype=int), cone.variables
    wanted = [0 * unit[0], *(unit[list(axes)] if cone.n > 1 else (unit[0], 2 * unit[0]))]
    found = [np.flatnonzero((cone.rows.exponents[:, 1:] == row).all(axis=1)) for row in wanted]
    if not all(row.size for row in found):
        return None
    rows = [int(row[0]) for row in found]
    labels = tuple(names[j] for j in axes) if cone.n > 1 else (names[0], f"{names[0]}²")
    plane = Plane(cone, rows, labels, np.zeros(len(labels)), np.full(len(labels), UNIT_FRAME))
    if planted is not None:
        reach = np.abs(plane.of_points(planted.points)).max(initial=0)
        if reach <= UNIT_FRAME:
            return plane
    block = matrix[np.ix_(rows, rows)]
    if not block[0, 0] > NO_MASS * np.abs(matrix).max():
        return None
    mean = block[0, 1:] / block[0, 0]
    half = DEVIATIONS * np.sqrt(np.maximum(np.diag(block)[1:] / block[0, 0] - mean**2, 0))
    if planted is not None:
        half = 1.2 * np.abs(plane.of_points(planted.points) - mean).max(axis=0)
    # A coordinate that hardly varies gets the other's room, or else room for its own size.
    least = np.where(
        half.max() > LEAST_SPREAD * np.abs(mean).max(), half.max(), np.abs(mean).max() or 1
    )
    half = np.where(half > LEAST_SPREAD * np.abs(mean) + LEAST_ASPECT * least, half, least)
    return Plane(cone, rows, labels, mean, _squared(half))


def corners_of(steps: Sequence[Step], k: int) -> list[Step]:
    """The steps that take the corners of step k's face; none unless it is simplicial."""
    step, rest = steps[k - 1], list(steps[k - 1 :])
    return rest if step.corners and len(rest) == step.face_dim else []


def face_shadow(plane: Plane, steps: Sequence[Step], k: int) -> Array | None:
    """The outline (m, 2) of the face of step k; None where it is too large or the solver stalls."""
    step = steps[k - 1]
    corners = corners_of(steps, k)
    if not corners and step.face_dim == 1:
        corners = [step]
    if corners:
        places = [plane.place(corner.ray_factor) for corner in corners]
        return hull(np.array([place for place in places if place is not None]).reshape(-1, 2))
    centre = plane.place(step.before.factor)
    span = step.directions().basis if step.directions else None
    if span is None or centre is None or not plane.holds(centre):
        return None
    elements = span.seen_through(np.eye(plane.cone.size))
    # Monomials are measured against their size in the viewport; the others, against X_k's own.
    factor, (one, *others) = step.before.factor, plane.rows
    sizes = (factor**2).sum(axis=1) / (factor[one] ** 2).sum()
    sizes = np.maximum(
        sizes, (np.abs(plane.centre) + plane.half).max() ** (2.0 * _degrees(plane.cone))
    )
    whiten = np.linalg.pinv(factor / np.sqrt(sizes)[:, None]).T / np.sqrt(sizes)[:, None]
    mass = elements[:, one, one]
    moments = (elements[:, one, others] - mass[:, None] * plane.centre) / plane.half
    readings = np.c_[mass, moments, np.einsum("fii,i->f", elements, 1 / sizes) / len(sizes)].T
    try:
        outline = shadow(span.seen_through(whiten), readings, LARGEST_MOMENTS)
    except (StepError, np.linalg.LinAlgError):
        return None
    outline = plane.centre + plane.half * outline
    ray = plane.place(step.ray_factor)
    return hull(np.r_[outline, [ray]] if ray is not None and plane.holds(ray) else outline)


def _degrees(cone: PointCone) -> Array:
    return cone.d - cone.rows.exponents[:, 0]


def probes(cone: Cone) -> Array:
    """(N, CURVES): fixed vectors to project on a kernel, so that its curves move smoothly."""
    return np.random.default_rng(1).standard_normal((cone.size, CURVES))


def _kernel_in_viewport(plane: Plane, factor: Array, rank: int) -> tuple[Array, Array]:
    """The change to monomials of the viewport's coordinates, and an orthonormal kernel in them."""
    inward = np.eye(plane.cone.size)
    if plane.cone.forms is not None:
        inward = plane.cone.substitution(1 / plane.half, -plane.centre / plane.half)
    return inward, np.linalg.svd(inward @ factor)[0][:, rank:]


def kernel_polynomials(
    plane: Plane, factor: Array, rank: int, through: Array | None = None
) -> Array:
    """For n = 2: a few polynomials (N, count) of the kernel of F Fᵀ.

    The first two vanish at the points whose monomial vectors are the columns of `through`.
    """
    cone = plane.cone
    count = min(CURVES, plane.cone.size - rank)
    inward, kernel = _kernel_in_viewport(plane, factor, rank)
    wanted = kernel @ (kernel.T @ probes(cone)[:, :count])
    if through is not None:
        values = kernel.T @ inward @ through
        values /= np.linalg.norm(inward @ through, axis=0)
        both = kernel @ np.linalg.svd(np.c_[values.real, values.imag])[0][:, -2:]
        wanted[:, :2] = both @ (both.T @ wanted[:, :2])
    return inward.T @ np.linalg.qr(wanted)[0]


def zero_curves(plane: Plane, polynomials: Array) -> Array:
    """Where each polynomial vanishes in the viewport: (m, 2), parted by NaN rows."""
    x, y, values = _on_grid(plane, polynomials, GRID)
    return np.concatenate([np.empty((0, 2)), *(contour_lines(x, y, z, [0.0]) for z in values)])


def small_squares(plane: Plane, factor: Array, rank: int) -> list[Array]:
    """For n = 2: nested regions where the sum of the squares of the kernel of F Fᵀ is small.

    That sum exposes the face: it vanishes at the face's atoms, and is positive at all other points.
    Each region is given by its outlines (m, 2), parted by NaN rows.
    """
    from contourpy import contour_generator

    if rank == plane.cone.size:
        return []
    inward, kernel = _kernel_in_viewport(plane, factor, rank)
    x, y, values = _on_grid(plane, inward.T @ kernel, SQUARES_GRID)
    roots = np.linalg.norm(values, axis=0)
    contours = contour_generator(x, y, roots, fill_type="ChunkCombinedOffset")
    regions = []
    for level in np.quantile(roots, SHADED_SHARES):
        filled: Any = contours.filled(-1.0, level)
        (points,), (offsets,) = filled
        if points is not None:
            regions.append(np.insert(points, offsets[1:].astype(int), np.nan, axis=0))
    return regions


def _on_grid(plane: Plane, polynomials: Array, lines: int) -> tuple[Array, Array, Array]:
    """The grid's x and y, and the values (count, lines, lines) of each polynomial on it."""
    x, y = np.linspace(plane.centre - plane.half, plane.centre + plane.half, lines).T
    grid = np.stack([np.ones((lines, lines)), *np.meshgrid(x, y)], axis=2).reshape(-1, 3)
    return x, y, (plane.cone.rows.evaluate(grid) @ polynomials).T.reshape(-1, lines, lines)


def contour_lines(x: Array, y: Array, z: Array, levels: Iterable[float]) -> Array:
    """Where a grid of values takes these levels: (m, 2), each line ended by a row of NaN."""
    from contourpy import contour_generator

    contours = contour_generator(x, y, z)
    lines = [np.r_[line, [[np.nan] * 2]] for level in levels for line in contours.lines(level)]
    return np.concatenate([np.empty((0, 2)), *lines])
