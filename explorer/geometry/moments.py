"""The cone of PSD moment matrices, X[α, β] = y[α + β]."""

from functools import cached_property
from math import comb
from typing import Any

import numpy as np
from scipy import sparse

from explorer import limits
from explorer.errors import InputError, real_array, whole_number
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones import Cone, check_size
from explorer.geometry.monomials import forms, monomial_labels
from explorer.geometry.symmetric import Array, triangle, upper


class MomentCone(Cone):
    """PSD matrices with the Hankel pattern of the monomials of degree ≤ d in n variables."""

    def __init__(self, n: int, d: int) -> None:
        self.n, self.d = whole_number("n", n, 1), whole_number("d", d, 1)
        if self.d > limits.MAX_DEGREE:
            raise InputError(f"Too large: d = {d}, and the limit is {limits.MAX_DEGREE}.")
        self.size = comb(self.n + self.d, self.d)
        check_size(self.size)
        self.constraint_count = triangle(self.size) - comb(self.n + 2 * self.d, self.n)
        self.forms = forms(self.n, self.d)

    def __repr__(self) -> str:
        return f"MomentCone(n={self.n}, d={self.d})"

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and repr(other) == repr(self)

    def __hash__(self) -> int:
        return hash((self.n, self.d))

    @property
    def monomials(self) -> Array:
        """(N, n) exponents: by degree, then lexicographically (1, x, y, x², xy, y², ...)."""
        return self.forms.exponents[:, 1:]

    @property
    def labels(self) -> list[str]:
        return monomial_labels(self.monomials)

    def sample(self, s: int, seed: int = 0) -> Atoms:
        """The paper's distribution: points uniform on [−1, 1]ⁿ, weights uniform on [0, 1].

        With one seed, the sample of s + 1 atoms extends that of s.
        """
        s = whole_number("s", s, 0)
        if s * self.size > limits.MAX_ENTRIES:
            raise InputError(f"Too large: s may be at most {limits.MAX_ENTRIES // self.size:,}.")
        draw = np.random.default_rng(whole_number("seed", seed, 0)).random((s, self.n + 1))
        return Atoms(2 * draw[:, 1:] - 1, 1 - draw[:, 0])

    def matrix(self, points: Any, weights: Any = None) -> Array:
        """Σ w_i v_d(x_i) v_d(x_i)ᵀ for points of (s, n) and weights of (s,), which default to 1."""
        points = real_array("The list of points", points)
        if points.size == 0 or (points.ndim == 1 and self.n == 1):
            points = points.reshape(-1, self.n)
        if points.ndim != 2 or points.shape[1] != self.n:
            raise InputError(f"The points have shape {points.shape}; it must be (s, {self.n}).")
        if len(points) * self.size > limits.MAX_ENTRIES:
            raise InputError(f"Too large: at most {limits.MAX_ENTRIES // self.size:,} atoms.")
        count = len(points)
        weights = np.ones(count) if weights is None else real_array("The list of weights", weights)
        if weights.shape != (count,):
            raise InputError(f"There are {count} points, but weights of shape {weights.shape}.")
        with np.errstate(over="ignore", invalid="ignore"):
            vectors = self.vectors(np.c_[np.ones(count), points])
            product = (vectors * weights) @ vectors.T
        if not np.isfinite(product).all():
            raise InputError("The moments of these atoms overflow: rescale the points or weights.")
        return (product + product.T) / 2

    def from_moments(self, exponents: Array, moments: Array) -> Array:
        """The matrix of the moments y[α], given each α of degree ≤ 2d once: (D, n) and (D,)."""
        homogeneous = np.c_[2 * self.d - exponents.sum(axis=1), exponents].astype(np.uint64)
        # `products` numbers the moments by ascending key.
        return moments[np.argsort(homogeneous @ self.forms.variable_keys)][self.forms.products]

    # The rest is the engine's view. Rows carry a `scale`, so that X[α, β] = scale_α scale_β y[α+β].

    @cached_property
    def scale(self) -> Array:
        return np.ones(self.size)

    def vectors(self, points: Array) -> Array:
        """Scaled v_d(x) of homogeneous points (s, n + 1), as columns: (N, s)."""
        return (self.forms.evaluate(points) * self.scale).T

    def points_of(self, vectors: Array) -> Array:
        """The inverse of `vectors`, up to length and sign."""
        return self.forms.points_of(vectors.T / self.scale)

    @cached_property
    def _pattern(self) -> tuple[Array, Array]:
        """The scale of each entry, and the squared norm of each moment's pattern."""
        entries = np.outer(self.scale, self.scale)
        return entries, np.bincount(self.forms.products.ravel(), (entries**2).ravel())

    def moments(self, matrix: Array) -> Array:
        """The moments y of the nearest Hankel matrix: (D,), indexed as `forms.products`."""
        entries, norms = self._pattern
        return np.bincount(self.forms.products.ravel(), (matrix * entries).ravel()) / norms

    def project(self, matrix: Array) -> Array:
        hankel = self.moments(matrix).take(self.forms.products)
        hankel *= self._pattern[0]
        return hankel

    def subspace(self) -> Array:
        entries, norms = self._pattern
        index = self.forms.products
        basis = np.zeros((self.dimension, self.size, self.size))
        basis[(index, *np.indices(index.shape))] = entries / np.sqrt(norms)[index]
        return basis

    @cached_property
    def constraints(self) -> Any:
        """Helmert contrasts: each entry against the weighted mean of its moment's earlier ones."""
        i, j, weights = upper(self.size)
        moment = self.forms.products[i, j]
        order = np.argsort(moment, kind="stable")
        values = (weights * self.scale[i] * self.scale[j])[order]
        place = np.arange(len(order)) - np.searchsorted(moment[order], moment[order])
        rows, columns, data = [], [], []
        row_of = np.cumsum(place > 0) - 1
        for count in range(1, place.max() + 1):
            last = np.flatnonzero(place == count)
            members = last[:, None] + np.arange(-count, 1)
            contrast = values[members]
            contrast[:, -1] = -(contrast[:, :-1] ** 2).sum(axis=1) / contrast[:, -1]
            contrast /= np.linalg.norm(contrast, axis=1, keepdims=True)
            rows.append(np.repeat(row_of[last], count + 1))
            columns.append(order[members].ravel())
            data.append(contrast.ravel())
        shape = (self.constraint_count, len(order))
        if not data:
            return sparse.csr_array(shape)
        where = (np.concatenate(rows), np.concatenate(columns))
        return sparse.csr_array((np.concatenate(data), where), shape=shape)


class BombieriCone(MomentCone):
    """The same cone with rows scaled by √multinomial, where rotations of (x₀, x) are isometries."""

    @cached_property
    def scale(self) -> Array:
        return self.forms.bombieri
