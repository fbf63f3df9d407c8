"""What stands behind Algorithm 1: its first iterate, retries, and the record of each step."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.checks.target import Target
from explorer.checks.uniqueness import Simplex
from explorer.engine.algorithm import Move, ray_decomp
from explorer.engine.face.curved import CurvedIterate
from explorer.engine.face.interfaces import Iterate
from explorer.engine.face.objective import ATTEMPTS, Objective
from explorer.engine.face.rules import RULES
from explorer.engine.face.simplicial import CornerSum
from explorer.engine.ledger import Ledger
from explorer.engine.sdp.program import Solver
from explorer.engine.settings import Settings
from explorer.engine.step import Step
from explorer.errors import StepError
from explorer.interrupt import checkpoint
from explorer.recovery.faces.factored import Factored


def face_steps(
    target: Target, start: Factored | Simplex | None, settings: Settings, solver: Solver
) -> Iterator[Step]:
    """The steps of the face method, from where the choice of rank has put it."""
    first = _first_iterate(target, start, solver)
    ledger = Ledger(target)
    exact = first.snapshot(np.zeros(()))
    before = replace(exact, rest=(target.matrix + target.matrix.T) / 2 - exact.matrix)
    for (k, face, ray, t, left), retries in _with_retries(first, settings, target.cone.size):
        after = left.snapshot(before.rest)
        yield Step(
            k=k,
            face_rank=before.rank,
            face_dim=face.dimension,
            ray_rank=ray.factor.shape[1],
            t=t,
            residual=ledger.subtract(t, ray.factor),
            check=ray.check,
            ray_factor=ray.factor,
            retries=retries,
            chosen_by=ray.chosen_by,
            before=before,
            after=after,
            simplex=ray.simplex,
            support=ray.support,
            directions=face.directions(),
        )
        before = after


def _first_iterate(target: Target, start: Factored | Simplex | None, solver: Solver) -> Iterate:
    if isinstance(start, Factored):
        return CurvedIterate(target.frame, start, solver, target.max_misfit)
    return CornerSum.whole(target.frame, start) if start else CornerSum.zero(target.cone.size)


def _with_retries(
    iterate: Iterate, settings: Settings, size: int
) -> Iterator[tuple[Move, tuple[str, ...]]]:
    """Algorithm 1, started again from its last sound iterate whenever a step fails a check."""
    k, faults = 1, list[str]()

    def objective(k: int) -> Objective:
        checkpoint()
        return settings.objective(size, k, attempt=len(faults))

    while len(faults) < ATTEMPTS:
        try:
            for move in ray_decomp(iterate, objective, RULES[settings.rule], k):
                yield move, tuple(faults)
                iterate, k, faults = move.left, move.k + 1, []
            return
        except (StepError, np.linalg.LinAlgError) as error:
            faults.append(str(error))
    raise StepError(f"all {ATTEMPTS} objectives failed; with the first, {faults[0]}")
