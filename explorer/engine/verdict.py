"""What may be concluded from the steps of a run."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from explorer.checks.first_face import face_fault
from explorer.checks.residuals import moment_fault, sum_fault
from explorer.checks.target import Noise, Target
from explorer.checks.verdicts import RunVerdict, of_a_run
from explorer.engine.atoms import atoms_of, columns_of
from explorer.engine.settings import Settings
from explorer.engine.step import Step
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """The steps of a run, and what the checks make of them."""

    steps: tuple[Step, ...]
    settings: Settings
    #: Why the run ended early, or "".
    stopped: str
    target: Target = field(repr=False)

    @property
    def matrix(self) -> Array:
        """The input X."""
        return self.target.data.to_pass_on

    @property
    def cone(self) -> Cone:
        """The cone of X."""
        return self.target.cone

    @property
    def noise(self) -> Noise:
        """How the rank of X was chosen."""
        return self.target.noise

    @property
    def tolerance(self) -> float:
        """The relative residual that `complete` requires."""
        return self.noise.tolerance

    @property
    def residual(self) -> float:
        """‖X − Σ t_k M_k‖ / ‖X‖."""
        return self.steps[-1].residual if self.steps else float(self.matrix.any())

    @property
    def ray_ranks(self) -> list[int]:
        """The rank of each ray, in the order of the steps."""
        return [step.ray_rank for step in self.steps]

    @cached_property
    def fault(self) -> str:
        """Why the run is not complete, or ""."""
        if wrong := face_fault(self.target, self._first_face):
            return wrong
        if self.stopped:
            return f"it stopped at step {len(self.steps) + 1}: {self.stopped}"
        for step in self.steps:
            if not step.verified:
                return f"at step {step.k}, {step.check.fault}"
        columns = columns_of(self.steps) if self.steps else np.empty((self.cone.size, 0))
        fault = sum_fault(self.target, self.target.frame.forward @ columns, self.residual)
        fault = fault or moment_fault(self.target, columns)
        return f"the rays {fault}" if fault else ""

    @property
    def _first_face(self) -> tuple[int, int] | None:
        return (self.steps[0].face_rank, self.steps[0].face_dim) if self.steps else None

    @property
    def complete(self) -> bool:
        """The rays add up to X within the tolerance, and each was verified extreme."""
        return not self.fault

    @property
    def atomic(self) -> bool:
        """Complete, and no ray is `high`."""
        return self.complete and not any(step.high for step in self.steps)

    @property
    def unique(self) -> bool:
        """Certified: the minimal face is simplicial. False means "not certified"."""
        return self.complete and self.margin > 0

    @property
    def margin(self) -> float:
        """The sine by which the face misses a further dimension; 0 without a certificate."""
        return self.target.margin

    @property
    def verdict(self) -> RunVerdict:
        """The result in one word."""
        return of_a_run(self.cone, self.complete, self.atomic, self.unique)

    @cached_property
    def atoms(self) -> Atoms:
        """From the rank-one rays of a moment cone, or the point rays of blocks."""
        return atoms_of(self.target, self.steps)
