"""The dimension of a face, counted in whole numbers.

The face with the range R and the kernel K spans two descriptions of one space: the R C Rᵀ that
satisfy the cone's constraints, and the Y of the cone's subspace with Y K = 0. Its dimension is the
number of unknowns less the rank of the equations, in whichever description is smaller.
"""

import numpy as np

from explorer import limits
from explorer.algebra.exact_matrices import PRIME, exact_rank, kernel_modulo, rank_modulo
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import Array, triangle

#: Entries of the equations up to which a run counts its first face exactly: about 20 ms of work.
QUICK_ENTRIES = 400_000


def quick_dimension(cone: Cone, matrix: Array, rank: int) -> int | None:
    """The dimension of the face of a whole matrix of this rank; None where that takes long."""
    if rank == cone.size:
        return cone.dimension
    if rank == 1 or not cone.constraint_count:
        return triangle(rank)
    if _kernel_entries(cone, rank) > QUICK_ENTRIES:
        return None
    return _through_kernel(cone, matrix, PRIME)


def check_countable(cone: Cone, rank: int) -> None:
    """Raises `InputError` where the equations of a face of this rank are too many."""
    entries = min(_range_entries(cone, rank), _kernel_entries(cone, rank))
    if entries > limits.MAX_FACE_PROOF_ENTRIES:
        raise InputError(
            f"Too large: the equations of this face have {entries:,.0f} entries, and a proof may "
            f"have {limits.MAX_FACE_PROOF_ENTRIES:,}."
        )


def dimension_modulo(cone: Cone, columns: Array, prime: int) -> int:
    """An upper bound on the dimension of the face whose range these whole columns (N, r) span.

    They must be independent modulo the prime. The bound is exact unless the prime divides a minor.
    """
    rank = columns.shape[1]
    if _kernel_entries(cone, rank) < _range_entries(cone, rank):
        return _through_kernel(cone, columns, prime)
    return triangle(rank) - rank_modulo(cone.whole_equations(columns % prime), prime)


def exact_dimension(cone: Cone, columns: Array) -> int:
    """The dimension of the face of a matrix of the cone, from independent whole columns of it."""
    rank = columns.shape[1]
    if rank <= 1:
        return rank
    if rank == cone.size and cone.pattern:
        return cone.dimension
    check_countable(cone, rank)
    if cone.pattern and rank_modulo(columns, PRIME) == rank:
        # Where the upper bound is what counting guarantees, nothing more needs to be shown.
        least = max(1, triangle(rank) - cone.constraint_count)
        if dimension_modulo(cone, columns, PRIME) == least:
            return least
    bits = _range_entries(cone, rank) * int(np.abs(columns).max()).bit_length()
    if bits > limits.MAX_EXACT_RANK_BITS:
        raise InputError(
            f"Too large: the equations of this face have {bits:,} bits, counted in entries of X, "
            f"and their exact rank is found for up to {limits.MAX_EXACT_RANK_BITS:,}."
        )
    return triangle(rank) - exact_rank(cone.whole_equations(columns))


def _through_kernel(cone: Cone, columns: Array, prime: int) -> int:
    """A face's dimension modulo a prime, from the equations Y K = 0 on the moments of Y.

    K is the kernel that annihilates `columns`.
    """
    pattern = cone.pattern
    assert pattern is not None
    kernel = kernel_modulo(columns.T, prime)
    rows, others = np.nonzero(pattern.held)
    equations = np.zeros((cone.size, cone.dimension, kernel.shape[1]), dtype=kernel.dtype)
    np.add.at(equations, (rows, pattern.products[rows, others]), kernel[others])
    stacked = equations.transpose(0, 2, 1).reshape(-1, cone.dimension)
    return cone.dimension - rank_modulo(stacked, prime)


def _range_entries(cone: Cone, rank: int) -> int:
    """The size of the equations on R C Rᵀ."""
    return cone.constraint_count * triangle(rank)


def _kernel_entries(cone: Cone, rank: int) -> float:
    """The size of the equations Y K = 0, which only a pattern of moments has."""
    if cone.pattern is None:
        return np.inf
    return cone.size * (cone.size - rank) * cone.dimension
