"""The feasible points that are known, and which of them are the lowest."""

from fractions import Fraction

import numpy as np
from scipy.optimize import nnls

from explorer.algebra.polynomials import value_at
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.numerics.symmetric import Array, norm
from explorer.questions.minima import local
from explorer.questions.minima.precise import Precise, Spot

#: Against the objective's terms: a point whose value in floating point is this far over the best
#: cannot tie with it.
CONTENDS = 1e-7

#: Settled points are one when they are this close, against the variables' sizes.
SAME_SPOT = 1e-9

#: Against the terms: what rounded coefficients can do to a value.
ROUNDED_TIE = Fraction("1e-13")

#: Where the scaled conditions of optimality have no singular value under this, a minimiser has no
#: other so near that the relaxation would merge them.
ISOLATED = 0.02

#: In half-widths: the distances at which neighbours are sought; and those at which a continuum
#: must have some.
ZOOMS, CONTINUUM = (0.3, 0.1, 0.03, 1e-2, 3e-3, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7), (1e-2, 1e-4, 1e-6)

#: Minimisers that are looked at closely. More than these are not called a complete list.
ZOOMED = 40


class Pool:
    def __init__(self, problem: Problem, bounded: bool) -> None:
        self._problem, self._precise = problem, Precise(problem)
        self._spots: list[Spot] = []
        self._zoomed: list[Spot] = []
        #: Whether a point where Newton's method does not settle may pass for a minimiser.
        self._lenient = bounded or problem.rounded
        #: (m, n): every local minimiser that was met, the high ones too.
        self.valleys = np.empty((0, problem.n))
        self.continuum = False

    @property
    def best(self) -> list[Spot]:
        """The lowest point and its ties; the settled ones, if there are any."""
        if not self._spots:
            return []
        lowest = min(self._spots, key=lambda spot: spot.value + spot.doubt)
        tied = [spot for spot in self._spots if self._ties(spot, lowest)]
        return sorted([s for s in tied if s.settled] or tied, key=lambda spot: spot.value)

    @property
    def points(self) -> Array:
        return np.array([spot.point for spot in self.best]).reshape(-1, self._problem.n)

    @property
    def attained(self) -> bool:
        """Whether the best points are minimisers, and not places on the way to infinity."""
        return bool(best := self.best) and (best[0].settled or self._lenient)

    @property
    def zoomed(self) -> bool:
        return all(spot in self._zoomed for spot in self.best)

    def offer(self, frame: Scaled, points: Array) -> None:
        """Local minimisers in the frame's variables. Those that may be the lowest are settled."""
        self.valleys = np.r_[self.valleys, frame.outward(points)]
        for point in sorted(points, key=frame.value):
            slack = CONTENDS * frame.polynomials.sizes(point)[0]
            least = min((float(spot.value) for spot in self._spots), default=np.inf)
            if frame.value(point) - slack <= (least - frame.offset) / frame.unit:
                self.settle(frame, point)

    def settle(self, frame: Scaled, point: Array) -> Spot | None:
        """Add the stationary point that this one leads to, or else a feasible point beside it."""
        start = frame.outward(point)
        if known := self._known(frame, start):
            return known
        spot = self._precise.newton(start, active_constraints(frame, point), frame.spread)
        if spot and norm(frame.inward(spot.point) - point) < local.SAME_POINT:
            return self._add(frame, spot)
        beside = self._precise.newton(start, frame.equalities.tolist(), frame.spread, descend=False)
        if not beside and self._problem.rounded and self._precise.holds(start, frame.spread):
            beside = self._precise.spot(start)
        added = [self._add(frame, found) for found in (spot, beside) if found]
        return min(
            added, key=lambda found: found.value + found.doubt * (not found.settled), default=None
        )

    def zoom(self, frame: Scaled) -> None:
        """Look beside each best point for another: a lower one, a close one, or a continuum."""
        while not self.continuum and len(self._zoomed) < ZOOMED:
            waiting = [spot for spot in self.best if spot not in self._zoomed]
            if not waiting or not self.attained:
                return
            spot = min(waiting, key=lambda spot: norm(frame.inward(spot.point)))
            self._zoomed.append(spot)
            self._look_beside(frame, spot)

    def _look_beside(self, frame: Scaled, spot: Spot) -> None:
        point = frame.inward(spot.point)
        active = active_constraints(frame, point)
        least, direction = _weakest(frame, point, active)

        def beside(distance: float, sign: int) -> Spot | None:
            start = frame.outward(point + sign * distance * direction)
            return self._precise.newton(start, active, frame.spread)

        def neighbour(distance: float, sign: int) -> bool:
            found = beside(distance, sign)
            away = norm(frame.inward(found.point) - point) / distance if found else 0
            return found is not None and 0.05 < away < 3 and self._ties(found, spot, exactly=True)

        if least >= ISOLATED:
            return
        if least < CONTINUUM[-1] and spot.settled:
            self.continuum = any(all(neighbour(d, sign) for d in CONTINUUM) for sign in (1, -1))
        for distance in ZOOMS[:2] if self.continuum else ZOOMS:
            for sign in (1, -1) if distance > least / 10 else ():
                if found := beside(distance, sign):
                    self._add(frame, found)

    def _add(self, frame: Scaled, spot: Spot) -> Spot:
        if known := self._known(frame, spot.point):
            return known
        for other in self._spots:
            if other.settled >= spot.settled and self._one_but_for_rounding(frame, spot, other):
                return other
        if self._spots and spot.value < self.best[0].value and not self._ties(spot, self.best[0]):
            self.continuum = False
        self._spots.append(spot)
        return spot

    def _one_but_for_rounding(self, frame: Scaled, spot: Spot, other: Spot) -> bool:
        """Whether they are close, and neither a ridge nor a constraint lies between them."""
        if norm((other.point - spot.point) / frame.spread) > local.SAME_POINT:
            return False
        between = self._precise.spot((spot.point + other.point) / 2)
        level = between.value <= max(spot.value, other.value) or self._ties(spot, between)
        inside = self._precise.holds(between.point, frame.spread)
        joined = not spot.settled or (level and inside)
        return joined and self._ties(spot, other)

    def _known(self, frame: Scaled, point: Array) -> Spot | None:
        near = SAME_SPOT * (frame.spread + np.abs(point))
        return next(
            (s for s in self._spots if s.settled and (np.abs(s.point - point) <= near).all()), None
        )

    def _ties(self, spot: Spot, other: Spot, exactly: bool = False) -> bool:
        gap = abs(spot.value - other.value) - spot.doubt - other.doubt
        if gap <= 0 or exactly or gap > CONTENDS * (1 + abs(spot.value)):
            return gap <= 0
        if not self._problem.rounded and (
            not self._lenient or spot.settled == other.settled is True
        ):
            return False
        sizes = {e: abs(value) for e, value in self._problem.objective.items()}
        places = np.maximum(np.abs(spot.point), np.abs(other.point))
        return gap <= ROUNDED_TIE * value_at(sizes, list(map(Fraction, places)))


