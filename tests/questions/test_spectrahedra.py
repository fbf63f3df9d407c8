"""Spectrahedra: their faces against closed forms, and their runs."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.questions.spectrahedra.gallery import GALLERY

HALF = Fraction(1, 2)
ROOT = 0.5**0.5

#: By body: points, each with the rank of its matrix and the dimension of its face in the set.
FACES = {
    "triangle": [((0, 0), 1, 0), ((0, 1), 1, 0), ((0.25, 0.75), 2, 1), ((0.2, 0.2), 3, 2)],
    "square": [((1, -1), 2, 0), ((1, 0.3), 3, 1), ((0, 0), 4, 2)],
    "disc": [((0.6, 0.8), 1, 0), ((np.cos(1), np.sin(1)), 1, 0), ((0.6, 0.79), 2, 2)],
    "elliptope": [
        ((1, -1, -1), 1, 0),
        ((1, 0.3, 0.3), 2, 1),
        ((np.cos(0.7), np.cos(1.1), np.cos(1.8)), 2, 0),
        ((-HALF, -HALF, -HALF), 2, 0),
        ((0, 0, 0), 3, 3),
    ],
    "pillow": [((ROOT, ROOT, -ROOT), 2, 0), ((ROOT, 0, 0), 3, 1), ((0, ROOT, ROOT), 3, 0)],
    "toeplitz": [
        ((1, 1, 1), 1, 0),
        ((-1, 1, -1), 1, 0),
        (np.cos([1, 2, 3]), 2, 0),
        ((0, 1, 0), 2, 1),
        ((np.cos([1, 2, 3]) + 1) / 2, 3, 1),
    ],
    "cylinder": [((0.6, 0.8, 1), 2, 0), ((0.6, 0.8, 0.2), 3, 1), ((0.1, 0.2, -1), 3, 2)],
    "moment-curve": [
        ((1, 1, 1), 1, 0),
        ((0.5, 0.25, 0.125), 2, 0),
        ((0, 1, 0), 2, 1),
        ((0.75, 0.625, 0.5625), 3, 1),
    ],
}


def body_of(name):
    return explorer.Spectrahedron(GALLERY[name].pencil)


@pytest.mark.parametrize("name", GALLERY)
def test_each_body_of_the_gallery_has_its_known_faces(name):
    body = body_of(name)
    for point, rank, dimension in FACES[name]:
        face = explorer.minimal_face(body.matrix(point), body.cone)
        assert (face.rank, face.dimension - 1) == (rank, dimension), point


def assert_points_average_to(body, point, seed):
    result = explorer.decompose(body.matrix(point), body.cone, seed=seed)
    assert result.complete
    points = [body.point(step.ray) for step in result.steps]
    masses = [s.t / np.trace(body.matrix(p)) for s, p in zip(result.steps, points, strict=True)]
    assert sum(masses) == pytest.approx(1, abs=1e-8)
    np.testing.assert_allclose(np.average(points, axis=0, weights=masses), point, atol=1e-8)
    return np.array(points)


#: What every extreme point of a body satisfies, as a residual.
EXTREME = {
    "triangle": lambda x, y: x * (1 - x) + y * (1 - y) + x * y,
    "square": lambda x, y: 2 - x**2 - y**2,
    "disc": lambda x, y: 1 - x**2 - y**2,
    "elliptope": lambda x, y, z: 1 + 2 * x * y * z - x**2 - y**2 - z**2,
    "pillow": lambda x, y, z: x**2 * (y - z) ** 2 - 2 * x**2 - y**2 - z**2 + 1,
    "toeplitz": lambda x, y, z: abs(y - 2 * x**2 + 1) + abs(z - 4 * x**3 + 3 * x),
    "cylinder": lambda x, y, z: abs(1 - x**2 - y**2) + abs(1 - z**2),
    "moment-curve": lambda x, y, z: abs(y - x**2) + abs(z - x**3),
}


@pytest.mark.parametrize("name", GALLERY)
def test_a_run_gives_extreme_points_that_average_to_x(name):
    for seed in range(6):
        points = assert_points_average_to(body_of(name), GALLERY[name].point, seed)
        np.testing.assert_allclose(EXTREME[name](*points.T), 0, atol=1e-7)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(3, 6), st.integers(1, 5))
def test_so_does_a_run_in_a_random_bounded_set(seed, size, count):
    generator = np.random.default_rng(seed)
    slopes = generator.normal(size=(count, size, size)).round(2)
    slopes += slopes.transpose(0, 2, 1)
    slopes[:, -1, -1] -= np.trace(slopes, axis1=1, axis2=2)
    shift = generator.integers(-50, 50, count)
    body = explorer.Spectrahedron([np.eye(size) - np.tensordot(shift, slopes, 1), *slopes])
    assert np.linalg.eigvalsh(body.matrix())[0] > 0
    np.testing.assert_allclose(body.point(7 * body.matrix(shift)), shift, atol=1e-9)
    assert_points_average_to(body, shift, seed)


@pytest.mark.parametrize(
    ("pencil", "rank", "dimension"),
    [
        ("[[0, x], [x, 1]]", 1, 0),
        ("[[1, x, 0], [x, y, 0], [0, 0, -y]]", 1, 0),
        ("[[1 + x, y, 0, 0], [y, 1 - x, 0, 0], [0, 0, z - x, 0], [0, 0, 0, x - z]]", 2, 2),
        ("[[1 + x, y, 0], [y, 1 - x, 0], [0, 0, 3*x + 4*y - 5]]", 1, 0),
    ],
)
def test_a_set_without_interior_gets_a_point_of_its_relative_interior(pencil, rank, dimension):
    body = explorer.Spectrahedron(pencil)
    face = explorer.minimal_face(body.matrix(), body.cone)
    assert (face.rank, face.dimension - 1) == (rank, dimension)


def test_an_unbounded_set_has_directions_among_its_rays():
    body = explorer.Spectrahedron("[[x, 1], [1, y]]")
    assert body.matrix([2, 3]).tolist() == [[2, 1, 0], [1, 3, 0], [0, 0, 1]]
    with pytest.raises(explorer.InputError, match=r"direction \(1, 0\)"):
        body.point(np.diag([5.0, 0, 0]))
    for matrix in (-body.matrix(), np.ones((3, 3))):
        with pytest.raises(explorer.InputError, match="multiple"):
            body.point(matrix)


def test_a_set_far_from_the_origin_keeps_its_digits():
    body = explorer.Spectrahedron("[[1 + x - 10^9, y], [y, 1 - x + 10^9]]")
    result = explorer.decompose(body.matrix([1e9 + 0.5, 0.25]), body.cone)
    points = np.array([body.point(step.ray) for step in result.steps])
    np.testing.assert_allclose(np.hypot(points[:, 0] - 1e9, points[:, 1]), 1, atol=1e-6)


def test_a_saved_run_keeps_its_pencil(tmp_path):
    body = body_of("pillow")
    explorer.save_run(explorer.decompose(body.matrix(), body.cone), tmp_path / "run.npz")
    opened = explorer.load_run(tmp_path / "run.npz")
    assert opened.complete and opened.cone.pencil.source == GALLERY["pillow"].pencil
