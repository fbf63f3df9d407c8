"""The centre and spread of each variable, from its own moments."""

from math import comb

import numpy as np

from explorer.numerics.symmetric import EPSILON, Array

#: A variable's spread is believed while its top central moment implies at most this many times
#: the spread of its second. Solver noise ε on a constant variable implies ε^(-1/4) times or more.
HEAVY_TAIL = 6.0


def spread_and_size(raw: Array) -> tuple[Array, Array]:
    """From the means of x_j^p for p = 0, ..., 2d, as (2d + 1, n): two scales for each variable.

    Its spread about the mean, where that is believed; and its size, which is at least 1.
    """
    mean, degree = raw[1], len(raw) - 1
    with np.errstate(all="ignore"):
        terms = np.array(
            [comb(degree, j) * raw[j] * (-mean) ** (degree - j) for j in range(degree + 1)]
        )
        top = terms.sum(axis=0)
        deviation = np.sqrt(np.maximum(raw[2] - mean**2, 0))
        measured = top > 1e3 * EPSILON * np.abs(terms).sum(axis=0)
        reach = np.abs(top) ** (1 / degree)
        believed = measured & (reach < HEAVY_TAIL * deviation)
    size = np.maximum(1, np.sqrt(np.abs(raw[2])))
    # With d = 1 there is no second opinion on the spread, so nothing is magnified.
    return np.where(believed & (degree > 2), reach, size), size
