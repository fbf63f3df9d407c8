"""Spectrahedral cones {X ⪰ 0 : ⟨A_i, X⟩ = 0}."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np

from explorer import limits
from explorer.errors import InputError, real_array, whole_number
from explorer.geometry.symmetric import EPSILON, Array, frozen, norm, pack, triangle, unpack


class Cone(ABC):
    """The PSD matrices of `size` rows in a linear subspace of codimension `constraint_count`."""

    size: int
    constraint_count: int

    @property
    def dimension(self) -> int:
        """Dimension of the linear subspace."""
        return triangle(self.size) - self.constraint_count

    @property
    def labels(self) -> list[str]:
        """A name for each row."""
        return [str(row + 1) for row in range(self.size)]

    @property
    @abstractmethod
    def constraints(self) -> Any:
        """Orthonormal packed constraints, dense or sparse: (m, N(N+1)/2)."""

    @abstractmethod
    def project(self, matrix: Array) -> Array:
        """The nearest matrix that satisfies the linear constraints, for a symmetric one."""

    def subspace(self) -> Array:
        """An orthonormal basis of the matrices that satisfy the constraints: (dimension, N, N)."""
        return unpack(np.linalg.svd(self.constraints)[2][self.constraint_count :])

    def defect(self, matrix: Array) -> float:
        """Distance from the linear constraints."""
        return norm(matrix - self.project(matrix))


class SpectrahedralCone(Cone):
    """{X ⪰ 0 : ⟨A_i, X⟩ = 0} for dense or sparse N × N matrices A_i.

    Only the symmetric part of an A_i matters, and dependent ones are fine. With no constraints,
    `size=N` gives the whole PSD cone.
    """

    def __init__(self, constraints: Iterable[Any], *, size: int | None = None) -> None:
        given = list(constraints)
        if size is None and not given:
            raise InputError("A cone with no constraints needs its size: pass size=N.")
        if size is None:
            shape = getattr(given[0], "shape", None) or real_array("Constraint 1", given[0]).shape
            size = shape[0] if shape else 0
        self.size = whole_number("The size of the constraints", size, 1)
        check_size(self.size)
        if len(given) * self.size**2 > limits.MAX_ENTRIES:
            raise InputError(
                f"{len(given)} constraints of size {self.size} are too large: together they may "
                f"have {limits.MAX_ENTRIES:,} entries."
            )
        rows = np.zeros((len(given), triangle(self.size)))
        for index, constraint in enumerate(given):
            matrix = real_array(f"Constraint {index + 1}", constraint)
            if matrix.shape != (self.size, self.size):
                raise InputError(
                    f"Constraint {index + 1} has shape {matrix.shape}, but each must be square "
                    f"and {self.size} × {self.size}."
                )
            rows[index] = pack((matrix + matrix.T) / 2)
        #: The constraints as given, packed: what a saved run stores.
        self._given = frozen(rows)
        largest = np.abs(rows).max(axis=1, keepdims=True)
        _, values, basis = np.linalg.svd(rows / np.where(largest, largest, 1), full_matrices=False)
        self._basis = basis[values > max(rows.shape) * EPSILON * values.max(initial=0)]
        self.constraint_count = len(self._basis)

    def __repr__(self) -> str:
        return f"SpectrahedralCone({self.constraint_count} constraints, size={self.size})"

    @property
    def matrices(self) -> Array:
        """The symmetric parts of the A_i as given: (count, N, N)."""
        return unpack(self._given)

    @property
    def constraints(self) -> Array:
        return self._basis

    def project(self, matrix: Array) -> Array:
        return matrix - unpack(self._basis @ pack(matrix) @ self._basis)


def check_size(size: int) -> None:
    if size > limits.MAX_SIZE:
        rows = f"{size:,}" if size < 10**15 else "over 10¹⁵"
        raise InputError(f"Too large: N = {rows} rows, and the limit is {limits.MAX_SIZE:,}.")
