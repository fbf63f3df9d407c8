import dataclasses
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.checks.rays import check_ray
from explorer.engine.face.curved import CurvedFace
from explorer.errors import StepError
from explorer.files.reports import result_report
from explorer.geometry.thresholds import expected_face_dimension
from tests import oracles
from tests.oracles import planted_matrix

CONE = explorer.MomentCone(n=3, d=2)


@pytest.mark.parametrize(("n", "d"), oracles.PAIRS)
def test_atoms_are_unique_at_the_dimension_count(n, d):
    cone = explorer.MomentCone(n=n, d=d)
    matrix, planted = planted_matrix(cone, explorer.thresholds(cone).dimension_count)
    result = explorer.decompose(matrix, cone)
    assert result.atomic and result.unique
    assert oracles.atom_error(result.atoms.points, planted.points) < 1e-6
    np.testing.assert_allclose(np.sort(result.atoms.weights), np.sort(planted.weights), atol=1e-6)


@pytest.mark.parametrize(("n", "d"), oracles.PAIRS)
def test_atom_rule_recovers_at_the_range_bound(n, d):
    cone = explorer.MomentCone(n=n, d=d)
    matrix, planted = planted_matrix(cone, cone.size - n - 1)
    result = explorer.decompose(matrix, cone, rule="atoms")
    assert result.atomic
    assert oracles.atom_error(result.atoms.points, planted.points) < 1e-6


@pytest.mark.parametrize(
    ("n", "d", "ranks"),
    [
        (3, 2, {1, 6}),
        (2, 3, {1, 7}),
        (4, 2, None),
        (5, 2, None),
        (3, 3, None),
        (2, 4, None),
        (2, 2, {1}),
        (1, 4, {1}),
        (4, 1, {1}),
    ],
)
def test_full_rank_matrices_split_into_extreme_rays(n, d, ranks):
    cone, basis, seen = explorer.MomentCone(n=n, d=d), oracles.hankel_basis(n, d), set()
    for seed in range(6):
        matrix = planted_matrix(cone, cone.size, seed)[0]
        result = explorer.decompose(matrix, cone, seed=seed)
        assert result.complete and not result.unique
        left = matrix
        for step in result.steps:
            oracles.assert_extreme_ray(step.ray, step.ray_rank, basis)
            np.testing.assert_allclose(step.spectrum, np.linalg.eigvalsh(left)[::-1], atol=1e-10)
            left = left - step.t * step.ray
            assert step.residual == pytest.approx(
                np.linalg.norm(left) / np.linalg.norm(matrix), abs=1e-13
            )
        assert np.linalg.norm(left) < 1e-9 * np.linalg.norm(matrix)
        seen.update(result.ray_ranks)
    assert ranks is None or seen == ranks


@settings(max_examples=60)
@given(
    st.sampled_from([(1, 2), (2, 1), (2, 2), (3, 2), (2, 3)]),
    st.integers(1, 12),
    st.integers(0, 10**6),
    st.sampled_from(["random", "atoms"]),
)
def test_any_sample_decomposes_with_shrinking_faces(shape, s, seed, rule):
    cone = explorer.MomentCone(*shape)
    matrix = planted_matrix(cone, s, seed)[0]
    result = explorer.decompose(matrix, cone, seed=seed, rule=rule)
    assert result.complete
    np.testing.assert_allclose(sum(step.t * step.ray for step in result.steps), matrix, atol=1e-8)
    assert all(np.diff([step.face_dim for step in result.steps]) < 0)
    assert result.steps[0].face_dim == expected_face_dimension(cone, s)


def test_face_dimensions_agree_with_the_definition():
    cone, basis = explorer.MomentCone(n=4, d=2), oracles.hankel_basis(4, 2)
    for step in explorer.steps(planted_matrix(cone, 15)[0], cone):
        assert step.face_dim == oracles.face_dimension(step.iterate, step.face_rank, basis)


def test_a_correlation_matrix_splits_in_the_cone_of_equal_diagonals():
    unit = np.eye(4)
    cone = explorer.SpectrahedralCone([np.diag(unit[0] - unit[j]) for j in (1, 2, 3)])
    matrix = np.corrcoef(np.random.default_rng(0).standard_normal((4, 9)))
    for seed in range(10):
        result = explorer.decompose(matrix, cone, seed=seed, rule="atoms" if seed % 2 else "random")
        assert result.complete and result.residual < 1e-9 and not len(result.atoms.points)
        for step in result.steps:
            oracles.assert_extreme_ray(step.ray, step.ray_rank, oracles.equal_diagonal_basis(4))


