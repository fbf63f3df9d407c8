"""CVXPY's solvers, behind the interface of the built-in one."""

import os
from contextlib import nullcontext
from functools import cache, partial
from threading import Lock
from typing import TYPE_CHECKING

import numpy as np

from explorer.engine.sdp.interior_point import interior_point
from explorer.engine.sdp.program import Program, Solver
from explorer.errors import InputError, StepError
from explorer.numerics.symmetric import Array, norm

if TYPE_CHECKING:
    import cvxpy
    from cvxpy.reductions.solution import Solution
    from cvxpy.reductions.solvers.solving_chain import SolvingChain

#: The paper method's solver without a MOSEK licence. docs/performance.md has the comparison.
FREE_SOLVER = "CLARABEL"

OPTIONS: dict[str, dict[str, object]] = {
    "CVXOPT": {"abstol": 1e-8, "reltol": 1e-8, "feastol": 1e-8},
    "CLARABEL": {"tol_gap_abs": 1e-11, "tol_gap_rel": 1e-11, "tol_feas": 1e-11},
    "SCS": {"eps_abs": 1e-10, "eps_rel": 1e-10, "max_iters": 50_000},
    # The values that the paper's authors use.
    "MOSEK": {
        "MSK_DPAR_INTPNT_CO_TOL_REL_GAP": 1e-9,
        "MSK_DPAR_INTPNT_CO_TOL_PFEAS": 1e-15,
        "MSK_DPAR_INTPNT_CO_TOL_DFEAS": 1e-13,
        "MSK_DPAR_INTPNT_CO_TOL_INFEAS": 1e-15,
    },
}

#: Moment relaxations are degenerate, and solvers stall short of the accuracy above.
RELAXATION_OPTIONS: dict[str, dict[str, object]] = {
    "CLARABEL": {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10},
    "SCS": {"eps_abs": 1e-9, "eps_rel": 1e-9, "max_iters": 20_000},
    "MOSEK": {},
}

# CVXOPT keeps its options in a module-level dictionary, which CVXPY rewrites at every solve.
_cvxopt_lock = Lock()


def face_solver(name: str) -> Solver:
    """The solver of this name for the face method; "auto" is the built-in one."""
    return interior_point if name == "auto" else partial(_through_cvxpy, checked_name(name))


def paper_solver(name: str) -> str:
    """CVXPY's name of the solver for the paper's method; "auto" prefers a licensed MOSEK."""
    if name != "auto":
        return checked_name(name)
    return checked_name(FREE_SOLVER) if _unusable("MOSEK") else "MOSEK"


def checked_name(name: str) -> str:
    """CVXPY's spelling of a solver that can solve an SDP here, or an `InputError`."""
    fault = _unusable(name.upper())
    if fault:
        raise InputError(fault)
    return name.upper()


@cache
def _installed() -> tuple[str, ...]:
    import cvxpy

    return tuple(cvxpy.installed_solvers())


def _unusable(name: str) -> str:
    """Why this solver cannot be used here, or ""."""
    if name in _installed():
        return _trial_fault(name)
    if name == "MOSEK":
        return 'MOSEK is not installed: install the "mosek" extra, or use solver="auto".'
    return f"The solver {name!r} is not installed. CVXPY has {', '.join(_installed())}."


@cache
def _trial_fault(name: str) -> str:
    """Why an installed solver fails on a small SDP, or ""."""
    import cvxpy

    matrix = cvxpy.Variable((3, 3), symmetric=True)
    try:
        solve(cvxpy.Problem(cvxpy.Minimize(cvxpy.trace(matrix)), [matrix >> np.eye(3)]), name)
    except StepError as error:
        if name == "MOSEK" and "licen" in str(error).lower():
            return (
                "MOSEK is installed but has no valid licence. Put one at ~/mosek/mosek.lic, or "
                'use solver="auto", which needs none.'
            )
        return f"The solver {name} cannot solve semidefinite programs here: {error}"
    return ""


