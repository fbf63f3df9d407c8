"""The meshes of spectrahedra, and the maps of their objectives."""

from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.path import Path
from scipy.spatial import ConvexHull, HalfspaceIntersection
from scipy.stats import binomtest

import explorer
from explorer.questions.spectrahedra.gallery import GALLERY
from explorer.views.bodies.body import body_of
from explorer.views.objective_map import objective_map
from explorer.views.plane import plane_of, small_squares
from explorer.views.section import section

ROOT = 0.5**0.5
SIGNS = list(product((1, -1), repeat=2))

#: By body: its corners, its number of straight edges between them, and its area or volume.
KNOWN = {
    "triangle": ([(0, 0), (1, 0), (0, 1)], 0, 1 / 2),
    "square": (SIGNS, 0, 4),
    "disc": ([], 0, np.pi),
    "elliptope": ([(a, b, a * b) for a, b in SIGNS], 6, np.pi**2 / 2),
    "pillow": ([(a * ROOT, b * ROOT, -b * ROOT) for a, b in SIGNS], 4, None),
    "toeplitz": ([(1, 1, 1), (-1, 1, -1)], 1, 128 / 45),
    "cylinder": ([], 0, 2 * np.pi),
    "moment-curve": ([(1, 1, 1), (-1, 1, -1)], 1, 16 / 45),
}


def drawn(pencil, point=None, axes=(0, 1, 2)):
    spectrahedron = explorer.Spectrahedron(pencil)
    return body_of(spectrahedron, spectrahedron.point(spectrahedron.matrix(point)), axes)


def own(body, places):
    """In the variables that are drawn."""
    return np.array(body.interior.centre, dtype=float) + places @ body.interior.axes.T


def rows(points):
    return sorted(map(tuple, np.round(points, 7) + 0.0))


@pytest.mark.parametrize("name", GALLERY)
def test_a_mesh_has_the_corners_edges_and_volume_of_its_body(name):
    body, (corners, edges, volume) = drawn(GALLERY[name].pencil), KNOWN[name]
    assert rows(own(body, body.mesh.corners)) == rows(corners)
    assert len(body.mesh.edges) == edges
    vertices = own(body, body.mesh.vertices)
    lowest = [np.linalg.eigvalsh(body.spectrahedron.matrix(point))[0] for point in vertices[::7]]
    np.testing.assert_allclose(lowest, 0, atol=1e-10)
    assert volume is None or 0.99 * volume < ConvexHull(vertices).volume < volume + 1e-9
    assert (np.abs(vertices - body.middle) <= body.half + 1e-9).all()


@pytest.mark.parametrize(
    ("name", "curve", "length"),
    [
        ("cylinder", lambda x, y, z: abs(x**2 + y**2 - 1) + abs(z**2 - 1), 4 * np.pi),
        ("moment-curve", lambda x, y, z: abs(y - x**2) + abs(z - x**3), 3.726),
    ],
)
def test_creases_follow_their_curves_from_end_to_end(name, curve, length):
    body = drawn(GALLERY[name].pencil)
    ends = own(body, body.mesh.creases)
    np.testing.assert_allclose(curve(*ends.reshape(-1, 3).T), 0, atol=1e-9)
    assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() == pytest.approx(length, rel=0.01)


@settings(max_examples=12, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.sampled_from([2, 3]))
def test_a_polytope_gets_the_corners_that_qhull_finds(seed, size):
    normals = np.random.default_rng(seed).normal(size=(5, size)).round(1)
    normals = np.r_[normals, np.eye(size), -np.ones((1, size))]
    body = drawn([np.eye(len(normals)), *(-np.diag(column) for column in normals.T)])
    halfspaces = np.c_[normals, -np.ones(len(normals))]
    corners = HalfspaceIntersection(halfspaces, np.zeros(size)).intersections
    distances = np.linalg.norm(own(body, body.mesh.corners)[:, None] - corners, axis=2)
    assert distances.min(axis=0).max() < 1e-9 and distances.min(axis=1).max() < 1e-9


def test_an_unbounded_set_is_cut_off_round_its_point_with_no_false_corner():
    body = drawn("[[1, x], [x, y]]", [30, 1000])
    x, y = own(body, body.mesh.creases).reshape(-1, 2).T
    np.testing.assert_allclose(y, x**2, atol=1e-6)
    assert not len(body.mesh.corners) and len(body.mesh.cuts)
    assert (np.abs([30, 1000] - body.middle) <= body.half).all()


def test_a_section_of_the_larger_elliptope_is_a_ball_or_the_smaller_one():
    pencil = "[[1, a, b, c], [a, 1, d, e], [b, d, 1, f], [c, e, f, 1]]"
    ball, smaller = drawn(pencil), drawn(pencil, axes=(0, 1, 3))
    np.testing.assert_allclose(np.linalg.norm(own(ball, ball.mesh.vertices), axis=1), 1)
    assert rows(own(smaller, smaller.mesh.corners)) == rows(KNOWN["elliptope"][0])


