"""What may be said of a set of minimisers: which tie, whether they are all, or infinitely many."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from explorer.algebra.polynomials import value_at
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.numerics.symmetric import Array, norm

#: Against the objective's terms: a point whose value in floating point is this far over the best
#: cannot tie with it.
CONTENDS = 1e-7

#: Against the terms: what rounded coefficients can do to a value.
ROUNDED_TIE = Fraction("1e-13")

#: In half-widths: the distances at each of which a continuum must have a neighbour.
CONTINUUM_DISTANCES = (1e-2, 1e-4, 1e-6)

#: A neighbour must end between these multiples of the distance at which it was sought.
NEAREST_NEIGHBOUR = 0.05
FURTHEST_NEIGHBOUR = 3.0

#: In half-widths: how near a point of the matrix must be to the minimiser that it stands for.
MATCHED = 0.1

#: A relaxation sees the points up to this many half-widths away.
NEAR = 4.0

#: The gap that counts as none for a solver at its default accuracy, against the objective's terms.
FOREIGN_GAP = 1e-3

#: Against the objective's terms: values in floating point that are closer than this are equal.
EQUAL_VALUES = 1e-9


@dataclass(frozen=True, eq=False)
class FeasiblePoint:
    """A point that meets the constraints, in the user's variables."""

    point: Array
    value: Fraction
    #: How far `value` may be from the value at the limit of Newton's method.
    error: Fraction
    #: Whether that method came to rest here. It drifts on where an infimum is not attained.
    stationary: bool


def tie_exactly(first: FeasiblePoint, second: FeasiblePoint) -> bool:
    """Whether two values are equal within their errors."""
    return abs(first.value - second.value) <= first.error + second.error


def tie(problem: Problem, first: FeasiblePoint, second: FeasiblePoint, bounded: bool) -> bool:
    """Whether two values are equal, or differ only by what rounding can explain.

    That excuse needs rounded coefficients, or a point of a `bounded` set that is not stationary.
    """
    if tie_exactly(first, second):
        return True
    gap = abs(first.value - second.value) - first.error - second.error
    if gap > CONTENDS * (1 + abs(first.value)):
        return False
    approximate = bounded and not (first.stationary and second.stationary)
    if not problem.rounded and not approximate:
        return False
    sizes = {exponents: abs(value) for exponents, value in problem.objective.items()}
    places = np.maximum(np.abs(first.point), np.abs(second.point))
    return gap <= ROUNDED_TIE * value_at(sizes, list(map(Fraction, places)))


def on_a_continuum(
    frame: Scaled, minimiser: FeasiblePoint, neighbour_at: Callable[[float], FeasiblePoint | None]
) -> bool:
    """Whether a minimiser has others, of exactly its value, at ever smaller distances.

    `neighbour_at` proposes a stationary point about this many half-widths away.
    """
    for distance in CONTINUUM_DISTANCES:
        neighbour = neighbour_at(distance)
        if neighbour is None or not tie_exactly(neighbour, minimiser):
            return False
        away = norm(frame.inward(neighbour.point) - frame.inward(minimiser.point)) / distance
        if not NEAREST_NEIGHBOUR < away < FURTHEST_NEIGHBOUR:
            return False
    return True


def one_to_one(
    frame: Scaled, minimisers: Array, guesses: Array, limits: Sequence[FeasiblePoint | None]
) -> Array | None:
    """For each minimiser, the one point of a moment matrix that stands for it; or None.

    `guesses` are the matrix's points in the frame, and `limits` are where descents from them ended.
    """
    listed = [tuple(point) for point in minimisers]
    owners = []
    for guess, limit in zip(guesses, limits, strict=True):
        if limit is None or tuple(limit.point) not in listed:
            return None
        if not norm(frame.inward(limit.point) - guess) < MATCHED:
            return None
        owners.append(listed.index(tuple(limit.point)))
    return np.argsort(owners) if sorted(owners) == list(range(len(listed))) else None


class Completeness(NamedTuple):
    """Whether a list holds every minimiser, and in which box; None is the whole feasible set."""

    complete: bool
    half_widths: Array | None = None


def completeness(sublevel: Array, confirmed: Array | None) -> Completeness:
    """For minimisers that are `one_to_one` with the points of a matrix of the highest rank.

    The box `sublevel` holds every minimiser. A matrix cannot see far ones, so a wide box needs a
    second relaxation with the same answer. `confirmed` is the frame of that one, if there was any.
    """
    if sublevel.max() <= NEAR:
        return Completeness(True)
    if confirmed is None:
        return Completeness(False)
    return Completeness(True, None if (sublevel <= confirmed).all() else confirmed)


def attains_level(frame: Scaled, point: Array, level: float) -> bool:
    """Whether a point of the frame has the value `level` of a user's relaxation."""
    return abs(frame.value(point) - level) <= FOREIGN_GAP * frame.polynomials.sizes(point)[0]


def minimiser_fault(
    frame: Scaled, guess: Array, point: Array | None, radius: float, level: float, least: float
) -> str:
    """Why the `point` that a `guess` was polished to is no minimiser; "" if it is one.

    It must lie within `radius` of the guess. `level` is X's value of the objective, and `least` is
    the lowest value that a local search has found.
    """
    size = float(frame.polynomials.sizes(guess)[0])
    if point is None or norm(point - guess) > radius:
        return "infeasible" if frame.violation(guess) > FOREIGN_GAP else "no local minimiser"
    if abs(frame.value(point) - level) > FOREIGN_GAP * size:
        return "not at that value"
    if frame.value(point) > least + EQUAL_VALUES * size:
        return "beaten by another feasible point"
    return ""


def optimal_among(faults: Sequence[str]) -> bool:
    """Whether a matrix holds a minimiser, from the `minimiser_fault` of each of its points."""
    return not all(faults)
