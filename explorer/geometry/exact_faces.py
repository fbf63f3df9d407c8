"""The dimension of a face, counted in whole numbers.

The face of X spans the matrices Y of the cone's subspace with Y K = 0, for the kernel K of X. So
its dimension is that of the subspace, less the rank of those equations.
"""

import numpy as np

from explorer.algebra.exact_matrices import kernel_modulo, rank_modulo
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.pattern import PatternCone
from explorer.numerics.symmetric import Array, triangle

#: Entries of the equations up to which a run counts its first face exactly: about 20 ms of work.
QUICK_ENTRIES = 400_000


def quick_dimension(cone: Cone, matrix: Array, rank: int) -> int | None:
    """The dimension of the face of a whole matrix of this rank; None where that takes long."""
    if rank == cone.size:
        return cone.dimension
    if rank == 1 or not cone.constraint_count:
        return triangle(rank)
    entries = cone.size * (cone.size - rank) * cone.dimension
    if not isinstance(cone, PatternCone) or entries > QUICK_ENTRIES:
        return None
    return cone.dimension - rank_modulo(kernel_equations(cone, kernel_modulo(matrix)))


def kernel_equations(cone: PatternCone, kernel: Array) -> Array:
    """The whole matrix (N k, D) that takes the moments of Y to Y K, for a whole K of (N, k)."""
    held = np.ones((cone.size, cone.size), bool) if cone.zeros is None else ~cone.zeros
    rows, columns = np.nonzero(held)
    equations = np.zeros((cone.size, cone.dimension, kernel.shape[1]), dtype=kernel.dtype)
    np.add.at(equations, (rows, cone.products[rows, columns]), kernel[columns])
    return equations.transpose(0, 2, 1).reshape(-1, cone.dimension)
