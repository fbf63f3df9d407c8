"""A finished or stopped run."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from explorer.engine.noise import Noise
from explorer.engine.problem import Problem
from explorer.engine.settings import Settings
from explorer.engine.step import Step
from explorer.engine.verdict import summarise
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones import Cone
from explorer.geometry.moments import MomentCone
from explorer.geometry.symmetric import Array, norm

#: With exact data, |x₀| of a unit point under which it lies at infinity, in standardised units.
HORIZON = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition:
    """X = Σ t_k M_k, and what may be concluded from it."""

    steps: tuple[Step, ...]
    settings: Settings
    #: Why the run ended early, or "".
    stopped: str
    _problem: Problem = field(repr=False)

    def __repr__(self) -> str:
        return f"<Decomposition of {len(self.steps)} steps: {self.summary}>"

    @property
    def matrix(self) -> Array:
        """The input X."""
        return self._problem.matrix

    @property
    def cone(self) -> Cone:
        return self._problem.cone

    @property
    def noise(self) -> Noise:
        return self._problem.noise

    @property
    def tolerance(self) -> float:
        """The relative residual that `complete` requires."""
        return self.noise.tolerance

    @property
    def residual(self) -> float:
        return self.steps[-1].residual if self.steps else float(self.matrix.any())

    @property
    def ray_ranks(self) -> list[int]:
        return [step.ray_rank for step in self.steps]

    @cached_property
    def fault(self) -> str:
        """Why the run is not complete, or ""."""
        if self.stopped:
            return f"it stopped at step {len(self.steps) + 1}: {self.stopped}"
        for step in self.steps:
            if not step.verified:
                return f"at step {step.k}, {step.check.fault}"
        if not self.residual <= self.tolerance:
            return (
                f"the rays miss X by {self.residual:.1e}, over the tolerance {self.tolerance:.1e}"
            )
        if self.steps:
            # The input's norm can be blind to its low moments, so the frame gets a say too.
            frame = self._problem.frame
            taken = frame.forward @ np.hstack([s.ray_factor * np.sqrt(s.t) for s in self.steps])
            whole = frame.inward(self.cone.project((self.matrix + self.matrix.T) / 2))
            left = norm(whole - taken @ taken.T)
            if not left <= self._problem.allowance:
                return f"the rays miss X by {left / norm(whole):.1e} once it is centred and scaled"
        return ""

    @property
    def complete(self) -> bool:
        """The rays add up to X within the tolerance, and each was verified extreme."""
        return not self.fault

    @property
    def atomic(self) -> bool:
        """Complete, and every ray has rank 1."""
        return self.complete and all(rank == 1 for rank in self.ray_ranks)

    @property
    def unique(self) -> bool:
        """Certified: the minimal face is simplicial. False means "not certified"."""
        return self.complete and self.margin > 0

    @property
    def margin(self) -> float:
        """The sine by which the face misses a further dimension; 0 without a certificate."""
        return self._problem.margin

    @property
    def verdict(self) -> str:
        """One of the keys of `explorer.engine.verdict.HEADLINES`."""
        if not self.complete:
            return "unverified"
        if self.atomic:
            return "unique" if self.unique else "atomic"
        return "no-measure" if self.unique else "high-rank"

    @cached_property
    def summary(self) -> str:
        """The verdict in a sentence or two, with a remedy where it is not complete."""
        return summarise(self)

    @cached_property
    def atoms(self) -> Atoms:
        """From the rank-one rays of a moment cone; empty for other cones."""
        return atoms_of(self._problem, self.steps)


def atoms_of(problem: Problem, steps: tuple[Step, ...]) -> Atoms:
    """Corollary 1: a ray h hᵀ is the atom h[1:n+1]/h₀, with weight t h₀²."""
    cone, frame = problem.cone, problem.frame
    ones = [step for step in steps if step.ray_rank == 1 and step.verified]
    if not isinstance(cone, MomentCone) or not ones:
        return Atoms(np.empty((0, getattr(cone, "n", 0))), np.empty(0))
    assert isinstance(frame.cone, MomentCone)
    vectors = np.hstack([step.ray_factor * np.sqrt(step.t) for step in ones])
    inner = frame.forward @ vectors
    points = frame.cone.points_of(inner)
    # An atom is at infinity when the noise could account for all of its x₀.
    doubt = 3 * problem.level / (inner**2).sum(axis=0) + [10 * s.check.defect for s in ones]
    far = np.abs(points[:, 0]) <= np.clip(doubt, HORIZON, 1e-3)
    directions = points[far, 1:] * frame.spread
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    directions *= np.sign(
        directions[np.arange(len(directions)), np.abs(directions).argmax(axis=1)]
    )[:, None]
    near = vectors[:, ~far]
    return Atoms((near[1 : cone.n + 1] / near[0]).T, near[0] ** 2, directions + 0.0)
