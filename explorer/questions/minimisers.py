"""Testing the points of a solver's matrix against the problem that it relaxes."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from explorer.algebra.monomials import forms
from explorer.algebra.polynomials import Polynomial, applied
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.checks.moments import exact_moments
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.blocks import BlockCone
from explorer.numerics.symmetric import Array, norm
from explorer.questions.extraction.result import Extraction
from explorer.questions.minima import local
from explorer.questions.minima.framing import scaled_well
from explorer.questions.minima.pool import active_constraints
from explorer.questions.minima.precise import SETTLED, Precise

#: The gap that counts as none for a solver at its default accuracy, against the objective's terms.
FOREIGN_GAP = 1e-3

#: How far polishing may move a point, in scaled units: beyond its own errors, and in all.
MOVED = 0.05
FURTHEST = 0.5

#: The error of a point at which Newton's method has settled, against the size of its variable.
SETTLED_ERROR = 10 * SETTLED


def minimisers_among(found: Extraction, matrix: Array, cone: Cone, problem: Problem) -> Extraction:
    """Those points that, once polished, are feasible and attain X's value of the objective.

    Where X holds no points its mean is tried, which is a minimiser of a convex problem.
    """
    moments = _moments(matrix, cone)
    bound = _mean(problem.objective, moments)
    scaled, local_minimisers = scaled_well(problem)
    level = (bound - scaled.offset) / scaled.unit
    least = min(map(scaled.value, local_minimisers), default=np.inf)
    guesses = found.points
    if not len(guesses):
        guesses = np.array(
            [[_mean({e: Fraction(1)}, moments) for e in forms(cone.n, 1).listed[1:]]]
        )
    guesses = np.nan_to_num(scaled.inward(guesses))
    reach = min(MOVED + 3 * norm(np.nan_to_num(found.errors) / scaled.spread), FURTHEST)
    kept: dict[int, Array] = {}
    faults = []
    for index, guess in enumerate(guesses):
        point = local.polished(scaled, guess)
        if fault := _fault(scaled, guess, point, reach, level, least):
            faults.append(fault)
        elif point is not None and all(norm(point - p) > local.SAME_POINT for p in kept.values()):
            kept[index] = point
    value = f"X gives the objective the value {-bound if problem.maximise else bound:.7g}"
    reading = f" The problem was read as: {problem.reading}."
    if not kept:
        attained = len(local_minimisers) > 0 and _attains(scaled, local_minimisers[0], level)
        summary = f"No minimisers: {value}, and {_why_none(found, faults, attained)}"
        return Extraction.empty(cone, summary + reading, optimal=False)
    gap = max(abs(scaled.value(point) - level) for point in kept.values()) * scaled.unit
    summary = (
        f"Optimal, if X solves the relaxation: {value}, and after polishing "
        f"{count(len(kept), 'feasible point')} "
        f"attain{'s' if len(kept) == 1 else ''} it to within {gap:.1e}."
    )
    if faults:
        summary += f" {count(len(faults), 'other point')} failed the test."
    points, errors = _settled(scaled, np.array(list(kept.values())))
    if len(found.points):
        summary += f" Before polishing: {found.summary}"
    else:
        summary += " It is X's mean."
        found = replace(found, weights=np.ones(1), degree=1, verdict="many", route="mean")
    weights = found.weights[list(kept)]
    return replace(
        found,
        points=points,
        weights=weights,
        summary=summary + reading,
        errors=errors,
        optimal=True,
    )


def _fault(
    scaled: Scaled, guess: Array, point: Array | None, reach: float, level: float, least: float
) -> str:
    """Why the `point` that a `guess` was polished to is no minimiser; "" if it is one.

    `level` is X's value of the objective, and `least` the lowest that a local search has found.
    """
    size = float(scaled.polynomials.sizes(guess)[0])
    if point is None or norm(point - guess) > reach:
        return "infeasible" if scaled.violation(guess) > FOREIGN_GAP else "no local minimiser"
    if abs(scaled.value(point) - level) > FOREIGN_GAP * size:
        return "not at that value"
    if scaled.value(point) > least + 10 * local.SAME_VALUE * size:
        return "beaten by another feasible point"
    return ""


def _attains(scaled: Scaled, point: Array, level: float) -> bool:
    return abs(scaled.value(point) - level) <= FOREIGN_GAP * scaled.polynomials.sizes(point)[0]


def _why_none(found: Extraction, faults: list[str], attained: bool) -> str:
    """`attained`: whether a local search found a feasible point with about X's value."""
    tried = f"its {count(len(found.points), 'point')}" if len(found.points) else "its mean"
    failed = f"{tried} failed the test ({'; '.join(dict.fromkeys(faults))})."
    if attained:
        return (
            f"{failed} A local search does reach about that value, so the relaxation may well be "
            "tight. Use `minimize`, or solve it at a higher order, to get the points."
        )
    return (
        f"{failed} A local search does not reach that value either, so the relaxation may be "
        "loose or badly solved: try a higher order."
    )


def _settled(scaled: Scaled, points: Array) -> tuple[Array, Array]:
    """The points in the user's variables, taken to their limits in many digits; and their errors.

    Floating point cannot place a flat minimum. Where Newton's method finds no limit that is as
    low, the point stays, and nothing closer than the size of its surroundings is claimed.
    """
    precise, placed = Precise(scaled.original), scaled.outward(points)
    errors = SETTLED_ERROR * (scaled.spread + np.abs(placed).max(axis=0))
    for j, point in enumerate(points):
        limit = precise.newton(placed[j], active_constraints(scaled, point), scaled.spread)
        if limit and _is_as_low(scaled, scaled.inward(limit.point), point):
            placed[j] = limit.point
        else:
            errors = np.maximum(errors, MOVED * scaled.spread)
    return placed, errors


def _is_as_low(scaled: Scaled, limit: Array, point: Array) -> bool:
    allowed = 10 * local.SAME_VALUE * scaled.polynomials.sizes(point)[0]
    return norm(limit - point) < FURTHEST and scaled.value(limit) <= scaled.value(point) + allowed


def _moments(matrix: Array, cone: Cone) -> Polynomial:
    if isinstance(cone, BlockCone):
        return {cone.exponents_of(m): Fraction(y) for m, y in cone.moments_of(matrix).items()}
    return exact_moments(matrix, cone)


def _mean(polynomial: Polynomial, moments: Polynomial) -> float:
    """L(p) / L(1), for the functional L with these moments."""
    constant = (0,) * len(next(iter(moments)))
    if missing := {constant, *polynomial} - moments.keys():
        raise InputError(
            f"X has no moment with the exponents {min(missing)}, which the problem needs."
        )
    if not moments[constant] > 0:
        raise InputError("X has no mass, so it is no solution of a relaxation.")
    return float(applied(moments, polynomial) / moments[constant])
