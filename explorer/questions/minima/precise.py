"""Newton's method in hundreds of digits, on the user's own polynomials.

In floating point, (x − 2)¹² is flat to rounding over a range of 0.2, and (y − x²)² at x = 10⁴ has
no digit left. Here neither loses one that matters.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import combinations_with_replacement
from math import log10

import numpy as np

from explorer.algebra.polynomials import Polynomial, derivative
from explorer.algebra.problem import Problem
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import Array, norm

#: Digits: at least, and for each degree, since a flat minimum shows only in a high power of the
#: distance. A system's diagonal is shifted by all but the last few, so that a singular one has a
#: solution.
DIGITS, A_DEGREE, SPARE = 90, 30, 50

#: No point is kept whose coordinates or value pass this, since floats could not hold their squares.
HUGE = 1e150

#: Newton's method has settled once two steps running are this short, against the variables' sizes.
SETTLED, STEPS = 1e-13, 90

#: How far a point may break a constraint, against the size of its terms: exact ones, and rounded.
#: Sets that never meet can come as close as a power of 1/|x|. So past this size, neither huge
#: terms nor a far point make that test easier: it gets stricter.
_BROKEN, _BROKEN_IF_ROUNDED, _LARGEST = Decimal("1e-22"), Decimal("1e-11"), 10**6

Numbers = list[Decimal]
_Terms = list[tuple[Decimal, list[tuple[int, int]]]]


@dataclass(frozen=True, eq=False)
class Spot:
    """A feasible point, in the user's variables."""

    point: Array
    value: Fraction
    #: How far `value` may be from the value at the limit of Newton's method.
    doubt: Fraction
    #: Whether that method came to rest here. It drifts on where an infimum is not attained.
    settled: bool


