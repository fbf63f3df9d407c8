import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from benchmarks.certificates import near_shape
from explorer.checks.proofs import is_psd
from explorer.geometry.input import Input
from explorer.questions.measures.proof import powers_in_reach, prove
from explorer.recovery.rank_choice import choose_rank
from tests import oracles
from tests.oracles import planted_matrix
from tests.seeds import survey

RELAXATIONS = oracles.CASES.parent / "relaxations"
SEXTICS = explorer.MomentCone(n=2, d=3)


def assert_proved(matrix, cone):
    found = explorer.find_measure(matrix, cone)
    assert found.verdict == "no-measure" and not len(found.atoms.points)
    oracles.assert_proof(json.loads(found.certificate.to_json()), matrix, cone.n, cone.d)


def assert_measure(matrix, cone, within=1e-9):
    found = explorer.find_measure(matrix, cone)
    assert (
        found.verdict == "measure" and found.certificate is None and found.atoms.weights.min() > 0
    )
    values = (found.atoms.points[:, None] ** cone.monomials).prod(axis=2)
    assert np.linalg.norm(
        (values.T * found.atoms.weights) @ values - matrix
    ) < within * np.linalg.norm(matrix)
    return found.atoms


@pytest.mark.parametrize(
    ("n", "d", "rank", "count"), [(3, 2, 6, 5), (2, 3, 7, 5), (4, 2, 6, 1), (2, 4, 11, 1)]
)
def test_sampled_rays_get_exact_proofs(n, d, rank, count):
    cone = explorer.MomentCone(n=n, d=d)
    for seed in range(count):
        assert_proved(explorer.sample_ray(cone, rank=rank, seed=seed), cone)


@pytest.mark.parametrize(("scale", "shift"), [(1e3, 0), (1e-3, 0), (1, 8)])
def test_a_proof_is_in_the_inputs_own_variables(scale, shift):
    cone = explorer.MomentCone(n=3, d=2)
    moved = cone.substitution(np.full(3, scale), np.full(3, shift))
    assert_proved(cone.project(moved @ explorer.example("rank-6").matrix @ moved.T), cone)


def test_a_definite_matrix_that_is_negative_on_motzkins_polynomial():
    rows = oracles.monomials(2, 3)
    moments = {(0, 0): 1, (2, 2): 2, (4, 2): 2, (2, 4): 2}
    moments |= {(2, 0): 3, (0, 2): 3, (4, 0): 30, (0, 4): 30, (6, 0): 900, (0, 6): 900}
    matrix = np.array([[moments.get(tuple(np.add(a, b)), 0.0) for b in rows] for a in rows])
    assert np.linalg.eigvalsh(matrix)[0] > 1e-3
    assert moments[4, 2] + moments[2, 4] - 3 * moments[2, 2] + moments[0, 0] < 0
    assert_proved(matrix, SEXTICS)


@pytest.mark.parametrize(
    ("n", "d", "s"), [(1, 4, 9), (3, 1, 9), (2, 2, 30), (3, 2, 10), (2, 3, 10), (3, 2, 6)]
)
def test_a_measure_with_as_many_atoms_as_the_rank(n, d, s):
    cone = explorer.MomentCone(n=n, d=d)
    assert len(assert_measure(planted_matrix(cone, s, 1)[0], cone).points) == min(s, cone.size)


def test_the_planted_atoms_at_full_rank():
    cone = explorer.MomentCone(n=10, d=2)
    matrix, planted = planted_matrix(cone, 66)
    assert oracles.atom_error(assert_measure(matrix, cone).points, planted.points) < 1e-7


@pytest.mark.parametrize("seed", range(6))
def test_the_cube_needs_more_atoms_than_its_rank(seed):
    cube = explorer.example("cube")
    found = explorer.find_measure(cube.matrix, cube.cone, seed=seed).atoms
    assert oracles.atom_error(found.points, cube.planted.points) < 1e-9
    np.testing.assert_allclose(found.weights, 1 / 8)


@pytest.mark.skipif(not RELAXATIONS.exists(), reason="../shared/relaxations is absent")
def test_solver_output():
    atoms = assert_measure(*explorer.load(RELAXATIONS / "circle_d3_scs.json"), within=1e-6)
    np.testing.assert_allclose(np.linalg.norm(atoms.points, axis=1), 1, atol=1e-2)
    assert_proved(*explorer.load(RELAXATIONS / "motzkin_dual_scs.json"))


@pytest.mark.parametrize("seed", survey(40, quick=8))
def test_no_proof_against_a_measure_even_if_no_fit_is_tried(seed):
    _, matrix, cone, _ = near_shape(seed)
    try:
        target = choose_rank(Input(matrix, cone), None, None)[0]
    except explorer.InputError:
        target = choose_rank(Input(matrix, cone), 0.3, None)[0]
    assert cone.n == 1 or prove(target, powers_in_reach(cone.n, cone.d)[0]) is None


def test_undecided_says_what_was_tried_and_large_sizes_are_refused():
    far = explorer.example("infinity")
    stretch = far.cone.substitution(
        np.array([np.pi, np.e]), np.zeros(2)
    )  # No mean stays exactly 0.
    assert "at infinity" in explorer.find_measure(stretch @ far.matrix @ stretch, far.cone).summary
    large = explorer.MomentCone(n=8, d=2)
    found = explorer.find_measure(explorer.sample_ray(large, rank=30), large)
    assert found.verdict == "undecided" and "out of reach" in found.summary
    huge = explorer.MomentCone(n=20, d=2)
    with pytest.raises(explorer.InputError, match="Too large"):
        explorer.find_measure(planted_matrix(huge, 240)[0], huge)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(
    st.lists(st.lists(st.integers(-2, 2), min_size=4, max_size=4), min_size=1, max_size=4),
    st.integers(-1, 1),
    st.integers(0, 3),
)
def test_exact_definiteness_agrees_with_eigenvalues(rows, change, place):
    matrix = np.array(rows).T @ np.array(rows)
    matrix[place, place] += change
    exact = [[Fraction(value, 3) for value in row] for row in matrix.tolist()]
    assert is_psd(exact) == (np.linalg.eigvalsh(matrix)[0] > -1e-9)
