"""Where a polynomial in one variable can be positive, and by how much.

Roots in floating point only suggest places. Every answer rests on signs of exact coefficients,
which python-flint computes.
"""

from fractions import Fraction
from itertools import pairwise
from math import comb, inf
from typing import TYPE_CHECKING

import numpy as np

from explorer.algebra.intervals import FAR, OUTWARD, Range
from explorer.algebra.polynomials import Polynomial
from explorer.numerics.symmetric import Array

if TYPE_CHECKING:
    from flint import fmpq, fmpq_poly

#: A computed multiple root may be off by this share.
BLUR = 0.3

#: How often a range is halved to sharpen an upper bound.
HALVINGS = 12

#: Against the largest coefficient: a leading one under this puts a root out of reach.
LEAST_LEADING = FAR**-20

#: Absolute allowances, for a root and for a value that are about 0.
ROOT_ALLOWANCE = FAR**-4
VALUE_ALLOWANCE = FAR**-2


def span(p: Polynomial, half: Range) -> tuple[float, ...]:
    """The two ends of a part of the range `half` outside which p < 0; none if that is all of it."""
    low, high = map(float, half)
    exact = _in_flint(p)
    if low > high or _negative_from(exact, low, 1):
        return ()
    if exact.degree() > 0:
        roots = _roots(exact)
        high = min(high, _end(exact, roots.max(), 1, low, high))
        low = max(low, _end(exact, roots.min(), -1, low, high))
    return (low, high) if low <= high else ()


def _end(p: "fmpq_poly", root: float, direction: int, low: float, high: float) -> float:
    """A place near the outermost `root` past which p < 0; infinite if there is none to be shown.

    `direction` is 1 for the upper end and −1 for the lower. Places far outside the range from `low`
    to `high` are not tried.
    """
    accuracy = OUTWARD * abs(root) + ROOT_ALLOWANCE
    near = root + direction * accuracy
    far = root + direction * (BLUR * abs(root) + ROOT_ALLOWANCE)
    if not low - 1 < near < min(high + 1, FAR):
        return direction * inf
    if _negative_from(p, near, direction):
        if not _negative_from(p, 2 * root - near, direction):
            return near
        outer = near
    elif _negative_from(p, far, direction):
        outer = far
    else:
        return direction * inf
    # A multiple root is computed far less well, on either side, so it is found by bisection.
    inner = root - direction * BLUR * abs(root)
    while abs(outer - inner) > accuracy:
        middle = (outer + inner) / 2
        if _negative_from(p, middle, direction):
            outer = middle
        else:
            inner = middle
    return outer


def greatest(p: Polynomial, half: Range) -> Fraction | float:
    """An upper bound on p over a range of numbers that are 0 or more."""
    low, high = half
    if low > high:
        return -inf
    if not p:
        return Fraction()
    if high == inf and p[max(p)] > 0:
        return inf
    exact = _in_flint(p)
    slope = exact.derivative()
    turns = np.sort(_roots(slope)) if len(p) > 1 else np.empty(0)
    if high == inf:  # Past its last turn p falls, so a finite end will do.
        high = max(low, Fraction(np.max(turns, initial=0) * (1 + BLUR))) + 1
        if slope and not _negative_from(slope, high, 1):
            return inf
    # Bound p between its turns, and halve the highest piece until its bound is nearly reached.
    cuts = [Fraction(x) for x in (low, *(turn for turn in turns if low < turn < high), high)]
    pieces = [(_ceiling(exact, a, b), a, b) for a, b in pairwise(cuts)]
    reached = max(_fraction(exact(_rational(x))) for x in cuts)
    for _ in range(HALVINGS):
        top, a, b = max(pieces)
        if top - reached <= OUTWARD * abs(reached) + VALUE_ALLOWANCE:
            break
        pieces.remove((top, a, b))
        for ends in ((a, (a + b) / 2), ((a + b) / 2, b)):
            pieces.append((_ceiling(exact, *ends), *ends))
    return max(pieces)[0]


def _roots(p: "fmpq_poly") -> Array:
    """The real parts of the roots, in floating point."""
    largest = max(map(abs, p.coeffs()))
    falling = np.array([float(_fraction(c / largest)) for c in reversed(p.coeffs())])
    return np.roots(falling).real if abs(falling[0]) > LEAST_LEADING else np.array([FAR])


def _negative_from(p: "fmpq_poly", start: Fraction | float, direction: int) -> bool:
    """Whether p < 0 from this place on, by the signs of its Taylor coefficients there."""
    taylor = _moved(p, start, direction).coeffs()
    return bool(taylor) and taylor[0] < 0 and max(taylor) <= 0


def _ceiling(p: "fmpq_poly", low: Fraction, high: Fraction) -> Fraction:
    """The largest Bernstein coefficient of p, which it does not exceed on the range."""
    taylor = _moved(p, low, high - low).coeffs()
    degree = p.degree()
    bernstein = (
        sum((c * comb(i, k) / comb(degree, k) for k, c in enumerate(taylor)), _rational(0))
        for i in range(degree + 1)
    )
    return _fraction(max(bernstein))


def _moved(p: "fmpq_poly", start: Fraction | float, step: Fraction | int) -> "fmpq_poly":
    """p(start + step · x)."""
    from flint import fmpq_poly

    return p(fmpq_poly([_rational(start), _rational(step)]))


def _in_flint(p: Polynomial) -> "fmpq_poly":
    from flint import fmpq_poly

    (degree,) = max(p, default=(0,))
    return fmpq_poly([_rational(p.get((k,), 0)) for k in range(degree + 1)])


def _rational(value: Fraction | float) -> "fmpq":
    from flint import fmpq

    return fmpq(*value.as_integer_ratio())


def _fraction(value: "fmpq") -> Fraction:
    return Fraction(int(value.p), int(value.q))
