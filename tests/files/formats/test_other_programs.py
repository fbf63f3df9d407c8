"""One small matrix, as Maple, SymPy and Octave write it; and tables with odd headers."""

import io
import json

import h5py
import numpy as np
import pytest
import sympy

import explorer
from explorer.files.load import read

#: The moments of the uniform measure on [0, 1].
HILBERT = sympy.Matrix(3, 3, lambda i, j: sympy.Rational(1, i + j + 1))
X = np.array(HILBERT, dtype=float)
UPPER = [(i, j) for i in range(3) for j in range(i, 3)]


def maple():
    entries = ", ".join(f"({i + 1}, {j + 1}) = {HILBERT[i, j]}" for i, j in UPPER)
    return f"H := Matrix(3, 3, {{{entries}}}, shape = [symmetric]);"


def octave_sparse():
    header = "# name: H\n# type: sparse matrix\n# nnz: 9\n# rows: 3\n# columns: 3\n"
    return header + "".join(f"{i + 1} {j + 1} {X[i, j]:.17g}\n" for j, i in np.ndindex(3, 3))


def octave_hdf5():
    buffer = io.BytesIO()
    with h5py.File(buffer, "w") as file:
        file["H/type"], file["H/value"] = "matrix", X
        file["H"].attrs["OCTAVE_NEW_FORMAT"] = 1
    return buffer.getvalue()


@pytest.mark.parametrize(
    "written", [maple(), sympy.pretty(HILBERT, use_unicode=True), octave_sparse(), octave_hdf5()]
)
def test_each_program_gives_the_matrix(written):
    np.testing.assert_allclose(read(written).matrix, X, rtol=1e-15)


def test_sympy_may_write_a_fraction_on_three_lines():
    matrix = HILBERT * sympy.Rational(101, 103)
    text = sympy.pretty(matrix, use_unicode=True)
    assert "─" in text
    np.testing.assert_allclose(read(text).matrix, np.array(matrix, dtype=float), rtol=1e-15)


def test_numbered_columns_are_no_names_of_variables():
    loaded = read("0,1,weight\n0.5,2,0.25\n-1,3,0.75\n", d=1)
    assert loaded.cone.variables == ("x", "y")
    np.testing.assert_allclose(loaded.matrix[0], [1, -0.625, 2.75])


def test_blocks_without_their_monomials_are_refused():
    with pytest.raises(explorer.InputError, match='needs a "matrix" and its "monomials"'):
        read(json.dumps({"blocks": [X.tolist(), X.tolist()]}))
