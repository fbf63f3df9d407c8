"""Checking a matrix against its cone, and the ways to split its spectrum into rank and noise."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from explorer.engine.digits import rounding_error
from explorer.engine.tolerances import CLEAR_GAP, EXACT_RESIDUAL, MAX_NOISE
from explorer.errors import InputError, real_array
from explorer.geometry.cones import Cone, check_size
from explorer.geometry.frames import Frame, frames
from explorer.geometry.moments import MomentCone
from explorer.geometry.symmetric import Array, eigen_descending, frozen, norm

#: A gap this wide suggests noise though nothing else does; the cut must then earn its place by a
#: simplicial face that fits. Exact data show the narrower gap about once in a thousand draws.
SUGGESTIVE_GAP, STRIKING_GAP = 1e3, 1e5


@dataclass(frozen=True)
class Noise:
    """How the rank of the input was chosen."""

    rank: int
    #: The relative residual within which the rays must add up to the input.
    tolerance: float
    #: "roundoff", "defect" (negative eigenvalues or unequal moments), "digits", "gap" or "given".
    source: str
    #: The last eigenvalue kept over the first dropped (or the noise), once X is standardised.
    gap: float

    @property
    def clear(self) -> bool:
        return self.gap >= CLEAR_GAP


class View:
    """The input as one frame sees it."""

    def __init__(self, frame: Frame, matrix: Array, hankel: Array) -> None:
        self.frame, self.input = frame, matrix
        self.matrix = frame.cone.project(frame.inward(hankel))
        self.values, self.vectors = eigen_descending(self.matrix)
        self.roundoff = 4 * frame.roundoff(hankel) + 1e-15 * abs(self.values[0])
        defect = matrix - hankel
        spread = 2 * norm(frame.inward(defect)) / np.sqrt(len(matrix)) if defect.any() else 0.0
        #: The noise that shows as a fault, as a bound on eigenvalues.
        self.fault = max(spread, -float(self.values[-1]))
        self.faulty = self.fault > self.roundoff
        self.floor = max(self.fault, self.roundoff)

    def count_above(self, level: float) -> int:
        return int(np.count_nonzero(self.values > level))

    @cached_property
    def gaps(self) -> Array:
        """gaps[r] = λ_r / max(λ_{r+1}, floor), for r = 0, ..., N."""
        return np.r_[0.0, self.values / np.maximum(np.r_[self.values[1:], 0], self.floor or 1)]

    @cached_property
    def printed(self) -> float:
        """About the most that rounding to the entries' digits moves an eigenvalue."""
        errors = rounding_error(self.input)
        if not errors.any():
            return 0.0
        squares = self.frame.forward**2
        return 2 * float(np.sqrt((squares @ errors**2 @ squares.sum(axis=0)).max()))

    @property
    def blur(self) -> float:
        """The visible noise against the largest eigenvalue."""
        return max(self.floor, self.printed) / max(float(self.values[0]), self.floor)


@dataclass(frozen=True, eq=False)
class Reading:
    """One hypothesis: the first `noise.rank` eigenvalues are signal, and the rest under `level`."""

    view: View
    noise: Noise
    level: float
    #: Whether the reading stands on its own evidence, or only if its face proves simplicial.
    firm: bool = True

    @property
    def exact(self) -> bool:
        return self.level <= self.view.roundoff


def checked_matrix(given: Any, cone: Cone) -> Array:
    if not isinstance(cone, Cone):
        raise InputError(f"cone must be a MomentCone or a SpectrahedralCone, not {cone!r}.")
    shape = getattr(given, "shape", ())
    check_size(max(shape, default=0) if len(shape) == 2 else 0)
    matrix = real_array("X", given)
    if matrix.shape != (cone.size, cone.size):
        kind = "not square" if matrix.ndim == 2 and len(set(matrix.shape)) > 1 else "wrong size"
        raise InputError(
            f"X has the wrong shape ({kind}): it is {matrix.shape}, and {cone} needs "
            f"{(cone.size, cone.size)}."
        )
    largest = np.abs(matrix).max()
    if largest and not 1e-120 < largest < 1e120:
        raise InputError(f"X's largest entry is {largest:.3g}: rescale it into 1e-120 to 1e120.")
    return frozen(matrix)


