"""A linear matrix pencil A₀ + x₁ A₁ + … + x_m A_m with exact entries."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False)
class Pencil:
    """The matrix A₀ + Σ x_i A_i. `matrices` holds A₀, ..., A_m as fractions, (m + 1, N, N)."""

    variables: tuple[str, ...]
    matrices: Array
    #: The text that it was read from.
    source: str = ""
    #: Whether some of its numbers have been rounded to doubles, as a square root is.
    rounded: bool = False

    @property
    def size(self) -> int:
        """The number of rows."""
        return int(self.matrices.shape[1])

    def at(self, point: Sequence[Fraction]) -> Array:
        """The matrix of fractions at a point."""
        return np.tensordot(np.array([1, *point], dtype=object), self.matrices, 1)

    def with_constant_row(self, value: Fraction = Fraction(1)) -> "Pencil":
        """With one more row and column, which hold only `value` on the diagonal."""
        size = self.size + 1
        matrices = np.full((len(self.matrices), size, size), Fraction(0))
        matrices[:, :-1, :-1] = self.matrices
        matrices[0, -1, -1] = value
        return replace(self, matrices=matrices)

    def section(self, free: Sequence[int], point: Sequence[Fraction]) -> "Pencil":
        """The pencil in the variables numbered `free`, with the others fixed as in `point`."""
        fixed = [Fraction(0) if j in free else value for j, value in enumerate(point)]
        matrices = np.array([self.at(fixed), *(self.matrices[j + 1] for j in free)])
        return Pencil(tuple(self.variables[j] for j in free), matrices, rounded=self.rounded)


def as_written(value: float) -> Fraction:
    """The shortest decimal that rounds to this double, so that 0.6 is 3/5."""
    return Fraction(repr(float(value)))
