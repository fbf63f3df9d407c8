"""Whether atoms have the moments of X, so that they may be called a measure for it."""

from dataclasses import dataclass
from typing import Literal

from explorer.checks.moments import (
    NEARLY_MATCHED,
    columns_at,
    may_have_a_floor,
    own_misfit,
    own_tolerance,
)
from explorer.checks.residuals import LEAST_STATED, restated, sum_fault
from explorer.checks.target import Target
from explorer.checks.tolerances import MAX_NOISE
from explorer.geometry.atoms import Atoms
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array


@dataclass(frozen=True)
class Match:
    """How nearly atoms have the moments of X."""

    #: The largest error of a moment against its own size. Where X's smaller moments are taken as
    #: noise, it is the error of the whole matrix against its norm.
    error: float
    tolerance: float
    #: The part of X that had to be taken as noise, if any.
    noise: Literal["", "faults", "smallest eigenvalues", "smaller moments"] = ""


def match_of_each_moment(data: Input, atoms: Atoms, tolerance: float | None) -> Match | None:
    """For exact data or a list. None unless each moment is within the tolerance of its size."""
    misfit = own_misfit(data, columns_at(data.point_cone, atoms))
    allowed = own_tolerance(data, tolerance)
    return Match(misfit, allowed) if misfit <= allowed else None


def match_within_noise(
    target: Target, atoms: Atoms, tolerance: float | None, standardised: Array
) -> Match | None:
    """For a noisy X, which is `standardised` in the target's frame. None if the atoms miss it."""
    columns = columns_at(target.data.point_cone, atoms)
    residual = target.residual(columns)
    target = restated(target, residual)
    if sum_fault(target, target.frame.forward @ columns, residual, standardised):
        return None
    misfit = own_misfit(target.data, columns)
    allowed = target.noise.tolerance
    if misfit > max(MAX_NOISE, allowed):
        excused = tolerance or may_have_a_floor(target.matrix, columns)
        return Match(residual, allowed, "smaller moments") if excused else None
    allowed = max(allowed, LEAST_STATED * misfit)
    if target.noise.source == "defect":
        return Match(misfit, allowed, "faults")
    return Match(misfit, allowed, "smallest eigenvalues" if misfit > NEARLY_MATCHED else "")