def active_constraints(frame: Scaled, point: Array) -> list[int]:
    """The equalities, and the tight inequalities that hold the point back."""
    table, equalities = frame.polynomials, frame.equalities
    slack = (table.values(point) / table.sizes(point))[frame.inequalities]
    tight, gradients = frame.inequalities[slack < local.TIGHT], table.gradients(point)
    if len(tight) and np.isfinite(gradients).all():
        normals = np.r_[gradients[tight], gradients[equalities], -gradients[equalities]]
        weights, left = nnls(normals.T, gradients[0], maxiter=30 * len(normals))
        if left <= ISOLATED * norm(gradients[0]) + local.TIGHT:
            tight = tight[weights[: len(tight)] > local.TIGHT]
    return [*tight.tolist(), *equalities.tolist()]


def _weakest(frame: Scaled, point: Array, active: list[int]) -> tuple[float, Array]:
    """How firmly a stationary point is held in the direction where that is least; the direction."""
    table, weights = frame.polynomials, np.eye(len(frame.polynomials.scales))[0]
    gradients = table.gradients(point)
    if not np.isfinite(gradients).all():
        return 0.0, np.eye(frame.n)[0]
    normals = gradients[active]
    weights[active] = np.linalg.lstsq(normals.T, -gradients[0])[0]
    along = np.eye(frame.n) - np.linalg.pinv(normals, ISOLATED) @ normals
    _, values, directions = np.linalg.svd(
        np.r_[along @ table.hessian(point, weights) @ along, normals]
    )
    # Where several directions are free, one alone may be barred by a constraint.
    free = directions[values <= max(values[-1], local.TIGHT)]
    direction = np.random.default_rng(0).uniform(0.5, 1, len(free)) @ free
    return float(values[-1]), direction / norm(direction)
