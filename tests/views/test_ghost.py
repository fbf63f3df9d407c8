"""Faces of dimension rank + 1, against the closed form in exact arithmetic."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.spatial import ConvexHull

import explorer
from explorer.views.section import section
from explorer.views.signed.along import RunPoints
from tests import oracles
from tests.seeds import survey

PLANE = explorer.MomentCone(n=2, d=3)


def first_face(points, d=3, weights=None, **options):
    cone = explorer.MomentCone(n=len(points[0]), d=d)
    steps = explorer.decompose(cone.matrix(points, weights), cone, **options).steps
    return RunPoints(cone).face(steps[0]), steps


@pytest.mark.parametrize("seed", survey(30, 5))
def test_the_ghost_and_its_least_weight_are_the_closed_form(seed):
    planted = PLANE.sample(8, seed)
    points, weights = planted.points.round(2), planted.weights
    face = first_face(points, weights=weights)[0].ghost
    exact = [[Fraction(x) for x in point] for point in points]
    ninth = oracles.ninth_point(exact)
    columns = [oracles.exact_monomials(point, 3) for point in [*exact, ninth]]
    (u,) = oracles.exact_kernel(zip(*columns, strict=True))
    least = -(u[8] ** 2) / sum(a**2 / Fraction(w) for a, w in zip(u, weights, strict=False))
    np.testing.assert_allclose(face.sum.places[face.ghost], np.array(ninth, float), rtol=1e-6)
    assert face.weight == 0 and face.least * face.unit == pytest.approx(float(least), rel=1e-5)


@pytest.mark.parametrize(("n", "d", "s"), [(2, 3, 8), (3, 2, 7)])
@pytest.mark.parametrize("seed", range(4))
def test_the_least_weight_is_where_the_matrix_leaves_the_cone_as_an_extreme_ray(n, d, s, seed):
    cone = explorer.MomentCone(n=n, d=d)
    matrix, planted = oracles.planted_matrix(cone, s, seed)
    face = first_face(planted.points, d, planted.weights)[0].ghost
    ghost = cone.matrix(face.sum.places[[face.ghost]])
    least = face.least * face.unit
    assert least == pytest.approx(-1 / np.vdot(np.linalg.pinv(matrix, 1e-13), ghost), rel=1e-5)
    ray = face.lowering(1).after.matrix
    np.testing.assert_allclose(ray, matrix + least * ghost, atol=1e-10)
    oracles.assert_extreme_ray(ray / np.trace(ray), s - 1, oracles.hankel_basis(n, d))


def test_a_corner_of_the_cube_can_fall_to_minus_a_seventh_of_the_others():
    face = first_face(list(product((-1, 1), repeat=3)), 2)[0].ghost
    assert (face.weight * face.unit, face.least * face.unit) == pytest.approx((1, -1 / 7))


def test_a_face_of_a_larger_cone_has_a_ghost_where_its_atoms_allow_one():
    cube = np.c_[list(product((-1, 1), repeat=3)), np.zeros(8)]
    face = first_face([*cube[:-1], [0.3, 0.1, 0.2, 0.9]], 2)[0].ghost
    np.testing.assert_allclose(face.sum.places[face.ghost], [1, 1, 1, 0], atol=1e-9)
    assert face.least * face.unit == pytest.approx(-1 / 7) and (face.relation == 0).sum() == 1


@pytest.mark.parametrize(("name", "why"), oracles.NO_GHOST)
def test_a_special_position_gets_its_reason(name, why):
    found, _ = first_face(oracles.SPECIAL[name])
    assert found.face is None and why in found.why


def test_a_ghost_at_infinity_is_a_direction_with_a_least_weight():
    found, steps = first_face(oracles.SPECIAL["at infinity"])
    face = found.ghost
    assert not face.sum.finite[face.ghost]
    np.testing.assert_allclose(np.abs(face.sum.places[face.ghost]), [0.5**0.5] * 2)
    far = PLANE.vectors(np.r_[0, face.sum.places[face.ghost]][None])
    values = np.linalg.eigvalsh(steps[0].iterate + face.least * face.unit * far @ far.T)
    assert np.abs(values[:3]).max() < 1e-12 < 1e-4 < values[3]
    atoms = explorer.signed_atoms(steps[0].iterate, PLANE)
    assert len(atoms.points) == 8 and "1 ghost point at infinity" in atoms.summary


def ghost_steps(n, d, s, seed):
    cone = explorer.MomentCone(n=n, d=d)
    steps = explorer.decompose(oracles.planted_matrix(cone, s, seed)[0], cone, seed=seed).steps
    points = RunPoints(cone)
    return steps, [
        (step, points.face(step)) for step in steps if step.face_dim == step.face_rank + 1
    ]


@pytest.mark.parametrize("seed", survey(25, 4))
@pytest.mark.parametrize(("n", "d", "s"), [(2, 3, 8), (2, 3, 10), (3, 2, 7), (3, 2, 10)])
def test_the_section_holds_the_measures_as_a_polygon_in_a_round_face(n, d, s, seed):
    steps, faces = ghost_steps(n, d, s, seed)
    for step, found in faces:
        cut, real = section(steps, step.k, 2, found.face), found.sum.real
        np.testing.assert_allclose(cut.matrix(cut.marks[1].position), step.ray, atol=1e-6)
        vectors = found.sum.vectors / np.linalg.norm(found.sum.vectors, axis=0)
        design = np.einsum("is,js->ijs", vectors, vectors).reshape(-1, len(real))

        def is_measure(position, real=real, cut=cut, design=design):
            weights = np.linalg.lstsq(design, cut.matrix(position).ravel())[0]
            return weights.real.min() > -1e-6 and np.abs(weights[~real]).max(initial=0) < 1e-6

        corners = cut.measures[0]
        assert all(map(is_measure, corners))
        assert is_measure(cut.marks[0].position) == bool(found.ghost and found.ghost.weight >= 0)
        if found.ghost:
            assert ConvexHull(corners).volume < 0.9 * ConvexHull(cut.boundary).volume
            middle = corners.mean(axis=0)
            assert not any(is_measure(middle + 1.3 * (corner - middle)) for corner in corners)


def test_the_ghosts_own_cut_is_an_equilateral_triangle_in_its_circle():
    planted = PLANE.sample(8, 0)
    face = first_face(planted.points, weights=planted.weights)[0].ghost
    cut = section([face.lowering(1)], 1, 2, face)
    corners, edges = cut.measures
    radius = np.linalg.norm(corners[0])
    sides = np.linalg.norm(np.subtract(*corners[edges.T]), axis=1)
    np.testing.assert_allclose(sides, [radius * 3**0.5] * 3)
    round_part = cut.boundary[cut.boundary[:, 1] > -radius / 2 + 1e-6]
    assert len(round_part) > 150
    np.testing.assert_allclose(np.linalg.norm(round_part, axis=1), radius, rtol=1e-6)
