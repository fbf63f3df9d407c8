"""The cone over a spectrahedron."""

from copy import copy
from functools import cached_property

import numpy as np

from explorer.algebra.exact_matrices import Rational, exact_kernel, orthonormal_rows
from explorer.algebra.pencils import Pencil
from explorer.geometry.cones.general import SpectrahedralCone
from explorer.geometry.cones.wording import PENCIL
from explorer.numerics.symmetric import Array, frozen, triangle, upper


class PencilCone(SpectrahedralCone):
    """The PSD matrices in the span of a pencil's A₀, ..., A_m, which must be independent."""

    pencil: Pencil
    wording = PENCIL

    def __init__(self, pencil: Pencil) -> None:
        self.pencil = pencil
        self.size = pencil.size
        self.constraint_count = triangle(self.size) - len(pencil.matrices)
        self._basis = self._complement(np.ones(self.size))
        self._given = frozen(self._basis)

    def __repr__(self) -> str:
        return f"PencilCone(in {', '.join(self.pencil.variables)}, size={self.size})"

    @property
    def definition(self) -> dict[str, Array]:
        return {**super().definition, "pencil": np.array(self.pencil.source)}

    def conditioned_for(self, matrix: Array) -> "PencilCone":
        scaled = copy(self)
        scaled.scale = super().conditioned_for(matrix).scale
        scaled._basis = self._complement(scaled.scale)  # noqa: SLF001
        return scaled

    def exact_violation(self, whole: Array) -> str:
        if self.pencil.rounded:
            return "the cone's pencil has numbers that were rounded"
        return super().exact_violation(whole)

    @cached_property
    def _whole_constraints(self) -> list[Array]:
        """Whole matrices that span all that is orthogonal to the pencil."""
        rows, columns, _ = upper(self.size)
        constraints = []
        for vector in exact_kernel(self._whole_entries).T:
            half = np.zeros((self.size, self.size), dtype=object)
            half[rows, columns] = vector
            constraints.append(half + half.T)
        return constraints

    @cached_property
    def _whole_entries(self) -> Array:
        """A whole multiple of each matrix's upper triangle, as a row."""
        rows, columns, _ = upper(self.size)
        return Rational.of(self.pencil.matrices[:, rows, columns]).numerators

    def _complement(self, scale: Array) -> Array:
        """Orthonormal packed constraints on the pencil with its rows multiplied by `scale`."""
        rows, columns, weights = upper(self.size)
        span = orthonormal_rows(self._whole_entries, scale[rows] * scale[columns] * weights)
        return np.linalg.svd(span)[2][len(span) :]
