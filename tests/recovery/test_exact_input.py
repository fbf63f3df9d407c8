"""Exact input gets its own face, and inexact input never gets a false one."""

import json
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import hilbert, toeplitz

import explorer
from benchmarks import faces
from explorer import plots
from explorer.algebra.as_fractions import read_fractions
from explorer.checks.rays import check_ray
from explorer.views.section import section
from tests import oracles
from tests.seeds import survey

PLANE = explorer.MomentCone(n=2, d=2)
FAR_LINE = PLANE.matrix([[999, 999], [1000, 1000], [1001, 1001]])


def first_face(result):
    assert result.complete, result.summary
    return result.steps[0].face_rank, result.steps[0].face_dim


def elliptope(size):
    unit = np.eye(size)
    return explorer.SpectrahedralCone([np.diag(unit[0] - row) for row in unit[1:]])


@pytest.mark.parametrize("case", oracles.shared_list("faces.json"))
def test_each_shared_face(case):
    cone = explorer.MomentCone(n=len(case["points"][0]), d=case["d"])
    result = explorer.decompose(cone.matrix(case["points"]), cone)
    assert first_face(result) == (case["rank"], case["dimension"])


@pytest.mark.parametrize("case", oracles.shared_list("faults.json", call="decompose"))
def test_each_shared_fault(case, tmp_path):
    (tmp_path / "in.json").write_text(json.dumps(case["input"]))
    result = explorer.decompose(*explorer.load(tmp_path / "in.json"), **case.get("options", {}))
    expected, face = case["expected"], list(first_face(result))
    assert result.verdict in expected.get("verdicts", [result.verdict])
    assert set(result.ray_ranks) <= set(expected.get("ranks", result.ray_ranks))
    assert face == expected.get("face", face)


@pytest.mark.parametrize("seed", survey(140, quick=28))
def test_rational_configurations_get_their_own_face(seed):
    assert faces.outcome(faces.rational_case(seed), seed) == "right"


@pytest.mark.parametrize("seed", survey(140, quick=28))
def test_inexact_configurations_get_no_false_face(seed):
    assert faces.outcome(faces.inexact_case(seed), seed) != "false"


@pytest.mark.parametrize("seed", range(7))
def test_the_surveys_ranks_modulo_a_prime_are_those_in_fractions(seed):
    points = np.random.default_rng(seed).integers(0, 3, (4 + seed, 2)).tolist()
    assert faces.true_face(points, 2) == oracles.exact_face(points, 2)


@pytest.mark.parametrize("rule", ["random", "atoms"])
def test_a_grid_away_from_the_origin_is_no_extreme_ray(rule):
    cone = explorer.MomentCone(n=2, d=3)
    matrix = cone.matrix(list(product((5, 6), range(4, 8))))
    assert first_face(explorer.decompose(matrix, cone, rule=rule)) == (7, 13)


@pytest.mark.parametrize("options", [{}, {"rank": 3}, {"tolerance": 1e-12}])
def test_three_far_points_on_a_line_split_in_many_ways(options, tmp_path):
    result = explorer.decompose(FAR_LINE, PLANE, **options)
    assert first_face(result) == (3, 5) and not result.unique and "nearby" not in result.summary
    explorer.save_run(result, tmp_path / "run.npz")
    assert first_face(explorer.load_run(tmp_path / "run.npz")) == (3, 5)


def test_the_other_questions_see_far_whole_points_too():
    assert explorer.extract(FAR_LINE, PLANE).verdict == "many"
    assert len(explorer.find_measure(FAR_LINE, PLANE).atoms.points) == 3
    points = np.array([[999, 999], [1000, 1001], [1001, 1000]])
    found = explorer.extract(PLANE.matrix(points), PLANE)
    assert found.verdict == "unique" and oracles.atom_error(found.points, points) < 1e-9


def test_a_section_of_a_far_face_holds_only_matrices_of_that_face():
    """On the line x = y = 1000 + u they are the Hankel matrices of degree 4 in u."""
    cut = section(explorer.decompose(FAR_LINE, PLANE).steps, 1, dimension=3)
    assert set(cut.ranks) <= {1, 2} and cut.dimension == 3


def test_a_lower_rank_that_was_asked_for_is_said_to_be_a_nearby_matrixs():
    assert "nearby matrix" in explorer.decompose(FAR_LINE, PLANE, rank=2).summary


