"""Where a text holds matrices, and where each entry stands: in nested lists, MATLAB or LaTeX.

Only places are found here. Reading an entry is the parser's job.
"""

import re
from typing import NamedTuple

_OPENING = "([{"
_CLOSING = ")]}"

_ENVIRONMENT = re.compile(
    r"\\begin\{(?P<name>\w*matrix\*?|array)\}(?:\s*\{[lcr| ]+\}|\[[lcr]\])?"
    r"(?P<body>.*?)\\end\{(?P=name)\}",
    re.DOTALL,
)

#: A bracket that starts a matrix. One that follows a name is an index, as in x[1].
_START = re.compile(r"(?<![^\W\d])(?<![^\W\d]\d)\[|\{(?=\s*\{)")

#: A space that parts two entries of a MATLAB row: "1 -x" is two entries, and "1 - x" is one.
_GAP = re.compile(r"(?<=[\w)\]}.])\s+(?=[\w(\\.√]|[-+−]\S)")

_COMMA = re.compile(",")
_ROW_END = re.compile(r"[;\n⏎]")
_LIST_GAP = re.compile(r"(?<=[\]}])[\s,;⏎]+")
_LATEX_ROW_END = re.compile(r"\\\\(?:\[[^\]]*\])?|\\cr\b")
_AMPERSAND = re.compile("&")


class Place(NamedTuple):
    """The characters from `start` up to `end`."""

    start: int
    end: int


class WrittenMatrix(NamedTuple):
    """The place of a whole matrix, and of each of its entries, row by row."""

    place: Place
    rows: list[list[Place]]


def written_matrices(text: str) -> list[WrittenMatrix]:
    """Every matrix in brackets or in a LaTeX environment, in order."""
    environments = list(_ENVIRONMENT.finditer(text))
    if environments:
        return [
            WrittenMatrix(Place(*found.span()), _latex_rows(text, Place(*found.span("body"))))
            for found in environments
        ]
    matrices, searched = [], 0
    while opening := _START.search(text, searched):
        closing = _closing(text, opening.start())
        if closing is None:
            break
        searched = closing + 1
        rows = rows_in(text, Place(opening.end(), closing))
        matrices.append(WrittenMatrix(Place(opening.start(), searched), rows))
    return matrices


def rows_in(text: str, place: Place) -> list[list[Place]]:
    """The entries of a matrix that stands here without its outer brackets."""
    if "&" in text[place.start : place.end]:
        return _latex_rows(text, place)
    lists = _filled(text, _split(text, place, _LIST_GAP))
    if lists and all(_is_list(text, part) for part in lists):
        rows = [Place(part.start + 1, part.end - 1) for part in lists]
    else:
        rows = _filled(text, _split(text, place, _ROW_END))
    return [_entries(text, row) for row in rows]


def unclosed_bracket(text: str) -> int | None:
    """The place of the first bracket that starts a matrix and is never closed."""
    starts = (found.start() for found in _START.finditer(text))
    first = next(starts, None)
    return first if first is not None and _closing(text, first) is None else None


def _latex_rows(text: str, place: Place) -> list[list[Place]]:
    rows = _filled(text, _split(text, place, _LATEX_ROW_END))
    return [_split(text, row, _AMPERSAND) for row in rows]


def _entries(text: str, row: Place) -> list[Place]:
    """Parted by commas, or else by spaces."""
    entries = _split(text, row, _COMMA)
    if len(entries) == 1:
        return _split(text, row, _GAP)
    ends_in_comma = entries[-1].start == entries[-1].end
    return entries[:-1] if ends_in_comma else entries


def _is_list(text: str, part: Place) -> bool:
    return text[part.start] in "[{" and _closing(text, part.start) == part.end - 1


def _closing(text: str, start: int) -> int | None:
    """The place of the bracket that closes the one at `start`."""
    brackets = "[]" if text[start] == "[" else "{}"
    depth = 0
    for at in range(start, len(text)):
        if text[at] in brackets:
            depth += 1 if text[at] in _OPENING else -1
            if not depth:
                return at
    return None


def _split(text: str, place: Place, separator: re.Pattern[str]) -> list[Place]:
    """The parts between those separators that are in no bracket, without their outer spaces."""
    parts = []
    start = place.start
    depth = 0
    counted = place.start
    for found in separator.finditer(text, place.start, place.end):
        passed = text[counted : found.start()]
        depth += sum(map(passed.count, _OPENING)) - sum(map(passed.count, _CLOSING))
        counted = found.start()
        if depth <= 0:
            parts.append(_stripped(text, start, found.start()))
            start = found.end()
    return [*parts, _stripped(text, start, place.end)]


def _stripped(text: str, start: int, end: int) -> Place:
    part = text[start:end]
    start += len(part) - len(part.lstrip())
    return Place(start, start + len(part.strip()))


def _filled(text: str, parts: list[Place]) -> list[Place]:
    return [part for part in parts if text[part.start : part.end]]
