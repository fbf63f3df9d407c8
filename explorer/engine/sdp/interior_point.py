"""The built-in solver.

A dense primal-dual interior-point method with Nesterov-Todd scaling and Mehrotra's corrector. The
unknowns are the f coordinates of Y in L; the dual is Z ⪰ 0 with Z − B + λT orthogonal to L.
"""

import numpy as np
from scipy.linalg.lapack import dpotrs, spotrf

from explorer.engine.sdp.program import Program
from explorer.engine.tolerances import SDP_GAP, SDP_USABLE_GAP
from explorer.errors import StepError
from explorer.geometry.symmetric import Array, congruence, norm, pack, triangle, unpack
from explorer.interrupt import checkpoint

MAX_ITERATIONS = 60
CORRECTIONS = 4

#: From this many unknowns, early iterations form the Schur complement in single precision. That
#: only bends the search direction: Y stays in the span exactly, and Z is corrected later.
SINGLE_PRECISION_FROM = 100


def interior_point(program: Program) -> tuple[Array, Array]:
    flat = pack(program.span)
    root = np.linalg.cholesky(program.interior / np.vdot(program.interior, program.trace))
    cost = flat @ pack(program.objective) / norm(root.T @ program.objective @ root)
    trace = flat @ pack(program.trace)
    # Y = G Λ Gᵀ and Z = G⁻ᵀ Λ G⁻¹ with Λ diagonal. Z starts as Y⁻¹: central, though infeasible.
    scaling, inverse, values = root, np.linalg.inv(root), np.ones(len(root))
    level, infeasible = 0.0, 1.0
    single = program.span.astype(np.float32) if len(flat) >= SINGLE_PRECISION_FROM else None
    for _ in range(MAX_ITERATIONS):
        if max(norm(values) ** 2, infeasible) < SDP_GAP:
            break
        checkpoint()
        factor = None if single is None else _rough_schur_factor(single, inverse, trace)
        if factor is None:
            single, factor = None, _schur_factor(program.span, inverse, trace)
        try:
            move = _newton_move(flat, inverse, factor, cost - level * trace, trace, values)
        except np.linalg.LinAlgError:
            break
        turn, turn_inverse, values, change, dual_length = move
        scaling, inverse = scaling @ turn, turn_inverse @ inverse
        level += change
        infeasible *= 1 - dual_length
        if single is not None:
            infeasible = max(infeasible, norm(values) ** 2 / 10)
            single = single if values @ values > 1e-4 else None
    gap = max(norm(values) ** 2, infeasible)
    if not gap < SDP_USABLE_GAP:
        raise StepError(f"the interior-point solver stalled at a duality gap of {gap:.1e}")
    return (scaling * values) @ scaling.T, (inverse.T * values) @ inverse


def _scaled_rows(span: Array, inverse: Array, trace: Array) -> Array:
    """Rows whose Gram matrix is the Schur complement ⟨G⁻¹F_iG⁻ᵀ, G⁻¹F_jG⁻ᵀ⟩ plus a multiple of ttᵀ.

    Steps keep the trace, so that term changes none. It removes a tiny eigenvalue along Y.
    """
    size = len(inverse)
    rows = np.empty((len(span), triangle(size) + 1), dtype=span.dtype)
    basis = np.ascontiguousarray(inverse.T, dtype=span.dtype)
    batch = 1 + 40_000 // size**2  # Small enough to stay in the cache.
    for first in range(0, len(span), batch):
        rows[first : first + batch, :-1] = pack(congruence(span[first : first + batch], basis))
    rows[:, -1] = trace * (norm(rows[:8, :-1]) / 3 / norm(trace))
    return rows


def _schur_factor(span: Array, inverse: Array, trace: Array) -> Array:
    rows = _scaled_rows(span, inverse, trace)
    try:
        return np.linalg.cholesky(rows @ rows.T).T
    except np.linalg.LinAlgError:
        return np.asarray(np.linalg.qr(rows.T, mode="r"))


def _rough_schur_factor(span: Array, inverse: Array, trace: Array) -> Array | None:
    """The factor in single precision, while the Schur complement is conditioned well enough."""
    rows = _scaled_rows(span, inverse, trace)
    factor, failed = spotrf((rows @ rows.T).T, overwrite_a=True)
    pivots = np.diag(factor)
    return None if failed or not pivots.max() < 300 * pivots.min() else factor.astype(float)


def _newton_move(
    flat: Array, inverse: Array, factor: Array, cost: Array, trace: Array, values: Array
) -> tuple[Array, Array, Array, float, float]:
    """One predictor-corrector step, in coordinates where Y = Z = diag(values).

    Returns the change of coordinates, its inverse, the new values, Δλ and the dual step length.
    """
    point = np.diag(values)
    along_trace = dpotrs(factor, trace)[0]

    def direction(total: Array) -> tuple[Array, Array, float]:
        """ΔY + ΔZ = total, with ΔY in the span and of trace 0, and Z + ΔZ feasible."""
        free = dpotrs(factor, flat @ pack(inverse.T @ (point + total) @ inverse) - cost)[0]
        change = -(trace @ free) / (trace @ along_trace)
        primal = inverse @ unpack((free + change * along_trace) @ flat) @ inverse.T
        return primal, total - primal, change

    whiten = 1 / np.sqrt(np.outer(values, values))

    def lengths(primal: Array, dual: Array, fraction: float) -> Array:
        lowest = np.linalg.eigvalsh(np.array([primal, dual]) * whiten)[:, 0]
        return fraction / np.maximum(-lowest, fraction)

    primal, dual, _ = direction(-point)
    a, b = lengths(primal, dual, 1.0)
    gap = values @ values
    centring = min(1.0, np.vdot(point + a * primal, point + b * dual) / gap) ** 2
    target = np.diag(centring * gap / len(values) - values**2)
    fraction, reach = 0.9 + 0.09 * min(a, b), 0.0
    # Repeating the correction costs a solve, which is cheap beside a large factorisation.
    for _ in range(CORRECTIONS if len(flat) >= SINGLE_PRECISION_FROM else 1):
        cross = primal @ dual
        trial = direction((2 * target - cross - cross.T) / np.add.outer(values, values))
        trial_lengths = lengths(trial[0], trial[1], fraction)
        if trial_lengths.sum() <= reach:
            break
        (primal, dual, change), (a, b), reach = trial, trial_lengths, trial_lengths.sum()
        if reach == 2:
            break
    left, right = np.linalg.cholesky(np.array([point + a * primal, point + b * dual]))
    u, values, vt = np.linalg.svd(right.T @ left)
    roots = np.sqrt(values)
    return left @ vt.T / roots, (right @ u / roots).T, values, b * change, b
