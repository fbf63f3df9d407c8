"""The leading blocks of X, each as its frames see it."""

from collections.abc import Iterator
from dataclasses import dataclass

from explorer.checks.membership import refusal
from explorer.checks.spectrum import Spectrum, exact_spectrum
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import frames, leading_cone
from explorer.numerics.symmetric import Array
from explorer.recovery.ranks import explained_by_rounding, widest_gaps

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
    exact = tolerance is None and matrix.any() and exact_as_meant(matrix, cone) is not None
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
            own = exact_spectrum(spectra[0], as_meant=True) if exact else None
            yield Block(corner, part, [own] if own else spectra)


def exact_as_meant(matrix: Array, cone: Cone) -> Spectrum | None:
    """The spectrum of an exact X, unless rounding for print could explain one of its gaps."""
    usual = Spectrum(frames(cone, matrix)[0], matrix, cone)
    exact = exact_spectrum(usual)
    if exact is None or any(explained_by_rounding(cut, exact) for cut in widest_gaps(usual)):
        return None
    return exact
