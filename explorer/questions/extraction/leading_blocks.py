"""The leading blocks of X, each as its frames see it."""

from collections.abc import Iterator
from dataclasses import dataclass

from explorer.checks.membership import refusal
from explorer.checks.spectrum import Spectrum, exact_spectrum
from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.frames import frames, leading_block
from explorer.geometry.input import Input
from explorer.recovery.rank_rules import explained_by_rounding, widest_gaps

#: A block further than this outside the cone holds no points, however they seem to fit.
FAR_OUTSIDE = 0.1


@dataclass(frozen=True, eq=False)
class Block:
    """A leading block of X, with its spectrum in each frame that is worth a try."""

    data: Input
    spectra: list[Spectrum]

    @property
    def cone(self) -> PointCone:
        """The block's own cone."""
        return self.data.point_cone


def blocks(data: Input, tolerance: float | None) -> Iterator[Block]:
    """The leading blocks from the whole of X down, while they determine as much as X does."""
    cone, sizes = data.point_cone, set()
    exact = tolerance is None and data.matrix.any() and exact_as_meant(data) is not None
    undetermined = cone.undetermined()
    for degree in range(cone.d, 0, -1):
        size = len(cone.rows_up_to(degree))
        if size <= 1 or size in sizes:
            continue
        sizes.add(size)
        block = data if degree == cone.d else leading_block(data, degree)
        if block.point_cone.undetermined() != undetermined or not block.matrix.any():
            return
        if not refusal(block, max(tolerance or 0, FAR_OUTSIDE)):
            spectra = [Spectrum(frame, block) for frame in dict.fromkeys(frames(block))]
            own = exact_spectrum(spectra[0], as_meant=True) if exact else None
            yield Block(block, [own] if own else spectra)


def exact_as_meant(data: Input) -> Spectrum | None:
    """The spectrum of an exact X, unless rounding for print could explain one of its gaps."""
    usual = Spectrum(frames(data)[0], data)
    exact = exact_spectrum(usual)
    if exact is None or any(explained_by_rounding(cut, exact) for cut in widest_gaps(usual)):
        return None
    return exact
