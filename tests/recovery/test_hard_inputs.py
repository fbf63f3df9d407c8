import itertools

import numpy as np
import pytest

import explorer
from tests import oracles
from tests.oracles import planted_matrix

CONE = explorer.MomentCone(n=3, d=2)
GOOD = planted_matrix(CONE, 5)[0]


def changed(*entries):
    matrix = GOOD.copy()
    for i, j, amount in entries:
        matrix[i, j] += amount
    return matrix


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (GOOD[:6, :6], r"wrong shape.*\(6, 6\).*\(10, 10\)"),
        (GOOD[:6], "not square"),
        ([[1, 2], [3]], "ragged"),
        ([["a"] * 10] * 10, "real numbers"),
        (GOOD * 1j, "complex"),
        (changed((2, 3, np.nan)), r"not finite.*\(3, 4\)"),
        (changed((0, 1, 0.25)), "not symmetric.*by 0.25"),
        (changed((1, 1, 0.3)), "not Hankel.*row 2, column 2.*by 0.2"),
        (GOOD - CONE.matrix([[2, 0, 0]]), "not positive semidefinite.*eigenvalue is -"),
        (-GOOD, "not positive semidefinite"),
    ],
)
def test_refusals_say_which_and_by_how_much(matrix, cause):
    with pytest.raises(explorer.InputError, match=cause):
        explorer.steps(matrix, CONE)


@pytest.mark.parametrize(
    "options",
    [
        {"rule": "x"},
        {"method": "x"},
        {"seed": -1},
        {"tolerance": 0},
        {"tolerance": np.nan},
        {"rank": 7},
        {"rule": "atoms", "method": "paper"},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(explorer.InputError, match=next(iter(options))):
        explorer.decompose(GOOD, CONE, **options)


def test_a_face_too_large_to_solve_is_refused():
    cone = explorer.MomentCone(n=16, d=2)
    with pytest.raises(explorer.InputError, match="Too large"):
        explorer.steps(planted_matrix(cone, 150)[0], cone)


@pytest.mark.parametrize(("n", "d", "s"), [(3, 2, 6), (6, 2, 18), (2, 3, 7)])
@pytest.mark.parametrize(
    ("scale", "shift", "mass"),
    [
        ([1e3], 0, 1),
        ([1e-3], 0, 1),
        ([1e3, 1e-3, 1], 0, 1),
        ([1], 10, 1),
        ([1], 0, 1e-12),
        ([1], 0, 1e12),
    ],
)
def test_scale_shift_and_mass_do_not_change_the_atoms(n, d, s, scale, shift, mass):
    cone, scale = explorer.MomentCone(n=n, d=d), np.resize(scale, n)
    for seed in range(3):
        planted = cone.sample(s=s, seed=seed)
        result = explorer.decompose(
            cone.matrix(planted.points * scale + shift, planted.weights * mass), cone
        )
        assert result.unique
        assert oracles.atom_error((result.atoms.points - shift) / scale, planted.points) < 1e-5


@pytest.mark.parametrize("mass", [1e-12, 1e12])
def test_mass_does_not_change_the_path(mass):
    matrix = planted_matrix(CONE, 10)[0]
    plain, scaled = explorer.decompose(matrix, CONE), explorer.decompose(mass * matrix, CONE)
    assert [step.t / mass for step in scaled.steps] == pytest.approx(
        [s.t for s in plain.steps], rel=1e-3
    )


@pytest.mark.parametrize(("scale", "shift"), [(1e3, 0), (1e-3, 0), (1, 10)])
def test_tiers_of_eigenvalues_are_not_taken_for_noise(scale, shift):
    for s, seed in itertools.product((8, 10), range(4)):
        planted = CONE.sample(s=s, seed=seed)
        result = explorer.decompose(
            CONE.matrix(planted.points * scale + shift, planted.weights), CONE
        )
        assert result.complete and result.noise.rank == s and set(result.ray_ranks) == {1, 6}


def test_weights_down_to_a_millionth():
    points, weights = CONE.sample(s=6).points, np.logspace(0, -6, 6)
    result = explorer.decompose(CONE.matrix(points, weights), CONE)
    assert result.unique and oracles.atom_error(result.atoms.points, points) < 1e-6
    np.testing.assert_allclose(np.sort(result.atoms.weights)[::-1], weights, rtol=1e-5)


@pytest.mark.parametrize(("gap", "count"), [(1e-2, 5), (1e-4, 5), (1e-9, 4)])
def test_close_atoms_are_told_apart_until_rounding_merges_them(gap, count):
    points = CONE.sample(s=5).points.copy()
    points[1] = points[0] + gap
    result = explorer.decompose(CONE.matrix(points), CONE)
    assert result.atomic and len(result.atoms.points) == count
    assert np.linalg.norm(result.atoms.points[:, None] - points, axis=2).min(axis=0).max() < 1e-6


@pytest.mark.parametrize("rule", ["random", "atoms"])
def test_atoms_on_a_circle_stay_on_it(rule):
    cone, angles = explorer.MomentCone(n=2, d=3), np.arange(9.0)
    result = explorer.decompose(cone.matrix(np.c_[np.cos(angles), np.sin(angles)]), cone, rule=rule)
    assert result.atomic and not result.unique and result.steps[0].face_dim == 13
    np.testing.assert_allclose(np.linalg.norm(result.atoms.points, axis=1), 1)


@pytest.mark.parametrize(("d", "verdict"), [(2, "atomic"), (3, "high-rank"), (4, "unique")])
def test_a_grid(d, verdict):
    cone = explorer.MomentCone(n=2, d=d)
    result = explorer.decompose(cone.matrix(list(itertools.product((-1, 0, 1), repeat=2))), cone)
    assert result.verdict == verdict


@pytest.mark.parametrize("method", ["face", "paper"])
def test_the_zero_matrix_is_the_empty_sum(method):
    result = explorer.decompose(np.zeros((10, 10)), CONE, method=method)
    assert result.complete and result.steps == () and result.atoms.points.shape == (0, 3)


def test_only_atoms_at_infinity():
    far = CONE.vectors(np.array([[0.0, 1, 0, 0], [0, 0, 0.6, 0.8]]))
    result = explorer.decompose(far @ far.T, CONE)
    assert result.unique and not len(result.atoms.points)
    assert oracles.atom_error(result.atoms.at_infinity, [[1, 0, 0], [0, 0.6, 0.8]]) < 1e-9


@pytest.mark.parametrize(("n", "d"), [(2, 5), (2, 6), (1, 12), (1, 18)])
def test_an_ill_conditioned_run_is_right_or_says_it_is_not(n, d):
    cone = explorer.MomentCone(n=n, d=d)
    for seed in range(4):
        matrix = planted_matrix(cone, cone.size, seed)[0]
        result = explorer.decompose(matrix, cone, seed=seed)
        if result.complete:
            total = sum(step.t * step.ray for step in result.steps)
            assert np.linalg.norm(total - matrix) <= result.tolerance * np.linalg.norm(matrix)
            assert (
                max(
                    oracles.distance_from_span(s.ray, oracles.hankel_basis(n, d))
                    for s in result.steps
                )
                < 1e-8
            )
        else:
            assert result.summary.startswith("Could not be verified")
