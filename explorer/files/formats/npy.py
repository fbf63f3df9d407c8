"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is unpickled."""

import zipfile
from typing import IO

import numpy as np

from explorer.errors import InputError
from explorer.files.content import Fields
from explorer.files.formats.sizes import check_shape
from explorer.numerics.symmetric import Array


def read_npy(file: IO[bytes]) -> Array:
    """One array. Its size is checked before it is read, and no pickle is loaded."""
    version = np.lib.format.read_magic(file)
    header = (
        np.lib.format.read_array_header_1_0
        if version == (1, 0)
        else np.lib.format.read_array_header_2_0
    )
    shape, _, kind = header(file)
    if kind.hasobject:
        raise InputError(
            "The array holds Python objects (a pickle), which are never loaded. Save it as floats."
        )
    check_shape(shape, kind.itemsize)
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def read_npz(archive: zipfile.ZipFile) -> Fields:
    """The arrays of an archive by name; or "matrix" alone, for one of SciPy's sparse matrices."""
    fields = {}
    for name in archive.namelist():
        if name.endswith(".npy"):
            with archive.open(name) as file:
                fields[name.removesuffix(".npy")] = read_npy(file)
    if {"data", "shape", "format"} <= set(fields):
        return {"matrix": _sparse(fields)}
    return fields


def _sparse(fields: Fields) -> Array:
    """Any format that `scipy.sparse.save_npz` writes."""
    from scipy import sparse

    shape = tuple(fields["shape"].tolist())
    layout = fields["format"].astype(str).item()
    check_shape(shape)
    if layout == "coo":
        places = tuple(fields["coords"]) if "coords" in fields else (fields["row"], fields["col"])
        return sparse.coo_array((fields["data"], places), shape).toarray()
    if layout == "dia":
        return sparse.dia_array((fields["data"], fields["offsets"]), shape).toarray()
    kind = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[layout]
    matrix = kind((fields["data"], fields["indices"], fields["indptr"]), shape)
    matrix.check_format()
    return matrix.toarray()
