"""Solving the relaxation of one order, and handing what it gives to the checks."""

from dataclasses import dataclass, replace

import numpy as np

from explorer import limits
from explorer.algebra.intervals import Box
from explorer.algebra.scaled import Scaled
from explorer.checks.minima import (
    TOLERANCE,
    Bound,
    Claim,
    claim_from_dual,
    claim_from_floor,
    claim_from_ray,
)
from explorer.checks.minimisers import NEAR, completeness, one_to_one
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array
from explorer.questions.extraction.result import Extraction
from explorer.questions.held_points import extracted
from explorer.questions.minima.framing import nearby
from explorer.questions.minima.relaxation import FIRST_ORDER, Relaxation, Relaxed
from explorer.questions.minima.result import Minimum
from explorer.questions.minima.search import Search, descend_from, with_neighbours

#: Of a continuum, at most this many points are listed.
LISTED = 12

#: Moments over this size mean that the solver was on its way to infinity.
HUGE = 1e5

#: A complete list must come out again in a frame this much wider.
WIDER = 10.0

#: A frame up to this many times as wide is still solved well, so it may hold the sublevel set.
WIDEST = 1e3


@dataclass(frozen=True, eq=False)
class Outcome:
    """What one order has shown, and the search with the points that it added."""

    minimum: Minimum
    search: Search
    #: Why there is no bound, where there is none.
    trouble: str = ""


def nothing_shown(search: Search, order: int) -> Minimum:
    """The answer before any bound or point is entered in it."""
    frame = search.frame
    cone = MomentCone(frame.n, order).with_variables(search.problem.variables)
    return Minimum(
        status="failed",
        bound=-np.inf,
        value=np.inf,
        points=np.empty((0, cone.n)),
        variables=cone.variables,
        order=order,
        matrix=None,
        cone=cone,
        tolerance=TOLERANCE * frame.unit,
        box=(frame.centre, frame.spread),
    )


def solve_order(search: Search, relaxation: Relaxation) -> Outcome:
    """Solve a relaxation in the search's frame, descend from its points, and check the result."""
    frame = search.frame
    found = nothing_shown(search, relaxation.order)
    relaxed = relaxation.solve()
    if relaxed.status == "infeasible" and relaxed.bound:
        return _from_a_ray(found, search, relaxed.bound)
    if relaxed.matrix is None or relaxed.bound is None:
        return _without_a_solution(found, search, relaxed)

    outward = found.cone.substitution(frame.spread, frame.centre)
    found = replace(found, matrix=found.cone.project(outward @ relaxed.matrix @ outward.T))
    extraction = _points_of(relaxed.matrix, found.cone)
    guesses = extraction.points if extraction else _mean_and_extremes(relaxed.matrix, frame.n)
    search, ends = descend_from(search, frame, guesses)
    search = with_neighbours(search)

    outcome = _from_a_dual(found, search, relaxed.bound, relaxed.matrix)
    found = outcome.minimum
    if not found.optimal or found.continuum or not extraction or extraction.verdict == "many":
        return outcome
    order = one_to_one(frame, found.points, guesses, ends)
    if order is None or relaxation.solver in FIRST_ORDER or not search.known.all_examined:
        return outcome
    return _with_completeness(outcome, relaxation, extraction.weights[order])


def _from_a_ray(found: Minimum, search: Search, ray: Bound) -> Outcome:
    """For a relaxation that the solver calls infeasible."""
    if claim := claim_from_ray(ray, search.incumbent, search.sublevel_half_widths):
        return Outcome(_with_claim(found, search, claim), search)
    trouble = "it calls the problem infeasible, which does not stand a check"
    return _by_the_floor(Outcome(found, search, trouble))


def _without_a_solution(found: Minimum, search: Search, relaxed: Relaxed) -> Outcome:
    """For a relaxation that is unbounded, or on which the solver failed."""
    if not relaxed.status.startswith("unbounded"):
        return _by_the_floor(Outcome(found, search, relaxed.status))
    if search.known.bounded:
        return _by_the_floor(Outcome(found, search, "the relaxation is too weak"))
    return _by_the_floor(Outcome(replace(found, status="unbounded"), search, relaxed.status))


