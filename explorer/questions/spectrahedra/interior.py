"""The relative interior of a spectrahedron, and coordinates in which the set is round."""

from dataclasses import dataclass
from fractions import Fraction
from math import floor, log10

import numpy as np

from explorer.algebra.exact_matrices import Rational, exact_rank, is_semidefinite
from explorer.algebra.pencils import Pencil
from explorer.errors import InputError
from explorer.numerics.symmetric import Array, congruence, eigen_descending, pack
from explorer.questions.spectrahedra import central_path
from explorer.questions.spectrahedra.central_path import EXACT, ROUNDED, Deepest, Depth

#: With a unit diagonal, an eigenvalue under this may be the work of rounding.
UNCLEAR_EIGENVALUE = 1e-13

#: A unit direction that moves the kernel by less than this stays in the set's affine hull.
IN_THE_HULL = 1e-6

#: The centre is rounded to about this share of the set's width, where that keeps its rank.
CENTRE_RESOLUTION = 0.03

#: The largest denominator that is tried for a coordinate that the set fixes.
SHORT_DENOMINATOR = 10**6


@dataclass(frozen=True, eq=False)
class Interior:
    """The set is {centre + axes · u : I + Σ u_j directions[j] ⪰ 0}, which holds the unit ball."""

    centre: tuple[Fraction, ...]
    #: The matrix at the centre, (N, N).
    matrix: Array
    #: (m, q), where q is the dimension of the set.
    axes: Array
    #: (q, r, r), where r is the rank at the centre. They are orthonormal.
    directions: Array
    bounded: bool

    @property
    def rank(self) -> int:
        """The rank of the matrices in the relative interior."""
        return int(self.directions.shape[1])

    @property
    def dimension(self) -> int:
        """The dimension of the set."""
        return len(self.directions)


def interior_of(pencil: Pencil, depth: Depth | None = None) -> Interior:
    """Raises `InputError` if the set is empty. A `depth` says how far to trust the numbers.

    By default they are exact. Rounded ones that leave no set, or only a sliver of one, are taken
    to stand for a set without interior.
    """
    if depth or not pencil.rounded:
        return _interior(pencil, depth or EXACT)
    try:
        return _interior(pencil, EXACT)
    except InputError:
        return _interior(pencil, ROUNDED)


def _interior(pencil: Pencil, depth: Depth) -> Interior:
    """`interior_of`, for one depth."""
    # The matrices t A₀ + Σ x_i A_i with t ≥ 0. The last row holds t.
    homogeneous = pencil.with_constant_row(np.abs(pencil.matrices[1:]).max()).matrices
    found = central_path.deepest(homogeneous, depth)
    if found is None:
        raise InputError("The set is empty: the matrix is PSD at no point.")
    if found.zero_rows[-1]:
        raise InputError(
            "The set is empty, or too far away to be found: the matrix only comes near to being "
            "PSD as the point goes to infinity."
        )
    bounded = central_path.deepest(pencil.matrices[1:], depth) is None
    centre = _point(found.coefficients)
    if found.rank > pencil.size and bounded:
        centre = central_path.analytic_centre(pencil.matrices, centre)
    elif found.rank > pencil.size:
        centre = _point(central_path.centre_at_trace_one(homogeneous, found.coefficients))
    interior = _around(pencil, centre, found, bounded)
    short = _shortened(pencil, interior)
    return _around(pencil, short, found, bounded) if short else interior


def _point(coefficients: list[Fraction]) -> list[Fraction]:
    return [value / coefficients[0] for value in coefficients[1:]]


def _around(pencil: Pencil, centre: list[Fraction], found: Deepest, bounded: bool) -> Interior:
    """Round coordinates at a point of the relative interior."""
    rank, present = found.rank - 1, ~found.zero_rows[:-1]
    matrix = pencil.at(centre).astype(float) * np.outer(present, present)
    scales = np.sqrt(np.where(present, np.diag(matrix), np.diag(matrix).max() or 1))
    values, vectors = eigen_descending(matrix / np.outer(scales, scales))
    if rank and values[rank - 1] < UNCLEAR_EIGENVALUE:
        raise InputError("The set is too thin for double precision: its matrices look singular.")
    slopes = pencil.matrices[1:].astype(float) / np.outer(scales, scales)
    axes = _orthonormalising(slopes)
    if rank < pencil.size:
        moved = np.tensordot(axes.T, slopes, 1) @ vectors[:, rank:]
        mixes, sizes, _ = np.linalg.svd(moved.reshape(len(moved), -1))
        axes = axes @ mixes[:, np.count_nonzero(sizes > IN_THE_HULL) :]
    if not axes.size:
        return Interior(tuple(centre), matrix, axes, np.empty((0, rank, rank)), bounded)
    whitened = congruence(np.tensordot(axes.T, slopes, 1), vectors[:, :rank] / values[:rank] ** 0.5)
    mixes = _orthonormalising(whitened)
    return Interior(
        tuple(centre), matrix, axes @ mixes, np.tensordot(mixes.T, whitened, 1), bounded
    )


def _orthonormalising(matrices: Array) -> Array:
    """T for which the combinations Σ_i T_ij matrices[i] are orthonormal."""
    triangular = np.linalg.qr(pack(matrices).T, mode="r")
    return np.linalg.inv(triangular * np.sign(np.diag(triangular))[:, None])


def _shortened(pencil: Pencil, interior: Interior) -> list[Fraction] | None:
    """A point with few digits near the centre, if exact arithmetic finds the same rank there."""
    point = []
    for value, width in zip(interior.centre, np.linalg.norm(interior.axes, axis=1), strict=True):
        if width > IN_THE_HULL * np.abs(interior.axes).max(initial=0):
            point.append(round(value, -floor(log10(CENTRE_RESOLUTION * width))))
        else:
            point.append(value.limit_denominator(SHORT_DENOMINATOR))
    offset = np.array([float(new - old) for new, old in zip(point, interior.centre, strict=True)])
    if np.linalg.norm(np.linalg.lstsq(interior.axes, offset)[0]) > 10 * CENTRE_RESOLUTION:
        return None
    whole = Rational.of(pencil.at(point)).numerators
    return point if exact_rank(whole) == interior.rank and is_semidefinite(whole) else None
