"""Algorithm 2: the robust decomposition, through CVXPY.

Two things are added, and neither feeds back into the algorithm: B_k is the N × N draw of the face
method restricted to the face, so that one seed gives one path; and each step is verified.
"""

from collections.abc import Generator, Iterator
from functools import partial

import numpy as np
from scipy import sparse

from explorer import limits
from explorer.checks.rays import check_ray
from explorer.checks.target import Target
from explorer.engine.face.curved import span_directions
from explorer.engine.face.objective import Objective
from explorer.engine.ledger import Ledger
from explorer.engine.paper.alternating_projection import alternating_projection
from explorer.engine.paper.constraint_pruning import independent_columns
from explorer.engine.sdp.through_cvxpy import solve
from explorer.engine.settings import Settings
from explorer.engine.step import Snapshot, Step
from explorer.errors import InputError, StepError
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import minimal_face
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import (
    Array,
    eigen_descending,
    norm,
    pack,
    packed_congruence,
    triangle,
    unpack,
)

#: The accuracy of a ray from an SDP solver with no polishing: the defect its check allows, and the
#: size under which its eigenvalues count as zero.
RAY_ACCURACY = 1e-5

#: The largest relative residual called complete, however loose the absolute ε_break is.
MAX_RESIDUAL = 1e-3

#: The rows past which the SDPs of this method take too long.
MAX_ROWS = 120

#: Halvings of the interval that holds t_k.
BISECTIONS = 60


def check_paper_size(cone: Cone) -> None:
    """Raises `InputError` if the cone is too large for the paper's method."""
    if cone.constraint_count > 2 * limits.MAX_FACE_UNKNOWNS or cone.size > MAX_ROWS:
        raise InputError(
            f'Too large for method="paper": {cone} has {cone.constraint_count:,} constraints on '
            f"{cone.size} rows, and the limits are {2 * limits.MAX_FACE_UNKNOWNS:,} and "
            f"{MAX_ROWS}. "
            'Use method="face".'
        )


def paper_tolerance(target: Target, settings: Settings) -> float:
    """The relative residual that the paper's own stopping rule, ‖X_k‖ < ε_break, stands for."""
    own = min(settings.paper.eps_break / min(target.norm, 1), MAX_RESIDUAL)
    return settings.tolerance or max(own, target.noise.tolerance)


