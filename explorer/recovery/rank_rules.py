"""The rules that propose a rank, for every question. Each offers cuts of one spectrum.

| Rule | The noise is | Evidence |
|---|---|---|
| `to_tolerance` | What the user says | It overrules the others |
| `to_exact_rank` | None | The entries are whole numbers or short fractions |
| `to_roundoff` | Rounding error | No fault shows |
| `to_visible_noise` | What faults or digits show | Negative eigenvalues, unequal copies, rounding |
| `under_a_gap` | Whatever lies under a wide gap | The gap, and mostly a simplicial face too |
| `widest_gaps` | Anything that a solver may have left | Only the points that are then found |

`decompose`, `find_measure` and `signed_atoms` must explain all of X, and take the first five rules
through `plausible_cuts`. `extract` and `minimize` may set part of X aside, and take the first two
or the last.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.checks.membership import refusal
from explorer.checks.spectrum import Spectrum, exact_spectrum
from explorer.checks.target import NoiseSource
from explorer.checks.tolerances import (
    CLEAR_GAP,
    EXACT_RESIDUAL,
    MAX_NOISE,
    SAFETY,
    SOME_GAP,
    STRIKING_GAP,
    UNSEEN_NOISE,
    WIDE_GAP,
)
from explorer.errors import InputError
from explorer.geometry.frames import Frame, frames
from explorer.geometry.input import Input
from explorer.recovery.cut import Cut

#: Cuts that a rule offers, widest gap first.
CUTS = 4


def plausible_cuts(data: Input, tolerance: float | None, rank: int | None) -> Iterator[Cut]:
    """The cuts that may explain all of X. Those that assume the least noise come first.

    Raises `InputError` if X is outside the cone.
    """
    standard, cautious = frames(data)
    first = Spectrum(standard, data)
    if not data.matrix.any():
        yield Cut(first, 0, "roundoff", tolerance)
        return
    if (first.faulty or data.listed) and (outside := refusal(data, tolerance)):
        raise outside
    given = rank is not None or tolerance is not None
    exact = exact_spectrum(first) if (tolerance or 0) <= EXACT_RESIDUAL else None
    if exact and rank in (None, to_exact_rank(exact).rank):
        source: NoiseSource = "given" if given else "roundoff"
        yield replace(to_exact_rank(exact), source=source, tolerance=tolerance)
        if not given and exact.printed:
            noisy = _with_noise(first, standard, None, None)
            yield from (cut for cut in noisy if explained_by_rounding(cut, exact))
        return
    if not given:
        yield from to_roundoff(first)
    yield from _with_noise(first, cautious, tolerance, rank)


def _with_noise(
    first: Spectrum, cautious: Frame, tolerance: float | None, rank: int | None
) -> Iterator[Cut]:
    """The cuts that set noise aside, in the standardised frame and in the cautious one."""
    standard, data = first.frame, first.data
    spectra, singular = [first], _exactly_singular(first)
    if standard is not cautious and (first.faulty or first.printed or not data.listed):
        second = Spectrum(cautious, data)
        # Standardising can magnify the noise. Where it has, the other frame goes first.
        magnified = first.relative_noise > max(MAX_NOISE / 10, SAFETY * second.relative_noise)
        spectra = [second, first] if magnified and not singular else [first, second]
    if rank is not None:
        positive = [spectrum.count_above(spectrum.roundoff) for spectrum in spectra]
        if rank > max(positive):
            raise InputError(
                f"rank={rank} is too high: X has {max(positive)} positive eigenvalues."
            )
        spectra = [s for s, most in zip(spectra, positive, strict=True) if rank <= most]
    for spectrum in spectra:
        if rank is not None:
            yield Cut(spectrum, rank, "given", tolerance)
        elif tolerance is not None:
            yield to_tolerance(spectrum, tolerance)
        else:
            yield from (explained := to_visible_noise(spectrum, singular))
            tried = {cut.rank for cut in explained}
            gaps = under_a_gap(spectrum, singular, standard=spectrum is first)
            yield from (cut for cut in gaps if cut.rank not in tried)


def to_tolerance(spectrum: Spectrum, tolerance: float) -> Cut:
    """The cut under the eigenvalues that the user's tolerance makes noise."""
    rank = spectrum.count_above(max(spectrum.noise_at(tolerance), 2 * spectrum.fault))
    return Cut(spectrum, max(rank, 1), "given", tolerance)