def test_a_simplex_whose_generators_overlap_is_certified():
    """diag(a, b, a + b) has two extreme rays, of rank 2 each, in a face of rank 3."""
    unit = np.eye(3)
    off = [np.outer(unit[i], unit[j]) for i, j in [(0, 1), (0, 2), (1, 2)]]
    cone = explorer.SpectrahedralCone([*off, np.diag([1.0, 1, -1])])
    result = explorer.decompose(np.diag([1.0, 2, 3]), cone)
    assert result.unique and result.ray_ranks == [2, 2]
    assert sorted(step.t for step in result.steps) == pytest.approx([2, 4])
    assert [step.face_rank for step in result.steps] == [3, 2]


@pytest.mark.parametrize("path", oracles.case_files())
def test_shared_cases_through_the_api(path):
    expected = oracles.expected_of(path)
    matrix, cone = explorer.load(path, degree=expected.get("degree"))
    if "refused" in expected:
        with pytest.raises(explorer.InputError, match=expected["refused"]):
            explorer.decompose(matrix, cone)
    else:
        oracles.assert_expected(result_report(explorer.decompose(matrix, cone)), expected)


def test_steps_are_lazy_immutable_and_those_of_decompose():
    matrix = planted_matrix(CONE, 10)[0]
    run = explorer.steps(matrix, CONE, seed=3)
    step = next(run)
    assert len(run.taken) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        step.t = 1
    for array in (step.ray, step.spectrum, step.ray_factor):
        assert not array.flags.writeable
    whole = explorer.decompose(matrix, CONE, seed=3)
    assert [s.t for s in run.result().steps] == [s.t for s in whole.steps]
    assert matrix.flags.writeable


def test_a_sum_of_rays_fails_the_check():
    factor = CONE.vectors(np.array([[1.0, 0, 0, 1], [1, 1, 0, 0]]))
    assert check_ray(CONE, factor).dimension == 2 and "not extreme" in check_ray(CONE, factor).fault
    assert "misses the constraints" in check_ray(CONE, np.ones((10, 1)).cumsum(axis=0)).fault


def failing_calls(monkeypatch, fails):
    genuine, calls = CurvedFace.minimiser, []

    def flaky(*arguments):
        calls.append(None)
        if fails(len(calls)):
            raise StepError("planted fault")
        return genuine(*arguments)

    monkeypatch.setattr(CurvedFace, "minimiser", flaky)
    return explorer.decompose(planted_matrix(CONE, 10)[0], CONE)


def test_a_failed_step_is_retried_and_recorded(monkeypatch):
    result = failing_calls(monkeypatch, lambda call: 2 <= call <= 5)
    assert result.complete and result.steps[1].retries == ("planted fault",) * 4


def test_a_run_that_keeps_failing_keeps_its_good_steps(monkeypatch):
    result = failing_calls(monkeypatch, lambda call: call > 2)
    assert len(result.steps) == 2 and not (result.complete or result.atomic or result.unique)
    assert (
        "step 3" in result.summary and "planted fault" in result.summary and "Try" in result.summary
    )


def test_choices_branch_a_run():
    matrix = planted_matrix(CONE, 5)[0]
    plain = explorer.decompose(matrix, CONE)
    for corner in plain.steps[1].corners:
        chosen = explorer.decompose(matrix, CONE, choices={2: explorer.Choice("corner", corner)})
        assert chosen.unique and chosen.steps[0].t == plain.steps[0].t
        assert corner not in chosen.steps[2].corners
    with pytest.raises(explorer.InputError, match="no corner 9"):
        explorer.decompose(matrix, CONE, choices={1: explorer.Choice("corner", 9)})


def test_a_long_run_holds_no_dense_matrix_a_step():
    import tracemalloc

    cone = explorer.MomentCone(n=20, d=2)
    matrix, planted = planted_matrix(cone, 100)
    tracemalloc.start()
    result = explorer.decompose(matrix, cone, rule="atoms")
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert result.unique and oracles.atom_error(result.atoms.points, planted.points) < 1e-8
    assert held < 20 * matrix.nbytes


def test_the_core_loads_no_heavy_library():
    code = (
        "import sys, explorer; c = explorer.MomentCone(n=3, d=2); a = c.sample(s=9);"
        "assert explorer.decompose(c.matrix(a.points, a.weights), c).complete;"
        "explorer.DecompositionModel().run();"
        "print(sorted({'panel', 'holoviews', 'bokeh', 'cvxpy'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
