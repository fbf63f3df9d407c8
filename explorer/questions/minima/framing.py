"""The variables in which a problem is solved: its frame is the box [−1, 1]ⁿ."""

import numpy as np

from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled, balanced_spread, box_of
from explorer.checks.minimisers import NEAR
from explorer.numerics.symmetric import Array
from explorer.questions.minima import local

#: The frame holds the local minimisers whose scaled values are this near to the best.
NEARLY_BEST = 1e-4


def scaled_well(problem: Problem) -> tuple[Scaled, Array]:
    """About its box, and else about its best local minimisers. Also returns those, ranked."""
    first = first_frame(problem)
    found = local.descents(first, 8 + 8 * min(problem.n, 5))
    values = first.polynomials.values(found)[:, 0]
    best = found[values <= values[:1] + NEARLY_BEST]
    if not len(best) or not local.settled(first, found[0]):
        return first, found
    second = around(first, first.outward(best[nearby(best)]))
    starts = second.inward(first.outward(found[:12]))
    again = [local.polished(second, start) for start in starts]
    return second, local.ranked(second, [*again, *local.descents(second, 8)])


def first_frame(problem: Problem) -> Scaled:
    """From the coefficients and the plain bounds alone."""
    boxed, middle, half = _boxed(problem)
    centre = np.where(boxed, middle, np.clip(0, *box_of(problem)))
    return Scaled(problem, centre, np.where(boxed, half, balanced_spread(problem)))


def around(frame: Scaled, points: Array) -> Scaled:
    """A frame that holds these points, which are in the user's variables."""
    problem = frame.original
    centre = (points.max(axis=0) + points.min(axis=0)) / 2
    half_range = np.ptp(points, axis=0) / 2
    natural = balanced_spread(Scaled(problem, centre, frame.spread).problem) * frame.spread
    spread, (boxed, middle, half) = np.maximum(natural, half_range), _boxed(problem)
    # A box that is far wider than the points' surroundings would drown them.
    boxed &= half < 10 * spread
    return Scaled(problem, np.where(boxed, middle, centre), np.where(boxed, half, spread))


def nearby(points: Array) -> Array:
    """Which to keep of a sample of a continuum, which may run off to infinity."""
    near = np.abs(points).max(axis=1, initial=0) <= NEAR
    return near if near.sum() >= NEAR else np.ones(len(points), bool)


def _boxed(problem: Problem) -> tuple[Array, Array, Array]:
    """Which variables have two bounds, and the middles and half-widths of those."""
    low, high = box_of(problem)
    boxed = np.isfinite(high - low) & (high > low)
    low, high = np.where(boxed, [low, high], 0)
    return boxed, (low + high) / 2, (high - low) / 2
