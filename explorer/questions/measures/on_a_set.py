"""Fitting atoms that must meet constraints, or that answer only for some of the moments."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy.linalg import block_diag

from explorer.algebra.scaled import Scaled, box_of
from explorer.checks.moments import NEARLY_MATCHED, row_sizes
from explorer.checks.tolerances import CLEAR_GAP
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.frames import Frame
from explorer.numerics.digits import COMPUTED
from explorer.numerics.least_squares import LEAST_DAMPING, Stop, least_squares
from explorer.numerics.symmetric import Array, norm
from explorer.questions.measures.fitting import LEAST_FACTOR, Fit
from explorer.questions.measures.question import Question
from explorer.recovery.refinement import matched_to_each


class FitOnSet(Fit):
    """The residual lists the given moments' errors, and then what each atom breaks of the set."""

    def __init__(
        self, cone: PointCone, matrix: Array, rank: int, noise: float, asked: Question, frame: Frame
    ) -> None:
        super().__init__(cone, matrix, rank, noise)
        self._asked, self._frame = asked, frame
        entry = np.unique(cone.rows.products, return_index=True)[1]
        self._left, self._right = np.divmod(entry[asked.cone.given.ravel()[entry]], cone.size)
        diagonal = np.abs(np.diag(matrix)) + np.abs(np.diag(matrix)).mean()
        self._weights = (diagonal[self._left] * diagonal[self._right]) ** -0.5

    def _residual(self, points: Array) -> Array:
        vectors, (left, right) = self.cone.vectors(points), (self._left, self._right)
        errors = (vectors[left] * vectors[right]).sum(axis=1) - self.matrix[left, right]
        return np.r_[errors * self._weights, self._broken(points)[0].ravel()]

    def _broken(self, points: Array) -> tuple[Array, Array]:
        """By how much each atom breaks each constraint (s, m), and the gradients of that."""
        if self._asked.problem is None:
            return np.empty((len(points), 0)), np.empty((len(points), 0, points.shape[1]))
        scaled = self._asked.scaled
        frame = self._frame
        inner = points[:, 1:] / points[:, :1]
        places = scaled.inward(frame.centre + frame.spread * inner)
        values, slopes = (np.array(part) for part in zip(*map(scaled.broken, places), strict=True))
        slopes = slopes * (frame.spread / scaled.spread) / points[:, :1, None]
        return values, np.concatenate([-(slopes * inner[:, None]).sum(2, keepdims=True), slopes], 2)

    def descend(self, points: Array, goal: float, iterations: int) -> Array:
        damping = 1.0

        def trials(x: Array, residual: Array) -> Iterator[Array]:
            nonlocal damping
            values = self.cone.vectors(x).T[:, None]
            slopes = self.cone.rows.slopes(x) * self.cone.scale
            moments = slopes[..., self._left] * values[..., self._right]
            moments += slopes[..., self._right] * values[..., self._left]
            jacobian = np.r_[
                (moments * self._weights).reshape(x.size, -1).T, block_diag(*self._broken(x)[1])
            ]
            normal = jacobian.T @ jacobian
            damping = max(damping / 3, LEAST_FACTOR)
            diagonal = np.diag(normal) + np.median(np.diag(normal))
            for _ in range(12):
                shift = np.diag(diagonal * (damping * norm(residual) + LEAST_DAMPING))
                with suppress(np.linalg.LinAlgError):
                    yield x - np.linalg.solve(normal + shift, residual @ jacobian).reshape(x.shape)
                damping *= 6

        stop = Stop(iterations, goal, progress=0.25, patience=24)
        with np.errstate(all="ignore"):
            return least_squares(self._residual, trials, points, stop, downhill=True).point


def settled_on_set(asked: Question, atoms: Atoms, refine: bool) -> Atoms:
    """The atoms, with each that is off the set moved onto it.

    With `refine`, the others then move to make up for it.
    """
    pinned = None
    rows = asked.cone.rows.exponents[row_sizes(asked.matrix) == 0, 1:]
    constant = rows[np.count_nonzero(rows, axis=1) == 1].any(axis=0)  # x^2k has the mean 0.
    atoms = Atoms(np.where(constant, 0, atoms.points), atoms.weights)
    if asked.problem:
        scaled, places = asked.scaled, atoms.points.copy()
        for j, point in enumerate(scaled.inward(places)):
            if scaled.violation(point) > 0:
                places[j] = scaled.outward(nearest_feasible(scaled, point))
        places = np.clip(places, *box_of(asked.problem))
        values = scaled.polynomials.values(scaled.inward(places))[:, 1:]
        atoms = Atoms(places, atoms.weights)
        pinned = np.count_nonzero(values < NEARLY_MATCHED, axis=1) > 0
    if refine and asked.misfit(atoms) > CLEAR_GAP * COMPUTED:
        moved = matched_to_each(asked.data, atoms, pinned)
        return moved if asked.misfit(moved) < asked.misfit(atoms) and asked.holds(moved) else atoms
    return atoms


def nearest_feasible(scaled: Scaled, point: Array) -> Array:
    """A point of the set near this one, by least-norm Newton steps on the broken constraints."""

    def trials(u: Array, broken: Array) -> Iterator[Array]:
        if np.isfinite(slopes := scaled.broken(u)[1]).all():
            yield u - np.linalg.lstsq(slopes, broken)[0]

    with np.errstate(all="ignore"):
        return least_squares(lambda u: scaled.broken(u)[0], trials, point, Stop(60, goal=0)).point
