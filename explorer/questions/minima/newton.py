"""Newton's method in hundreds of digits, on the user's own polynomials.

In floating point, (x − 2)¹² is flat to rounding over a range of 0.2, and (y − x²)² at x = 10⁴ has
no digit left. Here neither loses one that matters.
"""

from collections.abc import Sequence
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import combinations_with_replacement
from math import log10

import numpy as np

from explorer.algebra.polynomials import derivative
from explorer.algebra.problem import Problem
from explorer.checks.minimisers import FeasiblePoint
from explorer.interrupt import checkpoint
from explorer.numerics.long_floats import solve_decimals
from explorer.numerics.symmetric import Array, norm

#: The digits that are always used.
LEAST_DIGITS = 90

#: Further digits for each degree, since a flat minimum shows only in a high power of the distance.
DIGITS_A_DEGREE = 30

#: A system's diagonal is shifted in these last digits, so that a singular one has a solution.
SHIFTED_DIGITS = 50

#: No point is kept whose coordinates or value pass this, since floats could not hold their squares.
HUGE = 1e150

#: The method has converged once two steps running are this short, against the variables' sizes.
SETTLED = 1e-13

MAX_STEPS = 90

#: It has diverged once a step is this long, or the point has grown by the second factor.
LONGEST_STEP = 1e3
LARGEST_GROWTH = 1e9

#: The error is put at this many times the last change.
ERROR_FACTOR = 100

#: How far a point may break a constraint, against the size of its terms: exact ones, and rounded.
EXACT_VIOLATION = Decimal("1e-22")
ROUNDED_VIOLATION = Decimal("1e-11")

#: Sets that never meet can come as close as a power of 1/|x|. So past this size, neither huge terms
#: nor a far point make that test easier: it gets stricter.
LARGEST_SIZE = 10**6

#: Steps form a geometric series if each is a multiple of the last up to this share, with a ratio
#: between the two others. That many steps show it.
STEADY = 1e-4
LEAST_RATIO = 0.3
GREATEST_RATIO = 0.98
SERIES_STEPS = 3

Numbers = list[Decimal]

#: Each term as its coefficient, and its variables with their powers.
Terms = list[tuple[Decimal, list[tuple[int, int]]]]


