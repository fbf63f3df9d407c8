"""The ways to split a spectrum into rank and noise, finest first.

| Hypothesis | The noise is | Evidence |
|---|---|---|
| `_as_given` | What the user's rank or tolerance says | Overrules the others |
| `_exact` | Rounding error | No fault shows |
| `_explained` | What faults or digits show | Negative eigenvalues, unequal copies, rounding |
| `_under_a_gap` | Whatever lies under a wide gap | The gap, and mostly a simplicial face too |

`opening.py` chooses among them.
"""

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

#: Eigenvalues of noise reach this many times the one that happens to show as a fault.
FAULT_SPREAD = 30.0

#: Where only printed digits suggest noise, the gap under which a cut is not worth a try.
PRINTED_GAP = 10.0

#: Cuts tried among those that visible noise explains.
EXPLAINED_CUTS = 3

#: Digits so few that they would mean more noise than this belong to exact numbers.
FEWEST_DIGITS = 10 * MAX_NOISE

#: Standardising is tried second where it leaves this much noise, and this many times the other's.
BLURRED, BLURRED_RATIO = MAX_NOISE / 10, 3.0

#: The tolerance stated for a cut, against the noise that its dropped eigenvalues imply.
TOLERANCE_SPARE = 3.0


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

    @property
    def seen(self) -> float:
        """The noise that shows. For exact data `level` is only a bound on it."""
        dropped = np.abs(self.view.values[self.noise.rank :]).max(initial=0)
        return max(float(dropped), self.view.fault) if self.exact else self.level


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
    given = rank is not None or tolerance is not None
    if not given:
        yield from _exact(first)
    views = [first]
    singular = _exactly_singular(first)
    if standard is not cautious:
        second = View(cautious, matrix, hankel)
        blurred = not singular and first.blur > max(BLURRED, BLURRED_RATIO * second.blur)
        views = [second, first] if blurred else [first, second]
    if given:
        yield from _as_given(views, rank, tolerance)
        return
    for view in views:
        explained = _explained(view, singular)
        yield from explained
        tried = {hypothesis.noise.rank for hypothesis in explained}
        gaps = _under_a_gap(view, singular, standard=view is first)
        yield from (hypothesis for hypothesis in gaps if hypothesis.noise.rank not in tried)


def _as_given(views: list[View], rank: int | None, tolerance: float | None) -> Iterator[Hypothesis]:
    most = max(view.count_above(view.roundoff) for view in views)
    if rank is not None and rank > most:
        raise InputError(f"rank={rank} is too high: X has {most} positive eigenvalues.")
    for view in views:
        level = max((tolerance or 0) * norm(view.matrix), 2 * view.fault, view.roundoff)
        if rank is None or rank <= view.count_above(view.roundoff):
            yield cut_at(view, rank or max(view.count_above(level), 1), "given", tolerance)


def _exact(view: View) -> Iterator[Hypothesis]:
    if not view.faulty:
        top = view.count_above(view.floor)
        # At high degree, sums of thousands of terms put a few eigenvalues just over the bound.
        firm = view.count_above(CLEAR_GAP * view.floor)
        if 0 < firm < top and view.gaps[firm] > STRIKING_GAP:
            yield cut_at(view, firm, "roundoff")
        yield cut_at(view, top, "roundoff")


def _explained(view: View, singular: bool) -> list[Hypothesis]:
    """The cuts within the visible noise, widest gap first."""
    top = max(view.count_above(view.floor), 1)
    printed = 0.0 if singular or view.printed > FEWEST_DIGITS * view.values[0] else view.printed
    shown = FAULT_SPREAD * view.fault if view.faulty else 0.0
    lowest = max(view.count_above(max(shown, printed, view.floor)), 1)
    ranks = sorted(range(lowest, top + 1), key=lambda rank: -view.gaps[rank])[:EXPLAINED_CUTS]
    if not view.faulty:
        ranks = [rank for rank in ranks if rank < top and view.gaps[rank] > PRINTED_GAP]
    cuts = [cut_at(view, rank, "digits" if printed > shown else "defect") for rank in ranks]
    return [replace(cut, firm=view.faulty or cut.noise.clear) for cut in cuts]


def _under_a_gap(view: View, singular: bool, standard: bool) -> Iterator[Hypothesis]:
    """Noise that leaves no fault, as an interior-point solver's does."""
    top = max(view.count_above(view.floor), 1)
    for rank in range(top - 1, 0, -1):
        several = top - rank > 1
        # In one variable every singular matrix is simplicial, so a fit proves nothing.
        telling = several and not singular and view.frame.cone.n != 1
        needed = SUGGESTIVE_GAP if telling or view.faulty else STRIKING_GAP
        if view.gaps[rank] < needed or (singular and not several):
            continue
        # Unstandardised, small or shifted atoms show gaps between tiers that are no noise floor.
        tiered = view.values[rank] > CLEAR_GAP * view.values[top - 1] or top < len(view.values)
        if standard or not tiered:
            firm = standard and telling and view.gaps[rank] >= STRIKING_GAP
            yield replace(cut_at(view, rank, "gap"), firm=bool(firm))


def _exactly_singular(view: View) -> bool:
    """Eigenvalues at rounding level, under a wide gap, do not happen by chance."""
    top = view.count_above(view.floor)
    return not view.faulty and top < len(view.values) and bool(view.gaps[top] > STRIKING_GAP)


def cut_at(view: View, rank: int, source: str, tolerance: float | None = None) -> Hypothesis:
    """The hypothesis that `rank` eigenvalues are signal, with the tolerance that this implies."""
    level = max(view.floor, float(view.values[rank:].max(initial=0)))
    stated, size = tolerance or EXACT_RESIDUAL, len(view.input)
    if tolerance is None and level > view.roundoff:
        kept = view.frame.backward @ view.vectors[:, :rank]
        left = norm(view.input - (kept * view.values[:rank]) @ kept.T) / norm(view.input)
        # The dropped eigenvalues show only the noise in the kernel's corner of the matrix.
        stated = max(stated, TOLERANCE_SPARE * left * size / max(size - rank, 1))
        stated = stated if source == "given" else min(stated, FEWEST_DIGITS)
    return Hypothesis(view, Noise(rank, stated, source, float(view.gaps[rank])), level)