def to_exact_rank(spectrum: Spectrum) -> Cut:
    """For an exact X. Where double precision cannot show all of its rank, as much as it can."""
    assert spectrum.exact
    shown = spectrum.count_above(spectrum.roundoff)
    return Cut(spectrum, min(spectrum.exact.rank, shown), "roundoff")


def explained_by_rounding(cut: Cut, exact: Spectrum) -> bool:
    """Whether rounding for print could have added what this cut sets aside of an exact X."""
    assert exact.exact
    return exact.exact.rounding_explains(cut.spectrum.frame.forward.T @ cut.face.kernel)


def to_roundoff(spectrum: Spectrum) -> Iterator[Cut]:
    """The cuts that drop rounding error alone; none where other noise shows."""
    top = spectrum.count_above(spectrum.noise_floor)
    if not spectrum.faulty and top == spectrum.resolved:
        # At high degree, sums of thousands of terms put a few eigenvalues just over the bound.
        lower = spectrum.count_above(CLEAR_GAP * spectrum.noise_floor)
        if 0 < lower < top and spectrum.gaps[lower] > STRIKING_GAP:
            yield Cut(spectrum, lower, "roundoff")
        yield Cut(spectrum, top, "roundoff")


def to_visible_noise(spectrum: Spectrum, singular: bool) -> list[Cut]:
    """The cuts at the widest gaps within the noise that faults or digits show.

    `singular`: X is singular to rounding error, so its entries were not rounded for print.
    """
    top = max(spectrum.count_above(spectrum.noise_floor), 1)
    gaps = spectrum.gaps
    printed = 0.0 if singular or spectrum.too_short else spectrum.printed
    shown = UNSEEN_NOISE * spectrum.fault if spectrum.faulty else 0.0
    lowest = max(spectrum.count_above(max(shown, SAFETY * printed, spectrum.noise_floor)), 1)
    highest = max(spectrum.resolved, 1)
    ranks = sorted(range(min(lowest, highest), highest + 1), key=lambda rank: -gaps[rank])[:CUTS]
    if not spectrum.faulty:
        ranks = [rank for rank in ranks if rank < top and gaps[rank] > SOME_GAP]
    source: NoiseSource = "digits" if printed > shown else "defect"
    return [
        Cut(spectrum, r, source, self_evident=spectrum.faulty or gaps[r] >= CLEAR_GAP)
        for r in ranks
    ]


def under_a_gap(spectrum: Spectrum, singular: bool, standard: bool) -> Iterator[Cut]:
    """The cuts at wide gaps, for noise that leaves no fault, as an interior-point solver's does."""
    if spectrum.frame.remoteness > 1:  # Its gaps are those between one degree and the next.
        return
    top = max(spectrum.count_above(spectrum.noise_floor), 1)
    values = spectrum.values
    for rank in range(min(top - 1, spectrum.resolved), 0, -1):
        several, gap = top - rank > 1, spectrum.gaps[rank]
        # In one variable every singular matrix is simplicial, so a fit proves nothing.
        telling = several and not singular and spectrum.data.cone.n != 1
        needed = WIDE_GAP if telling or spectrum.faulty else STRIKING_GAP
        if gap < needed or (singular and not several):
            continue
        # Unless they are standardised, small or shifted atoms give eigenvalues in tiers. A gap
        # between two tiers is not the edge of the noise.
        tiered = values[rank] > CLEAR_GAP * values[top - 1] or top < len(values)
        tiered |= not several and gap < WIDE_GAP * spectrum.gaps[rank - 1]
        if standard or not tiered:
            yield Cut(
                spectrum, rank, self_evident=bool(standard and telling and gap >= STRIKING_GAP)
            )


def widest_gaps(spectrum: Spectrum) -> list[Cut]:
    """For any noise. An exact X has none, and is cut at its own rank."""
    if spectrum.exact:
        return [to_exact_rank(spectrum)]
    gaps = spectrum.values[:-1] / np.maximum(spectrum.values[1:], spectrum.visible)
    return [Cut(spectrum, int(k) + 1) for k in np.argsort(-gaps)[:CUTS] if gaps[k] >= SAFETY]


def _exactly_singular(spectrum: Spectrum) -> bool:
    """Eigenvalues at rounding level, under a wide gap, do not happen by chance."""
    top = spectrum.count_above(spectrum.noise_floor)
    singular = top < len(spectrum.values) and spectrum.gaps[top] > STRIKING_GAP
    return bool(singular) and not spectrum.faulty
