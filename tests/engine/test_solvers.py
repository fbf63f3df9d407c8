import importlib.util
import os
import subprocess
import sys

import cvxpy
import numpy as np
import pytest

import explorer
from explorer.engine.sdp import Program, interior_point
from explorer.engine.settings import STABILISERS, Settings
from explorer.geometry.symmetric import random_symmetric, unpack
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


@pytest.mark.parametrize(("scale", "s"), [(1, 10), (3, 10), (0.5, 9), (1, 5)])
def test_each_ray_minimises_the_objective_in_the_inputs_own_basis(scale, s):
    """Conditioning must not move the statistics: here the SDP has no change of basis."""
    planted, basis = CONE.sample(s=s, seed=2), oracles.hankel_basis(3, 2)
    for step in explorer.steps(
        CONE.matrix(scale * planted.points + 0.5, planted.weights), CONE, seed=7
    ):
        objective = Settings(seed=7).objective(10, step.k)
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
    objective = Settings().objective(10, 1)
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


@pytest.mark.parametrize(("n", "d", "s"), [(2, 2, 3), (3, 2, 5), (2, 3, 5), (4, 2, 8)])
def test_both_methods_take_the_same_steps_on_simplicial_faces(n, d, s):
    cone = explorer.MomentCone(n=n, d=d)
    for seed in range(3):
        matrix = planted_matrix(cone, s, seed)[0]
        face, paper = (
            explorer.decompose(matrix, cone, seed=seed, method=m) for m in ("face", "paper")
        )
        assert paper.unique
        for ours, theirs in zip(face.steps, paper.steps, strict=True):
            assert (ours.face_rank, ours.face_dim) == (theirs.face_rank, theirs.face_dim)
            assert theirs.t == pytest.approx(ours.t, rel=1e-4)
            np.testing.assert_allclose(theirs.ray, ours.ray, atol=1e-5)


def test_the_paper_method_meets_high_rank_rays():
    result = explorer.decompose(planted_matrix(CONE, 10)[0], CONE, method="paper")
    assert result.complete and set(result.ray_ranks) == {1, 6}


@pytest.mark.parametrize("off", [*([name] for name in STABILISERS), STABILISERS])
def test_without_stabilisers_a_run_is_never_wrongly_complete(off):
    matrix = planted_matrix(CONE, 6)[0]
    options = explorer.PaperOptions(**dict.fromkeys(off, False))
    result = explorer.decompose(matrix, CONE, method="paper", paper=options)
    total = sum((step.t * step.ray for step in result.steps), np.zeros_like(matrix))
    assert result.residual == pytest.approx(
        np.linalg.norm(matrix - total) / np.linalg.norm(matrix), abs=1e-12
    )
    assert (
        result.ray_ranks == [1] * 6
        if result.complete
        else "Could not be verified" in result.summary
    )
    if off is STABILISERS:
        assert result.residual > 100 * explorer.decompose(matrix, CONE, method="paper").residual
