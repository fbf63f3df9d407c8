"""The feasible points that are known, and which of them are the lowest."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial

import numpy as np
from scipy.optimize import nnls

from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.checks.minimisers import (
    CONTENDS,
    CONTINUUM_DISTANCES,
    FeasiblePoint,
    on_a_continuum,
    tie,
)
from explorer.numerics.symmetric import Array, norm
from explorer.questions.minima import local
from explorer.questions.minima.newton import Newton

#: Stationary points are one when they are this close, against the variables' sizes.
SAME_LIMIT = 1e-9

#: Where the scaled conditions of optimality have no singular value under this, a minimiser has no
#: other so near that the relaxation would merge them.
ISOLATED = 0.02

#: In half-widths: the distances at which neighbours are sought. A continuum needs the first two.
NEIGHBOUR_DISTANCES = (0.3, 0.1, 0.03, 1e-2, 3e-3, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7)

#: Minimisers whose neighbours are sought. More than these are not called a complete list.
MOST_EXAMINED = 40


@dataclass(frozen=True, eq=False)
class KnownPoints:
    """What a search has found so far. Each method that adds to it returns a new value."""

    problem: Problem
    newton: Newton
    #: Whether the feasible set is known to be bounded.
    bounded: bool
    #: (m, n): every local minimiser that was met, the high ones too.
    local_minimisers: Array
    #: Those that were taken to their limits, because they might be the lowest.
    candidates: tuple[FeasiblePoint, ...] = ()
    #: The candidates whose neighbours have been sought.
    examined: tuple[FeasiblePoint, ...] = ()
    #: What `on_a_continuum` said of the lowest ones.
    continuum: bool = False

    @classmethod
    def none(cls, problem: Problem, bounded: bool) -> "KnownPoints":
        """Before any search."""
        return cls(problem, Newton(problem), bounded, np.empty((0, problem.n)))

    @cached_property
    def best(self) -> list[FeasiblePoint]:
        """The lowest point and its ties; the stationary ones, if there are any."""
        if not self.candidates:
            return []
        lowest = min(self.candidates, key=lambda found: found.value + found.error)
        tied = [found for found in self.candidates if self._tie(found, lowest)]
        stationary = [found for found in tied if found.stationary]
        return sorted(stationary or tied, key=lambda found: found.value)

    @property
    def value(self) -> float:
        """The lowest value; +∞ without a point."""
        return float(self.best[0].value) if self.best else np.inf

    @property
    def points(self) -> Array:
        """(s, n): the best points, in the user's variables."""
        return np.array([found.point for found in self.best]).reshape(-1, self.problem.n)

    @property
    def attained(self) -> bool:
        """Whether the best points are minimisers, and not places on the way to infinity."""
        if not self.best:
            return False
        return self.best[0].stationary or self.bounded or self.problem.rounded

    @property
    def all_examined(self) -> bool:
        """Whether the neighbours of every best point have been sought."""
        return all(found in self.examined for found in self.best)

    def with_local_minimisers(self, frame: Scaled, points: Array) -> "KnownPoints":
        """With these points of the frame. Those that may be the lowest go to their limits."""
        known = replace(self, local_minimisers=np.r_[self.local_minimisers, frame.outward(points)])
        for point in sorted(points, key=frame.value):
            slack = CONTENDS * frame.polynomials.sizes(point)[0]
            least = min((float(found.value) for found in known.candidates), default=np.inf)
            if frame.value(point) - slack <= (least - frame.offset) / frame.unit:
                known, _ = known.with_limit_of(frame, point)
        return known

    def with_limit_of(
        self, frame: Scaled, point: Array
    ) -> tuple["KnownPoints", FeasiblePoint | None]:
        """With the stationary point that this one leads to, or else a feasible point beside it.

        Also returns that point, if there is one.
        """
        start = frame.outward(point)
        if same := self._at(frame, start):
            return self, same
        limit = self.newton.limit(start, active_constraints(frame, point), frame.spread)
        if limit and norm(frame.inward(limit.point) - point) < local.SAME_POINT:
            return self._with(frame, limit)
        beside = self.newton.limit(start, frame.equalities.tolist(), frame.spread, descend=False)
        if not beside and self.problem.rounded and self.newton.is_feasible(start, frame.spread):
            beside = self.newton.evaluated(start)
        known, added = self, []
        for found in filter(None, (limit, beside)):
            known, kept = KnownPoints._with(known, frame, found)
            added.append(kept)
        return known, min(added, key=_cautious_value, default=None)

    def with_neighbours(self, frame: Scaled) -> "KnownPoints":
        """After a look beside each best point for a lower one, a close one, or a continuum."""
        known = self
        while known.attained and not known.continuum and len(known.examined) < MOST_EXAMINED:
            waiting = [found for found in known.best if found not in known.examined]
            if not waiting:
                break
            nearest = min(waiting, key=lambda found: norm(frame.inward(found.point)))
            known = KnownPoints._with_neighbours_of(known, frame, nearest)
        return known

    def _with_neighbours_of(self, frame: Scaled, minimiser: FeasiblePoint) -> "KnownPoints":
        """Neighbours are sought along the direction in which the point is held least firmly."""
        known = replace(self, examined=(*self.examined, minimiser))
        point = frame.inward(minimiser.point)
        active = active_constraints(frame, point)
        stiffness, direction = _weakest(frame, point, active)
        if stiffness >= ISOLATED:
            return known

        def neighbour(sign: int, distance: float) -> FeasiblePoint | None:
            start = frame.outward(point + sign * distance * direction)
            return self.newton.limit(start, active, frame.spread)

        if stiffness < CONTINUUM_DISTANCES[-1] and minimiser.stationary:
            sides = (on_a_continuum(frame, minimiser, partial(neighbour, sign)) for sign in (1, -1))
            known = replace(known, continuum=any(sides))
        distances = NEIGHBOUR_DISTANCES[:2] if known.continuum else NEIGHBOUR_DISTANCES
        for distance in distances:
            for sign in (1, -1):
                if distance > stiffness / 10 and (found := neighbour(sign, distance)):
                    known, _ = KnownPoints._with(known, frame, found)
        return known

    def _with(self, frame: Scaled, new: FeasiblePoint) -> tuple["KnownPoints", FeasiblePoint]:
        """With a further point, unless it is a known one. Also returns the one that is kept."""
        if same := self._at(frame, new.point):
            return self, same
        for other in self.candidates:
            as_good = other.stationary or not new.stationary
            if as_good and self._differ_by_rounding(frame, new, other):
                return self, other
        lower = bool(self.best) and new.value < self.best[0].value
        overturns = lower and not self._tie(new, self.best[0])
        continuum = self.continuum and not overturns
        return replace(self, candidates=(*self.candidates, new), continuum=continuum), new

    def _differ_by_rounding(self, frame: Scaled, new: FeasiblePoint, other: FeasiblePoint) -> bool:
        """Whether two points tie, are close, and have neither a ridge nor a constraint between."""
        if norm((other.point - new.point) / frame.spread) > local.SAME_POINT:
            return False
        if not self._tie(new, other):
            return False
        if not new.stationary:
            return True
        between = self.newton.evaluated((new.point + other.point) / 2)
        level = between.value <= max(new.value, other.value) or self._tie(new, between)
        return level and self.newton.is_feasible(between.point, frame.spread)

    def _at(self, frame: Scaled, point: Array) -> FeasiblePoint | None:
        """The known stationary point at this place, if there is one."""
        near = SAME_LIMIT * (frame.spread + np.abs(point))
        for found in self.candidates:
            if found.stationary and (np.abs(found.point - point) <= near).all():
                return found
        return None

    def _tie(self, first: FeasiblePoint, second: FeasiblePoint) -> bool:
        return tie(self.problem, first, second, self.bounded)


