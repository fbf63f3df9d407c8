"""A section of a step's face through its iterate and its ray.

M_k, X_k and X_{k+1} lie on a line. The other directions are those of the face that commute least
with M_k, in coordinates where X_k = I, so a curved face looks round. A simplicial face has none,
and is cut through its next rays: a triangle or a tetrahedron. A face of dimension rank + 1 is
cut through its points; see `signed/cut.py`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations, compress

import numpy as np

from explorer.algebra.polynomials import PLANE, SPACE
from explorer.engine.step import Step
from explorer.errors import InputError
from explorer.numerics.symmetric import NEGLIGIBLE, Array, norm
from explorer.views.signed import cut
from explorer.views.signed.ghost import GhostFace, PointFace
from explorer.views.slices import (
    Slice,
    balanced,
    boundary_directions,
    directions,
    rounded,
    sharp_corners,
    slice_through,
)
from explorer.views.surfaces import hull_triangles, with_creases

#: Eigenvalues under this vanish at a boundary point, where the centre of the section is I.
BOUNDARY_ZERO = 1e-7

#: A section is drawn at trace 1 unless that squeezes one side of it more than this many times as
#: much as another. A light ray would then leave X_k and X_{k+1} on top of each other.
SQUEEZE = 8.0

#: Up to this rank, the corners and creases of a solid section are sought.
SMALL_RANK = 30

#: A commutator of unit matrices under this is a solver's error.
COMMUTING = 1e-3

#: In a section of radius about 1: places closer than this are one.
SAME_PLACE = 1e-6

#: A corner that is further than this from every mark gets one of its own.
NEW_CORNER = 1e-3

#: A matrix that is nearer than this to the section's plane lies in it.
IN_THE_SECTION = 1e-5

#: What is left of a unit vector, beside those before it, must be this long to add an axis.
NEW_DIRECTION = 1e-4

#: A row under this share of the median is rounding error, and must not be scaled up.
VANISHED_ROW = 1e-13


@dataclass(frozen=True)
class Mark:
    """A named point of a section."""

    #: "iterate", "ray", "next", "later" (a later ray or iterate) or "corner" (any other one).
    #: In a face with a ghost also "ghost", "point" (another of its points) and "rest" (their sum).
    role: str
    #: "X" or "M" and its step number; "" and 0 for an unnamed corner.
    letter: str
    k: int
    position: tuple[float, ...]
    rank: int
    #: Its number as a corner of a simplicial face, which a `Choice` can name; else −1.
    corner: int = -1
    #: The corners of a simplicial face that it is a sum of.
    members: tuple[int, ...] = ()
    #: Which of the points of a face with a ghost it is; else −1.
    point: int = -1
    #: Whether the next iterate is known to be an extreme ray of high rank.
    extreme: bool = False


@dataclass(frozen=True, eq=False)
class Section:
    """`boundary` (m, p), with the rank at each point; p is 0 to 3."""

    step: Step
    boundary: Array
    ranks: Array
    #: Rows of `boundary` that form a surface mesh, where p = 3.
    triangles: Array
    marks: tuple[Mark, ...]
    #: (c, g) with c + g·x ≥ 0 on the section and 0 at M_k, where an objective chose the ray.
    support: tuple[float, Array] | None
    #: False where the coordinates are affine on the trace-one base; True where they are projective.
    perspective: bool
    #: Whether some direction of the section fails to commute with the ray.
    bent: bool
    #: For a face of dimension rank + 1: its points, and the corners and edges of its measures.
    face: PointFace | None
    measures: tuple[Array, Array] | None
    _ray: Array = field(repr=False)
    _slice: Slice = field(repr=False)
    _lift: Callable[[Array], Array] = field(repr=False)

    @property
    def dimension(self) -> int:
        """How many axes the section has: up to 3."""
        return self._slice.dimension

    @property
    def whole(self) -> bool:
        """Whether this is the whole face, at trace 1."""
        return self.dimension == self.step.face_dim - 1

    def matrix(self, position: Array) -> Array:
        """The N × N matrix of trace 1 that a point stands for."""
        lifted = self._lift(self._slice.matrices(np.asarray(position, dtype=float)))
        return lifted / np.trace(lifted)

    @property
    def basis(self) -> Array:
        """(p + 1, N, N): a matrix at the position 0, and its change along each axis."""
        return np.array([self._lift(part) for part in (self._slice.centre, *self._slice.axes)])

    @property
    def exposing(self) -> tuple[float, Array] | None:
        """(c, g) with c + g·x ≥ 0 on the section, and 0 on the face of X_{k+1} alone."""
        if not self.dimension or not self.step.rank_after:
            return None
        values, vectors = np.linalg.eigh(np.eye(len(self._ray)) - self.step.t * self._ray)
        kernel = vectors[:, : max(np.count_nonzero(values < BOUNDARY_ZERO), 1)]
        return self._slice.functional(kernel @ kernel.T)

    @property
    def _corners(self) -> Array:
        """The positions of the marked rays and of the last iterate, each once."""
        rays = [m.position for m in self.marks if m.letter != "X" or m is self.marks[-1]]
        return _distinct(np.array(rays))

    @property
    def facets(self) -> Array:
        """`triangles`, or just the four sides where the section is a tetrahedron."""
        corners = self._corners
        if self.dimension != SPACE or len(corners) != SPACE + 1:
            return self.triangles
        rows = np.linalg.norm(corners[:, None] - self.boundary, axis=2).argmin(axis=1)
        # A sample is inside if it is a mean of the corners with no negative weight.
        homogeneous = np.c_[self.boundary, np.ones(len(self.boundary))]
        weights = np.linalg.lstsq(homogeneous[rows].T, homogeneous.T)[0]
        fits = np.abs(homogeneous[rows].T @ weights - homogeneous.T).max() < SAME_PLACE
        if not fits or weights.min() < -SAME_PLACE:
            return self.triangles
        return rows[hull_triangles(self.boundary[rows])]

    @property
    def edges(self) -> Array:
        """The segments between marked corners that run in the boundary, parted by NaN rows."""
        rows = []
        for start, end in combinations(self._corners, 2):
            middle = (start + end) / 2
            if (
                norm(middle) > SAME_PLACE
                and norm(self._slice.cast(middle[None])[0] - middle) < SAME_PLACE
            ):
                rows += [start, end, np.full(self.dimension, np.nan)]
        return np.array(rows).reshape(-1, self.dimension)

    def moved(self, t: float) -> Array:
        """The position of X_k − t M_k."""
        if not self.dimension:
            return np.empty(0)
        return self._slice.locate((np.eye(len(self._ray)) - t * self._ray)[None])[0][0]


@dataclass(frozen=True, eq=False)
class _Coordinates:
    """Small matrices that stand for elements of a face; X_k is the identity."""

    rays: list[Array]
    trace: Array
    spare: list[Array]
    lift: Callable[[Array], Array]
    pull: Callable[[Array], Array]
    #: For diagonal coordinates, the rank of each entry's block.
    block_ranks: Array | None = None
    #: Otherwise, the P that takes a vector v of the range to Pᵀ v.
    inverse: Array | None = None


def section(
    steps: Sequence[Step], k: int, dimension: int = 2, face: PointFace | None = None
) -> Section:
    """The 2-D or 3-D section of the face of step k; smaller where the face is."""
    if not 1 <= k <= len(steps) or dimension not in (2, 3):
        raise InputError(f"A section needs a step from 1 to {len(steps)}, and dimension 2 or 3.")
    step = steps[k - 1]
    ahead = list(steps[k - 1 : k + dimension])
    space = _blocks(ahead[:dimension]) or _whitened(ahead)
    if face and space.inverse is not None:
        inner = space.inverse.T @ face.sum.vectors.real
        points = np.einsum("is,js->sij", inner, inner)
        plane, marks, matrices = _through_points(step, space, face, points, dimension)
        perspective = True
        bent = True
        measures = cut.measures(plane, face, points)
    else:
        bending, measures = _least_commuting(space), None
        plane, marks, matrices, perspective = _through_ray(ahead, space, bending, dimension)
        bent = bool(bending)
    positions = plane.locate(matrices)[0]
    marks = [replace(m, position=tuple(p)) for m, p in zip(marks, positions.tolist(), strict=True)]
    size, rank = plane.dimension, len(space.trace)
    boundary = np.empty((0, 0))
    ranks = np.empty(0, int)
    triangles = np.empty((0, 3), int)
    if size == SPACE and space.block_ranks is None and rank <= SMALL_RANK and not face:
        for corner in sharp_corners(plane):
            if np.linalg.norm(positions - corner, axis=1).min() > NEW_CORNER:
                point, found = _cast(plane, space, corner[None])
                marks.append(Mark("corner", "", 0, tuple(point[0].tolist()), int(found[0])))
    if size:
        count = int(np.clip(2e8 / rank**3, 24, 240)) * (4 if size == SPACE else 1)
        outer = _distinct(np.array([mark.position for mark in marks[1:]]))
        sample, triangles = boundary_directions(size, count, outer)
        if size == SPACE and bent and rank <= SMALL_RANK:
            sample, triangles = with_creases(plane, sample, triangles)
        boundary, ranks = _cast(plane, space, sample)
    support = plane.functional(space.pull(step.support())) if size and step.support else None
    return Section(
        step,
        boundary,
        ranks,
        triangles,
        tuple(marks),
        support,
        perspective,
        bent,
        face,
        measures,
        space.rays[0],
        plane,
        space.lift,
    )


def _through_ray(
    ahead: list[Step], space: _Coordinates, bending: list[Array], dimension: int
) -> tuple[Slice, list[Mark], Array, bool]:
    """The slice, its marks with their matrices, and whether it is in perspective."""
    step = ahead[0]
    size = min(dimension, step.face_dim - 1)
    # A whole face is drawn in a viewport that does not depend on the ray.
    fixed = size == step.face_dim - 1 and bool(bending)
    if fixed:
        plane = slice_through(space.spare, size)
    elif bending:
        options = [[space.rays[0], *bending[j:], *space.spare] for j in range(len(bending))]
        plane = max((slice_through(option, size) for option in options), key=_roundness)
    else:
        plane = slice_through([*space.rays, *space.spare], size)
    marks, matrices = _marks_of(ahead, space.rays)
    inside = plane.locate(matrices)[1] <= IN_THE_SECTION
    inside[:2] = True
    marks = list(compress(marks, inside))
    matrices = matrices[inside]
    known = matrices[:1] if fixed else matrices
    plane, perspective = _base(balanced(plane, known), space.trace)
    plane = rounded(plane, known)
    if step.simplex and size == step.face_dim - 1 > 0:
        corners = sorted({mark.corner: j for j, mark in enumerate(marks)}.items())
        plane = _oriented(plane, matrices[[0, *(j for corner, j in corners if corner >= 0)]])
    elif not fixed:
        plane = _oriented(plane, matrices)
    return plane, marks, matrices, perspective


def _through_points(
    step: Step, space: _Coordinates, face: PointFace, points: Array, size: int
) -> tuple[Slice, list[Mark], Array]:
    """The same for a face of dimension rank + 1, whose `points` are given as matrices."""
    marks, matrices = _marks_of([step], space.rays[:1])
    taken = face.point_of(step.ray_factor)
    ghost = face.ghost if isinstance(face, GhostFace) else None
    chosen = cut.anchors(face, size - 1 if taken is None else size, taken)
    marks += [Mark("ghost" if j == ghost else "point", "", 0, (), 1, point=j) for j in chosen]
    if taken is not None:
        owing = ghost is None or taken == ghost or face.sum.weights[ghost] != 0
        emerges = bool(owing and face.relation.all())
        marks[1:3] = replace(marks[1], point=taken), replace(marks[2], extreme=emerges)
        if isinstance(face, GhostFace) and face.relation[taken]:
            vertices = cut.corners(face, points, chosen)
            marks.append(Mark("rest", "", 0, (), len(points) - size))
            return cut.regular_slice(vertices), marks, np.r_[matrices, vertices]
    matrices = np.r_[matrices, points[chosen]]
    plane = slice_through([space.rays[0], *points[chosen]], size)
    return _oriented(rounded(balanced(plane, matrices), matrices), matrices), marks, matrices


def _least_commuting(space: _Coordinates) -> list[Array]:
    """Up to three directions of the face, by the size of their commutator with the ray."""
    if not space.spare:
        return []
    size = len(space.trace)
    ray = space.rays[0] / norm(space.rays[0])
    flat = np.array([element.ravel() / norm(element) for element in space.spare])
    _, lengths, basis = np.linalg.svd(flat, full_matrices=False)
    span = basis[lengths > NEGLIGIBLE].reshape(-1, size, size)
    mix, sizes, _ = np.linalg.svd((span @ ray - ray @ span).reshape(len(span), -1), False)
    return list(np.tensordot(mix.T[sizes > COMMUTING][:3], span, 1))


def _roundness(plane: Slice) -> float:
    """The least radius over the largest, once made round: 1 for an ellipse, 1/2 for a triangle."""
    if plane.dimension != PLANE:
        return 0.0
    centre = plane.centre[None]
    radii = np.linalg.norm(
        rounded(balanced(plane, centre), centre).cast(directions(2, 60))[0], axis=1
    )
    return float(radii.min() / radii.max())


def _marks_of(ahead: list[Step], rays: list[Array]) -> tuple[list[Mark], Array]:
    """X_k, M_k, X_{k+1}, M_{k+1}, ..., not yet placed, and their matrices."""
    first = ahead[0]
    iterate = np.eye(len(rays[0]))
    marks = [Mark("iterate", "X", first.k, (), first.face_rank, -1, first.corners)]
    matrices = [iterate]
    for step, ray in zip(ahead, rays, strict=False):
        corners = step.simplex if first.simplex else None
        taken = corners.taken if corners else -1
        role = "ray" if step is first else "later"
        members = (taken,) if taken >= 0 else ()
        marks.append(Mark(role, "M", step.k, (), step.ray_rank, taken, members))
        matrices.append(ray)
        iterate = iterate - step.t * ray
        if step.rank_after:
            left = set(step.corners if corners else ()) - {taken}
            role = "next" if step is first else "later"
            last = min(left) if len(left) == 1 else -1
            marks.append(
                Mark(role, "X", step.k + 1, (), step.rank_after, last, tuple(sorted(left)))
            )
            matrices.append(iterate)
    return marks, np.array(matrices)


def _base(plane: Slice, trace: Array) -> tuple[Slice, bool]:
    """The slice rescaled to trace 1, and False; or itself and True, if that would crowd it.

    It would where the traces on its boundary differ by more than the factor `SQUEEZE`.
    """
    level, slope = plane.functional(trace)
    if plane.dimension:
        traces = level + plane.cast(directions(plane.dimension, 60))[0] @ slope
        if traces.max() > SQUEEZE * traces.min():
            return plane, True
    return plane.rebased(level, slope), False


def _cast(plane: Slice, space: _Coordinates, towards: Array) -> tuple[Array, Array]:
    """Boundary points, and their ranks."""
    points, values = plane.cast(towards)
    if space.block_ranks is None:
        return points, (values > BOUNDARY_ZERO).sum(axis=1)
    shares = np.einsum("mii->mi", plane.matrices(points)) / np.diag(plane.centre)
    return points, (shares > BOUNDARY_ZERO) @ space.block_ranks


def _distinct(points: Array) -> Array:
    near = np.linalg.norm(points[:, None] - points, axis=2) < SAME_PLACE
    return points[~np.triu(near, 1).any(axis=0)]


def _blocks(ahead: list[Step]) -> _Coordinates | None:
    """Coordinates for a simplicial face whose corners have independent ranges; else None.

    A matrix of the face is then diagonal: it has one entry for the ray of each step `ahead`, and
    one for all that is left after them.
    """
    step = ahead[0]
    if step.simplex is None or step.before.factor.shape[1] != step.face_rank:
        return None
    factors = [later.ray_factor * np.sqrt(later.t) for later in ahead]
    after = ahead[-1].after
    if after.rank:
        factors.append(after.factor)
    count = len(factors)
    unit = np.eye(count)
    return _Coordinates(
        rays=[np.diag(unit[j]) / later.t for j, later in enumerate(ahead)],
        trace=np.diag([norm(factor) ** 2 for factor in factors]),
        spare=[],
        lift=lambda c: np.asarray(sum(c[j, j] * F @ F.T for j, F in enumerate(factors))),
        pull=lambda s: np.diag([np.vdot(factor, s @ factor) for factor in factors]),
        block_ranks=np.array([factor.shape[1] for factor in factors]),
    )


def _whitened(ahead: list[Step]) -> _Coordinates:
    """Any face, as the C of W C Wᵀ."""
    step = ahead[0]
    given = step.before.factor
    # Rows are equilibrated first, as monomials of badly scaled atoms differ by many orders.
    # A row that is only rounding error is left small.
    rows = np.linalg.norm(given, axis=1, keepdims=True)
    rows = np.where(rows > VANISHED_ROW * np.median(rows), rows, rows.max())
    vectors, roots, _ = np.linalg.svd(given / rows, full_matrices=False)
    vectors, roots = vectors[:, : step.face_rank], roots[: step.face_rank]
    factor = rows * vectors * roots
    inverse = vectors / roots / rows
    inner = [inverse.T @ later.ray_factor for later in ahead]
    spare = [] if step.directions is None else list(step.directions().seen_through(inverse))
    return _Coordinates(
        rays=[part @ part.T for part in inner],
        trace=factor.T @ factor,
        spare=spare,
        lift=lambda c: factor @ c @ factor.T,
        pull=lambda s: factor.T @ s @ factor,
        inverse=inverse,
    )


def _oriented(plane: Slice, units: Array) -> Slice:
    """Turn the section so that the move runs from left to right, and the next ray lies above."""
    size = plane.dimension
    if not size:
        return plane
    positions = plane.locate(units)[0]
    end = positions[min(2, len(positions) - 1)]
    leading = np.r_[[end - positions[1]], positions[3:] - positions[1], np.eye(size)]
    basis: list[Array] = []
    for vector in leading:
        rest = vector - sum(axis * (axis @ vector) for axis in basis)
        if norm(rest) > NEW_DIRECTION and len(basis) < size:
            basis.append(rest / norm(rest))
    return plane.moved(np.zeros(size), np.array(basis).T)
