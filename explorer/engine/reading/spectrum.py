"""The eigenvalues of the input in one frame, and the noise that shows in them."""

from functools import cached_property

import numpy as np

from explorer.engine.reading.digits import rounding_error
from explorer.geometry.frames import Frame
from explorer.geometry.symmetric import Array, eigen_descending, norm

#: The bound on rounding error is about this many times what is met.
ROUNDOFF_SPARE = 100.0


class View:
    """The input as one frame sees it."""

    def __init__(self, frame: Frame, matrix: Array, hankel: Array) -> None:
        self.frame, self.input = frame, matrix
        self.matrix = frame.cone.project(frame.inward(hankel))
        self.values, self.vectors = eigen_descending(self.matrix)
        self.roundoff = 4 * frame.roundoff(hankel) + 1e-15 * abs(self.values[0])
        defect = matrix - hankel
        spread = 2 * norm(frame.inward(defect)) / np.sqrt(len(matrix)) if defect.any() else 0.0
        #: The noise that shows as a fault, as a bound on eigenvalues.
        self.fault = max(spread, -float(self.values[-1]))
        self.faulty = self.fault > self.roundoff
        self.floor = max(self.fault, self.roundoff)

    @property
    def visible(self) -> float:
        """The least noise that there is. `floor` allows for the most that rounding could add."""
        return max(self.fault, self.roundoff / ROUNDOFF_SPARE)

    def count_above(self, level: float) -> int:
        return int(np.count_nonzero(self.values > level))

    @cached_property
    def gaps(self) -> Array:
        """gaps[r] = λ_r / max(λ_{r+1}, floor), for r = 0, ..., N."""
        return np.r_[0.0, self.values / np.maximum(np.r_[self.values[1:], 0], self.floor or 1)]

    @cached_property
    def printed(self) -> float:
        """About the most that rounding to the entries' digits moves an eigenvalue."""
        errors = rounding_error(self.input)
        if not errors.any():
            return 0.0
        squares = self.frame.forward**2
        return 2 * float(np.sqrt((squares @ errors**2 @ squares.sum(axis=0)).max()))

    @property
    def blur(self) -> float:
        """The visible noise against the largest eigenvalue."""
        return max(self.floor, self.printed) / max(float(self.values[0]), self.floor)
