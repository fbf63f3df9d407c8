import importlib.util
import os
import subprocess
import sys
import warnings

import cvxpy
import numpy as np
import pytest

import explorer
from explorer.engine.sdp.interior_point import interior_point
from explorer.engine.sdp.program import Program
from explorer.engine.sdp.through_cvxpy import OPTIONS, attempt
from explorer.engine.settings import Settings
from explorer.numerics.symmetric import random_symmetric, unpack
from tests import oracles
from tests.oracles import planted_matrix

CONE = explorer.MomentCone(n=3, d=2)


@pytest.mark.parametrize("size", [4, 16])  # The larger takes the single-precision path.
def test_over_all_psd_matrices_the_optimum_is_the_lowest_eigenvalue(size):
    objective = random_symmetric(size, np.random.default_rng(0))
    span = unpack(np.eye(size * (size + 1) // 2))
    primal, dual = interior_point(Program(span, objective, np.eye(size), np.eye(size)))
    assert np.vdot(objective, primal) == pytest.approx(np.linalg.eigvalsh(objective)[0], abs=1e-8)
    assert abs(np.vdot(primal, dual)) < 1e-8


@pytest.mark.parametrize("seed", range(20))
def test_clarabel_takes_the_built_in_solvers_path_without_retries(seed):
    planted = CONE.sample(s=10, seed=seed)
    matrix = CONE.matrix(planted.points, planted.weights)
    ours, theirs = (
        explorer.decompose(matrix, CONE, seed=seed, solver=name) for name in ("auto", "CLARABEL")
    )
    assert theirs.ray_ranks == ours.ray_ranks
    assert not any(step.retries for step in theirs.steps)


@pytest.mark.parametrize(("scale", "s"), [(1, 10), (3, 10), (0.5, 9), (1, 5)])
def test_each_ray_minimises_the_objective_in_the_inputs_own_basis(scale, s):
    """Conditioning must not move the statistics: here the SDP has no change of basis."""
    planted, basis = CONE.sample(s=s, seed=2), oracles.hankel_basis(3, 2)
    for step in explorer.steps(
        CONE.matrix(scale * planted.points + 0.5, planted.weights), CONE, seed=7
    ):
        objective = Settings(seed=7).objective(10, step.k).matrix()
        inner = cvxpy.Variable((step.face_rank,) * 2, PSD=True)
        range_ = np.linalg.eigh(step.iterate)[1][:, -step.face_rank :]
        moments, ray = cvxpy.Variable(len(basis)), range_ @ inner @ range_.T
        hankel = cvxpy.reshape(basis.reshape(len(basis), -1).T @ moments, (10, 10), order="C")
        problem = cvxpy.Problem(
            cvxpy.Minimize(cvxpy.trace(objective @ ray)), [ray == hankel, cvxpy.trace(inner) == 1]
        )
        problem.solve(solver="SCS", eps_abs=1e-9, eps_rel=1e-9, max_iters=200_000)
        assert np.vdot(objective, step.ray) == pytest.approx(problem.value, abs=1e-5)


@pytest.mark.parametrize("solver", ["CLARABEL", "scs"])
def test_a_cvxpy_solver_reaches_the_same_optimum(solver):
    matrix = planted_matrix(CONE, 10)[0]
    own, other = (explorer.decompose(matrix, CONE, solver=name) for name in ("auto", solver))
    objective = Settings().objective(10, 1).matrix()
    assert other.complete and other.ray_ranks == own.ray_ranks
    assert np.vdot(objective, other.steps[0].ray) == pytest.approx(
        np.vdot(objective, own.steps[0].ray), abs=1e-7
    )


@pytest.mark.parametrize(("solver", "cause"), [("NOPE", "not installed"), ("OSQP", "cannot solve")])
def test_unusable_solvers_are_refused(solver, cause):
    with pytest.raises(explorer.InputError, match=cause):
        explorer.decompose(planted_matrix(CONE, 3)[0], CONE, solver=solver)


def test_mosek_without_a_licence_is_explained_and_breaks_nothing(tmp_path):
    if not importlib.util.find_spec("mosek"):
        assert not os.environ.get("CI"), "CI must install the mosek extra"
        pytest.skip("the mosek extra is not installed")
    code = """
import explorer
cone = explorer.MomentCone(n=2, d=2)
X = cone.matrix([[0, 1], [1, 0], [1, 1]])
try:
    explorer.decompose(X, cone, solver="MOSEK")
except explorer.InputError as error:
    print(error)
print(explorer.decompose(X, cone).unique, explorer.decompose(X, cone, method="paper").unique)
"""
    nowhere = {"HOME": str(tmp_path), "MOSEKLM_LICENSE_FILE": str(tmp_path / "none.lic")}
    output = subprocess.check_output(
        [sys.executable, "-c", code], env=os.environ | nowhere, text=True
    )
    assert "no valid licence" in output and output.endswith("True True\n")


def test_mosek_knows_the_options_that_it_is_given(monkeypatch):
    mosek = pytest.importorskip("mosek")
    given = []

    def intercepted(self, problem, data, solver_opts):
        given.append(solver_opts["mosek_params"])
        raise RuntimeError("far enough")

    monkeypatch.setenv("OMP_NUM_THREADS", "1")  # As in a sweep's worker.
    monkeypatch.setattr(
        "cvxpy.reductions.solvers.solving_chain.SolvingChain.solve_via_data", intercepted
    )
    matrix = cvxpy.Variable((2, 2), symmetric=True)
    assert (
        attempt(cvxpy.Problem(cvxpy.Minimize(matrix[0, 0]), [matrix >> 0]), "MOSEK") == "far enough"
    )
    with mosek.Task() as task:
        for name, value in given[0].items():
            task.putparam(name, str(value))
        assert task.getdouparam(mosek.dparam.intpnt_co_tol_pfeas) == 1e-15
        assert task.getintparam(mosek.iparam.num_threads) == 1


def test_a_solve_leaves_the_warning_filters_alone(monkeypatch):
    matrix = cvxpy.Variable((3, 3), symmetric=True)
    problem = cvxpy.Problem(cvxpy.Minimize(cvxpy.trace(matrix)), [matrix >> 1, matrix[0, 1] == 2])
    monkeypatch.setitem(OPTIONS, "SCS", {"max_iters": 2})
    with warnings.catch_warnings(action="error"):
        assert attempt(problem, "SCS").endswith("inaccurate")


def test_a_proof_of_infeasibility_is_found_where_mosek_leaves_it(monkeypatch):
    """Without a licence, Clarabel stands in: its duals are moved to where CVXPY puts MOSEK's."""
    from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import CLARABEL

    invert, moved = CLARABEL.invert, []

    def as_mosek(self, raw, inverse):
        solution = invert(self, raw, inverse)
        if solution.status == cvxpy.INFEASIBLE:
            solution.attr[cvxpy.settings.EXTRA_STATS] = {"IIS": solution.dual_vars}
            solution.dual_vars = {}
            moved.append(solution)
        return solution

    monkeypatch.setattr(CLARABEL, "invert", as_mosek)
    found = explorer.minimize("x + y", ["x^2 + y^2 <= 1", "x*y >= 1"], solver="CLARABEL")
    assert moved and found.status == "infeasible"
