"""Testing the points of a solver's matrix against the problem that it relaxes."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from explorer.algebra.monomials import forms
from explorer.algebra.polynomials import Polynomial, applied
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.checks.minimisers import EQUAL_VALUES, attains_level, minimiser_fault, optimal_among
from explorer.checks.moments import moments_in_fractions
from explorer.checks.tolerances import SAFETY
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import Array, norm
from explorer.questions.extraction.result import Extraction
from explorer.questions.minima import local
from explorer.questions.minima.best_points import active_constraints
from explorer.questions.minima.framing import scaled_well
from explorer.questions.minima.newton import SETTLED, Newton

#: How far polishing may move a point, in scaled units: beyond its own errors, and in all.
MOVED = 0.05
FURTHEST = 0.5

#: The error of a point at which Newton's method has settled, against the size of its variable.
SETTLED_ERROR = 10 * SETTLED


def minimisers_among(found: Extraction, matrix: Array, cone: Cone, problem: Problem) -> Extraction:
    """Those points that, once polished, are feasible and attain X's value of the objective.

    Where X holds no points its mean is tried, which is a minimiser of a convex problem.
    """
    moments = moments_in_fractions(matrix, cone)
    bound = _mean(problem.objective, moments)
    scaled, local_minimisers = scaled_well(problem)
    level = (bound - scaled.offset) / scaled.unit
    least = min(map(scaled.value, local_minimisers), default=np.inf)
    guesses = found.points if len(found.points) else _mean_point(moments, cone.n)
    guesses = np.nan_to_num(scaled.inward(guesses))
    radius = min(MOVED + SAFETY * norm(np.nan_to_num(found.errors) / scaled.spread), FURTHEST)
    kept: dict[int, Array] = {}
    faults = []
    for index, guess in enumerate(guesses):
        point = local.polished(scaled, guess)
        faults.append(minimiser_fault(scaled, guess, point, radius, level, least))
        if point is not None and not faults[-1] and local.is_new(point, kept.values()):
            kept[index] = point
    optimal = optimal_among(faults)
    failed = [fault for fault in faults if fault]
    value = f"X gives the objective the value {-bound if problem.maximise else bound:.7g}"
    reading = f" The problem was read as: {problem.reading}."
    if not optimal:
        attained = len(local_minimisers) > 0 and attains_level(scaled, local_minimisers[0], level)
        summary = f"No minimisers: {value}, and {_why_none(found, failed, attained)}"
        return Extraction.empty(cone, summary + reading, optimal)
    gap = max(abs(scaled.value(point) - level) for point in kept.values()) * scaled.unit
    summary = (
        f"Optimal, if X solves the relaxation: {value}, and after polishing "
        f"{count(len(kept), 'feasible point')} "
        f"attain{'s' if len(kept) == 1 else ''} it to within {gap:.1e}."
    )
    if failed:
        summary += f" {count(len(failed), 'other point')} failed the test."
    points, errors = _settled(scaled, np.array(list(kept.values())))
    if len(found.points):
        summary += f" Before polishing: {found.summary}"
    else:
        summary += " It is X's mean."
        found = replace(found, weights=np.ones(1), degree=1, verdict="many", route="mean")
    return replace(
        found,
        points=points,
        weights=found.weights[list(kept)],
        summary=summary + reading,
        errors=errors,
        optimal=optimal,
    )


def _mean_point(moments: Polynomial, n: int) -> Array:
    """(1, n): the mean of each variable."""
    variables = forms(n, 1).listed[1:]
    return np.array([[_mean({exponents: Fraction(1)}, moments) for exponents in variables]])


def _why_none(found: Extraction, faults: list[str], attained: bool) -> str:
    """Why X's points are no minimisers, and what to try.

    `attained` says whether a local search found a feasible point with about X's value.
    """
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
    newton = Newton(scaled.original)
    placed = scaled.outward(points)
    errors = SETTLED_ERROR * (scaled.spread + np.abs(placed).max(axis=0))
    for j, point in enumerate(points):
        limit = newton.limit(placed[j], active_constraints(scaled, point), scaled.spread)
        if limit and _is_as_low(scaled, scaled.inward(limit.point), point):
            placed[j] = limit.point
        else:
            errors = np.maximum(errors, MOVED * scaled.spread)
    return placed, errors


def _is_as_low(scaled: Scaled, limit: Array, point: Array) -> bool:
    allowed = EQUAL_VALUES * scaled.polynomials.sizes(point)[0]
    return norm(limit - point) < FURTHEST and scaled.value(limit) <= scaled.value(point) + allowed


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