def readings(
    matrix: Array, cone: Cone, tolerance: float | None, rank: int | None
) -> Iterator[Reading]:
    """The plausible readings, finest first. Raises `InputError` where X is outside the cone."""
    standard, cautious = frames(cone, matrix)
    hankel = cone.project((matrix + matrix.T) / 2)
    first = View(standard, matrix, hankel)
    if not matrix.any():
        yield Reading(first, Noise(0, tolerance or EXACT_RESIDUAL, "roundoff", np.inf), 0.0)
        return
    if first.faulty:
        _refuse_if_outside(matrix, hankel, cone, cautious, tolerance)
    top = first.count_above(first.floor)
    # Eigenvalues at rounding level do not happen by chance.
    singular = not first.faulty and top < cone.size and first.gaps[top] > STRIKING_GAP
    if rank is None and tolerance is None and not first.faulty:
        yield _reading(first, top, "roundoff")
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
        yield from (_reading(view, rank, "given", tolerance) for view in usable)
    elif tolerance is not None:
        yield from _within(views, tolerance)
    else:
        for view in views:
            yield from _estimated(view, singular, standard=view is first)


def _reading(view: View, rank: int, source: str, tolerance: float | None = None) -> Reading:
    level = max(view.floor, float(view.values[rank:].max(initial=0)))
    stated, size = tolerance or EXACT_RESIDUAL, len(view.input)
    if tolerance is None and level > view.roundoff:
        kept = view.frame.backward @ view.vectors[:, :rank]
        left = norm(view.input - (kept * view.values[:rank]) @ kept.T) / norm(view.input)
        # The dropped eigenvalues show only the noise in the kernel's corner of the matrix.
        stated = max(stated, 3 * left * size / max(size - rank, 1))
        stated = stated if source == "given" else min(stated, 10 * MAX_NOISE)
    return Reading(view, Noise(rank, stated, source, float(view.gaps[rank])), level)


def _within(views: list[View], tolerance: float) -> Iterator[Reading]:
    """Readings for a given noise level: drop the eigenvalues under it."""
    for view in views:
        level = max(tolerance * norm(view.matrix), 2 * view.fault, view.roundoff)
        yield _reading(view, max(view.count_above(level), 1), "given", tolerance)


def _estimated(view: View, singular: bool, standard: bool) -> Iterator[Reading]:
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
            found = _reading(view, rank, "digits" if printed > shown else "defect")
            yield replace(found, firm=view.faulty or found.noise.clear)
    for rank in range(top - 1, 0, -1):
        several = top - rank > 1
        # In one variable every singular matrix is simplicial, so a fit proves nothing.
        telling = several and not singular and getattr(view.frame.cone, "n", 2) > 1
        needed = SUGGESTIVE_GAP if telling or view.faulty else STRIKING_GAP
        if rank in tried or view.gaps[rank] < needed or (singular and not several):
            continue
        # Unstandardised, small or shifted atoms show gaps between tiers that are no noise floor.
        tiered = view.values[rank] > CLEAR_GAP * view.values[top - 1] or top < len(view.values)
        if standard or not tiered:
            firm = standard and telling and view.gaps[rank] >= STRIKING_GAP
            yield replace(_reading(view, rank, "gap"), firm=bool(firm))


def _refuse_if_outside(
    matrix: Array, hankel: Array, cone: Cone, frame: Frame, tolerance: float | None
) -> None:
    """Faults are judged with large variables shrunk, so that big entries cannot hide them."""
    shrink = np.diag(frame.forward) / getattr(frame.cone, "scale", 1)
    scale = np.outer(shrink, shrink)
    largest = np.abs(matrix * scale).max()
    printed = (rounding_error(matrix) * scale).max() / largest
    allowed = tolerance or max(MAX_NOISE, min(2 * printed, 10 * MAX_NOISE))
    advice = f"Up to {allowed:.1g} passes as noise; give a larger tolerance if it is."
    pattern = "is not Hankel" if isinstance(cone, MomentCone) else "breaks the cone's constraints"
    for fault, error, against in (
        ("is not symmetric", matrix - matrix.T, "its mirror image"),
        (pattern, matrix - hankel, "the nearest value that fits"),
    ):
        relative = np.abs(error * scale) / largest
        if relative.max() > allowed * (norm(matrix * scale) / largest if tolerance else 1):
            i, j = np.unravel_index(relative.argmax(), relative.shape)
            raise InputError(
                f"X {fault}: row {i + 1}, column {j + 1} differs from {against} by "
                f"{abs(error[i, j]):.3g} ({relative.max():.2g} relative). {advice}"
            )
    values = np.linalg.eigvalsh(hankel * scale)
    if -values[0] > allowed * norm(values):
        raise InputError(
            "X is not positive semidefinite (PSD), so it is outside the cone: its smallest "
            f"eigenvalue is {np.linalg.eigvalsh(hankel)[0]:.3g} "
            f"({-values[0] / norm(values):.2g} relative). {advice}"
        )
