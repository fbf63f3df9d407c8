"""Whether a point is feasible, what a dual solution bounds, and whether the two meet.

A *frame* is a `Scaled` problem, whose variables are of size 1. A box in it is given by its
half-widths, and is centred at 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from explorer.algebra.polynomials import Polynomial, composed
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.numerics.symmetric import Array

#: How far a point may break a constraint, against the size of that constraint's terms.
FEASIBLE = 1e-11

#: Against the objective's largest coefficient once scaled: the gap that always counts as none.
TOLERANCE = 5e-7

#: On the same scale: the error past which a solve gives no bound at all.
USABLE = 1e-4

#: Against 1 + |value|: what a bound may lose by being stated for a wider box.
WIDENING = 1e-6

#: A bound must hold this far past the best points, as a multiple of their coordinates.
MARGIN = 1.1

#: Against 1 + |value|: by how much a later point must be lower to overturn an optimum.
UNDERCUT = 1e-7

Status = Literal["optimal", "gap", "infeasible", "unbounded", "failed"]

#: High orders are solved less well. Up to USABLE / 2, this gap against 1 + |value|
#: counts as none too.
RELATIVE = 2e-5

#: The multiples of its first box over which a bound is tried.
WIDENINGS = (1, 1.5, 2, 3, 5, 10, 20, 50, 100, 1000)


@dataclass(frozen=True, eq=False)
class Bound:
    """On the feasible set, f(u) ≥ level − Σ |residual_α| |u^α|, for the `exponents` α."""

    level: float
    residual: Array
    exponents: Array

    def error(self, half_widths: Array) -> float:
        """How far f may be under `level` where each |u_j| ≤ reach_j."""
        used = self.residual != 0
        error = np.abs(self.residual[used]) @ (half_widths ** self.exponents[used]).prod(axis=1)
        return float(np.nan_to_num(error, nan=np.inf, posinf=np.inf))

    def widest(self, half_widths: Array, allowed: float) -> Array:
        """The box times the largest of the `WIDENINGS` whose error is allowed."""
        return half_widths * max(
            f for f in WIDENINGS if f == 1 or self.error(f * half_widths) <= allowed
        )


@dataclass(frozen=True, eq=False)
class Incumbent:
    """The best feasible points that a search has found."""

    #: The objective's value there, in the user's units; +∞ without a point.
    value: float
    #: (s, n), in the frame.
    points: Array
    #: Whether they are local minimisers, and not places on the way to infinity.
    attained: bool


@dataclass(frozen=True, eq=False)
class Claim:
    """What has been shown of a problem."""

    status: Status
    #: A lower bound on the objective, in the user's units.
    bound: float
    #: The box in which that was checked; None if it holds on the whole feasible set.
    half_widths: Array | None = None


def feasible(problem: Scaled, point: Array) -> bool:
    """Whether a point of the frame meets every constraint, up to rounding error."""
    finite = np.isfinite(problem.polynomials.values(point)).all()
    return bool(finite) and problem.violation(point) <= FEASIBLE


def attains(problem: Scaled, value: float, bound: float) -> bool:
    """Whether the gap between a scaled value and its bound counts as none."""
    relative = RELATIVE * (1 + abs(problem.offset + problem.unit * bound)) / problem.unit
    return value - bound <= max(TOLERANCE, min(relative, USABLE / 2))


def claim_from_dual(
    frame: Scaled, dual: Bound, matrix: Array, best: Incumbent, sublevel: Array
) -> Claim | None:
    """Whether the best points attain a dual solution's bound; None if it is too inaccurate.

    `matrix` is the solver's moment matrix. The box `sublevel` holds every feasible point that is as
    low as the best. The bound is stated for the widest box where that costs next to nothing.
    """
    # The bound must hold wherever the solver put mass, and at every point that attains it.
    deviations = np.sqrt(np.abs(np.diag(matrix)[1 : frame.n + 1]))
    needed = np.abs(np.r_[best.points * MARGIN, [deviations, np.ones(frame.n)]]).max(axis=0)
    error = dual.error(needed)
    value = (best.value - frame.offset) / frame.unit
    if not error <= USABLE * max(1, abs(dual.level)) or value < dual.level - error - TOLERANCE:
        return None
    optimal = best.attained and attains(frame, value, dual.level - error)
    level = frame.offset + frame.unit * dual.level
    allowed = error + max(error, WIDENING * (1 + abs(level)) / frame.unit)
    if optimal and not attains(frame, value, dual.level - allowed):
        allowed = max(error, TOLERANCE - value + dual.level)
    everywhere = dual.error(sublevel) <= allowed
    box = sublevel if everywhere else dual.widest(needed, allowed)
    bound = level - frame.unit * dual.error(box)
    scope = None if everywhere else box
    if optimal:
        return Claim("optimal", min(bound, best.value), scope)
    return Claim("gap", min(bound - TOLERANCE * frame.unit, best.value), scope)


def claim_from_ray(ray: Bound, best: Incumbent, feasible_set: Array) -> Claim | None:
    """Where a solver's proof of infeasibility holds; None if it fails, or a point refutes it.

    The proof bounds the polynomial 0 by a positive level. The box `feasible_set` holds every
    feasible point.
    """
    frame_itself = np.ones_like(feasible_set)
    allowed = ray.level / 2
    if np.isfinite(best.value) or not ray.error(frame_itself) < allowed:
        return None
    if ray.error(feasible_set) < allowed:
        return Claim("infeasible", np.inf)
    return Claim("infeasible", np.inf, ray.widest(frame_itself, allowed))


def claim_from_floor(frame: Scaled, floor: float, best: Incumbent) -> Claim | None:
    """Optimal, if the best points attain a lower bound that holds everywhere; else None."""
    allowed = min(TOLERANCE * frame.unit, WIDENING * (1 + abs(best.value)))
    if best.attained and best.value - floor <= allowed:
        return Claim("optimal", min(floor, best.value))
    return None


def undercuts(later: float, optimum: float) -> bool:
    """Whether a later point's value overturns an optimum, though it may not break its bound."""
    return optimum > later + UNDERCUT * (1 + abs(later))


def falls_without_end(problem: Problem, curve: Sequence[Polynomial]) -> bool:
    """Whether, for all large t, the curve is feasible and the objective tends to −∞. Exact."""
    objective = composed(problem.objective, curve)
    if not objective or max(objective) <= (0,) or objective[max(objective)] > 0:
        return False
    if any(composed(h, curve) for h in problem.equalities):
        return False
    inequalities = (composed(g, curve) for g in problem.inequalities)
    return all(not g or g[max(g)] > 0 for g in inequalities)
