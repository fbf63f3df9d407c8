"""Text that lists a matrix entry by entry: Matrix Market, and Maple's `lprint`."""

import re
from collections.abc import Iterable

import numpy as np

from explorer.errors import InputError
from explorer.files.content import Content
from explorer.files.formats.numerals import parse_number
from explorer.files.formats.sizes import check_shape
from explorer.numerics.symmetric import Array

_MAPLE = re.compile(r"\s*(?:\w+ *:= *)?Matrix\( *([0-9]{1,9}) *, *([0-9]{1,9}) *, *\{")


def numbers_of(lines: Iterable[str], count: int) -> Array:
    """The numbers in these lines. Raises `ValueError` unless there are `count` of them."""
    values = [np.array(line.split(), dtype=float) for line in lines]
    if sum(map(len, values)) != count:
        raise ValueError(f"it has {sum(map(len, values)):,} numbers in place of {count:,}")
    return np.concatenate([np.empty(0), *values])


def from_entries(shape: tuple[int, int], triples: Array) -> Array:
    """Rows of (i, j, value), counted from 1."""
    check_shape(shape)
    places, matrix = triples[:, :2], np.zeros(shape)
    if not ((places >= 1) & (places <= shape) & (places == places.round())).all():
        raise ValueError("an entry lies outside the matrix")
    np.add.at(matrix, tuple(places.astype(int).T - 1), triples[:, 2])
    return matrix


def _mirrored(matrix: Array) -> Array:
    return np.where(matrix == 0, matrix.T, matrix)


def is_market(text: str) -> bool:
    """Whether a text starts as a Matrix Market file does."""
    return text.lstrip()[:14].lower() == "%%matrixmarket"


def read_market(text: str) -> Content:
    """The real matrix of a Matrix Market file."""
    banner, *lines = text.strip().splitlines()
    _, _, layout, field, symmetry = banner.lower().split()
    if field not in ("real", "integer", "double") or symmetry not in ("general", "symmetric"):
        raise InputError(
            f"The Matrix Market file is {field[:20]} and {symmetry[:20]}, and no real "
            "symmetric matrix."
        )
    sizes, *lines = [line for line in lines if line.strip() and not line.startswith("%")]
    rows, columns, *listed = map(int, sizes.split())
    check_shape((rows, columns))
    if layout == "coordinate":
        matrix = from_entries((rows, columns), numbers_of(lines, 3 * listed[0]).reshape(-1, 3))
    elif symmetry == "general":
        matrix = numbers_of(lines, rows * columns).reshape(columns, rows).T
    else:
        matrix = np.zeros((rows, rows))
        matrix[np.triu_indices(rows)] = numbers_of(lines, rows * (rows + 1) // 2)
    return Content(matrix=_mirrored(matrix) if symmetry == "symmetric" else matrix)


def is_maple(text: str) -> bool:
    """Whether a text starts as Maple's list of a matrix's entries does."""
    return _MAPLE.match(text) is not None


def read_maple(text: str) -> Content:
    """The matrix whose entries Maple has listed."""
    start = _MAPLE.match(text)
    assert start
    body, rest = re.sub(r"\\?\n|\s", "", text[start.end() :]).split("}")
    entries = [
        re.fullmatch(r"\(?([0-9]+),([0-9]+)\)=(.*)", part) for part in body.split(",(") if part
    ]
    if not all(entries):
        raise ValueError("an entry is not like (1, 2) = 0.5")
    triples = np.array([[int(e[1]), int(e[2]), parse_number(e[3])] for e in entries if e]).reshape(
        -1, 3
    )
    matrix = from_entries((int(start[1]), int(start[2])), triples)
    return Content(matrix=_mirrored(matrix) if "[symmetric]" in rest else matrix)