class Precise:
    """Polynomials are numbered as in `Problem.polynomials`."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._n = problem, problem.n
        self._terms: dict[tuple[int, ...], _Terms] = {}
        self._uses = [
            sorted({j for e in p for j in np.flatnonzero(e).tolist()}) for p in problem.polynomials
        ]
        numbers = [abs(log10(abs(c))) for p in problem.polynomials for c in p.values()]
        digits = DIGITS + A_DEGREE * 2 * problem.least_order + 4 * int(max(numbers, default=0))
        self._digits, self._shift = (
            Context(prec=digits),
            Decimal(10) ** (SPARE + int(max(numbers, default=0)) - digits),
        )
        self._constraints = range(1, len(problem.polynomials))

    def spot(self, point: Array) -> Spot:
        """At a point that is taken to be feasible."""
        with localcontext(self._digits):
            return Spot(point, Fraction(self._at(_numbers(point), 0)), Fraction(), False)

    def holds(self, point: Array, scale: Array) -> bool:
        with localcontext(self._digits):
            share = _BROKEN_IF_ROUNDED if self._problem.rounded else _BROKEN
            return not self._broken(_numbers(point), scale, share)

    def newton(
        self, start: Array, active: Sequence[int], scale: Array, descend: bool = True
    ) -> Spot | None:
        """A stationary point where the `active` constraints are 0, and any that get broken.

        Without `descend`, a feasible point near the start. None if the steps do not settle.
        """
        with localcontext(self._digits):
            x, rows, values = _numbers(start), list(active), []
            steps: list[Array] = []
            for _ in range(STEPS):
                checkpoint()
                rows += [k for k in self._broken(x, scale, self._shift) if k not in rows]
                move = self._step(x, rows, descend)
                sizes = scale + np.abs(np.array(x, dtype=float))
                steps.append(np.array(move, dtype=float) / sizes)
                values.append(self._at(x, 0))
                leap = Decimal(_leap(steps))
                x = [a - leap * b for a, b in zip(x, move, strict=True)]
                if np.abs(steps[-1]).max() > 1e3 or (sizes > 1e9 * (scale + np.abs(start))).any():
                    return None
                resting = len(steps) > 1 and np.abs(steps[-2:]).max() < SETTLED
                if resting and not self._broken(x, scale, _BROKEN):
                    break
            else:
                return None
            value = self._at(x, 0)
            if max(map(abs, [value, *x])) > HUGE:
                return None
            doubt = 100 * abs(value - values[-2]) + self._shift * (1 + abs(value))
            point = np.array(x, dtype=float)
            point[np.abs(point) <= (100 * np.abs(steps[-1]) + SETTLED**4) * scale] = 0
            if abs(value) <= doubt:
                value, doubt = Decimal(), 2 * doubt
            return Spot(point, Fraction(value), Fraction(doubt), descend)

    def _polynomial(self, number: int, by: tuple[int, ...]) -> _Terms:
        if (number, *by) not in self._terms:
            p: Polynomial = self._problem.polynomials[number]
            for j in by:
                p = derivative(p, j)
            self._terms[number, *by] = [
                (Decimal(c.numerator) / c.denominator, [(j, k) for j, k in enumerate(e) if k])
                for e, c in p.items()
            ]
        return self._terms[number, *by]

    def _at(self, x: Numbers, number: int, *by: int, by_size: bool = False) -> Decimal:
        """A polynomial, or its derivative by these variables."""
        total = Decimal()
        for term, powers in self._polynomial(number, by):
            for j, power in powers:
                term *= x[j] ** power
            total += abs(term) if by_size else term
        return total

    def _broken(self, x: Numbers, scale: Array, share: Decimal) -> list[int]:
        wide = [abs(a) + b for a, b in zip(x, _numbers(scale), strict=True)]
        broken, far = [], max(Decimal(1), *(abs(a) / _LARGEST for a in x))
        share = max(share / far ** (2 * self._problem.least_order), self._shift)
        for k in self._constraints:
            value = self._at(x, k)
            excess = abs(value) if k > len(self._problem.inequalities) else -value
            if excess > 0:
                cap = _LARGEST * max(abs(c) for c, _ in self._polynomial(k, ()))
                broken += [k] * (excess > share * min(self._at(wide, k, by_size=True), cap))
        return broken

    def _gradient(self, x: Numbers, number: int) -> Numbers:
        used = self._uses[number]
        return [self._at(x, number, j) if j in used else Decimal() for j in range(self._n)]

    def _step(self, x: Numbers, rows: list[int], descend: bool) -> Numbers:
        n, m = self._n, len(rows)
        system = np.full((n + m, n + m), Decimal())
        normals = np.array([self._gradient(x, k) for k in rows], dtype=object).reshape(m, n)
        system[n:, :n], system[:n, n:] = normals, normals.T
        slope = np.array(self._gradient(x, 0) if descend else [Decimal()] * n)
        if descend:
            weights = _solved(normals @ normals.T, -normals @ slope, m, self._shift) if m else []
            for k, weight in zip([0, *rows], [Decimal(1), *weights], strict=True):
                for i, j in combinations_with_replacement(self._uses[k], 2):
                    system[i, j] += weight * self._at(x, k, i, j)
                    system[j, i] = system[i, j]
        else:
            system[range(n), range(n)] = Decimal(1)
        return _solved(system, np.r_[slope, [self._at(x, k) for k in rows]], n, self._shift)[:n]


def _numbers(values: Array) -> Numbers:
    return [Decimal(value) for value in values.tolist()]


def _solved(matrix: Array, right: Array, upper: int, shift: Decimal) -> Numbers:
    """By elimination. The first `upper` diagonal entries are shifted up, and the others down."""
    size = len(right)
    table = np.c_[matrix, right]
    table[range(size), range(size)] += np.array(
        [shift if j < upper else -shift for j in range(size)]
    )
    for j in range(size):
        best = j + int(np.abs(table[j:, j]).argmax())
        table[[j, best]] = table[[best, j]]
        table[j, j:] /= table[j, j] or shift
        others = [i for i in np.flatnonzero(table[:, j]) if i != j]
        table[others, j:] -= np.outer(table[others, j], table[j, j:])
    return list(table[:, -1])


def _leap(steps: list[Array]) -> float:
    """At a multiple root each step is a fixed share of the last. This is then their sum."""
    if len(steps) < 3 or not (steps[-2].any() and steps[-3].any()):
        return 1.0
    first, second, third = steps[-3:]
    ratio = float(third @ second / (second @ second))
    steady = max(norm(third - ratio * second), norm(second - ratio * first)) < 1e-4 * norm(third)
    return 1 / (1 - ratio) if steady and 0.3 < ratio < 0.98 else 1.0
