"""Whether rays or atoms add up to the input."""

from dataclasses import replace

import numpy as np

from explorer.checks.moments import own_misfit
from explorer.checks.target import Target
from explorer.checks.tolerances import EXACT_RESIDUAL, MAX_NOISE, SOME_GAP
from explorer.numerics.symmetric import Array, norm

#: An estimated tolerance is stated between these multiples of the residual that was reached.
LEAST_STATED = 2.0
MOST_STATED = 10.0


def restated(target: Target, residual: float) -> Target:
    """With an estimated tolerance moved toward this residual, if the estimate allows that."""
    noise = target.noise
    most = min(MOST_STATED * noise.tolerance, max(noise.tolerance, MAX_NOISE))
    if not target.estimated or residual > most:
        return target
    stated = float(np.clip(noise.tolerance, LEAST_STATED * residual, MOST_STATED * residual))
    return replace(target, noise=replace(noise, tolerance=max(stated, EXACT_RESIDUAL)))


def sum_fault(target: Target, inner: Array, residual: float, whole: Array | None = None) -> str:
    """Why W Wᵀ is not X, or "". `inner` is W in the frame, and `whole` is X there, if at hand."""
    if not residual <= target.noise.tolerance:
        return f"miss X by {residual:.1e}, over the tolerance {target.noise.tolerance:.1e}"
    # The input's norm can be blind to its low moments, so the frame gets a say too.
    whole = target.standardised() if whole is None else whole
    allowed = target.max_misfit
    if target.exact:  # No bound on rounding error is in its `max_misfit` yet.
        allowed += SOME_GAP * target.frame.round_trip * norm(whole)
    if not (left := norm(whole - inner @ inner.T)) <= allowed:
        return f"miss X by {left / norm(whole):.1e} once it is centred and scaled"
    return ""


def moment_fault(target: Target, outer: Array) -> str:
    """Why W Wᵀ misses a small moment, which no norm shows; or "". W is in the input's basis."""
    if (allowed := target.own_tolerance) is None:
        return ""
    misfit = own_misfit(target.data, outer)
    return "" if misfit <= allowed else f"miss a moment by {misfit:.1e} of its size"
