"""Monomials of degree at most d in n variables. A full basis is ordered 1, x, y, x², xy, y², ...

They are handled as forms of degree d in (x₀, x₁, ..., xₙ) with x₀ = 1, so that a point at infinity
(x₀ = 0) is no special case.
"""

from functools import cached_property, lru_cache
from itertools import combinations_with_replacement
from math import comb
from weakref import WeakValueDictionary

import numpy as np
from scipy.special import factorial

from explorer.numerics.symmetric import Array, frozen, unit

#: Tables of up to this many monomials are kept for good.
CACHED_FORMS = 600


class Monomials:
    """Any N monomials, each made homogeneous of degree d by powers of x₀."""

    def __init__(self, n: int, factors: Array) -> None:
        self.n, (self.size, self.d) = n, factors.shape
        #: (N, d): the variables that each monomial multiplies, ascending.
        self.factors = factors
        # Keys add as exponents do, so products are found by one addition and one look-up.
        self.variable_keys = np.random.default_rng(0).integers(2**64, size=n + 1, dtype=np.uint64)
        self.keys = self.variable_keys[self.factors].sum(axis=1, dtype=np.uint64)

    @staticmethod
    def of(exponents: Array) -> "Monomials":
        """From exponents of (N, n)."""
        degrees, n = exponents.sum(axis=1), exponents.shape[1]
        powers = np.c_[degrees.max() - degrees, exponents]
        factors = np.repeat(np.tile(np.arange(n + 1), len(powers)), powers.ravel())
        return Monomials(n, factors.reshape(len(powers), -1))

    @cached_property
    def exponents(self) -> Array:
        """(N, n + 1), with the power of x₀ first."""
        powers = np.zeros((self.size, self.n + 1), dtype=int)
        np.add.at(powers, (np.arange(self.size)[:, None], self.factors), 1)
        return frozen(powers)

    @cached_property
    def products(self) -> Array:
        """(N, N): which moment each entry of a moment matrix holds, numbered by ascending key."""
        distinct, index = np.unique(self.keys[:, None] + self.keys, return_inverse=True)
        full = self.size == comb(self.n + self.d, self.n)
        if full and len(distinct) != comb(self.n + 2 * self.d, self.n):
            raise AssertionError("two monomials share a key")
        return index.reshape(self.size, self.size)

    @cached_property
    def shifted(self) -> Array:
        """(N, n): the row of x_j times each monomial, or −1 where that is no row."""
        return self.find(self.keys[:, None] + (self.variable_keys[1:] - self.variable_keys[:1]))

    @property
    def listed(self) -> list[tuple[int, ...]]:
        """The exponents of x₁, ..., xₙ, as the keys of a polynomial."""
        return [tuple(row) for row in self.exponents[:, 1:].tolist()]

    def key(self, exponents: Array, degree: int) -> Array:
        """Of the monomials with exponents (..., n), once homogeneous of this degree."""
        powers = np.concatenate([degree - exponents.sum(axis=-1, keepdims=True), exponents], -1)
        return powers.astype(np.uint64) @ self.variable_keys

    def find(self, keys: Array) -> Array:
        """The row that has each key, or −1."""
        order = np.argsort(self.keys)
        rows = order[np.searchsorted(self.keys, keys, sorter=order) % self.size]
        return np.where(self.keys[rows] == keys, rows, -1)

    def evaluate(self, points: Array) -> Array:
        """v(x) for homogeneous points (s, n + 1): (s, N)."""
        values = np.ones((len(points), self.size), dtype=np.result_type(points, float))
        for variable in self.factors.T:
            values *= points[:, variable]
        return values

    def slopes(self, points: Array) -> Array:
        """∂v/∂x_j at homogeneous points (s, n + 1): (s, n + 1, N)."""
        slopes = np.zeros((*points.shape, self.size))
        rows = np.arange(self.size)
        for place, variable in enumerate(self.factors.T):
            others = np.delete(self.factors, place, axis=1)
            slopes[:, variable, rows] += points[:, others].prod(axis=2)
        return slopes


class Forms(Monomials):
    """All N = C(n+d, d) monomials of degree d in n + 1 variables. Get one from `forms`."""

    def __init__(self, n: int, d: int) -> None:
        products = list(combinations_with_replacement(range(n + 1), d))
        super().__init__(n, np.array(products, dtype=np.intp).reshape(comb(n + d, d), d))

    @cached_property
    def bombieri(self) -> Array:
        """(N,) √multinomial. Scaled by it, the monomials of a unit vector form a unit vector."""
        return np.sqrt(factorial(self.d) / factorial(self.exponents).prod(axis=1))

    @property
    def lower(self) -> "Forms":
        """The monomials of one degree less."""
        return forms(self.n, self.d - 1)

    @cached_property
    def raised(self) -> Array:
        """(N_lower, n + 1): the index of x^β · x_j."""
        return self.find(self.lower.keys[:, None] + self.variable_keys)

    def derivatives(self, coefficients: Array) -> Array:
        """Partial derivatives of forms (N, k), as forms of degree d − 1: (N_lower, n + 1, k)."""
        table = coefficients[self.raised]
        table *= (self.lower.exponents + 1)[:, :, None]
        return table

    def points_of(self, vectors: Array) -> Array:
        """Unit x with v_d(x) parallel to each row of (s, N), read from its largest entries."""
        table = vectors[:, self.raised]
        best = np.einsum("sbj,sbj->sb", table, table).argmax(axis=1)
        return unit(table[np.arange(len(vectors)), best], 1)

    def substitution(self, slopes: Array, offsets: Array) -> Array:
        """T of (N, N) with v_d(slopes · x + offsets) = T v_d(x), for x in Rⁿ."""
        linear = np.diag(np.r_[1.0, slopes])
        linear[1:, 0] = offsets
        return symmetric_power(linear, self.d)


def symmetric_power(linear: Array, d: int) -> Array:
    """T with v_d(A x) = T v_d(x), for homogeneous x. Exact where A holds Python numbers."""
    matrix = np.ones((1, 1), dtype=linear.dtype)
    for degree in range(1, d + 1):
        outer, inner = (forms(size - 1, degree) for size in linear.shape)
        parent, variable = np.empty((2, outer.size), dtype=np.intp)
        parent[outer.raised], variable[outer.raised] = np.indices(outer.raised.shape)
        inherited = matrix[parent]
        matrix = np.zeros((outer.size, inner.size), dtype=linear.dtype)
        for j, column in enumerate(linear[variable].T):
            rows = np.flatnonzero(column)
            matrix[np.ix_(rows, inner.raised[:, j])] += column[rows, None] * inherited[rows]
    return matrix


def forms(n: int, d: int) -> Forms:
    """The table of all monomials up to degree d in n variables, which callers share."""
    # Large tables live only as long as their cones, so a server gets the memory back.
    if comb(n + d, d) <= CACHED_FORMS:
        return _forms(n, d)
    return _in_use.get((n, d)) or _in_use.setdefault((n, d), Forms(n, d))


_forms = lru_cache(maxsize=64)(Forms)
_in_use: WeakValueDictionary[tuple[int, int], Forms] = WeakValueDictionary()


def positions(n: int, d: int) -> Array:
    """(N, N): where the product of two monomials of degree d stands among those of degree 2d."""
    return np.argsort(forms(n, 2 * d).keys)[forms(n, d).products]


def graded_order(exponents: Array) -> Array:
    """The permutation that sorts exponents (N, n) as 1, x, y, x², xy, y², ..."""
    return np.lexsort((*(-exponents.T[::-1]), exponents.sum(axis=1)))