def attempt(
    problem: "cvxpy.Problem",
    name: str,
    degenerate: bool = False,
    relaxation: bool = False,
    scaled: bool = False,
) -> str:
    """Solve a CVXPY problem in place. Returns its status, or else why the solver failed.

    A `degenerate` one has no interior, where Clarabel stalls; its last iterate is then accepted. So
    is that of a `relaxation`, whose bound is checked afterwards. One that is `scaled` already is
    left so: Clarabel's own scaling breaks down on a few faces, which rounding errors select.
    """
    options = dict((RELAXATION_OPTIONS if relaxation else {}).get(name, OPTIONS.get(name, {})))
    if name == "CLARABEL" and (degenerate or relaxation):
        options["accept_unknown"] = True
    if name == "CLARABEL" and scaled:
        options["equilibrate_enable"] = False
    if name == "MOSEK":
        # MOSEK has a thread pool of its own, which a sweep's worker limits like the others.
        threads = {"MSK_IPAR_NUM_THREADS": 1} if os.environ.get("OMP_NUM_THREADS") == "1" else {}
        options = {"mosek_params": options | threads}
    try:
        with _cvxopt_lock if name == "CVXOPT" else nullcontext():
            # `problem.solve` would warn of an inaccurate solution, which the callers check for
            # themselves; and a filter on warnings is not thread-safe.
            data, chain, inverse = problem.get_problem_data(name, solver_opts=options)
            raw = chain.solve_via_data(problem, data, solver_opts=options)
            solution = _with_certificate(chain.invert(raw, inverse), chain, inverse)
        if solution.status == "solver_error":
            return "it stopped without an answer"
        problem.unpack(solution)
    # Solvers raise their own types (mosek.Error, ArpackNoConvergence), not only SolverError.
    except Exception as error:
        return str(error)
    return str(problem.status)


def _with_certificate(
    solution: "Solution", chain: "SolvingChain", inverse: list[object]
) -> "Solution":
    """A solution whose duals hold the proof of infeasibility, for MOSEK as for other solvers.

    CVXPY leaves MOSEK's proof among the statistics, as "IIS", in terms of the solver's own
    constraints. The reductions before the solver turn it into the problem's duals.
    """
    from cvxpy.reductions.solution import failure_solution

    statistics = solution.attr.get("solver_specific_stats")
    if solution.dual_vars or not isinstance(statistics, dict) or "IIS" not in statistics:
        return solution
    solution = failure_solution(solution.status, solution.attr, statistics["IIS"])
    for reduction, data in reversed(list(zip(chain.reductions[:-1], inverse[:-1], strict=True))):
        solution = reduction.invert(solution, data)
    return solution


def solve(
    problem: "cvxpy.Problem", name: str, degenerate: bool = False, scaled: bool = False
) -> None:
    """Solve a CVXPY problem in place, as `attempt` does. Raises `StepError` without a solution."""
    status = attempt(problem, name, degenerate, scaled=scaled)
    if status.startswith(("infeasible", "unbounded")):
        raise StepError(f"{name} reported the SDP {status}")
    if status not in ("optimal", "optimal_inaccurate"):
        raise StepError(f"{name} failed: {status}")


def _through_cvxpy(name: str, program: Program) -> tuple[Array, Array]:
    """The primal and dual optimum of a program, from the CVXPY solver of this name."""
    import cvxpy

    count, size, _ = program.span.shape
    flat = program.span.reshape(count, -1)
    coordinates = cvxpy.Variable(count)
    inside = cvxpy.reshape(flat.T @ coordinates, (size, size), order="C") >> 0
    cost = flat @ program.objective.ravel()
    trace = flat @ program.trace.ravel()
    slice_ = (trace / norm(trace)) @ coordinates == 1
    problem = cvxpy.Problem(cvxpy.Minimize(cost / norm(cost) @ coordinates), [inside, slice_])
    solve(problem, name, scaled=True)
    assert coordinates.value is not None
    primal = (coordinates.value @ flat).reshape(size, size) / norm(trace)
    return primal, np.asarray(inside.dual_value)
