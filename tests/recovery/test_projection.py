"""Conjugate gradients against the principal angles of a dense computation."""

import itertools

import numpy as np
import pytest
from scipy.linalg import orth

import explorer
from explorer.geometry.faces import Face, minimal_face, subface
from explorer.geometry.frames import frames
from explorer.geometry.input import Input
from explorer.numerics.symmetric import random_symmetric, unpack
from explorer.recovery import generators
from explorer.recovery.faces.projection import project_on_span, project_roughly
from tests import oracles


def face_of(cone, points):
    vectors = np.linalg.svd(cone.matrix(points))[0]
    return Face(vectors[:, : len(points)], vectors[:, len(points) :], None)


def dense(face, n, draw):
    """The projection on L, a basis of L, and the smallest sine outside it."""
    hankel = orth(oracles.hankel_basis(n, 2).reshape(-1, draw.size).T)
    both = np.kron(face.range, face.range)
    _, sines, turn = np.linalg.svd(hankel - both @ (both.T @ hankel), full_matrices=False)
    span = hankel @ turn[sines < 1e-10].T
    element = (both.T @ span @ (span.T @ draw.ravel())).reshape(face.rank, -1)
    return element, (both.T @ span).T.reshape(-1, *element.shape), sines[sines >= 1e-10].min()


# The operator goes through the range at s=9, and through the kernel at s=16.
@pytest.mark.parametrize("s", [9, 16])
@pytest.mark.parametrize(
    ("project", "goal", "error"), [(project_on_span, 0.0, 1e-5), (project_roughly, 1e-4, 1e-4)]
)
@pytest.mark.parametrize("general", [False, True])
def test_the_projection_and_its_margin_are_the_dense_ones(s, project, goal, error, general):
    cone = explorer.MomentCone(6, 2)
    face = face_of(cone, cone.sample(s=s).points)
    draw = random_symmetric(cone.size, np.random.default_rng(0))
    element, span, sine = dense(face, 6, draw)
    if general:
        cone = explorer.SpectrahedralCone(unpack(cone.constraints.toarray()))
    found = project(cone, face, draw, goal, 1000)
    within = np.tensordot(np.tensordot(span, found.element, 2), span, 1)
    assert len(span) == s and np.linalg.norm(found.element - within) < error
    assert np.linalg.norm(within - element) < error
    assert found.margin == pytest.approx(sine, rel=0.05)


@pytest.mark.parametrize("distance", [0, 1e-8, 1e-6, 1e-4, 1e-3, 1e-2])
def test_single_precision_hides_no_small_sine(distance):
    """Three points on a line give the face a further dimension, and near it a small sine."""
    cone = explorer.MomentCone(8, 2)
    points = cone.sample(s=20, seed=1).points.copy()
    points[:3] = np.linspace(-1, 1, 3)[:, None] + distance * points[:3]
    face = face_of(cone.conditioned, points)
    true = minimal_face(cone.conditioned, face.range, face.kernel, 0.0, 20).margin
    result = explorer.decompose(cone.matrix(points), cone, rule="atoms")
    assert true < 10 * distance + 1e-12
    assert result.complete and result.margin <= 3 * true


def test_reflections_give_the_subface_that_is_found_afresh():
    cone = explorer.MomentCone(5, 2)
    turn = np.linalg.qr(np.random.default_rng(0).standard_normal((21, 21)))[0]
    whole = Face(np.eye(21), np.empty((21, 0)), cone.subspace())
    face = subface(whole, turn[:, 1:], turn[:, :1], 1e-13)
    lifted = (face.range @ face.span @ face.range.T).reshape(face.dimension, -1)
    assert face.dimension == 126 - 21
    assert lifted @ lifted.T == pytest.approx(np.eye(105), abs=1e-12)
    basis = oracles.hankel_basis(5, 2)
    assert max(oracles.distance_from_span(row.reshape(21, 21), basis) for row in lifted) < 1e-12


def test_a_large_frame_moves_a_matrix_as_its_dense_form_does():
    cone = explorer.MomentCone(17, 2)
    matrix = cone.matrix(cone.sample(s=5).points + 1)
    frame = frames(Input(matrix, cone))[0]
    assert frame.inward(matrix) == pytest.approx(frame.forward @ matrix @ frame.forward.T, abs=1e-7)


def test_one_lucky_draw_does_not_certify_a_noisy_face(monkeypatch):
    cone = explorer.MomentCone(12, 2)
    matrix = cone.matrix(cone.sample(s=30).points).round(6)
    assert explorer.decompose(matrix, cone).unique
    distances = itertools.chain([2e-4], itertools.repeat(1.0))
    monkeypatch.setattr(generators, "distance_from_generators", lambda *_: next(distances))
    monkeypatch.setattr(generators, "dense_face_fits", lambda *_: False)
    assert explorer.decompose(matrix, cone).verdict == "atomic"
