"""The linear system of a Newton step: the Schur complement ⟨F_i, W F_j W⟩, with W = G⁻ᵀG⁻¹.

Both forms add a multiple of ttᵀ, for the coordinates t of the trace. Steps keep the trace, so that
term changes none. It removes a tiny eigenvalue along Y.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.linalg import cho_solve, cholesky, get_blas_funcs
from scipy.linalg.lapack import dpotrs

from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.faces import Face
from explorer.numerics.symmetric import Array, congruence, norm, pack, triangle, unpack

#: From this many unknowns a factorisation is the main cost, and tricks to save on it pay.
LARGE = 100

#: Measured: the form over moments pays from this dimension of the face.
MOMENTS_FROM = 300

#: It must also need this many times fewer operations.
MOMENTS_OVERHEAD = 1.6

#: The largest ratio of two pivots that single precision is trusted with.
SINGLE_PIVOT_RATIO = 300

#: Takes the coordinates of a right-hand side to those of the solution, which lies in the span.
Solve = Callable[[Array], Array]


class Schur(ABC):
    """One choice of unknowns for the Newton system."""

    #: Whether to factorise in single precision, as early iterations may. That only bends the search
    #: direction: Y stays in the span exactly, and Z is corrected later.
    rough = True

    @abstractmethod
    def coordinates(self, matrix: Array) -> Array:
        """A vector whose product with the coordinates of any Y in the span is ⟨matrix, Y⟩."""

    @abstractmethod
    def matrix(self, coordinates: Array) -> Array:
        """The r × r element of the span."""

    @abstractmethod
    def _factor(self, inverse: Array, trace: Array, precision: type) -> Solve:
        """Raises LinAlgError where the precision does not suffice."""

    def factor(self, inverse: Array, trace: Array) -> Solve:
        """The system for G⁻¹ and t, ready to be solved."""
        if self.rough:
            with suppress(np.linalg.LinAlgError):
                return self._factor(inverse, trace, np.float32)
        self.rough = False
        return self._factor(inverse, trace, np.float64)


class OverSpan(Schur):
    """The unknowns are the weights of the span's f matrices. The cost grows as r⁶."""

    def __init__(self, span: Array) -> None:
        self._span, self._flat = span, pack(span)
        self.rough = len(span) >= LARGE
        self._single = span.astype(np.float32) if self.rough else span

    def coordinates(self, matrix: Array) -> Array:
        return self._flat @ pack(matrix)

    def matrix(self, coordinates: Array) -> Array:
        return unpack(coordinates @ self._flat)

    def _factor(self, inverse: Array, trace: Array, precision: type) -> Solve:
        if precision is np.float32:
            rows = _scaled_rows(self._single, inverse, trace)
            factor = _cholesky((rows @ rows.T).T).astype(float)
        else:
            rows = _scaled_rows(self._span, inverse, trace)
            try:
                factor = np.linalg.cholesky(rows @ rows.T).T
            except np.linalg.LinAlgError:
                factor = np.asarray(np.linalg.qr(rows.T, mode="r"))
        return lambda side: dpotrs(factor, side)[0]


class OverMoments(Schur):
    """The unknowns are the D moments, each in a few entries, and the kernel gives equations."""

    def __init__(self, cone: PointCone, face: Face) -> None:
        self._cone, self._range, self._kernel = cone, face.range, face.kernel
        # The moments of sym(e_i kᵀ), for k in the kernel, span what is orthogonal to the face.
        normals = cone.kernel_equations(face.kernel)
        self._normals = np.linalg.svd(normals.T, full_matrices=False)[0][
            :, : cone.dimension - face.dimension
        ]

    @staticmethod
    def is_cheaper(cone: PointCone, face: Face) -> bool:
        """By a count of the operations in one factorisation."""
        f, r, moments = face.dimension, face.rank, cone.dimension
        dense = 4 * f * r**3 + f**2 * r**2 / 2 + f**3 / 3
        hankel = moments * (cone.size**3 + moments**2 / 3 + (2 * moments - f) * (moments - f))
        return f >= MOMENTS_FROM and MOMENTS_OVERHEAD * hankel < dense

    def coordinates(self, matrix: Array) -> Array:
        return self._inside(self._cone.coordinates(self._range @ matrix @ self._range.T))

    def matrix(self, coordinates: Array) -> Array:
        return self._range.T @ self._cone.from_coordinates(coordinates) @ self._range

    def _factor(self, inverse: Array, trace: Array, precision: type) -> Solve:
        # Any weight on the kernel gives the same solution. A typical one keeps the system definite.
        root = np.r_[inverse @ self._range.T, self._kernel.T * norm(inverse) / len(inverse) ** 0.5]
        system = self._cone.weighted_gram((root.T @ root).astype(precision)).T
        rank_one, many, one = get_blas_funcs(["syr", "trsm", "trsv"], [system])
        weight = np.trace(system) / len(system) / norm(trace) ** 2
        factor = _cholesky(rank_one(weight, trace, a=system, overwrite_a=True))
        normals = many(1.0, factor, self._normals, trans_a=1)
        equations = _cholesky((normals.T @ normals).T), False

        def solve(side: Array) -> Array:
            free = one(factor, side, trans=1)
            if normals.size:
                free -= normals @ cho_solve(equations, free @ normals, check_finite=False)
            return self._inside(one(factor, free).astype(float))

        def refined(side: Array) -> Array:
            """Near the optimum the equations cancel most of `free`, and its digits with it."""
            found = solve(side)
            image = inverse.T @ (inverse @ self.matrix(found) @ inverse.T) @ inverse
            rest = side - self.coordinates(image) - weight * (trace @ found) * trace
            return found + solve(rest)

        return refined if normals.size and precision is np.float64 else solve

    def _inside(self, coordinates: Array) -> Array:
        return coordinates - self._normals @ (coordinates @ self._normals)


def _scaled_rows(span: Array, inverse: Array, trace: Array) -> Array:
    """Rows whose Gram matrix is the system."""
    size = len(inverse)
    rows = np.empty((len(span), triangle(size) + 1), dtype=span.dtype)
    basis = np.ascontiguousarray(inverse.T, dtype=span.dtype)
    batch = 1 + 40_000 // size**2  # Small enough to stay in the cache.
    for first in range(0, len(span), batch):
        rows[first : first + batch, :-1] = pack(congruence(span[first : first + batch], basis))
    rows[:, -1] = trace * (norm(rows[:8, :-1]) / 3 / norm(trace))
    return rows


def _cholesky(system: Array) -> Array:
    """The upper factor, in place."""
    factor = cholesky(system, overwrite_a=True, check_finite=False)
    pivots = np.diag(factor)
    rough = factor.dtype == np.float32 and pivots.size > 0
    if rough and not pivots.max() < SINGLE_PIVOT_RATIO * pivots.min():
        raise np.linalg.LinAlgError("The system is too ill conditioned for single precision.")
    return factor
