"""A spectrum cut at one rank, and the exact points of the cone that lie within its noise."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.algebra.coordinates import misalignment
from explorer.checks.exact_input import ExactInput
from explorer.checks.moments import NEARLY_MATCHED, own_tolerance
from explorer.checks.residuals import LEAST_STATED, moment_fault, restated, sum_fault
from explorer.checks.spectrum import Spectrum
from explorer.checks.target import Noise, NoiseSource, Target, balance, relative_error
from explorer.checks.tolerances import (
    CLEAR_GAP,
    COARSEST_ROUNDING,
    COUNTABLE_ANGLE,
    EXACT_RESIDUAL,
    MAX_NOISE,
    NEAR_RANGE,
    PRECISE,
    SAFETY,
    UNSEEN_NOISE,
)
from explorer.errors import StepError
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import Face
from explorer.numerics.symmetric import TINY, Array, norm, unit
from explorer.numerics.weights import weigh
from explorer.recovery.faces.factored import Factored, factored
from explorer.recovery.faces.polishing import nearest_of_rank
from explorer.recovery.faces.special import special_faces
from explorer.recovery.refinement import refined
from explorer.recovery.search import atoms_in

#: Rounding error of this share of the largest eigenvalue hides those of ordinary configurations.
COARSE_ROUNDOFF = 1e-6

#: Sines up to this are put down to a solver. On a face with smaller ones, rays fail their check.
SOLVER_ANGLE = 1e-5

#: Atoms are refined between these misfits: under the first they are exact, over the second wrong.
EXACT_MISFIT = 1e-13
WRONG_MISFIT = 0.3


@dataclass(frozen=True, eq=False)
class Cut:
    """The first `rank` eigenvalues are signal, and the rest are noise. Factors are in the frame."""

    spectrum: Spectrum
    rank: int
    #: As in `Noise`.
    source: NoiseSource = "gap"
    #: The user's, where there is one.
    tolerance: float | None = None
    #: Whether the spectrum is evidence enough. Otherwise the face must prove simplicial too.
    self_evident: bool = True

    @property
    def cone(self) -> Cone:
        """The frame's copy of the cone."""
        return self.spectrum.frame.cone

    @property
    def noise_bound(self) -> float:
        """The largest eigenvalue that is dropped, and at least the noise floor."""
        return max(self.spectrum.noise_floor, self.spectrum.values[self.rank :].max(initial=0))

    @property
    def drops_only_roundoff(self) -> bool:
        """Whether the cut assumes no noise but rounding error."""
        return bool(self.noise_bound <= self.spectrum.roundoff)

    @property
    def keeps_all_digits(self) -> bool:
        """Whether, besides, centring has left enough digits to count a face's dimension."""
        return self.drops_only_roundoff and self.noise_bound <= PRECISE * norm(self.spectrum.values)

    @property
    def exact_input(self) -> ExactInput | None:
        """X as an exact matrix, where this cut claims to set nothing of it aside."""
        return self.spectrum.exact if self.drops_only_roundoff else None

    @property
    def dimension(self) -> int | None:
        """That of the face, where exact arithmetic has counted it."""
        exact = self.exact_input
        return exact.dimension if exact and exact.rank == self.rank else None

    @property
    def countable(self) -> bool:
        """Whether the range is known well enough that the face's dimension is that of X's own."""
        if self.dimension:
            return True
        if self.rank_lost:
            return False
        return self.keeps_all_digits and (
            not self.face.kernel.size or self.angle <= COUNTABLE_ANGLE
        )

    @property
    def rank_lost(self) -> bool:
        """Whether centring has magnified rounding error until it may hide further eigenvalues."""
        spectrum = self.spectrum
        remoteness = spectrum.frame.remoteness
        if spectrum.exact or self.source != "roundoff" or self.rank in (0, self.cone.size):
            return False
        coarse = remoteness > 1 or spectrum.roundoff > COARSE_ROUNDOFF * spectrum.values[0]
        return bool(coarse and spectrum.gaps[self.rank] < CLEAR_GAP * remoteness)

    @property
    def visible_noise(self) -> float:
        """The noise that shows. For exact data, `noise_bound` is far above it."""
        dropped = np.abs(self.spectrum.values[self.rank :]).max(initial=self.spectrum.fault)
        return float(
            dropped if self.drops_only_roundoff and not self.rank_lost else self.noise_bound
        )

    @cached_property
    def face(self) -> Face:
        """The range and the kernel, with the span left open."""
        return Face.of(self.spectrum.vectors, self.rank)

    @property
    def roots(self) -> Array:
        """The square roots of the eigenvalues that are kept."""
        return np.sqrt(np.abs(self.spectrum.values[: self.rank]))

    @property
    def angle(self) -> float:
        """A bound on the angle by which noise has turned the range."""
        return self.noise_bound / max(self.roots[-1] ** 2, TINY)

    @cached_property
    def generator(self) -> np.random.Generator:
        """Always the same, since a certificate must not depend on the seed."""
        return np.random.default_rng(0)

    @cached_property
    def noise(self) -> Noise:
        """The rank, and the tolerance that the dropped eigenvalues suggest."""
        spectrum, rank, size = self.spectrum, self.rank, self.cone.size
        stated = self.tolerance or EXACT_RESIDUAL
        if self.tolerance is None and not self.drops_only_roundoff:
            kept = spectrum.frame.backward @ spectrum.vectors[:, :rank] * self.roots
            left = relative_error(spectrum.data.matrix, kept, balance(spectrum.data))
            # The dropped eigenvalues show only the noise in the kernel's corner of the matrix.
            stated = max(stated, SAFETY * left * size / max(size - rank, 1))
            stated = stated if self.source == "given" else min(stated, COARSEST_ROUNDING)
        return Noise(rank, stated, self.source, float(spectrum.gaps[rank]) if rank else np.inf)

    @cached_property
    def target(self) -> Target:
        """What an answer at this rank is judged against."""
        spectrum = self.spectrum
        estimated = self.tolerance is None and not self.drops_only_roundoff
        most = max(
            max(EXACT_RESIDUAL, self.tolerance or 0) * norm(spectrum.values),
            UNSEEN_NOISE * self.noise_bound * np.sqrt(self.cone.size),
        )
        own = None
        if spectrum.data.listed:
            own = max(own_tolerance(spectrum.data, self.tolerance), NEARLY_MATCHED)
        return Target(
            data=spectrum.data,
            frame=spectrum.frame,
            noise=self.noise,
            max_misfit=most,
            noise_bound=float(self.noise_bound),
            estimated=estimated,
            own_tolerance=own,
            exact=self.exact_input,
            nearby=bool(self.rank) and not self.countable,
            rank_lost=self.rank_lost,
        )

    @cached_property
    def as_exact(self) -> Factored:
        """The face of the truncated matrix, taken as it is."""
        return factored(self.cone, self.face.range * self.roots, self.dimension)

    @cached_property
    def in_special_position(self) -> tuple[Target, Array] | None:
        """`moved_to` the largest face that the noise could have hidden, if there is one."""
        if self.countable:
            return None
        angle, distance = self.angle, SAFETY * self.noise_bound
        if not self.drops_only_roundoff:
            # A solver's noise is PSD, and can turn the range by the root of its size.
            turned = min(np.sqrt(self.angle), SOLVER_ANGLE)
            angle = max(UNSEEN_NOISE * self.angle, turned)
            distance = max(UNSEEN_NOISE * self.noise_bound, turned * self.roots[0] ** 2)
        for factor in special_faces(self.cone, self.face, self.roots, angle):
            with suppress(StepError):
                return self.moved_to(factor, distance)
        return None

    def moved_to(self, factor: Array, distance: float) -> tuple[Target, Array]:
        """`accepted`, for a W Wᵀ that may be this far from X in the frame, as an eigenvalue.

        Unless the user gave it, the tolerance is raised to cover the move.
        """
        if np.linalg.norm(factor @ factor.T - self.spectrum.matrix, 2) > distance:
            raise StepError(f"no point of rank {self.rank} was found in the cone nearby")
        residual = self.target.residual(self.spectrum.frame.backward @ factor)
        if self.tolerance is not None or not self.noise.tolerance < residual < MAX_NOISE:
            return self.accepted(factor)
        return replace(self, tolerance=LEAST_STATED * residual).accepted(factor)

    @cached_property
    def denoised(self) -> Array:
        """A factor of a nearby matrix of this rank that satisfies the constraints."""
        if not self.face.kernel.size or not self.cone.constraint_count:
            return self.face.range * self.roots
        return nearest_of_rank(self.cone, self.spectrum.matrix, self.rank)

    def fitted(self, columns: Array) -> tuple[Target, Array]:
        """`accepted` for rank-one columns, which are first refined where they are points."""
        if not self.cone.has_atoms:
            return self.accepted(columns)
        cone, whole = self.spectrum.frame.point_cone, self.spectrum.matrix
        misfit = norm(columns @ columns.T - whole) / norm(whole)
        # Exact data hold small moments exactly too, and atoms can be held to that.
        own = self.target.own_tolerance or (
            self.noise.tolerance if self.drops_only_roundoff else None
        )
        strict = replace(self.target, own_tolerance=own)
        backward = self.spectrum.frame.backward
        fault = moment_fault(strict, backward @ columns)
        if (fault or misfit > EXACT_MISFIT) and misfit < WRONG_MISFIT:
            points = cone.weighted_points(columns)
            if misalignment(cone.vectors(points), columns).max() < NEAR_RANGE:
                columns = cone.vectors(refined(self.spectrum, points, self.drops_only_roundoff))
                fault = moment_fault(strict, backward @ columns)
        if fault:
            raise StepError(f"the nearest atoms that were found {fault}")
        return self.accepted(columns)

    def accepted(self, factor: Array) -> tuple[Target, Array]:
        """The target with its final tolerance, and W. Raises `StepError` unless W Wᵀ is X."""
        outer = self.spectrum.frame.backward @ factor
        residual = self.target.residual(outer)
        target = strict = restated(self.target, residual)
        if (
            not self.self_evident
        ):  # Then the fit is the evidence, and must be well under what is kept.
            most = min(target.max_misfit, self.roots[-1] ** 2 / UNSEEN_NOISE)
            strict = replace(target, max_misfit=most)
        fault = sum_fault(strict, factor, residual, self.spectrum.matrix)
        if fault := fault or moment_fault(target, outer):
            raise StepError(f"the nearest points of rank {self.rank} found in the cone {fault}")
        return target, factor

    def through_atoms(self) -> tuple[Target, Array] | None:
        """A target and a factor from as many atoms as the rank, near a noisy range; or None."""
        if self.cone.has_atoms and self.face.kernel.shape[1] >= self.cone.n:
            found = atoms_in(self.cone, self.face, self.roots, self.angle)
            if found is not None:
                heaviest = found[:, np.argsort(-np.linalg.norm(found, axis=0))[: self.rank]]
                with suppress(StepError):
                    return self.fitted(weigh(unit(heaviest, 0), self.face.range * self.roots))
        return None
