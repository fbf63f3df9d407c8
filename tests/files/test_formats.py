import io
import json
import pickle
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

import explorer
from explorer import limits
from explorer.algebra.printing import monomial_labels
from explorer.files.load import read
from explorer.files.orders import ORDERS, order_exponents
from tests import oracles

CONE = explorer.MomentCone(n=3, d=2)
X, PLANTED = oracles.planted_matrix(CONE, 5)


def written(save, *arguments, **options):
    buffer = io.BytesIO()
    save(buffer, *arguments, **options)
    return buffer.getvalue()


def matlab_73(buffer, fill):
    with h5py.File(buffer, "w", userblock_size=512) as file:
        fill(file.create_group("data"))
    buffer.seek(0)
    buffer.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def authors_struct(group):
    group.update({"M": X.T, "n": [[3.0]], "kappa": [[2.0]]})


def workbook(buffer, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer)


def as_json(**fields):
    return json.dumps(fields, default=np.ndarray.tolist).encode()


EXPONENTS = np.array(oracles.monomials(3, 4))[::-1]
MOMENTS = (PLANTED.points[:, None] ** EXPONENTS).prod(axis=2).T @ PLANTED.weights
LABELLED = [["Moments"], [], [None, None, *CONE.labels]] + [
    [None, label, *row] for label, row in zip(CONE.labels, X.tolist(), strict=True)
]
FILES = {
    "npy": written(np.save, np.asfortranarray(X)),
    "npz": written(np.savez_compressed, anything=X, note=np.arange(3)),
    "npz with monomials": written(np.savez, matrix=X[::-1, ::-1], monomials=CONE.monomials[::-1]),
    "sparse npz": written(sparse.save_npz, sparse.csr_array(X)),
    "mat": written(savemat, {"A": X}),
    "sparse mat": written(savemat, {"M": sparse.csc_array(X)}),
    "mat struct": written(savemat, {"data": {"n": 3.0, "kappa": 2.0, "M": X}}, do_compression=True),
    "mat 7.3": written(matlab_73, authors_struct),
    "xlsx": written(workbook, X.tolist()),
    "xlsx with labels": written(workbook, [["Notes"]], LABELLED),
    "json": as_json(matrix=X, n=100, points="ignored", constraints=["x >= 0"]),
    "json labels": as_json(matrix=X[::-1, ::-1], monomials=CONE.labels[::-1]),
    "json homogeneous": as_json(matrix=X, monomials=CONE.forms.exponents),
    "json moments": as_json(moments=MOMENTS, exponents=EXPONENTS),
    "json atoms": as_json(points=PLANTED.points, weights=PLANTED.weights, d=2),
    "csv moments": b"a,b,c,moment\n"
    + written(np.savetxt, np.c_[EXPONENTS, MOMENTS], delimiter=","),
    "csv labelled moments": "\n".join(
        f"{a},{b}" for a, b in zip(monomial_labels(EXPONENTS), MOMENTS, strict=True)
    ).encode(),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_matrix(name, tmp_path):
    (tmp_path / "file").write_bytes(FILES[name])
    matrix, cone = explorer.load(tmp_path / "file")
    assert cone == CONE
    np.testing.assert_allclose(matrix, X, atol=1e-14)


def test_a_general_cone_with_its_point():
    constraints = np.array([np.diag([1.0, -1, 0]), np.diag([0.0, 1, -1])])
    for data in (
        as_json(constraints=constraints, point=np.eye(3)),
        written(savemat, {"constraints": np.moveaxis(constraints, 0, 2), "X": np.eye(3)}),
    ):
        loaded = read(data)
        assert (
            loaded.cone.dimension == 4 and explorer.decompose(loaded.matrix, loaded.cone).complete
        )


def huge_npy_header():
    return written(
        np.lib.format.write_array_header_1_0,
        {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)},
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (pickle.dumps(X), "pickle"),
        (written(np.save, np.array([{}, 1], dtype=object)), "pickle"),
        (written(np.savez, matrix=np.array([{}, 1], dtype=object)), "pickle"),
        (written(np.save, X * 1j), "complex"),
        (written(np.save, np.empty((0, 0))), "empty"),
        (written(np.save, np.ones((4, 3))), "not square"),
        (written(np.savez, a=X, b=X), "several matrices"),
        (written(workbook, X.tolist(), X.tolist()), "each hold a table"),
        (written(workbook, [[1, 2, 3], [2, "=1+1", 4], [3, 4, 5]]), "empty"),
        (as_json(points=PLANTED.points), "give d"),
        (huge_npy_header(), "Too large"),
        (
            written(matlab_73, lambda group: group.create_dataset("M", (10**5, 10**5), "f8")),
            "Too large",
        ),
        (written(savemat, {"M": sparse.csc_array((10**5, 10**5))}), "Too large"),
        (FILES["npy"][:200], "damaged"),
        (FILES["xlsx"][:900], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_name_their_cause(data, cause):
    with pytest.raises(explorer.InputError, match=cause):
        read(data)


def test_a_link_to_another_file_is_not_followed(tmp_path):
    (tmp_path / "other.mat").write_bytes(FILES["mat 7.3"])
    link = h5py.ExternalLink(str(tmp_path / "other.mat"), "data/M")
    with pytest.raises(explorer.InputError, match="no matrix"):
        read(written(matlab_73, lambda group: group.update(M=link)))


def test_compressed_files_are_measured_before_they_are_unpacked(monkeypatch):
    zeros = np.zeros((600, 600))
    sheet = io.BytesIO(FILES["xlsx"])
    with zipfile.ZipFile(sheet, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", zeros.tobytes())
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**20)
    for data in (
        written(np.savez_compressed, M=zeros),
        written(savemat, {"M": zeros}, do_compression=True),
        sheet.getvalue(),
    ):
        assert len(data) < 2**16
        with pytest.raises(explorer.InputError, match="unpacks"):
            read(data)


@pytest.mark.parametrize(
    ("order", "quadratic", "cubic"),
    [
        ("paper", "1 x y z x² xy xz y² yz z²", "x³ x²y x²z xy² xyz xz² y³ y²z yz² z³"),
        ("yalmip", "1 x y z x² xy y² xz yz z²", "x³ x²y xy² y³ x²z xyz y²z xz² yz² z³"),
        ("julia", "1 z y x z² yz y² xz xy x²", "z³ yz² y²z y³ xz² xyz xy² x²z x²y x³"),
        ("julia-legacy", "x² xy xz y² yz z² x y z 1", "x³ x²y x²z xy² xyz xz² y³ y²z yz² z³"),
    ],
)
def test_named_orders(order, quadratic, cubic):
    assert " ".join(monomial_labels(order_exponents(CONE.monomials, order))) == quadratic
    exponents = order_exponents(explorer.MomentCone(n=3, d=3).monomials, order)
    assert " ".join(monomial_labels(exponents[exponents.sum(axis=1) == 3])) == cubic


def in_order(cone, order, planted):
    vectors = (planted.points[:, None] ** order_exponents(cone.monomials, order)).prod(axis=2)
    return written(np.save, (vectors.T * planted.weights) @ vectors)


@given(
    st.integers(1, 4), st.integers(1, 3), st.sampled_from(ORDERS), st.sampled_from([1e-3, 1, 1e3])
)
def test_shape_is_inferred_in_every_order(n, d, order, scale):
    cone = explorer.MomentCone(n=n, d=d)
    sample = cone.sample(s=cone.size)
    planted = explorer.Atoms(scale * sample.points, sample.weights)
    # Every symmetric matrix fits d = 1, so one that comes near a pattern by chance is asked about.
    loaded = read(in_order(cone, order, planted), order=order, d=1 if d == 1 else None)
    assert loaded.cone == cone and order in loaded.notes[-1]
    np.testing.assert_allclose(
        loaded.matrix, cone.matrix(planted.points, planted.weights), rtol=1e-9
    )


@pytest.mark.parametrize(
    ("order", "named"),
    [("yalmip", "yalmip.*julia"), ("julia", "yalmip.*julia"), ("julia-legacy", "julia-legacy")],
)
def test_another_order_that_fits_is_named(order, named):
    for shape in ({}, {"n": 3, "d": 2}):
        with pytest.raises(
            explorer.InputError, match=f"not Hankel in the monomial order paper.*{named}"
        ):
            read(in_order(CONE, order, PLANTED), **shape)


def test_a_matrix_with_no_pattern_has_degree_one():
    loaded = read(written(np.save, oracles.planted_matrix(explorer.MomentCone(n=9, d=1), 12)[0]))
    assert loaded.cone == explorer.MomentCone(n=9, d=1) and "no other shape fits" in loaded.notes[0]


def test_an_ambiguous_shape_is_asked_for():
    ones = written(np.save, np.ones((10, 10)))
    with pytest.raises(explorer.InputError, match=r"ambiguous.*n=3, d=2.*n=2, d=3"):
        read(ones)
    assert read(ones, n=2).cone.d == 3


def test_one_wrong_entry_does_not_turn_a_matrix_into_one_of_degree_one():
    spoilt = X.copy()
    spoilt[1, 1] += 0.5
    loaded = read(written(np.save, spoilt))
    with pytest.raises(explorer.InputError, match="not Hankel"):
        explorer.decompose(loaded.matrix, loaded.cone)
