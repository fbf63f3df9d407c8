import gc
import weakref
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import explorer
from explorer.algebra.printing import polynomial_text
from explorer.geometry.cones.moments import BombieriCone
from explorer.geometry.frames import frames
from explorer.geometry.input import Input
from explorer.geometry.kernel import flatness_ranks, kernel_basis
from explorer.numerics.symmetric import pack, random_symmetric
from tests import oracles

shapes = st.tuples(st.integers(1, 4), st.integers(1, 3))


def test_monomials_are_in_the_papers_order():
    cone = explorer.MomentCone(n=3, d=2)
    assert " ".join(cone.labels) == "1 x y z x² xy xz y² yz z²"
    for n, d in [(1, 5), (2, 4), (4, 3)]:
        assert list(map(tuple, explorer.MomentCone(n=n, d=d).monomials)) == oracles.monomials(n, d)


def test_matrix_agrees_with_exact_arithmetic():
    points, weights = [[Fraction(1, 3), -2], [Fraction(5, 7), Fraction(1, 2)]], [2, Fraction(1, 5)]
    rows = oracles.monomials(2, 3)
    atoms = list(zip(points, weights, strict=True))
    exact = [
        [sum(w * x ** (a + c) * y ** (b + e) for (x, y), w in atoms) for a, b in rows]
        for c, e in rows
    ]
    found = explorer.MomentCone(n=2, d=3).matrix(points, weights)
    np.testing.assert_allclose(found, np.array(exact, dtype=float), rtol=1e-14)


@given(shapes, st.integers(0, 99))
def test_projection_is_onto_the_hankel_matrices(shape, seed):
    cone = explorer.MomentCone(*shape)
    matrix = random_symmetric(cone.size, np.random.default_rng(seed))
    basis = oracles.hankel_basis(*shape)
    assert cone.dimension == len(basis)
    assert oracles.distance_from_span(cone.project(matrix), basis) < 1e-12
    assert cone.defect(matrix) == pytest.approx(
        oracles.distance_from_span(matrix, basis), abs=1e-12
    )


@given(shapes, st.sampled_from([explorer.MomentCone, BombieriCone]))
def test_constraints_and_subspace_are_orthonormal_complements(shape, kind):
    cone = kind(*shape)
    both = np.r_[cone.constraints.toarray(), pack(cone.subspace())]
    np.testing.assert_allclose(both @ both.T, np.eye(both.shape[1]), atol=1e-13)


@given(shapes, st.integers(0, 99))
def test_a_frame_is_a_change_of_variables(shape, seed):
    cone = explorer.MomentCone(*shape)
    planted = cone.sample(s=5, seed=seed)
    points = 3 * planted.points + 1
    matrix = cone.matrix(points, planted.weights)
    frame = frames(Input(matrix, cone))[0]
    moved = frame.cone.matrix((points - frame.centre) / frame.spread, planted.weights / frame.mass)
    np.testing.assert_allclose(frame.inward(matrix), moved, atol=1e-8 * np.abs(moved).max())
    np.testing.assert_allclose(frame.backward @ frame.forward, np.eye(cone.size), atol=1e-8)


def test_thresholds_match_the_published_table():
    found = [explorer.thresholds(explorer.MomentCone(*pair)) for pair in oracles.PAIRS]
    assert [t.flat_extension for t in found] == [4, 5, 6, 7, 8, 9, 10, 11, 6, 10, 15, 21]
    assert [t.theorem for t in found] == [2, 3, 5, 7, 9, 12, 15, 18, 2, 6, 12, 20]
    assert [t.dimension_count for t in found] == [6, 10, 15, 20, 26, 33, 41, 49, 7, 16, 29, 48]
    assert [t.range_bound for t in found] == [6, 10, 15, 21, 28, 36, 45, 55, 7, 16, 30, 50]


def test_samples_are_uniform():
    planted = explorer.MomentCone(n=2, d=1).sample(s=20_000, seed=0)
    levels = np.linspace(0, 1, 5)
    np.testing.assert_allclose(np.quantile(planted.weights, levels), levels, atol=0.02)
    np.testing.assert_allclose(np.quantile(planted.points, levels), 2 * levels - 1, atol=0.02)


def test_general_cones_take_sparse_and_dependent_constraints():
    first = np.diag([1.0, -1, 0])
    cone = explorer.SpectrahedralCone(
        [first, sparse.csr_array(1e-20 * np.diag([0.0, 1, -1])), 2 * first]
    )
    assert cone.constraint_count == 2
    assert np.linalg.norm(cone.project(np.diag([1.0, 2, 6])) - 3 * np.eye(3)) < 1e-14


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: explorer.MomentCone(n=0, d=2), "n must be"),
        (lambda: explorer.MomentCone(n=2, d=1.5), "d must be"),
        (lambda: explorer.MomentCone(n=10**9, d=20), "Too large"),
        (lambda: explorer.MomentCone(n=2, d=2).sample(s=10**9), "Too large"),
        (lambda: explorer.MomentCone(n=2, d=2).matrix([[1, 2, 3]]), "shape"),
        (lambda: explorer.MomentCone(n=1, d=2).matrix([[1e200]]), "overflow"),
        (lambda: explorer.SpectrahedralCone([]), "size"),
        (lambda: explorer.SpectrahedralCone([np.eye(2), np.eye(3)]), "Constraint 2"),
    ],
)
def test_bad_cones_are_refused(build, cause):
    with pytest.raises(explorer.InputError, match=cause):
        build()


def test_kernel_of_points_on_a_circle_is_the_circle():
    cone, angles = explorer.MomentCone(n=2, d=2), np.arange(5.0)
    factor = cone.vectors(np.c_[np.ones(5), np.cos(angles), np.sin(angles)])
    assert [polynomial_text(row, cone.labels) for row in kernel_basis(factor)] == ["y² + x² − 1"]
    assert flatness_ranks(factor @ factor.T, cone) == (3, 5)


def test_large_cones_share_one_table_which_goes_with_the_last_of_them():
    cone = explorer.MomentCone(n=37, d=2)
    assert cone.conditioned.forms is cone.forms
    table = weakref.ref(cone.forms)
    del cone
    gc.collect()
    assert table() is None
