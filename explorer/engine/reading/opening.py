"""From a user's matrix to an exact point of the cone, with its first face.

All noise is dealt with here. The steps that follow work on a factor that satisfies the
constraints to rounding error, and the residual accounts for what was set aside.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from explorer import limits
from explorer.engine.face.factored import Factored, factored, simplex_of
from explorer.engine.face.polishing import nearest_of_rank
from explorer.engine.face.splitting import (
    Simplex,
    distance_from_generators,
    project_on_span,
    rank_one_simplex,
    split_rank_ones,
)
from explorer.engine.reading.hypotheses import Hypothesis, hypotheses
from explorer.engine.reading.record import Reading
from explorer.engine.tolerances import EXACT_RESIDUAL, MAX_NOISE
from explorer.errors import InputError, StepError
from explorer.geometry import fitting
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import Face, dense_face_fits, minimal_face
from explorer.geometry.symmetric import Array, norm, random_symmetric, triangle
from explorer.geometry.weights import distinct, nonnegative_weights, weigh

#: Up to this many entries in the dense span computation, it beats conjugate gradients.
_SMALL = 20_000


#: Where the steps start: a face, a simplex, nothing (X = 0), or the reason why they cannot.
Start = Factored | Simplex | StepError | None


def open_matrix(
    matrix: Array, cone: Cone, tolerance: float | None, rank: int | None
) -> tuple[Reading, Start]:
    """The finest reading of X whose face is simplicial, or else the best supported one."""
    openings = []
    for hypothesis in hypotheses(matrix, cone, tolerance, rank):
        opening = _Opening(matrix, cone, tolerance, hypothesis)
        if hypothesis.noise.rank == 0:
            return replace(opening.reading, margin=1.0), None
        found = opening.simplicial()
        if found:
            reading, start = found
            # With no gap to speak of, a face of one more rank explains X as well.
            return (reading if reading.noise.gap > 3 else replace(reading, margin=0.0)), start
        openings.append(opening)
    firm = [opening for opening in openings if opening.hypothesis.firm]
    # Evidence of noise outranks the exact reading; among noisy ones the clearest cut goes first.
    firm.sort(key=lambda o: (o.hypothesis.exact, not o.hypothesis.noise.clear))
    fault = StepError("no rank could be chosen")
    for opening in firm:
        try:
            return opening.general()
        except StepError as error:
            fault = error if opening is firm[0] else fault
    return (firm or openings)[0].reading, fault


class _Opening:
    """The work on one hypothesis."""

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
        #: Exact, and not so far from the origin that centring has cost many digits.
        self.precise = hypothesis.exact and hypothesis.level <= 2e-12 * size
        allowance = max(EXACT_RESIDUAL * size, 30 * hypothesis.level * np.sqrt(cone.size))
        allowance = max(allowance, (tolerance or 0) * size)
        self.reading = Reading(
            matrix, cone, self.frame, hypothesis.noise, allowance, hypothesis.level
        )

    @cached_property
    def state(self) -> Factored:
        """The face of the truncated matrix, taken as exact."""
        return factored(self.cone, self.range.range * self.roots)

    def simplicial(self) -> tuple[Reading, Start] | None:
        rank, cone = self.range.rank, self.cone
        # f ≥ r(r+1)/2 − m, while a simplicial face has f ≤ r.
        if triangle(rank - 1) > cone.constraint_count:
            return None
        try:
            dense = dense_face_fits(cone, rank)
            small = rank > 1 and triangle(rank) * triangle(cone.size) <= _SMALL
            found = None if small else self._by_projection(300 if dense else 5000)
            if found is None and dense and self.precise:
                found = self._by_span()
            elif found is None and dense:
                found = self._by_nearest_span() or self._after_denoising()
        except (StepError, np.linalg.LinAlgError):
            return None
        return found

    def general(self) -> tuple[Reading, Start]:
        """A start on a face that is not known to be simplicial."""
        if not dense_face_fits(self.cone, self.range.rank):
            raise InputError(
                f"Too large: the face of rank {self.range.rank} was not found simplicial, and "
                f"other faces may have at most {limits.MAX_FACE_UNKNOWNS:,} unknowns."
            )
        if self.precise:
            return self.reading, self.state
        factor = self._searched_atoms()
        try:
            reading, factor = self._accepted(self._denoised if factor is None else factor)
        except StepError:
            if not self.hypothesis.exact:
                raise
            return self.reading, self.state
        return reading, factored(self.cone, factor)

    def _by_projection(self, iterations: int) -> tuple[Reading, Start] | None:
        basis = self.range.range
        draw = basis.T @ random_symmetric(self.cone.size, self.generator) @ basis
        projected = project_on_span(self.cone, basis, draw, min(self.angle / 10, 1e-3), iterations)
        if projected is None:
            return None
        element, margin = projected
        columns = split_rank_ones(self.cone, self.range, self.roots, element)
        allowed = np.clip(self.angle * self.range.rank, 1e-4, 0.03)
        if distance_from_generators(self.range, columns, element) > allowed:
            if self.precise or dense_face_fits(self.cone, self.range.rank):
                return None
            margin = 0.0
        return self._with_rank_ones(columns, margin)

    def _by_span(self) -> tuple[Reading, Start] | None:
        face = self.state.face
        if face.dimension == face.rank:
            element = face.random_element(self.generator)
            columns = split_rank_ones(self.cone, face, self.roots, element)
            found = self._with_rank_ones(columns, face.margin if face.gap > 100 else 0.0)
            if found:
                return found
        simplex = simplex_of(self.cone, self.state, self.reading.allowance)
        if simplex is None:
            # The span of an ill-conditioned range is too uncertain to count: treat it as noisy.
            return self._by_nearest_span() if self.angle > 1e-7 else None
        return replace(self.reading, margin=simplex.margin if face.gap > 100 else 0.0), simplex

    def _by_nearest_span(self) -> tuple[Reading, Start] | None:
        """Take the r directions nearest to L, diagonalise, and refine."""
        rank = self.range.rank
        face = minimal_face(self.cone, self.range.range, self.range.kernel, 0.0, rank)
        # A further dimension must be out of the noise's reach, by its bound or by a wide gap.
        certain = face.margin > max(self.angle, 1e-9) or (face.gap > 10 and face.margin > 1e-3)
        if face.margin < 1e-9:
            return None
        for _ in range(3):
            columns = split_rank_ones(
                self.cone, face, self.roots, face.random_element(self.generator)
            )
            found = self._with_rank_ones(columns, face.margin if certain else 0.0)
            if found:
                return found if certain or self.hypothesis.firm else None
        return None

    def _after_denoising(self) -> tuple[Reading, Start] | None:
        """A noisy face with generators of higher rank."""
        reading, factor = self._accepted(self._denoised)
        state = factored(self.cone, factor)
        simplex = simplex_of(self.cone, state, reading.allowance)
        if simplex is None or not self.hypothesis.firm:
            return None
        certain = simplex.margin > 10 * self.angle
        return replace(reading, margin=simplex.margin if certain else 0.0), simplex

    def _with_rank_ones(self, columns: Array, margin: float) -> tuple[Reading, Start] | None:
        try:
            reading, columns = self._accepted(self._refined(columns))
        except StepError:
            return None
        simplex = rank_one_simplex(self.cone, columns, margin)
        if any(check.fault for check in simplex.checks):
            return None
        return replace(reading, margin=margin), simplex

    def _refined(self, columns: Array) -> Array:
        cone = self.cone
        misfit = norm(columns @ columns.T - self.view.matrix) / norm(self.view.matrix)
        if cone.forms is None or not 1e-13 < misfit < 0.3:
            return columns
        points = cone.points_of(columns) * np.linalg.norm(columns, axis=0)[:, None] ** (1 / cone.d)
        if not fitting.dense_fit_is_cheap(cone.forms, len(points)):
            return cone.vectors(fitting.fit_matrix(cone.forms, self.view.matrix, points))
        # The errors are independent in the input's moments, not in the centred ones. They may be
        # relative to each moment's size (rounding) or absolute (solvers, fixed decimals).
        models = [np.abs(self.frame.backward) @ cone.scale]
        if not self.hypothesis.exact:
            models.append(np.ones(cone.size))
        outer, matrix = self.frame.points_outward(points), self.reading.matrix
        fits = [
            fitting.fit_moments(cone.forms, (matrix + matrix.T) / 2, outer, sizes)
            for sizes in models
        ]
        return cone.vectors(self.frame.points_inward(min(fits, key=lambda fit: fit[1])[0]))

    def _accepted(self, factor: Array) -> tuple[Reading, Array]:
        """The reading with its final tolerance, if W Wᵀ is as near to X as the noise explains."""
        reading, noise = self.reading, self.reading.noise
        misfit = norm(factor @ factor.T - self.view.matrix)
        outer = self.frame.backward @ factor
        residual = norm(outer @ outer.T - reading.matrix) / reading.norm
        estimated = self.tolerance is None and not self.hypothesis.exact
        if estimated and residual <= min(10 * noise.tolerance, max(noise.tolerance, MAX_NOISE)):
            stated = np.clip(noise.tolerance, 2 * residual, 10 * residual)
            noise = replace(noise, tolerance=max(float(stated), EXACT_RESIDUAL))
        # A cut with no evidence but its gap must leave much less than the last eigenvalue kept.
        allowed = (
            reading.allowance
            if self.hypothesis.firm
            else min(reading.allowance, 0.03 * self.roots[-1] ** 2)
        )
        if not (misfit <= allowed and residual <= noise.tolerance):
            raise StepError(
                f"the nearest point of rank {noise.rank} found in the cone misses X by "
                f"{residual:.1e} ({misfit / norm(self.view.matrix):.1e} once standardised), more "
                "than its noise explains"
            )
        return replace(reading, noise=noise), factor

    @cached_property
    def _denoised(self) -> Array:
        """A factor of a nearby matrix of this rank that satisfies the constraints."""
        rank, cone = self.range.rank, self.cone
        if not self.range.kernel.size or not cone.constraint_count:
            return self.range.range * self.roots
        return nearest_of_rank(cone, self.view.matrix, rank)

    def _searched_atoms(self) -> Array | None:
        """As many atoms as the rank, near a noisy range that holds no exact ones."""
        face, found = self.range, np.empty((self.cone.size, 0))
        if self.cone.forms is None or face.kernel.shape[1] < self.cone.n:
            return None
        for _ in range(20):
            vectors, distances = self.cone.search_rank_ones(
                face.range, face.kernel, self.generator, 256
            )
            near = np.argsort(distances)[: np.count_nonzero(distances < min(self.angle, 0.03))]
            known, found = found.shape[1], distinct(np.c_[found, vectors[:, near]])
            if found.shape[1] == known:
                break
        if found.shape[1] < face.rank:
            return None
        factor = face.range * self.roots
        heaviest = np.argsort(-nonnegative_weights(found, factor))[: face.rank]
        try:
            return self._accepted(self._refined(weigh(found[:, heaviest], factor)))[1]
        except StepError:
            return None
