"""Lasserre's moment relaxation in CVXPY, and a bound that is checked against the solver's dual."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import qr

from explorer.algebra.moment_maps import MomentMaps
from explorer.algebra.monomials import positions
from explorer.algebra.scaled import Scaled
from explorer.checks.minima import Bound
from explorer.engine.sdp.through_cvxpy import attempt
from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False)
class Relaxed:
    """In the scaled problem's variables and units."""

    #: "solved", "infeasible", "unbounded", or what went wrong.
    status: str
    matrix: Array | None = None
    bound: Bound | None = None


def _independent(rows: Array) -> Array:
    """Indices of rows that span them all."""
    if not rows.size:
        return np.empty(0, int)
    triangular, order = qr(rows.T, mode="r", pivoting=True)
    return np.sort(
        order[: np.count_nonzero(np.abs(np.diag(triangular)) > 1e-10 * abs(triangular[0, 0]))]
    )


def relax(problem: Scaled, order: int, solver: str) -> Relaxed:
    import cvxpy

    moments, degrees = MomentMaps(problem, order), problem.polynomials.degrees
    y, maps, blocks = cvxpy.Variable(moments.all.size), [], []
    for number in (None, *problem.inequalities.tolist()):
        half = order - (0 if number is None else (degrees[number] + 1) // 2)
        rows = moments.rows(half)
        # Rows that the equalities make dependent would leave the SDP no interior.
        ideal = moments.multiples(problem.equalities, half)[:, : len(rows)]
        rows = np.delete(
            rows, _independent(ideal.T * 1.5 ** rows.sum(axis=1, keepdims=True)), axis=0
        )
        if len(rows):
            maps.append(moments.of(number, rows[:, None] + rows))
            blocks.append(cvxpy.reshape(maps[-1] @ y, (len(rows), len(rows)), order="C") >> 0)
    equations = moments.multiples(problem.equalities, 2 * order)
    equations = np.r_[np.eye(1, moments.all.size), equations[_independent(equations)]]
    cost = moments.of(0, moments.rows(0)).toarray()[0]
    fixed = sparse.csr_array(equations) @ y == np.eye(len(equations))[0]
    status = attempt(
        cvxpy.Problem(cvxpy.Minimize(cost @ y), [fixed, *blocks]), solver, relaxation=True
    )
    if status not in ("optimal", "optimal_inaccurate") or not np.isfinite(y.value).all():
        return Relaxed(status)
    for mapping, block in zip(maps, blocks, strict=True):
        values, vectors = np.linalg.eigh(np.atleast_2d(block.dual_value))
        cost = cost - mapping.T @ ((vectors * np.maximum(values, 0)) @ vectors.T).ravel()
    multipliers = np.linalg.lstsq(equations.T, cost)[0]
    matrix, residual = y.value[positions(problem.n, order)], cost - equations.T @ multipliers
    return Relaxed(
        "solved", matrix, Bound(float(multipliers[0]), residual, moments.all.exponents[:, 1:])
    )
