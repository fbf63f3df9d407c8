"""The eigenvalues of the input in one frame, and the noise that shows in them."""

from functools import cached_property

import numpy as np

from explorer.checks.digits import rounding_error
from explorer.checks.tolerances import EXACT_RESIDUAL, SOME_GAP, UNSEEN_NOISE
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import Frame, frames
from explorer.numerics.symmetric import Array, eigen_descending, norm


class Spectrum:
    """X in one frame: its `matrix` there, with eigenvalues in descending order."""

    def __init__(self, frame: Frame, matrix: Array, cone: Cone) -> None:
        self.frame, self.input, self.cone = frame, matrix, cone
        hankel = cone.project((matrix + matrix.T) / 2)
        self.matrix = frame.cone.project(frame.inward(hankel))
        self.values, self.vectors = eigen_descending(self.matrix)
        self.roundoff = 4 * frame.roundoff(hankel) + 1e-15 * abs(self.values[0])
        defect = matrix - hankel
        #: The noise that shows in unequal copies of a moment.
        self.unequal = (
            2 * norm(frame.inward(defect)) / np.sqrt(len(matrix)) if defect.any() else 0.0
        )
        #: The noise that shows as a fault, as a bound on eigenvalues.
        self.fault = max(self.unequal, -float(self.values[-1]))
        self.faulty = self.fault > self.roundoff
        self.noise_floor = max(self.fault, self.roundoff)

    @property
    def visible(self) -> float:
        """The least noise that there is. Rounding adds about a hundredth of its bound."""
        return max(self.fault, self.roundoff / 100)

    def count_above(self, level: float) -> int:
        return int(np.count_nonzero(self.values > level))

    def noise_at(self, tolerance: float | None) -> float:
        """The eigenvalue up to which this relative tolerance, or the matrix itself, means noise."""
        return max((tolerance or 0) * norm(self.values), self.noise_floor)

    @cached_property
    def gaps(self) -> Array:
        """gaps[r] = λ_r / max(λ_{r+1}, noise_floor), for r = 0, ..., N."""
        return np.r_[
            0.0, self.values / np.maximum(np.r_[self.values[1:], 0], self.noise_floor or 1)
        ]

    @cached_property
    def printed(self) -> float:
        """About the most that rounding to the entries' digits moves an eigenvalue."""
        errors = rounding_error(self.input)
        if not errors.any():
            return 0.0
        squares = self.frame.forward**2
        return 2 * float(np.sqrt((squares @ errors**2 @ squares.sum(axis=0)).max()))

    @property
    def relative_noise(self) -> float:
        """The visible noise against the largest eigenvalue."""
        return max(self.noise_floor, self.printed) / max(float(self.values[0]), self.noise_floor)

    @property
    def may_be_noisy(self) -> bool:
        """False where X is plainly indefinite instead.

        Noise is tiny, or shows in digits or in unequal copies. Or it is a solver's, which moves
        each of several zero eigenvalues and leaves no variable tiny. One wrong moment does none of
        that.
        """
        negative, sizes = -float(self.values[-1]), np.abs(self.values)
        shown = max(UNSEEN_NOISE * self.printed, SOME_GAP * EXACT_RESIDUAL * sizes[0])
        if negative <= shown or self.unequal > self.roundoff:
            return True
        small = sizes[sizes <= UNSEEN_NOISE * negative]
        floor = (frames(self.cone, self.input)[1].spread >= 1).any()
        return bool(floor and len(small) > 1 and small.min() > self.roundoff)