def _from_a_dual(found: Minimum, search: Search, dual: Bound, matrix: Array) -> Outcome:
    """For a relaxation that was solved."""
    sublevel = search.sublevel_half_widths
    if claim := claim_from_dual(search.frame, dual, matrix, search.incumbent, sublevel):
        return _by_the_floor(Outcome(_with_claim(found, search, claim), search, "solved"))
    if np.abs(matrix).max() > HUGE and not search.known.bounded:
        found = replace(found, status="unbounded")
    return _by_the_floor(Outcome(found, search, "its solution is inaccurate"))


def _by_the_floor(outcome: Outcome) -> Outcome:
    """The objective's plain lower bound takes over where a point attains it."""
    found, search = outcome.minimum, outcome.search
    if claim := claim_from_floor(search.frame, search.floor, search.incumbent):
        found = _with_claim(found, search, claim)
    elif found.status == "unbounded" and np.isfinite(search.floor):
        found = replace(found, status="failed")
    return replace(outcome, minimum=found)


def _with_claim(found: Minimum, search: Search, claim: Claim) -> Minimum:
    """The answer with a checked claim entered in it; for an optimum, with the points too."""
    frame, known = search.frame, search.known
    scope = None if claim.half_widths is None else _round_box(frame, claim.half_widths)
    found = replace(found, status=claim.status, bound=claim.bound, scope=scope)
    if not found.optimal:
        return found
    points = known.points
    if known.continuum:
        points = points[nearby(frame.inward(points))][:LISTED]
    least_tolerance = TOLERANCE / 100 * min(frame.unit, 1 + abs(known.value))
    return replace(
        found,
        value=known.value,
        tolerance=max(2 * (known.value - claim.bound), least_tolerance),
        points=points[np.lexsort(frame.inward(points).round(9).T[::-1])],
        continuum=known.continuum,
    )


def _with_completeness(outcome: Outcome, relaxation: Relaxation, weights: Array) -> Outcome:
    """An optimum with its list called complete, if the check allows that.

    Its matrix holds just its points, with these `weights`.
    """
    found, search = outcome.minimum, outcome.search
    sublevel, confirmed = search.sublevel_half_widths, None
    if sublevel.max() > NEAR and relaxation.work <= limits.RAISED_WORK:
        search, confirmed = _look_wider(search, relaxation)
    complete, half_widths = completeness(sublevel, confirmed)
    if complete:
        found = replace(found, complete=True, weights=weights)
    if half_widths is not None:
        low, high = _round_box(search.frame, half_widths)
        outer = found.scope or (low, high)
        found = replace(found, scope=(np.maximum(low, outer[0]), np.minimum(high, outer[1])))
    return replace(outcome, minimum=found, search=search)


def _look_wider(search: Search, relaxation: Relaxation) -> tuple[Search, Array | None]:
    """Solve again in a wider frame. Also returns its half-widths, if no new point turned up."""
    frame, sublevel = search.frame, search.sublevel_half_widths
    half_widths = np.maximum(sublevel, 1) if sublevel.max() <= WIDEST else np.full(frame.n, WIDER)
    wider = Scaled(search.problem, frame.centre, frame.spread * half_widths)
    matrix = Relaxation(wider, relaxation.order, relaxation.solver).solve().matrix
    cone = MomentCone(frame.n, relaxation.order)
    if matrix is None or not (extraction := _points_of(matrix, cone)):
        return search, None
    after, _ = descend_from(search, wider, extraction.points)
    return after, half_widths if after.known.best == search.known.best else None


def _points_of(matrix: Array, cone: MomentCone) -> Extraction | None:
    """Those of a solver's matrix, whose noise is absolute in the frame's variables."""
    return extracted(Input(matrix, cone, noise_units=np.ones(cone.n)), None)


def _mean_and_extremes(matrix: Array, n: int) -> Array:
    """Of a matrix that holds no points: its mean, and the two ends of its longest axis."""
    mean = matrix[0, 1 : n + 1]
    values, vectors = np.linalg.eigh(matrix[1 : n + 1, 1 : n + 1] - np.outer(mean, mean))
    return mean + np.outer([0, 1, -1], np.sqrt(abs(values[-1])) * vectors[:, -1])


def _round_box(frame: Scaled, half_widths: Array) -> Box:
    """A box of the frame in the user's variables, with its ends moved inward to round numbers."""
    low, high = frame.outward(np.array([-half_widths, half_widths]))
    unit = 10 ** (np.floor(np.log10(high - low)) - 2)
    return np.ceil(low / unit) * unit, np.floor(high / unit) * unit
