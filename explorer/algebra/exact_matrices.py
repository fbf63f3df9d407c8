"""Linear algebra without rounding, on arrays of Python's integers, through python-flint.

flint is imported on first use: it takes a tenth of a second to load, and most runs never need it.
"""

import numbers
from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import comb, lcm, prod
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.numerics.symmetric import Array, unit

#: A rank modulo this prime is never too high, and too low only if the prime divides a minor.
PRIME = 2**61 - 1

if TYPE_CHECKING:
    from flint import fmpz_mat, nmod_mat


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


def fractions_of(name: str, given: object) -> Array:
    """An array of integers, fractions or floats, as the fractions that they are exactly."""
    entries = np.asarray(given.toarray() if hasattr(given, "toarray") else given, dtype=object)
    try:
        fractions = [_fraction(value) for value in entries.flat]
    except (TypeError, ValueError, OverflowError, AttributeError) as error:
        raise InputError(f"{name} must hold integers, fractions or finite floats only.") from error
    return np.array(fractions, dtype=object).reshape(entries.shape)


def _fraction(value: Any) -> Fraction:
    if isinstance(value, numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(*value.as_integer_ratio())


def rank_modulo(matrix: Array, prime: int = PRIME) -> int:
    """The rank of a whole matrix modulo a prime."""
    return int(_modular(matrix, prime).rank())


def kernel_modulo(matrix: Array, prime: int = PRIME) -> Array:
    """Columns that span the kernel of a whole matrix modulo a prime."""
    basis, nullity = _modular(matrix, prime).nullspace()
    return _as_array(basis)[:, :nullity]


def exact_rank(matrix: Array) -> int:
    """The rank of a whole matrix over the rational numbers."""
    return int(_whole(matrix).rank())


def independent_columns(matrix: Array) -> list[int]:
    """The first columns of a whole matrix that span its range."""
    reduced, _, rank = _whole(matrix).rref()
    return [int(np.flatnonzero(row)[0]) for row in _as_array(reduced)[:rank]]


def exact_kernel(matrix: Array) -> Array:
    """Whole columns that span the kernel of a whole matrix."""
    basis, nullity = _whole(matrix).nullspace()
    return _as_array(basis)[:, :nullity]


def left_inverse(matrix: Rational) -> Rational:
    """(AᵀA)⁻¹ Aᵀ, which solves least squares, for a matrix A with independent columns."""
    whole = _whole(matrix.numerators)
    solved, denominator = (whole.transpose() * whole).solve(whole.transpose()).numer_denom()
    return Rational(_as_array(solved) * matrix.denominator, int(denominator))


def orthonormal_rows(matrix: Array, weights: Array) -> Array:
    """Doubles that span the independent whole rows of `matrix`, with columns times `weights`.

    The rows are made orthogonal before they are rounded, so they may be nearly parallel.
    """
    rows = matrix * Rational.of(fractions_of("A weight", weights)).numerators
    gram = _as_array(_whole(rows) * _whole(rows.T))
    found = []
    for count in range(1, len(rows) + 1):
        last = np.eye(count, dtype=int)[:, -1:]
        mix = _whole(gram[:count, :count]).solve(_whole(last)).numer_denom()[0]
        orthogonal = _as_array(mix.transpose() * _whole(rows[:count]))[0]
        found.append((orthogonal / np.abs(orthogonal).max()).astype(float))
    return unit(np.array(found), axis=1)


def is_semidefinite(matrix: Array) -> bool:
    """Whether a whole symmetric matrix is PSD: then det(x I + X) has no negative coefficient."""
    return all(coefficient >= 0 for coefficient in _whole(-matrix).charpoly().coeffs())


def kernel_projector(columns: Array) -> Array:
    """The orthogonal projector on what independent whole columns (N, r) leave, rounded once."""
    size, rank = columns.shape
    if rank in (0, size):
        return np.eye(size) if rank == 0 else np.zeros((size, size))
    basis = _whole(columns)
    solved, denominator = (basis.transpose() * basis).solve(basis.transpose()).numer_denom()
    rest = int(denominator) * np.eye(size, dtype=int).astype(object) - _as_array(basis * solved)
    return Rational(rest, int(denominator)).rounded()


def _whole(matrix: Array) -> Any:
    from flint import fmpz_mat

    rows, columns = matrix.shape
    return fmpz_mat(rows, columns, matrix.ravel().tolist())


def _modular(matrix: Array, prime: int) -> "nmod_mat":
    from flint import nmod_mat

    return nmod_mat(_whole(matrix), prime)


def _as_array(matrix: "fmpz_mat | nmod_mat") -> Array:
    entries = np.array([int(entry) for entry in matrix.entries()], dtype=object)
    return entries.reshape(matrix.nrows(), matrix.ncols())
