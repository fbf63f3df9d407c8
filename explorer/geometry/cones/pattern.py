"""Cones in which each entry holds one moment: X[i, j] = scale_i scale_j y[products[i, j]]."""

from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy import sparse

from explorer.algebra.exact_matrices import Rational
from explorer.geometry.cones.base import Cone, Pattern
from explorer.numerics.symmetric import Array, unpack, upper


class PatternCone(Cone):
    """A subclass sets `size` and `constraint_count`, and gives its `products`."""

    explicit_subspace = True

    @property
    @abstractmethod
    def products(self) -> Array:
        """(N, N): which of the D moments each entry holds. It is 0 for one of the `zeros`."""

    @property
    def zeros(self) -> Array | None:
        """(N, N): the entries that must be 0, if there are any."""
        return None

    @property
    def held(self) -> Array:
        """(N, N): the entries that hold a moment."""
        return np.ones((self.size, self.size), bool) if self.zeros is None else ~self.zeros

    @property
    def pattern(self) -> Pattern:
        return Pattern(self.products, self.held)

    @property
    def definition(self) -> dict[str, Array]:
        """A file holds a pattern that it has no name for as a general cone."""
        return {"constraints": unpack(self.constraints.toarray())}

    @property
    def _entries(self) -> Array:
        """The scale of each entry. It is cheap to form, and too large to keep."""
        entries = np.outer(self.scale, self.scale)
        return entries if self.zeros is None else entries * ~self.zeros

    @cached_property
    def _norms(self) -> Array:
        """The squared norm of each moment's pattern."""
        return np.bincount(self.products.ravel(), (self._entries**2).ravel())

    def moments(self, matrix: Array) -> Array:
        """The moments y of the nearest matrix of the pattern: (D,), indexed as `products`."""
        return np.bincount(self.products.ravel(), (matrix * self._entries).ravel()) / self._norms

    def project(self, matrix: Array) -> Array:
        hankel = self.moments(matrix).take(self.products)
        hankel *= self._entries
        return hankel

    @cached_property
    def unit_pattern(self) -> dict[np.dtype, tuple[Array, sparse.csc_array]]:
        """In each precision: the entries of `subspace`, and all of it as a sparse matrix."""
        index = self.products
        units = self._entries / np.sqrt(self._norms)[index]
        rows = index.ravel().astype(np.int32)
        starts = np.arange(index.size + 1, dtype=np.int32)
        return {
            held.dtype: (held, sparse.csc_array((held.ravel(), rows, starts)))
            for held in (units, units.astype(np.float32))
        }

    def coordinates(self, matrix: Array) -> Array:
        return (self.unit_pattern[matrix.dtype][1] @ matrix.ravel()).astype(float, copy=False)

    def from_coordinates(self, coordinates: Array) -> Array:
        matrix = coordinates.take(self.products)
        matrix *= self.unit_pattern[coordinates.dtype][0]
        return matrix

    def subspace(self) -> Array:
        units = self.unit_pattern[np.dtype(float)][0]
        index = self.products
        basis = np.zeros((self.dimension, self.size, self.size))
        basis[(index, *np.indices(index.shape))] = units
        return basis

    def exact_violation(self, whole: Array) -> str:
        first = self._first_copies()
        wrong = np.argwhere(whole != np.where(self.held, whole.ravel()[first], 0))
        if not wrong.size:
            return ""
        row, column = wrong[0]
        place = f"row {row + 1}, column {column + 1}"
        if not self.held[row, column]:
            return f"{place} is not 0"
        other_row, other_column = divmod(first[row, column], self.size)
        return f"{place} differs from row {other_row + 1}, column {other_column + 1}"

    def satisfied_by(self, matrix: Rational) -> bool:
        return not self.exact_violation(matrix.numerators)

    def whole_equations(self, columns: Array) -> Array:
        """Each entry of the upper triangle equals the first copy of its moment, or is 0."""
        rows, others, _ = upper(self.size)
        first = self._first_copies()[rows, others]
        held = self.held[rows, others]
        bound = ~held | (first != rows * self.size + others)
        left, right, _ = upper(columns.shape[1])

        def entries(i: Array, j: Array) -> Array:
            return (
                columns[i][:, left] * columns[j][:, right]
                + columns[j][:, left] * columns[i][:, right]
            )

        copies = entries(*np.divmod(first[bound], self.size)) * held[bound, None]
        return entries(rows[bound], others[bound]) - copies

    def _first_copies(self) -> Array:
        """(N, N): for each entry, the flat index of the first one that holds its moment."""
        places = np.flatnonzero(self.held)
        first = np.unique(self.products.ravel()[places], return_index=True)[1]
        return places[first][self.products]

    @cached_property
    def constraints(self) -> sparse.csr_array:
        """Helmert contrasts: each entry against the weighted mean of its moment's earlier ones."""
        i, j, weights = upper(self.size)
        moment = self.products[i, j]
        # An entry that must be 0 is a constraint of its own. The others are sorted by their
        # moments.
        zero = np.zeros(len(i), bool) if self.zeros is None else self.zeros[i, j]
        order = np.flatnonzero(~zero)[np.argsort(moment[~zero], kind="stable")]
        values = (weights * self.scale[i] * self.scale[j])[order]
        # How many earlier entries hold the same moment.
        place = np.arange(len(order)) - np.searchsorted(moment[order], moment[order])
        rows = [np.arange(zero.sum())]
        columns = [np.flatnonzero(zero)]
        data = [np.ones(zero.sum())]
        row_of = zero.sum() + np.cumsum(place > 0) - 1
        for count in range(1, place.max() + 1):
            last = np.flatnonzero(place == count)
            members = last[:, None] + np.arange(-count, 1)
            contrast = values[members]
            contrast[:, -1] = -(contrast[:, :-1] ** 2).sum(axis=1) / contrast[:, -1]
            contrast /= np.linalg.norm(contrast, axis=1, keepdims=True)
            rows.append(np.repeat(row_of[last], count + 1))
            columns.append(order[members].ravel())
            data.append(contrast.ravel())
        shape = (self.constraint_count, len(i))
        where = (np.concatenate(rows), np.concatenate(columns))
        return sparse.csr_array((np.concatenate(data), where), shape=shape)
