"""The PSD matrix of highest rank in a linear space of matrices.

Among the space's matrices Y of trace 1, we minimise the shift s for which Y + sI is PSD. A negative
shift shows a definite Y, and a positive least shift shows that there is no PSD one. If the least
shift is 0, the central path ends at a matrix of the highest rank. It may get there as slowly as a
root of its parameter μ, so the path is followed in long floats.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.interrupt import checkpoint
from explorer.numerics import long_floats as long
from explorer.numerics.barrier import best_step
from explorer.numerics.symmetric import Array

#: What μ is divided by from one point of the path to the next: at least, and at most.
LEAST_STRIDE = 8.0
LONGEST_STRIDE = 1e5

#: A point of the path that took no more Newton steps than this lengthens the next stride.
FEW_STEPS = 4

#: A point is on the path once its Newton decrement is under this; and at a centre, under that.
ON_THE_PATH = 0.3
AT_THE_CENTRE = 1e-3

MAX_NEWTON_STEPS = 400

#: An eigenvalue that keeps less than this share of its size between two depths tends to 0.
VANISHING = 0.5


class Depth(NamedTuple):
    """The two values of μ at which eigenvalues are compared, and the shift that counts as 0."""

    middle: float
    end: float
    zero: float


EXACT = Depth(middle=1e-60, end=1e-110, zero=0.0)
ROUNDED = Depth(middle=1e-9, end=1e-15, zero=1e-13)


@dataclass(frozen=True, eq=False)
class Deepest:
    """A PSD combination of the given matrices that has the highest rank."""

    coefficients: list[Fraction]
    rank: int
    #: Which rows vanish in every PSD matrix of the space.
    zero_rows: Array


def deepest(matrices: Array, depth: Depth) -> Deepest | None:
    """A PSD combination of the highest rank; None if only 0 is PSD.

    The matrices (count, N, N) are independent, and hold fractions.
    """
    size = matrices.shape[1]
    base, axes = _trace_one(matrices)
    if base is None:
        return None
    start = np.tensordot(base, matrices, 1)
    identity = np.eye(size, dtype=int).astype(object)
    path = _Path(start, np.array([*np.tensordot(axes, matrices, 1), identity]))
    weight = 1 + float(np.abs(start).sum(axis=1).max())
    path.move_to([0] * len(axes) + [weight])
    earlier, stride = None, LEAST_STRIDE
    while True:
        steps = path.approach(1 / weight, ON_THE_PATH, stop_under=-depth.zero)
        *place, shift = path.place
        coefficients = list(base + np.array(place, dtype=object) @ axes)
        if shift < -depth.zero:
            return Deepest(coefficients, size, np.zeros(size, bool))
        if shift - Fraction(2 * size * weight) > depth.zero:  # The duality gap is about N μ.
            return None
        if earlier is None and weight <= depth.middle:
            earlier = path.matrix()
        if earlier is not None and weight <= depth.end:
            return Deepest(coefficients, *_surviving(earlier, path.matrix()))
        stride = stride * LEAST_STRIDE if steps <= FEW_STEPS else stride / LEAST_STRIDE
        stride = min(max(stride, LEAST_STRIDE), LONGEST_STRIDE)
        weight = max(weight / stride, depth.end if earlier is not None else depth.middle)


def analytic_centre(matrices: Array, point: list[Fraction]) -> list[Fraction]:
    """The x that maximises det(A₀ + Σ x_i A_i) on a bounded set, from a point inside it."""
    path = _Path(matrices[0], matrices[1:])
    path.move_to(point)
    path.approach(0.0, AT_THE_CENTRE)
    return path.place


def centre_at_trace_one(matrices: Array, coefficients: list[Fraction]) -> list[Fraction]:
    """The combination of trace 1 with the largest determinant, from a definite one of trace 1."""
    _, axes = _trace_one(matrices)
    mixes = np.array([coefficients, *axes], dtype=object)
    place = analytic_centre(np.tensordot(mixes, matrices, 1), [Fraction(0)] * len(axes))
    return list(np.array([1, *place], dtype=object) @ mixes)


def _trace_one(matrices: Array) -> tuple[Array | None, Array]:
    """The coefficients of one combination of trace 1, and rows for a basis of those of trace 0."""
    traces = np.trace(matrices, axis1=1, axis2=2)
    units = np.eye(len(matrices), dtype=int).astype(object)
    pivot = int(np.abs(traces).argmax())
    if not traces[pivot]:
        return None, units
    base = units[pivot] / Fraction(traces[pivot])
    return base, np.delete(units - np.outer(traces, base), pivot, axis=0)


def _surviving(earlier: Array, later: Array) -> tuple[int, Array]:
    """The rank of the path's limit, and its zero rows, from two matrices on the path."""
    with long.long_floats():
        relative = long.transformed(later[None], long.whitening(earlier))[0].astype(float)
        kept = (np.diag(later) / np.diag(earlier)).astype(float)
    return int((np.linalg.eigvalsh(relative) > VANISHING).sum()), kept < VANISHING


class _Path:
    """Minimises price · z_last − log det(C + Σ z_i G_i) by Newton's method."""

    def __init__(self, constant: Array, axes: Array) -> None:
        with long.long_floats():
            self._constant = long.lengthened(constant)
            self._axes = long.lengthened(axes)

    @property
    def place(self) -> list[Fraction]:
        """The point z, in fractions."""
        return [long.as_fraction(value) for value in self._place]

    def move_to(self, place: list[Fraction] | list[float]) -> None:
        """Start from this z."""
        with long.long_floats():
            self._place = long.lengthened(place)

    def matrix(self) -> Array:
        """C + Σ z_i G_i, in long floats."""
        with long.long_floats():
            moved = long.product(self._place[None], self._axes.reshape(len(self._axes), -1))
            return self._constant + moved.reshape(self._constant.shape)

    def approach(self, price: float, decrement: float, stop_under: float = -np.inf) -> int:
        """Take steps until one is shorter than `decrement`, or z_last is under `stop_under`.

        Returns their number.
        """
        for steps in range(1, MAX_NEWTON_STEPS):
            checkpoint()
            if self._step(price) < decrement or float(self._place[-1]) < stop_under:
                return steps
        raise InputError("No point of this set was found: its numbers differ too much in size.")

    def _step(self, price: float) -> float:
        """One step with an exact line search. Returns the Newton decrement."""
        with long.long_floats():
            whitened = long.transformed(self._axes, long.whitening(self.matrix()))
            flat = whitened.reshape(len(whitened), -1)
            descent = np.trace(whitened, axis1=1, axis2=2)
            descent[-1] -= price
            move = long.solve(long.product(flat, flat.T), descent[:, None])[:, 0]
            change = long.product(move[None], flat).reshape(self._constant.shape)
            rates = np.linalg.eigvalsh(change.astype(float))
            length = best_step(np.array([price * float(move[-1])]), rates[None])[0]
            self._place = self._place + move * float(length)
        return float(np.linalg.norm(rates))
