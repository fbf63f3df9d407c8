"""The leading blocks of X, each as its frames see it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from explorer.engine.reading.refusals import refuse_if_outside
from explorer.engine.reading.spectrum import View
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import frames
from explorer.geometry.symmetric import Array

#: A block further than this outside the cone holds no points, however they seem to fit.
FAR_OUTSIDE = 0.1


@dataclass(frozen=True, eq=False)
class Block:
    matrix: Array
    cone: Cone
    views: list[View]


def blocks(matrix: Array, cone: Cone, tolerance: float | None) -> Iterator[Block]:
    """From the whole matrix down, while the rows determine as much as all of them do."""
    sizes, open_ = set(), cone.undetermined()
    for degree in range(cone.d, 0, -1):
        size = len(cone.rows_up_to(degree))
        if size < 2 or size in sizes:
            continue
        sizes.add(size)
        part = cone if degree == cone.d else cone.leading_block(degree)
        corner = cone.block_of(matrix, degree)
        if part.undetermined() != open_ or not corner.any():
            return
        if not refusal(corner, part, max(tolerance or 0, FAR_OUTSIDE)):
            hankel = part.project((corner + corner.T) / 2)
            views = [View(frame, corner, hankel) for frame in dict.fromkeys(frames(part, corner))]
            yield Block(corner, part, views)


def refusal(matrix: Array, cone: Cone, tolerance: float | None) -> InputError | None:
    """Why `decompose` would not take the matrix."""
    try:
        hankel = cone.project((matrix + matrix.T) / 2)
        if np.any(matrix):
            refuse_if_outside(matrix, hankel, cone, frames(cone, matrix)[1], tolerance)
    except InputError as error:
        return error
    return None
