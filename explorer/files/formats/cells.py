"""From rows of cells to numbers and labels, past titles, empty rows and index columns."""

from collections import Counter
from dataclasses import replace
from math import comb

import numpy as np

from explorer import limits
from explorer.errors import InputError
from explorer.files.content import TELLING_ROWS, Content, quoted
from explorer.files.formats.columns import named_columns
from explorer.files.formats.numerals import looks_numeric
from explorer.files.formats.rows import Row, counts, numbers
from explorer.files.labels import only_number, read_labels
from explorer.numerics.symmetric import Array

#: Against the largest entry: how far a block may be from its transpose, and pass as a matrix.
ABOUT_SYMMETRIC = 0.01


def read_table(rows: list[Row]) -> Content:
    """What the rows hold: named columns, a triangle, moments by degree or label, or a matrix."""
    rows = _trimmed(rows)
    if found := named_columns(rows) or _labelled_triangle(rows) or _triangle(rows):
        return found
    if len({len(row.cells) for row in rows}) > 1 and (found := by_degree(rows)):
        return found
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
    if len(body) > 1 and body[0].cells[0] == "" and counts(body[0].cells[1:]):
        header, body = body[0].cells, body[1:]  # Numbered columns above an index column.
    elif (
        len(body) > 1 and counts(body[0].cells) and len(body[0].cells) == width - 1 == len(body) - 1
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
    return _labelled_moments(body) or _matrix(header, body)


def by_degree(rows: list[Row]) -> Content | None:
    """Moments with one row for each degree. The second row has one for each variable."""
    if len(rows) < TELLING_ROWS or not (n := len(rows[1].cells)):
        return None
    for degree, row in enumerate(rows):
        if len(row.cells) != comb(n + degree - 1, degree) or not all(map(looks_numeric, row.cells)):
            return None
    cells = [Row(row.place, [cell]) for row in rows for cell in row.cells]
    return Content(moments=numbers(cells, [0])[:, 0], n=n)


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
    """Whether most of a row's first cells, past a possible label, are numbers."""
    sample = [cell for cell in cells[1:12] or cells if cell]
    return 2 * sum(map(looks_numeric, sample)) > len(sample)


def _starts_with_number(row: Row) -> bool:
    return not row.cells[0] or looks_numeric(row.cells[0])


def _mirrored(body: list[Row], skip: int) -> bool:
    """Whether a square block is about symmetric, which tells row numbers from stray data."""
    values = _numbers(body, skip)
    return not np.abs(values - values.T).max() > ABOUT_SYMMETRIC * np.abs(values).max()


def _numbers(body: list[Row], skip: int = 0) -> Array:
    return numbers(body, range(skip, len(body[0].cells)))


def _labelled_moments(body: list[Row]) -> Content | None:
    """The moments of rows that each hold a label and a value; None for other rows."""
    first = [row.cells[0] for row in body]
    one_value_each = len(body[0].cells[1:]) == 1
    if one_value_each and len(body) >= TELLING_ROWS and not all(map(looks_numeric, first)):
        return Content(moments=_numbers(body, 1)[:, 0], labels=first)
    return None


def _labelled_triangle(rows: list[Row]) -> Content | None:
    """A `_triangle` with each row's label before it, and all the labels in a line above."""
    if len(rows[1:]) < TELLING_ROWS:
        return None
    labels = [cell for cell in rows[0].cells if cell][1 - len(rows) :]
    if not labels or labels != [row.cells[0] for row in rows[1:]]:
        return None
    content = _triangle([Row(row.place, row.cells[1:]) for row in rows[1:] if any(row.cells[1:])])
    return content and replace(content, labels=labels, labelled=True)


def _triangle(rows: list[Row]) -> Content | None:
    """Rows of 1, 2, ..., N numbers, or of N, ..., 2, 1. The rest is left zero, to be mirrored."""
    rows = [Row(row.place, [cell for cell in row.cells if cell]) for row in rows]
    rows = [row for row in rows if looks_numeric(row.cells[0])]
    size = len(rows)
    lengths = [len(row.cells) for row in rows]
    if not TELLING_ROWS <= size <= limits.MAX_SIZE or list(range(1, size + 1)) not in (
        lengths,
        lengths[::-1],
    ):
        return None
    padded = [(r, ["0"] * (size - len(r.cells))) for r in rows]
    lower = lengths[0] == 1
    return Content(
        matrix=_numbers(
            [Row(r.place, r.cells + zeros if lower else zeros + r.cells) for r, zeros in padded]
        )
    )


def _matrix(header: list[str], body: list[Row]) -> Content:
    """The numbers of a table, with the labels of its header or of its first column."""
    width = len(body[0].cells)
    first = [row.cells[0] for row in body]
    worded = 2 * sum(not looks_numeric(cell) for cell in first) >= len(first) and width > 1
    top = body[0].cells
    numbered = len(body) == width + 1 and counts(top) and _mirrored(body[1:], 0)
    if width > 1 and (
        numbered or (len(body) == width and not looks_numeric(top[0]) and counts(top[1:]))
    ):
        return _matrix(top, body[1:])
    indexed = worded or (width == len(body) + 1 and counts(first) and _mirrored(body, 1))
    values = _numbers(body, int(indexed))
    size = values.shape[1]
    found = [header[-size:]] if len(header) in (size, size + 1) else []
    found += [first] if indexed else []
    parsed = {tuple(labels): read_labels(labels) for labels in found}
    monomials = {labels: basis.exponents.tolist() for labels, basis in parsed.items() if basis}
    if any(exponents != next(iter(monomials.values())) for exponents in monomials.values()):
        raise InputError("The row labels and the column labels name different monomials.")
    labels = next(
        map(list, [*monomials, *(some for some in parsed if not only_number(some)), *parsed]), None
    )
    return Content(
        matrix=values, labels=labels, labelled=bool(monomials) or (indexed and labels == first)
    )
