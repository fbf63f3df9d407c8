"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is unpickled."""

import zipfile
from typing import IO

import numpy as np

from explorer.errors import InputError
from explorer.files.content import Fields
from explorer.files.formats.sizes import check_shape
from explorer.geometry.symmetric import Array


def read_npy(file: IO[bytes]) -> Array:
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
    fields = {}
    for name in archive.namelist():
        if name.endswith(".npy"):
            with archive.open(name) as file:
                fields[name.removesuffix(".npy")] = read_npy(file)
    if {"indptr", "indices", "data", "shape", "format"} <= set(fields):
        from scipy import sparse

        check_shape(tuple(fields["shape"].tolist()))
        layout = (
            sparse.csc_array if fields["format"].item() in (b"csc", "csc") else sparse.csr_array
        )
        matrix = layout(
            (fields["data"], fields["indices"], fields["indptr"]), tuple(fields["shape"])
        )
        matrix.check_format()
        return {"matrix": matrix.toarray()}
    return fields
