"""The eigenvalues of the input in one frame, and the noise that shows in them."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from explorer.checks.exact_input import ExactInput, exact_input
from explorer.checks.tolerances import (
    COARSEST_ROUNDING,
    EXACT_RESIDUAL,
    PRECISE,
    SAFETY,
    SOME_GAP,
    UNSEEN_NOISE,
)
from explorer.geometry.frames import Frame, frames
from explorer.geometry.input import Input
from explorer.numerics.digits import long_print_error, rounding_error
from explorer.numerics.symmetric import Array, eigen_descending, norm

#: An exact X keeps its usual frame if its last eigenvalue there is this share of its first.
WELL_CONDITIONED = 1e-6

#: What the eigenvalue solver itself adds to rounding error, against the largest eigenvalue.
EIGENVALUE_ERROR = 1e-15


class Spectrum:
    """X in one frame: its `matrix` there, with eigenvalues in descending order.

    Given X as an `exact` matrix, it is centred without rounding.
    """

    def __init__(self, frame: Frame, data: Input, exact: ExactInput | None = None) -> None:
        self.frame, self.data, self.exact = frame, data, exact
        matrix, cone = data.matrix, data.cone
        if exact:
            frame, hankel = exact.before_scaling(frame)
            defect = np.zeros_like(matrix)
        else:
            hankel = cone.project((matrix + matrix.T) / 2)
            defect = matrix - hankel
        self.matrix = frame.cone.project(frame.inward(hankel))
        self.values, self.vectors = eigen_descending(self.matrix)
        self.roundoff = 4 * frame.roundoff(hankel) + EIGENVALUE_ERROR * abs(self.values[0])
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

    @property
    def precise(self) -> bool:
        """Whether centring has left enough digits to count the dimension of a face."""
        return bool(self.roundoff <= PRECISE * norm(self.values))

    def count_above(self, level: float) -> int:
        """How many eigenvalues are over this level."""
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
        return max(self._moved_by(rounding_error(self.data.matrix)), self.long_printed)

    @cached_property
    def long_printed(self) -> float:
        """`printed`, for entries so long that they cannot be exact. It is 0 under `roundoff`."""
        bound = self._moved_by(long_print_error(self.data.matrix))
        return bound if bound > self.roundoff else 0.0

    @property
    def resolved(self) -> int:
        """How many eigenvalues stand above all noise that is certainly there."""
        return self.count_above(max(self.noise_floor, SAFETY * self.long_printed))

    def _moved_by(self, errors: Array) -> float:
        """About the most that these errors in the entries of X move an eigenvalue."""
        if not errors.any() or (self.exact and not self.exact.errors.any()):
            return 0.0
        squares = self.frame.forward**2
        return 2 * float(np.sqrt((squares @ errors**2 @ squares.sum(axis=0)).max()))

    @property
    def too_short(self) -> bool:
        """Whether the entries have so few digits that rounding to them would have ruined X."""
        return bool(self.printed > COARSEST_ROUNDING * self.values[0])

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
        negative = -float(self.values[-1])
        sizes = np.abs(self.values)
        shown = max(UNSEEN_NOISE * self.printed, SOME_GAP * EXACT_RESIDUAL * sizes[0])
        if negative <= shown or self.unequal > self.roundoff:
            return True
        small = sizes[sizes <= UNSEEN_NOISE * negative]
        floor = (frames(self.data)[1].spread >= 1).any()
        return bool(floor and len(small) > 1 and small.min() > self.roundoff)


def exact_spectrum(usual: Spectrum, as_meant: bool = False) -> Spectrum | None:
    """The spectrum of X as an exact matrix of the cone, from the one in its standardised frame.

    None if X is not exact, or not PSD. None also if rounding for print may have given it a rank
    that double precision cannot show. `as_meant`: X is part of a matrix that was not rounded.
    """
    if usual.fault > SOME_GAP * usual.roundoff:
        return None
    exact = exact_input(usual.data, as_meant or usual.too_short)
    if exact is None:
        return None
    conditioned = usual.values[exact.rank - 1] >= WELL_CONDITIONED * usual.values[0]
    usual_frame_serves = usual.precise and conditioned and usual.frame.remoteness == 1
    if usual_frame_serves:
        # From the exact entries, so that the last bits of the input decide nothing.
        frame = frames(replace(usual.data, matrix=exact.matrix.rounded()))[0]
    else:
        frame = exact.standard_frame()
    spectrum = Spectrum(frame, usual.data, exact)
    hidden = spectrum.count_above(spectrum.roundoff) < exact.rank
    return None if spectrum.faulty or (hidden and exact.errors.any()) else spectrum
