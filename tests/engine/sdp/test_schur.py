"""The two forms of the Newton system solve one problem."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.engine.sdp.interior_point import follow_path, interior_point
from explorer.engine.sdp.program import Program
from explorer.engine.sdp.schur import OverMoments, OverSpan
from explorer.geometry.faces import minimal_face
from explorer.numerics.symmetric import random_symmetric

GAPPY = explorer.MonomialCone([[0, 0], [1, 0], [0, 1], [1, 1], [2, 0], [2, 1], [1, 2], [0, 3]])


def program_of(cone, points, seed=0):
    """A random objective over the face of these atoms."""
    vectors = cone.vectors(np.c_[np.ones(len(points)), points])
    basis, values, _ = np.linalg.svd(vectors)
    rank = int((values > 1e-9 * values[0]).sum())
    face = minimal_face(cone, basis[:, :rank], basis[:, rank:], 1e-13)
    objective = random_symmetric(rank, np.random.default_rng(seed))
    return Program(face.span, objective, np.eye(rank), np.diag(values[:rank] ** 2), (cone, face))


def assert_optimal(program, primal, dual):
    """Weak duality, from the span alone: B − cZ − λI is orthogonal to it, and ⟨Y, Z⟩ vanishes."""
    span = program.span.reshape(len(program.span), -1)
    assert np.linalg.norm(span.T @ (span @ primal.ravel()) - primal.ravel()) < 1e-9
    assert np.trace(primal) == pytest.approx(1, abs=1e-9)
    assert min(np.linalg.eigvalsh(primal)[0], np.linalg.eigvalsh(dual)[0]) > -1e-12
    columns = span @ np.c_[dual.ravel(), program.trace.ravel()]
    cost = span @ program.objective.ravel()
    multiples = np.linalg.lstsq(columns, cost)[0]
    assert np.linalg.norm(columns @ multiples - cost) < 1e-6
    assert 0 <= multiples[0] * np.vdot(primal, dual) < 1e-6


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.sets(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=2), st.integers(0, 99))
def test_the_sparse_products_equal_their_definitions(rows, seed):
    cone = explorer.MonomialCone(sorted(rows | {(0, 0), (1, 0), (0, 1)})).conditioned
    draw, basis = np.random.default_rng(seed), cone.subspace()
    weight, kernel = random_symmetric(cone.size, draw), draw.standard_normal((cone.size, 2))
    gram = np.tensordot(basis, weight @ basis @ weight, ((1, 2), (1, 2)))
    np.testing.assert_allclose(cone.weighted_gram(weight), gram, atol=1e-12)
    images = (basis @ kernel).reshape(cone.dimension, -1).T
    np.testing.assert_allclose(cone.kernel_equations(kernel), images, atol=1e-12)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("cone", "s", "on_a_sphere"),
    [
        (explorer.MomentCone(n=4, d=2), 30, False),
        (explorer.MomentCone(n=4, d=2), 13, False),
        (explorer.MomentCone(n=3, d=3), 40, True),  # The kernel's equations are dependent.
        (GAPPY, 20, False),
    ],
)
def test_both_forms_reach_the_optimum(cone, s, on_a_sphere, seed):
    points = cone.sample(s=s, seed=seed).points
    if on_a_sphere:
        points = points / np.linalg.norm(points, axis=1, keepdims=True)
    program = program_of(cone.conditioned, points, seed)
    for form in (OverSpan(program.span), OverMoments(*program.moments)):
        assert_optimal(program, *follow_path(program, form))


def test_a_large_face_is_solved_over_moments_and_falls_back_on_its_span(monkeypatch):
    cone = explorer.MomentCone(n=7, d=2).conditioned
    program, calls = program_of(cone, cone.sample(s=80, seed=0).points), []

    def indefinite(weight):
        calls.append(weight.dtype)
        return -np.eye(cone.dimension, dtype=weight.dtype)

    assert_optimal(program, *interior_point(program))
    monkeypatch.setattr(cone, "weighted_gram", indefinite)
    assert_optimal(program, *interior_point(program))
    assert calls == [np.float32, np.float64]
