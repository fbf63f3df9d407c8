"""What is drawn of a spectrahedron: the whole set, or its section through X along three axes."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import floor, log10

import numpy as np

from explorer.algebra.pencils import as_written
from explorer.numerics.symmetric import Array
from explorer.questions.spectrahedra.central_path import ROUNDED
from explorer.questions.spectrahedra.interior import Interior, interior_of
from explorer.questions.spectrahedra.spectrahedron import Spectrahedron
from explorer.views.bodies.mesh import Mesh, mesh_of

#: The most variables that a picture shows.
DRAWN_VARIABLES = 3

#: An unbounded set is first cut off this many of its widths from its centre.
FIRST_REACH = 3.0

#: The axes of a picture have one scale, unless their ranges differ by more than this factor.
UNEQUAL_RANGES = 4.0

#: An axis on which the set is under this share of its largest width shows none.
NO_WIDTH = 1e-12

#: A point that is rounded keeps its face if no vanishing eigenvalue grows beyond this.
STILL_ZERO = 1e-13

#: A dragged point is rounded to about this share of the picture's half-width.
POINT_RESOLUTION = 0.02


@dataclass(frozen=True, eq=False)
class Body:
    """A point of the picture is given by the round coordinates u of `interior`."""

    spectrahedron: Spectrahedron
    #: The numbers of the variables that are drawn.
    free: tuple[int, ...]
    #: The value of every variable at u = 0.
    origin: tuple[Fraction, ...]
    #: Of the set that is drawn, in the `free` variables.
    interior: Interior
    mesh: Mesh
    #: The box that is shown: its middle, and half of each side.
    middle: Array
    half: Array

    @property
    def is_section(self) -> bool:
        """Whether some of the set's variables are held fixed."""
        return len(self.free) < len(self.origin)

    def point(self, place: Array) -> tuple[float, ...]:
        """The value of every variable at u = `place`, with few digits if that keeps its face."""
        exact = list(self.origin)
        for j, offset in zip(self.free, self.interior.axes @ place, strict=True):
            exact[j] += Fraction(offset)
        short = list(exact)
        for j, half in zip(self.free, self.half, strict=True):
            short[j] = round(exact[j], -floor(log10(POINT_RESOLUTION * half)))
        chosen = short if self._same_face(place, short) else exact
        return tuple(float(value) for value in chosen)

    def place(self, point: tuple[Fraction, ...] | list[Fraction]) -> Array:
        """The u of a point, or of the nearest one that the picture holds."""
        return np.linalg.lstsq(self.interior.axes, self._offset(point))[0]

    def _offset(self, point: tuple[Fraction, ...] | list[Fraction]) -> Array:
        return np.array([float(point[j] - self.origin[j]) for j in self.free])

    def _same_face(self, place: Array, point: list[Fraction]) -> bool:
        """Whether a point of the set lies on the face of a `place` in round coordinates."""
        other = self.place(point)
        directions = self.interior.directions
        off_the_set = np.abs(self.interior.axes @ other - self._offset(point)) / self.half
        identity = np.eye(self.interior.rank)
        values, vectors = np.linalg.eigh(identity + np.tensordot(place, directions, 1))
        kernel = vectors[:, values < np.sqrt(STILL_ZERO)]
        moved = identity + np.tensordot(other, directions, 1)
        keeps_kernel = np.abs(moved @ kernel).max(initial=0) < STILL_ZERO
        others = np.linalg.eigvalsh(moved)[kernel.shape[1] :]
        return bool(
            off_the_set.max() < STILL_ZERO and keeps_kernel and (others > STILL_ZERO**0.5).all()
        )


def body_of(spectrahedron: Spectrahedron, point: Array, axes: tuple[int, ...] = (0, 1, 2)) -> Body:
    """The picture that holds a point. Beyond three variables, `axes` numbers those to draw."""
    values = tuple(map(as_written, point))
    free = tuple(range(len(values))) if len(values) <= DRAWN_VARIABLES else axes
    fixed = tuple(Fraction(0) if j in free else value for j, value in enumerate(values))
    reach = FIRST_REACH
    while True:
        body = _body(spectrahedron, free, fixed, reach)
        shown = (np.abs(point[list(free)] - body.middle) <= body.half).all()
        if shown or body.interior.bounded:
            return body
        widths = _widths(body.interior)
        needed = (np.abs(point[list(free)] - body.middle) / widths).max()
        reach = max(2 * reach, FIRST_REACH * 2.0 ** np.ceil(np.log2(needed / FIRST_REACH)))


@lru_cache(maxsize=32)
def _body(
    spectrahedron: Spectrahedron, free: tuple[int, ...], fixed: tuple[Fraction, ...], reach: float
) -> Body:
    """The mesh and the box of the set in its `free` variables, with the others `fixed`."""
    interior = spectrahedron.interior
    if len(free) < len(fixed):
        # X may lie on the boundary to rounding error, and then its section does so too.
        interior = interior_of(spectrahedron.pencil.section(free, fixed), ROUNDED)
    origin = list(fixed)
    for j, value in zip(free, interior.centre, strict=True):
        origin[j] = value
    centre = np.array(interior.centre, dtype=float)
    if interior.bounded:
        mesh = mesh_of(interior.directions)
        middle, half = _box_around(centre, mesh.vertices @ interior.axes.T)
    else:
        widths = reach * _widths(interior)
        first = mesh_of(interior.directions, _walls(interior, -widths, widths))
        offsets = first.vertices @ interior.axes.T
        middle, half = _box_around(centre, offsets, margin=0.1)
        low = middle - centre - half
        high = middle - centre + half
        mesh = mesh_of(interior.directions, _walls(interior, low, high))
    return Body(spectrahedron, free, tuple(origin), interior, mesh, middle, half)


def _widths(interior: Interior) -> Array:
    """How far the unit ball of u reaches along each variable; never 0."""
    widths = np.linalg.norm(interior.axes, axis=1)
    return np.where(widths > NO_WIDTH * widths.max(), widths, widths.max())


def _walls(interior: Interior, low: Array, high: Array) -> Array:
    """For `mesh_of`: each variable's offset from the centre lies between `low` and `high`."""
    return np.r_[-interior.axes / low[:, None], -interior.axes / high[:, None]]


def _box_around(centre: Array, offsets: Array, margin: float = 0.0) -> tuple[Array, Array]:
    """The middle and the half-widths, in round numbers, of a box that holds `centre + offsets`."""
    low, high = offsets.min(axis=0), offsets.max(axis=0)
    half = (high - low) / 2
    largest = half.max() or 1.0
    wide = half > NO_WIDTH * largest
    one_scale = (half[wide] * UNEQUAL_RANGES >= largest).all()
    half = np.where(wide & ~one_scale, half, largest)
    step = 10.0 ** np.floor(np.log10(0.4 * half))
    middle = np.round((centre + (low + high) / 2) / step) * step
    reach = np.maximum(centre - middle + high, middle - centre - low) + margin * half
    half = np.ceil(np.maximum(reach, half) / step - 0.01) * step
    return middle + 0.0, np.full(len(half), half.max()) if one_scale else half
