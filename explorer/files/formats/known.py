"""The table of formats. They are told by their content, since names are often wrong."""

import io
from collections.abc import Callable
from typing import Generic, NamedTuple, NoReturn, TypeVar

from explorer.errors import InputError, real_array
from explorer.files.content import Content, Fields
from explorer.files.formats.blocks import printed_blocks
from explorer.files.formats.entries import is_maple, is_market, read_maple, read_market
from explorer.files.formats.excel import read_xlsx
from explorer.files.formats.fields import read_fields
from explorer.files.formats.json_text import is_json, read_json
from explorer.files.formats.matlab import is_mat_v4, read_hdf5, read_mat
from explorer.files.formats.npy import read_npy, read_npz
from explorer.files.formats.octave import is_octave, read_octave
from explorer.files.formats.sizes import check_words, open_zip
from explorer.files.formats.text import decode, labels_in_comments, read_text

Data = TypeVar("Data", bytes, str)


class Format(NamedTuple, Generic[Data]):
    """How to recognise one kind of file, and how to read it."""

    recognises: Callable[[Data], bool]
    #: Gives a `Content`, or the named variables of a workspace.
    read: Callable[[Data], Content | Fields]


def _starts(*magic: bytes) -> Callable[[bytes], bool]:
    return lambda data: data.startswith(magic)


def _refused(advice: str) -> Callable[[bytes], Content]:
    def refuse(_: bytes) -> NoReturn:
        raise InputError(f"The file is {advice}.")

    return refuse


def _zip_with(*endings: str) -> Callable[[bytes], bool]:
    return lambda data: (
        _is_zip(data) and any(name.endswith(endings) for name in open_zip(data).namelist())
    )


_is_zip = _starts(b"PK\x03\x04", b"PK\x05\x06")

#: Formats that are only named, by their first bytes.
_FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls): save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip, as R's .rds and .RData are: unpack it, or use write.csv",
    b"BZh91AY": "compressed with bzip2: unpack it first",
    b"\xfd7zXZ": "compressed with xz: unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard: unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it first",
    b"PAR1": "a Parquet table: save it as CSV",
    b"ARROW1": "an Arrow (Feather) table: save it as CSV",
    b"RDX": "an R workspace: use write.csv",
    b"Octave-1-": "in Octave's binary format: use save -v7",
    b"HDF5-based Julia": "a JLD2 file: use writedlm",
    b"SQLite format": "an SQLite database: export the table as CSV",
    b"(* Content-type: appl": "a Mathematica notebook: use Export, or paste the list",
    b"%PDF": "a PDF: paste the matrix as text",
    b"\x89PNG": "a PNG image: paste the matrix as text",
    b"\xff\xd8\xff": "a JPEG image: paste the matrix as text",
    b"\x80": "a Python pickle, which is never loaded: save the matrix with numpy.save",
}

#: The first format that recognises the input reads it. Other bytes are decoded as text.
BINARY: tuple[Format[bytes], ...] = (
    Format(
        _starts(b"\x93NUMPY"),
        lambda data: Content(matrix=real_array("The matrix", read_npy(io.BytesIO(data)))),
    ),
    Format(_zip_with("word/document.xml"), _refused("a Word document: paste the matrix as text")),
    Format(_zip_with("[Content_Types].xml"), read_xlsx),
    Format(
        _zip_with("content.xml"), _refused("an OpenDocument file (.ods): save it as .xlsx or CSV")
    ),
    Format(
        _zip_with("data.pkl"), _refused("a PyTorch pickle, which is never loaded: use numpy.save")
    ),
    Format(_zip_with(".npy"), lambda data: read_npz(open_zip(data))),
    Format(_is_zip, _refused("a ZIP archive with no NumPy array, or is empty: unpack it first")),
    *(Format(_starts(magic), _refused(advice)) for magic, advice in _FOREIGN.items()),
    Format(lambda data: b"\x89HDF\r\n" in (data[:6], data[512:518]), read_hdf5),
    Format(lambda data: data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI"), read_mat),
    Format(is_mat_v4, read_mat),
)
TEXT: tuple[Format[str], ...] = (
    Format(is_octave, read_octave),
    Format(is_market, read_market),
    Format(is_maple, read_maple),
)


def content_of(source: bytes | str, variable: str | None = None) -> Content:
    """What a file's bytes or a pasted text hold, in whichever format they are.

    `variable` is the name or path of the one that is meant, in a file that has several.
    """
    found = _by_table(BINARY, source) if isinstance(source, bytes) else None
    if found is None:
        text = (decode(source) if isinstance(source, bytes) else source).lstrip("\ufeff")
        if is_json(text):
            return read_json(text, variable)
        check_words(text, 3 if is_market(text) else 1)
        found = _by_table(TEXT, text)
        if found is None and (parts := printed_blocks(text)):
            found = Content(blocks=list(map(read_text, parts)))
        found = read_text(text) if found is None else found
        if isinstance(found, Content) and found.matrix is not None and not found.labelled:
            listed = labels_in_comments(text, max(found.matrix.shape, default=0))
            found.labels = listed or found.labels
    if not isinstance(found, Content):
        return read_fields(found, variable)
    if variable is not None:
        raise InputError("This file has no named variables, so none can be chosen.")
    return found


def _by_table(formats: tuple[Format[Data], ...], data: Data) -> Content | Fields | None:
    """What the first format that recognises the data reads from it; None if none does."""
    try:
        return next((read(data) for recognises, read in formats if recognises(data)), None)
    except InputError:
        raise
    # Each library has its own exceptions for a damaged file.
    except Exception as error:
        raise InputError(f"The file is damaged or cut short: {error}") from error
