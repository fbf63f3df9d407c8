import numpy as np
import pytest

import explorer
from explorer.geometry.cones.moments import BombieriCone
from explorer.geometry.input import Input
from explorer.numerics.digits import rounding_error
from explorer.numerics.symmetric import random_symmetric
from explorer.questions.extraction.lower_degree import lower_degree
from explorer.recovery.refinement import fit_matrix
from tests import oracles
from tests.oracles import planted_matrix

CONE = explorer.MomentCone(n=4, d=2)


def noisy(matrix, level, seed=0):
    return matrix + level * random_symmetric(len(matrix), np.random.default_rng(seed))


def significant(matrix, digits):
    return np.array([[float(f"{value:.{digits}g}") for value in row] for row in matrix])


@pytest.mark.parametrize("seed", range(20))
def test_seven_decimals_give_the_atoms(seed):
    matrix, planted = planted_matrix(CONE, 8, seed)
    result = explorer.decompose(matrix.round(7), CONE)
    assert result.unique and result.residual <= result.tolerance < 1e-5
    assert oracles.atom_error(result.atoms.points, planted.points) < 1e-3


@pytest.mark.parametrize(
    "spoil",
    [
        lambda X: significant(X, 8),
        lambda X: X.astype(np.float32),
        lambda X: noisy(X, 1e-7),
        lambda X: X + 1e-7 * np.random.default_rng(0).standard_normal(X.shape),
        lambda X: X + 1e-10 * planted_matrix(CONE, 200, 99)[0],  # As from an interior-point solver.
    ],
)
def test_other_kinds_of_noise(spoil):
    for seed in range(5):
        matrix, planted = planted_matrix(CONE, 8, seed)
        result = explorer.decompose(spoil(matrix), CONE)
        assert result.unique and result.noise.source != "roundoff"
        assert oracles.atom_error(result.atoms.points, planted.points) < 1e-3


@pytest.mark.slow
def test_a_large_noisy_matrix():
    cone = explorer.MomentCone(n=14, d=2)
    matrix, planted = planted_matrix(cone, 60)
    result = explorer.decompose(noisy(matrix, 1e-8), cone, rule="atoms")
    assert result.unique and oracles.atom_error(result.atoms.points, planted.points) < 1e-5


def test_noise_on_a_face_that_is_not_simplicial():
    cone = explorer.MomentCone(n=6, d=2)
    matrix, planted = planted_matrix(cone, 21)
    result = explorer.decompose(matrix.round(9), cone, rule="atoms")
    assert (
        result.verdict == "atomic"
        and oracles.atom_error(result.atoms.points, planted.points) < 1e-4
    )


def test_a_noisy_high_rank_ray_is_still_one():
    example = explorer.example("rank-6")
    result = explorer.decompose(noisy(example.matrix, 1e-8), example.cone)
    assert result.ray_ranks == [6] and result.verdict == "no-measure"


def test_noise_cannot_fake_uniqueness():
    example = explorer.example("line")
    for seed in range(20):
        assert not explorer.decompose(noisy(example.matrix, 1e-7, seed), example.cone).unique


def test_a_stated_tolerance_is_never_exceeded():
    matrix = noisy(planted_matrix(CONE, 8)[0], 1e-6)
    assert explorer.decompose(matrix, CONE, tolerance=1e-5).unique
    with pytest.raises(explorer.InputError, match="tolerance"):
        explorer.decompose(matrix, CONE, tolerance=1e-10)
    result = explorer.decompose(matrix, CONE, tolerance=1e-5, rank=6)
    assert not result.complete and not result.unique and "Rank 6 of 15" in result.summary


def test_moving_the_cut_states_the_error_it_costs():
    points = CONE.sample(s=4).points
    matrix = CONE.matrix(points, [1, 1, 1, 1e-4])
    assert len(explorer.decompose(matrix, CONE).steps) == 4
    cut = explorer.decompose(matrix, CONE, rank=3)
    assert cut.atomic and len(cut.steps) == 3 and 1e-6 < cut.residual <= cut.tolerance < 1e-2


def test_no_clear_gap_is_said():
    matrix = CONE.matrix(CONE.sample(s=10).points, np.logspace(0, -7, 10))
    result = explorer.decompose(noisy(matrix, 1e-5), CONE)
    assert not result.noise.clear and "no clear gap" in result.summary


def test_arbitrary_top_moments_suggest_a_lower_degree():
    cone = explorer.MomentCone(n=2, d=3)
    matrix = cone.matrix([[0.2, 0.5], [-0.7, 0.1]])
    far = cone.vectors(np.c_[np.zeros(6), np.cos(np.arange(6)), np.sin(np.arange(6))])
    assert not explorer.decompose(matrix + far @ far.T, cone).unique
    assert lower_degree(Input(matrix + far @ far.T, cone))[0] == 2
    assert lower_degree(Input(planted_matrix(cone, 9)[0], cone)) is None


def test_printed_digits_are_recognised():
    matrix = planted_matrix(CONE, 8)[0]
    assert not rounding_error(matrix).any() and not rounding_error(np.eye(3)).any()
    for printed in (
        matrix.round(5),
        significant(matrix, 6),
        matrix.astype(np.float32).astype(float),
    ):
        assert (np.abs(printed - matrix) <= rounding_error(printed)).all()
        assert rounding_error(printed).max() <= 5.1e-6


def test_the_matrix_free_fit_converges_to_the_true_atoms():
    cone = BombieriCone(5, 2)
    points = np.random.default_rng(0).standard_normal((9, 6))
    vectors = cone.vectors(points)
    start = points + 1e-3 * np.random.default_rng(1).standard_normal(points.shape)
    np.testing.assert_allclose(
        fit_matrix(cone.forms, vectors @ vectors.T, start), points, atol=1e-9
    )
