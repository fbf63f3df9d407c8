"""Arrays of floats with 300 digits, through python-flint.

They are NumPy arrays of `arb` objects, whose error radii are dropped. Arithmetic on them belongs
inside `with long_floats():`.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import numpy as np

from explorer.numerics.symmetric import Array

BITS = 1024

#: flint has one precision for all threads.
_TURN = threading.RLock()


@contextmanager
def long_floats() -> Iterator[None]:
    """Set the precision, and put the caller's own back afterwards."""
    from flint import ctx

    with _TURN:
        before, ctx.prec = ctx.prec, BITS
        try:
            yield
        finally:
            ctx.prec = before


def lengthened(values: Any) -> Array:
    """From an array of fractions, integers or doubles."""
    from flint import arb

    def convert(value: Any) -> Any:
        exact = Fraction(value)
        return (arb(exact.numerator) / exact.denominator).mid()

    return np.vectorize(convert, otypes=[object])(np.asarray(values, dtype=object))


def as_fraction(value: Any) -> Fraction:
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def product(left: Array, right: Array) -> Array:
    """Of two matrices."""
    return _array(_matrix(left) * _matrix(right))


def solve(matrix: Array, right: Array) -> Array:
    """X with `matrix` · X = `right`, for two matrices."""
    return _array(_matrix(matrix).solve(_matrix(right), algorithm="approx"))


def whitening(matrix: Array) -> Array:
    """W with W · `matrix` · Wᵀ = I, for a positive definite matrix."""
    size = len(matrix)
    lower = lengthened(np.zeros((size, size)))
    for j in range(size):
        column = matrix[j:, j] - lower[j:, :j] @ lower[j, :j]
        lower[j:, j] = [value.mid() for value in column / column[0].mid().sqrt()]
    return solve(lower, lengthened(np.eye(size)))


def transformed(matrices: Array, change: Array) -> Array:
    """W A Wᵀ for each symmetric A of (count, r, r), with W = `change`."""
    count, size, _ = matrices.shape
    half = product(matrices.reshape(-1, size), change.T).reshape(count, size, size)
    return product(half.transpose(0, 2, 1).reshape(-1, size), change.T).reshape(count, size, size)


def _matrix(array: Array) -> Any:
    from flint import arb_mat

    return arb_mat(array.shape[0], array.shape[1], array.ravel().tolist()).mid()


def _array(matrix: Any) -> Array:
    entries = np.array(matrix.mid().entries(), dtype=object)
    return entries.reshape(matrix.nrows(), matrix.ncols())
