"""A row of cells, and its numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from explorer.errors import InputError
from explorer.files.content import quoted
from explorer.files.formats.numerals import decimal_mark, looks_numeric, parse_number
from explorer.numerics.symmetric import Array


@dataclass
class Row:
    """One line of a table, as text."""

    #: Where it stands, for messages: "line 4".
    place: str
    cells: list[str]


def counts(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    plain = [cell.removesuffix(".0") for cell in cells]
    return any(plain == [str(start + j) for j in range(len(cells))] for start in (0, 1))


def numbers(body: list[Row], columns: Sequence[int]) -> Array:
    """These columns as floats. Raises `InputError` at the first cell that is no number."""
    cells = [[row.cells[j] for j in columns] for row in body]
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
                raise InputError(
                    f"In {body[i].place}, column {columns[j] + 1}: {fault}."
                ) from error
    return values
