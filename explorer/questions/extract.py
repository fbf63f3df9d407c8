"""`extract`: the points of a solver's matrix, tested against its problem where that is given."""

from dataclasses import replace

from explorer.algebra.text.reading import problem_in
from explorer.checks.membership import checked_input
from explorer.errors import InputError, MatrixLike
from explorer.geometry.cones.base import Cone
from explorer.geometry.input import Input
from explorer.questions.extraction.result import Extraction
from explorer.questions.held_points import any_points
from explorer.questions.minimisers import minimisers_among


def extract(
    X: MatrixLike,
    cone: Cone,
    *,
    tolerance: float | None = None,
    objective: object = None,
    constraints: object = (),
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
    data = checked_input(X, cone, exactly=True)
    return tested(any_points(data, tolerance), data, objective, constraints)


def tested(found: Extraction, data: Input, objective: object, constraints: object) -> Extraction:
    """The points of `found` that are minimisers of the problem, where one is given."""
    cone = data.cone
    if objective is None and constraints:
        raise InputError("Constraints need the objective too.", options=("minimize",))
    if objective is not None:
        problem = problem_in(cone.n, cone.own_names, objective, constraints)
        found = minimisers_among(found, data.matrix, cone, problem)
    if cone.unit_name:
        return replace(found, summary=f"{found.summary} The variable {cone.unit_name} is set to 1.")
    return found
