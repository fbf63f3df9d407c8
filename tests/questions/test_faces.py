"""`generic_face` and `minimal_face`, against ranks that share no code with them."""

from fractions import Fraction
from importlib import import_module
from math import comb

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from benchmarks import faces
from explorer.experiments.proofs import prove_count, stored_proofs
from tests import oracles

PLANE = explorer.MomentCone(n=2, d=2)
ELLIPTOPE = explorer.example("elliptope").cone


def numbers(face):
    return face.rank, face.dimension, face.proved


@pytest.mark.parametrize(("n", "d"), oracles.PAIRS)
def test_the_count_is_proved_and_sharp_in_the_papers_cones(n, d):
    size = comb(n + d, d)
    equations = comb(size + 1, 2) - comb(n + 2 * d, n)
    count = max(s for s in range(size) if comb(s, 2) <= equations)
    later = comb(count + 2, 2) - equations
    assert prove_count(n, d) == stored_proofs()[n, d] == (count, count, later, True)
    assert later > count + 1


@pytest.mark.parametrize(
    ("n", "d"),
    [
        pytest.param(n, d, marks=pytest.mark.slow if comb(n + d, d) > 28 else ())
        for n, d in oracles.PAIRS
    ],
)
def test_another_elimination_modulo_another_prime_agrees(n, d):
    proof = stored_proofs()[n, d]
    points = np.random.default_rng(n).integers(faces.PRIME, size=(proof.atoms + 1, n)).tolist()
    assert faces.true_face(points[:-1], d) == (proof.atoms, proof.dimension)
    assert faces.true_face(points, d) == (proof.atoms + 1, proof.next_dimension)


@pytest.mark.parametrize(("n", "d"), [(1, 3), (2, 1), (2, 2), (3, 2)])
def test_every_s_of_a_small_cone_has_its_dimension_in_fractions(n, d):
    cone = explorer.MomentCone(n=n, d=d)
    points = np.random.default_rng(0).integers(-999, 999, (cone.size + 1, n)).tolist()
    for s in range(1, cone.size + 2):
        assert numbers(explorer.generic_face(cone, s)) == (*oracles.exact_face(points[:s], d), True)
    assert numbers(explorer.generic_face(cone, 0)) == (0, 0, True)


def test_examples_in_special_position_prove_nothing(monkeypatch):
    on_a_line = np.array([oracles.exact_monomials((t, t), 2) for t in range(3)], dtype=np.int64).T
    module = import_module("explorer.questions.faces.generic_face")
    monkeypatch.setattr(module, "_random_vectors", lambda *_: on_a_line)
    face = explorer.generic_face(PLANE, 3)
    assert numbers(face) == (3, 5, False) and face.summary.startswith("Not proved")


def test_rows_with_gaps_have_generic_faces_too():
    cone = explorer.MonomialCone([[0, 0], [1, 0], [2, 0], [3, 0], [4, 0], [0, 1], [0, 2]])
    for s in range(1, cone.size + 1):
        face = explorer.generic_face(cone, s)
        points = np.random.default_rng(s).permutation(40)[: 2 * s].reshape(s, 2) - 20
        exact = explorer.minimal_face(cone.matrix(points), cone, exact=True)
        assert numbers(face) == numbers(exact)


@pytest.mark.parametrize(
    ("cone", "s", "cause"),
    [
        (explorer.MomentCone(n=20, d=2), 100, "Too large"),
        (ELLIPTOPE, 2, "need a MomentCone"),
        (PLANE, -1, "s must be a whole number"),
    ],
)
def test_generic_face_names_what_it_refuses(cone, s, cause):
    with pytest.raises(explorer.InputError, match=cause):
        explorer.generic_face(cone, s)


@pytest.mark.parametrize("case", oracles.shared_list("faces.json"))
def test_each_shared_face_is_proved(case):
    cone = explorer.MomentCone(n=len(case["points"][0]), d=case["d"])
    face = explorer.minimal_face(cone.matrix(case["points"]), cone, exact=True)
    assert numbers(face) == (case["rank"], case["dimension"], True)