@pytest.mark.parametrize("name", GALLERY)
def test_a_point_that_is_let_go_keeps_its_face(name):
    body = drawn(GALLERY[name].pencil)
    mesh, spectrahedron = body.mesh, body.spectrahedron
    on_edges = 0.37 * mesh.edges[:, 0] + 0.63 * mesh.edges[:, 1]
    solid = len(body.free) == 3
    for places, dimension in (
        (mesh.corners, 0),
        (on_edges, 1),
        (mesh.creases[::25, 0][: 4 * solid], 0),
    ):
        for place in places:
            matrix = spectrahedron.matrix(body.point(place))
            result = explorer.decompose(matrix, spectrahedron.cone)
            assert result.complete and result.steps[0].face_dim == dimension + 1
    assert all(len(repr(value)) < 7 for value in body.point(np.full(len(body.free), 0.123)))


def first_map(name):
    body = explorer.Spectrahedron(GALLERY[name].pencil)
    matrix = body.matrix(GALLERY[name].point)
    return matrix, body.cone, objective_map(explorer.decompose(matrix, body.cone).steps, 1)


def test_the_elliptopes_corners_own_their_share_of_the_sphere():
    found = first_map("elliptope")[2]
    assert found.rank_shares[1] == pytest.approx(2 - 2 / np.sqrt(3), abs=0.003)
    corners = [region.share for region in found.regions if region.is_corner]
    np.testing.assert_allclose(corners, [(1 - 1 / np.sqrt(3)) / 2] * 4, atol=0.003)


@pytest.mark.parametrize("name", ["elliptope", "pillow", "moment-curve", "triangle"])
def test_the_map_foretells_the_rays_that_decompose_takes(name):
    matrix, cone, found = first_map(name)
    steps = [next(iter(explorer.steps(matrix, cone, seed=seed))) for seed in range(300)]
    ranks = Counter(step.ray_rank for step in steps)
    for rank, share in found.rank_shares.items():
        assert binomtest(ranks[rank], len(steps), min(share, 1)).pvalue > 1e-3
    falling = np.array([found.direction_of(step.support()) for step in steps])
    rays = np.tensordot([step.ray for step in steps], found.frame[1:], [(1, 2), (1, 2)])
    # No ray of the map beats a run's under the run's objective, nor the other way round.
    assert ((falling @ found.rays.T).max(axis=1) < (falling * rays).sum(axis=1) + 1e-8).all()
    assert ((found.grid @ rays.T).max(axis=1) < (found.grid * found.rays).sum(axis=1) + 1e-8).all()


def test_a_dragged_objective_becomes_a_choice_that_picks_its_corner():
    matrix, cone, found = first_map("elliptope")
    for label in range(4):
        cells = np.flatnonzero(found.labels == label)
        cell = cells[found.margins[cells].argmax()]
        choices = {1: found.nearest_choice(found.grid[cell], 0, 1)}
        step = explorer.decompose(matrix, cone, choices=choices).steps[0]
        assert found.direction_of(step.support()) @ found.grid[cell] > 0.99
        np.testing.assert_allclose(
            np.tensordot(found.frame[1:], step.ray, 2), found.rays[cell], atol=1e-7
        )


def test_a_face_too_thin_for_its_ties_gets_no_map():
    thin = explorer.SpectrahedralCone([np.diag([1e-10, -1, 0]), np.diag([0, 1, -1])])
    matrix = np.diag([1, 1e-10, 1e-10])
    assert objective_map(explorer.decompose(matrix, thin).steps, 1) is None


@pytest.mark.parametrize("name", ["disc", "elliptope", "beyond-flat", "line"])
def test_the_exposing_line_touches_a_section_in_the_next_face(name):
    built = explorer.example(name)
    cut = section(explorer.decompose(built.matrix, built.cone).steps, 1)
    level, slope = cut.exposing
    assert level + slope @ cut.moved(cut.step.t) == pytest.approx(0, abs=1e-7)
    assert (level + cut.boundary @ slope).min() > -1e-7 and level + slope @ cut.moved(0) > 0.1


def test_the_kernels_squares_are_least_round_the_atoms():
    built = explorer.example("beyond-flat")
    step = explorer.decompose(built.matrix, built.cone).steps[0]
    plane = plane_of(built.matrix, built.cone, built.planted)
    darkest = small_squares(plane, step.before.factor, step.face_rank)[-2]
    rings = np.split(darkest, np.flatnonzero(np.isnan(darkest[:, 0])) + 1)[:-1]
    inside = sum(
        Path(ring[:-1]).contains_points(built.planted.points).astype(int) for ring in rings
    )
    assert (inside % 2 == 1).all()
