"""Linear algebra without rounding, on arrays of Python's integers, through python-flint.

flint is imported on first use: it takes a tenth of a second to load, and most runs never need it.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import comb, lcm, prod
from typing import Any, NamedTuple

import numpy as np

from explorer.numerics.symmetric import Array

#: A rank modulo this prime is never too high, and too low only if the prime divides a minor.
PRIME = 2**61 - 1


class Rational(NamedTuple):
    """A matrix of fractions, as whole `numerators` over one `denominator`."""

    numerators: Array
    denominator: int

    @classmethod
    def of(cls, fractions: Array) -> "Rational":
        """From an array that holds fractions or integers."""
        denominator = lcm(*{value.denominator for value in fractions.flat})
        whole = [value.numerator * (denominator // value.denominator) for value in fractions.flat]
        return cls(np.array(whole, dtype=object).reshape(fractions.shape), denominator)

    def rounded(self) -> Array:
        """The nearest doubles."""
        return (self.numerators / self.denominator).astype(float)

    def congruent(self, change: "Rational") -> "Rational":
        """T X Tᵀ, for this X and T = `change`."""
        left = _whole(change.numerators)
        result = left * _whole(self.numerators) * left.transpose()
        return Rational(_as_array(result), self.denominator * change.denominator**2)


def translation(exponents: Array, centre: Sequence[Fraction]) -> Rational:
    """T with v(x − centre) = T v(x), for the monomials v with these exponents (N, n).

    Where a variable's centre is not 0, each row divided by that variable must be a row too.
    """
    rows = [tuple(row) for row in exponents.tolist()]
    place = {row: index for index, row in enumerate(rows)}
    matrix = np.zeros((len(rows), len(rows)), dtype=object)
    for index, row in enumerate(rows):
        moved = [j for j, power in enumerate(row) if power and centre[j]]
        for powers in product(*(range(row[j] + 1) for j in moved)):
            kept = dict(zip(moved, powers, strict=True))
            divisor = tuple(kept.get(j, power) for j, power in enumerate(row))
            binomials = (comb(row[j], k) * (-centre[j]) ** (row[j] - k) for j, k in kept.items())
            matrix[index, place[divisor]] = prod(binomials)
    return Rational.of(matrix)


def rank_modulo(matrix: Array) -> int:
    """The rank of a whole matrix modulo `PRIME`."""
    return int(_modular(matrix).rank())


def kernel_modulo(matrix: Array) -> Array:
    """Columns that span the kernel of a whole matrix modulo `PRIME`."""
    basis, nullity = _modular(matrix).nullspace()
    return _as_array(basis)[:, :nullity]


def _whole(matrix: Array) -> Any:
    from flint import fmpz_mat

    rows, columns = matrix.shape
    return fmpz_mat(rows, columns, matrix.ravel().tolist())


def _modular(matrix: Array) -> Any:
    from flint import nmod_mat

    return nmod_mat(_whole(matrix), PRIME)


def _as_array(matrix: Any) -> Array:
    entries = np.array([int(entry) for entry in matrix.entries()], dtype=object)
    return entries.reshape(matrix.nrows(), matrix.ncols())
