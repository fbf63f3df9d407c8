"""The cone of moment matrices over any set of monomials."""

from typing import Any

import numpy as np
from scipy.special import comb

from explorer import limits
from explorer.algebra.coordinates import Undetermined, point_of, undetermined
from explorer.algebra.monomials import graded_order
from explorer.errors import InputError, real_array
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone, Scaling, check_size
from explorer.geometry.cones.hankel import HankelCone
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.cones.spread import remoteness, spread_and_size
from explorer.numerics.symmetric import Array, frozen, triangle

#: A coordinate under this counts as 0, when asking what the rows determine at a point.
ZERO_COORDINATE = 1e-6


class MonomialCone(HankelCone):
    """PSD matrices X[α, β] = y[α + β], whose rows are any monomials.

    Unlike a full basis, such rows may leave coordinates open, and a rank-one ray need not be a
    real point.

    Args:
        monomials: The exponents of the rows, (N, n), in their order.

    Example:
        >>> explorer.MonomialCone([[0, 0], [1, 0], [0, 1], [1, 1]]).labels
        ['1', 'x', 'y', 'xy']
    """

    def __init__(self, monomials: Any) -> None:
        self._monomials = frozen(exponent_rows(monomials))
        self.size, self.n = self._monomials.shape
        self.d = int(self._monomials.sum(axis=1).max())
        check_size(self.size)
        if len(np.unique(self._monomials, axis=0)) < self.size:
            raise InputError("The labels name a monomial twice.")
        if not self.d or self.size < 2:
            raise InputError("A moment matrix needs two monomials at least.")
        if self.d > limits.MAX_DEGREE:
            raise InputError(f"Too large: d = {self.d}, and the limit is {limits.MAX_DEGREE}.")
        self.constraint_count = triangle(self.size) - int(self.products.max() + 1)

    def __repr__(self) -> str:
        return f"MonomialCone({', '.join(self.labels[:8])}{', …' * (self.size > 8)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MonomialCone) and np.array_equal(self.monomials, other.monomials)

    def __hash__(self) -> int:
        return hash(self.monomials.tobytes())

    @property
    def monomials(self) -> Array:
        return self._monomials

    def leading_block(self, degree: int) -> HankelCone:
        rows = self.rows_up_to(degree)
        if len(rows) < 2:
            raise InputError(f"The matrix has under two rows of degree at most {degree}.")
        return cone_over(self.monomials[rows]).like(self)

    # Atoms.

    def points_of(self, vectors: Array) -> Array:
        points = [point_of(self.rows, vector) for vector in vectors.T]
        return np.array(points).reshape(-1, self.n + 1)

    def atoms_of(self, vectors: Array) -> Atoms:
        points = self.points_of(vectors)
        points = points / points[:, :1]
        values = self.vectors(points)
        return Atoms(points[:, 1:], ((values * vectors).sum(0) / (values**2).sum(0)) ** 2)

    def undetermined(self, points: Array | None = None) -> Undetermined:
        nonzero = np.ones((1, self.n), bool) if points is None else np.abs(points) > ZERO_COORDINATE
        found = Undetermined()
        for pattern in np.unique(nonzero, axis=0):
            found |= undetermined(self.monomials, pattern)
        return found

    # Conditioning.

    def substitution(self, slopes: Array, offsets: Array) -> Array:
        matrix = np.ones((self.size, self.size))
        for powers, slope, offset in zip(self.monomials.T, slopes, offsets, strict=True):
            k = np.arange(powers.max() + 1)
            single = comb(k[:, None], k) * slope**k * offset ** np.maximum(k[:, None] - k, 0)
            matrix *= single[np.ix_(powers, powers)]
        return matrix

    def scalings(self, matrix: Array, relative: bool = False) -> list[Scaling]:
        """A variable is centred only if, with each row that holds it, its quotient is a row."""
        (unscaled,) = super().scalings(matrix)
        diagonal, constant = np.diag(matrix), self.rows_up_to(0)
        visible = diagonal > 1e-150 * unscaled.mass
        if not visible[constant].all() or not visible.any():
            return [unscaled]
        design = np.c_[np.ones(self.size), 2 * self.monomials][visible]
        fitted = np.exp(np.linalg.lstsq(design, np.log(diagonal[visible]))[0].clip(-300, 300))
        units = self.noise_units
        least = float(not relative) if units is None else units
        size, centre = np.maximum(fitted[1:], least), np.zeros(self.n)
        spread, shifted, remote = size.copy(), self.rows.shifted, 1.0
        mass = float(diagonal[constant[0]]) if constant.size else 0.0
        for j, powers in enumerate(self.monomials.T):
            if mass and powers.any() and (shifted[:, j] >= 0).sum() == np.count_nonzero(powers):
                chain = [constant[0]]
                while shifted[chain[-1], j] >= 0:
                    chain.append(shifted[chain[-1], j])
                if len(chain) > 1:
                    raw = np.r_[matrix[chain[0], chain], matrix[chain[-1], chain[1:]]] / mass
                    own = None if units is None else units[[j]]
                    (spread[j],), (size[j],) = spread_and_size(raw[:, None], relative, own)
                    centre[j], remote = raw[1], max(remote, remoteness(raw[:, None]))
        with np.errstate(over="ignore"):
            largest = float((diagonal / (size**self.monomials).prod(axis=1) ** 2).max())
        if not largest > 0 or 0 < mass < largest * 1e-12:
            return [unscaled]
        mass = mass or largest
        return [Scaling(mass, centre, spread, remote), Scaling(mass, unscaled.centre, size, remote)]


def exponent_rows(rows: Any) -> Array:
    table = real_array("The list of monomials", rows)
    table = table[:, None] if table.ndim == 1 else table
    if table.ndim != 2 or not table.size or (table != table.round()).any() or table.min() < 0:
        raise InputError("The monomials must be one list of whole exponents, 0 or more, a row.")
    if table.max() > 2 * limits.MAX_DEGREE:
        raise InputError(f"Too large: an exponent is {table.max():g}.")
    return table.astype(int)


def is_full(exponents: Array) -> bool:
    """Whether distinct exponents (N, n) are all those up to their degree."""
    degree = int(exponents.sum(axis=1).max())
    return bool(degree and len(exponents) == comb(exponents.shape[1] + degree, degree, exact=True))


def cone_over(exponents: Array) -> HankelCone:
    """The cone with these rows: a `MomentCone` where they are its own."""
    if is_full(exponents):
        full = MomentCone(exponents.shape[1], int(exponents.max()))
        if np.array_equal(full.monomials, exponents):
            return full
    return MonomialCone(exponents)


def as_moment_cone(cone: Cone) -> tuple[Cone, Array]:
    """A `MomentCone` with the same rows, if they are a full basis; and the rows' order in it."""
    if not isinstance(cone, MonomialCone) or not is_full(cone.monomials):
        return cone, np.arange(cone.size)
    return MomentCone(cone.n, cone.d).like(cone), graded_order(cone.monomials)
