"""`extract`: the points of a solver's matrix, tested against its problem where that is given."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from explorer.algebra.monomials import forms
from explorer.algebra.polynomials import Polynomial, applied
from explorer.algebra.text.reading import problem_in
from explorer.checks.moments import exact_moments
from explorer.engine.summary import count
from explorer.errors import InputError, real_array
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.blocks import BlockCone
from explorer.numerics.symmetric import Array, norm
from explorer.questions.extraction.result import Extraction
from explorer.questions.minima import local
from explorer.questions.minima.framing import scaled_well
from explorer.questions.points import any_points

#: The gap that counts as none for a solver at its default accuracy, against the objective's terms.
FOREIGN_GAP = 1e-3

#: How far polishing may move a point, in scaled units, beyond the point's own errors.
MOVED = 0.05


def extract(
    X: Any,
    cone: Cone,
    *,
    tolerance: float | None = None,
    objective: Any = None,
    constraints: Any = (),
) -> Extraction:
    """Find the points that a solver's moment matrix holds.

    Unlike `decompose`, this sets aside whatever the solver left arbitrary in the top moments.

    Args:
        X: An (N, N) moment matrix. For a `BlockCone` it may be a list of blocks.
        cone: A `MomentCone`, `MonomialCone` or `BlockCone`.
        tolerance: The relative noise level of X. By default it is estimated.
        objective, constraints: The problem that X relaxes, as for `minimize`. The points are then
            polished, and kept only if they are feasible and attain X's value of the objective.

    Returns:
        An `Extraction`, with `points` (s, n), `weights` (s,), a `verdict` and a `summary`.

    Raises:
        InputError: X is outside the cone and holds no points.

    Example:
        >>> cone = explorer.MomentCone(n=1, d=3)
        >>> X = cone.matrix([-1, 2], [0.75, 0.25])
        >>> X[-1, -1] += 100  # The moment of degree 6 is too large.
        >>> found = explorer.extract(X, cone)
        >>> found.points.round(6).tolist(), found.degree
        ([[-1.0], [2.0]], 4)
    """
    return tested(any_points(X, cone, tolerance), X, cone, objective, constraints)


def tested(found: Extraction, X: Any, cone: Cone, objective: Any, constraints: Any) -> Extraction:
    """The points of `found` that are minimisers of the problem, where one is given."""
    if objective is None:
        if constraints:
            raise InputError("Constraints need the objective too.", options=("minimize",))
        return found
    problem = problem_in(cone.n, cone.own_names, objective, constraints)
    matrix = real_array("X", cone.as_matrix(X))
    if isinstance(cone, BlockCone):
        moments = {cone.exponents_of(m): Fraction(y) for m, y in cone.moments_of(matrix).items()}
    else:
        moments = exact_moments(matrix, cone)
    bound, (scaled, others) = _mean(problem.objective, moments), scaled_well(problem)
    guesses, means = found.points, [{e: Fraction(1)} for e in forms(cone.n, 1).listed[1:]]
    if not len(guesses):  # The mean is a minimiser of a convex problem.
        guesses = np.array([[_mean(mean, moments) for mean in means]])
    least = min(map(scaled.value, others), default=np.inf)
    reach, level = (
        MOVED + 3 * norm(np.nan_to_num(found.errors) / scaled.spread),
        (bound - scaled.offset) / scaled.unit,
    )
    kept: dict[int, Array] = {}
    faults = []
    for index, guess in enumerate(np.nan_to_num(scaled.inward(guesses))):
        point = local.polished(scaled, guess)
        size = float(scaled.polynomials.sizes(guess)[0])
        if point is None or norm(point - guess) > min(reach, 0.5):
            faults.append(
                "infeasible" if scaled.violation(guess) > FOREIGN_GAP else "no local minimiser"
            )
        elif abs(scaled.value(point) - level) > FOREIGN_GAP * size:
            faults.append("not at that value")
        elif scaled.value(point) > least + 10 * local.SAME_VALUE * size:
            faults.append("beaten by another feasible point")
        elif all(norm(point - other) > local.SAME_POINT for other in kept.values()):
            kept[index] = point
    value = f"X gives the objective the value {-bound if problem.maximise else bound:.7g}"
    reading = f" The problem was read as: {problem.reading}."
    if not kept:
        said = f"its {count(len(guesses), 'point')}" if len(found.points) else "its mean"
        summary = (
            f"No minimisers: {value}, and {said} failed the test "
            f"({'; '.join(dict.fromkeys(faults))}). "
            "The relaxation is not tight, or was solved badly: try a higher order."
        )
        return Extraction.empty(cone, summary + reading, optimal=False)
    points = scaled.outward(np.array(list(kept.values())))
    gap = max(abs(scaled.value(point) - level) for point in kept.values()) * scaled.unit
    summary = (
        f"Optimal, if X solves the relaxation: {value}, and after polishing "
        f"{count(len(kept), 'feasible point')} "
        f"attain{'s' * (len(kept) == 1)} it to within {gap:.1e}."
        + f" {count(len(faults), 'other point')} failed the test."
        * bool(faults)
    )
    if len(found.points):
        summary += f" Before polishing: {found.summary}"
    else:
        summary += " It is X's mean."
        found = replace(found, weights=np.ones(1), degree=1, verdict="many", route="mean")
    weights, errors = found.weights[list(kept)], 1e-6 * scaled.spread
    return replace(
        found,
        points=points,
        weights=weights,
        summary=summary + reading,
        errors=errors,
        optimal=True,
    )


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
