"""From rows of cells to numbers and labels, past titles, empty rows and index columns."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from explorer import limits
from explorer.errors import InputError
from explorer.files.content import Content, quoted
from explorer.files.formats.numerals import decimal_mark, looks_numeric, parse_number
from explorer.files.labels import read_labels
from explorer.geometry.symmetric import Array


@dataclass
class Row:
    #: Where it stands, for messages: "line 4".
    place: str
    cells: list[str]


def read_table(rows: list[Row]) -> Content:
    rows = _trimmed(rows)
    data = [index for index, row in enumerate(rows) if _holds_data(row.cells)]
    if not data:
        shown = f" It starts with {quoted(' '.join(rows[0].cells))}." if rows else ""
        raise InputError(f"The input holds no table of numbers, or is empty.{shown}")
    width = Counter(len(rows[index].cells) for index in data[::-1]).most_common(1)[0][0]
    # A title such as "Table 1" has a number in it, but neither starts with one nor is as wide.
    body_rows = [i for i in data if len(rows[i].cells) == width or _starts_with_number(rows[i])]
    first = body_rows[0]
    body = rows[first : body_rows[-1] + 1]
    header = rows[first - 1].cells if first else []
    if len(body) > 1 and body[0].cells[0] == "" and _counts(body[0].cells[1:]):
        header, body = body[0].cells, body[1:]  # Numbered columns above an index column.
    elif (
        len(body) > 1
        and _counts(body[0].cells)
        and len(body[0].cells) == width - 1 == len(body) - 1
    ):
        header, body = body[0].cells, body[1:]
    if len(body) * width > (limits.MAX_SIZE + 1) ** 2:
        raise InputError(f"Too large: a matrix may have at most {limits.MAX_SIZE:,} rows.")
    for row in body:
        if len(row.cells) != width:
            raise InputError(
                f"The table is ragged: {row.place} has {len(row.cells)} entries, and most "
                f"have {width}."
            )
    return _named_columns(header, body) or _matrix(header, body)


def _trimmed(rows: list[Row]) -> list[Row]:
    """Without empty rows, trailing empty cells, and columns that are empty in every row of data."""
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
    rows = [row for row in rows if row.cells]
    wide = [row.cells for row in rows if _holds_data([cell for cell in row.cells if cell])]
    margin = min((next(i for i, cell in enumerate(cells) if cell) for cells in wide), default=0)
    return [Row(r.place, r.cells if any(r.cells[:margin]) else r.cells[margin:]) for r in rows]


def _holds_data(cells: list[str]) -> bool:
    sample = [cell for cell in cells[1:12] or cells if cell]
    return 2 * sum(map(looks_numeric, sample)) > len(sample)


def _starts_with_number(row: Row) -> bool:
    return not row.cells[0] or looks_numeric(row.cells[0])


def _counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    plain = [cell.removesuffix(".0") for cell in cells]
    return any(plain == [str(start + j) for j in range(len(cells))] for start in (0, 1))


def _mirrored(body: list[Row], skip: int) -> bool:
    """Whether a square block is about symmetric, which tells row numbers from stray data."""
    values = _numbers(body, skip)
    return not np.abs(values - values.T).max() > 0.01 * np.abs(values).max()


def _numbers(body: list[Row], skip: int = 0) -> Array:
    cells = [row.cells[skip:] for row in body]
    try:
        if not any("_" in "".join(row) for row in cells):
            return np.array([[float(cell) for cell in row] for row in cells])
    except ValueError:
        pass
    mark = decimal_mark(cell for row in cells for cell in row if looks_numeric(cell))
    values = np.empty((len(cells), len(cells[0])))
    for i, row in enumerate(cells):
        for j, cell in enumerate(row):
            try:
                values[i, j] = parse_number(cell, mark)
            except ValueError as error:
                fault = f"{quoted(cell)} {error}" if cell else "the cell is empty"
                raise InputError(f"In {body[i].place}, column {j + skip + 1}: {fault}.") from error
    return values


def _named_columns(header: list[str], body: list[Row]) -> Content | None:
    """Atoms, where a column is headed "weight"; moments, under "moment" or beside their labels."""
    names = [name.lower().rstrip("s") for name in header]
    width = len(body[0].cells)
    first = [row.cells[0] for row in body]
    if width == 2 and len(body) > 2 and not all(map(looks_numeric, first)):
        return Content(moments=_numbers(body, 1)[:, 0], labels=first)
    if len(names) != width or not {"weight", "moment"} & set(names):
        return None
    values = _numbers(body)
    others = [
        j for j, name in enumerate(names) if name not in ("weight", "moment", "at_infinity", "")
    ]
    if "moment" in names:
        return Content(moments=values[:, names.index("moment")], labels=values[:, others])
    if "at_infinity" in names and values[:, names.index("at_infinity")].any():
        raise InputError("A list of atoms cannot hold one at infinity: give the matrix instead.")
    return Content(points=values[:, others], weights=values[:, names.index("weight")])


def _matrix(header: list[str], body: list[Row]) -> Content:
    width, first = len(body[0].cells), [row.cells[0] for row in body]
    worded = 2 * sum(not looks_numeric(cell) for cell in first) >= len(first) and width > 1
    top = body[0].cells
    numbered = len(body) == width + 1 and _counts(top) and _mirrored(body[1:], 0)
    if width > 1 and (
        numbered or (len(body) == width and not looks_numeric(top[0]) and _counts(top[1:]))
    ):
        return _matrix(top, body[1:])
    indexed = worded or (width == len(body) + 1 and _counts(first) and _mirrored(body, 1))
    values = _numbers(body, int(indexed))
    size = values.shape[1]
    found = [header[-size:]] if len(header) in (size, size + 1) else []
    found += [first] if indexed else []
    parsed = {tuple(labels): read_labels(labels) for labels in found}
    monomials = {labels: basis.exponents.tolist() for labels, basis in parsed.items() if basis}
    if any(exponents != next(iter(monomials.values())) for exponents in monomials.values()):
        raise InputError("The row labels and the column labels name different monomials.")
    return Content(matrix=values, labels=next(map(list, monomials), None))
