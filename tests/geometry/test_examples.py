"""Every number that an example states."""

import numpy as np
import pytest

import explorer
from explorer.geometry.example import TITLES
from explorer.geometry.kernel import flatness_ranks
from explorer.views.section import section
from tests import oracles


def run(name, **options):
    example = explorer.example(name)
    return explorer.decompose(example.matrix, example.cone, **options)


def first_face(result):
    return result.steps[0].face_rank, result.steps[0].face_dim


@pytest.mark.parametrize("name", TITLES)
@pytest.mark.parametrize("rule", ["random", "atoms"])
def test_every_example_completes(name, rule):
    assert all(run(name, rule=rule, seed=seed).complete for seed in range(5))


def test_disc_is_a_disc_of_rank_one_rays():
    cut = section(run("disc").steps, 1)
    assert cut.whole and set(cut.ranks) == {1}
    np.testing.assert_allclose(np.linalg.norm(cut.boundary, axis=1), 1, atol=0.01)
    assert not np.allclose(run("disc", seed=1).steps[0].ray, run("disc").steps[0].ray)


def test_elliptope_has_four_corners_and_extreme_sides():
    cut = section(run("elliptope").steps, 1, 3)
    corners = {tuple(np.round(3 * cut.matrix(m.position)[0], 6)) for m in cut.marks if m.rank == 1}
    assert corners == {(1, a, b) for a in (-1, 1) for b in (-1, 1)}
    basis = oracles.equal_diagonal_basis(3)
    assert (
        oracles.face_dimension(np.array([[1, 0.5, -0.5], [0.5, 1, 0.5], [-0.5, 0.5, 1]]), 2, basis)
        == 1
    )
    assert oracles.face_dimension(np.array([[1.0, 1, 0], [1, 1, 0], [0, 0, 1]]), 2, basis) == 2


def test_atoms_on_a_line():
    result = run("line")
    assert len(explorer.example("line").planted.weights) == 4 and first_face(result) == (3, 5)
    assert result.atomic and not result.unique and len(result.atoms.points) == 3
    np.testing.assert_allclose(result.atoms.points[:, 1], result.atoms.points[:, 0] / 2, atol=1e-9)


def test_beyond_flat_extension():
    example, result = explorer.example("beyond-flat"), run("beyond-flat")
    assert explorer.thresholds(example.cone).flat_extension == 6
    assert flatness_ranks(example.matrix, example.cone) == (6, 7) and result.unique
    assert oracles.atom_error(result.atoms.points, example.planted.points) < 1e-9
    for deleted in range(7):  # Lesson 4: "delete an atom and watch the flatness test pass".
        fewer = example.cone.matrix(np.delete(example.planted.points, deleted, axis=0))
        assert flatness_ranks(fewer, example.cone) == (6, 6)


def test_first_s_past_the_transition():
    results = [
        run("past-transition", choices={1: explorer.Choice("objective", j)}) for j in range(30)
    ]
    assert first_face(results[0]) == (7, 8)
    assert 15 < sum(result.atomic for result in results) < 30


def test_cube():
    assert first_face(run("cube")) == (7, 8)
    assert run("cube").ray_ranks == run("cube", rule="atoms").ray_ranks == [1, 6]


@pytest.mark.parametrize(("name", "n", "d", "rank"), [("rank-6", 3, 2, 6), ("rank-7", 2, 3, 7)])
def test_cayley_bacharach_rays(name, n, d, rank):
    matrix = explorer.example(name).matrix
    oracles.assert_extreme_ray(matrix / np.trace(matrix), rank, oracles.hankel_basis(n, d))
    assert run(name).ray_ranks == [rank] and run(name).verdict == "no-measure"


def test_atom_at_infinity():
    result = run("infinity")
    assert result.ray_ranks == [1, 1, 1] and result.unique and "infinity" in result.summary
    np.testing.assert_allclose(result.atoms.at_infinity, [[0.6, 0.8]])


@pytest.mark.parametrize("name", ["rank-6", "rank-7"])
def test_a_high_rank_ray_is_said_to_have_no_measure(name):
    ray = explorer.example(name)
    result = explorer.decompose(ray.matrix, ray.cone)
    assert result.verdict == "no-measure" and "no representing measure" in result.summary
