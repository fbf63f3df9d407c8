"""From a truncated spectrum to an exact point of the cone that is as near to X as its noise."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from explorer.engine.face.factored import Factored, factored
from explorer.engine.face.polishing import nearest_of_rank
from explorer.engine.reading.hypotheses import Hypothesis
from explorer.engine.reading.record import Reading
from explorer.engine.reading.refinement import refined
from explorer.engine.tolerances import EXACT_RESIDUAL, MAX_NOISE
from explorer.errors import StepError
from explorer.geometry.cones.base import Cone
from explorer.geometry.coordinates import misalignment
from explorer.geometry.faces import Face
from explorer.geometry.symmetric import Array, norm
from explorer.geometry.weights import distinct, nonnegative_weights, weigh

#: Relative rounding error past which centring has cost too many digits to count a face's dimension.
PRECISE = 2e-12

#: A fit may miss X by this many times level · √N: the level shows only the noise on the kernel.
FIT_ALLOWANCE = 30.0

#: A cut with no evidence but its gap must fit to this share of the last eigenvalue kept.
UNPROVEN_FIT = 0.03

#: An estimated tolerance is stated between these multiples of the residual that was reached.
STATED = (2.0, 10.0)

#: Atoms are refined between these misfits: under them they are exact, and over them wrong.
WORTH_REFINING = (1e-13, 0.3)

#: The angle from a noisy range past which a point is not in it, however large the noise.
NEAR_RANGE = 0.03

#: Batches of starts in a search for atoms, and the starts in each.
SEARCH_ROUNDS, SEARCH_STARTS = 20, 256


class Truncation:
    """X cut at the rank of one hypothesis, in that hypothesis's frame."""

    def __init__(
        self, matrix: Array, cone: Cone, tolerance: float | None, hypothesis: Hypothesis
    ) -> None:
        self.tolerance, self.hypothesis, self.view = tolerance, hypothesis, hypothesis.view
        self.frame, self.cone = hypothesis.view.frame, hypothesis.view.frame.cone
        rank, vectors = hypothesis.noise.rank, hypothesis.view.vectors
        self.roots = np.sqrt(np.abs(self.view.values[:rank]))
        self.range = Face(vectors[:, :rank].copy(), vectors[:, rank:].copy(), None)
        #: A bound on the angle by which noise has turned the range.
        self.angle = hypothesis.level / max(self.roots[-1] ** 2, 1e-300) if rank else 0.0
        self.generator = np.random.default_rng(0)  # The certificate must not depend on the seed.
        size = norm(self.view.matrix)
        self.precise = hypothesis.exact and hypothesis.level <= PRECISE * size
        allowance = max(
            max(EXACT_RESIDUAL, tolerance or 0) * size,
            FIT_ALLOWANCE * hypothesis.level * np.sqrt(cone.size),
        )
        self.reading = Reading(
            matrix, cone, self.frame, hypothesis.noise, allowance, hypothesis.level
        )

    @property
    def factor(self) -> Array:
        return self.range.range * self.roots

    @cached_property
    def as_exact(self) -> Factored:
        """The face of the truncated matrix, taken as it is."""
        return factored(self.cone, self.factor)

    @cached_property
    def denoised(self) -> Array:
        """A factor of a nearby matrix of this rank that satisfies the constraints."""
        if not self.range.kernel.size or not self.cone.constraint_count:
            return self.factor
        return nearest_of_rank(self.cone, self.view.matrix, self.range.rank)

    def fitted(self, columns: Array) -> tuple[Reading, Array]:
        """`accepted` for rank-one columns, which are first refined where they are points."""
        cone, view = self.cone, self.view
        misfit = norm(columns @ columns.T - view.matrix) / norm(view.matrix)
        if cone.has_atoms and WORTH_REFINING[0] < misfit < WORTH_REFINING[1]:
            points = cone.weighted_points(columns)
            if misalignment(cone.vectors(points), columns).max() < NEAR_RANGE:
                columns = cone.vectors(refined(view, points, self.hypothesis.exact))
        return self.accepted(columns)

    def accepted(self, factor: Array) -> tuple[Reading, Array]:
        """The reading with its final tolerance, if W Wᵀ is as near to X as the noise explains."""
        reading, noise = self.reading, self.reading.noise
        misfit = norm(factor @ factor.T - self.view.matrix)
        outer = self.frame.backward @ factor
        residual = norm(outer @ outer.T - reading.matrix) / reading.norm
        estimated = self.tolerance is None and not self.hypothesis.exact
        most = min(STATED[1] * noise.tolerance, max(noise.tolerance, MAX_NOISE))
        if estimated and residual <= most:
            stated = np.clip(noise.tolerance, STATED[0] * residual, STATED[1] * residual)
            noise = replace(noise, tolerance=max(float(stated), EXACT_RESIDUAL))
        allowed = reading.allowance
        if not self.hypothesis.firm:
            allowed = min(allowed, UNPROVEN_FIT * self.roots[-1] ** 2)
        if not (misfit <= allowed and residual <= noise.tolerance):
            raise StepError(
                f"the nearest point of rank {noise.rank} found in the cone misses X by "
                f"{residual:.1e} ({misfit / norm(self.view.matrix):.1e} once standardised), more "
                "than its noise explains"
            )
        return replace(reading, noise=noise), factor

    def through_atoms(self) -> tuple[Reading, Array] | None:
        """As many atoms as the rank, near a noisy range that holds no exact ones."""
        face, found = self.range, np.empty((self.cone.size, 0))
        if not self.cone.has_atoms or face.kernel.shape[1] < self.cone.n:
            return None
        for _ in range(SEARCH_ROUNDS):
            vectors, distances = self.cone.search_rank_ones(
                face.range, face.kernel, self.generator, SEARCH_STARTS
            )
            count = np.count_nonzero(distances < min(self.angle, NEAR_RANGE))
            known = found.shape[1]
            found = distinct(np.c_[found, vectors[:, np.argsort(distances)[:count]]])
            # Forms with finitely many common zeros have few. Hundreds mean a curve.
            if found.shape[1] == known or found.shape[1] > SEARCH_STARTS + 4 * face.rank:
                break
        if found.shape[1] < face.rank:
            return None
        heaviest = np.argsort(-nonnegative_weights(found, self.factor))[: face.rank]
        try:
            return self.fitted(weigh(found[:, heaviest], self.factor))
        except StepError:
            return None
