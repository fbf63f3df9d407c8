"""What the relaxation of one order shows, and where."""

from dataclasses import replace

import numpy as np

from explorer import limits
from explorer.algebra.intervals import Box
from explorer.algebra.scaled import Scaled
from explorer.checks.minima import TOLERANCE, USABLE, Bound, attains
from explorer.geometry.cones.moments import MomentCone
from explorer.numerics.symmetric import Array, norm
from explorer.questions.extraction.result import Extraction
from explorer.questions.minima.framing import NEAR, nearby
from explorer.questions.minima.relaxation import FIRST_ORDER, Relaxation
from explorer.questions.minima.result import Minimum
from explorer.questions.minima.search import Search
from explorer.questions.points import extracted

#: Of a continuum, at most this many points are listed.
LISTED = 12

#: Moments over this size mean that the solver was on its way to infinity.
HUGE = 1e5

#: Against 1 + |value|: what a bound may lose by being stated for a wider box.
WIDENING = 1e-6

#: A complete list must come out again in a frame this much wider.
WIDER = 10.0

#: In half-widths: how near a point of the matrix must be to the minimiser that it stands for.
MATCHED = 0.1


def blank(search: Search, order: int) -> Minimum:
    frame = search.frame
    cone = MomentCone(frame.n, order).with_variables(search.problem.variables)
    nothing, box = (-np.inf, np.inf, np.empty((0, cone.n))), (frame.centre, frame.spread)
    return Minimum(
        "failed", *nothing, cone.variables, order, None, cone, TOLERANCE * frame.unit, box=box
    )


