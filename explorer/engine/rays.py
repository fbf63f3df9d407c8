"""The two rules for choosing an extreme ray of a face that is not simplicial."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from explorer.engine.polish import likely_ranks, polish
from explorer.engine.sdp import Program, Solver
from explorer.engine.search import distinct, nonnegative_weights, search_rank_ones
from explorer.engine.state import State
from explorer.engine.step import RayCheck
from explorer.engine.tolerances import ATOM_DISTANCE
from explorer.engine.verify import check_ray
from explorer.errors import StepError
from explorer.geometry.cones import Cone
from explorer.geometry.frames import Frame
from explorer.geometry.moments import MomentCone
from explorer.geometry.symmetric import Array, norm

#: Batches of random starts after which a range is taken to hold no atom.
SEARCH_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class Ray:
    """F Fᵀ in the working frame."""

    factor: Array
    check: RayCheck
    chosen_by: str
    support: Callable[[], Array] | None = None


def minimising_ray(
    frame: Frame, state: State, objective: Callable[[], Array], solver: Solver, balanced: bool
) -> Ray:
    """argmin ⟨B, Y⟩ over the face with tr Y = 1, polished and checked.

    B and the trace belong to the input's basis and are carried into the frame, unless `balanced`.
    """
    face, cone = state.face, frame.cone
    lift = face.range if balanced else frame.backward @ face.range
    if face.span is None:
        # Every PSD matrix of this range is in the face, so the minimiser is an eigenvector.
        basis, triangular = np.linalg.qr(lift)
        lowest = np.linalg.eigh(basis.T @ objective() @ basis)[1][:, :1]
        vector = np.linalg.solve(triangular, lowest)
        primal, ranks = vector @ vector.T, [1]
    else:
        program = Program(face.span, lift.T @ objective() @ lift, lift.T @ lift, _interior(state))
        primal, dual = solver(program)
        ranks = likely_ranks(primal, dual)
    faults = []
    for rank in ranks:
        try:
            factor = polish(cone, face, primal, rank, state.accuracy)
        except StepError as error:
            faults.append(str(error))
            continue
        check = check_ray(cone, factor, face)
        inner = face.range.T @ factor
        moved = norm(inner @ inner.T - primal / np.trace(primal))
        if not check.fault and moved < 0.03:
            support = partial(_support, frame, objective, factor, balanced)
            return Ray(factor, check, "objective", support)
        faults.append(check.fault or f"polishing moved the ray by {moved:.1e}")
    raise StepError(faults[0])


def searched_ray(cone: Cone, state: State, generator: np.random.Generator) -> Ray | None:
    """A rank-one ray of the face, if one is found: of several, the heaviest in X_k."""
    face, found = state.face, np.empty((cone.size, 0))
    # n forms in n variables have many common zeros, and only the full list tells which are atoms.
    crowded = isinstance(cone, MomentCone) and face.kernel.shape[1] == cone.n
    for _ in range(SEARCH_ROUNDS):
        vectors, distances = search_rank_ones(cone, face.range, face.kernel, generator)
        inside = distances <= max(ATOM_DISTANCE, 100 * state.accuracy)
        found = distinct(np.c_[found, vectors[:, inside]])
        if found.size and not crowded:
            break
    if not found.size:
        return None
    factor = found[:, [nonnegative_weights(found, state.factor).argmax()]]
    check = check_ray(cone, factor)
    return None if check.fault else Ray(factor, check, "search")


def supporting(objective: Array, factor: Array) -> Array:
    """B − λI, which vanishes on the minimiser F Fᵀ and is nonnegative on its face."""
    value = np.vdot(factor, objective @ factor) / np.vdot(factor, factor)
    return objective - value * np.eye(len(objective))


def _support(frame: Frame, objective: Callable[[], Array], factor: Array, balanced: bool) -> Array:
    if balanced:
        return frame.forward.T @ supporting(objective(), factor) @ frame.forward
    return supporting(objective(), frame.backward @ factor)


def _interior(state: State) -> Array:
    """A well-conditioned point of the face: from X_k, most of the way toward the projected I."""
    roots = state.roots / norm(state.roots)
    toward = state.face.project(np.eye(len(roots)))
    toward /= max(np.trace(toward), 1e-300)
    lowest = np.linalg.eigvalsh(toward / np.outer(roots, roots))[0]
    return np.diag(roots**2) + toward * (0.7 / max(-lowest, 0.2))
