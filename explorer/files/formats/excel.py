"""Excel workbooks."""

import io
import warnings
from typing import TYPE_CHECKING

from explorer import limits
from explorer.errors import InputError
from explorer.files.content import Content, quoted
from explorer.files.formats.cells import read_table
from explorer.files.formats.rows import Row

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet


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


def _sheet_rows(sheet: "Worksheet") -> list[Row]:
    """The rows of a worksheet that are not empty, as text."""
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
