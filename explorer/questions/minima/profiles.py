"""A look far outside the frame, where a relaxation and a local descent are both blind.

Each variable in turn is held at places from near the centre to 10⁸ half-widths away, and the
others are chosen one by one, from the roots of polynomials in one variable. That follows a curved
valley or a constraint to any distance. The result is the variable's *profile*.
"""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from explorer.algebra.polynomials import Polynomial
from explorer.algebra.problem import Problem
from explorer.algebra.trees import evaluated
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import Array

#: Places on a profile in each factor of ten.
DENSITY = 8

#: The powers of ten that a profile spans.
SPAN = (-1, 8)

#: A dip is looked at through this many places, and this often, each time eight times closer.
ZOOM_PLACES = 17
ZOOMS = 7

#: Dips that are looked at.
DIPS = 8

#: Against the size that `evaluated` gives: the most that rounding can do.
ROUNDING = 1e-15

#: Terms × variables² past which the profiles would take over a second, and get fewer places.
WORK = 4000


class Profiles:
    """The profile of each variable, about the centre of a frame with these half-widths."""

    def __init__(self, problem: Problem, centre: Array, spread: Array) -> None:
        self._problem, n = problem, problem.n
        self._tables = [_table(p, n) for p in problem.polynomials]
        work = n * n * sum(len(values) for _, values in self._tables)
        density = max(1, min(DENSITY, round(DENSITY * WORK / max(work, 1))))
        outward = 10 ** np.linspace(*SPAN, density * (SPAN[1] - SPAN[0]) + 1)
        places = np.r_[-outward[::-1], 0, outward]
        starts = np.tile(centre, (n, len(places), 1))
        for j in range(n):
            starts[j, :, j] += spread[j] * places
        self._zooms = ZOOMS if density > 1 else 0
        self._points, self._scores = self._swept(starts, np.arange(n))
        #: (2n, 2, n): the last point at each end of a profile, after the one ten times nearer.
        self.ends = self._points[:, [[density, 0], [-1 - density, -1]]].reshape(-1, 2, n)

    def dips(self, known: Array) -> Array:
        """The bottoms of the dips, at the ends too, other than those that hold a `known` point."""
        ranks = np.pad(_ranks(self._scores), ((0, 0), (1, 1)), constant_values=self._scores.size)
        variable, at = np.nonzero(
            (ranks[:, 1:-1] < ranks[:, :-2]) & (ranks[:, 1:-1] < ranks[:, 2:])
        )
        last = self._points.shape[1] - 1
        low, high = (
            self._points[variable, (at + side).clip(0, last), variable] for side in (-1, 1)
        )
        new = ~((low <= known[:, variable]) & (known[:, variable] <= high)).any(axis=0)
        chosen = np.flatnonzero(new)[np.lexsort(self._scores[variable, at][new].T[::-1])][:DIPS]
        variable, low, high = variable[chosen], low[chosen], high[chosen]
        points = self._points[variable, at[chosen]]
        each = np.arange(len(chosen))
        for _ in range(self._zooms if len(chosen) else 0):
            starts = np.repeat(points[:, None], ZOOM_PLACES, axis=1)
            starts[each, :, variable] = np.linspace(low, high, ZOOM_PLACES, axis=1)
            swept, scores = self._swept(starts, variable)
            points = swept[each, _ranks(scores).argmin(axis=1)]
            step = (high - low) / (ZOOM_PLACES - 1)
            low = points[each, variable] - step
            high = points[each, variable] + step
        return points

    def _swept(self, starts: Array, variable: Array) -> tuple[Array, Array]:
        """The points and their scores after each free variable has been chosen in turn.

        The starts are (profiles, places, n), and one `variable` is held in each profile.
        """
        n = self._problem.n
        points = starts.reshape(-1, self._problem.n).copy()
        fixed = np.repeat(variable, starts.shape[1])[:, None] == np.arange(n)
        chosen = fixed.copy()
        for j in [*range(n), *reversed(range(n - 1))]:
            checkpoint()
            chosen[:, j], free = True, ~fixed[:, j]
            if free.any():
                points[free, j] = self._best(points[free], j, chosen[free])
        scores = self._scored(list(points.T), chosen, range(len(self._tables)))
        return points.reshape(starts.shape), scores.reshape(*starts.shape[:2], 2)

    def _best(self, points: Array, j: int, chosen: Array) -> Array:
        """For each point, the best value of one variable."""
        options, numbers = [points[:, j : j + 1]], []
        for number, (exponents, values) in enumerate(self._tables):
            if degree := int(exponents[:, j].max()):
                numbers.append(number)
                terms = np.tile(values, (len(points), 1))
                for i in set(np.flatnonzero(exponents.any(axis=0))) - {j}:
                    powers = np.vander(points[:, i], exponents[:, i].max() + 1, increasing=True)
                    terms *= powers[:, exponents[:, i]]
                rising = terms @ (exponents[:, j, None] == np.arange(degree + 1))
                options.append(_roots(rising[:, 1:] * np.arange(1, degree + 1)))
                if number:  # A constraint's zeros are the ends of what it allows.
                    options.append(_roots(rising))
        tried = np.concatenate(options, axis=1)
        columns = [tried if i == j else column[:, None] for i, column in enumerate(points.T)]
        best = _ranks(self._scored(columns, chosen[:, None], numbers)).argmin(axis=1)
        return tried[np.arange(len(tried)), best]

    def _scored(self, columns: list[Array], chosen: Array, numbers: Iterable[int]) -> Array:
        """(..., 2): how far the constraints on the chosen variables are broken; and the value."""
        problem = self._problem
        places = dict(zip(problem.variables, columns, strict=True))
        scores = np.zeros((*np.broadcast_shapes(*(column.shape for column in columns)), 2))
        for number in numbers:
            value, size = evaluated(problem.trees[number], places)
            exponents, values = self._tables[number]
            if number == 0:
                scores[..., 1] = value + ROUNDING * size
                continue
            excess = abs(value) if number > len(problem.inequalities) else -value
            counts = chosen[..., exponents.any(axis=0)].all(axis=-1) & ~(excess <= ROUNDING * size)
            scores[..., 0] += np.where(counts, excess / np.abs(values).max(), 0)
        return np.nan_to_num(scores, nan=np.inf)


def _table(polynomial: Polynomial, n: int) -> tuple[Array, Array]:
    terms = polynomial or {(0,) * n: Fraction()}
    return np.array(list(terms)), np.array(list(terms.values()), dtype=float)


def _ranks(scores: Array) -> Array:
    """Along the second axis: feasibility first, then the value. Of equals, the earlier."""
    return np.lexsort((scores[..., 1], scores[..., 0]), axis=1).argsort(axis=1)


def _roots(rising: Array) -> Array:
    """The real parts of the roots of each row of coefficients; 0 where they are not defined."""
    degree = rising.shape[1] - 1
    if not degree:
        return np.empty((len(rising), 0))
    companion = np.tile(np.eye(degree, k=-1), (len(rising), 1, 1))
    companion[:, :, -1] = np.nan_to_num(-rising[:, :-1] / rising[:, -1:], posinf=0, neginf=0)
    return np.linalg.eigvals(companion).real
