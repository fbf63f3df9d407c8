"""What may be concluded from the steps of a run."""

from dataclasses import dataclass, field
from functools import cached_property

from explorer.engine.atoms import atoms_of, columns_of
from explorer.engine.reading.record import Noise, Reading
from explorer.engine.settings import Settings
from explorer.engine.step import Step
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.symmetric import Array, norm


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    steps: tuple[Step, ...]
    settings: Settings
    #: Why the run ended early, or "".
    stopped: str
    reading: Reading = field(repr=False)

    @property
    def matrix(self) -> Array:
        """The input X."""
        return self.reading.matrix

    @property
    def cone(self) -> Cone:
        return self.reading.cone

    @property
    def noise(self) -> Noise:
        return self.reading.noise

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
            frame = self.reading.frame
            taken = frame.forward @ columns_of(self.steps)
            whole = frame.inward(self.cone.project((self.matrix + self.matrix.T) / 2))
            left = norm(whole - taken @ taken.T)
            if not left <= self.reading.allowance:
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
        return self.reading.margin

    @property
    def verdict(self) -> str:
        """One of the keys of `summary.HEADLINES`."""
        if not self.complete:
            return "unverified"
        if self.atomic:
            return "unique" if self.unique else "atomic"
        return "no-measure" if self.unique else "high-rank"

    @cached_property
    def atoms(self) -> Atoms:
        """From the rank-one rays of a moment cone; empty for other cones."""
        return atoms_of(self.reading, self.steps)
