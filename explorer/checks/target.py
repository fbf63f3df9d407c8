"""What an answer is judged against: the input, and its noise."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from explorer.checks.exact_input import ExactInput
from explorer.checks.tolerances import CLEAR_GAP
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import Frame, frames
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array, norm

#: What shows the noise: rounding error alone, a defect (negative eigenvalues or unequal moments),
#: rounded digits, a gap in the spectrum, or the user's word.
NoiseSource = Literal["roundoff", "defect", "digits", "gap", "given"]


@dataclass(frozen=True)
class Noise:
    """How the rank of the input was chosen."""

    rank: int
    #: The relative residual within which the rays must add up to the input.
    tolerance: float
    source: NoiseSource
    #: The last eigenvalue kept over the first dropped (or the noise), once X is standardised.
    gap: float

    @property
    def clear(self) -> bool:
        """Whether the gap at the cut is wide enough to trust the rank."""
        return self.gap >= CLEAR_GAP


@dataclass(frozen=True, eq=False)
class Target:
    """The matrix that an answer must add up to, and how nearly."""

    data: Input
    frame: Frame
    noise: Noise
    #: The error that the rays may leave, as a norm in the frame.
    max_misfit: float
    #: The noise, as a bound on eigenvalues in the frame.
    noise_bound: float
    #: Whether the tolerance is an estimate, which may be restated once an answer is known.
    estimated: bool = False
    #: Where set, how nearly each moment must be matched, against its own size.
    own_tolerance: float | None = None
    #: The margin of the uniqueness certificate; 0 where there is none.
    margin: float = 0.0
    #: The relative noise up to which that certificate holds.
    certified_noise: float = 0.0
    #: Why a face that looks simplicial earned none.
    why_uncertified: str = ""
    #: X as an exact matrix, where it is one. The first face of a run must then be its face.
    exact: ExactInput | None = None
    #: Whether the rank and the face may be those of a matrix within the noise, and not X's own.
    nearby: bool = False
    #: Whether X lies so far from the origin that rounding error may hide some of its eigenvalues.
    rank_lost: bool = False

    @property
    def matrix(self) -> Array:
        """X."""
        return self.data.matrix

    @property
    def cone(self) -> Cone:
        """The cone of X."""
        return self.data.cone

    @cached_property
    def norm(self) -> float:
        """‖X‖, and 1 for X = 0."""
        return norm(self.matrix) or 1.0

    @property
    def of_a_nearby_matrix(self) -> bool:
        """Whether a report must say that its rank and face may not be X's own.

        A certificate covers all that rounding error could hide, so then nothing need be said.
        """
        if self.noise.source == "roundoff" and self.margin:
            return False
        return self.nearby or not (self.noise.clear or self.exact)

    def residual(self, columns: Array) -> float:
        """For columns W in the input's basis. In a noisy X it is the larger of two norms."""
        exact = self.noise.source == "roundoff"
        return relative_error(self.matrix, columns, None if exact else self.balance)

    @cached_property
    def balance(self) -> Array:
        """The `balance` of X."""
        return balance(self.data)

    def standardised(self) -> Array:
        """X in the frame."""
        if self.exact:
            scaling, centred = self.exact.before_scaling(self.frame)
            return scaling.inward(centred)
        return self.frame.inward(self.cone.project((self.matrix + self.matrix.T) / 2))


def balance(data: Input) -> Array:
    """(N, 1): factors on the rows that bring each variable to size 1, and magnify no noise."""
    frame = frames(data)[1]
    return (np.diag(frame.forward) / frame.cone.scale)[:, None]


def relative_error(matrix: Array, columns: Array, factors: Array | None) -> float:
    """‖W Wᵀ − X‖ / ‖X‖; or the same with the rows and columns times `factors`, if that is larger.

    In large or small units, a few entries make up the whole of ‖X‖.
    """
    error = columns @ columns.T - matrix
    plain = norm(error) / (norm(matrix) or 1)
    if factors is None:
        return plain
    return max(plain, norm(factors * error * factors.T) / norm(factors * matrix * factors.T))
