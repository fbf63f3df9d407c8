"""Symmetric matrices as vectors, isometrically: ⟨A, B⟩ = pack(A) · pack(B)."""

from functools import lru_cache
from math import isqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

EPSILON = float(np.finfo(float).eps)

#: A computed number under this share of its scale is 0. It leaves room for seven digits of
#: magnified rounding error.
NEGLIGIBLE = 1e-9

#: The number of axes of a matrix.
MATRIX_AXES = 2

#: Index tables are cached up to this many rows.
CACHED_ROWS = 256

#: A positive number under every size that matters. It keeps a divisor from being 0.
TINY = 1e-300

#: The same for a number that will be squared.
TINY_ROOT = 1e-150

#: Added to the diagonal of a Gram matrix of unit vectors, so that rounding leaves it regular.
ROUNDING_RIDGE = 1e-15


def unit(vectors: Array, axis: int | None = None) -> Array:
    """At length 1: as a whole, or along an axis."""
    return vectors / np.linalg.norm(vectors, axis=axis, keepdims=True)


def is_table(array: Array) -> bool:
    """Whether an array has rows and columns, and no further axis."""
    return array.ndim == MATRIX_AXES


def is_square(array: Array) -> bool:
    """Whether an array is a table with as many rows as columns."""
    return is_table(array) and array.shape[0] == array.shape[1]


def triangle(size: int) -> int:
    """Dimension of the symmetric size × size matrices."""
    return size * (size + 1) // 2


def frozen(array: Array) -> Array:
    """The same array, made read-only."""
    array.setflags(write=False)
    return array


def norm(array: Array) -> float:
    """The Euclidean norm of all the entries; for a matrix, the Frobenius norm."""
    return float(np.linalg.norm(array))


def upper(size: int) -> tuple[Array, Array, Array]:
    """Rows, columns and weights (1 on the diagonal, √2 off it) of the upper triangle."""
    return _upper(size) if size <= CACHED_ROWS else _upper.__wrapped__(size)


@lru_cache(maxsize=256)
def _upper(size: int) -> tuple[Array, Array, Array]:
    rows, columns = np.triu_indices(size)
    return rows, columns, np.where(rows == columns, 1.0, np.sqrt(2))


def pack(matrices: Array) -> Array:
    """(..., r, r) to (..., r(r+1)/2)."""
    size = matrices.shape[-1]
    rows, columns, weights = upper(size)
    flat = matrices.reshape(*matrices.shape[:-2], size * size)
    packed = np.take(flat, rows * size + columns, axis=-1)
    packed *= weights.astype(packed.dtype)
    return packed


def unpack(vectors: Array) -> Array:
    """(..., r(r+1)/2) to (..., r, r)."""
    size = isqrt(2 * vectors.shape[-1])
    rows, columns, weights = upper(size)
    place = np.empty((size, size), dtype=np.intp)
    place[rows, columns] = place[columns, rows] = np.arange(len(rows))
    return np.take(vectors / weights, place, axis=-1)


def congruence(matrices: Array, basis: Array) -> Array:
    """Uᵀ F U for each symmetric F of (f, r, r), with U of (r, p)."""
    count, size, _ = matrices.shape
    right = (matrices.reshape(count * size, size) @ basis).reshape(count, size, basis.shape[1])
    return basis.T @ right


def packed_congruence(basis: Array) -> Array:
    """The matrix of pack(C) ↦ pack(Q C Qᵀ), for Q of (N, r): (N(N+1)/2, r(r+1)/2)."""
    i, j, outer = upper(basis.shape[0])
    a, b, inner = upper(basis.shape[1])
    first, second = basis[:, a] * (inner / 2), basis[:, b]
    product = first[i] * second[j]
    product += first[j] * second[i]
    product *= outer[:, None]
    return product


def eigen_descending(matrix: Array) -> tuple[Array, Array]:
    """The eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns."""
    values, vectors = np.linalg.eigh(matrix)
    return values[::-1], np.ascontiguousarray(vectors[:, ::-1])


def random_symmetric(size: int, generator: np.random.Generator) -> Array:
    """(G + Gᵀ)/2 with G standard normal: isotropic in the Frobenius norm."""
    draw = generator.standard_normal((size, size))
    return (draw + draw.T) / 2
