"""The centre and spread of each variable, from its own moments."""

from math import comb

import numpy as np

from explorer.algebra.polynomials import QUADRATIC
from explorer.numerics.symmetric import EPSILON, Array

#: A variable's spread is believed while its top central moment implies at most this many times
#: the spread of its second. Solver noise ε on a constant variable implies ε^(-1/4) times or more.
HEAVY_TAIL = 6.0


#: A floor of noise keeps a variable's central moments from falling by more than this a degree.
FLOOR_RATIO = 0.1

#: No solver's floor lies under this share of the mass.
LOWEST_FLOOR = 1e-13


#: A central moment under this share of its terms is lost in rounding error.
LOST = 1e3 * EPSILON


def spread_and_size(raw: Array, relative: bool, units: Array | None) -> tuple[Array, Array]:
    """From the means of x_j^p for p = 0, ..., 2d, as (2d + 1, n): two scales for each variable.

    The first is its spread about the mean, where that is believed. The second is its size. Both
    follow a change of units, except where the moments may lie on a floor of absolute noise. Such a
    variable has a size of 1 at least, so that the noise is not magnified. `relative` says that
    there is no such floor, and `units` that there is one in these units.
    """
    mean, degree = raw[1], len(raw) - 1
    with np.errstate(all="ignore"):
        variance, top = (np.abs(_central(raw, power)) for power in (2, degree))
        deviation = np.sqrt(variance)
        top_root = top ** (1 / degree)
        root = np.sqrt(np.abs(raw[2]))
        # How far from the mean the points lie that make up the top moment.
        extent = np.zeros_like(mean)
        if degree > QUADRATIC:
            extent = np.nan_to_num((top / variance) ** (1 / (degree - 2)), posinf=0)
    # With d = 1 there is no second opinion on the spread.
    light_tail = (top > 0) & (top_root < HEAVY_TAIL * deviation)
    believed = (degree > QUADRATIC) & light_tail & (raw[2] > mean**2)
    rounded_to_zero = (raw[-1] == 0) & (raw[2] > LOWEST_FLOOR)
    floored = ~np.bool_(relative) & ((extent > FLOOR_RATIO) | rounded_to_zero)
    # No relative error makes a mean of squares negative.
    floored |= (raw[2::2] < 0).any(axis=0)
    # At d = 1 an ordinary size is left alone, since a seed's steps depend on it there.
    floored |= (units is not None) | ((degree == QUADRATIC) & (root > FLOOR_RATIO**2))
    least = np.maximum(root, 1 if units is None else units)
    own = np.maximum(root, top_root)
    own[own == 0] = 1
    spread = np.where(believed, top_root, np.where(floored, least, own))
    # A solver's equalities can make X singular too, and then the extent is where its floor lies.
    size = np.maximum(own, extent) if relative else own
    return spread, np.where(floored, least, size)


def remoteness(raw: Array) -> float:
    """mean² / variance, for the most remote variable whose top central moment rounding has lost.

    It is 1 if there is none. Such a variable cannot be standardised, and each degree then adds
    eigenvalues that are smaller by this factor. A solver's noise does not fall like that: it shows
    in the top central moment as much as in the variance.
    """
    mean, degree = raw[1], len(raw) - 1
    with np.errstate(all="ignore"):
        variance = _central(raw, 2) / mean**2
        terms = _central_terms(raw, degree)
        fourth = np.abs(_central(raw, min(degree, 4))) / mean**4
        top = (np.abs(terms.sum(axis=0)) + EPSILON * np.abs(terms).sum(axis=0)) / mean**degree
        lost = (_central(raw, degree) == 0) & (variance * FLOOR_RATIO > top)
        light_tail = fourth < HEAVY_TAIL**4 * variance**2
    return float(1 / variance[lost & light_tail].min(initial=1))


def _central(raw: Array, power: int) -> Array:
    """The central moment; 0 where it is lost in rounding error."""
    terms = _central_terms(raw, power)
    total = terms.sum(axis=0)
    return np.where(np.abs(total) > LOST * np.abs(terms).sum(axis=0), total, 0)


def _central_terms(raw: Array, power: int) -> Array:
    """The terms of the binomial expansion of a central moment: (power + 1, n)."""
    return np.array([comb(power, j) * raw[j] * (-raw[1]) ** (power - j) for j in range(power + 1)])
