"""Iterates on a face that is not known to be simplicial: each ray takes an SDP or a search."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from explorer.checks.rays import RayCheck, check_ray
from explorer.checks.tolerances import ATOM_DISTANCE, CLEAR_GAP
from explorer.engine.face.interfaces import Iterate, MinimalFace, Ray
from explorer.engine.face.objective import Objective
from explorer.engine.face.simplicial import CornerSum
from explorer.engine.sdp.program import Program, Solver
from explorer.engine.step import RANDOM_ELEMENTS, ChosenBy, Snapshot, Span
from explorer.errors import InputError, StepError
from explorer.geometry.faces import Face
from explorer.geometry.frames import Frame
from explorer.numerics.symmetric import TINY, Array, norm, unpack
from explorer.numerics.weights import nonnegative_weights
from explorer.recovery.faces.factored import Factored, largest_step, move_to_boundary, simplex_of
from explorer.recovery.faces.polishing import likely_ranks, polish
from explorer.recovery.search import rank_ones_in

#: Batches of random starts after which a range is taken to hold no atom.
SEARCH_ROUNDS = 8

#: Of atoms whose weights differ by less than this share, the first one found is taken. Along a
#: curve of atoms they come that close. The value keeps every answer in tests/released.
EQUALLY_HEAVY = 3e-4

#: The largest dimension of a face whose span a step keeps, for pictures.
WHOLE_SPAN = 70

#: Random starts in each of those batches.
SEARCH_STARTS = 64

#: A ray of trace 1 that polishing moves further than this is not the solver's minimiser.
POLISHING_MOVE = 0.03

#: Every face up to this dimension is a simplex.
ALWAYS_SIMPLICIAL = 2


@dataclass(frozen=True, eq=False)
class CurvedIterate(Iterate):
    """An iterate as a factor in its minimal face, in the frame."""

    frame: Frame
    state: Factored
    solver: Solver
    #: The error that splitting into corners may leave, as a norm in the frame.
    max_misfit: float

    @property
    def is_zero(self) -> bool:
        return False

    def minimal_face(self) -> MinimalFace:
        return CurvedFace(self.frame, self.state, self.solver)

    def largest_step(self, ray: Ray) -> float:
        assert ray.working is not None
        return largest_step(self.state, ray.working) * norm(self.frame.backward @ ray.working) ** 2

    def minus(self, t: float, ray: Ray) -> Iterate:
        """X_k − t M. As soon as that has a simplicial face, it is split into its corners."""
        assert ray.working is not None and t == self.largest_step(ray)
        cone = self.frame.cone
        left = move_to_boundary(cone, self.state, ray.working)
        if left is None:
            return CornerSum.zero(cone.size)
        if simplex := simplex_of(cone, left, self.max_misfit):
            return CornerSum.whole(self.frame, simplex)
        if left.face.dimension <= ALWAYS_SIMPLICIAL:
            raise StepError("what is left after the ray does not split into verified rays")
        return replace(self, state=left)

    def snapshot(self, rest: Array) -> Snapshot:
        columns = self.frame.backward @ self.state.factor
        return Snapshot(columns, slice(None), rest, self.state.face.rank)


class CurvedFace(MinimalFace):
    """The minimal face of a `CurvedIterate`."""

    def __init__(self, frame: Frame, state: Factored, solver: Solver) -> None:
        self._frame, self._state, self._solver = frame, state, solver
        self.dimension = state.face.dimension

    def minimiser(self, objective: Objective) -> Ray:
        cone, face, faults = self._frame.cone, self._state.face, []
        primal, ranks = self._solve(objective)
        for rank in ranks:
            try:
                factor = polish(cone, face, primal, rank, self._state.accuracy)
            except StepError as error:
                faults.append(str(error))
                continue
            check = check_ray(cone, factor, face)
            inner = face.range.T @ factor
            moved = norm(inner @ inner.T - primal / np.trace(primal))
            if not check.fault and moved < POLISHING_MOVE:
                support = partial(_support, self._frame, objective, factor)
                return replace(self._ray(factor, check, "objective"), support=support)
            faults.append(check.fault or f"polishing moved the ray by {moved:.1e}")
        raise StepError(faults[0])

    def _solve(self, objective: Objective) -> tuple[Array, list[int]]:
        """The minimiser (r × r) to a solver's accuracy, and its likely ranks.

        B and the trace belong to the input's basis and are carried into the frame, unless balanced.
        """
        face = self._state.face
        lift = face.range if objective.balanced else self._frame.backward @ face.range
        if face.span is None:
            # Every PSD matrix of this range is in the face, so the minimiser is an eigenvector.
            basis, triangular = np.linalg.qr(lift)
            lowest = np.linalg.eigh(basis.T @ objective.matrix() @ basis)[1][:, :1]
            vector = np.linalg.solve(triangular, lowest)
            return vector @ vector.T, [1]
        cost = lift.T @ objective.matrix() @ lift
        moments = (self._frame.point_cone, face) if self._frame.cone.has_atoms else None
        program = Program(face.span, cost, lift.T @ lift, _interior(self._state), moments)
        primal, dual = self._solver(program)
        return primal, likely_ranks(primal, dual)

    def rank_one_ray(self, objective: Objective) -> Ray | None:
        cone, state, face = self._frame.cone, self._state, self._state.face
        if not cone.has_rank_ones:
            return None
        near = max(ATOM_DISTANCE, CLEAR_GAP * state.accuracy)
        batches = rank_ones_in(
            cone, face, objective.spare_generator(), near, SEARCH_STARTS, exact=True
        )
        # n forms in n variables have many common zeros, and only the full list tells the atoms.
        crowded = cone.has_atoms and face.kernel.shape[1] == cone.n
        for found in islice(batches, SEARCH_ROUNDS):
            if found.size and not crowded:
                break
        if not found.size:
            return None
        weights = nonnegative_weights(found, state.factor)
        factor = found[:, [(weights >= (1 - EQUALLY_HEAVY) * weights.max()).argmax()]]
        check = check_ray(cone, factor)
        return None if check.fault else self._ray(factor, check, "search")

    def corner(self, index: int, k: int) -> Ray:
        raise InputError(
            f"Step {k} has no corners to choose from: its face is not known to be simplicial."
        )

    def directions(self) -> Callable[[], Span]:
        return span_directions(self._frame, self._state.face)

    def _ray(self, working: Array, check: RayCheck, chosen_by: ChosenBy) -> Ray:
        outer = self._frame.backward @ working
        return Ray(outer / norm(outer), check, chosen_by, working=working)


def span_directions(frame: Frame, face: Face) -> partial[Span]:
    """What a `Step` keeps of its face's span, for pictures."""
    generator = np.random.default_rng(0)
    elements = np.array([face.random_element(generator) for _ in range(RANDOM_ELEMENTS)])
    if face.dimension <= WHOLE_SPAN:
        basis = unpack(np.eye(face.dimension)) if face.span is None else face.span
        elements = np.r_[elements, basis]
    return partial(Span, elements, frame.backward @ face.range)


def _support(frame: Frame, objective: Objective, factor: Array) -> Array:
    """In the input's basis: the functional that is 0 on this minimiser and ≥ 0 on its face."""
    if objective.balanced:
        return frame.forward.T @ objective.supporting(factor) @ frame.forward
    return objective.supporting(frame.backward @ factor)


def _interior(state: Factored) -> Array:
    """A well-conditioned point of the face: from X_k, most of the way toward the projected I."""
    roots = state.roots / norm(state.roots)
    toward = state.face.project(np.eye(len(roots)))
    toward /= max(np.trace(toward), TINY)
    lowest = np.linalg.eigvalsh(toward / np.outer(roots, roots))[0]
    return np.diag(roots**2) + toward * (0.7 / max(-lowest, 0.2))
