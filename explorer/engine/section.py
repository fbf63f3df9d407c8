"""The section of a step's face through its iterate and the next rays.

On the trace-one base, M_k, X_k and X_{k+1} lie on a line. A plane that also holds M_{k+1} shows two
steps truthfully, and a 3-D section with M_{k+2} shows three.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from explorer.engine.step import Step
from explorer.errors import InputError
from explorer.geometry.sections import (
    Slice,
    boundary_directions,
    rounded,
    sharp_corners,
    slice_through,
)
from explorer.geometry.symmetric import Array, congruence, norm

#: Eigenvalues under this vanish at a boundary point, where the centre of the section is I.
BOUNDARY_ZERO = 1e-7


@dataclass(frozen=True)
class Mark:
    """A named point of a section."""

    #: "iterate", "ray", "next", "later" (a later ray or iterate) or "corner" (any other one).
    role: str
    #: "X" or "M" and its step number; "" and 0 for an unnamed corner.
    letter: str
    k: int
    position: tuple[float, ...]
    rank: int
    #: Its number as a corner of a simplicial face, which a `Choice` can name; else −1.
    corner: int = -1


@dataclass(frozen=True, eq=False)
class Section:
    """`boundary` (m, p) in affine coordinates, with the rank at each point; p is 0 to 3."""

    step: Step
    boundary: Array
    ranks: Array
    #: Rows of `boundary` that form a surface mesh, where p = 3.
    triangles: Array
    marks: tuple[Mark, ...]
    #: (c, g) with c + g·x ≥ 0 on the section and 0 at M_k, where an objective chose the ray.
    support: tuple[float, Array] | None
    _slice: Slice = field(repr=False)
    _lift: Callable[[Array], Array] = field(repr=False)

    @property
    def dimension(self) -> int:
        return self._slice.dimension

    @property
    def whole(self) -> bool:
        """Whether this is the whole face, at trace 1."""
        return self.dimension == self.step.face_dim - 1

    def matrix(self, position: Array) -> Array:
        """The N × N matrix of trace 1 that a point stands for."""
        return self._lift(self._slice.matrices(np.asarray(position, dtype=float)))

    def mark(self, role: str) -> Mark | None:
        return next((mark for mark in self.marks if mark.role == role), None)

    def moved(self, t: float) -> Array:
        """The position of X_k − t M_k, rescaled to trace 1."""
        iterate, ray = (np.array(self.marks[j].position) for j in (0, 1))
        trace = norm(self.step._before.factor) ** 2
        return (trace * iterate - t * ray) / (trace - t) if self.dimension else iterate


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


def section(steps: Sequence[Step], k: int, dimension: int = 2) -> Section:
    """The 2-D or 3-D section of the face of step k; smaller where the face is."""
    if not 1 <= k <= len(steps) or dimension not in (2, 3):
        raise InputError(f"A section needs a step from 1 to {len(steps)}, and dimension 2 or 3.")
    step, ahead = steps[k - 1], list(steps[k - 1 : k - 1 + dimension + 1])
    space = _blocks(ahead[:dimension]) or _whitened(ahead)
    rank = len(space.trace)
    iterate, candidates = np.eye(rank), []
    candidates.append(("iterate", "X", k, iterate, step.face_rank, -1))
    for j, (later, ray) in enumerate(zip(ahead, space.rays, strict=False)):
        corner = later._corners.taken if later._corners and step._corners else -1
        candidates.append(("later" if j else "ray", "M", k + j, ray, later.ray_rank, corner))
        iterate = iterate - later.t * ray
        if later.rank_after:
            left = later._corners.alive if later._corners and step._corners else np.empty(0)
            last = int(left[left != corner][0]) if len(left) == 2 else -1
            candidates.append(
                ("later" if j else "next", "X", k + j + 1, iterate, later.rank_after, last)
            )
    units = np.array([item[3] / np.vdot(item[3], space.trace) for item in candidates])
    spanning = [units[j] for j, item in enumerate(candidates) if j == 0 or item[1] == "M"]
    plane = slice_through(spanning, space.spare, space.trace, min(dimension, step.face_dim - 1))
    misses = np.linalg.norm(plane.matrices(plane.locate(units)) - units, axis=(1, 2))
    inside = misses <= 1e-5 * np.linalg.norm(units, axis=(1, 2))
    inside[:2] = True
    candidates, units = (
        [item for item, ok in zip(candidates, inside, strict=True) if ok],
        units[inside],
    )
    plane = _oriented(rounded(plane, units), units)
    positions = plane.locate(units)
    marks = [
        Mark(role, letter, number, tuple(position), size, corner)
        for (role, letter, number, _, size, corner), position in zip(
            candidates, positions.tolist(), strict=True
        )
    ]
    size = plane.dimension
    if not size:
        nothing = np.empty((0, 3), dtype=int)
        return Section(
            step, np.empty((0, 0)), nothing[:, 0], nothing, tuple(marks), None, plane, space.lift
        )

    def cast(directions: Array) -> tuple[Array, Array]:
        points, values = plane.cast(directions)
        if space.block_ranks is None:
            return points, (values > BOUNDARY_ZERO).sum(axis=1)
        shares = np.einsum("mii->mi", plane.matrices(points)) / np.diag(plane.centre)
        return points, (shares > BOUNDARY_ZERO) @ space.block_ranks

    corners = positions[1:]
    if space.block_ranks is None and rank <= 30 and size == 3:
        extra = [
            c for c in sharp_corners(plane) if np.linalg.norm(corners - c, axis=1).min() > 1e-3
        ]
        if extra:
            found, ranks = cast(np.array(extra))
            marks += [
                Mark("corner", "", 0, tuple(c), int(r))
                for c, r in zip(found.tolist(), ranks, strict=True)
            ]
    outer = np.array([mark.position for mark in marks[1:]])
    count = int(np.clip(2e8 / rank**3, 24, 240)) * (4 if size == 3 else 1)
    sample, triangles = boundary_directions(size, count, _distinct(outer))
    boundary, ranks = cast(sample)
    support = None
    if step._support is not None:
        functional = space.pull(step._support())
        support = float(np.vdot(functional, plane.centre)), np.tensordot(plane.axes, functional, 2)
    return Section(step, boundary, ranks, triangles, tuple(marks), support, plane, space.lift)


def _distinct(points: Array) -> Array:
    near = np.linalg.norm(points[:, None] - points, axis=2) < 1e-6
    return points[~np.triu(near, 1).any(axis=0)]


def _blocks(ahead: list[Step]) -> _Coordinates | None:
    """A simplicial face with independent ranges: one diagonal entry a ray, and one for the rest."""
    step = ahead[0]
    if step._corners is None or step._before.factor.shape[1] != step.face_rank:
        return None
    factors = [later.ray_factor * np.sqrt(later.t) for later in ahead]
    after = ahead[-1]._after
    if after.rank:
        factors.append(after.factor)
    count = len(factors)
    unit = np.eye(count)
    return _Coordinates(
        rays=[np.diag(unit[j]) / later.t for j, later in enumerate(ahead)],
        trace=np.diag([norm(factor) ** 2 for factor in factors]),
        spare=[],
        lift=lambda c: sum(c[j, j] * factor @ factor.T for j, factor in enumerate(factors)),
        pull=lambda s: np.diag([np.vdot(factor, s @ factor) for factor in factors]),
        block_ranks=np.array([factor.shape[1] for factor in factors]),
    )


def _whitened(ahead: list[Step]) -> _Coordinates:
    """Any face, as the C of W C Wᵀ."""
    step = ahead[0]
    given = step._before.factor
    # Rows are equilibrated first: monomials of badly scaled atoms differ by many orders.
    rows = np.linalg.norm(given, axis=1, keepdims=True)
    rows = np.maximum(rows, 1e-30 * rows.max())
    rows = (
        rows
        if rows.min() > 1e-13 * np.median(rows) or step.face_rank == len(rows)
        else np.ones_like(rows)
    )
    vectors, roots, _ = np.linalg.svd(given / rows, full_matrices=False)
    vectors, roots = vectors[:, : step.face_rank], roots[: step.face_rank]
    factor, inverse = rows * vectors * roots, vectors / roots / rows
    inner = [inverse.T @ later.ray_factor for later in ahead]
    spare = [] if step._directions is None else list(congruence(step._directions(), inverse))
    return _Coordinates(
        rays=[part @ part.T for part in inner],
        trace=factor.T @ factor,
        spare=spare,
        lift=lambda c: factor @ c @ factor.T,
        pull=lambda s: factor.T @ s @ factor,
    )


def _oriented(plane: Slice, units: Array) -> Slice:
    """Turn the section so that the move runs from left to right, and the next ray lies above."""
    size = plane.dimension
    if not size:
        return plane
    positions = plane.locate(units)
    end = positions[min(2, len(positions) - 1)]
    leading = np.r_[[end - positions[1]], positions[3:] - positions[1], np.eye(size)]
    basis: list[Array] = []
    for vector in leading:
        rest = vector - sum(axis * (axis @ vector) for axis in basis)
        if norm(rest) > 1e-4 and len(basis) < size:
            basis.append(rest / norm(rest))
    return plane.moved(np.zeros(size), np.array(basis).T)
