"""Refusing a matrix that is malformed or outside the cone."""

from typing import Any

import numpy as np

from explorer.checks.digits import passes_as_noise
from explorer.errors import InputError, real_array
from explorer.geometry.cones.base import Cone, check_size
from explorer.geometry.frames import frames
from explorer.numerics.symmetric import Array, frozen, norm

#: The tolerance advised, against the distance to the cone. A fit of low rank is further off.
ADVISED = 4.0


def checked_matrix(given: Any, cone: Cone) -> Array:
    if not isinstance(cone, Cone):
        raise InputError(
            f"cone must be a MomentCone, MonomialCone or SpectrahedralCone, not {cone!r}."
        )
    shape = getattr(given, "shape", ())
    check_size(max(shape, default=0) if len(shape) == 2 else 0)
    matrix = real_array("X", given)
    if matrix.shape != (cone.size, cone.size):
        kind = "not square" if matrix.ndim == 2 and len(set(matrix.shape)) > 1 else "wrong size"
        raise InputError(
            f"X has the wrong shape ({kind}): it is {matrix.shape}, and {cone} needs "
            f"{(cone.size, cone.size)}."
        )
    largest = np.abs(matrix).max()
    if largest and not 1e-120 < largest < 1e120:
        raise InputError(f"X's largest entry is {largest:.3g}: rescale it into 1e-120 to 1e120.")
    return frozen(matrix)


def refusal(matrix: Array, cone: Cone, tolerance: float | None) -> InputError | None:
    """Why X is further outside the cone than noise explains, if it is.

    Faults are judged with large variables shrunk, so that big entries cannot hide them.
    """
    if not matrix.any():
        return None
    hankel, frame = cone.project((matrix + matrix.T) / 2), frames(cone, matrix)[1]
    shrink = np.diag(frame.forward) / frame.cone.scale
    scale = np.outer(shrink, shrink)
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
        more = f"; if this is noise too, give tolerance={enough:g}" if enough <= 0.5 else ""
        return f"Up to {allowed:.1g} passes as noise{more}."

    for fault, error, against in (
        ("is not symmetric", matrix - matrix.T, "its mirror image"),
        (cone.violation, matrix - hankel, "the nearest value that fits"),
    ):
        relative = np.abs(error * scale) / largest
        if relative.max() > allowed * (norm(matrix * scale) / largest if tolerance else 1):
            i, j = np.unravel_index(relative.argmax(), relative.shape)
            return InputError(
                f"X {fault}: row {i + 1}, column {j + 1} differs from {against} by "
                f"{abs(error[i, j]):.3g} ({relative.max():.2g} relative). {advice()}"
            )
    if -values[0] > allowed * norm(values):
        return InputError(
            "X is not positive semidefinite (PSD), so it is outside the cone: its smallest "
            f"eigenvalue is {np.linalg.eigvalsh(hankel)[0]:.3g} "
            f"({-values[0] / norm(values):.2g} relative). {advice()}"
        )
    return None
