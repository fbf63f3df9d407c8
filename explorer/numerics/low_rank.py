"""Moving a nearly singular matrix onto an exact rank, without leaving a linear span."""

from collections.abc import Iterator

import numpy as np

from explorer.numerics.least_squares import Stop, least_squares
from explorer.numerics.symmetric import (
    EPSILON,
    Array,
    congruence,
    eigen_descending,
    norm,
    pack,
    unit,
)

#: A part of the residual under this is rounding error. Divided by a tiny singular value, it would
#: carry the matrix far along those of its rank. So the step for it is damped by the second number.
ROUNDED_PART = 4 * EPSILON
ROUNDED_DAMPING = 1e-3


def lower_rank(span: Array, matrix: Array, rank: int) -> tuple[Array, Array]:
    """Newton steps within an orthonormal span that drive all but `rank` eigenvalues to zero.

    Returns the eigenvalues and eigenvectors of the best point met, at norm 1.
    """
    flat = span.reshape(len(span), -1)

    def spectrum(coordinates: Array) -> tuple[Array, Array]:
        return eigen_descending((coordinates @ flat).reshape(matrix.shape))

    def trials(coordinates: Array, tail: Array) -> Iterator[Array]:
        kernel = spectrum(coordinates)[1][:, rank:]
        target = pack(np.diag(tail))
        # Shrinking the whole matrix would also do it, so the step is kept orthogonal to it.
        jacobian = pack(congruence(span, kernel)).T - np.outer(target, coordinates)
        u, values, vt = np.linalg.svd(jacobian, full_matrices=False)
        parts = target @ u
        damping = np.where(np.abs(parts) > ROUNDED_PART, 3 * norm(tail) + 1e-13, ROUNDED_DAMPING)
        yield unit(coordinates - (parts * values / (values**2 + damping**2)) @ vt)

    stop = Stop(24, 2 * EPSILON, progress=1, patience=2)
    start = unit(flat @ matrix.ravel())
    return spectrum(least_squares(lambda x: spectrum(x)[0][rank:], trials, start, stop).point)