def _cautious_value(found: FeasiblePoint) -> Fraction:
    """The value; with its error added where the point is not stationary."""
    return found.value if found.stationary else found.value + found.error


def active_constraints(frame: Scaled, point: Array) -> list[int]:
    """The equalities, and the tight inequalities that hold the point back."""
    table, equalities = frame.polynomials, frame.equalities
    slack = (table.values(point) / table.sizes(point))[frame.inequalities]
    tight = frame.inequalities[slack < local.TIGHT]
    gradients = table.gradients(point)
    if len(tight) and np.isfinite(gradients).all():
        normals = np.r_[gradients[tight], gradients[equalities], -gradients[equalities]]
        multipliers, residual = nnls(normals.T, gradients[0], maxiter=30 * len(normals))
        if residual <= ISOLATED * norm(gradients[0]) + local.TIGHT:
            tight = tight[multipliers[: len(tight)] > local.TIGHT]
    return [*tight.tolist(), *equalities.tolist()]


def _weakest(frame: Scaled, point: Array, active: list[int]) -> tuple[float, Array]:
    """The least singular value of the conditions of optimality at a point, and its direction."""
    table = frame.polynomials
    multipliers = np.eye(len(frame.polynomials.scales))[0]
    gradients = table.gradients(point)
    if not np.isfinite(gradients).all():
        return 0.0, np.eye(frame.n)[0]
    normals = gradients[active]
    multipliers[active] = np.linalg.lstsq(normals.T, -gradients[0])[0]
    along = np.eye(frame.n) - np.linalg.pinv(normals, ISOLATED) @ normals
    conditions = np.r_[along @ table.hessian(point, multipliers) @ along, normals]
    _, values, directions = np.linalg.svd(conditions)
    # Where several directions are free, one alone may be barred by a constraint.
    free = directions[values <= max(values[-1], local.TIGHT)]
    direction = np.random.default_rng(0).uniform(0.5, 1, len(free)) @ free
    return float(values[-1]), direction / norm(direction)
