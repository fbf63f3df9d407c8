"""`minimize`: relaxations of rising order, until points attain the bound."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from explorer import limits
from explorer.algebra.problem import Problem, check_order, within_limits
from explorer.algebra.text.reading import read_problem
from explorer.engine.sdp.through_cvxpy import FREE_SOLVER, checked_name
from explorer.errors import InputError, whole_number
from explorer.interrupt import checkpoint
from explorer.questions.minima.framing import first_frame
from explorer.questions.minima.judging import Judge, blank
from explorer.questions.minima.relaxation import Relaxation
from explorer.questions.minima.result import Minimum, is_rough
from explorer.questions.minima.search import Search
from explorer.questions.minima.summary import summarise

#: Orders tried past the least one; and past the first that is optimal, for a complete list.
RAISED, COMPLETING = 4, 2

#: Against 1 + |value|: by how much a later point must be lower to overturn an optimum.
UNDERCUT = 1e-7

_UNSETTLED: dict[str, Any] = {"complete": False, "continuum": False, "weights": None}

Progress = Callable[[str], None]


def minimize(
    objective: Any, constraints: Any = (), *, order: int | None = None, solver: str = "auto"
) -> Minimum:
    """Find the global minimum of a polynomial, by Lasserre's moment relaxations.

    Args:
        objective: Text such as "x^2 + 2x*y", or a whole problem such as "max x s.t. x^2 <= 2".
        constraints: Text such as ["0 <= x <= 1", "x*y = 1"].
        order: The order of the relaxation. By default it rises until the answer is settled or a
            limit is reached.
        solver: "auto", or the name of a CVXPY solver.

    Returns:
        A `Minimum`, with a `status`, a `value`, `points` (s, n) and a `summary`. Its `scope` is the
        box in which the claim was checked, or None if the claim holds everywhere.

    Raises:
        InputError: The text cannot be read, or the problem is too large.

    Example:
        >>> found = explorer.minimize("x + 2y", ["x^2 + y^2 <= 5"])
        >>> found.status, round(found.value, 6), found.points.round(6).tolist()
        ('optimal', -5.0, [[-1.0, -2.0]])
    """
    return solve_problem(read_problem(objective, constraints), order, solver)


def solve_problem(
    problem: Problem,
    order: int | None = None,
    solver: str = "auto",
    progress: Progress = lambda _: None,
) -> Minimum:
    if not isinstance(solver, str):
        raise InputError(f"solver must be a name, not {solver!r}.")
    first = (
        problem.least_order if order is None else whole_number("order", order, problem.least_order)
    )
    check_order(problem.n, first)
    solver = checked_name(FREE_SOLVER if solver == "auto" else solver)
    # Far points overflow, and every result is checked for that.
    with np.errstate(all="ignore"):
        Relaxation(first_frame(problem), first, solver).check_memory()
        progress("Searching for low points…")
        search, trouble = Search(problem), ""
        tried: list[Minimum] = []
        if search.region is None:
            found = replace(blank(search, first), status="infeasible", bound=np.inf)
        elif search.curve:
            found = replace(blank(search, first), status="unbounded", value=-np.inf)
        else:
            last = first + RAISED * (order is None)
            tried, trouble = _raised(search, range(first, last + 1), solver, progress)
            found = strongest(search, tried)
            first = tried[-1].order
        higher = within_limits(problem.n, first + 1) and found.status in ("gap", "failed")
        higher = higher and (found.order == first and (found.status == "gap" or len(tried) == 1))
        higher = higher and Relaxation(search.frame, first + 1, solver).fits
    found = _in_its_sense(replace(found, valleys=search.pool.valleys), problem)
    return replace(found, summary=summarise(found, search, trouble, first + 1 if higher else None))


def _raised(
    search: Search, orders: range, solver: str, progress: Progress
) -> tuple[list[Minimum], str]:
    """Each order's verdict, and what the solver last said."""
    tried: list[Minimum] = []
    spent, trouble = 0.0, ""
    for order in orders:
        checkpoint()
        optimal = sum(found.optimal for found in tried)
        if not within_limits(search.problem.n, order) or optimal > COMPLETING:
            break
        judge = Judge(search, order, solver)
        spent += judge.relaxation.work * bool(tried)
        budget = limits.COMPLETING_WORK if optimal else limits.RAISED_WORK
        if tried and (spent > budget or not judge.relaxation.fits):
            break
        progress(f"Solving the relaxation of order {order}…")
        found = judge.verdict()
        if not (found.complete or found.continuum) and search.reframed():
            judge = Judge(search, order, solver)
            found = judge.verdict()
        if (not found.optimal or is_rough(found)) and search.tightened():
            found = max(Judge(search, order, solver).verdict(), found, key=_merit)
        tried, trouble = [*tried, found], judge.trouble
        endless = [found.status for found in tried[-2:]] == ["unbounded"] * 2
        if found.status == "infeasible" or found.complete or found.continuum or endless:
            break
    return tried, trouble


def strongest(search: Search, tried: list[Minimum]) -> Minimum:
    """The strongest verdict that no later point has undercut."""
    value = search.value
    # A later point can be lower than an optimum, and yet within its tolerance of the bound.
    beaten = value + UNDERCUT * (1 + abs(value))
    sound = [
        replace(found, status="gap", **_UNSETTLED)
        if found.optimal and found.value > beaten
        else found
        for found in tried
        if found.bound <= value
    ]
    failed = replace(tried[-1], status="failed", bound=-np.inf, scope=None, **_UNSETTLED)
    best = max(sound[::-1], key=_merit, default=failed)
    if not best.optimal:
        best = replace(best, value=value, points=search.pool.points[:1])
    return replace(best, bounds={t.order: t.bound for t in sound if np.isfinite(t.bound)})


def _merit(found: Minimum) -> tuple[Any, ...]:
    settled = found.complete or found.continuum
    rank = found.status == "infeasible", found.optimal, settled
    return (
        *rank,
        found.optimal and not is_rough(found),
        found.optimal or found.bound,
        found.status == "unbounded",
    )


def _in_its_sense(found: Minimum, problem: Problem) -> Minimum:
    if not problem.maximise:
        return found
    bounds = {order: -bound for order, bound in found.bounds.items()}
    return replace(found, value=0.0 - found.value, bound=0.0 - found.bound, bounds=bounds)
