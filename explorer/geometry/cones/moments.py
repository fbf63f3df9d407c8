"""The cone of PSD moment matrices, X[α, β] = y[α + β]."""

from functools import cached_property, lru_cache
from math import comb

import numpy as np

from explorer import limits
from explorer.algebra.monomials import Forms, forms
from explorer.errors import InputError, whole_number
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Scaling, check_size
from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.cones.spread import remoteness, spread_and_size
from explorer.numerics.symmetric import Array, triangle, unit

#: Conditioned copies of cones up to this many rows are cached.
CACHED_ROWS = 600

#: Against the largest entry: a mass that cannot be divided by.
NO_MASS = 1e-150

#: Against the largest entry: a mass that is noise beside atoms at infinity.
NOISE_MASS = 1e-12

#: Blekherman: the least rank of an extreme ray that is no atom, at d = 2. Otherwise it is 3d − 2.
LEAST_QUARTIC_RANK = 6


class MomentCone(PointCone):
    """PSD matrices X[α, β] = y[α + β], whose rows are all the monomials up to a degree.

    Args:
        n: The number of variables.
        d: The highest degree of a row. The moments then go up to degree 2d.

    Example:
        >>> cone = explorer.MomentCone(n=2, d=2)
        >>> cone.size, cone.labels
        (6, ['1', 'x', 'y', 'x²', 'xy', 'y²'])
    """

    forms: Forms

    def __init__(self, n: int, d: int) -> None:
        self.n = whole_number("n", n, 1)
        self.d = whole_number("d", d, 1)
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
        return self.forms.exponents[:, 1:]

    @property
    def rows(self) -> Forms:
        return self.forms

    def from_moments(self, exponents: Array, moments: Array) -> Array:
        """The matrix of the moments y[α], given each α of degree ≤ 2d once: (D, n) and (D,)."""
        keys = self.forms.key(exponents, 2 * self.d)
        return moments[np.argsort(keys)][self.products]  # `products` numbers them by ascending key.

    def leading_block(self, degree: int) -> "MomentCone":
        return MomentCone(self.n, degree).named_like(self)

    def points_of(self, vectors: Array) -> Array:
        return self.forms.points_of(vectors.T / self.scale)

    def atoms_of(self, vectors: Array) -> Atoms:
        """Corollary 1: h hᵀ is the atom h[1:n+1]/h₀, with weight h₀²."""
        return Atoms((vectors[1 : self.n + 1] / vectors[0]).T, vectors[0] ** 2)

    def rank_one_defects(self, units: Array) -> Array:
        # v vᵀ is Hankel exactly when v lists the monomials of a point: O(N) in place of O(N²).
        exact = unit(self.vectors(self.points_of(units)), 0)
        return np.linalg.norm(units - exact * np.sign((exact * units).sum(axis=0)), axis=0)

    def theorem_against(self, rank: int) -> str:
        if rank == 1:
            return ""
        if self.n == 1 or (self.n, self.d) == (2, 2):
            return "every extreme ray is an atom (Hilbert)"
        least = max(3 * self.d - 2, LEAST_QUARTIC_RANK) if self.d > 1 else 1
        if rank < least:
            return f"a ray that is no atom has rank {least} at least (Blekherman)"
        return ""

    @property
    def conditioned(self) -> "MomentCone":
        return (_bombieri if self.size <= CACHED_ROWS else BombieriCone)(self.n, self.d)

    def substitution(self, slopes: Array, offsets: Array) -> Array:
        return self.forms.substitution(slopes, offsets)

    def scalings(
        self, matrix: Array, relative: bool = False, noise_units: Array | None = None
    ) -> list[Scaling]:
        (unscaled,) = super().scalings(matrix)
        largest, mass = unscaled.mass, float(matrix[0, 0])
        if mass <= largest * NO_MASS:
            return [unscaled]
        raw = self._power_moments(matrix) / mass
        spread, size = spread_and_size(raw, relative, noise_units)
        if (
            not relative
            and mass * float(size.max(initial=1)) ** (2 * self.d) < largest * NOISE_MASS
        ):
            return [unscaled]
        remote = remoteness(raw)
        return [Scaling(mass, raw[1], spread, remote), Scaling(mass, unscaled.centre, size, remote)]

    def _power_moments(self, matrix: Array) -> Array:
        """The moments of x_j^p for p = 0, ..., 2d: (2d + 1, n)."""
        exponents = self.monomials
        rows = np.zeros((self.d + 1, self.n), dtype=int)
        pure = np.flatnonzero(np.count_nonzero(exponents, axis=1) == 1)
        rows[exponents[pure].sum(axis=1), exponents[pure].argmax(axis=1)] = pure
        powers = np.arange(2 * self.d + 1)
        return matrix[rows[powers // 2], rows[powers - powers // 2]]


class CompletedCone(MomentCone):
    """The cone of moments that end at degree 2d − 1.

    Its matrices have free entries of degree 2d, which `load` fills in. It equals no `MomentCone`.
    """

    top_is_given = False

    @property
    def given(self) -> Array:
        top = self.monomials.sum(axis=1) == self.d
        return ~np.outer(top, top)

    @property
    def definition(self) -> dict[str, Array]:
        return {**super().definition, "completed": np.array(True)}


class BombieriCone(MomentCone):
    """The same cone with rows scaled by √multinomial, where rotations of (x₀, x) are isometries."""

    @cached_property
    def scale(self) -> Array:
        return self.forms.bombieri


_bombieri = lru_cache(maxsize=16)(BombieriCone)
