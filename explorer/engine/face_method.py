"""The paper's Algorithm 1, carried out inside the minimal face of each iterate."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from explorer.engine.ledger import Ledger
from explorer.engine.problem import Problem
from explorer.engine.rays import Ray, minimising_ray, searched_ray, supporting
from explorer.engine.sdp import Solver
from explorer.engine.settings import Settings
from explorer.engine.simplex import Simplex
from explorer.engine.state import State, move_to_boundary, simplex_of
from explorer.engine.step import Corners, Iterate, Step
from explorer.engine.tolerances import ATTEMPTS
from explorer.errors import InputError, StepError
from explorer.geometry.faces import Face
from explorer.geometry.frames import Frame
from explorer.geometry.symmetric import Array, congruence, norm
from explorer.interrupt import checkpoint

#: From this attempt on the objective is drawn in the standardised frame, where it is well scaled.
BALANCED_FROM = 3

_ALL = slice(None)


class FaceMethod:
    def __init__(self, problem: Problem, settings: Settings, solver: Solver) -> None:
        self.problem, self.settings, self.solver = problem, settings, solver
        self.frame, self.cone = problem.frame, problem.frame.cone
        self.ledger = Ledger(problem)

    def steps(self, state: State | Simplex | None) -> Iterator[Step]:
        """X_{k+1} = X_k − t_k M_k until the face is simplicial; then its corners, one by one."""
        before = self._iterate(state)
        k = 1
        while isinstance(state, State):
            ray, t, following, retries = self._attempts(state, k)
            taken = self.frame.backward @ ray.factor * np.sqrt(t)
            after = self._iterate(following, before.rest)
            yield Step(
                k=k,
                face_rank=state.face.rank,
                face_dim=state.face.dimension,
                ray_rank=taken.shape[1],
                t=norm(taken) ** 2,
                residual=self.ledger.subtract(taken),
                check=ray.check,
                ray_factor=taken / norm(taken),
                retries=retries,
                chosen_by=ray.chosen_by,
                _before=before,
                _after=after,
                _support=ray.support,
                _directions=span_directions(self.frame, state.face),
            )
            state, before, k = following, after, k + 1
        if state is not None:
            yield from self._corner_steps(state, before, k)

    def _attempts(
        self, state: State, k: int
    ) -> tuple[Ray, float, State | Simplex | None, tuple[str, ...]]:
        """The first ray that passes its check and leaves a sound iterate."""
        choice = self.settings.choices.get(k)
        if choice and choice.kind == "corner":
            raise InputError(f"Step {k} has no corners to choose from: its face is not simplicial.")
        retries: list[str] = []
        for attempt in range(ATTEMPTS):
            checkpoint()
            try:
                ray = self._ray(state, k, attempt)
                t, following = move_to_boundary(self.cone, state, ray.factor)
                return ray, t, self._settled(following), tuple(retries)
            except (StepError, np.linalg.LinAlgError) as error:
                retries.append(str(error))
        raise StepError(f"all {ATTEMPTS} objectives failed; with the first, {retries[0]}")

    def _ray(self, state: State, k: int, attempt: int) -> Ray:
        objective = partial(self.settings.objective, self.cone.size, k, attempt)
        if self.settings.rule == "atoms" and attempt < 2 and k not in self.settings.choices:
            found = searched_ray(self.cone, state, self.settings.generator(k, ATTEMPTS + attempt))
            if found:
                return found
        return minimising_ray(self.frame, state, objective, self.solver, attempt >= BALANCED_FROM)

    def _settled(self, state: State | None) -> State | Simplex | None:
        if state is None:
            return None
        simplex = simplex_of(self.cone, state, self.problem.allowance)
        if simplex is None and state.face.dimension <= 2:
            raise StepError("what is left after the ray does not split into verified rays")
        return simplex or state

    def _corner_steps(self, simplex: Simplex, before: Iterate, first: int) -> Iterator[Step]:
        """On a simplicial face the SDP's minimiser is the generator with the least ⟨B_k, M⟩."""
        columns = before.columns
        traces = np.bincount(simplex.owner, (columns**2).sum(axis=0))
        # Corners are numbered heaviest first, so that a link's choice names the same one anywhere.
        order = np.argsort(-traces, kind="stable")
        owner, traces = np.argsort(order)[simplex.owner], traces[order]
        alive = np.ones(len(traces), dtype=bool)
        users = simplex.support.sum(axis=1)
        for k in range(first, first + len(traces)):
            checkpoint()
            present = np.flatnonzero(alive)
            corner, chosen_by = self._corner(k, before, owner, traces, present)
            taken = columns[:, owner == corner]
            alive[corner] = False
            users -= simplex.support[:, order[corner]]
            after = Iterate(columns, alive[owner], before.rest, int(np.count_nonzero(users)))
            support = partial(_corner_support, self.settings, k, columns, owner == corner)
            yield Step(
                k=k,
                face_rank=before.rank,
                face_dim=len(present),
                ray_rank=taken.shape[1],
                t=float(traces[corner]),
                residual=self.ledger.subtract(taken),
                check=simplex.checks[order[corner]],
                ray_factor=taken / norm(taken),
                chosen_by=chosen_by,
                _before=before,
                _after=after,
                _corners=Corners(present, corner),
                _support=support if chosen_by == "objective" else None,
            )
            before = after

    def _corner(
        self, k: int, iterate: Iterate, owner: Array, traces: Array, present: Array
    ) -> tuple[int, str]:
        choice = self.settings.choices.get(k)
        if choice and choice.kind == "corner":
            if choice.index not in present:
                raise InputError(f"Step {k} has no corner {choice.index}.")
            return choice.index, "hand"
        atoms = present[np.bincount(owner)[present] == 1]
        if self.settings.rule == "atoms" and len(atoms) and not choice:
            return int(atoms[0]), "weight"
        factor = iterate.factor
        # ⟨(G + Gᵀ)/2, v vᵀ⟩ = vᵀ G v, so the draw needs no symmetrising.
        draw = self.settings.generator(k).standard_normal((len(factor), len(factor)))
        costs = np.bincount(owner[iterate.kept], np.einsum("ij,ij->j", factor, draw @ factor))
        return int(present[(costs[present] / traces[present]).argmin()]), "objective"

    def _iterate(self, state: State | Simplex | None, rest: Array | None = None) -> Iterate:
        if state is None:
            factor, rank = np.empty((self.cone.size, 0)), 0
        elif isinstance(state, State):
            factor, rank = state.factor, state.face.rank
        else:
            factor, rank = state.columns, len(state.support)
        columns = self.frame.backward @ factor
        if rest is None:
            matrix = self.problem.matrix
            rest = (matrix + matrix.T) / 2 - columns @ columns.T
        return Iterate(columns, _ALL, rest, rank)


def span_directions(frame: Frame, face: Face) -> partial[Array]:
    """Three elements of the face's span, to be lifted to the input's basis on demand."""
    generator = np.random.default_rng(0)
    elements = np.array([face.random_element(generator) for _ in range(3)])
    return partial(congruence, elements, (frame.backward @ face.range).T)


def _corner_support(settings: Settings, k: int, columns: Array, taken: Array) -> Array:
    return supporting(settings.objective(len(columns), k), columns[:, taken])
