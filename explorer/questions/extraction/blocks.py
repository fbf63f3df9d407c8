"""The leading blocks of X, each as its frames see it."""

from collections.abc import Iterator
from dataclasses import dataclass

from explorer.checks.membership import refusal
from explorer.checks.spectrum import Spectrum
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import frames, leading_cone
from explorer.numerics.symmetric import Array

#: A block further than this outside the cone holds no points, however they seem to fit.
FAR_OUTSIDE = 0.1


@dataclass(frozen=True, eq=False)
class Block:
    matrix: Array
    cone: Cone
    spectra: list[Spectrum]


def blocks(matrix: Array, cone: Cone, tolerance: float | None) -> Iterator[Block]:
    """From the whole matrix down, while the rows determine as much as all of them do."""
    sizes, open_ = set(), cone.undetermined()
    for degree in range(cone.d, 0, -1):
        size = len(cone.rows_up_to(degree))
        if size < 2 or size in sizes:
            continue
        sizes.add(size)
        part = cone if degree == cone.d else leading_cone(cone, matrix, degree)
        corner = cone.block_of(matrix, degree)
        if part.undetermined() != open_ or not corner.any():
            return
        if not refusal(corner, part, max(tolerance or 0, FAR_OUTSIDE)):
            spectra = [
                Spectrum(frame, corner, part) for frame in dict.fromkeys(frames(part, corner))
            ]
            yield Block(corner, part, spectra)
