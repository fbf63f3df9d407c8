"""The user's moments, each judged against its own size, so that units do not matter.

The size of the entry (i, j) is √|X_ii X_jj|. It bounds the mean of |x^α| under any measure.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import compress

import numpy as np

from explorer.algebra.polynomials import Exponents, Polynomial, product_of
from explorer.checks.digits import believed_rounding
from explorer.checks.tolerances import EXACT_RESIDUAL, MAX_NOISE, SAFETY
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.blocks import as_blocks
from explorer.geometry.cones.point_cone import PointCone, with_points
from explorer.geometry.frames import frames
from explorer.geometry.input import Input
from explorer.numerics.digits import COMPUTED, MAX_DIGITS, long_print_error, rounding_error
from explorer.numerics.symmetric import Array

#: A list that points match only this nearly may be a solver's. They are shown, and never certified.
NEARLY_MATCHED = 1e-6

#: A row that vanishes at every point takes this share of the size that its variables suggest.
VANISHING_ROW = 1e-6


def row_sizes(matrix: Array) -> Array:
    """(N,): √|X_ii|."""
    return np.sqrt(np.abs(np.diag(matrix)))


def entry_sizes(matrix: Array) -> Array:
    """(N, N): √|X_ii X_jj|; or |X_ij| where that is larger, as it can be in an indefinite X."""
    return np.maximum(np.outer(row_sizes(matrix), row_sizes(matrix)), np.abs(matrix))


def own_errors(data: Input, tolerance: float | None) -> Array:
    """(N, N): how far each entry may be off, if its error is relative or that of its digits.

    The user's `tolerance` overrules the digits.
    """
    sizes = entry_sizes(data.matrix)
    if tolerance:
        return max(tolerance, COMPUTED) * sizes
    given = data.matrix * data.point_cone.given
    printed = np.maximum(believed_rounding(given, data.point_cone), long_print_error(given))
    return np.maximum(printed, COMPUTED * sizes)


def looks_rounded(data: Input) -> bool:
    """Whether the given moments are taken as rounded in their last digit."""
    cone = data.point_cone
    return bool(believed_rounding(data.matrix * cone.given, cone).any())


def own_tolerance(data: Input, tolerance: float | None) -> float:
    """How nearly points must match each moment of a list."""
    return tolerance or max(EXACT_RESIDUAL, SAFETY * min(largest_own_error(data), MAX_NOISE))


def largest_own_error(data: Input) -> float:
    """The largest of `own_errors` with no tolerance, each against the size of its moment."""
    sizes = entry_sizes(data.matrix)
    return float((own_errors(data, None)[sizes > 0] / sizes[sizes > 0]).max(initial=0))


def own_misfit(data: Input, columns: Array) -> float:
    """The largest error of W Wᵀ in a given moment, against that moment's size."""
    sizes = row_sizes(data.matrix)
    if (sizes == 0).any():
        frame = frames(data)[1]
        sizes = np.where(
            sizes > 0, sizes, VANISHING_ROW * np.abs(frame.backward) @ frame.cone.scale
        )
    with np.errstate(over="ignore", invalid="ignore"):
        inner = columns / sizes[:, None]
        errors = inner @ inner.T
        errors -= data.matrix / sizes / sizes[:, None]
        errors = np.nan_to_num(np.abs(errors, out=errors), nan=np.inf)
    return float(errors[data.point_cone.given].max())


def may_have_a_floor(matrix: Array, columns: Array) -> bool:
    """Whether W Wᵀ may miss X's small moments: X has a solver's mass of 1, or too few decimals."""
    errors = SAFETY * rounding_error(matrix) + MAX_NOISE * np.outer(
        row_sizes(matrix), row_sizes(matrix)
    )
    rounded = (np.abs(columns @ columns.T - matrix) <= errors).all()
    return bool(rounded or abs(matrix[0, 0] - 1) < MAX_NOISE)


def by_exponents(entries: Array, cone: PointCone) -> dict[Exponents, list[float]]:
    """For each given moment, the entries that hold it."""
    held = defaultdict(list)
    rows = cone.rows.listed
    given = cone.given.tolist()
    for left, values, wanted in zip(rows, entries.tolist(), given, strict=True):
        for right, value in compress(zip(rows, values, strict=True), wanted):
            held[product_of(left, right)].append(value)
    return held


def exact_moments(matrix: Array, cone: PointCone) -> Polynomial:
    """Each given moment, as the exact mean of the entries that hold it."""
    held = by_exponents(matrix, cone).items()
    return {e: sum(map(Fraction, values), Fraction()) / len(values) for e, values in held}


def moments_in_fractions(matrix: Array, cone: Cone) -> Polynomial:
    """`exact_moments`, for any cone whose entries are moments of points."""
    if blocks := as_blocks(cone):
        moments = blocks.moments_of(matrix).items()
        return {blocks.exponents_of(monomial): Fraction(value) for monomial, value in moments}
    return exact_moments(matrix, with_points(cone))


def as_typed(moments: Polynomial) -> Polynomial:
    """With each moment that is a short decimal, up to rounding, read as that decimal."""

    def short(value: Fraction) -> Fraction:
        decimal = Fraction(f"{float(value):.{MAX_DIGITS}g}")
        return decimal if abs(decimal - value) <= COMPUTED * abs(value) else value

    return {exponents: short(value) for exponents, value in moments.items()}


def columns_at(cone: PointCone, atoms: Atoms) -> Array:
    """W, with W Wᵀ the matrix of these atoms."""
    return cone.vectors(np.c_[np.ones(len(atoms.weights)), atoms.points]) * np.sqrt(atoms.weights)