@settings(max_examples=30)
@given(
    st.lists(st.tuples(*[st.fractions(-2, 2, max_denominator=3)] * 2), min_size=1, max_size=7),
    st.integers(0, 10**12),
)
def test_fractions_get_the_face_of_an_elimination_in_fractions(points, shift):
    vectors = np.array([oracles.exact_monomials((x + shift, y), 2) for x, y in points])
    face = explorer.minimal_face(vectors.T @ vectors, PLANE, exact=True)
    assert numbers(face) == (*oracles.exact_face(points, 2), True)


@pytest.mark.parametrize("exact", [False, True])
def test_the_exposing_matrix_vanishes_on_the_face_alone(exact):
    face = explorer.minimal_face(PLANE.matrix([[0, 1], [1, 2], [2, 3]]), PLANE, exact=exact)
    assert numbers(face) == (3, 5, exact)
    np.testing.assert_allclose(np.linalg.eigvalsh(face.exposing), [0, 0, 0, 1, 1, 1], atol=1e-12)
    on, off = (np.vdot(face.exposing, PLANE.matrix([point])) for point in ([5, 6], [5, 7]))
    assert abs(on) < 1e-9 < 1 < off


@pytest.mark.parametrize(
    ("matrix", "face"),
    [
        (np.eye(3), (3, 4)),
        (np.ones((3, 3)), (1, 1)),
        ([[1, 1, 0.5], [1, 1, 0.5], [0.5, 0.5, 1]], (2, 2)),
        ([[2, -1, -1], [-1, 2, -1], [-1, -1, 2]], (2, 1)),
        (np.zeros((3, 3)), (0, 0)),
    ],
)
@pytest.mark.parametrize("exact", [False, True])
def test_the_faces_of_the_elliptope(matrix, face, exact):
    assert numbers(explorer.minimal_face(matrix, ELLIPTOPE, exact=exact)) == (*face, exact)


def test_constraints_and_blocks_in_fractions_are_not_rounded():
    third = Fraction(1, 3)
    cone = explorer.SpectrahedralCone([[[third, 0], [0, -1]]])
    assert numbers(explorer.minimal_face([[3, 0], [0, 1]], cone, exact=True)) == (2, 2, True)
    blocks = explorer.BlockCone([[[0, 0], [1, 0]], [[0, 0], [0, 1]]])
    given = [[[1, third], [third, third**2]], [[1, 0], [0, 1]]]
    assert numbers(explorer.minimal_face(given, blocks, exact=True)) == (3, 3, True)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 0, 1], [0, 1, 0], [1 + 2**-52, 0, 3]], "not exactly symmetric"),
        (
            [[1, 0, 1], [0, 1 + 2**-52, 0], [1, 0, 3]],
            "row 2, column 2 differs from row 1, column 3",
        ),
        ([[1, 0, 1], [0, 1, 0], [1, 0, 1 - 2**-53]], "not positive semidefinite"),
        ([[1, 0], [0, 1]], "wrong shape"),
    ],
)
def test_an_exact_answer_forgives_no_last_bit(matrix, cause):
    with pytest.raises(explorer.InputError, match=cause):
        explorer.minimal_face(matrix, explorer.MomentCone(n=1, d=2), exact=True)


def test_noise_and_lost_digits_are_said():
    matrix = oracles.planted_matrix(PLANE, 4)[0]
    noisy = explorer.minimal_face(matrix.round(6), PLANE)
    assert numbers(noisy) == (4, 4, False) and "nearby matrix" in noisy.summary
    cone = explorer.MomentCone(n=2, d=3)
    lost = explorer.minimal_face(cone.matrix(cone.sample(7).points + 3000), cone)
    assert lost.dimension is None and lost.summary.startswith("Not determined")
