"""Which ray each objective picks, in a face of dimension 3 or 4.

At trace 1 the face is {Y₀ + Σ z_i E_i ⪰ 0}, where the E_i have trace 0 and are orthonormal in the
input's basis. An objective B acts on it only through the direction of −(⟨B, E_i⟩)_i, in which it
falls. A run's B is Gaussian and isotropic, so that direction is uniform on a circle or a sphere,
and the share of a region is the probability that the step takes one of its rays.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from explorer.algebra.polynomials import PLANE
from explorer.engine.face.objective import Choice, Objective
from explorer.engine.step import Step
from explorer.interrupt import checkpoint
from explorer.numerics.barrier import analytic_centre, minimisers
from explorer.numerics.symmetric import Array, congruence, random_symmetric
from explorer.views.plane import corners_of
from explorer.views.slices import directions

DIMENSIONS = (3, 4)

#: Objectives round the circle; and rows of latitude on the sphere, each of twice as many.
ON_THE_CIRCLE = 720
ROWS = 48

#: Beyond the first rank a curved face gets half as many rows, and beyond the second no map.
FINE_RANK = 8
MAX_RANK = 24

#: The barrier's last weight. An eigenvalue under its root vanishes at the minimiser.
WEIGHT = 1e-11

#: A face whose widths differ by more than this factor has ties that this weight cannot break.
MAX_ELONGATION = 1e3

#: Minimisers this near each other are one corner, if they own at least this share of objectives.
SAME_CORNER = 1e-6
LEAST_SHARE = 1e-3

#: Decimals to which two faces must agree to share a map.
KEY_DECIMALS = 8

#: Objectives that are drawn in search of one near a wanted direction, and their entries in all.
DRAWS = 3000
DRAWN_ENTRIES = 10**7


class Region(NamedTuple):
    """The objectives that pick one corner, or those that pick any other ray of one rank."""

    rank: int
    share: float
    is_corner: bool
    #: For a simplicial face, the step that takes this corner; otherwise 0.
    k: int = 0


@dataclass(frozen=True, eq=False)
class ObjectiveMap:
    """A grid of objectives: round the circle, or row by row from the sphere's north pole."""

    #: Y₀ and the E_i, (p + 1, N, N).
    frame: Array
    #: The direction (m, p) in which each objective falls, and the z of the ray that it picks.
    grid: Array
    rays: Array
    #: Each objective's place in `regions`.
    labels: Array
    regions: tuple[Region, ...]
    #: Grows from 0 with the distance from the region's border, so that borders can be interpolated.
    margins: Array

    @property
    def rank_shares(self) -> dict[int, float]:
        """The probability of each rank, in ascending order of rank."""
        shares: dict[int, float] = {}
        for region in sorted(self.regions):
            shares[region.rank] = shares.get(region.rank, 0.0) + region.share
        return shares

    def direction_of(self, objective: Array) -> Array:
        """The unit vector along which an objective (N, N) falls fastest."""
        slope = -np.tensordot(self.frame[1:], objective, 2)
        return slope / np.linalg.norm(slope)

    def nearest_choice(self, direction: Array, seed: int, k: int) -> Choice:
        """Of the objectives that a `Choice` can name at step k, the nearest in the same region."""
        size = self.frame.shape[1]
        count = max(min(DRAWS, DRAWN_ENTRIES // size**2), 1)
        choices = [Choice("objective", index) for index in range(1, count + 1)]
        drawn = np.array(
            [self.direction_of(Objective(size, seed, k, 0, c).matrix()) for c in choices]
        )
        wanted = self.labels[(self.grid @ direction).argmax()]
        nearest = np.argsort(-drawn @ direction)
        alike = (j for j in nearest if self.labels[(self.grid @ drawn[j]).argmax()] == wanted)
        return choices[next(alike, nearest[0])]


def has_map(step: Step) -> bool:
    """Whether a map may be asked for. `objective_map` can still find the face too thin."""
    return step.face_dim in DIMENSIONS and bool(step.corners or step.face_rank <= MAX_RANK)


def objective_map(steps: Sequence[Step], k: int) -> ObjectiveMap | None:
    """The ray that each objective picks on the face of step k.

    None if that cannot be drawn truly.
    """
    step = steps[k - 1]
    if not has_map(step):
        return None
    if corners := corners_of(steps, k):
        return _of_simplex(corners)
    span = step.directions().basis if step.directions else None
    if span is None:
        return None
    frame = _frame(span.seen_through(np.eye(len(span.lift))))
    return _of_curved_face(_Face(frame, step.before.factor, step.face_rank))


def _frame(spanning: Array) -> Array:
    """Y₀ and the E_i for the span of these matrices. They depend on the span alone."""
    count, size, _ = spanning.shape
    basis = np.linalg.qr(spanning.reshape(count, -1).T)[0].T
    generator = np.random.default_rng(0)
    probes = [np.eye(size), *(random_symmetric(size, generator) for _ in range(count - 1))]
    mixes, triangular = np.linalg.qr(basis @ np.reshape(probes, (count, -1)).T)
    frame = ((mixes * np.sign(np.diag(triangular))).T @ basis).reshape(count, size, size)
    frame[0] /= np.trace(frame[0])
    return frame


def _grid(size: int, rows: int) -> tuple[Array, Array]:
    """Unit vectors, and the share of the circle or sphere that each stands for."""
    if size == PLANE:
        return directions(2, ON_THE_CIRCLE), np.full(ON_THE_CIRCLE, 1 / ON_THE_CIRCLE)
    polar = np.repeat(np.pi * (np.arange(rows) + 0.5) / rows, 2 * rows)
    around = np.tile(directions(2, 2 * rows), (rows, 1))
    areas = np.sin(polar)
    return np.c_[areas[:, None] * around, np.cos(polar)], areas / areas.sum()


def _of_simplex(corners: list[Step]) -> ObjectiveMap:
    """The map of a simplex, on which each objective picks a corner and needs no solver."""
    matrices = np.array([corner.ray for corner in corners])
    frame = _frame(matrices)
    points = np.einsum("cij,pij->cp", matrices, frame[1:])
    grid, areas = _grid(len(corners) - 1, ROWS)
    values = grid @ points.T
    labels = values.argmax(axis=1)
    margins = np.diff(np.sort(values)[:, -2:])[:, 0]
    shares = np.bincount(labels, areas, minlength=len(corners))
    regions = [
        Region(corner.ray_rank, float(share), True, corner.k)
        for corner, share in zip(corners, shares, strict=True)
    ]
    return ObjectiveMap(frame, grid, points[labels], labels, tuple(regions), margins)


@dataclass(frozen=True, eq=False)
class _Face:
    """A frame, and a factor of one matrix inside its face. Faces with one frame are equal."""

    frame: Array
    factor: Array
    rank: int

    @property
    def key(self) -> bytes:
        return (self.frame.round(KEY_DECIMALS) + 0.0).tobytes()

    def __hash__(self) -> int:
        return hash(self.key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Face) and self.key == other.key


@lru_cache(maxsize=16)
def _of_curved_face(face: _Face) -> ObjectiveMap | None:
    """It is remembered, since X stays in one face for most of a drag."""
    factor = face.factor / np.linalg.norm(face.factor)
    vectors, roots, _ = np.linalg.svd(factor, full_matrices=False)
    start = np.tensordot(face.frame[1:], factor @ factor.T, 2)
    whitening = vectors[:, : face.rank] / roots[: face.rank]
    centred = analytic_centre(congruence(face.frame[1:], whitening))
    if not np.linalg.cond(centred.axes) < MAX_ELONGATION:
        return None
    grid, areas = _grid(len(start), ROWS if face.rank <= FINE_RANK else ROWS // 2)
    costs = -grid @ centred.axes
    checkpoint()
    found = minimisers(centred.directions, costs / np.linalg.norm(costs, axis=1)[:, None], WEIGHT)
    if np.isnan(found).any():
        return None
    values = 1 + np.linalg.eigvalsh(np.tensordot(found, centred.directions, 1))
    labels, regions = _regions(found, (values > np.sqrt(WEIGHT)).sum(axis=1), areas)
    rays = start + centred.point + found @ centred.axes.T
    # At a border, an eigenvalue of the minimiser or of its dual, WEIGHT / value, falls to 0.
    margins = np.maximum(values, WEIGHT / values).min(axis=1)
    return ObjectiveMap(face.frame, grid, rays, labels, regions, margins)


def _regions(points: Array, ranks: Array, areas: Array) -> tuple[Array, tuple[Region, ...]]:
    """Each minimiser's label, and the regions: the corners, and then the other rays by rank."""
    labels = np.full(len(points), -1)
    regions: list[Region] = []
    cells = Counter(map(tuple, (points / SAME_CORNER).round()))
    for cell, count in cells.most_common():
        if count == 1:
            break
        distances = np.linalg.norm(points - SAME_CORNER * np.array(cell), axis=1)
        members = (distances < 3 * SAME_CORNER) & (labels < 0)
        if areas[members].sum() >= LEAST_SHARE:
            rank = int(np.median(ranks[members]))
            labels[members] = len(regions)
            regions.append(Region(rank, float(areas[members].sum()), True))
    for rank in np.unique(ranks[labels < 0]).tolist():
        members = (ranks == rank) & (labels < 0)
        labels[members] = len(regions)
        regions.append(Region(rank, float(areas[members].sum()), False))
    return labels, tuple(regions)
