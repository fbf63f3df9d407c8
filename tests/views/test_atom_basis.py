"""The atoms' basis, against its definition."""

import io
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import orth, subspace_angles

import explorer
from explorer import plots
from explorer.experiments.all_pairs import all_pairs_csv
from explorer.experiments.trials import Experiment
from explorer.plots.matrices import basis as charts
from explorer.plots.stage.captions import key_entries
from explorer.plots.studies import ranks, transition
from explorer.views.atom_basis import atom_basis
from tests import oracles


def run(n, s, seed=0, d=2, **options):
    cone = explorer.MomentCone(n=n, d=d)
    matrix, planted = oracles.planted_matrix(cone, s, seed)
    result = explorer.decompose(matrix, cone, seed=seed, **options)
    return result, planted, atom_basis(result.target, result.steps[0], planted)


@pytest.mark.parametrize(("n", "s"), [(4, 10), (4, 13), (6, 28), (2, 4)])
def test_each_iterate_and_ray_is_rebuilt_from_its_cells(n, s):
    result, planted, basis = run(n, s)
    rows = np.array(oracles.monomials(n, 2))
    vectors = (planted.points[:, None] ** rows).prod(axis=2).T * np.sqrt(planted.weights)
    for step in result.steps:
        for factor, matrix in ((step.before.factor, step.iterate), (step.ray_factor, step.ray)):
            rebuilt = vectors @ basis.matrix_of(factor) @ vectors.T
            np.testing.assert_allclose(rebuilt, matrix, atol=1e-9)
    np.testing.assert_allclose(basis.matrix_of(result.steps[0].before.factor), np.eye(s), atol=1e-8)


@pytest.mark.parametrize(("n", "s"), [(4, 10), (4, 11), (4, 13), (4, 15), (3, 7)])
def test_the_angles_are_scipys_and_the_zeros_are_the_survivors(n, s):
    result, _, basis = run(n, s)
    cone, columns = result.target.frame.cone, basis.columns.T
    pattern = (oracles.hankel_basis(n, 2) * np.outer(cone.scale, cone.scale)).reshape(
        -1, cone.size**2
    )
    diagonal = orth(np.array([np.outer(v, v).ravel() for v in columns]).T)
    mixed = np.array(
        [(np.outer(u, v) + np.outer(v, u)).ravel() for u, v in combinations(columns, 2)]
    ).T
    expected = np.sin(subspace_angles(mixed - diagonal @ (diagonal.T @ mixed), pattern.T))
    sines = basis.sines(result.steps[0])
    assert len(sines) == s * (s - 1) // 2
    np.testing.assert_allclose(sines[-len(expected) :], expected, atol=1e-6)
    assert np.count_nonzero(sines == 0) == result.steps[0].face_dim - s


@pytest.mark.parametrize("s", [10, 11, 12])
def test_recovery_is_lost_exactly_in_the_trials_that_do_not_recover(s):
    trials = [t for t in explorer.stored_study(n=4, d=2).records if t.s == s and t.trial < 12]
    for trial in trials:
        result, _, basis = run(4, s, Experiment(4, 2).trial_seed(s, trial.trial))
        lost = basis.lost_at(result.steps)
        assert (lost is None) == (trial.outcome == "recovered")
        kinds = [basis.kind_of(step) for step in result.steps]
        assert set(kinds[: (lost or len(kinds) + 1) - 1]) <= {"planted atom"}
        assert lost is None or kinds[lost - 1] != "planted atom"


def test_the_papers_method_takes_planted_atoms_too():
    result, _, basis = run(4, 9, method="paper")
    assert sorted(map(basis.atom_of, result.steps)) == list(range(9))


def test_the_charts_say_what_happened():
    result, _, basis = run(4, 13)
    steps = result.steps
    assert charts.angles_chart(basis, steps, 3).title == "28 of the 78 mixed terms of X₁ survive"
    assert "foreign atom" in charts.ray_cells_chart(basis, steps, 1).title
    assert "lost at this step" in charts.ray_cells_chart(basis, steps, 1).caption
    assert "recovery is lost at step 1" in str(key_entries(charts.kinds_chart(basis, steps)))
    (cells,) = charts.iterate_chart(basis, steps, 2).layers
    np.testing.assert_allclose(
        cells.data["image"], basis.matrix_of(steps[2].before.factor), atol=1e-8
    )


def test_certified_atoms_serve_and_dependent_ones_do_not():
    result, _, _ = run(4, 8)
    assert len(plots.atom_basis(result, 2)) == 4
    own = atom_basis(result.target, result.steps[0], None)
    assert [own.atom_of(step) for step in result.steps] == [s.simplex.taken for s in result.steps]
    crowded, planted, basis = run(4, 17)
    assert basis is None
    with pytest.raises(explorer.InputError, match="no basis of atoms"):
        plots.atom_basis(crowded, 1, planted)


def test_the_headline_plot_has_the_four_counts():
    marks = [element for element in plots.atom_counts(2) if type(element).__name__ == "Points"]
    drawn = [element.dimension_values(1)[-1] for element in marks]
    assert drawn == [53, 49, 18, 11]
    with pytest.raises(explorer.InputError, match="d=2 and d=3"):
        plots.atom_counts(4)


def test_the_papers_ranks_are_drawn_at_its_own_s_alone():
    study = explorer.stored_study(n=4, d=2)
    band = {s: ranks.histogram_chart(study, s).layers[0].data["x0"] for s in (12, 15)}
    assert band == {12: [], 15: [7.5]}
    across = ranks.heat_chart(study, 12).layers[0].data
    assert (across["x0"], across["x1"]) == ([14.5], [15.5])


def test_the_two_error_curves_have_different_keys():
    entries = key_entries(transition.errors_chart(explorer.stored_study(n=3, d=2)))
    assert len({entry[1:] for entry in entries}) == len(entries) == 3


@pytest.mark.slow
def test_one_file_holds_all_pairs():
    table = pd.read_csv(io.StringIO(all_pairs_csv()))
    assert set(zip(table.n, table.d, strict=True)) == set(oracles.PAIRS)
    row = table.set_index(["n", "d", "rule", "s"]).loc[4, 2, "random", 15]
    rays = explorer.stored_study(n=4, d=2).rays
    assert row.trials == 100 and row.rank_9 == ((rays.s == 15) & (rays["rank"] == 9)).sum()
