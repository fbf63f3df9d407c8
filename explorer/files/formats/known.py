"""The table of formats. They are told by their content, since names are often wrong."""

import io
from collections.abc import Callable
from typing import Generic, NamedTuple, NoReturn, TypeVar

from explorer.errors import InputError, real_array
from explorer.files.content import Content
from explorer.files.formats.excel import read_xlsx
from explorer.files.formats.fields import read_fields
from explorer.files.formats.json_text import is_json, read_json
from explorer.files.formats.matlab import read_hdf5, read_mat
from explorer.files.formats.npy import read_npy, read_npz
from explorer.files.formats.sizes import open_zip
from explorer.files.formats.text import decode, read_text

Data = TypeVar("Data", bytes, str)


class Format(NamedTuple, Generic[Data]):
    recognises: Callable[[Data], bool]
    read: Callable[[Data], Content]


def _starts(*magic: bytes) -> Callable[[bytes], bool]:
    return lambda data: data.startswith(magic)


def _refused(advice: str) -> Callable[[bytes], Content]:
    def refuse(_: bytes) -> NoReturn:
        raise InputError(f"The file is {advice}.")

    return refuse


_is_zip = _starts(b"PK\x03\x04", b"PK\x05\x06")

#: The first format that recognises the input reads it. Other bytes are decoded as text.
BINARY: tuple[Format[bytes], ...] = (
    Format(
        _starts(b"\x93NUMPY"),
        lambda data: Content(matrix=real_array("The matrix", read_npy(io.BytesIO(data)))),
    ),
    Format(
        lambda data: _is_zip(data) and "[Content_Types].xml" in open_zip(data).namelist(), read_xlsx
    ),
    Format(_is_zip, lambda data: read_fields(read_npz(open_zip(data)))),
    Format(
        lambda data: b"\x89HDF\r\n" in (data[:6], data[512:518]),
        lambda data: read_fields(read_hdf5(data)),
    ),
    Format(
        lambda data: data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI"),
        lambda data: read_fields(read_mat(data)),
    ),
    Format(
        _starts(b"\xd0\xcf\x11\xe0"), _refused("an old Excel file (.xls): save it as .xlsx or CSV")
    ),
    Format(_starts(b"\x1f\x8b"), _refused("compressed with gzip: unpack it first")),
    Format(
        _starts(b"\x80"),
        _refused("a Python pickle, which is never loaded: save the matrix with numpy.save"),
    ),
)
TEXT: tuple[Format[str], ...] = (Format(is_json, read_json), Format(lambda _: True, read_text))


def content_of(source: bytes | str) -> Content:
    if isinstance(source, bytes):
        try:
            for recognises, read in BINARY:
                if recognises(source):
                    return read(source)
        except InputError:
            raise
        # Each library has its own exceptions for a damaged file.
        except Exception as error:
            raise InputError(f"The file is damaged or cut short: {error}") from error
        source = decode(source)
    text = source.lstrip("\ufeff")
    return next(known for known in TEXT if known.recognises(text)).read(text)
