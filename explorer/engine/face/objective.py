"""The random numbers of a step, and what a user may choose in their place."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from explorer.errors import one_of, whole_number
from explorer.numerics.symmetric import Array, norm, random_symmetric

#: From this attempt on the objective is drawn in the standardised frame, where it is well scaled.
BALANCED_FROM = 3

#: Objectives tried at one step before the run stops.
ATTEMPTS = 8


@dataclass(frozen=True)
class Choice:
    """A ray chosen by hand, for the `choices` of `decompose`.

    Args:
        kind: "corner" takes a corner of a simplicial face. "objective" draws a new objective.
        index: One of that step's `corners`, or the number of the new objective.

    Example:
        >>> built = explorer.example("beyond-flat")
        >>> largest = {1: explorer.Choice("corner", 0)}
        >>> result = explorer.decompose(built.matrix, built.cone, choices=largest)
        >>> result.steps[0].t == max(step.t for step in result.steps)
        True
    """

    kind: Literal["corner", "objective"]
    index: int

    def __post_init__(self) -> None:
        one_of("A choice", self.kind, ("corner", "objective"))
        object.__setattr__(self, "index", whole_number(f"The {self.kind}", self.index, 0))


@dataclass(frozen=True)
class Objective:
    """B_k, drawn on demand. No other step, solver or method disturbs its numbers."""

    size: int
    seed: int
    k: int
    attempt: int
    choice: Choice | None

    @property
    def balanced(self) -> bool:
        """Whether B_k belongs to the standardised frame, and not to the input's basis."""
        return self.attempt >= BALANCED_FROM

    def matrix(self) -> Array:
        """N × N, in the input's basis unless `balanced`."""
        return random_symmetric(self.size, self._generator(self.attempt))

    def cheapest(self, rows: Array, rough: Array, owner: Array) -> int:
        """The j for which M_j = Σ v vᵀ, over the `rows` that j owns, has the least ⟨B_k, M_j⟩.

        Each M_j has trace 1. `rough` holds the same rows in single precision, and −1 owns none.
        """
        # ⟨(G + Gᵀ)/2, v vᵀ⟩ = vᵀ G v, so the draw needs no symmetrising.
        draw = self._generator(self.attempt).standard_normal((self.size, self.size))

        def costs(vectors: Array, used: Array) -> Array:
            some = vectors[used]
            values = np.einsum("ij,ij->i", some @ draw.astype(some.dtype, copy=False), some)
            present = np.bincount(owner[used]) > 0
            return np.where(present, np.bincount(owner[used], values), np.inf)

        # Single precision rules out the costs that are further from the least than it can err.
        estimates = costs(rough, owner >= 0)
        error = (self.size + 2) * float(np.finfo(np.float32).eps) * norm(draw)
        close = np.flatnonzero(estimates <= estimates.min() + 2 * error)
        return int(close[0] if len(close) == 1 else costs(rows, np.isin(owner, close)).argmin())

    def supporting(self, factor: Array) -> Array:
        """B_k − λI, which vanishes on the minimiser F Fᵀ and is nonnegative on its face."""
        matrix = self.matrix()
        value = np.vdot(factor, matrix @ factor) / np.vdot(factor, factor)
        return matrix - value * np.eye(self.size)

    def spare_generator(self) -> np.random.Generator:
        """Random numbers for a rule's own use, independent of every objective's."""
        return self._generator(ATTEMPTS + self.attempt)

    def _generator(self, stream: int) -> np.random.Generator:
        draw = self.choice.index if self.choice and self.choice.kind == "objective" else 0
        return np.random.default_rng([self.seed, self.k, draw, stream])
