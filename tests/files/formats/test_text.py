import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.files.load import read

CONE = explorer.MomentCone(n=2, d=2)
X = CONE.matrix([[0.5, -1.5], [2, 0.25], [-1, 1]], [0.5, 0.25, 2])


def table(matrix=X, between=",", end="\n", number=repr):
    return "".join(between.join(map(number, row)) + end for row in np.asarray(matrix).tolist())


def labelled(labels, order, corner=""):
    rows = table(X[np.ix_(order, order)], "\t").splitlines()
    return (
        "\t".join([corner, *labels])
        + "\n"
        + "\n".join(f"{a}\t{b}" for a, b in zip(labels, rows, strict=True))
    )


def matlab_blocks():
    first, second = (
        table(X[:, part] / 1e3, "   ", number="{:.17f}".format) for part in (slice(4), slice(4, 6))
    )
    return (
        f">> M\n\nM =\n\n   1.0e+03 *\n\n  Columns 1 through 4\n\n{first}\n  Columns 5 through "
        f"6\n\n{second}\n>> "
    )


def fraction(value, bar="/"):
    top, bottom = value.as_integer_ratio()
    return f"{top}{bar}{bottom}"


def commas(value):
    return repr(value).replace(".", ",")


def saved_text():
    buffer = io.StringIO()
    np.savetxt(buffer, X, header="moments, order 2, 1 run")
    return buffer.getvalue()


