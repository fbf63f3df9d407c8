"""The built-in solver.

A primal-dual interior-point method with Nesterov-Todd scaling and Mehrotra's corrector. The unknown
is Y in L; the dual is Z ⪰ 0 with Z − B + λT orthogonal to L. `schur.py` has its linear systems.
"""

from contextlib import suppress

import numpy as np

from explorer.engine.sdp.program import Program
from explorer.engine.sdp.schur import LARGE, OverMoments, OverSpan, Schur, Solve
from explorer.errors import StepError
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import Array, norm

MAX_ITERATIONS = 60
CORRECTIONS = 4

#: The duality gap at which the solver stops.
SDP_GAP = 1e-9

#: The worst gap that polishing can use.
SDP_USABLE_GAP = 1e-5

#: The gap down to which single precision is tried.
SINGLE_PRECISION_GAP = 1e-4


def interior_point(program: Program) -> tuple[Array, Array]:
    """The primal and dual optimum (Y, Z). Raises `StepError` if the solver stalls."""
    if program.moments and OverMoments.is_cheaper(*program.moments):
        # Where rounding defeats this form, the other has a QR factorisation to fall back on.
        with suppress(np.linalg.LinAlgError, StepError):
            return follow_path(program, OverMoments(*program.moments))
    return follow_path(program, OverSpan(program.span))


def follow_path(program: Program, schur: Schur) -> tuple[Array, Array]:
    """`interior_point`, with one form of the Newton system."""
    root = np.linalg.cholesky(program.interior / np.vdot(program.interior, program.trace))
    cost = schur.coordinates(program.objective) / norm(root.T @ program.objective @ root)
    trace = schur.coordinates(program.trace)
    # Y = G Λ Gᵀ and Z = G⁻ᵀ Λ G⁻¹ with Λ diagonal. Z starts as Y⁻¹: central, though infeasible.
    scaling = root
    inverse = np.linalg.inv(root)
    values = np.ones(len(root))
    level, infeasible = 0.0, 1.0
    # Repeating the correction costs a solve, which is cheap beside a large factorisation.
    corrections = CORRECTIONS if len(program.span) >= LARGE else 1
    for _ in range(MAX_ITERATIONS):
        if max(norm(values) ** 2, infeasible) < SDP_GAP:
            break
        checkpoint()
        solve = schur.factor(inverse, trace)
        reduced = cost - level * trace
        try:
            move = _newton_move(schur, solve, inverse, reduced, trace, values, corrections)
        except np.linalg.LinAlgError:
            break
        turn, turn_inverse, values, change, dual_length = move
        scaling = scaling @ turn
        inverse = turn_inverse @ inverse
        level += change
        infeasible *= 1 - dual_length
        if schur.rough:
            infeasible = max(infeasible, norm(values) ** 2 / 10)
            schur.rough = bool(values @ values > SINGLE_PRECISION_GAP)
    gap = max(norm(values) ** 2, infeasible)
    if not gap < SDP_USABLE_GAP:
        raise StepError(f"the interior-point solver stalled at a duality gap of {gap:.1e}")
    return (scaling * values) @ scaling.T, (inverse.T * values) @ inverse


def _newton_move(
    schur: Schur,
    solve: Solve,
    inverse: Array,
    cost: Array,
    trace: Array,
    values: Array,
    corrections: int,
) -> tuple[Array, Array, Array, float, float]:
    """One predictor-corrector step, in coordinates where Y = Z = diag(values).

    Returns the change of coordinates, its inverse, the new values, Δλ and the dual step length.
    """
    point = np.diag(values)
    along_trace = solve(trace)

    def direction(total: Array) -> tuple[Array, Array, float]:
        """ΔY + ΔZ = total, with ΔY in the span and of trace 0, and Z + ΔZ feasible."""
        free = solve(schur.coordinates(inverse.T @ (point + total) @ inverse) - cost)
        change = -(trace @ free) / (trace @ along_trace)
        primal = inverse @ schur.matrix(free + change * along_trace) @ inverse.T
        return primal, total - primal, change

    whiten = 1 / np.sqrt(np.outer(values, values))

    def lengths(primal: Array, dual: Array, fraction: float) -> Array:
        """For each of the two steps, this `fraction` of the way to the boundary; 1 at most."""
        lowest = np.linalg.eigvalsh(np.array([primal, dual]) * whiten)[:, 0]
        return fraction / np.maximum(-lowest, fraction)

    primal, dual, _ = direction(-point)
    a, b = lengths(primal, dual, 1.0)
    gap = values @ values
    centring = min(1.0, np.vdot(point + a * primal, point + b * dual) / gap) ** 2
    target = np.diag(centring * gap / len(values) - values**2)
    fraction, total_length = 0.9 + 0.09 * min(a, b), 0.0
    for _ in range(corrections):
        cross = primal @ dual
        trial = direction((2 * target - cross - cross.T) / np.add.outer(values, values))
        trial_lengths = lengths(trial[0], trial[1], fraction)
        if trial_lengths.sum() <= total_length:
            break
        (primal, dual, change), (a, b), total_length = trial, trial_lengths, trial_lengths.sum()
        if a == b == 1:  # Both steps are full.
            break
    left, right = np.linalg.cholesky(np.array([point + a * primal, point + b * dual]))
    u, values, vt = np.linalg.svd(right.T @ left)
    roots = np.sqrt(values)
    return left @ vt.T / roots, (right @ u / roots).T, values, b * change, b
