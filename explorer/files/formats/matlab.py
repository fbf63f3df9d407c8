"""MATLAB's .mat files."""

import io
import struct
import warnings
import zlib
from typing import Any

import numpy as np

from explorer.files.content import Fields
from explorer.files.formats.sizes import check_bytes, check_shape


def read_mat(data: bytes) -> Fields:
    """MATLAB up to v7. The fields of a struct count as variables."""
    from scipy.io import loadmat

    if data.startswith(b"MATLAB"):
        _check_compressed_elements(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        variables = loadmat(io.BytesIO(data), simplify_cells=True)
    fields: Fields = {}
    for name, value in variables.items():
        if isinstance(value, dict):
            fields.update(value)
        elif not name.startswith("__"):
            fields[name] = value
    for value in fields.values():
        if hasattr(value, "toarray"):
            check_shape(value.shape)
            if hasattr(value, "check_format"):
                value.check_format()
    return _stacked_last(fields)


def _stacked_last(fields: Fields) -> Fields:
    """MATLAB stacks matrices along the last axis."""
    stack = fields.get("constraints")
    if getattr(stack, "ndim", 0) == 3 and stack is not None and stack.shape[0] == stack.shape[1]:
        fields["constraints"] = np.moveaxis(stack, 2, 0)
    return fields


def _check_compressed_elements(data: bytes) -> None:
    order = "<" if data[126:128] == b"IM" else ">"
    position, total = 128, 0
    while position + 8 <= len(data):
        kind, length = struct.unpack_from(order + "II", data, position)
        position += 8
        if kind == 15:  # miCOMPRESSED: inflate in pieces that are counted and thrown away.
            inflater, pending = zlib.decompressobj(), data[position : position + length]
            while pending and not inflater.eof:
                total += len(inflater.decompress(pending, 2**22))
                pending = inflater.unconsumed_tail
                check_bytes(total)
        position += length


def read_hdf5(data: bytes) -> Fields:
    """MATLAB v7.3, which stores arrays transposed."""
    import h5py

    fields: Fields = {}
    total = 0

    def own(group: Any, name: str) -> Any:
        """A member, unless it points outside the file."""
        item = group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None
        outside = isinstance(item, h5py.Dataset) and (item.external or item.is_virtual)
        return None if outside else item

    def values(item: Any) -> Any:
        nonlocal total
        check_shape(item.shape, item.dtype.itemsize)
        total += item.nbytes
        check_bytes(total)
        array = item[()]
        return array["real"] + 1j * array["imag"] if item.dtype.names else array

    def collect(group: Any, depth: int) -> None:
        for name in group:
            item = None if name.startswith("#") else own(group, name)
            if isinstance(item, h5py.Dataset) and item.dtype.kind in "biufcV":
                fields[name] = np.squeeze(np.transpose(values(item)))
            elif isinstance(item, h5py.Group) and "MATLAB_sparse" in item.attrs:
                from scipy import sparse

                entries, rows, starts = (values(own(item, part)) for part in ("data", "ir", "jc"))
                shape = int(item.attrs["MATLAB_sparse"]), len(starts) - 1
                check_shape(shape)
                fields[name] = sparse.csc_array(
                    (entries, rows.astype(int), starts.astype(int)), shape
                )
                fields[name].check_format()
            elif isinstance(item, h5py.Group) and not depth:
                collect(item, 1)

    with h5py.File(io.BytesIO(data), "r") as file:
        collect(file, 0)
    return _stacked_last(fields)
