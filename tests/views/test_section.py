from itertools import combinations

import numpy as np
import pytest
from scipy.linalg import null_space

import explorer
from explorer.numerics.symmetric import pack, unpack
from explorer.views.section import section
from tests import oracles
from tests.oracles import planted_matrix


def steps_of(n, d, s, **options):
    cone = explorer.MomentCone(n=n, d=d)
    return explorer.decompose(planted_matrix(cone, s)[0], cone, **options).steps


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize(
    ("n", "d", "s"),
    [(3, 2, 10), (3, 2, 7), (3, 2, 4), (4, 2, 15), (2, 3, 9), (1, 3, 4), (3, 1, 4), (2, 4, 15)],
)
def test_boundary_points_are_psd_singular_and_hankel(n, d, s, dimension):
    steps, basis = steps_of(n, d, s), oracles.hankel_basis(n, d)
    for step in steps:
        cut = section(steps, step.k, dimension)
        assert cut.dimension == min(dimension, step.face_dim - 1)
        assert cut.whole == (step.face_dim <= dimension + 1)
        inside = np.linalg.eigh(step.iterate)[1][:, -step.face_rank :]
        for point, rank in list(zip(cut.boundary, cut.ranks, strict=True))[::17]:
            matrix = cut.matrix(point)
            values = np.linalg.eigvalsh(inside.T @ matrix @ inside)
            assert np.linalg.eigvalsh(matrix)[0] > -1e-8 and abs(values[0]) < 1e-8
            assert oracles.distance_from_span(matrix, basis) < 1e-8
            assert values.sum() == pytest.approx(1, abs=1e-8)
            assert 0 < rank < step.face_rank and abs(values[-rank - 1]) < 1e-7


@pytest.mark.parametrize("s", [5, 10])
def test_marks_the_move_and_the_supporting_line_are_where_the_matrices_are(s):
    steps = steps_of(3, 2, s)
    for step in steps[:-1]:
        cut = section(steps, step.k)
        np.testing.assert_allclose(cut.matrix(cut.marks[1].position), step.ray, atol=1e-8)
        for t in (0, step.t / 3, step.t):
            moved = step.iterate - t * step.ray
            np.testing.assert_allclose(cut.matrix(cut.moved(t)), moved / np.trace(moved), atol=1e-8)
        level, slope = cut.support
        values = level + cut.boundary @ slope
        assert values.min() > -1e-5 * values.max()
        assert abs(level + slope @ cut.marks[1].position) < 1e-8 * values.max()


def test_the_elliptope_satisfies_its_cubic():
    example = explorer.example("elliptope")
    for seed in range(4):
        cut = section(explorer.decompose(example.matrix, example.cone, seed=seed).steps, 1, 3)
        x, y, z = np.array(
            [3 * cut.matrix(point)[np.triu_indices(3, 1)] for point in cut.boundary]
        ).T
        assert cut.whole and len(x) > 500 and x.min() < -0.999 < 0.999 < x.max()
        np.testing.assert_allclose(1 + 2 * x * y * z - x**2 - y**2 - z**2, 0, atol=1e-8)


@pytest.mark.parametrize(("n", "s"), [(3, 3), (3, 6), (12, 40)])
def test_a_simplicial_section_is_its_triangle(n, s):
    steps = steps_of(n, 2, s)
    cut = section(steps, 1)
    corners = np.array(
        [m.position for m in cut.marks if (m.letter, m.k) in {("M", 1), ("M", 2), ("X", 3)}]
    )
    weights = np.linalg.solve(
        np.c_[corners, np.ones(3)].T, np.c_[cut.boundary, np.ones(len(cut.boundary))].T
    )
    np.testing.assert_allclose(weights.min(axis=0), 0, atol=1e-9)
    np.testing.assert_allclose(weights.max(axis=1), 1, atol=1e-9)
    assert set(cut.ranks) == {1, 2, s - 2, s - 1}


@pytest.mark.parametrize(
    ("n", "d", "s"), [(2, 2, 4), (2, 2, 5), (2, 3, 7), (2, 3, 8), (3, 2, 7), (3, 2, 10), (4, 2, 15)]
)
def test_a_section_is_round_exactly_where_the_face_is_not_simplicial(n, d, s):
    steps = steps_of(n, d, s)
    for step in (step for step in steps if step.face_dim > 2):
        boundary = section(steps, step.k).boundary
        before, after = boundary - np.roll(boundary, 1, 0), np.roll(boundary, -1, 0) - boundary
        turns = (np.abs(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]) > 1e-8).sum()
        assert turns == 3 if step.corners else turns > 100


