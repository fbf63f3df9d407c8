"""Rows with gaps, moments of odd top degree, and matrices that fit no pattern."""

import itertools
import json

import numpy as np
import pytest
from scipy.linalg import toeplitz

import explorer
from explorer import plots
from explorer.cli import main
from explorer.files.load import read
from explorer.files.reports import ray_report
from tests import oracles


def moment_matrix(rows, points, weights):
    values = (np.array(points, float)[:, None] ** np.array(rows)).prod(axis=2)
    return values.T @ (values * np.array(weights)[:, None])


def labelled(labels, matrix):
    return read(json.dumps({"monomials": labels, "matrix": matrix.tolist()}))


def moment_vector(n, degree, points, weights):
    rows = oracles.monomials(n, degree)
    moments = weights @ (points[:, None] ** np.array(rows)).prod(axis=2)
    return json.dumps({"exponents": rows, "moments": moments.tolist()})


NEWTON = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, 1]]
POINTS = [[0.5, -1, 2], [-1, 0.3, 0.7]]


def test_a_newton_basis_works_for_every_function_and_plot(tmp_path):
    loaded = labelled(NEWTON[::-1], moment_matrix(NEWTON[::-1], POINTS, [1, 2]))
    matrix, cone = loaded.matrix, loaded.cone
    assert cone == explorer.MonomialCone(NEWTON)
    result = explorer.decompose(matrix, cone)
    assert result.unique and oracles.atom_error(result.atoms.points, POINTS) < 1e-12
    assert oracles.atom_error(explorer.extract(matrix, cone).points, POINTS) < 1e-12
    assert explorer.decompose(matrix, cone, method="paper").complete
    explorer.save_run(result, tmp_path / "run.npz")
    assert explorer.load_run(tmp_path / "run.npz").summary == result.summary
    assert read(json.dumps(ray_report(result.steps[0], cone))).cone == cone
    plots.save_html(result, tmp_path / "run.html")
    assert "xy" in (tmp_path / "run.html").read_text()
    assert plots.recovered_atoms(result) and plots.ray(result.steps[0], cone)


@pytest.mark.parametrize("rule", ["random", "atoms"])
def test_a_full_face_of_a_partial_basis_splits_into_verified_rays(rule):
    cone = explorer.MonomialCone(NEWTON)
    result = explorer.decompose(oracles.planted_matrix(cone, 20)[0], cone, rule=rule)
    assert result.complete and not result.unique


@pytest.mark.parametrize(
    ("labels", "rows", "names"),
    [
        (["1", "x", "θ", "θx"], [[0, 0], [1, 0], [0, 1], [1, 1]], ("x", "θ")),
        (["1", "x", "theta", "theta*x"], [[0, 0], [0, 1], [1, 0], [1, 1]], ("theta", "x")),
        (["1", "x1", "x2", "x1x2"], [[0, 0], [1, 0], [0, 1], [1, 1]], ("x1", "x2")),
        (["1", "x1", "x2"], [[0, 0], [1, 0], [0, 1]], ("x1", "x2")),
        (["1", "x", "y", "x^2"], [[0, 0], [1, 0], [0, 1], [2, 0]], ("x", "y")),
        (["1", "x", "y", "xy"], [[0, 0], [1, 0], [0, 1], [1, 1]], ("x", "y")),
    ],
)
def test_labels_of_a_partial_basis(labels, rows, names):
    loaded = labelled(labels, moment_matrix(rows, [[0.5, -2]], [1]))
    assert loaded.cone.own_names == names
    np.testing.assert_allclose(explorer.extract(loaded.matrix, loaded.cone).points, [[0.5, -2]])


@pytest.mark.parametrize(
    ("rows", "said", "point"),
    [
        ([[0, 0], [1, 0], [0, 2]], "cannot determine the sign of y", [0.5, 2]),
        ([[0, 0, 0], [1, 0, 0], [0, 1, 1]], "cannot determine y, z", [0.5, np.nan, np.nan]),
    ],
)
def test_undetermined_coordinates_are_named(rows, said, point):
    loaded = labelled(rows, moment_matrix(rows, [[0.5, -2, 3][: len(point)]], [1]))
    found = explorer.extract(loaded.matrix, loaded.cone)
    summary = explorer.decompose(loaded.matrix, loaded.cone).summary
    assert all(said in text for text in (" ".join(loaded.notes), found.summary, summary))
    assert found.verdict != "unique" and "Unique atoms" not in summary
    np.testing.assert_allclose(np.abs(found.points), [point])


@pytest.mark.parametrize("values", [(-1, 1), (0, 1)])
def test_neighbouring_corners_over_a_square_free_basis(values):
    rows = [row for row in itertools.product((0, 1), repeat=4) if sum(row) <= 2]
    points = np.array(values)[[[0, 0, 1, 1], [0, 1, 1, 1], [1, 1, 0, 0], [1, 1, 0, 1]]]
    loaded = labelled(rows, moment_matrix(rows, points, [1, 2, 3, 4]))
    assert oracles.atom_error(explorer.extract(loaded.matrix, loaded.cone).points, points) < 1e-9


@pytest.mark.parametrize("count", [2, 3, 6])
def test_moments_of_odd_degree_give_the_gauss_rule(count, tmp_path):
    nodes, weights = np.polynomial.legendre.leggauss(count)
    moments = [2 / (k + 1) * (k % 2 == 0) for k in range(2 * count)]
    loaded = read(json.dumps({"exponents": list(range(2 * count)), "moments": moments}))
    found, result = (f(loaded.matrix, loaded.cone) for f in (explorer.extract, explorer.decompose))
    assert (found.verdict, found.degree) == ("many", 2 * count - 1)
    for atoms in (found, result.atoms):
        order = atoms.points[:, 0].argsort()
        np.testing.assert_allclose(atoms.points[order, 0], nodes, atol=1e-10)
        np.testing.assert_allclose(atoms.weights[order], weights, atol=1e-10)
    explorer.save_run(result, tmp_path / "run.npz")
    assert not result.unique and not explorer.load_run(tmp_path / "run.npz").unique
    assert not explorer.decompose(*explorer.load(tmp_path / "run.npz")).unique


@pytest.mark.parametrize("count", [3, 12])
def test_odd_moments_in_two_variables_are_all_matched(count):
    planted = explorer.MomentCone(n=2, d=2).sample(s=count, seed=0)
    text = moment_vector(2, 3, planted.points, planted.weights)
    loaded = read(text)
    found = explorer.extract(loaded.matrix, loaded.cone)
    again = json.loads(moment_vector(2, 3, found.points, found.weights))["moments"]
    np.testing.assert_allclose(again, json.loads(text)["moments"], atol=1e-6)
    assert len(found.points) == min(count, 4) and read(text, d=1).cone.d == 1


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (toeplitz(np.cos(np.arange(6)) + 0.5 ** np.arange(6)), "Toeplitz"),
        (np.corrcoef(np.random.default_rng(0).standard_normal((7, 4))), "Max-Cut"),
        (np.cov(np.random.default_rng(0).standard_normal((7, 4))), "only some of the monomials"),
    ],
)
def test_a_matrix_with_no_pattern_is_flagged(matrix, cause, tmp_path, capsys):
    np.save(tmp_path / "in.npy", matrix)
    with pytest.warns(UserWarning, match=cause):
        explorer.load(tmp_path / "in.npy")
    for command in ("decompose", "extract"):
        assert main([command, str(tmp_path / "in.npy")]) == 1
        output = capsys.readouterr().out
        assert cause in output and "weight" not in output
    assert main(["decompose", str(tmp_path / "in.npy"), "--d", "1"]) == 0
