"""A minimum in words. The first sentence holds every limit of the claim."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from explorer.algebra.polynomials import Polynomial
from explorer.algebra.printing import text_terms
from explorer.engine.summary import count
from explorer.questions.minima.result import Minimum, is_rough
from explorer.questions.minima.search import Search


@dataclass(frozen=True)
class _Words:
    extreme: str
    points: str
    moves: str


_WORDS = {
    False: _Words("minimum", "minimisers", "falls"),
    True: _Words("maximum", "maximisers", "rises"),
}


def summarise(found: Minimum, search: Search, trouble: str, higher: int | None) -> str:
    """The answer in words.

    `trouble` is what the solver last said. `higher` is the next order, if it would be accepted.
    """
    words = _WORDS[search.problem.maximise]
    if found.optimal:
        said = _optimal(found, words)
    elif found.status == "infeasible":
        said = _infeasible(found, search.region is None)
    else:
        said = _open(found, search, words, trouble, higher)
    return f"{said} The problem was read as: {search.problem.reading}."


def _within(found: Minimum) -> str:
    """The words for the box to which a claim is limited; "" if it has no limit."""
    if found.scope is None:
        return ""
    ranges = [f"[{low + 0:.12g}, {high + 0:.12g}]" for low, high in zip(*found.scope, strict=True)]
    if len(ranges) > 1 and len(set(ranges)) == 1:
        return f" within the box {', '.join(found.variables)} in {ranges[0]}"
    return " within the box " + ", ".join(map("{} in {}".format, found.variables, ranges))


def _optimal(found: Minimum, words: _Words) -> str:
    """The summary of an optimum."""
    points = len(found.points)
    value = _to(found.value, found.tolerance)
    where = f"at {count(points, 'point')}"
    each = "Each"
    listed = "The list may be incomplete."
    if found.continuum:
        where, each = "at infinitely many points", f"Each of the {points} listed"
        listed = f"They lie on a continuum of {words.points}: a curve, or more."
    elif found.complete:
        listed = "The solver's matrix holds no other, so the list is complete."
    if is_rough(found):
        value = f"{float(f'{found.value:.8f}') + 0:.8g}, to within {found.tolerance:.1e}"
    outside = ""
    if found.scope is not None:
        outside = " Outside the box, a search found no better point, which is no proof."
    return (
        f"Optimal{_within(found)}: the {words.extreme} is {value}, {where}. {each} meets every "
        f"constraint, and attains a checked bound to within {found.tolerance:.1e}. "
        f"{listed}{outside}"
    )


def _infeasible(found: Minimum, plainly: bool) -> str:
    """The summary for an empty set, which bounds show `plainly` or a certificate does."""
    if plainly:
        return "Infeasible: the constraints have no solution, as bounds on their terms show."
    proof = f"A checked certificate of order {found.order} shows it."
    if found.scope is None:
        return f"Infeasible: the constraints have no solution. {proof}"
    return (
        f"Infeasible{_within(found)}: the constraints have no solution there. {proof} Outside the "
        "box, a search found none, which is no proof."
    )


def _open(found: Minimum, search: Search, words: _Words, trouble: str, higher: int | None) -> str:
    """The summary where no point is known to be the best."""
    best = f"The best point found has the value {found.value:.8g}."
    best = best if len(found.points) else "No point was found that meets the constraints."
    if len(found.points) and not search.known.attained:
        best += f" The search does not come to rest there, so there may be no {words.extreme}."
    ball = "a ball such as " + " + ".join(f"{name}^2" for name in found.variables)
    inside = found.points if search.known.attained and not search.curve else found.points[:0]
    ball += f" <= {10 ** np.ceil(np.log10(max(100, 2 * (inside**2).sum()))):g}"
    if search.curve:
        curve = ", ".join(map("{} = {}".format, found.variables, map(_in_t, search.curve)))
        how = (
            "with its irrational numbers rounded up and down"
            if search.problem.nudged
            else "exactly"
        )
        return (
            f"Unbounded: the objective {words.moves} without end along {curve}. For all large τ "
            f"these points meet every constraint, which was checked {how}. Add {ball} to get a "
            f"{words.extreme}."
        )
    if found.status == "unbounded":
        return (
            f"No bound: the relaxation is unbounded, or too nearly so, up to order {found.order}. "
            f"The problem may be too. {best} Add {ball}, if it holds the {words.points}."
        )
    helps = [f"order {higher}"] if higher else []
    if not search.known.bounded:
        helps.append(ball)
    if found.status == "failed":
        said = f"The solver failed at order {found.order} ({trouble}), so it gives no bound. {best}"
        return f"{said} Try {', or '.join(['another solver', *helps])}."
    gap = f" The gap is {abs(found.value - found.bound):.3g}." if len(found.points) else ""
    advice = f" Try {', or '.join(helps)}." if helps else ""
    return (
        f"Not certified: order {found.order} bounds the {words.extreme}{_within(found)} by "
        f"{_to(found.bound, found.tolerance)}. {best}{gap}{advice}"
    )


def _in_t(coordinate: Polynomial) -> str:
    """One coordinate of a curve as text, in the parameter τ, which may have negative powers."""
    lowest = min(0, *(power for (power,) in coordinate), 0)
    terms = text_terms({(power - lowest,): c for (power,), c in coordinate.items()}, ["τ"])
    text = " ".join(terms)
    if text.startswith("− "):
        text = "−" + text.removeprefix("− ")
    if not lowest:
        return text
    below = text_terms({(-lowest,): Fraction(1)}, ["τ"])[0]
    return f"({text})/{below}" if len(terms) > 1 or "/" in text else f"{text}/{below}"


def _to(value: float, tolerance: float) -> str:
    """A value to two digits past the first that the tolerance leaves open."""
    return f"{round(value, 2 - int(np.floor(np.log10(tolerance)))) + 0.0:.10g}"
