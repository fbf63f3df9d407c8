"""The nouns of Algorithm 1. Matrices and step lengths are in the input's basis.

`curved.py` implements them for any face, and `simplicial.py` where the generators are known.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

from explorer.checks.rays import RayCheck
from explorer.engine.face.objective import Objective
from explorer.engine.step import ChosenBy, Corners, Snapshot, Span
from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False)
class Ray:
    """A verified extreme ray M = F Fᵀ, of trace 1."""

    factor: Array
    check: RayCheck
    chosen_by: ChosenBy
    support: Callable[[], Array] | None = None
    #: From a simplicial face: which corner it is.
    simplex: Corners | None = None
    #: From any other: a multiple of F in the working frame, spared the rounding of the way back.
    working: Array | None = None


class MinimalFace(ABC):
    """The smallest face of the cone that holds an iterate."""

    dimension: int

    @abstractmethod
    def minimiser(self, objective: Objective) -> Ray:
        """argmin ⟨B, Y⟩ over the face with tr Y = 1. Raises `StepError` if it fails its check."""

    @abstractmethod
    def rank_one_ray(self, objective: Objective) -> Ray | None:
        """A ray of rank one, if one is found: of several, the heaviest in the iterate."""

    @abstractmethod
    def corner(self, index: int, k: int) -> Ray:
        """The corner that a user chose at step k. Raises `InputError` if there is none such."""

    def directions(self) -> Callable[[], Span] | None:
        """As in `Step`."""
        return None


class Iterate(ABC):
    """A point X_k of the cone."""

    @property
    @abstractmethod
    def is_zero(self) -> bool:
        """Whether nothing is left."""

    @abstractmethod
    def minimal_face(self) -> MinimalFace:
        """The smallest face of the cone that holds X_k."""

    @abstractmethod
    def largest_step(self, ray: Ray) -> float:
        """sup {t ≥ 0 : X_k − t M stays in the face}."""

    @abstractmethod
    def minus(self, t: float, ray: Ray) -> "Iterate":
        """X_k − t M for the largest t. Raises `StepError` if what is left is not sound."""

    @abstractmethod
    def snapshot(self, rest: Array) -> Snapshot:
        """X_k + rest, as a step keeps it."""
