"""`minimize`: relaxations of rising order, until points attain the bound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from explorer import limits
from explorer.algebra.problem import Problem, check_order, within_limits
from explorer.algebra.text.reading import read_problem
from explorer.checks.minima import Status, undercuts
from explorer.engine.sdp.through_cvxpy import FREE_SOLVER, checked_name
from explorer.errors import InputError, whole_number
from explorer.interrupt import checkpoint
from explorer.questions.minima.framing import first_frame
from explorer.questions.minima.one_order import Outcome, nothing_shown, solve_order
from explorer.questions.minima.relaxation import Relaxation
from explorer.questions.minima.result import Minimum, is_rough
from explorer.questions.minima.search import Search, first_search, narrow, recentre
from explorer.questions.minima.summary import summarise

#: Orders that are tried past the least one.
RAISED = 4

#: Orders that are tried past the first optimal one, for a complete list.
COMPLETING = 2


Progress = Callable[[str], None]


def minimize(
    objective: object, constraints: object = (), *, order: int | None = None, solver: str = "auto"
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
    """`minimize`, for a problem that has been read. `progress` is told of each stage."""
    if not isinstance(solver, str):
        raise InputError(f"solver must be a name, not {solver!r}.")
    orders = _orders(problem, order)
    solver = checked_name(FREE_SOLVER if solver == "auto" else solver)
    with np.errstate(all="ignore"):  # Far points overflow, and every result is checked for that.
        Relaxation(first_frame(problem), orders[0], solver).check_memory()
        progress("Searching for low points…")
        search = first_search(problem)
        if search.region is None:
            found = replace(nothing_shown(search, orders[0]), status="infeasible", bound=np.inf)
            return _in_words(Outcome(found, search), None)
        if search.curve:
            found = replace(nothing_shown(search, orders[0]), status="unbounded", value=-np.inf)
            return _in_words(Outcome(found, search), None)
        outcomes = _raise_the_order(search, orders, solver, progress)
        best = strongest(outcomes)
        return _in_words(best, _order_to_advise(best, outcomes, solver))


def _orders(problem: Problem, order: int | None) -> range:
    """The user's order alone; or by default, those that may be tried."""
    if order is None:
        first = problem.least_order
        last = problem.least_order + RAISED
    else:
        first = last = whole_number("order", order, problem.least_order)
    check_order(problem.n, first)
    return range(first, last + 1)


def _raise_the_order(
    search: Search, orders: range, solver: str, progress: Progress
) -> list[Outcome]:
    """Solve one order after another, until the answer is final or the work is too much."""
    outcomes: list[Outcome] = []
    spent = 0.0
    for order in orders:
        checkpoint()
        optima = sum(outcome.minimum.optimal for outcome in outcomes)
        if not within_limits(search.problem.n, order) or optima > COMPLETING:
            break
        relaxation = Relaxation(search.frame, order, solver)
        if outcomes:  # The first order is solved whatever it costs.
            spent += relaxation.work
            budget = limits.COMPLETING_WORK if optima else limits.RAISED_WORK
            if spent > budget or not relaxation.fits:
                break
        progress(f"Solving the relaxation of order {order}…")
        outcomes.append(_in_the_best_frame(search, relaxation))
        search = outcomes[-1].search
        if _is_final([outcome.minimum for outcome in outcomes]):
            break
    return outcomes


def _in_the_best_frame(search: Search, relaxation: Relaxation) -> Outcome:
    """Solve one order; and again, where its points suggest a frame that is moved or narrower."""

    def solve_again(search: Search) -> Outcome:
        return solve_order(search, Relaxation(search.frame, relaxation.order, relaxation.solver))

    outcome = solve_order(search, relaxation)
    if not _lists_its_minimisers(outcome.minimum):
        moved = recentre(outcome.search)
        outcome = (
            replace(outcome, search=moved) if moved.frame is search.frame else solve_again(moved)
        )
    if not outcome.minimum.optimal or is_rough(outcome.minimum):
        narrowed = narrow(outcome.search)
        if narrowed is not outcome.search:
            again = solve_again(narrowed)
            better = max(again.minimum, outcome.minimum, key=_merit)
            outcome = replace(outcome, minimum=better, search=again.search)
    return outcome


def _lists_its_minimisers(found: Minimum) -> bool:
    return found.complete or found.continuum


def _is_final(answers: list[Minimum]) -> bool:
    """Whether a higher order than these has nothing to add."""
    unbounded_twice = [found.status for found in answers[-2:]] == ["unbounded", "unbounded"]
    last = answers[-1]
    return last.status == "infeasible" or _lists_its_minimisers(last) or unbounded_twice


def strongest(outcomes: list[Outcome]) -> Outcome:
    """The last outcome, with the strongest answer that no later point has refuted."""
    last, known = outcomes[-1], outcomes[-1].search.known
    standing = []
    for outcome in outcomes:
        found = outcome.minimum
        if found.optimal and undercuts(known.value, found.value):
            found = _downgraded(found, "gap")
        if found.bound <= known.value:
            standing.append(found)
    if standing:
        best = max(reversed(standing), key=_merit)
    else:
        best = replace(_downgraded(last.minimum, "failed"), bound=-np.inf, scope=None)
    if not best.optimal:
        best = replace(best, value=known.value, points=known.points[:1])
    bounds = {found.order: found.bound for found in standing if np.isfinite(found.bound)}
    return replace(last, minimum=replace(best, bounds=bounds))


def _downgraded(found: Minimum, status: Status) -> Minimum:
    return replace(found, status=status, complete=False, continuum=False, weights=None)


def _merit(found: Minimum) -> tuple[float, ...]:
    """A key by which stronger answers sort later."""
    return (
        found.status == "infeasible",
        found.optimal,
        _lists_its_minimisers(found),
        found.optimal and not is_rough(found),
        0.0 if found.optimal else found.bound,
        found.status == "unbounded",
    )


def _order_to_advise(best: Outcome, outcomes: list[Outcome], solver: str) -> int | None:
    """The next order, if it may help and would be accepted."""
    found, search, last = best.minimum, best.search, outcomes[-1].minimum.order
    may_help = found.status == "gap" or (found.status == "failed" and len(outcomes) == 1)
    if not may_help or found.order != last or not within_limits(search.problem.n, last + 1):
        return None
    return last + 1 if Relaxation(search.frame, last + 1, solver).fits else None


def _in_words(outcome: Outcome, higher: int | None) -> Minimum:
    """The answer as the user gets it: in the problem's own sense, and with its summary."""
    search = outcome.search
    found = replace(outcome.minimum, valleys=search.known.local_minimisers)
    found = _in_its_sense(found, search.problem)
    return replace(found, summary=summarise(found, search, outcome.trouble, higher))


def _in_its_sense(found: Minimum, problem: Problem) -> Minimum:
    """With the signs of values and bounds changed, if the problem asked for a maximum."""
    if not problem.maximise:
        return found
    bounds = {order: -bound for order, bound in found.bounds.items()}
    return replace(found, value=0.0 - found.value, bound=0.0 - found.bound, bounds=bounds)
