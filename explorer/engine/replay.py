"""Rebuilding a run from its recorded rays, and verifying it again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from explorer.engine.face_method import BALANCED_FROM, span_directions
from explorer.engine.ledger import Ledger
from explorer.engine.noise import Noise, checked_matrix
from explorer.engine.paper_method import RAY_ACCURACY, dense_iterate
from explorer.engine.rays import supporting
from explorer.engine.result import Decomposition
from explorer.engine.run import judged, prepared
from explorer.engine.settings import Settings, positive
from explorer.engine.step import Corners, Iterate, Step
from explorer.engine.tolerances import RAY_DEFECT
from explorer.engine.verify import check_ray
from explorer.geometry.cones import Cone
from explorer.geometry.faces import minimal_face
from explorer.geometry.frames import Frame
from explorer.geometry.symmetric import EPSILON, Array


@dataclass(frozen=True)
class Recorded:
    face_rank: int
    face_dim: int
    ray_rank: int
    rank_after: int
    t: float
    retries: Sequence[str]
    chosen_by: str
    corner: int | None


def replay(
    matrix: Array,
    cone: Cone,
    settings: Settings,
    noise: Noise,
    stopped: str,
    records: list[Recorded],
    rays: Array,
    remainder: Array,
    iterates: Array | None,
) -> Decomposition:
    """`rays` holds the steps' factors side by side; `remainder` is a factor of what none took."""
    problem = replace(prepared(checked_matrix(matrix, cone), cone, settings)[0], noise=noise)
    frame, ledger = problem.frame, Ledger(problem)
    widths = [record.ray_rank for record in records]
    lengths = np.array([positive("t", record.t) for record in records])
    taker = np.r_[
        np.repeat(np.arange(len(records)), widths), np.full(remainder.shape[1], len(records))
    ]
    columns = np.c_[rays * np.sqrt(np.repeat(lengths, widths)), remainder]
    rest = (problem.matrix + problem.matrix.T) / 2 - columns @ columns.T
    ranks = [record.face_rank for record in records] + [
        record.rank_after for record in records[-1:]
    ]
    states = [
        Iterate(columns, taker >= j, rest, rank)
        if iterates is None
        else dense_iterate(iterates[j], rank)
        for j, rank in enumerate(ranks)
    ]
    corners = np.array(
        [-1 if record.corner is None else record.corner for record in records] + [-1]
    )
    # Storing a ray in the input's basis rounds it, and centring magnifies that.
    magnified = np.abs(frame.forward) @ np.abs(frame.backward).sum(axis=1)
    allowed = max(RAY_DEFECT, 100 * EPSILON * magnified.max()) if iterates is None else RAY_ACCURACY
    steps = []
    for j, record in enumerate(records):
        factor, attempt = rays[:, taker[: rays.shape[1]] == j], len(record.retries)
        supported = record.chosen_by == "objective" and (
            attempt < BALANCED_FROM or iterates is not None
        )
        steps.append(
            Step(
                k=j + 1,
                face_rank=int(record.face_rank),
                face_dim=int(record.face_dim),
                ray_rank=factor.shape[1],
                t=float(record.t),
                residual=ledger.subtract(factor * np.sqrt(record.t)),
                check=check_ray(frame.cone, frame.forward @ factor, allowed=allowed),
                ray_factor=factor,
                retries=tuple(map(str, record.retries)),
                chosen_by=record.chosen_by,
                _before=states[j],
                _after=states[j + 1],
                _corners=None
                if record.corner is None
                else Corners(np.sort(corners[j:-1]), int(record.corner)),
                _support=partial(_support, settings, j + 1, attempt, factor) if supported else None,
                _directions=partial(_directions, frame, states[j], int(record.face_dim)),
            )
        )
    return judged(problem, settings, steps, stopped)


def _support(settings: Settings, k: int, attempt: int, factor: Array) -> Array:
    return supporting(settings.objective(len(factor), k, attempt), factor)


def _directions(frame: Frame, iterate: Iterate, dimension: int) -> Array:
    vectors, rank = np.linalg.svd(frame.forward @ iterate.factor)[0], iterate.rank
    face = minimal_face(frame.cone, vectors[:, :rank], vectors[:, rank:], 0.0, dimension)
    return span_directions(frame, face)()
