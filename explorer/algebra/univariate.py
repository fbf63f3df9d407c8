"""Where a polynomial in one variable can be positive, and by how much.

Roots in floating point only suggest places. Every answer rests on signs of exact coefficients.
"""

from fractions import Fraction
from itertools import pairwise
from math import comb, inf

import numpy as np

from explorer.algebra.intervals import FAR, OUTWARD, Range
from explorer.algebra.polynomials import Polynomial, derivative, substituted, value_at
from explorer.numerics.symmetric import Array

#: A computed multiple root may be off by this share.
BLUR = 0.3


#: How often a range is halved to sharpen an upper bound.
HALVINGS = 12


def _roots(p: Polynomial) -> Array:
    """Their real parts."""
    top = max(map(abs, p.values()))
    coefficients = np.array([float(p.get((k,), 0) / top) for k in range(max(p)[0], -1, -1)])
    return np.roots(coefficients).real if abs(coefficients[0]) > FAR**-20 else np.array([FAR])


def _negative_from(p: Polynomial, start: Fraction | float, direction: int) -> bool:
    """Whether p < 0 from this place on, by the signs of its exact Taylor coefficients there."""
    moved = substituted(p, [Fraction(start)], [Fraction(direction)])
    return (0,) in moved and max(moved.values()) < 0


def span(p: Polynomial, half: Range) -> tuple[float, ...]:
    """The ends of a part of `half` outside which p < 0; none if that is all of it."""
    low, high = map(float, half)
    if low > high or (p and _negative_from(p, low, 1)):
        return ()
    roots = _roots(p) if p and max(p) > (0,) else np.empty(0)
    for direction in (1, -1) if len(roots) else ():
        last = direction * (direction * roots).max()
        near, end = (last + direction * (share * abs(last) + FAR**-4) for share in (OUTWARD, BLUR))
        if not low - 1 < near < min(high + 1, FAR):
            continue
        if _negative_from(p, near, direction):
            end = near
        elif not _negative_from(p, end, direction):
            continue
        # A multiple root is computed far less well, on either side, so it is found by halving.
        inner = last - direction * BLUR * abs(last)
        blurred = end != near or _negative_from(p, 2 * last - near, direction)
        while blurred and abs(end - inner) > OUTWARD * abs(last) + FAR**-4:
            middle = (end + inner) / 2
            inner, end = (inner, middle) if _negative_from(p, middle, direction) else (middle, end)
        low, high = (low, min(high, end)) if direction > 0 else (max(low, end), high)
    return (low, high) if low <= high else ()


def greatest(p: Polynomial, half: Range) -> Fraction | float:
    """An upper bound on p over a range of numbers that are 0 or more."""
    low, high = half
    if low > high or not p:
        return -inf if low > high else Fraction()
    if high == inf and p[max(p)] > 0:
        return inf
    slope = derivative(p, 0)
    turns = np.sort(_roots(slope)) if len(p) > 1 else np.empty(0)
    if high == inf:
        high = max(low, Fraction(np.max(turns, initial=0) * (1 + BLUR))) + 1
        if slope and not _negative_from(slope, high, 1):
            return inf
    cuts = [Fraction(x) for x in (low, *(turn for turn in turns if low < turn < high), high)]
    pieces = [(_ceiling(p, a, b), a, b) for a, b in pairwise(cuts)]
    reached = max(value_at(p, [x]) for x in cuts)
    for _ in range(HALVINGS):
        top, a, b = max(pieces)
        if top - reached <= OUTWARD * abs(reached) + FAR**-2:
            break
        pieces.remove((top, a, b))
        pieces += [(_ceiling(p, *ends), *ends) for ends in ((a, (a + b) / 2), ((a + b) / 2, b))]
    return max(pieces)[0]


def _ceiling(p: Polynomial, low: Fraction, high: Fraction) -> Fraction:
    """Its largest Bernstein coefficient, which it does not exceed on the range."""
    moved, top = substituted(p, [low], [high - low]), max(p)[0]
    return max(
        sum((c * comb(i, k) / comb(top, k) for (k,), c in moved.items()), Fraction())
        for i in range(top + 1)
    )
