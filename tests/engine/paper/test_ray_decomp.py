import numpy as np
import pytest

import explorer
from explorer.engine.settings import STABILISERS
from tests.oracles import planted_matrix

CONE = explorer.MomentCone(n=3, d=2)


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


def test_without_facial_reduction_clarabel_keeps_its_accuracy_and_takes_steps(monkeypatch):
    from cvxpy.reductions.solvers.solving_chain import SolvingChain

    given, solve = [], SolvingChain.solve_via_data

    def watched(self, problem, data, solver_opts):
        given.append(dict(solver_opts))
        return solve(self, problem, data, solver_opts=solver_opts)

    monkeypatch.setattr(SolvingChain, "solve_via_data", watched)
    matrix, planted = planted_matrix(CONE, 3)
    options = {
        "method": "paper",
        "solver": "CLARABEL",
        "paper": explorer.PaperOptions(facial_reduction=False),
    }
    ray = next(explorer.steps(matrix, CONE, **options)).ray
    assert given[-1]["tol_feas"] == 1e-11 and given[-1]["accept_unknown"]
    assert np.linalg.norm(planted.points - ray[0, 1:4] / ray[0, 0], axis=1).min() < 1e-2
