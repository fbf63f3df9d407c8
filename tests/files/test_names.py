"""The names of a file's variables reach everything that is made from it."""

import json

import holoviews as hv
import numpy as np
import pytest

import explorer
from explorer import plots
from explorer.algebra.printing import latex
from explorer.algebra.variables import in_order
from explorer.files.reports import atoms_csv, ray_report
from tests import oracles
from tests.cli.test_commands import run

POINTS = np.array([[1.0, 3.0], [-1.0, 3.0]])


def labelled(tmp_path, matrix, names, d=2):
    rows = oracles.monomials(len(names), d)
    labels = [
        "*".join(f"{v}^{p}" for v, p in zip(names, row, strict=True) if p) or "1" for row in rows
    ]
    path = tmp_path / "matrix.json"
    path.write_text(json.dumps({"matrix": matrix.tolist(), "monomials": labels}))
    return path


def two_atoms(tmp_path, names):
    return labelled(tmp_path, explorer.MomentCone(n=2, d=2).matrix(POINTS, [0.5, 0.5]), names)


@pytest.mark.parametrize("names", [("a", "x0"), ("x0", "a"), ("y", "x"), ("x10", "x9"), ("u", "T")])
def test_an_objective_means_the_files_own_variables(tmp_path, names):
    matrix, cone = explorer.load(two_atoms(tmp_path, names))
    objective = "({}^2 - 1)^2 + ({} - 3)^2".format(*names)
    found = explorer.extract(matrix, cone, objective=objective)
    assert (
        found.optimal
        and found.variables == cone.variables == explorer.minimize(objective).variables
    )
    assert (
        oracles.atom_error(found.points[:, [cone.variables.index(v) for v in names]], POINTS) < 1e-6
    )


def test_an_objective_in_other_names_takes_the_variables_in_order(tmp_path):
    matrix, cone = explorer.load(two_atoms(tmp_path, ("u", "v")))
    assert explorer.extract(matrix, cone, objective="(x^2 - 1)^2 + (y - 3)^2").optimal
    assert cone == explorer.MomentCone(n=2, d=2)
    with pytest.raises(explorer.InputError, match="X has u, v"):
        explorer.extract(matrix, cone, objective="(v^2 - 1)^2 + (w - 3)^2")


def test_tables_plots_and_stored_files_keep_the_columns_names(tmp_path):
    (tmp_path / "atoms.csv").write_text("b,a,weight\n1,3,0.5\n-1,3.5,0.25\n")
    matrix, cone = explorer.load(tmp_path / "atoms.csv", d=2)
    assert cone.variables == ("b", "a") and cone.labels[:5] == ["1", "b", "a", "b²", "ba"]
    result = explorer.decompose(matrix, cone)
    for answer in (explorer.extract, explorer.find_measure, explorer.signed_atoms):
        assert "<th>b</th><th>a</th>" in answer(matrix, cone)._repr_html_()
    for plot in (plots.nested_faces(result), plots.recovered_atoms(result)):
        figure = hv.render(plot, backend="bokeh")
        assert (figure.xaxis[0].axis_label, figure.yaxis[0].axis_label) == ("b", "a")
    explorer.save_run(result, tmp_path / "run.npz")
    (tmp_path / "ray.json").write_text(json.dumps(ray_report(result.steps[0], cone)))
    (tmp_path / "again.csv").write_text(atoms_csv(result.atoms, cone))
    assert explorer.load_run(tmp_path / "run.npz").cone.variables == ("b", "a")
    for name, options in (
        ("run.npz", {}),
        ("ray.json", {}),
        ("run.npz", {"degree": 1}),
        ("again.csv", {"d": 2}),
    ):
        assert explorer.load(tmp_path / name, **options)[1].variables == ("b", "a")
    np.testing.assert_allclose(explorer.load(tmp_path / "again.csv", d=2)[0], matrix)


def test_a_list_of_moments_keeps_its_names(tmp_path):
    path = tmp_path / "moments.json"
    path.write_text(
        json.dumps({"moments": [1, 0.5, 1, 1.5], "monomials": ["1", "r", "r^2", "r^3"]})
    )
    assert explorer.load(path)[1].variables == ("r",)


def test_a_proof_is_written_in_the_files_variables(tmp_path, capsys):
    path = labelled(tmp_path, explorer.example("rank-7").matrix, ("y", "z"), d=3)
    found = explorer.find_measure(*explorer.load(path))
    written = latex(found.certificate.polynomial, found.variables)
    assert "y^{6}" in written and "z^{6}" in written and "x" not in written
    assert "z⁶" in run(capsys, "measure", path)[1] and "z⁶" in found._repr_html_()


@pytest.mark.parametrize("names", [("=1+1", "b"), ("weight", "b"), ("y2", "y1"), ("x", "y")])
def test_a_name_that_a_spreadsheet_or_a_reader_would_mistake_heads_no_column(names):
    cone = explorer.MomentCone(n=2, d=2).with_variables(names)
    assert atoms_csv(explorer.Atoms(POINTS, [1, 1]), cone).startswith("x1,x2,weight")


def test_latex_runs_no_command_from_a_name():
    assert latex({(1, 2): 3}, [r"\input{a}", "x₁₂"]).count("\\input") == 0
    assert "x_{12}^{2}" in latex({(1, 2): 3}, ["theta", "x₁₂"])


def test_names_have_one_order():
    assert in_order(["x10", "Y", "x2", "x0", "a", "x"]) == ["a", "x", "x0", "x2", "x10", "Y"]


def test_an_error_names_its_option_and_only_the_command_makes_a_flag_of_it(tmp_path, capsys):
    (tmp_path / "atoms.csv").write_text("x,weight\n1,0.5\n2,0.5\n")
    with pytest.raises(explorer.InputError) as refused:
        explorer.load(tmp_path / "atoms.csv")
    assert refused.value.options == ("d",) and "--" not in str(refused.value)
    assert run(capsys, "extract", tmp_path / "atoms.csv")[2].endswith("give d. Use --d.\n")
