"""Refusing a matrix that is malformed or outside the cone."""

import numpy as np

from explorer import limits
from explorer.algebra.as_fractions import read_fractions
from explorer.checks.digits import passes_as_noise
from explorer.checks.moments import NEARLY_MATCHED, own_tolerance, row_sizes
from explorer.checks.target import balance
from explorer.errors import InputError, MatrixLike, real_array
from explorer.geometry.cones.base import Cone, check_size
from explorer.geometry.input import Input, MomentList
from explorer.numerics.symmetric import (
    MATRIX_AXES,
    TINY_ROOT,
    Array,
    frozen,
    is_square,
    is_table,
    norm,
)

#: The tolerance advised, against the distance to the cone. A fit of low rank is further off.
ADVISED = 4.0

#: No solver and no print leaves a matrix further from its cone than this, against its norm.
PLAIN_VIOLATION = 0.03

MAY_BE_WORDS = (
    ' If its variables do not commute, give the labels as "words" in a JSON file, with their '
    '"relations", or use a WordCone.'
)

#: The sizes between which X's largest entry must lie, so that its square is a double.
SMALLEST_ENTRY = 1e-120
LARGEST_ENTRY = 1e120

#: The largest entry of a list that is handled in fractions.
LARGEST_EXACT_ENTRY = 1e300

#: Scaled entries are cut off here, so that an eigenvalue can still be computed.
OVERFLOW = 1e100


class Indefinite(InputError):
    """X has the pattern of its cone, and a negative eigenvalue."""


def checked_shape(given: MatrixLike, cone: Cone) -> Array:
    """X in floating point, provided that it is real, finite and (N, N)."""
    if not isinstance(cone, Cone):
        raise InputError(
            f"cone must be a MomentCone, a MonomialCone or another cone, not {cone!r}."
        )
    given = cone.as_matrix(given)
    shape = getattr(given, "shape", ())
    if len(shape) == MATRIX_AXES:
        check_size(max(shape))
    matrix = real_array("X", given)
    if matrix.shape != (cone.size, cone.size):
        kind = "not square" if is_table(matrix) and not is_square(matrix) else "wrong size"
        raise InputError(
            f"X has the wrong shape ({kind}): it is {matrix.shape}, and {cone} needs "
            f"{(cone.size, cone.size)}."
        )
    return matrix


def checked_input(given: MatrixLike, cone: Cone, exactly: bool = False) -> Input:
    """A user's X and cone as an `Input`. Raises `InputError` for a wrong shape or size.

    `exactly`: a list in one variable will be handled in fractions, where nothing overflows.
    """
    matrix = frozen(checked_shape(given, cone))
    data = Input(matrix, cone, listed=isinstance(given, MomentList) and cone.forms is not None)
    largest = np.abs(matrix).max()
    if exactly and data.listed and cone.n == 1 and largest < LARGEST_EXACT_ENTRY:
        return data
    return in_range(data)


def in_range(data: Input) -> Input:
    """The same X. Raises `InputError` if its entries are too large or too small to be squared."""
    largest = np.abs(data.matrix).max()
    if largest and not SMALLEST_ENTRY < largest < LARGEST_ENTRY:
        raise InputError(f"X's largest entry is {largest:.3g}: rescale it into 1e-120 to 1e120.")
    return data


def refusal(data: Input, tolerance: float | None) -> InputError | None:
    """Why X is further outside the cone than noise explains, if it is.

    Faults are judged with large variables shrunk, so that big entries cannot hide them.
    """
    matrix, cone = data.matrix, data.cone
    if not matrix.any():
        return None
    hankel = cone.project((matrix + matrix.T) / 2)
    factors = balance(data)
    scale = factors * factors.T
    largest = np.abs(matrix * scale).max()
    allowed = tolerance or passes_as_noise(matrix, scale)
    values = np.linalg.eigvalsh(hankel * scale)

    def advice() -> str:
        # A tolerance bounds the distance to the cone, in the input's own norm as well.
        distance = max(
            np.hypot(norm(part), norm(np.minimum(spectrum, 0))) / norm(whole)
            for part, spectrum, whole in (
                ((matrix - hankel) * scale, values, matrix * scale),
                (matrix - hankel, np.linalg.eigvalsh(hankel), matrix),
            )
        )
        enough = float(f"{max(ADVISED * distance, 2 * allowed):.1g}")
        may_be_noise = distance <= PLAIN_VIOLATION and not _typed(matrix)
        more = f"; if this is noise too, give tolerance={enough:g}" if may_be_noise else ""
        return f"Up to {allowed:.1g} passes as noise{more}."

    if named := cone.disagreement(matrix, allowed):
        return InputError(f"{named} {advice()}")
    words = MAY_BE_WORDS if _has_named_products(data) else ""
    for fault, error, against, hint in (
        ("is not symmetric", matrix - matrix.T, "its mirror image", ""),
        (cone.wording.violation, matrix - hankel, "the nearest value that fits", words),
    ):
        relative = np.abs(error * scale) / largest
        if relative.max() > allowed * (norm(matrix * scale) / largest if tolerance else 1):
            i, j = np.unravel_index(relative.argmax(), relative.shape)
            return InputError(
                f"X {fault}: row {i + 1}, column {j + 1} differs from {against} by "
                f"{abs(error[i, j]):.3g} ({relative.max():.2g} relative). {advice()}{hint}"
            )
    if data.listed:
        return _refusal_of_list(data, tolerance)
    if -values[0] > allowed * norm(values):
        return Indefinite(
            "X is not positive semidefinite (PSD), so it is outside the cone: its smallest "
            f"eigenvalue is {np.linalg.eigvalsh(hankel)[0]:.3g} "
            f"({-values[0] / norm(values):.2g} relative). {advice()}"
        )
    return None


def _has_named_products(data: Input) -> bool:
    """Whether a file named commuting variables, and products of them among its rows."""
    cone = data.cone
    return cone.has_atoms and len(cone.own_names) > 1 and cone.d > 1 and not data.listed


def _typed(matrix: Array) -> bool:
    """Whether the entries are too short to be a computation's, so that they hold no noise."""
    reading = read_fractions(matrix) if len(matrix) <= limits.MAX_EXACT_ROWS else None
    return reading is not None and not reading.computed


def _refusal_of_list(data: Input, tolerance: float | None) -> InputError | None:
    """Each moment is judged against its own size."""
    sizes = row_sizes(data.matrix) + TINY_ROOT
    with np.errstate(over="ignore"):
        scaled = np.clip(data.matrix / sizes / sizes[:, None], -OVERFLOW, OVERFLOW)
    allowed = data.cone.size * max(own_tolerance(data, tolerance), NEARLY_MATCHED)
    if np.linalg.eigvalsh(scaled)[0] >= -allowed:
        return None
    return Indefinite(
        "The moments' matrix is not positive semidefinite (PSD), so it is outside the cone. "
        "`measure` (find_measure in Python) seeks a proof that no measure has these moments."
    )
