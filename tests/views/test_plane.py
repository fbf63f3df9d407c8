import cvxpy
import numpy as np
import pytest
from scipy.spatial import ConvexHull

import explorer
from explorer.views.plane import face_shadow, kernel_polynomials, plane_of, zero_curves
from tests import oracles
from tests.seeds import survey

#: General solvers fail on an unbounded face unless its moments are capped more tightly than ours.
CAP = 20.0


def run_of(n, d, s, seed=0, **options):
    cone = explorer.MomentCone(n=n, d=d)
    matrix, planted = oracles.planted_matrix(cone, s, seed)
    steps = explorer.decompose(matrix, cone, **options).steps
    return plane_of(matrix, cone, planted), steps, planted


def support(step, n, d, direction, box):
    """The same face from its definition: Hankel, PSD on X_k's range, and zero on its kernel."""
    basis = oracles.hankel_basis(n, d)
    vectors = np.linalg.eigh(step.iterate)[1]
    kernel, inside = vectors[:, : -step.face_rank], vectors[:, -step.face_rank :]
    if kernel.size:
        mix = np.linalg.svd((basis @ kernel).reshape(len(basis), -1))[0][:, -step.face_dim :]
        basis = np.tensordot(mix.T, basis, 1)
    y = cvxpy.Variable(len(basis))
    small = (inside.T @ basis @ inside).reshape(len(basis), -1).T @ y
    mass, point = basis[:, 0, 0] @ y, basis[:, 0, 1:3].T @ y
    shape = (step.face_rank, step.face_rank)
    constraints = [cvxpy.reshape(small, shape, "C") >> 0, mass == 1, cvxpy.abs(point) <= box]
    degrees = np.sum(oracles.monomials(n, d), axis=1)
    sizes = np.maximum(np.diag(step.iterate) / step.iterate[0, 0], box.max() ** (2 * degrees))
    constraints.append(np.einsum("fii,i->f", basis, 1 / sizes) @ y <= CAP * len(sizes))
    problem = cvxpy.Problem(cvxpy.Maximize(direction @ point), constraints)
    return problem.solve("CLARABEL", equilibrate_enable=False)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize(
    ("n", "d", "s"), [(2, 2, 5), (2, 2, 6), (2, 3, 8), (2, 3, 10), (3, 2, 7), (3, 2, 8), (1, 2, 3)]
)
def test_shadows_agree_with_an_independent_sdp(n, d, s, monkeypatch):
    monkeypatch.setattr("explorer.views.plane.LARGEST_MOMENTS", CAP)
    plane, steps, _ = run_of(n, d, s)
    for step in [step for step in steps if not step.corners][-2:]:
        outline = face_shadow(plane, steps, step.k)
        for angle in np.arange(7) + 0.3:
            direction = np.array([np.cos(angle), np.sin(angle)])
            short = support(step, n, d, direction, plane.half) - (outline @ direction).max()
            assert -1e-4 < short < 5e-3


@pytest.mark.parametrize("seed", survey(20, 2))
def test_an_unbounded_face_has_a_shadow_that_holds_its_atoms(seed):
    """One kernel cubic leaves an unbounded curve of atoms, on which the barrier method is slow."""
    plane, steps, planted = run_of(2, 3, 9, seed)
    edges = ConvexHull(face_shadow(plane, steps, 1)).equations
    assert (np.c_[planted.points, np.ones(9)] @ edges.T).max() < 5e-3


@pytest.mark.parametrize(("n", "d", "s"), [(2, 3, 7), (5, 2, 12)])
def test_a_simplicial_shadow_is_the_hull_of_its_atoms(n, d, s):
    plane, steps, planted = run_of(n, d, s)
    points = planted.points[:, :2]
    assert (
        oracles.atom_error(face_shadow(plane, steps, 1), points[ConvexHull(points).vertices]) < 1e-8
    )
    centre = planted.weights @ points / planted.weights.sum()
    np.testing.assert_allclose(plane.place(steps[0].before.factor), centre, atol=1e-10)


def test_the_papers_method_has_the_same_shadows():
    plane, steps, planted = run_of(2, 2, 4, method="paper")
    area = ConvexHull(face_shadow(plane, steps, 1)).volume
    assert area == pytest.approx(ConvexHull(planted.points).volume, rel=1e-2)


def test_five_atoms_on_a_circle_give_its_disc_and_its_curve():
    cone, angles = explorer.MomentCone(n=2, d=2), np.array([0.1, 1.5, 2.4, 4, 5.2])
    planted = explorer.Atoms(np.c_[np.cos(angles), np.sin(angles)], np.ones(5))
    matrix = cone.matrix(planted.points)
    plane, steps = plane_of(matrix, cone, planted), explorer.decompose(matrix, cone).steps
    outline = face_shadow(plane, steps, 1)
    polynomials = kernel_polynomials(plane, steps[0].before.factor, steps[0].face_rank)
    curve, count = zero_curves(plane, polynomials), polynomials.shape[1]
    assert len(outline) > 30 and count == 1
    np.testing.assert_allclose(np.linalg.norm(outline, axis=1), 1, atol=1e-3)
    np.testing.assert_allclose(np.linalg.norm(curve[:-1], axis=1), 1, atol=1e-3)


def test_rays_at_infinity_and_cones_without_a_plane():
    far, disc = explorer.example("infinity"), explorer.example("disc")
    steps = explorer.decompose(far.matrix, far.cone).steps
    outline = face_shadow(plane_of(far.matrix, far.cone), steps, 1)
    assert oracles.atom_error(outline, [[-0.5, 0.2], [0.6, -0.4]]) < 1e-8
    assert plane_of(disc.matrix, disc.cone) is None
