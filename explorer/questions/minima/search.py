"""What the orders of one problem share: its frame, its known points, and where others could be."""

from fractions import Fraction

import numpy as np

from explorer.algebra.intervals import Box, range_of
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.checks.regions import feasible_box, sublevel_box
from explorer.numerics.symmetric import Array
from explorer.questions.minima import local
from explorer.questions.minima.curves import Curve, falling_curve
from explorer.questions.minima.far import Profiles
from explorer.questions.minima.framing import NEAR, around, first_frame, nearby, scaled_well
from explorer.questions.minima.pool import Pool
from explorer.questions.minima.precise import Spot

#: A frame is tightened to no less than this share, since the rivals may be one point.
SMALLEST = 0.02


class Search:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        #: A box round the feasible set; None where that is plainly empty.
        boxes = map(feasible_box, (problem, *problem.nudged))
        self.region = region = next((box for box in boxes if box is not None), None)
        self.bounded = region is None or bool(np.isfinite(region).all())
        self.pool = Pool(problem, self.bounded)
        #: A lower bound that the objective's form makes plain, and a curve that shows there is
        #: none.
        self.floor: Fraction | float = -np.inf
        self.curve: Curve | None = None
        self._rivals: tuple[Spot, Box] | None = None
        self._tightened = False
        if region is None:
            self.frame = first_frame(problem)
            return
        self.floor = range_of(problem.trees[0], problem.variables, region)[0]
        self.frame, points = scaled_well(problem)
        self.pool.offer(self.frame, points)
        if not self.pool.attained or self.reach(self.rivals).max() > NEAR:
            self._look_far()
        if not self.curve:
            self.reframed()
            self.pool.zoom(self.frame)

    @property
    def value(self) -> float:
        return float(best[0].value) if (best := self.pool.best) else np.inf

    @property
    def points(self) -> Array:
        """The best ones, in the frame's variables; of a continuum, those near the frame."""
        points = self.frame.inward(self.pool.points)
        return points[nearby(points)] if self.pool.continuum else points

    @property
    def rivals(self) -> Box:
        """A box that holds every feasible point that is as low as the best."""
        assert self.region is not None
        if not (best := self.pool.best):
            return self.region
        if self._rivals is None or self._rivals[0] is not best[-1]:
            level, frame = best[-1].value + best[-1].doubt, (self.frame.centre, self.frame.spread)
            short = Fraction(np.nextafter(float(level) + 1e-60, np.inf))  # Above it, in few digits.
            self._rivals = best[-1], sublevel_box(self.problem, self.region, short, frame)
        return self._rivals[1]

    def reach(self, box: Box) -> Array:
        """How far a box extends in each of the frame's variables."""
        return np.abs(self.frame.inward(np.array(box))).max(axis=0)

    def reframed(self) -> bool:
        """If a best point has turned up far outside the frame, move the frame to hold them all."""
        self.pool.zoom(self.frame)
        reach = np.abs(self.points).max(axis=1)
        far = reach.min(initial=np.inf) if self.pool.continuum else reach.max(initial=0)
        if far <= NEAR or not self.pool.attained:
            return False
        kept = self.points[reach <= far]
        self.frame = around(self.frame, self.frame.outward(kept))
        self.pool.offer(self.frame, local.descents(self.frame, 8))
        return True

    def tightened(self) -> bool:
        """If every rival lies in a small part of the frame, make that part the frame. Once."""
        low, high = self.rivals
        shares = (high - low) / (2 * self.frame.spread)
        if (
            self._tightened
            or not self.pool.best
            or not shares.max() < NEAR
            or shares.min() > 1 / NEAR
        ):
            return False
        self._tightened, spread = True, self.frame.spread * np.maximum(shares, SMALLEST)
        self.frame = Scaled(self.problem, (low + high) / 2, spread)
        return True

    def follow(self, frame: Scaled, guesses: Array) -> list[Spot | None]:
        """Where a descent from each of a relaxation's points ends."""
        ends = [local.polished(frame, guess) for guess in guesses]
        starts = [guess if end is None else end for guess, end in zip(guesses, ends, strict=True)]
        return [self.pool.settle(frame, start) for start in starts]

    def _look_far(self) -> None:
        frame, pool = self.frame, self.pool
        profiles = Profiles(self.problem, frame.centre, frame.spread)
        if self.floor == -np.inf and not np.isfinite(self.rivals).all():
            self.curve = falling_curve(self.problem, profiles.ends, pool.points[:1])
        if self.curve:
            return
        for point in profiles.dips(pool.points if pool.attained else pool.points[:0]):
            there = around(frame, point[None])
            start = there.inward(point)
            pool.settle(there, start)
            pool.offer(there, local.ranked(there, [local.polished(there, start)]))
