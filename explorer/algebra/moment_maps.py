"""Linear maps from a vector of moments to the matrices of a relaxation."""

import numpy as np
from scipy import sparse

from explorer.algebra.monomials import forms
from explorer.algebra.scaled import Scaled
from explorer.numerics.symmetric import Array


class MomentMaps:
    """Maps from the moments up to degree 2 · order."""

    def __init__(self, problem: Scaled, order: int) -> None:
        self.table = problem.polynomials
        self.n = problem.n
        self.all = forms(problem.n, 2 * order)

    def rows(self, degree: int) -> Array:
        """The exponents of the monomials up to this degree."""
        exponents = self.all.exponents[:, 1:]
        return exponents[exponents.sum(axis=1) <= degree]

    def of(self, number: int | None, factors: Array) -> sparse.csr_array:
        """A sparse row for each factor x^α: the moments of x^α times a polynomial, or times 1."""
        weights = (
            np.eye(len(self.table.exponents))[0]
            if number is None
            else self.table.coefficients[number]
        )
        used = np.flatnonzero(weights)
        products = factors.reshape(-1, 1, self.n) + self.table.exponents[used]
        columns = self.all.find(self.all.key(products, self.all.d))
        rows = np.repeat(np.arange(len(columns)), len(used))
        entries = (np.tile(weights[used], len(columns)), (rows, columns.ravel()))
        return sparse.csr_array(entries, shape=(len(columns), self.all.size))

    def multiples(self, equalities: Array, degree: int) -> Array:
        """The equalities times each monomial, up to this degree."""
        parts = [
            self.of(int(j), self.rows(degree - self.table.degrees[j])).toarray() for j in equalities
        ]
        return np.concatenate([np.empty((0, self.all.size)), *parts])
