"""Lasserre's moment relaxation in CVXPY, and a bound that is checked against the solver's dual."""

from concurrent.futures import BrokenExecutor
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.linalg import qr

from explorer.algebra.moment_maps import MomentMaps
from explorer.algebra.monomials import positions
from explorer.algebra.scaled import Scaled
from explorer.checks.minima import Bound
from explorer.engine.sdp.through_cvxpy import attempt
from explorer.errors import InputError
from explorer.interrupt import cancellable
from explorer.memory import free_memory
from explorer.numerics.symmetric import Array
from explorer.processes import apart

#: First-order solvers need not return the solution of highest rank, which holds every minimiser.
FIRST_ORDER = ("SCS", "COSMO")

#: Clarabel was measured to take 56 bytes for each pair of a block's entries.
BYTES_A_PAIR = 64

#: It reserves this much besides.
RESERVED = 300e6

#: From this much work a solve runs in a process that can be stopped: in the app, and anywhere.
APART_IF_CANCELLABLE = 2e9
APART = 2e10

#: The share of a sum's terms that is allowed for its rounding.
ROUNDING = 4 * np.finfo(float).eps

#: Against the first pivot of a QR factorisation: a row with a smaller one is dependent.
DEPENDENT = 1e-10


@dataclass(frozen=True, eq=False)
class Relaxed:
    """In the scaled problem's variables and units."""

    #: "solved", "infeasible", "unbounded", or what went wrong.
    status: str
    matrix: Array | None = None
    #: Where the problem is infeasible, it bounds the polynomial 0 by a positive level.
    bound: Bound | None = None


class Relaxation:
    """The SDP of one order. `work` and `memory` estimate its cost."""

    def __init__(self, problem: Scaled, order: int, solver: str) -> None:
        self._problem, self.order, self.solver = problem, order, solver
        self._moments = MomentMaps(problem, order)
        degrees = problem.polynomials.degrees
        halves = {None: order} | {
            k: order - (degrees[k] + 1) // 2 for k in problem.inequalities.tolist()
        }
        rows = {half: self._rows(half) for half in set(halves.values())}
        #: The rows of the moment matrix, and of each inequality's.
        self._blocks = {number: rows[half] for number, half in halves.items() if len(rows[half])}
        entries = np.array([len(r) * (len(r) + 1) / 2 for r in self._blocks.values()])
        self.work = float((entries**3).sum())
        dense = sum(len(self._moments.rows(2 * order - degrees[k])) for k in problem.equalities)
        pairs = dense * self._moments.all.size
        if solver not in FIRST_ORDER:
            pairs += (entries**2).sum()
        self.memory = float(BYTES_A_PAIR * pairs)

    @property
    def fits(self) -> bool:
        """Whether there is memory enough."""
        return self.memory < RESERVED / 10 or self.memory + RESERVED <= free_memory()

    def check_memory(self) -> None:
        """Raises `InputError` unless it `fits`."""
        if not self.fits:
            raise InputError(
                f"Too large: the relaxation of order {self.order} needs about "
                f"{(self.memory + RESERVED) / 1e9:.1f} GB of memory, and {free_memory() / 1e9:.1f} "
                "GB is free. For sparse problems, TSSOS or SumOfSquares.jl go further."
            )

    def solve(self) -> Relaxed:
        """The solver's answer, with the bound that its dual proves."""
        if self.work < (APART_IF_CANCELLABLE if cancellable() else APART):
            return self._solve()
        try:
            return apart(self._solve)
        except (BrokenExecutor, MemoryError):
            return Relaxed("its process ended, perhaps for want of memory")

    def _rows(self, half: int) -> Array:
        """Without those that the equalities make dependent, which would leave no interior."""
        rows = self._moments.rows(half)
        ideal = self._moments.multiples(self._problem.equalities, half)[:, : len(rows)]
        return np.delete(
            rows, _independent(ideal.T * 1.5 ** rows.sum(axis=1, keepdims=True)), axis=0
        )

    def _solve(self) -> Relaxed:
        """Build the SDP over the moments y, solve it in this process, and bound its dual."""
        import cvxpy

        moments = self._moments
        y = cvxpy.Variable(self._moments.all.size)
        maps = [moments.of(number, rows[:, None] + rows) for number, rows in self._blocks.items()]
        blocks = [
            cvxpy.reshape(mapping @ y, (len(rows), len(rows)), order="C") >> 0
            for mapping, rows in zip(maps, self._blocks.values(), strict=True)
        ]
        equations = moments.multiples(self._problem.equalities, 2 * self.order)
        equations = np.r_[np.eye(1, moments.all.size), equations[_independent(equations)]]
        cost = moments.of(0, moments.rows(0)).toarray()[0]
        fixed = sparse.csr_array(equations) @ y == np.eye(len(equations))[0]
        program = cvxpy.Problem(cvxpy.Minimize(cost @ y), [fixed, *blocks])
        status = attempt(program, self.solver, relaxation=True)
        duals = [part.dual_value for part in (fixed, *blocks)]
        if any(dual is None or not np.isfinite(dual).all() for dual in duals):
            return Relaxed(status)
        grams = [
            (mapping, np.atleast_2d(dual)) for mapping, dual in zip(maps, duals[1:], strict=True)
        ]
        if status.startswith("infeasible"):
            level = abs(float(np.ravel(duals[0])[0]))
            return Relaxed("infeasible", None, self._bound(0 * cost, grams, equations, level))
        if not status.startswith("optimal") or not np.isfinite(y.value).all():
            return Relaxed(status)
        matrix = y.value[positions(self._problem.n, self.order)]
        return Relaxed("solved", matrix, self._bound(cost, grams, equations))

    def _bound(
        self,
        cost: Array,
        grams: list[tuple[sparse.csr_array, Array]],
        equations: Array,
        level: float | None = None,
    ) -> Bound:
        """What is left of the cost after squares, multiples of the equalities and a constant."""
        sizes = np.abs(cost)
        for mapping, gram in grams:
            values, vectors = np.linalg.eigh(gram)
            least = ROUNDING * len(gram) * values[-1].clip(0)  # So that it stays PSD once rounded.
            gram = ((vectors * np.maximum(values, least)) @ vectors.T).ravel()
            cost = cost - mapping.T @ gram
            sizes = sizes + abs(mapping).T @ np.abs(gram)
        if level is None:
            level = float(np.linalg.lstsq(equations.T, cost)[0][0])
        cost = cost - level * equations[0]
        multiples = equations[1:].T
        weights = np.linalg.lstsq(multiples, cost)[0]
        sizes = sizes + np.abs(multiples) @ np.abs(weights)
        residual = np.abs(cost - multiples @ weights) + ROUNDING * sizes
        return Bound(level, residual, self._moments.all.exponents[:, 1:])


def _independent(rows: Array) -> Array:
    """Indices of rows that span them all."""
    if not rows.size:
        return np.empty(0, int)
    triangular, order = qr(rows.T, mode="r", pivoting=True)
    pivots = np.abs(np.diag(triangular))
    return np.sort(order[: np.count_nonzero(pivots > DEPENDENT * pivots[0])])
