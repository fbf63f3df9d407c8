import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from benchmarks import certificates, extraction
from explorer.questions.extraction.result import rounded
from tests import oracles
from tests.oracles import planted_matrix
from tests.seeds import survey

PLANE = explorer.MomentCone(n=2, d=3)


def with_leftovers(matrix, cone, size=3.0):
    """Plus something PSD and Hankel in the top moments alone, as a solver leaves it."""
    directions = np.random.default_rng(1).standard_normal((12, cone.n))
    top = cone.monomials.sum(axis=1) == cone.d
    return matrix + size * cone.matrix(directions) * np.outer(top, top) / 12


@pytest.mark.slow
def test_relaxations_solved_here_give_their_minimisers():
    for name, problem, matrix, cone in extraction.solved(4):
        found = explorer.extract(matrix, cone)
        assert extraction.outcome(found.points, problem.minimisers) == "right", name


@pytest.mark.parametrize("seed", [*survey(100, quick=10), 6820, 8199])
def test_no_false_certificate_near_a_curve_or_in_clusters(seed):
    assert "FALSE" not in certificates.outcomes(seed)[1].values()


@pytest.mark.slow
@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(1, 4), st.sampled_from([0, 1e-9]))
def test_leftovers_in_the_top_moments_are_set_aside(seed, count, noise):
    matrix, planted = planted_matrix(PLANE, count, seed)
    errors = noise * np.random.default_rng(seed).standard_normal(PLANE.dimension)
    found = explorer.extract(with_leftovers(matrix, PLANE) + errors[PLANE.products], PLANE)
    assert found.degree == 4 and "set aside" in found.summary
    assert oracles.atom_error(found.points, planted.points) <= 2 * found.errors.max()


@pytest.mark.parametrize(
    ("n", "d", "s", "route", "verdict"),
    [(2, 3, 5, "flat", "unique"), (3, 2, 6, "face", "unique"), (6, 2, 21, "search", "likely")],
)
def test_each_route(n, d, s, route, verdict):
    cone = explorer.MomentCone(n=n, d=d)
    matrix, planted = planted_matrix(cone, s)
    found = explorer.extract(matrix, cone)
    assert (found.route, found.verdict, found.degree) == (route, verdict, 2 * d)
    assert oracles.atom_error(found.points, planted.points) < 10.0**-found.digits < 1e-7
    np.testing.assert_allclose(found.weights, np.sort(planted.weights)[::-1], rtol=1e-7)


def test_exact_weights_down_to_a_millionth_are_kept():
    cone = explorer.MomentCone(n=4, d=2)
    points = cone.sample(s=8).points
    for weights in (np.logspace(0, -6, 8), [1] * 7 + [1e-6]):
        found = explorer.extract(cone.matrix(points, weights), cone)
        assert oracles.atom_error(found.points, points) < 1e-6


def test_traces_on_feasible_points_are_set_aside_and_named():
    corners = np.array(list(itertools.product((-1.0, 1.0), repeat=3)))
    cone = explorer.MomentCone(n=3, d=3)
    found = explorer.extract(cone.matrix(corners, [1, 1] + [1e-9] * 6), cone)
    assert oracles.atom_error(found.points, corners[:2]) < 1e-7
    assert "6 points of weight up to 1e-09" in found.summary


@pytest.mark.slow
@pytest.mark.parametrize("turn", np.arange(8) / 20)
@pytest.mark.parametrize("noise", [0, 1e-9, 1e-6])
def test_a_circle_gives_one_choice_of_many_on_the_circle(noise, turn):
    angles = np.arange(40) * np.pi / 20 + turn
    matrix = PLANE.matrix(np.c_[np.cos(angles), np.sin(angles)]) + noise * np.eye(10)
    found = explorer.extract(matrix, PLANE)
    assert found.verdict == "many" and "one choice of many" in found.summary
    np.testing.assert_allclose(np.linalg.norm(found.points, axis=1), 1, atol=1e-3)
    np.testing.assert_allclose(PLANE.matrix(found.points, found.weights), matrix, atol=1e-2)


@pytest.mark.parametrize(
    ("matrix", "cone", "why"),
    [
        (np.zeros((10, 10)), PLANE, "zero"),
        (planted_matrix(PLANE, 60)[0], PLANE, "order 4"),
        (np.eye(4), explorer.MomentCone(n=3, d=1), "a mean and a covariance"),
        (explorer.example("rank-6").matrix, explorer.MomentCone(n=3, d=2), "no measure"),
    ],
)
def test_no_points_comes_with_the_reason(matrix, cone, why):
    found = explorer.extract(matrix, cone)
    assert found.verdict == "none" and found.points.shape == (0, cone.n) and why in found.summary


def test_a_matrix_outside_the_cone_gives_points_and_a_tolerance_that_works():
    cone, points = explorer.MomentCone(n=2, d=2), np.array([[-2, 0], [1, 2], [2, -1]])
    matrix = cone.matrix(points, [0.5, 0.3, 0.2]) - 0.01 * planted_matrix(cone, 20)[0]
    found = explorer.extract(matrix, cone)
    assert oracles.atom_error(found.points, points) < found.errors.max() < 1
    with pytest.raises(explorer.InputError, match="tolerance=") as refusal:
        explorer.decompose(matrix, cone)
    advised = float(str(refusal.value).rpartition("=")[2].rstrip("."))
    assert explorer.decompose(matrix, cone, tolerance=advised).complete
    assert len(explorer.extract(matrix, cone, tolerance=advised).points) == 3


def test_refusals():
    with pytest.raises(explorer.InputError, match="not positive semidefinite"):
        explorer.extract(-planted_matrix(PLANE, 3)[0], PLANE)
    with pytest.raises(explorer.InputError, match="not monomials"):
        explorer.extract(explorer.example("disc").matrix, explorer.example("disc").cone)
    with pytest.raises(explorer.InputError, match="tolerance"):
        explorer.extract(np.eye(10), PLANE, tolerance=-1)


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (1.99987, 4e-4, "2.000"),
        (-3e-17, 1e-9, "0"),
        (1234.5, 30, "1200"),
        (2.34567e-6, 1e-9, "2.346e-06"),
        (np.nan, 1, "?"),
    ],
)
def test_only_trusted_digits_are_printed(value, error, text):
    assert rounded(value, error) == text


def test_a_full_basis_in_any_order_gives_the_same_answer():
    points = PLANE.sample(4, 1).points
    matrix, order = (
        with_leftovers(PLANE.matrix(points), PLANE),
        np.random.default_rng(0).permutation(10),
    )
    shuffled = explorer.MonomialCone(PLANE.monomials[order])
    found = explorer.extract(matrix[np.ix_(order, order)], shuffled)
    assert oracles.atom_error(found.points, points) < 1e-9
    assert found.summary == explorer.extract(matrix, PLANE).summary
