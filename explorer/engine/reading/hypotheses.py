"""The ways to split a spectrum into rank and noise."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from explorer.engine.reading.record import Noise
from explorer.engine.reading.refusals import refuse_if_outside
from explorer.engine.reading.spectrum import View
from explorer.engine.tolerances import CLEAR_GAP, EXACT_RESIDUAL, MAX_NOISE
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import frames
from explorer.geometry.symmetric import Array, norm

#: A gap this wide suggests noise though nothing else does; the cut must then earn its place by a
#: simplicial face that fits. Exact data show the narrower gap about once in a thousand draws.
SUGGESTIVE_GAP, STRIKING_GAP = 1e3, 1e5


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """One hypothesis: the first `noise.rank` eigenvalues are signal, and the rest under `level`."""

    view: View
    noise: Noise
    level: float
    #: Whether the reading stands on its own evidence, or only if its face proves simplicial.
    firm: bool = True

    @property
    def exact(self) -> bool:
        return self.level <= self.view.roundoff


def hypotheses(
    matrix: Array, cone: Cone, tolerance: float | None, rank: int | None
) -> Iterator[Hypothesis]:
    """The plausible readings, finest first. Raises `InputError` where X is outside the cone."""
    standard, cautious = frames(cone, matrix)
    hankel = cone.project((matrix + matrix.T) / 2)
    first = View(standard, matrix, hankel)
    if not matrix.any():
        yield Hypothesis(first, Noise(0, tolerance or EXACT_RESIDUAL, "roundoff", np.inf), 0.0)
        return
    if first.faulty:
        refuse_if_outside(matrix, hankel, cone, cautious, tolerance)
    top = first.count_above(first.floor)
    # Eigenvalues at rounding level do not happen by chance.
    singular = not first.faulty and top < cone.size and first.gaps[top] > STRIKING_GAP
    if rank is None and tolerance is None and not first.faulty:
        yield _hypothesis(first, top, "roundoff")
    views = [first]
    if standard is not cautious:
        second = View(cautious, matrix, hankel)
        # Centring and magnifying help, unless they blow the noise up.
        blurred = not singular and first.blur > max(MAX_NOISE / 10, 3 * second.blur)
        views = [second, first] if blurred else [first, second]
    if rank is not None:
        most = max(view.count_above(view.roundoff) for view in views)
        if rank > most:
            raise InputError(f"rank={rank} is too high: X has {most} positive eigenvalues.")
        usable = [view for view in views if rank <= view.count_above(view.roundoff)]
        yield from (_hypothesis(view, rank, "given", tolerance) for view in usable)
    elif tolerance is not None:
        yield from _within(views, tolerance)
    else:
        for view in views:
            yield from _estimated(view, singular, standard=view is first)


def _hypothesis(view: View, rank: int, source: str, tolerance: float | None = None) -> Hypothesis:
    level = max(view.floor, float(view.values[rank:].max(initial=0)))
    stated, size = tolerance or EXACT_RESIDUAL, len(view.input)
    if tolerance is None and level > view.roundoff:
        kept = view.frame.backward @ view.vectors[:, :rank]
        left = norm(view.input - (kept * view.values[:rank]) @ kept.T) / norm(view.input)
        # The dropped eigenvalues show only the noise in the kernel's corner of the matrix.
        stated = max(stated, 3 * left * size / max(size - rank, 1))
        stated = stated if source == "given" else min(stated, 10 * MAX_NOISE)
    return Hypothesis(view, Noise(rank, stated, source, float(view.gaps[rank])), level)


def _within(views: list[View], tolerance: float) -> Iterator[Hypothesis]:
    """Readings for a given noise level: drop the eigenvalues under it."""
    for view in views:
        level = max(tolerance * norm(view.matrix), 2 * view.fault, view.roundoff)
        yield _hypothesis(view, max(view.count_above(level), 1), "given", tolerance)


def _estimated(view: View, singular: bool, standard: bool) -> Iterator[Hypothesis]:
    """Cuts that faults or printed digits explain, widest gap first; then cuts at any wide gap."""
    top = max(view.count_above(view.floor), 1)
    tried = set() if view.faulty else {top}
    # Numbers with very few digits are exact ones, not rounded.
    printed = 0.0 if singular or view.printed > 10 * MAX_NOISE * view.values[0] else view.printed
    shown = 30 * view.fault if view.faulty else 0.0
    lowest = max(view.count_above(max(shown, printed, view.floor)), 1)
    for rank in sorted(range(lowest, top + 1), key=lambda r: -view.gaps[r])[:3]:
        if rank not in tried and (view.faulty or view.gaps[rank] > 10):
            tried.add(rank)
            found = _hypothesis(view, rank, "digits" if printed > shown else "defect")
            yield replace(found, firm=view.faulty or found.noise.clear)
    for rank in range(top - 1, 0, -1):
        several = top - rank > 1
        # In one variable every singular matrix is simplicial, so a fit proves nothing.
        telling = several and not singular and view.frame.cone.n != 1
        needed = SUGGESTIVE_GAP if telling or view.faulty else STRIKING_GAP
        if rank in tried or view.gaps[rank] < needed or (singular and not several):
            continue
        # Unstandardised, small or shifted atoms show gaps between tiers that are no noise floor.
        tiered = view.values[rank] > CLEAR_GAP * view.values[top - 1] or top < len(view.values)
        if standard or not tiered:
            firm = standard and telling and view.gaps[rank] >= STRIKING_GAP
            yield replace(_hypothesis(view, rank, "gap"), firm=bool(firm))
