"""Rebuilding a run from its recorded rays, and verifying it again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from explorer.checks.rays import RAY_DEFECT, check_ray
from explorer.checks.target import Noise
from explorer.engine.face.curved import span_directions
from explorer.engine.ledger import Ledger
from explorer.engine.paper.ray_decomp import RAY_ACCURACY
from explorer.engine.result import Decomposition
from explorer.engine.settings import Settings, positive
from explorer.engine.step import ChosenBy, Corners, Snapshot, Span, Step
from explorer.engine.steps import judged, prepared
from explorer.geometry.faces import minimal_face
from explorer.geometry.frames import Frame
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array


@dataclass(frozen=True)
class Recorded:
    """What a saved run holds of one step, besides its ray."""

    face_rank: int
    face_dim: int
    ray_rank: int
    rank_after: int
    t: float
    retries: Sequence[str]
    chosen_by: ChosenBy
    corner: int | None


def replay(
    data: Input,
    settings: Settings,
    noise: Noise,
    stopped: str,
    records: list[Recorded],
    rays: Array,
    remainder: Array,
    iterates: Array | None,
) -> Decomposition:
    """The run that was recorded, with every ray and the verdict checked again.

    `rays` holds the steps' factors side by side, and `remainder` is a factor of what none took.
    `iterates` are stored only for the paper's method.
    """
    cone = data.cone
    target = replace(prepared(data, settings)[0], noise=noise)
    frame, ledger = target.frame, Ledger(target)
    widths = [record.ray_rank for record in records]
    lengths = np.array([positive("t", record.t) for record in records])
    step_of_column = np.r_[
        np.repeat(np.arange(len(records)), widths), np.full(remainder.shape[1], len(records))
    ]
    columns = np.c_[rays * np.sqrt(np.repeat(lengths, widths)), remainder]
    rest = (target.matrix + target.matrix.T) / 2 - columns @ columns.T
    ranks = [record.face_rank for record in records]
    ranks += [record.rank_after for record in records[-1:]]
    states = [
        Snapshot(columns, step_of_column >= j, rest, rank)
        if iterates is None
        else Snapshot.of_matrix(iterates[j], rank)
        for j, rank in enumerate(ranks)
    ]
    corners = np.array(
        [-1 if record.corner is None else record.corner for record in records] + [-1]
    )
    # Storing a ray in the input's basis rounds it, and centring magnifies that.
    allowed = max(RAY_DEFECT, 100 * frame.round_trip) if iterates is None else RAY_ACCURACY
    steps = []
    for j, record in enumerate(records):
        factor = rays[:, step_of_column[: rays.shape[1]] == j]
        attempt = len(record.retries)
        objective = settings.objective(cone.size, j + 1, attempt)
        supported = record.chosen_by == "objective" and (
            not objective.balanced or iterates is not None
        )
        steps.append(
            Step(
                k=j + 1,
                face_rank=int(record.face_rank),
                face_dim=int(record.face_dim),
                ray_rank=factor.shape[1],
                t=float(record.t),
                residual=ledger.subtract(record.t, factor),
                check=check_ray(frame.cone, frame.forward @ factor, allowed=allowed),
                ray_factor=factor,
                retries=tuple(map(str, record.retries)),
                chosen_by=record.chosen_by,
                before=states[j],
                after=states[j + 1],
                simplex=None
                if record.corner is None
                else Corners(np.sort(corners[j:-1]), int(record.corner)),
                support=partial(objective.supporting, factor) if supported else None,
                directions=partial(_directions, frame, states[j], int(record.face_dim)),
            )
        )
    return judged(target, settings, steps, stopped)


def _directions(frame: Frame, iterate: Snapshot, dimension: int) -> Span:
    vectors = np.linalg.svd(frame.forward @ iterate.factor)[0]
    rank = iterate.rank
    face = minimal_face(frame.cone, vectors[:, :rank], vectors[:, rank:], 0.0, dimension)
    return span_directions(frame, face)()
