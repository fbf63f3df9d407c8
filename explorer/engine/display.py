"""Results as tables, for notebooks."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Protocol

import numpy as np

from explorer.dataframes import DataFrame, data_frame
from explorer.numerics.symmetric import Array

STEP_COLUMNS = ("k", "Face rank", "Face dimension", "Ray rank", "t", "Residual")

_FRAME_COLUMNS = {
    **dict.fromkeys(("k", "face_rank", "face_dim", "ray_rank"), int),
    **dict.fromkeys(("t", "residual"), float),
    "verified": bool,
}

#: Rows shown from each end of a long table.
ENDS = 8


class Tabled(Protocol):
    """What a table shows of a step."""

    @property
    def cells(self) -> list[object]:
        """A value for each of the `STEP_COLUMNS`."""


def steps_frame(steps: Sequence[Tabled]) -> DataFrame:
    """A pandas data frame with a row for each step, indexed by k."""
    columns: dict[str, Array] = {
        name: np.array([getattr(step, name) for step in steps], dtype=kind)
        for name, kind in _FRAME_COLUMNS.items()
    }
    return data_frame(columns).set_index("k")


def html_table(header: Sequence[str], rows: Sequence[Sequence[object]], text: str = "") -> str:
    """Every cell is escaped. `text` stands above the table."""

    def line(tag: str, cells: Iterable[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    if len(rows) > 2 * ENDS + 1:
        rows = [*rows[:ENDS], ["⋮"] * len(header), *rows[-ENDS:]]
    body = "".join(line("td", row) for row in rows)
    table = f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
    paragraph = f"<p>{escape(text)}</p>" if text else ""
    return paragraph + table if rows else paragraph
