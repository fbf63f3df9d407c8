"""Tables whose header says what they are: atoms under "weight", moments under "moment"."""

import re
from collections.abc import Sequence

from explorer.algebra.variables import in_order, is_plain
from explorer.errors import InputError
from explorer.files.bases import means_one
from explorer.files.content import QUOTED_LENGTH, TELLING_ROWS, Content, quoted
from explorer.files.formats.numerals import looks_numeric
from explorer.files.formats.rows import Row, counts, numbers

#: Headings lose a final s, which makes "mas" of "mass".
_WEIGHTS = {"weight", "mas", "probability", "prob"}
_MOMENTS = {"moment", "value"}
_INDEX = {"", "#", "index", "id", "idx", "no", "no.", "nr", "atom", "point", "row", "unnamed: 0"}
_TOTALS = {"degree", "deg", "order", "total", "total degree", "total_degree", "sum"}
_COORDINATE = re.compile(r"[xyz]|[^\W\d]+_?[0-9]{1,4}", re.IGNORECASE)

#: Rows of titles that may stand above the header.
TITLE_ROWS = 20


def named_columns(rows: list[Row]) -> Content | None:
    """Atoms or moments under a header that names them; None without such a header."""
    for at, header in enumerate(rows[:TITLE_ROWS]):
        keys = [cell.lower().removesuffix("s") for cell in header.cells]
        numbered = [cell for cell in header.cells if looks_numeric(cell)]
        if len(numbered) > 1 and not (counts(numbered) and _WEIGHTS & set(keys)):
            return None
        if "w" in keys and not _WEIGHTS & set(keys) and _weight_by_letter(keys, rows[at + 1 :]):
            keys[keys.index("w")] = "weight"
        # Rows with no number at all hold units or remarks.
        body = [row for row in rows[at + 1 :] if any(map(looks_numeric, row.cells))]
        wide = bool(body) and len(keys) > 1 and abs(len(body[0].cells) - len(keys)) <= 1
        if wide and (_WEIGHTS | _MOMENTS) & set(keys):
            return _table(header.cells, keys, body)
    return None


def heads_values(cells: Sequence[str]) -> bool:
    """Whether these are the headings of several columns, one of them of weights or moments."""
    keys = {cell.lower().removesuffix("s") for cell in cells}
    return (
        len(cells) > 1 and bool((_WEIGHTS | _MOMENTS) & keys) and not any(map(looks_numeric, cells))
    )


def keeps_its_columns(names: Sequence[str]) -> bool:
    """Whether points under these headings are read back as they were written."""
    keys = {name.lower().removesuffix("s") for name in names}
    taken = keys & {*_WEIGHTS, *_MOMENTS, *_INDEX, "at_infinity"}
    resorted = all(map(_COORDINATE.fullmatch, names)) and in_order(names) != list(names)
    return all(map(is_plain, names)) and not taken and not resorted


def _weight_by_letter(keys: list[str], body: list[Row]) -> bool:
    """Beside x and y, w is a weight. After x, y and z it could be a fourth coordinate."""
    if not all(_COORDINATE.fullmatch(key) or key in ("w", *_INDEX) for key in keys) or "1" in keys:
        return False
    if "z" in keys and body:
        raise InputError(
            'The column "w" could be a weight or a coordinate: head the weights "weight".'
        )
    return True


def _table(names: list[str], keys: list[str], body: list[Row]) -> Content | None:
    """The atoms or moments under a header, whose cells are `names` and, simplified, `keys`."""
    if all(len(row.cells) == len(keys) + 1 for row in body):  # A printed index has no heading.
        names, keys = ["", *names], ["", *keys]
    while len(body) > 1 and looks_numeric(body[0].cells[0]) > looks_numeric(body[-1].cells[0]):
        last = body[-1].cells
        if len(last) == len(keys) and last[0].lower() not in ("total", "sum", ""):
            break
        body = body[:-1]  # A footer.
    for row in body:
        if len(row.cells) > len(keys):
            raise InputError(f"The table is ragged: {row.place} has more entries than its header.")
        row.cells.extend([""] * (len(keys) - len(row.cells)))
    columns = [[row.cells[j] for row in body] for j in range(len(keys))]
    weighted = bool(_WEIGHTS & set(keys))
    value = next(j for j, key in enumerate(keys) if key in (_WEIGHTS if weighted else _MOMENTS))
    others = [j for j, key in enumerate(keys) if j != value and key != "at_infinity"]
    worded = [j for j in others if 2 * sum(map(looks_numeric, columns[j])) < len(body)]
    index = [j for j in others if keys[j] in _INDEX]
    numbered = (
        len(body) >= TELLING_ROWS
        and counts(columns[0])
        and not _COORDINATE.fullmatch(keys[0])
        and keys[0] != "0"
    )
    if weighted and len(others) > 1 and numbered and 0 not in index:
        if len(keys[0]) == 1 and keys[0] not in "ijk":
            raise InputError(
                f"The column {quoted(names[0])} could number the atoms, or be a coordinate. Head "
                "it "
                '"index", or name the coordinates x1, x2, ...'
            )
        index.append(0)
    index += [
        j for j in others if weighted and means_one(names[j]) and set(columns[j]) <= {"1", "1.0"}
    ]
    totals = [j for j in others if keys[j] in _TOTALS and j not in worded]
    index += totals if not weighted and len(set(others) - {*worded, *index}) > len(totals) else []
    used = [j for j in others if j not in worded + index]
    if not weighted and not used:
        labels = [j for j in others if j in worded or not counts(columns[j])] or others
        exponents = columns[labels[0]] if labels[0] in worded else numbers(body, labels[:1])
        return Content(moments=numbers(body, [value])[:, 0], labels=exponents)
    if not used:
        raise InputError("The table has weights, but no column of coordinates.")
    letters = not weighted and all(re.fullmatch("[a-zA-Z]", names[j]) for j in used)
    if letters or all(_COORDINATE.fullmatch(names[j]) for j in used):
        ordered = in_order(names[j] for j in used)
        used.sort(key=lambda j: ordered.index(names[j]))
    table = numbers(body, [*used, value])
    notes = [f"Coordinates are ({', '.join(names[j][:40] for j in used)})."]
    if left_out := [quoted(names[j]) for j in others if j not in used and names[j]]:
        notes.append(f"Columns left out: {', '.join(left_out)}.")
    if not weighted:
        named = tuple(names[j] for j in used) if all(is_plain(names[j]) for j in used) else ()
        return Content(moments=table[:, -1], labels=table[:, :-1], names=named, notes=notes)
    if "at_infinity" in keys and numbers(body, [keys.index("at_infinity")]).any():
        raise InputError("A list of atoms cannot hold one at infinity: give the matrix instead.")
    shown = tuple(names[j][:QUOTED_LENGTH] for j in used)
    if any(looks_numeric(names[j]) for j in used):
        shown = ()
    return Content(points=table[:, :-1], weights=table[:, -1], names=shown, notes=notes)