class Newton:
    """The method for one problem. Its polynomials are numbered as in `Problem.polynomials`.

    Throughout, `scale` (n,) is the usual size of each variable.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._n = problem, problem.n
        self._derivatives: dict[tuple[int, ...], Terms] = {}
        #: The variables of each polynomial.
        self._uses = [
            sorted({j for exponents in p for j in np.flatnonzero(exponents).tolist()})
            for p in problem.polynomials
        ]
        magnitudes = [abs(log10(abs(c))) for p in problem.polynomials for c in p.values()]
        magnitude = int(max(magnitudes, default=0))
        digits = LEAST_DIGITS + DIGITS_A_DEGREE * 2 * problem.least_order + 4 * magnitude
        self._context = Context(prec=digits)
        self._shift = Decimal(10) ** (SHIFTED_DIGITS + magnitude - digits)

    def evaluated(self, point: Array) -> FeasiblePoint:
        """A point that is taken to be feasible, with its value."""
        with localcontext(self._context):
            value = Fraction(self._at(_numbers(point), 0))
        return FeasiblePoint(point, value, error=Fraction(), stationary=False)

    def is_feasible(self, point: Array, scale: Array) -> bool:
        """Whether a point meets the constraints as nearly as their coefficients are known."""
        allowed = ROUNDED_VIOLATION if self._problem.rounded else EXACT_VIOLATION
        with localcontext(self._context):
            return not self._broken(_numbers(point), scale, allowed)

    def limit(
        self, start: Array, active: Sequence[int], scale: Array, descend: bool = True
    ) -> FeasiblePoint | None:
        """A stationary point where the `active` constraints are 0, and any that get broken.

        Without `descend`, a feasible point near the start. None if the steps do not converge.
        """
        with localcontext(self._context):
            x, rows = _numbers(start), list(active)
            values: Numbers = []
            steps: list[Array] = []
            for _ in range(MAX_STEPS):
                checkpoint()
                rows += [k for k in self._broken(x, scale, self._shift) if k not in rows]
                try:
                    move = self._step(x, rows, descend)
                except ZeroDivisionError:
                    return None
                sizes = scale + np.abs(np.array(x, dtype=float))
                steps.append(np.array(move, dtype=float) / sizes)
                values.append(self._at(x, 0))
                factor = Decimal(_extrapolation(steps))
                x = [a - factor * b for a, b in zip(x, move, strict=True)]
                grown = (sizes > LARGEST_GROWTH * (scale + np.abs(start))).any()
                if grown or np.abs(steps[-1]).max() > LONGEST_STEP:
                    return None
                converged = len(steps) > 1 and np.abs(steps[-2:]).max() < SETTLED
                if converged and not self._broken(x, scale, EXACT_VIOLATION):
                    return self._with_error(x, values[-2], steps[-1], scale, descend)
        return None

    def _with_error(
        self, x: Numbers, earlier_value: Decimal, last_step: Array, scale: Array, stationary: bool
    ) -> FeasiblePoint | None:
        """The last iterate. A coordinate or a value that is lost in its own error becomes 0."""
        value = self._at(x, 0)
        if max(map(abs, [value, *x])) > HUGE:
            return None
        error = ERROR_FACTOR * abs(value - earlier_value) + self._shift * (1 + abs(value))
        point = np.array(x, dtype=float)
        point[np.abs(point) <= (ERROR_FACTOR * np.abs(last_step) + SETTLED**4) * scale] = 0
        if abs(value) <= error:
            value, error = Decimal(), 2 * error
        return FeasiblePoint(point, Fraction(value), Fraction(error), stationary)

    def _terms(self, number: int, by: tuple[int, ...]) -> Terms:
        """The terms of a polynomial's derivative by these variables."""
        if (number, *by) not in self._derivatives:
            p = self._problem.polynomials[number]
            for j in by:
                p = derivative(p, j)
            self._derivatives[number, *by] = [
                (Decimal(c.numerator) / c.denominator, [(j, k) for j, k in enumerate(e) if k])
                for e, c in p.items()
            ]
        return self._derivatives[number, *by]

    def _at(self, x: Numbers, number: int, *by: int, by_size: bool = False) -> Decimal:
        """A polynomial at x, or its derivative by these variables; `by_size` adds each |term|."""
        total = Decimal()
        for term, powers in self._terms(number, by):
            for j, power in powers:
                term *= x[j] ** power
            total += abs(term) if by_size else term
        return total

    def _broken(self, x: Numbers, scale: Array, share: Decimal) -> list[int]:
        """The constraints that x breaks by more than this share of their terms."""
        wide = [abs(a) + b for a, b in zip(x, _numbers(scale), strict=True)]
        far = max(Decimal(1), *(abs(a) / LARGEST_SIZE for a in x))
        share = max(share / far ** (2 * self._problem.least_order), self._shift)
        broken = []
        for k in range(1, len(self._problem.polynomials)):
            value = self._at(x, k)
            is_equality = k > len(self._problem.inequalities)
            excess = abs(value) if is_equality else -value
            if excess > 0:
                cap = LARGEST_SIZE * max(abs(c) for c, _ in self._terms(k, ()))
                if excess > share * min(self._at(wide, k, by_size=True), cap):
                    broken.append(k)
        return broken

    def _gradient(self, x: Numbers, number: int) -> Numbers:
        used = self._uses[number]
        return [self._at(x, number, j) if j in used else Decimal() for j in range(self._n)]

    def _step(self, x: Numbers, rows: list[int], descend: bool) -> Numbers:
        """From the KKT system with the constraints `rows` as equalities.

        Without `descend`, it is the shortest step that meets them to first order.
        """
        n, m = self._n, len(rows)
        system = np.full((n + m, n + m), Decimal())
        normals = np.array([self._gradient(x, k) for k in rows], dtype=object).reshape(m, n)
        system[n:, :n], system[:n, n:] = normals, normals.T
        slope = np.array(self._gradient(x, 0) if descend else [Decimal()] * n)
        if descend:
            multipliers = self._solved(normals @ normals.T, -normals @ slope, m) if m else []
            for k, multiplier in zip([0, *rows], [Decimal(1), *multipliers], strict=True):
                for i, j in combinations_with_replacement(self._uses[k], 2):
                    system[i, j] += multiplier * self._at(x, k, i, j)
                    system[j, i] = system[i, j]
        else:
            system[range(n), range(n)] = Decimal(1)
        return self._solved(system, np.r_[slope, [self._at(x, k) for k in rows]], n)[:n]

    def _solved(self, matrix: Array, right: Array, primal: int) -> Numbers:
        """Solve with the first `primal` diagonal entries shifted up, and the others down."""
        shifts = [self._shift] * primal + [-self._shift] * (len(right) - primal)
        return solve_decimals(matrix + np.diag(np.array(shifts)), right, self._context.prec)


def _numbers(values: Array) -> Numbers:
    return [Decimal(value) for value in values.tolist()]


def _extrapolation(steps: list[Array]) -> float:
    """The factor on the last step that sums a geometric series, as a multiple root gives; or 1."""
    if len(steps) < SERIES_STEPS:
        return 1.0
    first, second, third = steps[-SERIES_STEPS:]
    if not first.any() or not second.any():
        return 1.0
    ratio = float(third @ second / (second @ second))
    deviation = max(norm(third - ratio * second), norm(second - ratio * first))
    if deviation < STEADY * norm(third) and LEAST_RATIO < ratio < GREATEST_RATIO:
        return 1 / (1 - ratio)
    return 1.0
