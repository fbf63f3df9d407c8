"""Results as small HTML tables, for notebooks."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

STEP_COLUMNS = ("k", "Face rank", "Face dimension", "Ray rank", "t", "Residual")

#: Rows shown from each end of a long table.
ENDS = 8


def step_cells(step: Any) -> list[object]:
    numbers = [step.k, step.face_rank, step.face_dim, step.ray_rank]
    return [*numbers, f"{step.t:.4g}", f"{step.residual:.2e}"]


def html_table(header: Sequence[str], rows: Sequence[Sequence[object]], text: str = "") -> str:
    """Every cell is escaped. `text` stands above the table."""

    def line(tag: str, cells: Iterable[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    if len(rows) > 2 * ENDS + 1:
        rows = [*rows[:ENDS], ["⋮"] * len(header), *rows[-ENDS:]]
    body = "".join(line("td", row) for row in rows)
    table = f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
    return f"<p>{escape(text)}</p>" * bool(text) + table * bool(rows)
