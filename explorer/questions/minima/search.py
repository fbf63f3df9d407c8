"""What the orders of one problem share: its frame, its known points, and where others could be.

A `Search` never changes. Each function here takes one, and returns the next.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from explorer.algebra.intervals import Box, range_of
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.checks.minima import Incumbent
from explorer.checks.minimisers import NEAR, FeasiblePoint
from explorer.checks.regions import feasible_box, sublevel_box
from explorer.numerics.symmetric import Array
from explorer.questions.minima import local
from explorer.questions.minima.best_points import KnownPoints
from explorer.questions.minima.curves import Curve, falling_curve
from explorer.questions.minima.framing import around, first_frame, nearby, scaled_well
from explorer.questions.minima.profiles import Profiles

#: A frame is narrowed to no less than this share, since the sublevel set may be one point.
SMALLEST = 0.02

#: Descents that are started in a frame that has moved.
DESCENTS = 8

#: Added to a level of 0, so that the next double above it has few digits as a fraction.
ABOVE_ZERO = 1e-60


@dataclass(frozen=True, eq=False)
class Search:
    """The state of the search for one problem's minimum."""

    problem: Problem
    #: A box round the feasible set; None where that is plainly empty.
    region: Box | None
    frame: Scaled
    known: KnownPoints
    #: A lower bound that the objective's form makes plain.
    floor: float = -np.inf
    #: A feasible curve along which the objective falls without end, if one was found.
    curve: Curve | None = None
    #: Whether the frame has been narrowed, which is done once at most.
    narrowed: bool = False
    #: `sublevel_set` for each best point so far. They are slow to compute, and stay true.
    sublevel_cache: dict[FeasiblePoint, Box] = field(default_factory=dict, repr=False)

    @property
    def points(self) -> Array:
        """The best ones, in the frame's variables; of a continuum, those near the frame."""
        points = self.frame.inward(self.known.points)
        return points[nearby(points)] if self.known.continuum else points

    @property
    def incumbent(self) -> Incumbent:
        """The best points, as the checks take them."""
        return Incumbent(self.known.value, self.points, self.known.attained)

    @property
    def sublevel_set(self) -> Box:
        """A box that holds every feasible point that is as low as the best."""
        assert self.region is not None
        if not self.known.best:
            return self.region
        highest = self.known.best[-1]
        if highest not in self.sublevel_cache:
            level = np.nextafter(float(highest.value + highest.error) + ABOVE_ZERO, np.inf)
            frame = self.frame.centre, self.frame.spread
            box = sublevel_box(self.problem, self.region, Fraction(level), frame)
            self.sublevel_cache[highest] = box
        return self.sublevel_cache[highest]

    @property
    def sublevel_half_widths(self) -> Array:
        """How far `sublevel_set` extends in each of the frame's variables."""
        return np.abs(self.frame.inward(np.array(self.sublevel_set))).max(axis=0)


def first_search(problem: Problem) -> Search:
    """All that can be found without a relaxation: bounds, local minimisers, or a falling curve."""
    boxes = map(feasible_box, (problem, *problem.nudged))
    region = next((box for box in boxes if box is not None), None)
    if region is None:
        return Search(problem, None, first_frame(problem), KnownPoints.none(problem, bounded=True))
    frame, points = scaled_well(problem)
    known = KnownPoints.none(problem, bounded=bool(np.isfinite(region).all()))
    floor = float(range_of(problem.trees[0], problem.variables, region)[0])
    search = Search(problem, region, frame, known.with_local_minimisers(frame, points), floor)
    if not search.known.attained or search.sublevel_half_widths.max() > NEAR:
        search = _with_far_points(search)
    return search if search.curve else with_neighbours(recentre(search))


def with_neighbours(search: Search) -> Search:
    """After a look beside each best point for others."""
    return replace(search, known=search.known.with_neighbours(search.frame))


def recentre(search: Search) -> Search:
    """If a best point has turned up far outside the frame, move the frame to hold them all."""
    search = with_neighbours(search)
    distances = np.abs(search.points).max(axis=1)
    nearest = distances.min(initial=np.inf)
    furthest = distances.max(initial=0)
    radius = nearest if search.known.continuum else furthest
    if radius <= NEAR or not search.known.attained:
        return search
    frame = around(search.frame, search.frame.outward(search.points[distances <= radius]))
    known = search.known.with_local_minimisers(frame, local.descents(frame, DESCENTS))
    return replace(search, frame=frame, known=known)


def narrow(search: Search) -> Search:
    """If the sublevel set lies in a small part of the frame, make that part the frame."""
    low, high = search.sublevel_set
    shares = (high - low) / (2 * search.frame.spread)
    small = shares.max() < NEAR and shares.min() <= 1 / NEAR
    if search.narrowed or not search.known.best or not small:
        return search
    spread = search.frame.spread * np.maximum(shares, SMALLEST)
    return replace(search, frame=Scaled(search.problem, (low + high) / 2, spread), narrowed=True)


def descend_from(
    search: Search, frame: Scaled, guesses: Array
) -> tuple[Search, list[FeasiblePoint | None]]:
    """Descend from each of a relaxation's points, given in its `frame`. Also returns their ends."""
    known, limits = search.known, []
    for guess in guesses:
        end = local.polished(frame, guess)
        known, limit = known.with_limit_of(frame, guess if end is None else end)
        limits.append(limit)
    return replace(search, known=known), limits


def _with_far_points(search: Search) -> Search:
    """After a look far outside the frame, for a falling curve or for further local minimisers."""
    frame, known = search.frame, search.known
    profiles = Profiles(search.problem, frame.centre, frame.spread)
    may_fall = search.floor == -np.inf and not np.isfinite(search.sublevel_set).all()
    if may_fall and (curve := falling_curve(search.problem, profiles.ends, known.points[:1])):
        return replace(search, curve=curve)
    minimisers = known.points if known.attained else np.empty((0, frame.n))
    for point in profiles.dips(minimisers):
        there = around(frame, point[None])
        start = there.inward(point)
        known, _ = known.with_limit_of(there, start)
        known = known.with_local_minimisers(
            there, local.ranked(there, [local.polished(there, start)])
        )
    return replace(search, known=known)
