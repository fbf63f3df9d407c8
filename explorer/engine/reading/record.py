"""What was learnt about the input before the first step."""

from dataclasses import dataclass
from functools import cached_property

from explorer.engine.tolerances import CLEAR_GAP
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import Frame
from explorer.geometry.symmetric import Array, norm


@dataclass(frozen=True)
class Noise:
    """How the rank of the input was chosen."""

    rank: int
    #: The relative residual within which the rays must add up to the input.
    tolerance: float
    #: "roundoff", "defect" (negative eigenvalues or unequal moments), "digits", "gap" or "given".
    source: str
    #: The last eigenvalue kept over the first dropped (or the noise), once X is standardised.
    gap: float

    @property
    def clear(self) -> bool:
        return self.gap >= CLEAR_GAP


@dataclass(frozen=True, eq=False)
class Reading:
    """The input, and how it was read."""

    matrix: Array
    cone: Cone
    frame: Frame
    noise: Noise
    #: The error that the rays may leave, as a norm in the frame.
    allowance: float
    #: The noise, as a bound on eigenvalues in the frame.
    level: float
    #: The margin of the uniqueness certificate; 0 where there is none.
    margin: float = 0.0
    #: The relative noise up to which that certificate holds.
    reach: float = 0.0
    #: Why a face that looks simplicial earned none.
    doubt: str = ""

    @cached_property
    def norm(self) -> float:
        return norm(self.matrix) or 1.0