@pytest.mark.parametrize(("name", "dimension"), [("disc", 2), ("elliptope", 3)])
def test_a_whole_face_holds_still_under_a_new_objective(name, dimension):
    example = explorer.example(name)
    runs = (explorer.decompose(example.matrix, example.cone, seed=seed) for seed in (0, 1))
    first, second = (section(run.steps, 1, dimension) for run in runs)
    point = np.full(dimension, 0.2)
    np.testing.assert_allclose(first.matrix(point), second.matrix(point), atol=1e-10)
    assert np.abs(first.step.ray - second.step.ray).max() > 0.01


@pytest.mark.parametrize("options", [{"method": "paper"}, {"rule": "atoms"}])
def test_other_methods_and_unfinished_runs_have_sections(options):
    steps = steps_of(3, 2, 9, **options)
    for k in range(1, len(steps) + 1):
        assert np.isfinite(section(steps[:k], k).boundary).all()
        assert (section(steps, k).support is None) == ("rule" in options or k == len(steps))


@pytest.mark.parametrize(("n", "d", "s"), [(2, 3, 8), (2, 3, 9), (3, 2, 7), (3, 2, 10), (2, 2, 5)])
def test_a_solid_section_is_a_convex_mesh_that_keeps_close_to_the_face(n, d, s):
    """A rim is saw-toothed where triangles cut across it, and so lie deep inside the face."""
    cut = section(steps_of(n, d, s), 1, 3)
    a, b, c = cut.boundary[cut.triangles].transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    assert (normals @ cut.boundary.T - (normals * a).sum(axis=1)[:, None]).max() < 1e-9
    middles = np.r_[a + b, b + c, a + c] / 2
    assert np.linalg.norm(cut._slice.cast(middles)[0] - middles, axis=1).max() < 0.02


@pytest.mark.parametrize(("n", "d", "s"), [(3, 2, 4), (3, 2, 6), (2, 3, 7)])
def test_a_tetrahedron_is_drawn_as_four_sides_that_hold_every_sample(n, d, s):
    cut = section(steps_of(n, d, s), 1, 3)
    assert cut.facets.shape == (4, 3)
    a, b, c = cut.boundary[cut.facets].transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    heights = normals @ cut.boundary.T - (normals * a).sum(axis=1)[:, None]
    assert np.abs(heights.max(axis=0)).max() < 1e-9


def test_a_curved_section_keeps_its_mesh():
    cut = section(steps_of(2, 3, 9), 1, 3)
    assert np.array_equal(cut.facets, cut.triangles)


def test_no_point_of_an_edge_or_a_side_is_marked_as_a_corner():
    """The chain's rays have rank 4, so several eigenvalues vanish at each boundary point."""
    example = explorer.example("chain")
    cut = section(explorer.decompose(example.matrix, example.cone).steps, 1, 3)
    assert {mark.rank for mark in cut.marks if mark.role == "corner"} <= {4}
    assert cut.facets.shape == (4, 3)
    assert np.count_nonzero(np.isnan(cut.edges[:, 0])) == 6


def elliptope_section(copies):
    """Of the 3 × 3 correlation matrices, each written `copies` times along the diagonal."""
    cells = np.eye(3)
    spanning = [cells] + [np.outer(a, b) + np.outer(b, a) for a, b in combinations(cells, 2)]
    packed = np.array([pack(np.kron(np.eye(copies), matrix)) for matrix in spanning])
    cone = explorer.SpectrahedralCone([unpack(row) for row in null_space(packed).T])
    return section(explorer.decompose(np.eye(3 * copies), cone).steps, 1, 3)


def test_the_elliptope_has_its_four_corners_marked():
    marks = elliptope_section(copies=1).marks
    corners = {tuple(np.round(mark.position, 2) + 0) for mark in marks if mark.rank == 1}
    assert len(corners) == 4


def test_no_point_of_a_smooth_side_is_marked_as_a_corner():
    """With two copies, two eigenvalues vanish all over the curved sides."""
    marks = elliptope_section(copies=2).marks
    assert all(mark.rank == 2 for mark in marks if mark.role == "corner")
