from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from tests import oracles
from tests.seeds import survey

SMALL = [(2, 3, 7), (3, 2, 6)]


def monomials_at(points, d):
    return (points[:, None] ** np.array(oracles.monomials(points.shape[1], d))).prod(axis=2).T


def misfit(found, matrix, d):
    vectors = monomials_at(found.points, d)
    return np.linalg.norm((vectors * found.weights) @ vectors.T - matrix) / np.linalg.norm(matrix)


def assert_one_negative(found, ray, n, d):
    assert found.points.dtype == found.weights.dtype == float and found.points.shape == (d**n, n)
    assert (found.weights < 0).sum() == 1 and (found.weights > 0).sum() == d**n - 1
    assert misfit(found, ray, d) < 1e-8


@pytest.mark.parametrize("seed", survey(100, 4))
@pytest.mark.parametrize(("n", "d", "rank"), SMALL)
def test_sampled_rays_and_rays_of_runs_are_real_points_with_one_negative(n, d, rank, seed):
    cone = explorer.MomentCone(n=n, d=d)
    sampled = explorer.sample_ray(cone, rank=rank, seed=seed)
    assert_one_negative(explorer.signed_atoms(sampled, cone, seed=seed), sampled, n, d)
    steps = explorer.decompose(oracles.planted_matrix(cone, 10, seed)[0], cone, seed=seed).steps
    step = next(step for step in steps if step.ray_rank > 1)
    assert_one_negative(explorer.signed_atoms(step.ray, cone), step.ray, n, d)
    face = [other for other in steps[: step.k] if other.face_dim > 1][-1].iterate
    found = explorer.signed_atoms(step.ray, cone, face=face)
    assert_one_negative(found, step.ray, n, d)
    if np.linalg.matrix_rank(face, 1e-12) == rank + 1:
        own = explorer.signed_atoms(face, cone).points
        if np.isrealobj(own):
            assert oracles.atom_error(found.points, own) < 1e-6 * np.abs(own).max()


@pytest.mark.parametrize(
    ("name", "points", "last"),
    [
        ("rank-7", list(product((-1, 0, 1), repeat=2)), -1 / 35),
        ("rank-6", list(product((-1, 1), repeat=3)), -1 / 7),
    ],
)
def test_the_cayley_bacharach_rays_are_their_own_points_on_their_own_face(name, points, last):
    shown = explorer.example(name)
    found = explorer.signed_atoms(shown.matrix, shown.cone, face=shown.cone.matrix(points))
    assert oracles.atom_error(found.points, np.array(points)) < 1e-12
    np.testing.assert_allclose(found.weights, [1] * (len(points) - 1) + [last], atol=1e-12)
    np.testing.assert_allclose(found.points[-1], 1)


@pytest.mark.parametrize("seed", range(10))
def test_the_ghost_of_eight_atoms_is_cayleys_ninth_point(seed):
    cone = explorer.MomentCone(n=2, d=3)
    matrix, planted = oracles.planted_matrix(cone, 8, seed)
    found = explorer.signed_atoms(matrix, cone)
    ninth = oracles.ninth_point([[Fraction(x) for x in point] for point in planted.points])
    np.testing.assert_allclose(found.points[-1], np.array(ninth, dtype=float), rtol=1e-6)
    assert found.weights[-1] == 0 and "1 ghost point, of weight 0" in found.summary
    np.testing.assert_allclose(found.weights[:-1], np.sort(planted.weights)[::-1], rtol=1e-6)


@pytest.mark.parametrize(
    ("n", "d", "s"), [(3, 2, 7), (4, 2, 11), (5, 2, 16), (2, 4, 13), (1, 3, 3)]
)
def test_a_measure_keeps_its_atoms_and_its_ghosts_get_no_weight(n, d, s):
    cone = explorer.MomentCone(n=n, d=d)
    matrix, planted = oracles.planted_matrix(cone, s, 1)
    found = explorer.signed_atoms(matrix, cone)
    assert len(found.points) == d**n and (found.weights.real > 0).sum() == s
    assert oracles.atom_error(found.points[found.weights != 0], planted.points) < 1e-7


@pytest.mark.parametrize(
    ("n", "d", "rank"),
    [(4, 2, 9), (4, 2, 6), (2, 4, 11), (5, 2, 13), (3, 3, 14), (3, 3, 7), (3, 4, 25)],
)
def test_larger_cones_get_conjugate_pairs_that_add_up(n, d, rank):
    cone = explorer.MomentCone(n=n, d=d)
    ray = explorer.sample_ray(cone, rank=rank)
    found = explorer.signed_atoms(ray, cone)
    assert rank < len(found.points) <= d**n and misfit(found, ray, d) < 1e-8
    assert oracles.atom_error(found.points, found.points.conj()) == 0


@settings(max_examples=25)
@given(
    st.sampled_from(SMALL),
    st.integers(0, 1000),
    st.lists(st.floats(-4, 4), min_size=3, max_size=3),
    st.floats(-9, 9),
)
def test_units_and_mass_do_not_matter(shape, seed, powers, mass):
    n, d, rank = shape
    cone = explorer.MomentCone(n=n, d=d)
    scale = monomials_at(10.0 ** np.array([powers[:n]]), d)
    ray = explorer.sample_ray(cone, rank=rank, seed=seed) * scale * scale.T * 10.0**mass
    assert_one_negative(explorer.signed_atoms(ray, cone), ray, n, d)


def test_a_printed_ray_is_matched_to_its_digits():
    cone = explorer.MomentCone(n=2, d=3)
    ray = explorer.sample_ray(cone, rank=7).round(7)
    found = explorer.signed_atoms(ray, cone)
    assert (found.weights < 0).sum() == 1 and 1e-9 < misfit(found, ray, 3) < 1e-5
    assert misfit(found, ray, 3) <= 1.05 * float(found.summary.split("within ")[1].split()[0])


@pytest.mark.parametrize(("name", "why"), [("line", "whole curve"), ("infinity", "at infinity")])
def test_where_there_is_no_sum_there_are_no_points_and_a_reason(name, why):
    shown = explorer.example(name)
    found = explorer.signed_atoms(shown.matrix, shown.cone)
    assert found.points.shape == (0, 2) and why in found.summary


def test_refusals_name_their_cause():
    cone, large = explorer.MomentCone(n=2, d=3), explorer.MomentCone(n=7, d=2)
    ray, disc = explorer.sample_ray(cone, rank=7), explorer.example("disc")
    for arguments, options, cause in (
        ((oracles.planted_matrix(cone, 9)[0], cone), {}, "holds 1 polynomial"),
        ((np.eye(large.size), large), {}, "128 points"),
        ((disc.matrix, disc.cone), {}, "need a MomentCone"),
        ((-ray, cone), {}, "not positive semidefinite"),
        ((ray, cone), {"seed": -1}, "seed"),
        ((ray, cone), {"face": np.eye(3)}, "face must be"),
        ((ray, cone), {"face": oracles.planted_matrix(cone, 8)[0]}, "not in the face"),
    ):
        with pytest.raises(explorer.InputError, match=cause):
            explorer.signed_atoms(*arguments, **options)
