"""MATLAB's .mat files."""

import io
import re
import struct
import warnings
import zlib
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.errors import InputError
from explorer.files.content import Fields
from explorer.files.formats.sizes import check_bytes, check_shape
from explorer.numerics.symmetric import MATRIX_AXES

#: Levels of structs and cells that are read, and the members of all of them.
MAX_DEPTH = 12
MAX_MEMBERS = 100_000

#: The bytes of a version 4 header: five numbers, before the matrix's name.
V4_HEADER = 20

#: Its first number is the byte order in thousands, plus a type of at most this.
V4_LARGEST_TYPE = 52
V4_BYTE_ORDERS = (0, 1)

#: Bytes of a variable's name, with the 0 that ends it.
LONGEST_NAME = 64

#: The tag of a compressed element in version 5.
MI_COMPRESSED = 15

if TYPE_CHECKING:
    import h5py


def is_mat_v4(data: bytes) -> bool:
    """It has no signature, but starts with a matrix's type, shape and name."""
    if len(data) <= V4_HEADER + 1:
        return False
    for order in "<>":
        code, _, _, imaginary, length = struct.unpack_from(order + "5I", data)
        byte_order, kind = divmod(code, 1000)
        known = byte_order in V4_BYTE_ORDERS and kind <= V4_LARGEST_TYPE and imaginary <= 1
        if known and 1 < length <= LONGEST_NAME:
            name = data[V4_HEADER : V4_HEADER + length]
            return re.fullmatch(rb"[A-Za-z]\w*\0", name) is not None
    return False


def read_mat(data: bytes) -> Fields:
    """MATLAB v4 to v7. Arrays keep their two dimensions, which tells one atom from a list."""
    from scipy.io import loadmat
    from scipy.io.matlab import mat_struct

    def plain(value: Any, depth: int) -> Any:
        if depth > 2 * MAX_DEPTH:
            return None
        if isinstance(value, mat_struct):
            members = {k: v for k, v in vars(value).items() if not k.startswith("_")}
            return _stacked_last(
                {name: plain(member, depth + 1) for name, member in members.items()}
            )
        if hasattr(value, "toarray"):
            check_shape(value.shape)
            getattr(value, "check_format", tuple)()
        elif value.dtype.kind == "O":
            items = [plain(item, depth + 1) for item in value.ravel(order="F")]
            return items[0] if len(items) == 1 and isinstance(items[0], dict) else items
        elif value.dtype.kind == "U":
            return _texts(value.tolist())
        return value

    if data.startswith(b"MATLAB"):
        _check_compressed_elements(data)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        variables = loadmat(io.BytesIO(data), struct_as_record=False)
    return _stacked_last({k: plain(v, 0) for k, v in variables.items() if not k.startswith("__")})


def _texts(rows: list[str]) -> str | list[str]:
    return rows[0] if len(rows) == 1 else [row.strip() for row in rows]


def _stacked_last(fields: Fields) -> Fields:
    """MATLAB stacks matrices along the last axis, and its [] is no list at all."""
    stack = fields.get("constraints")
    if (
        getattr(stack, "ndim", 0) == MATRIX_AXES + 1
        and stack is not None
        and stack.shape[0] == stack.shape[1]
    ):
        fields["constraints"] = np.moveaxis(stack, 2, 0)
    return {
        name: value
        for name, value in fields.items()
        if 0 not in getattr(value, "shape", ())[:2] or value.ndim > MATRIX_AXES
    }


def _check_compressed_elements(data: bytes) -> None:
    """Raises `InputError` if a version 5 file would be too large once inflated."""
    order = "<" if data[126:128] == b"IM" else ">"
    position, total = 128, 0
    while position + 8 <= len(data):
        kind, length = struct.unpack_from(order + "II", data, position)
        position += 8
        if kind == MI_COMPRESSED:  # Inflate in pieces that are counted and thrown away.
            inflater = zlib.decompressobj()
            pending = data[position : position + length]
            while pending and not inflater.eof:
                total += len(inflater.decompress(pending, 2**22))
                pending = inflater.unconsumed_tail
                check_bytes(total)
        position += length


def read_hdf5(data: bytes) -> Fields:
    """MATLAB v7.3 and Octave's HDF5, which store arrays transposed."""
    import h5py

    total = members = 0

    def own(group: "h5py.Group", name: str) -> Any:
        """A member, unless it is a link to elsewhere."""
        return group[name] if isinstance(group.get(name, getlink=True), h5py.HardLink) else None

    def values(item: "h5py.Dataset") -> Any:
        nonlocal total
        if item is None or item.external or item.is_virtual:
            return np.empty(0)
        check_shape(item.shape, item.dtype.itemsize)
        check_bytes(total := total + item.nbytes)
        array = np.asarray(item[()])
        return array["real"] + 1j * array["imag"] if item.dtype.names == ("real", "imag") else array

    def sparse_matrix(item: "h5py.Group") -> object:
        from scipy import sparse

        entries, rows, starts = (values(own(item, part)) for part in ("data", "ir", "jc"))
        check_shape(shape := (int(item.attrs["MATLAB_sparse"]), len(starts) - 1))
        matrix = sparse.csc_array((entries, rows.astype(int), starts.astype(int)), shape)
        matrix.check_format()
        return matrix

    def plain(item: Any, depth: int) -> Any:
        nonlocal members
        if (members := members + 1) > MAX_MEMBERS:  # References can form cycles.
            raise InputError(f"Too large: the file has over {MAX_MEMBERS:,} variables and cells.")
        if depth > MAX_DEPTH or not isinstance(item, h5py.Group | h5py.Dataset):
            return None
        if item.attrs.get("MATLAB_empty"):  # The data are its dimensions.
            return np.empty((0, 0))
        if "MATLAB_sparse" in item.attrs:
            return sparse_matrix(item)
        if "OCTAVE_NEW_FORMAT" in item.attrs:
            return plain(own(item, "value"), depth)
        if isinstance(item, h5py.Group):
            return _stacked_last(
                {name: plain(own(item, name), depth + 1) for name in item if name[0] != "#"}
            )
        array = values(item)
        if h5py.check_ref_dtype(array.dtype):
            return [
                plain(item.file[reference], depth + 1) for reference in array.ravel() if reference
            ]
        if item.attrs.get("MATLAB_class") in (b"char", "char"):
            return _texts(["".join(map(chr, row)) for row in np.atleast_2d(array.T).tolist()])
        return array.T if array.dtype.kind in "biufc" else None

    with h5py.File(io.BytesIO(data), "r") as file:
        return dict(plain(file, 0))
