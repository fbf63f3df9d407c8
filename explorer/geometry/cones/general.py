"""Cones given by a list of constraints."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from explorer import limits
from explorer.errors import InputError, real_array, whole_number
from explorer.geometry.cones.base import Cone, check_size
from explorer.numerics.symmetric import EPSILON, Array, frozen, pack, triangle, unpack


class SpectrahedralCone(Cone):
    """The cone {X ⪰ 0 : ⟨A_i, X⟩ = 0}.

    Args:
        constraints: The (N, N) matrices A_i, dense or sparse. Only their symmetric parts matter,
            and they need not be independent.
        size: N, which is needed only if there are no constraints.

    Example:
        >>> equal_diagonal = explorer.SpectrahedralCone([np.diag([1, -1])])
        >>> explorer.decompose(np.eye(2), equal_diagonal).ray_ranks
        [1, 1]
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
    def definition(self) -> dict[str, Array]:
        return {"constraints": unpack(self._given)}

    @property
    def constraints(self) -> Array:
        return self._basis

    def project(self, matrix: Array) -> Array:
        return matrix - unpack(self._basis @ pack(matrix) @ self._basis)
