"""Labels are used, or refused by name. Lists of moments are read in every usual layout."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from numpy.polynomial.chebyshev import chebval
from scipy.io import savemat
from scipy.linalg import toeplitz

import explorer
from explorer.cli import main
from explorer.files.load import read
from tests import oracles

FOLDER = oracles.CASES.parent / "labels"
EXPECTED = json.loads((FOLDER / "expected.json").read_text()) if FOLDER.exists() else {}

POINTS, WEIGHTS = np.array([[0.25, -0.5], [-1, 0.75], [0.5, 1.5]]), np.array([0.5, 0.25, 0.25])
X, Y = POINTS.T
SWAPPED = [np.ones(3), Y, X, Y**2, X * Y, X**2]


def gram(rows):
    return (np.array(rows) * WEIGHTS) @ np.array(rows).T


def table(labels, rows=SWAPPED):
    return pd.DataFrame(gram(rows), labels, labels)


def plain(rows=SWAPPED):
    return "\n".join(" ".join(map(repr, row)) for row in gram(rows).tolist())


def points_of(text, **options):
    loaded = read(text, **options)
    return explorer.extract(loaded.matrix, loaded.cone).points


@pytest.mark.parametrize("name", oracles.or_skipped(list(EXPECTED), "labels"))
def test_the_shared_labels(name, capsys):
    expected = EXPECTED[name]
    status = main(["extract", str(FOLDER / name), *expected["options"], "--json"])
    output, error = capsys.readouterr()
    if status == 2:
        assert (
            expected["may_refuse"]
            and {"toeplitz.csv": "Toeplitz", "atoms_first123.csv": "'n'"}[name] in error
        )
    else:
        assert oracles.atom_error(np.array(json.loads(output)["points"]), expected["points"]) < 1e-3


NAMES = ["1", "y", "x", "y^2", "x*y", "x^2"]
SCALED = [*SWAPPED[:4], 2**0.5 * X * Y, X**2]
CHEBYSHEV = [np.ones(3), Y, X, chebval(Y, [0, 0, 1]), X * Y, chebval(X, [0, 0, 1])]
LABELLED = {
    "Intercept": table(["(Intercept)", "y", "x", "y2", "xy", "x2"]).to_csv(),
    "const": table(["const", *NAMES[1:]]).to_csv(),
    "LaTeX": table(
        ["$1$", r"$\mu$", r"$\lambda$", r"$\mu^{2}$", r"$\lambda\cdot\mu$", r"$\lambda^2$"]
    ).to_csv(),
    "basis key": json.dumps({"matrix": gram(SWAPPED).tolist(), "basis": NAMES}),
    "any key": json.dumps({"matrix": gram(SWAPPED).tolist(), "rows": NAMES}),
    "comment": f"# basis = [{', '.join(NAMES)}]\n{plain()}",
    "bare comment": f"% 1 y x y2 xy x2\n{plain()}",
    "pandas split": table(NAMES).to_json(orient="split", double_precision=15),
    "pandas columns": table(NAMES).to_json(double_precision=15),
    "triangle": table(NAMES).where(np.triu(np.ones((6, 6), bool))).to_csv(),
    "factor": table([*NAMES[:4], "sqrt(2)*x*y", "x^2"], SCALED).to_csv(),
    "scaled": f"SubBasis{{ScaledMonomial}}([{', '.join(NAMES)}])\n{plain(SCALED)}",
    "Chebyshev": table(
        ["T0(x)", "T1(y)", "T1(x)", "T2(y)", "T1(x)*T1(y)", "T_2(x)"], CHEBYSHEV
    ).to_csv(),
    "Julia Chebyshev": f"SubBasis{{ChebyshevFirstKind}}([{', '.join(NAMES)}])\n{plain(CHEBYSHEV)}",
    "numbered variables": table(["1", "x7", "x4", "x7^2", "x4*x7", "x4^2"]).to_csv(),
    "atoms with const": "const,x,y,weight\n" + "\n".join(f"1,{x},{y},1" for x, y in POINTS),
}


@pytest.mark.parametrize("name", LABELLED)
def test_labels_decide_the_order(name):
    assert oracles.atom_error(points_of(LABELLED[name], d=2), POINTS) < 1e-9


def test_numbered_variables_are_no_powers():
    vector, labels = np.array([1, 0.5, -2, 3]), ["1", "x4", "x5", "x6"]
    assert points_of(
        pd.DataFrame(np.outer(vector, vector), labels, labels).to_csv()
    ) == pytest.approx(vector[None, 1:])


def test_rows_with_no_constant_give_a_ratio_by_its_name():
    loaded = read(",x,y\nx,4,6\ny,6,9")
    found = explorer.extract(loaded.matrix, loaded.cone)
    assert found.variables == ("(y/x)",) and found.points == pytest.approx(np.array([[1.5]]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table(["one", "up", "left", "uu?", "u&l", "ll?"]).to_csv(), "'up'"),
        (table(["1", "cos t", "sin t"], SWAPPED[:3]).to_csv(), "'cos t'"),
        (table(["P0(x)", "P1(x)", "P2(x)"], SWAPPED[:3]).to_csv(), "P0"),
        (f"SubBasis{{Legendre}}([{', '.join(NAMES)}])\n{plain()}", "Legendre"),
        (table(["T0", "T2", "T3"], SWAPPED[:3]).to_csv(), "gaps"),
        (pd.DataFrame(toeplitz(np.cos(0.01 * np.arange(6)))).to_csv(), "Toeplitz"),
        ("1 2+1j\n2-1j 5", "complex"),
        ("m1,m2,m3\n1,2,4", "numbered from 0"),
        (" ".join(map(repr, gram(SWAPPED).ravel().tolist())), "symmetric matrix in one line"),
        ("n,t,weight\n1,5,1\n2,6,1\n3,4,1", "could number the atoms"),
    ],
    ids=lambda value: value[:12],
)
def test_what_is_not_understood_is_refused_by_name(text, cause):
    with pytest.raises(explorer.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "2 1 2.5 3.25",
        "2\n1\n2.5\n3.25",
        "[2, 1, 5/2, 13/4]",
        "moment\n2\n1\n2,5\n3,25",
        "m0,m1,m2,m3\n2,1,2.5,3.25",
        "k,m\n0,2\n1,1\n2,2.5\n3,3.25",
        "M_0 2\nM_1 1\nM_2 2.5\nM_3 3.25",
        '{"moments": [2, 1, 2.5, 3.25]}',
        '{"x^3": 3.25, "1": 2, "x": 1, "x^2": 2.5}',
        '{"moments": {"0": 2, "1": 1, "2": 2.5, "3": 3.25}}',
        "{(0,): 2, (1,): 1, (2,): 2.5, (3,): 3.25}",
        "{1: 2, r: 1, r**2: 5/2, r**3: 13/4}",
    ],
)
def test_layouts_of_a_list(text):
    loaded = read(text)
    assert loaded.data.listed and loaded.matrix[loaded.cone.given].tolist() == [
        2,
        1,
        2.5,
        1,
        2.5,
        3.25,
        2.5,
        3.25,
    ]


def test_a_plain_list_in_two_variables_follows_the_order():
    assert points_of("1 2 3 4 6 9", n=2) == pytest.approx(np.array([[2, 3]]))
    assert points_of("1 2 3 4 6 9", n=2, order="julia") == pytest.approx(np.array([[3, 2]]))


def test_a_pattern_is_found_in_any_units():
    cone, units = explorer.MomentCone(n=2, d=2), [1e-7, 1e5]
    text = "\n".join(" ".join(map(repr, row)) for row in cone.matrix(POINTS * units).tolist())
    assert oracles.atom_error(points_of(text) / units, POINTS) < 1e-9
    assert read("1 1e-5 2e-5\n1e-5 1e-10 2e-10\n2e-5 2e-10 4e-10").cone.n == 2


def test_a_workspace_keeps_its_other_variables_to_itself():
    savemat(file := io.BytesIO(), {"M": gram(SWAPPED), "d": 1, "n": 100})
    assert read(file.getvalue()).cone == explorer.MomentCone(n=2, d=2)
    matrix = "# name: M\n# type: matrix\n# rows: 2\n# columns: 2\n 1 {0}\n {0} {1}\n\n"
    handle = "# name: f\n# type: function handle\n@<anonymous>\n@(v) M * v\n# length: 1\n"
    assert points_of(matrix.format(2, 4) + handle + matrix.format(3, 9)) == pytest.approx(
        np.array([[2]])
    )


def test_a_problem_may_use_the_files_own_names():
    loaded = read(table(["1", "x[2]", "x[1]"], [[1, 0, 0], [3, 0, 0], [2, 0, 0]]).to_csv())
    found = explorer.extract(loaded.matrix, loaded.cone, objective="(x[1] - 2)^2 + (x[2] - 3)^2")
    assert found.optimal and found.points == pytest.approx(np.array([[2, 3]]))
