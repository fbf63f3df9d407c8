import numpy as np
import pytest

import explorer
from explorer.checks.resolution import overlap_bound, resolution
from tests import oracles

RELAXATIONS = oracles.CASES.parent / "relaxations"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("distance", [1e-3, 1e-4, 1e-5, 1e-6])
def test_many_points_near_a_curve_get_no_certificate(distance, seed):
    draw = np.random.default_rng(seed)
    t, off = draw.uniform(-np.pi, np.pi, 60), distance * draw.standard_normal((60, 2))
    for d, points in ((3, np.c_[np.cos(t), np.sin(t)]), (2, np.c_[t, 0.5 * t + 1] / 3)):
        cone = explorer.MomentCone(n=2, d=d)
        assert not explorer.decompose(cone.matrix(points + off), cone).unique


@pytest.mark.skipif(not RELAXATIONS.exists(), reason="../shared/relaxations is absent")
@pytest.mark.parametrize(
    "name", ["circle_d3_clarabel", "edge_d2_clarabel", "sos111_d2_clarabel", "motzkinsphere_d4_scs"]
)
def test_solver_output_that_proves_nothing(name):
    assert not explorer.decompose(*explorer.load(RELAXATIONS / f"{name}.json")).unique


def test_an_atom_that_noise_cannot_tell_from_infinity_is_not_finite():
    cone = explorer.MomentCone(n=2, d=2)
    matrix = cone.matrix([[0.5, -0.3], [1e5, 2e4]], [1, 1e-20])
    errors = 1e-9 * np.random.default_rng(0).standard_normal(cone.dimension)
    result = explorer.decompose(matrix + errors[cone.products], cone)
    assert (len(result.atoms.points), len(result.atoms.at_infinity)) == (1, 1)
    assert "Unique atoms" not in result.summary


def test_a_narrow_gap_certifies_nothing():
    cone = explorer.MomentCone(n=3, d=2)
    matrix = oracles.planted_matrix(cone, 3)[0] + 1e-3 * oracles.planted_matrix(cone, 50, 1)[0]
    result = explorer.decompose(matrix, cone, rank=3)
    assert not result.noise.clear and not result.unique


def test_the_stated_spread_covers_a_merged_pair():
    cone, half = explorer.MomentCone(n=2, d=2), 2e-4
    matrix = cone.matrix([[1 / 3 - half, 1 / 7], [1 / 3 + half, 1 / 7], [-5 / 7, 0.4]]).round(6)
    result = explorer.decompose(matrix, cone)
    assert result.unique and len(result.steps) == 2
    assert half < float(result.summary.partition("a spread of ")[2][:7]) < 0.02


@pytest.mark.parametrize(("n", "d", "s"), [(1, 6, 3), (3, 3, 8), (8, 2, 20)])
@pytest.mark.parametrize("batch", [1, 10**6])
def test_the_quick_bound_on_blur_is_a_close_upper_bound(n, d, s, batch, monkeypatch):
    monkeypatch.setattr("explorer.limits.BATCH_ENTRIES", batch)
    cone = explorer.MomentCone(n=n, d=d).conditioned
    points = np.random.default_rng(0).standard_normal((s, n + 1))
    kernel = np.linalg.svd(cone.vectors(points))[0][:, s:]
    ratio = overlap_bound(cone.forms, points, kernel, 0.4) / resolution(
        cone, points, kernel
    ).overlap(0.4)
    assert 1 - 1e-9 < ratio < 3
