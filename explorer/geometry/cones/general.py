"""Cones given by a list of constraints."""

from collections.abc import Iterable
from copy import copy, deepcopy
from functools import cached_property

import numpy as np

from explorer import limits
from explorer.algebra.exact_matrices import Rational, fractions_of
from explorer.errors import InputError, MatrixLike, real_array, whole_number
from explorer.geometry.cones.base import Cone, check_size
from explorer.numerics.digits import MAX_DIGITS, decimal_error, digits_shown
from explorer.numerics.symmetric import EPSILON, Array, frozen, norm, pack, triangle, unpack, upper

#: Constraints with entries of this many digits may have been rounded. Shorter ones are exact.
ROUNDED_DIGITS = 4

#: Rounding to so many digits that it does not show leaves at most this relative error.
UNSEEN_ROUNDING = 10.0**-MAX_DIGITS


class SpectrahedralCone(Cone):
    """The cone {X ⪰ 0 : ⟨A_i, X⟩ = 0}.

    Args:
        constraints: The (N, N) matrices A_i, dense or sparse. Only their symmetric parts matter,
            and they need not be independent. Those that rounding to four digits or more has made
            independent are taken as dependent.
        size: N, which is needed only if there are no constraints.

    Example:
        >>> equal_diagonal = explorer.SpectrahedralCone([np.diag([1, -1])])
        >>> explorer.decompose(np.eye(2), equal_diagonal).ray_ranks
        [1, 1]
    """

    def __init__(self, constraints: Iterable[MatrixLike], *, size: int | None = None) -> None:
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
        self._exactly_given = [_as_given(constraint) for constraint in given]
        self.constraint_count = _independent(rows)
        self._basis = _row_basis(rows, self.constraint_count)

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

    def exact_violation(self, whole: Array) -> str:
        for number, constraint in enumerate(self._whole_constraints, 1):
            if (constraint * whole).sum():
                return f"constraint {number} does not give 0"
        return ""

    def whole_equations(self, columns: Array) -> Array:
        rows, others, _ = upper(columns.shape[1])
        change = Rational(columns.T, 1)
        inner = [Rational(a, 1).congruent(change).numerators for a in self._whole_constraints]
        equations = [matrix[rows, others] for matrix in inner]
        return np.array(equations, dtype=object).reshape(len(equations), len(rows))

    @cached_property
    def _whole_constraints(self) -> list[Array]:
        """A whole multiple of each constraint's symmetric part, with no entry rounded."""
        fractions = (fractions_of("A constraint", given) for given in self._exactly_given)
        return [Rational.of(matrix + matrix.T).numerators for matrix in fractions]

    def conditioned_for(self, matrix: Array) -> "SpectrahedralCone":
        """The copy of this cone in which X has a diagonal of ones and zeros."""
        sizes = np.sqrt(np.abs(np.diag(matrix)))
        sizes = np.where(sizes > 0, sizes / sizes.max(), 1)
        rows = pack(unpack(self._given) * np.outer(sizes, sizes))
        scaled = copy(self)
        scaled.scale = 1 / sizes
        scaled._basis = _row_basis(rows, self.constraint_count)  # noqa: SLF001
        return scaled


def _as_given(constraint: MatrixLike) -> MatrixLike:
    """A copy that keeps fractions as fractions, and a sparse matrix sparse."""
    return deepcopy(constraint) if hasattr(constraint, "toarray") else np.array(constraint)


def _independent(rows: Array) -> int:
    """How many packed constraints are independent by more than their rounding explains."""
    lengths = _lengths(rows)
    values = np.linalg.svd(rows / lengths, compute_uv=False)
    if not values.any():
        return 0
    entries = unpack(rows)
    errors = decimal_error(entries)
    errors[digits_shown(entries, errors) < ROUNDED_DIGITS] = 0
    printed = norm(pack(errors) / lengths)
    unseen = max(max(rows.shape) * EPSILON, UNSEEN_ROUNDING) * values[0]
    return int(np.count_nonzero(values > max(printed, unseen)))


def _row_basis(rows: Array, count: int) -> Array:
    """`count` orthonormal rows that span these as nearly as they can."""
    return np.linalg.svd(rows / _lengths(rows), full_matrices=False)[2][:count]


def _lengths(rows: Array) -> Array:
    """(m, 1): the largest entry of each row, and 1 for a row of zeros."""
    largest = np.abs(rows).max(axis=1, keepdims=True)
    return np.where(largest, largest, 1)
