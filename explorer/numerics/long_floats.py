"""Arrays of floats with hundreds of digits, through python-flint.

They are NumPy arrays of `arb` objects, whose error radii are dropped. Arithmetic on them belongs
inside `with long_floats():`.
"""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from math import ceil, log2
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from explorer.numerics.symmetric import Array

if TYPE_CHECKING:
    from flint import arb, arb_mat

#: About 300 digits.
BITS = 1024

#: flint has one precision for all threads.
_TURN = threading.RLock()


@contextmanager
def long_floats(bits: int = BITS) -> Iterator[None]:
    """Set the precision, and put the caller's own back afterwards."""
    from flint import ctx

    with _TURN:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def lengthened(values: ArrayLike | Sequence[Fraction]) -> Array:
    """An array of fractions, integers or doubles as long floats."""
    from flint import arb

    def convert(value: Fraction | float) -> "arb":
        exact = Fraction(value)
        return (arb(exact.numerator) / exact.denominator).mid()

    return np.vectorize(convert, otypes=[object])(np.asarray(values, dtype=object))


def as_fraction(value: "arb") -> Fraction:
    """The exact value of a long float."""
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def product(left: Array, right: Array) -> Array:
    """Of two matrices."""
    return _array(_matrix(left) * _matrix(right))


def solve(matrix: Array, right: Array) -> Array:
    """X with `matrix` · X = `right`, for two matrices."""
    return _array(_matrix(matrix).solve(_matrix(right), algorithm="approx"))


def solve_decimals(matrix: Array, right: Array, digits: int) -> list[Decimal]:
    """x with `matrix` · x = `right`, for decimals. Raises `ZeroDivisionError` if it is singular."""
    from flint import arb

    with long_floats(ceil(digits * log2(10))):
        table = np.vectorize(lambda value: arb(str(value)), otypes=[object])(np.c_[matrix, right])
        solution = solve(table[:, :-1], table[:, -1:])[:, 0]
        return [Decimal(value.str(digits, radius=False)) for value in solution]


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


def _matrix(array: Array) -> "arb_mat":
    from flint import arb_mat

    return arb_mat(array.shape[0], array.shape[1], array.ravel().tolist()).mid()


def _array(matrix: "arb_mat") -> Array:
    entries = np.array(matrix.mid().entries(), dtype=object)
    return entries.reshape(matrix.nrows(), matrix.ncols())
