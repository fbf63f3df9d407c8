"""NumPy, MATLAB and Excel files. Sizes are checked before unpacking; nothing is unpickled."""

import io
import struct
import warnings
import zipfile
import zlib
from math import prod
from typing import IO, Any

import numpy as np

from explorer import limits
from explorer.errors import InputError
from explorer.files.content import Content, quoted
from explorer.files.tables import Row, read_table
from explorer.geometry.cones import check_size
from explorer.geometry.symmetric import Array

Fields = dict[str, Any]


def check_bytes(count: int, what: str = "The file unpacks to") -> None:
    if count > limits.MAX_FILE_BYTES:
        raise InputError(f"Too large: {what.lower()} over {limits.MAX_FILE_BYTES // 2**20} MB.")


def _check_shape(shape: tuple[int, ...], item_size: int = 8) -> None:
    if len(shape) == 2 and shape[0] == shape[1]:
        check_size(shape[0])
    check_bytes(prod(shape) * max(item_size, 8), "An array takes")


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
    _check_shape(shape, kind.itemsize)
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def open_zip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile stops reading a member at its declared size, so these sizes can be trusted.
    check_bytes(sum(member.file_size for member in archive.infolist()))
    return archive


def read_npz(archive: zipfile.ZipFile) -> Fields:
    fields = {}
    for name in archive.namelist():
        if name.endswith(".npy"):
            with archive.open(name) as file:
                fields[name.removesuffix(".npy")] = read_npy(file)
    if {"indptr", "indices", "data", "shape", "format"} <= set(fields):
        from scipy import sparse

        _check_shape(tuple(fields["shape"].tolist()))
        layout = (
            sparse.csc_array if fields["format"].item() in (b"csc", "csc") else sparse.csr_array
        )
        matrix = layout(
            (fields["data"], fields["indices"], fields["indptr"]), tuple(fields["shape"])
        )
        matrix.check_format()
        return {"matrix": matrix.toarray()}
    return fields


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
            _check_shape(value.shape)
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
        _check_shape(item.shape, item.dtype.itemsize)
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
                _check_shape(shape)
                fields[name] = sparse.csc_array(
                    (entries, rows.astype(int), starts.astype(int)), shape
                )
                fields[name].check_format()
            elif isinstance(item, h5py.Group) and not depth:
                collect(item, 1)

    with h5py.File(io.BytesIO(data), "r") as file:
        collect(file, 0)
    return _stacked_last(fields)


def read_xlsx(data: bytes) -> Content:
    """The one sheet that holds a table. Formulas are never evaluated: their saved values count."""
    from openpyxl import load_workbook

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {sheet.title: _sheet_rows(sheet) for sheet in book.worksheets}
    tables, faults = {}, []
    for title, rows in sorted(sheets.items(), key=lambda item: -len(item[1])):
        try:
            tables[title] = read_table(rows)
        except InputError as error:
            faults.append(error)
    square = {
        t: c for t, c in tables.items() if c.matrix is None or len(c.matrix) == len(c.matrix.T) > 1
    }
    if len(square) > 1:
        names = " and ".join(map(quoted, square))
        raise InputError(f"The sheets {names} each hold a table. Save the one you mean on its own.")
    if not square and (faults or not tables):
        raise faults[0] if faults else InputError("The workbook is empty.")
    return next(iter((square or tables).values()))


def _sheet_rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # The declared size may be wrong, or huge.
    rows, cells = [], 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(row)
        if cells > (limits.MAX_SIZE + 10) ** 2 or number > 2**20:
            raise InputError(f"Too large: a matrix may have at most {limits.MAX_SIZE:,} rows.")
        texts = ["" if cell is None else str(cell).strip().replace("−", "-") for cell in row]
        if any(texts):
            rows.append(Row(f"row {number}", texts))
    return rows