SHUFFLE = [4, 0, 5, 2, 1, 3]
FORMS = {
    "csv": table(),
    "tsv": table(between="\t", end="\r\n"),
    "old mac": table(end="\r"),
    "spaces": table(between="  "),
    "savetxt": saved_text(),
    "quoted": table(number='"{!r}"'.format),
    "bom": table().encode("utf-8-sig"),
    "utf-16": table().encode("utf-16"),
    "utf-16 without a mark": table().encode("utf-16-le"),
    "code page": ("Momentenmatrix für Lösung 3\n" + table()).encode("cp1252"),
    "decimal commas": "sep=;\n" + table(between=";", number=commas),
    "quoted decimal commas": table(number=lambda v: f'"{commas(v)}"'),
    "spaced decimal commas": table(between=" ", number=commas),
    "titles and gaps": "Table 1\nn = 2, d = 2\n,,,,,\n\n"
    + table(end=",\n\n")
    + "Exported by a solver\n",
    "margin": "".join(f",,{line}\n" for line in table().splitlines()),
    "pandas index": pd.DataFrame(X).to_csv(),
    "pandas header": pd.DataFrame(X).to_csv(index=False),
    "pandas rows": pd.DataFrame(X).to_csv(header=False),
    "pandas named index": pd.DataFrame(X).rename_axis("row").to_csv(),
    "pandas print": pd.DataFrame(X).to_string(float_format="{:.12f}".format),
    "pandas labels": pd.DataFrame(X, CONE.labels, CONE.labels).to_csv(),
    "column names": "V1,V2,V3,V4,V5,V6\n" + table(),
    "r": "  [,1] [,2] [,3] [,4] [,5] [,6]\n"
    + "".join(f"[{i + 1},] {row}\n" for i, row in enumerate(table(between=" ").splitlines())),
    "labels": labelled(["x*y", "1", "y^2", "y", "x", "x**2"], SHUFFLE, "monomial"),
    "unicode labels": labelled(["x₁x₂", "1", "x₂²", "x₂", "x₁", "x₁²"], SHUFFLE),
    "bracket labels": labelled(["x[1]*x[2]", "1", "x[2]^2", "x[2]", "x[1]", "x[1]^2"], SHUFFLE),
    "word labels": labelled(["phi*theta", "1", "theta^2", "theta", "phi", "phi^2"], SHUFFLE),
    "bare powers": labelled(["xy", "1", "y2", "y", "x", "x2"], SHUFFLE),
    "exponent labels": labelled(["(1,1)", "(0,0)", "(0,2)", "(0,1)", "(1,0)", "(2,0)"], SHUFFLE),
    "homogeneous labels": labelled(["x1*x2", "x0^2", "x2^2", "x0*x2", "x0*x1", "x1^2"], SHUFFLE),
    "header only": "1,y,x,y^2,xy,x^2\n" + table(X[np.ix_([0, 2, 1, 5, 4, 3], [0, 2, 1, 5, 4, 3])]),
    "numpy repr": f"array({np.array2string(X, 50, 17, separator=', ')}, dtype=float64)",
    "numpy print": np.array2string(X, precision=17, max_line_width=50),
    "savetxt labels": "# x*y 1 y^2 y x x^2\n" + table(X[np.ix_(SHUFFLE, SHUFFLE)], " "),
    "spreadsheet constant": labelled(["x*y", "1E+00", "y^2", "y", "x", "x^2"], SHUFFLE),
    "fenced json": f'```json\n{{"matrix": {X.tolist()}}}\n```\n',
    "list": str(X.tolist()),
    "matlab literal": f"M = [{table(between=' ', end='; ')}];",
    "matlab rows": table(between=" ", end=";\n"),
    "matlab one line": table(between=" ", end="; "),
    "matlab blocks": matlab_blocks(),
    "fractions": table(between="   ", number=fraction),
    "julia": "6×6 Matrix{Float64}:\n" + table(between="  ").replace("-", "−"),
    "julia rationals": "6×6 Matrix{Rational{Int64}}:\n"
    + table(between="  ", number=lambda v: fraction(v, "//")),
    "sum of squares": (
        "MomentMatrix with row/column basis:\n SubBasis{Monomial}([x*y, 1, y^2, y, x, "
        "x^2])\nAnd entries in a 6×6 SymMatrix{Float64}:\n"
    )
    + table(X[np.ix_(SHUFFLE, SHUFFLE)], " "),
    "complex but real": table(between="  ", number="{!r} + 0.0000i".format),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_matrix(name):
    loaded = read(FORMS[name])
    assert loaded.cone == CONE
    np.testing.assert_allclose(loaded.matrix, X, rtol=1e-11)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        (" \n,,,\n", "empty"),
        ("hello\nworld", "no table of numbers"),
        ("1,2,3\n2,5\n3,6,9", "ragged: line 2 has 2"),
        ("1,2,3\n2,5,6", "not square: it is 2 × 3"),
        (",2,5\n2,4,6\n5,6,9", "line 1, column 1: the cell is empty"),
        ("1,2\n2,nan", "not finite"),
        ("1,2,3\n2,,6\n3,6,9", "line 2, column 2: the cell is empty"),
        ("1,2,3,4\n2,x,6,7\n3,6,9,8\n1,1,1,1", "line 2, column 2: 'x' is not a number"),
        ("1,2+1j\n2-1j,5", "complex"),
        ("1.0 + 0.0i  2.0 + 1.0i\n2.0 - 1.0i  5.0 + 0.0i", "complex"),
        ("1,1/0\n1,2", "divides by zero"),
        ("1;1,234\n1,234;5", "ambiguous"),
        ("1,5;2.5\n2.5;7", "mix"),
        (np.array2string(np.eye(50)), "cut short"),
        ("9×9 Matrix{Float64}:\n 1.0  2.0  …  3.0\n ⋮   ⋱", "cut short"),
        ("[[1, 2], [2, 5", "cut short"),
        (matlab_blocks().replace("5 through 6", "6 through 7"), "column block"),
        (labelled(["1", "x", "y", "x^2", "x^2", "y^2"], SHUFFLE), "twice"),
        ("1,1\nx,0\nx^2,1\nx^4,2", "full basis"),
        ("5", "wrong size"),
        ('{"matrix": [[1, 2], [2]]}', "ragged"),
        ('{"matrix": [[1, "__import__(1)"], [2, 5]]}', "not a number"),
        ('{"matrix": ', "JSON"),
        ('{"other": 1}', "no matrix"),
        ("1," * 400_000 + "1", "Too large"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_bad_text_names_its_cause(text, cause):
    with pytest.raises(explorer.InputError, match=cause):
        read(text)


def test_thousands_separators_are_read_where_they_are_certain():
    for text in ("1,234.5\t2\n2\t3,000", "1.234,5;2\n2;3.000"):
        assert read(text).matrix.tolist() == [[1234.5, 2], [2, 3000]]


def reads_or_refuses(source):
    try:
        loaded = read(source)
    except explorer.InputError as error:
        return bool(str(error))
    return loaded.matrix.shape == (loaded.cone.size,) * 2 and np.isfinite(loaded.matrix).all()


PIECES = [
    *"0123456789.,;-+e/ \t\n[]{}\"'()^*xy",
    "\n",
    ",",
    "1",
    "nan",
    "inf",
    "im",
    "...",
    "1e999",
    "²",
    "Columns 1 through 2\n",
    "1.0e+03 *\n",
    "Basis([",
    "weight",
    "moment",
    '"matrix":',
]


@settings(max_examples=600)
@given(st.text() | st.binary() | st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_arbitrary_input_is_read_or_refused(source):
    assert reads_or_refuses(source)


@settings(max_examples=600)
@given(
    st.sampled_from([form for form in FORMS.values() if isinstance(form, str)]),
    st.floats(0, 1),
    st.integers(0, 60),
    st.lists(st.sampled_from(PIECES), max_size=3),
)
def test_damaged_input_is_read_or_refused(text, where, cut, inserted):
    at = int(where * len(text))
    assert reads_or_refuses(text[:at] + "".join(inserted) + text[at + cut :])


@given(
    st.lists(st.floats(-1e100, 1e100), min_size=3, max_size=3),
    st.sampled_from([",", ";", "\t", " ", " , "]),
)
def test_any_numbers_survive_a_round_trip(values, between):
    matrix = np.array(values)[[[0, 1], [1, 2]]]
    assert (read(table(matrix, between)).matrix == matrix).all()
