"""`minimize`: relaxations of rising order, until points attain the bound."""

from dataclasses import replace
from math import comb
from typing import Any

import numpy as np

from explorer import limits
from explorer.algebra.problem import Problem, check_order, read_problem
from explorer.algebra.scaled import Scaled, balanced_spread, box_of
from explorer.checks.minima import TOLERANCE, USABLE, attains
from explorer.engine.sdp.through_cvxpy import FREE_SOLVER, checked_name
from explorer.errors import InputError, whole_number
from explorer.geometry.cones.moments import MomentCone
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import Array, norm
from explorer.questions.extraction.comparison import extracted
from explorer.questions.minima import local
from explorer.questions.minima.relaxation import Relaxed, relax
from explorer.questions.minima.result import Minimum, summarise

#: The scaled box holds the local minimisers whose scaled values are this near to the best.
RIVAL = 1e-4

#: Of a continuum, points up to this many half-widths away are listed, and at most this many.
NEAR, LISTED = 4.0, 12

#: Orders tried past the least one; and past the first that is optimal, for a complete list.
RAISED, COMPLETING = 4, 2

#: Moments over this size mean that the solver was on its way to infinity.
HUGE = 1e5

#: First-order solvers need not return the solution of highest rank, which holds every minimiser.
FIRST_ORDER = ("SCS", "COSMO")


def minimize(
    objective: Any, constraints: Any = (), *, order: int | None = None, solver: str = "auto"
) -> Minimum:
    """The global minimum of a polynomial, by Lasserre's moment relaxations.

    objective, constraints: text such as "x^2 + 2x*y" and ["0 <= x <= 1", "x*y == 1"].
    order: of the relaxation; by default it rises until the answer is settled or a limit is reached.
    solver: "auto", or the name of a CVXPY solver.
    """
    return solve_problem(read_problem(objective, constraints), order, solver)


def solve_problem(problem: Problem, order: int | None = None, solver: str = "auto") -> Minimum:
    if not isinstance(solver, str):
        raise InputError(f"solver must be a name, not {solver!r}.")
    least = problem.least_order
    if order is not None:
        check_order(problem.n, whole_number("order", order, least))
    raised = range(least + 1, least + RAISED + 1)
    more = [k for k in raised if comb(problem.n + k, k) <= limits.RAISED_ROWS]
    search = _Search(problem, checked_name(FREE_SOLVER if solver == "auto" else solver))
    tried: list[Minimum] = []
    for k in [least, *more] if order is None else [order]:
        checkpoint()
        found = search.at(k)
        if not found.optimal and search.widened():
            found = search.at(k)
        tried.append(found)
        enough = sum(earlier.optimal for earlier in tried) > COMPLETING
        endless = search.runaway or [t.status for t in tried[-2:]] == ["unbounded"] * 2
        if found.status == "infeasible" or found.complete or found.continuum or enough or endless:
            break
    # A later descent can undercut an earlier bound, which was then wrong.
    sound = [t for t in tried if t.bound <= search.value + t.tolerance or t.status == "infeasible"]
    best = max(sound[::-1], key=_merit, default=replace(tried[-1], status="failed", bound=-np.inf))
    if search.runaway:
        best = replace(tried[-1], status="unbounded", bound=-np.inf, value=-np.inf)
    elif not best.optimal:
        best = replace(best, value=search.value, points=search.scaled.outward(search.points[:1]))
    best = replace(best, valleys=search.scaled.outward(search.points))
    best = replace(best, bounds={t.order: t.bound for t in sound if np.isfinite(t.bound)})
    return replace(best, summary=summarise(best, search.trouble, search.bounded))


def _merit(found: Minimum) -> tuple[Any, ...]:
    settled = found.complete or found.continuum
    rank = found.status == "infeasible", found.optimal, settled
    return *rank, found.optimal or found.bound, found.status == "unbounded"


def _nearby(points: Array) -> Array:
    """Many points are a sample of a continuum, which may run off to infinity."""
    near = np.abs(points).max(axis=1, initial=0) <= NEAR
    return points[near] if near.sum() >= NEAR else points


def scaled_well(problem: Problem) -> tuple[Scaled, Array]:
    """About its box, and else about its best local minimisers. Also returns those, ranked."""
    (low, high), spread = box_of(problem), balanced_spread(problem)
    boxed = np.isfinite(high - low) & (high > low)
    middle, half = np.where(boxed, [low, high], 0).mean(axis=0), np.where(boxed, high - low, 0) / 2
    first = Scaled(
        problem, np.where(boxed, middle, np.clip(0, low, high)), np.where(boxed, half, spread)
    )
    found = local.descents(first, 8 + 8 * min(problem.n, 5))
    values = first.polynomials.values(found)[:, 0]
    best = first.outward(_nearby(found[values <= values[:1] + RIVAL]))
    if not len(best) or not local.settled(first, found[0]):
        return first, found
    centre, reach = (best.max(axis=0) + best.min(axis=0)) / 2, np.ptp(best, axis=0) / 2
    spread = np.maximum(
        balanced_spread(Scaled(problem, centre, first.spread).problem) * first.spread, reach
    )
    # A box that is far wider than the minimisers' surroundings would drown them.
    boxed &= half < 10 * spread
    second = Scaled(problem, np.where(boxed, middle, centre), np.where(boxed, half, spread))
    starts = second.inward(first.outward(found[:12]))
    again = [local.polished(second, start) for start in starts]
    return second, local.ranked(second, [*again, *local.descents(second, 8)])


