"""One matrix, as many programs and documents write it."""

import io
import json

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

import explorer
from explorer.files.load import read
from tests import oracles

CONE = explorer.MomentCone(n=2, d=2)
X, PLANTED = oracles.planted_matrix(CONE, 3)
ROWS = [[f"{value:.8f}" for value in row] for row in X]
SHARED = oracles.CASES.parent / "files"


def joined(cell, row, rows=ROWS):
    return row.join(cell.join(cells) for cells in rows)


def written(write, *arguments, **options):
    buffer = io.BytesIO()
    write(buffer, *arguments, **options)
    return buffer.getvalue()


def octave(name, matrix):
    rows = joined(" ", "\n", [map(repr, row) for row in matrix.tolist()])
    size = f"# rows: {len(matrix)}\n# columns: {len(matrix)}"
    return f"# name: {name}\n# type: matrix\n{size}\n{rows}\n\n\n"


def v73(fill):
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        fill(file)
    return buffer.getvalue()


with pd.option_context("display.width", 45, "display.max_columns", 20, "display.precision", 8):
    WRAPPED = repr(pd.DataFrame(X))

FORMS = {
    "latex": "M = \\begin{bmatrix}" + joined(" & ", " \\\\ ") + "\\end{bmatrix}",
    "latex array": "\\begin{array}{r|rrrrr}\n"
    + joined(" & ", " \\\\ \\hline\n")
    + "\n\\end{array}",
    "markdown": "| "
    + " | ".join(CONE.labels)
    + " |\n"
    + "|---" * 6
    + "|\n|"
    + joined(" | ", " |\n| ")
    + "|",
    "mathematica": "Out[7]= {{" + joined("`15.*^0, ", "}, \n {") + "}}",
    "continued": "M = [" + joined(", ...\n ", "; ...\n") + "];",
    "ipython": f"Out[3]: \n{X!r}",
    "float64": repr([list(row) for row in X]),
    "pandas, wrapped": WRAPPED,
    "r, wrapped": "\n".join(
        "     [,1] [,2] [,3]\n"
        + "\n".join(f"[{i + 1},] {' '.join(row[j : j + 3])}" for i, row in enumerate(ROWS))
        for j in (0, 3)
    ),
    "lower triangle": joined(" ", "\n", [row[: i + 1] for i, row in enumerate(ROWS)]),
    "upper triangle": joined(",", "\n", [[""] * i + row[i:] for i, row in enumerate(ROWS)]),
    "zeros below": written(np.save, np.triu(X)),
    "market array": written(scipy.io.mmwrite, X),
    "market entries": written(scipy.io.mmwrite, sparse.coo_array(X), symmetry="general"),
    "mat v4": written(scipy.io.savemat, {"A": X}, format="4"),
    "octave": "# Created by Octave\n" + octave("M", X) + octave("B", np.eye(2)),
    "octave struct": "# name: s\n# type: scalar struct\n# ndims: 2\n 1 1\n# length: 1\n"
    + octave("M", X),
    "no constraints": json.dumps({"matrix": X.tolist(), "constraints": []}),
    **{
        f"sparse {layout}": written(sparse.save_npz, sparse.coo_array(X).asformat(layout))
        for layout in ("coo", "csr", "csc", "bsr", "dia")
    },
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_gives_the_matrix(name):
    loaded = read(FORMS[name])
    assert loaded.cone == CONE
    np.testing.assert_allclose(loaded.matrix, X, atol=1e-8)


@pytest.mark.parametrize(
    ("variables", "variable", "used"),
    [
        ({"M": X, "old": {"M": np.eye(3)}}, None, "M"),
        ({"res": {"sol": {"M": X, "status": "ok"}}}, None, "res.sol.M"),
        ({"Mom": X, "X": np.triu(np.ones((3, 3)))}, None, "Mom"),
        ({"Mom": X, "X": np.eye(3)}, "Mom", "Mom"),
        ({"M": np.eye(3), "old": {"M": X}}, "old.M", "old.M"),
        ({"M": np.eye(3), "old": {"M": X}}, "old", "old.M"),
        ({"C": np.array([np.eye(3), X], dtype=object)}, "C{2}", "C{2}"),
    ],
)
def test_the_variable_that_is_used_is_named(variables, variable, used):
    loaded = read(written(scipy.io.savemat, variables), variable=variable)
    assert np.array_equal(loaded.matrix, X) and loaded.notes[0] == f"Using the variable {used!r}."


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (
            written(scipy.io.savemat, {"Mom": X, "X": np.eye(3)}),
            {},
            r"'Mom' \(6 × 6\), 'X'.*Choose one",
        ),
        (written(scipy.io.savemat, {"a": {"M": X}, "b": {"M": X}}), {}, "several matrices"),
        (written(scipy.io.savemat, {"M": X}), {"variable": "Q"}, "no variable 'Q'"),
        ("1,0\n0,1", {"variable": "M"}, "no named variables"),
        (b"PAR1....", {}, "Parquet"),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 1 1", {}, "cut short"),
        ("%%MatrixMarket matrix coordinate real general\n9000 9000 0", {}, "Too large"),
        ("\\begin{pmatrix} 1 & \\cdots \\\\ \\vdots & 2 \\end{pmatrix}", {}, "cut short"),
        ("x,y,z,w\n1,2,3,4", {"d": 2}, "weight or a coordinate"),
        ("a,moment\n0,about 1\n1,0\n2,1", {}, "line 2, column 2: 'about 1'"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_refusals_name_the_true_cause(data, options, cause):
    with pytest.raises(explorer.InputError, match=cause):
        read(data, **options)


def test_oversized_text_is_refused_before_it_is_split(monkeypatch):
    monkeypatch.setattr("explorer.limits.MAX_SIZE", 20)
    monkeypatch.setattr("explorer.files.formats.known.read_text", None)
    for separator in " ,":
        with pytest.raises(explorer.InputError, match="Too large"):
            read((separator.join(["0.12345678"] * 100) + "\n") * 100)


def test_v73_cells_empty_arrays_and_a_zero_sparse_variable():
    order = [0, 2, 1, 5, 4, 3]

    def fill(file):
        file["M"] = X[np.ix_(order, order)]
        cells = file.create_dataset("monomials", (6, 1), dtype=h5py.ref_dtype)
        for j, label in enumerate(["1", "y", "x", "y^2", "x*y", "x^2"]):
            text = file.create_dataset(
                f"#refs#/{j}", data=np.array([[ord(c)] for c in label], "u2")
            )
            text.attrs["MATLAB_class"], cells[j, 0] = np.bytes_("char"), text.ref
        file.create_dataset("constraints", data=np.zeros(2, "u8")).attrs["MATLAB_empty"] = 1
        file.create_group("A").attrs["MATLAB_sparse"] = 2
        file["A/jc"] = np.zeros(4, "u8")

    loaded = read(v73(fill))
    assert loaded.cone == CONE and np.array_equal(loaded.matrix, X)


@pytest.mark.parametrize(
    "text",
    [
        "weight,y,x\n2,0.25,0.5\n3,1,-1",
        "atom,x,y,weight,Remarks\n0,0.5,0.25,2,ok\n1,-1,1,3,",
        "     x     y  weight\n0  0.5  0.25       2\n1 -1.0  1.00       3",
        "x2,x1,w\nm,m,kg\n0.25,0.5,2\n1,-1,3",
    ],
)
def test_columns_are_taken_by_their_names(text):
    np.testing.assert_allclose(read(text, d=2).matrix, CONE.matrix([[0.5, 0.25], [-1, 1]], [2, 3]))


def test_one_atom_in_a_mat_file_and_a_row_of_atoms():
    assert read(written(scipy.io.savemat, {"points": [[0.5, 2]], "d": 2})).cone == CONE
    row = {"points": [[0.5, 2]], "weights": [[1, 3]], "d": 2}
    assert read(written(scipy.io.savemat, row)).cone.n == 1


@pytest.mark.skipif(not SHARED.exists(), reason="../shared/files is absent")
def test_the_shared_files():
    expected = json.loads((SHARED / "expected.json").read_text())
    for kind in ("read", "read_or_refused", "refused"):
        for name in expected[kind]:
            try:
                loaded = explorer.load(SHARED / name, d=2 if name.startswith("atoms_") else None)
            except explorer.InputError:
                assert kind != "read", name
                continue
            points = explorer.decompose(*loaded).atoms.points
            assert kind != "refused" and oracles.atom_error(points, expected["points"]) < 0.01, name