class Judge:
    """Of one order, in the search's present frame."""

    def __init__(self, search: Search, order: int, solver: str) -> None:
        self._search, self._frame, self._order, self._solver = search, search.frame, order, solver
        self.relaxation = Relaxation(search.frame, order, solver)
        #: Why there is no bound, where there is none.
        self.trouble = ""

    def verdict(self) -> Minimum:
        search, frame, found = self._search, self._frame, blank(self._search, self._order)
        relaxed = self.relaxation.solve()
        self.trouble = relaxed.status
        if relaxed.status == "infeasible" and relaxed.bound:
            return self._infeasible(relaxed.bound, found)
        if relaxed.matrix is None or relaxed.bound is None:
            endless = relaxed.status.startswith("unbounded") and not search.bounded
            if relaxed.status.startswith("unbounded") and not endless:
                self.trouble = "the relaxation is too weak"
            return self._by_inspection(replace(found, status="unbounded" if endless else "failed"))
        outward = found.cone.substitution(frame.spread, frame.centre)
        found = replace(found, matrix=found.cone.project(outward @ relaxed.matrix @ outward.T))
        held = self._held(relaxed.matrix)
        guesses = held.points if held else _landmarks(relaxed.matrix, frame.n)
        ends = search.follow(frame, guesses)
        search.pool.zoom(frame)
        found = self._bounded(relaxed.bound, relaxed.matrix, found)
        found = self._by_inspection(found)
        if not found.optimal or found.continuum or not held or held.verdict == "many":
            return found
        listed = [tuple(point) for point in found.points]
        owners = [
            listed.index(tuple(end.point))
            for end, guess in zip(ends, guesses, strict=True)
            if end
            and tuple(end.point) in listed
            and norm(frame.inward(end.point) - guess) < MATCHED
        ]
        if len(owners) < len(guesses) or sorted(owners) != list(range(len(listed))):
            return found
        return self._completed(found, held.weights[np.argsort(owners)])

    def _held(self, matrix: Array) -> Extraction | None:
        n = self._frame.n
        return extracted(matrix, MomentCone(n, self._order).with_noise_units(np.ones(n)), None)

    def _infeasible(self, ray: Bound, found: Minimum) -> Minimum:
        search, least = self._search, np.ones(self._frame.n)
        if search.pool.best or not ray.error(least) < ray.level / 2:
            self.trouble = "it calls the problem infeasible, which does not stand a check"
            return self._by_inspection(found)
        everywhere = ray.error(search.reach(search.rivals)) < ray.level / 2
        scope = None if everywhere else self._box(ray.widest(least, ray.level / 2))
        return replace(found, status="infeasible", bound=np.inf, scope=scope)

    def _bounded(self, dual: Bound, matrix: Array, found: Minimum) -> Minimum:
        """With the dual's bound, over the widest box where that costs next to nothing."""
        search, frame = self._search, self._frame
        # The bound must hold wherever the solver put mass, and at every point that attains it.
        deviations = np.sqrt(np.abs(np.diag(matrix)[1 : frame.n + 1]))
        reach = np.abs(np.r_[search.points * 1.1, [deviations, np.ones(frame.n)]]).max(axis=0)
        whole = search.reach(search.rivals)
        error, value = dual.error(reach), (search.value - frame.offset) / frame.unit
        if not error <= USABLE * max(1, abs(dual.level)) or value < dual.level - error - TOLERANCE:
            self.trouble = "its solution is inaccurate"
            far = np.abs(matrix).max() > HUGE and not search.bounded
            return replace(found, status="unbounded" if far else "failed")
        optimal = search.pool.attained and attains(frame, value, dual.level - error)
        level = frame.offset + frame.unit * dual.level
        allowed = error + max(error, WIDENING * (1 + abs(level)) / frame.unit)
        if optimal and not attains(frame, value, dual.level - allowed):
            allowed = max(error, TOLERANCE - value + dual.level)
        everywhere = dual.error(whole) <= allowed
        reach = whole if everywhere else dual.widest(reach, allowed)
        bound = level - frame.unit * dual.error(reach)
        found = replace(found, scope=None if everywhere else self._box(reach))
        if not optimal:
            return replace(found, status="gap", bound=min(bound - found.tolerance, search.value))
        return self._optimal(found, bound)

    def _by_inspection(self, found: Minimum) -> Minimum:
        """The plain bound takes over where a point attains it; it holds everywhere."""
        search = self._search
        floor, value = float(search.floor), search.value
        if search.pool.attained and value - floor <= min(
            TOLERANCE * self._frame.unit, WIDENING * (1 + abs(value))
        ):
            return self._optimal(replace(found, scope=None), floor)
        if found.status in ("failed", "unbounded") and np.isfinite(floor):
            return replace(found, status="failed")
        return found

    def _optimal(self, found: Minimum, bound: float) -> Minimum:
        search, value = self._search, self._search.value
        bound, points = min(bound, value), search.pool.points
        continuum = search.pool.continuum
        if continuum:
            points = points[nearby(self._frame.inward(points))][:LISTED]
        least = TOLERANCE / 100 * min(self._frame.unit, 1 + abs(value))
        return replace(
            found,
            status="optimal",
            bound=bound,
            value=value,
            tolerance=max(2 * (value - bound), least),
            points=points[np.lexsort(self._frame.inward(points).round(9).T[::-1])],
            continuum=continuum,
        )

    def _completed(self, found: Minimum, weights: Array) -> Minimum:
        """The matrix holds just these points. It cannot see far ones, so a wider frame is asked."""
        search, frame = self._search, self._frame
        if self._solver in FIRST_ORDER or not search.pool.zoomed:
            return found
        complete, whole = (
            replace(found, complete=True, weights=weights),
            search.reach(search.rivals),
        )
        if whole.max() <= NEAR:
            return complete
        if self.relaxation.work > limits.RAISED_WORK:
            return found
        covers = whole.max() <= WIDER**3
        reach = np.maximum(whole, 1) if covers else np.full(frame.n, WIDER)
        wider = Scaled(search.problem, frame.centre, frame.spread * reach)
        matrix, before = (
            Relaxation(wider, self._order, self._solver).solve().matrix,
            search.pool.best,
        )
        if matrix is None or not (held := self._held(matrix)):
            return found
        search.follow(wider, held.points)
        if search.pool.best != before:
            return found
        if covers:
            return complete
        low, high = self._box(reach)
        outer = found.scope or (low, high)
        return replace(complete, scope=(np.maximum(low, outer[0]), np.minimum(high, outer[1])))

    def _box(self, reach: Array) -> Box:
        """In the user's variables, with its ends moved inward to round numbers."""
        low, high = self._frame.outward(np.array([-reach, reach]))
        unit = 10 ** (np.floor(np.log10(high - low)) - 2)
        return np.ceil(low / unit) * unit, np.floor(high / unit) * unit


def _landmarks(matrix: Array, n: int) -> Array:
    """Of a matrix that holds no points: its mean, and the two ends of its longest axis."""
    mean = matrix[0, 1 : n + 1]
    values, vectors = np.linalg.eigh(matrix[1 : n + 1, 1 : n + 1] - np.outer(mean, mean))
    return mean + np.outer([0, 1, -1], np.sqrt(abs(values[-1])) * vectors[:, -1])