def test_a_rank_that_double_precision_cannot_show_is_not_passed_off_as_lower():
    cone = explorer.MomentCone(n=2, d=3)
    result = explorer.decompose(
        cone.matrix([[0, 0], [1, 0], [2, 0], [3, 0], [0, 1], [300, 300]]), cone
    )
    assert not result.complete and "X has exactly rank 6" in result.summary


@pytest.mark.parametrize("power", [-30, -6, 6, 12, 20])
def test_a_diagonal_matrix_has_full_rank(power):
    matrix = np.diag([1, 10.0**power, 1])
    corner_is_zero = explorer.SpectrahedralCone([np.diag([1], 2)])
    assert first_face(explorer.decompose(matrix, corner_is_zero)) == (3, 5)
    assert first_face(explorer.decompose(matrix, explorer.SpectrahedralCone([], size=3))) == (3, 6)


@pytest.mark.parametrize(("size", "places"), list(product((2, 3, 6), (3, 6, 9))))
def test_a_typed_correlation_near_one_has_full_rank(size, places):
    matrix = np.full((size, size), round(1 - 10.0**-places, places))
    np.fill_diagonal(matrix, 1)
    face = first_face(explorer.decompose(matrix, elliptope(size)))
    assert face == (size, 1 + size * (size - 1) // 2)


@pytest.mark.parametrize("d", [3, 7, 11])
def test_hilberts_matrix_has_full_rank(d):
    result = explorer.decompose(hilbert(d + 1), explorer.MomentCone(n=1, d=d))
    assert first_face(result) == (d + 1, 2 * d + 1)


def test_rounding_still_explains_half_a_unit_in_the_last_place():
    result = explorer.decompose([[1, 0.3333], [0.3333, 0.1111]], explorer.MomentCone(n=1, d=1))
    assert first_face(result) == (1, 1) and "nearby matrix" in result.summary


@pytest.mark.parametrize("decimals", [6, 9, 12, 15])
def test_rounded_points_on_a_circle_keep_the_circles_face(decimals):
    cone, angles = explorer.MomentCone(n=2, d=3), np.arange(11) + 0.5
    matrix = cone.matrix(np.c_[np.cos(angles), np.sin(angles)] + [0.3, -0.1])
    result = explorer.decompose(matrix.round(decimals), cone)
    assert result.atomic and not result.unique
    # With few digits, seven atoms in general position fit as well, and are said to be nearby.
    assert first_face(result) == (7, 13) or (decimals == 6 and "nearby" in result.summary)


def test_a_polygon_too_far_out_says_so():
    cone, angles = explorer.MomentCone(n=2, d=3), np.arange(9) * 2 * np.pi / 9
    result = explorer.decompose(cone.matrix(np.c_[np.cos(angles), np.sin(angles)] + 3000.1), cone)
    assert not result.complete and "far from the origin" in result.summary


@pytest.mark.parametrize("seed", survey(12, quick=4))
@pytest.mark.parametrize("powers", [(2, 3), (2, 4)])
def test_rows_of_a_product_with_a_line_have_only_rays_of_rank_one(powers, seed):
    """Their variety is a rational normal scroll, where nonnegative forms are sums of squares."""
    rows = np.array(list(product(*map(range, powers))))
    sums = rows[:, None] + rows
    uniform = np.where(sums % 2, 0, 1 / (sums + 1)).prod(axis=2)
    result = explorer.decompose(uniform, explorer.MonomialCone(rows), seed=seed)
    assert result.complete and set(result.ray_ranks) == {1}


@pytest.mark.parametrize("second", [2e-11, 1e-9, 1e-8])
def test_a_ray_of_rank_one_with_a_speck_is_not_verified_as_rank_two(second):
    cone = explorer.MonomialCone(list(product(range(2), range(3))))
    vectors = cone.vectors(np.array([[1, 0.3, -0.6], [1, -0.8, 0.9]]))
    speck = vectors[:, 1] + 1e-5 * np.random.default_rng(0).standard_normal(cone.size)
    assert check_ray(cone, np.c_[vectors[:, 0], np.sqrt(second) * speck]).fault


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(6, 16))
def test_a_ray_of_words_is_found_with_any_number_of_decimals(seed, decimals):
    cone = explorer.WordCone(["1", "A", "B", "A*B", "B*A"], ["A^2 = 1", "B^2 = 1"])
    state, first, apart = np.random.default_rng(seed).uniform(0.5, 2.5, 3)
    reflections = {
        name: [[np.cos(t), np.sin(t)], [np.sin(t), -np.cos(t)]]
        for name, t in (("A", first), ("B", first + apart))
    }
    matrix = cone.matrix([np.cos(state), np.sin(state)], reflections)
    result = explorer.decompose(matrix.round(decimals), cone)
    assert result.complete and result.ray_ranks == [2]