class _Search:
    """What the orders share: the scaling, and the feasible points so far."""

    def __init__(self, problem: Problem, solver: str) -> None:
        self._problem, self._solver, self.trouble = problem, solver, ""
        with np.errstate(invalid="ignore"):
            self.scaled, self.points = scaled_well(problem)
        self.bounded = bool(np.isfinite(box_of(problem)).all())

    def widened(self) -> bool:
        """If the best point has turned up far outside the scaled box, widen the box."""
        old, tied = self.scaled, local.lowest(self.scaled, self.points)
        best = tied[np.argsort(np.abs(tied).max(axis=1))[:1]]
        if np.abs(best).max(initial=0) <= NEAR or not local.settled(old, best[0]):
            return False
        ends = old.outward(np.r_[best, -np.ones_like(best), np.ones_like(best)])
        self.scaled = Scaled(
            self._problem, (ends.max(0) + ends.min(0)) / 2, np.ptp(ends, axis=0) / 2
        )
        self.points = self.scaled.inward(old.outward(self.points))
        return True

    @property
    def runaway(self) -> bool:
        """Whether a descent fell without end."""
        return (
            bool(len(self.points))
            and self.scaled.value(self.points[0]) < -local.RUNAWAY
            and not self.bounded
        )

    @property
    def value(self) -> float:
        return self._outward(self.scaled.value(self.points[0])) if len(self.points) else np.inf

    def _outward(self, value: float) -> float:
        return self.scaled.offset + self.scaled.unit * value

    def at(self, order: int) -> Minimum:
        scaled = self.scaled
        cone = MomentCone(scaled.n, order).with_variables(scaled.problem.variables)
        relaxed = relax(scaled, order, self._solver)
        self.trouble, tolerance = relaxed.status, TOLERANCE * scaled.unit
        nothing, box = (-np.inf, np.inf, np.empty((0, cone.n))), (scaled.centre, scaled.spread)
        blank = Minimum("failed", *nothing, cone.variables, order, None, cone, tolerance, box=box)
        if relaxed.status == "infeasible" and not len(self.points):
            return replace(blank, status="infeasible", bound=np.inf)
        if relaxed.matrix is None or self.runaway:
            unbounded = relaxed.status.startswith("unbounded") or self.runaway
            return replace(blank, status="unbounded") if unbounded else blank
        outward = cone.substitution(scaled.spread, scaled.centre)
        return self._judged(
            relaxed, replace(blank, matrix=cone.project(outward @ relaxed.matrix @ outward.T))
        )

    def _judged(self, relaxed: Relaxed, found: Minimum) -> Minimum:
        scaled, matrix, dual = self.scaled, relaxed.matrix, relaxed.bound
        assert matrix is not None and dual is not None
        held = extracted(matrix, found.cone.with_noise_units(np.ones(scaled.n)), None)
        guesses = held.points if held else matrix[:1, 1 : scaled.n + 1]
        moved = [local.polished(scaled, guess) for guess in guesses]
        self.points = local.ranked(scaled, [*moved, *self.points])
        best = _nearby(local.lowest(scaled, self.points))
        # The bound must hold wherever the solver put mass, and at every point that attains it.
        deviations = np.sqrt(np.abs(np.diag(matrix)[1 : scaled.n + 1]))
        error = dual.error(np.abs(np.r_[best, [deviations, np.ones(scaled.n)]]).max(axis=0))
        bound, value = dual.level - error, scaled.value(best[0]) if len(best) else np.inf
        if error > USABLE * max(1, abs(dual.level)) or value < bound - TOLERANCE:
            self.trouble = "its solution is inaccurate"
            far = np.abs(matrix).max() > HUGE and not self.bounded
            return replace(found, status="unbounded" if far else "failed")
        if not attains(scaled, value, bound) or not all(
            local.settled(scaled, point) for point in best
        ):
            return replace(found, status="gap", bound=self._outward(bound - TOLERANCE))
        bound = min(bound, value)
        stated = scaled.unit * max(2 * (value - bound), TOLERANCE / 100)
        found = replace(found, bound=self._outward(bound), tolerance=stated)
        owners = [
            int(np.linalg.norm(best - point, axis=1).argmin())
            for point, guess in zip(moved, guesses, strict=True)
            if point is not None
            and norm(point - guess) < 0.1
            and np.linalg.norm(best - point, axis=1).min() <= local.SAME_POINT
        ]
        continuum = any(local.in_continuum(scaled, point) for point in best[:4])
        isolated = held is not None and held.verdict != "many" and not continuum
        matched = len(guesses) == len(owners) and sorted(owners) == list(range(len(best)))
        complete = isolated and matched and self._solver not in FIRST_ORDER
        weights = held.weights[np.argsort(owners)] if complete and held else None
        listed = np.lexsort(best.round(6).T[::-1])[: LISTED if continuum else None]
        return replace(
            found,
            status="optimal",
            value=self._outward(value),
            points=scaled.outward(best[listed]),
            complete=complete,
            continuum=continuum,
            weights=None if weights is None else weights[listed],
        )
