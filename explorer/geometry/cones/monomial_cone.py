"""The cone of moment matrices over any set of monomials."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import comb

from explorer import limits
from explorer.algebra.coordinates import Undetermined, point_of, undetermined
from explorer.algebra.monomials import graded_order
from explorer.algebra.printing import first_few
from explorer.errors import InputError, real_array
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Scaling, check_size
from explorer.geometry.cones.moments import NO_MASS, NOISE_MASS, MomentCone
from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.cones.spread import remoteness, spread_and_size
from explorer.numerics.symmetric import Array, frozen, is_table, triangle

#: A coordinate under this counts as 0, when asking what the rows determine at a point.
ZERO_COORDINATE = 1e-6

#: Labels that a cone's repr shows.
SHOWN_LABELS = 8

#: Logarithms of sizes are kept within this, so that a double holds their exponentials.
LARGEST_LOGARITHM = 300


class MonomialCone(PointCone):
    """PSD matrices X[α, β] = y[α + β], whose rows are any monomials.

    Unlike a full basis, such rows may leave coordinates open, and a rank-one ray need not be a
    real point.

    Args:
        monomials: The exponents of the rows, (N, n), in their order.

    Example:
        >>> explorer.MonomialCone([[0, 0], [1, 0], [0, 1], [1, 1]]).labels
        ['1', 'x', 'y', 'xy']
    """

    def __init__(self, monomials: ArrayLike) -> None:
        self._monomials = frozen(exponent_rows(monomials))
        self.size, self.n = self._monomials.shape
        self.d = int(self._monomials.sum(axis=1).max())
        check_size(self.size)
        if len(np.unique(self._monomials, axis=0)) < self.size:
            raise InputError("The labels name a monomial twice.")
        if not self.d or self.size == 1:
            raise InputError("A moment matrix needs two monomials at least.")
        if self.d > limits.MAX_DEGREE:
            raise InputError(f"Too large: d = {self.d}, and the limit is {limits.MAX_DEGREE}.")
        self.constraint_count = triangle(self.size) - int(self.products.max() + 1)

    def __repr__(self) -> str:
        return f"MonomialCone({first_few(self.labels, SHOWN_LABELS)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, MonomialCone) and np.array_equal(self.monomials, other.monomials)

    def __hash__(self) -> int:
        return hash(self.monomials.tobytes())

    @property
    def monomials(self) -> Array:
        return self._monomials

    def leading_block(self, degree: int) -> PointCone:
        rows = self.rows_up_to(degree)
        if len(rows) <= 1:
            raise InputError(f"The matrix has under two rows of degree at most {degree}.")
        return cone_over(self.monomials[rows]).named_like(self)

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

    def scalings(
        self, matrix: Array, relative: bool = False, noise_units: Array | None = None
    ) -> list[Scaling]:
        """Each variable's size is fitted to the diagonal. It is centred if the rows allow that."""
        (unscaled,) = super().scalings(matrix)
        diagonal, constant = np.diag(matrix), self.rows_up_to(0)
        visible = diagonal > NO_MASS * unscaled.mass
        if not visible[constant].all() or not visible.any():
            return [unscaled]
        design = np.c_[np.ones(self.size), 2 * self.monomials][visible]
        logarithms = np.linalg.lstsq(design, np.log(diagonal[visible]))[0]
        size = np.exp(logarithms.clip(-LARGEST_LOGARITHM, LARGEST_LOGARITHM))[1:]
        if noise_units is not None:
            size = np.maximum(size, noise_units)
        elif not relative:
            size = np.maximum(size, 1.0)
        centre = np.zeros(self.n)
        spread = size.copy()
        remote = 1.0
        mass = float(diagonal[constant[0]]) if constant.size else 0.0
        for j in range(self.n):
            powers = self._powers_if_centrable(j) if mass else []
            if len(powers) > 1:
                raw = np.r_[matrix[powers[0], powers], matrix[powers[-1], powers[1:]]] / mass
                unit = None if noise_units is None else noise_units[[j]]
                (spread[j],), (size[j],) = spread_and_size(raw[:, None], relative, unit)
                centre[j] = raw[1]
                remote = max(remote, remoteness(raw[:, None]))
        with np.errstate(over="ignore"):
            largest = float((diagonal / (size**self.monomials).prod(axis=1) ** 2).max())
        if not largest > 0 or 0 < mass < largest * NOISE_MASS:
            return [unscaled]
        mass = mass or largest
        return [Scaling(mass, centre, spread, remote), Scaling(mass, unscaled.centre, size, remote)]

    def _powers_if_centrable(self, j: int) -> list[int]:
        """The rows 1, x_j, x_j², ...; none if some row divided by its x_j is no row."""
        times_x = self.rows.shifted[:, j]
        if np.count_nonzero(times_x >= 0) != np.count_nonzero(self.monomials[:, j]):
            return []
        powers = [self.rows_up_to(0)[0]]
        while times_x[powers[-1]] >= 0:
            powers.append(times_x[powers[-1]])
        return powers


def exponent_rows(rows: object) -> Array:
    """A user's monomials as a table of whole exponents (N, n), or an `InputError`."""
    table = real_array("The list of monomials", rows)
    table = table[:, None] if table.ndim == 1 else table
    if not is_table(table) or not table.size or (table != table.round()).any() or table.min() < 0:
        raise InputError("The monomials must be one list of whole exponents, 0 or more, a row.")
    if table.max() > 2 * limits.MAX_DEGREE:
        raise InputError(f"Too large: an exponent is {table.max():g}.")
    return table.astype(int)


def is_full(exponents: Array) -> bool:
    """Whether distinct exponents (N, n) are all those up to their degree."""
    degree = int(exponents.sum(axis=1).max())
    return bool(degree and len(exponents) == comb(exponents.shape[1] + degree, degree, exact=True))


def cone_over(exponents: Array) -> PointCone:
    """The cone with these rows: a `MomentCone` where they are its own."""
    if is_full(exponents):
        full = MomentCone(exponents.shape[1], int(exponents.max()))
        if np.array_equal(full.monomials, exponents):
            return full
    return MonomialCone(exponents)


def as_moment_cone(cone: PointCone) -> tuple[PointCone, Array]:
    """A `MomentCone` with the same rows, if they are a full basis; and the rows' order in it."""
    if cone.forms is not None or not is_full(cone.monomials):
        return cone, np.arange(cone.size)
    return MomentCone(cone.n, cone.d).named_like(cone), graded_order(cone.monomials)
