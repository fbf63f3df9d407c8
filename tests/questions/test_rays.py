from dataclasses import replace

import numpy as np
import pytest

import explorer
from explorer.experiments.atlas import met_ranks, reached_ranks, stored_atlas
from explorer.experiments.paper import REPORTED
from explorer.geometry.rank_bounds import ruled_out
from explorer.questions.rays.sample_ray import atom_in_range
from tests import oracles

RANKS = {
    (3, 2): [1, 6],
    (4, 2): [6, 8, 9],
    (5, 2): [6, *range(10, 15)],
    (6, 2): [6, *range(12, 20)],
    (7, 2): [6, *range(14, 26)],
    (3, 3): range(12, 16),
    (4, 3): range(20, 29),
    (2, 3): [7],
    (2, 4): [10, 11],
    (2, 5): range(13, 18),
}


@pytest.mark.parametrize(("n", "d"), RANKS)
def test_sampled_rays_pass_the_independent_check(n, d):
    cone, basis = explorer.MomentCone(n=n, d=d), oracles.hankel_basis(n, d)
    for rank in RANKS[n, d]:
        oracles.assert_extreme_ray(explorer.sample_ray(cone, rank=rank, seed=rank), rank, basis)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rank", [2, 3, 4, 5, 7, 10, 11])
def test_ranks_that_theorems_rule_out(rank):
    assert explorer.sample_ray(explorer.MomentCone(n=3, d=2), rank=rank) is None


def test_none_found_is_not_none_exists():
    with pytest.warns(UserWarning, match="may still exist"):
        assert explorer.sample_ray(explorer.MomentCone(n=4, d=2), rank=7) is None


def test_seeds_general_cones_and_refusals():
    cone = explorer.MomentCone(n=3, d=2)
    first, again, other = (explorer.sample_ray(cone, rank=6, seed=seed) for seed in (0, 0, 1))
    assert np.array_equal(first, again) and not np.allclose(first, other)
    ray = explorer.sample_ray(explorer.example("elliptope").cone, rank=2)
    oracles.assert_extreme_ray(ray, 2, oracles.equal_diagonal_basis(3))
    for options in ({"rank": 0}, {"rank": 2.5}, {"rank": 6, "seed": -1}):
        with pytest.raises(explorer.InputError):
            explorer.sample_ray(cone, **options)
    with pytest.raises(explorer.InputError, match="Too large"):
        explorer.sample_ray(explorer.MomentCone(n=30, d=2), rank=300)


def test_the_stored_atlas_is_the_samplers_and_no_trial_meets_a_rank_that_is_ruled_out():
    assert list(stored_atlas()) == list(REPORTED)
    assert stored_atlas()[5, 2] == reached_ranks(explorer.MomentCone(n=5, d=2))
    for n, d in REPORTED:
        assert not any(ruled_out(explorer.MomentCone(n=n, d=d), rank) for rank in met_ranks(n, d))


def test_high_ranks_come_once_no_atom_is_left():
    cube = explorer.example("cube")
    result = explorer.decompose(cube.matrix, cube.cone)
    assert [atom_in_range(result.target, result.steps, k) for k in (1, 2)] == [True, False]
    # The search alone finds one too, where the run does not show it.
    assert atom_in_range(result.target, (replace(result.steps[0], ray_rank=6),), 1)