@pytest.mark.parametrize("decimals", range(4, 17))
def test_redundant_constraints_stay_redundant_when_rounded(decimals):
    cone = explorer.SpectrahedralCone([np.diag(row - 1 / 3).round(decimals) for row in np.eye(3)])
    assert first_face(explorer.decompose((np.eye(3) + 1) / 2, cone)) == (3, 4)


def test_short_constraints_that_nearly_agree_are_both_kept():
    constraints = [np.diag([1, -1, 0.001]), np.diag([1, -1, 0.002])]
    assert explorer.SpectrahedralCone(constraints).constraint_count == 2


@pytest.mark.parametrize("seed", range(4))
def test_a_solvers_trace_of_an_eigenvalue_does_not_stop_a_run(seed):
    """Max-Cut on K6 has the solution (6 I − J)/5, which a solver leaves just inside the cone."""
    trace = np.random.default_rng(seed).uniform(1, 2) * 1e-10
    matrix = (1.2 - trace) * np.eye(6) - 0.2 + trace
    assert explorer.decompose(matrix, elliptope(6), seed=seed).complete


def test_a_general_cone_has_no_measures_and_no_atoms_to_draw():
    unit = np.eye(6)
    pairs = [(i, j) for i in range(5) for j in range(i, 5)]
    shifts = [np.outer(unit[i], unit[j]) - np.outer(unit[i + 1], unit[j + 1]) for i, j in pairs]
    matrix = toeplitz(np.cos(0.7 * np.arange(6)) + np.cos(2.1 * np.arange(6)))
    result = explorer.decompose(matrix, explorer.SpectrahedralCone(shifts))
    assert (result.verdict, result.unique, result.ray_ranks) == ("high-rank", True, [2, 2])
    assert "measure" not in result.summary
    with pytest.raises(explorer.InputError, match="no atoms to draw"):
        plots.recovered_atoms(result)


@pytest.mark.parametrize("jitter", [0, 1e-7])
def test_a_plain_violation_gets_no_advice_on_tolerance(jitter):
    matrix = 1.5625 * np.eye(3) - 0.5625 + jitter * np.pi * (1 - np.eye(3))
    with pytest.raises(explorer.InputError, match=r"eigenvalue is -0\.125") as refused:
        explorer.decompose(matrix, elliptope(3))
    assert "tolerance" not in str(refused.value)


def test_a_solvers_negative_variance_is_noise():
    matrix = [[1, 0.3412731, -5e-9], [0.3412731, 0.2270173, -2e-6], [-5e-9, -2e-6, -4e-9]]
    assert first_face(explorer.decompose(matrix, explorer.MomentCone(n=2, d=1))) == (2, 3)


@given(
    st.lists(st.fractions(-9, 9, max_denominator=12), min_size=3, max_size=3), st.integers(-2, 2)
)
def test_short_fractions_are_read_whatever_their_last_bits(values, bits):
    exact = np.array([[Fraction(10), values[0]], [values[0], 10 + values[1] * values[2]]])
    read = read_fractions(exact.astype(float) * (1 + bits * 2.0**-52)).matrix
    assert (read.numerators * Fraction(1, read.denominator) == exact).all()


@given(st.integers(0, 10**6))
def test_computed_numbers_are_not_read_as_fractions(seed):
    assert read_fractions(oracles.planted_matrix(PLANE, 4, seed)[0]) is None


@pytest.mark.parametrize("centre", [68.5, 407.5, 765.3])
def test_three_atoms_far_out_are_not_taken_for_their_two_gauss_nodes(centre):
    cone = explorer.MomentCone(n=1, d=2)
    result = explorer.decompose(cone.matrix(centre + np.array([-1, 0, 1]) / np.pi), cone)
    assert not result.unique