class PaperMethod:
    """One run of Algorithm 2. `k` is its next step, and `failures` are those at that step."""

    def __init__(self, target: Target, settings: Settings, solver: str) -> None:
        self.target, self.settings, self.solver = target, settings, solver
        self.cone, self.options = target.cone, settings.paper
        self.ledger = Ledger(target)
        self.k = 1
        self.failures: list[str] = []

    def steps(self) -> Iterator[Step]:
        """RayDecompRestart."""
        options = self.options
        matrix = (self.target.matrix + self.target.matrix.T) / 2
        eps_rank = options.eps_rank
        rounds = np.count_nonzero(np.linalg.eigvalsh(matrix) > eps_rank)
        for _ in range(rounds if options.restarts else 1):
            first = self.k
            matrix = yield from self._with_facial_reduction(matrix, eps_rank)
            if norm(matrix) < options.eps_break:
                return
            eps_rank = eps_rank / 10 if self.k == first else options.eps_rank
            matrix = self._projected(matrix)
        if self.failures:
            raise StepError(self.failures[-1])

    def _with_facial_reduction(
        self, matrix: Array, eps_rank: float
    ) -> Generator[Step, None, Array]:
        """RayDecompFR. Returns the remainder."""
        active = np.arange(self.cone.constraint_count)
        while norm(matrix) >= self.options.eps_break:
            checkpoint()
            if self.k > 3 * self.cone.size:
                raise StepError("the iterate has drifted: its rank no longer falls")
            values, vectors = eigen_descending(matrix)
            rank = int(np.count_nonzero(values > eps_rank))
            basis = vectors[:, :rank]
            objective = self._objective().matrix()
            try:
                if not rank:
                    raise StepError("no eigenvalue of the iterate is above ε_rank")
                if self.options.facial_reduction:
                    reduced = self.cone.constraints[active] @ packed_congruence(basis)
                    kept = independent_columns(reduced.T, self.options.eps_col)
                    active = active[kept]
                    rows = unpack(reduced[kept]).reshape(len(kept), rank * rank)
                    ray = basis @ self._minimise(basis.T @ objective @ basis, rows) @ basis.T
                else:
                    ray = self._minimise(objective, self._ambient_rows(vectors[:, rank:]))
                t = self._step_length(matrix, ray, basis / np.sqrt(values[:rank]))
            except StepError as error:
                self.failures.append(str(error))
                return matrix
            following = self._projected(matrix - t * ray)
            yield self._verified(matrix, rank, ray, t, following, eps_rank)
            matrix = following
        return matrix

    def _objective(self) -> Objective:
        return self.settings.objective(self.cone.size, self.k, len(self.failures))

    def _ambient_rows(self, kernel: Array) -> Array | sparse.sparray:
        """The face without facial reduction: all constraints, and ⟨K Kᵀ, Y⟩ = 0."""
        size = self.cone.size
        place = unpack(np.arange(triangle(size)) * pack(np.ones((size, size)))).round().astype(int)
        weights = unpack(np.ones(triangle(size))).ravel()
        rows = sparse.csc_array(self.cone.constraints)[:, place.ravel()] * weights
        if not kernel.size:
            return rows
        return sparse.vstack([rows, sparse.csr_array((kernel @ kernel.T).reshape(1, -1))])

    def _minimise(self, objective: Array, rows: Array | sparse.sparray) -> Array:
        """argmin ⟨B, Y⟩ over Y ⪰ 0 with trace 1 and rows · vec(Y) = 0.

        The solver gets the dual, max λ with B − λI − Σ y_i A_i ⪰ 0, whose multiplier is Y. It has
        one unknown a constraint and no equalities, which CVXPY's solvers handle much faster.
        """
        import cvxpy

        size = len(objective)
        level = cvxpy.Variable()
        slack = objective - level * np.eye(size)
        if rows.shape[0]:
            combined = rows.T @ cvxpy.Variable(rows.shape[0])
            slack = slack - cvxpy.reshape(combined, (size, size), order="C")
        inside = slack >> 0
        solve(
            cvxpy.Problem(cvxpy.Maximize(level), [inside]),
            self.solver,
            not self.options.facial_reduction,
        )
        ray = np.reshape(inside.dual_value, (size, size))
        return (ray + ray.T) / (2 * np.trace(ray))

    def _step_length(self, matrix: Array, ray: Array, whiten: Array) -> float:
        """t_k. `whiten` takes the iterate to the identity on its range."""
        if self.options.closed_form_t:
            return float(1 / np.linalg.eigvalsh(whiten.T @ ray @ whiten)[-1])
        # The definition, by bisection: the largest t that leaves the iterate PSD to within ε_rank.
        floor = min(float(np.linalg.eigvalsh(matrix)[0]), 0) - self.options.eps_rank
        low, high = 0.0, float(np.trace(matrix))
        for _ in range(BISECTIONS):
            t = (low + high) / 2
            low, high = (t, high) if np.linalg.eigvalsh(matrix - t * ray)[0] >= floor else (low, t)
        if not low > 0:
            raise StepError("no positive step keeps the iterate PSD")
        return low

    def _projected(self, matrix: Array) -> Array:
        options = self.options
        if not options.alternating_projection:
            return matrix
        return alternating_projection(self.cone, matrix, options.max_alternations, options.eps_alt)

    def _verified(
        self, matrix: Array, rank: int, ray: Array, t: float, following: Array, eps_rank: float
    ) -> Step:
        """The record of a step from `matrix` to `following`, with the check of its ray."""
        values, vectors = eigen_descending(ray)
        floored = np.maximum(np.r_[values, 0], RAY_ACCURACY**2)
        gaps = np.where(floored[1:] < RAY_ACCURACY, floored[:-1] / floored[1:], 0)
        ray_rank = int(gaps.argmax()) + 1
        factor = vectors[:, :ray_rank] * np.sqrt(values[:ray_rank] / values[:ray_rank].sum())
        frame = self.target.frame
        before = Snapshot.of_matrix(matrix, rank)
        spanning = np.linalg.svd(frame.forward @ before.columns)[0]
        face = minimal_face(frame.cone, spanning[:, :rank], spanning[:, rank:], RAY_ACCURACY / 100)
        step = Step(
            k=self.k,
            face_rank=rank,
            face_dim=face.dimension,
            ray_rank=ray_rank,
            t=t,
            residual=self.ledger.subtract(t, factor),
            check=check_ray(frame.cone, frame.forward @ factor, allowed=RAY_ACCURACY),
            ray_factor=factor,
            retries=tuple(self.failures),
            before=before,
            after=Snapshot.of_matrix(
                following, int((np.linalg.eigvalsh(following) > eps_rank).sum())
            ),
            support=partial(self._objective().supporting, factor),
            directions=span_directions(frame, face),
        )
        self.k, self.failures = self.k + 1, []
        return step
