"""From text, saved or pasted, to rows of cells."""

import codecs
import csv
import re
from itertools import islice

from explorer import limits
from explorer.errors import InputError
from explorer.files.bases import means_one
from explorer.files.content import Content
from explorer.files.formats.cells import by_degree, read_table
from explorer.files.formats.columns import heads_values
from explorer.files.formats.markup import undressed, unwrapped
from explorer.files.formats.numerals import looks_numeric, parse_number
from explorer.files.formats.rows import Row

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {
    "−": "-",
    "–": "-",
    "\xa0": " ",
    "\u202f": " ",
    "\u2009": " ",
    "’": "'",
    "\ufeff": "",
    "\u200b": "",
    "\x1a": "",
}
_ELLIPSIS = re.compile(
    r"(?:^|[0-9,;\[])[ \t]*(?:\.\.\.|…)[ \t]*(?:$|[-0-9,;\]\"])|[⋮⋱⋯]", re.MULTILINE
)
_BLOCK = re.compile(r" *Columns? [0-9]+(?: (?:through|and|to) [0-9]+)?:? *")
_FACTOR = re.compile(r" *([0-9.]+e[+-]?[0-9]+) *\* *", re.IGNORECASE)
_BASIS = re.compile(
    r"(?<!\w)(\w{0,40}Basis[^\[(\n]{0,200})[^\[\n]{0,200}\[([^\n]*)\]\)? *$", re.MULTILINE
)
_SPACED_COMPLEX = re.compile(r"(?<=[0-9.]) *([+-]) *([0-9.]+(?:e[+-]?[0-9]+)? *(?:im|i|j))\b")
_SPACED_FRACTION = re.compile(r"(?<=[0-9]) +// +(?=-?[0-9]+(?![\w.]| +[^\W\d]))")
_COMMENT = re.compile(r"^ *[#%] *(?!N/A|NUM!|DIV/0!|VALUE!)(.*)")
_MOST_LINES = 400_000


def decode(data: bytes) -> str:
    """A file's text, from UTF-8, UTF-16 or a Windows code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:200]:
        even = data[0:200:2].count(0)
        odd = data[1:200:2].count(0)
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Digits are the same in every legacy code page, so only titles and labels can suffer.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(
            "The file is neither text nor a format that can be read: use .npy, .npz, .mat, .json, "
            ".csv, .tsv or .xlsx."
        )
    return text


def read_text(text: str) -> Content:
    """What a pasted or saved table holds, in any of the layouts of docs/files.md."""
    for lookalike, plain in _LOOKALIKES.items():
        text = text.replace(lookalike, plain)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = undressed(text)
    if not text.strip():
        raise InputError("The input is empty.")
    if text.count("\n") > _MOST_LINES or sum(map(text.count, ",;\t")) > 4 * limits.MAX_SIZE**2:
        raise InputError(f"Too large: a matrix may have at most {limits.MAX_SIZE:,} rows.")
    dotted = any(mark in text for mark in ("...", "…", "⋮", "⋱", "⋯"))
    if dotted and (cut := _ELLIPSIS.search(text)):
        raise InputError(
            'The output was cut short with "..." on line '
            f"{text.count(chr(10), 0, cut.end()) + 1}, so "
            "entries are missing (truncated). Print it in full, or save it to a file."
        )
    if re.search("[0-9.] ?(?:im|i|j)", text[:100_000]):
        text = _SPACED_COMPLEX.sub(lambda m: m[1] + m[2].replace(" ", ""), text)
    text = _SPACED_FRACTION.sub("//", text) if "//" in text else text
    if listed := _in_round_brackets(text):
        return listed
    basis = _BASIS.search(text[:100_000])
    if basis:
        text = text[: basis.start()] + text[basis.end() :]
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    lines = [(number, line) for number, line in lines if not _COMMENT.match(line)]
    factors = [found for _, line in lines if (found := _FACTOR.fullmatch(line))]
    lines = [(number, line) for number, line in lines if not _FACTOR.fullmatch(line)]
    lines = unwrapped(lines)
    rows = (
        _bracketed("\n".join(line for _, line in lines)) or _column_blocks(lines) or _split(lines)
    )
    content = read_table(rows)
    if len({factor[1] for factor in factors}) > 1:
        raise InputError("The text has several scale factors: paste one matrix at a time.")
    if factors and content.matrix is not None:
        content.matrix = content.matrix * _scale_factor(factors[0][1])
    if basis and not content.labelled:
        content.labels = [label.strip() for label in basis[2].split(",")]
        content.labelled, content.family = True, basis[1].strip(" :")
    return content


def labels_in_comments(text: str, count: int) -> list[str] | None:
    """A list of this many monomials in a comment or a title, such as "# basis: 1, y, x"."""
    for line in text[:100_000].splitlines():
        listed = re.split("[:=]", line.strip().lstrip("#%/"))[-1].strip(" \t;")
        listed = listed[1:-1] if listed[:1] + listed[-1:] in ("[]", "()", "{}") else listed
        for separator in ("[,;\t]", r"\s+"):
            labels = [label.strip(" '\"") for label in re.split(separator, listed)]
            words = sum(not looks_numeric(label) for label in labels)
            monomial = any(means_one(label) or re.search("[²^*]", label) for label in labels)
            if len(labels) == count and words >= count - 1 and monomial and all(labels):
                return labels
    return None


def _in_round_brackets(text: str) -> Content | None:
    """A list of moments as a paper prints it, where semicolons may part the degrees."""
    found = re.fullmatch(r"\s*(?:\w+ *= *)?\(([^()]*;[^()]*)\)\s*", text)
    groups = [part.replace(",", " ").split() for part in found[1].split(";")] if found else []
    rows = [Row(f"degree {degree}", cells) for degree, cells in enumerate(groups)]
    return by_degree(rows)


def _scale_factor(text: str) -> float:
    try:
        return parse_number(text)
    except ValueError as error:
        raise InputError(f"The scale factor {text!r} {error}.") from error


def _bracketed(text: str) -> list[Row]:
    """The rows of [[1, 2], [3, 4]], [[1 2] [3 4]] or [1 2; 3 4]; none for other text."""
    start = re.search(r"\[[\s\[]*(?:[-+.0-9]|nan|inf)", text, re.IGNORECASE)
    if not start:
        return []
    end = text.rfind("]")
    body = text[start.start() : end + 1] if end > start.start() else text[start.start() :]
    outside = text[: start.start()] + text[start.start() + len(body) :]
    groups = re.findall(r"\[([^\[\]]*)\]", body)
    between = re.sub(r"\[[^\[\]]*\]", "", body)
    if groups and (
        re.search("[0-9]", between)
        or len(re.findall("[0-9]+", outside)) > len(re.findall("[0-9]+", body[:10_000])) + 4
    ):
        return []  # Brackets in labels or titles, such as x[1] or R's [1,].
    if body.count("[") != body.count("]"):
        raise InputError("The brackets do not close: the text seems to be cut short.")
    if len(groups) == 1 and body.count("[") == 1:
        groups = re.split(r"[;\n]", groups[0])
    cells = [group.replace(",", " ").split() for group in groups]
    return [Row(f"row {number}", row) for number, row in enumerate(filter(None, cells), 1)]


def _column_blocks(lines: list[tuple[int, str]]) -> list[Row]:
    """MATLAB prints a wide matrix as blocks headed "Columns 1 through 6"."""
    starts = [index for index, (_, line) in enumerate(lines) if _BLOCK.fullmatch(line)]
    rows: list[Row] = []
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        number, heading = lines[start]
        block = [line.split() for _, line in lines[start + 1 : end]]
        block = [cells for cells in block if looks_numeric(cells[0])]
        rows = rows or [Row(f"row {index + 1}", []) for index in range(len(block))]
        first = int(re.findall("[0-9]{1,9}", heading)[0])
        if not block or len(block) != len(rows) or first != len(rows[0].cells) + 1:
            raise InputError(
                f"The column block on line {number} does not continue those before it: a block or "
                "some of its rows are missing."
            )
        for row, cells in zip(rows, block, strict=True):
            row.cells.extend(cells)
    return rows


def _split(lines: list[tuple[int, str]]) -> list[Row]:
    """Cells, by the delimiter under which a sample of the lines looks most like numbers."""
    if not lines:
        return []
    if len(lines) == 1 and re.search("[0-9][ ,]+[-+.0-9].*;.*[0-9]", lines[0][1][:10_000]):
        lines = [(lines[0][0], part) for part in lines[0][1].split(";")]
    lines = [(number, line.rstrip(" ").removesuffix(";")) for number, line in lines]
    sample = [line[:2000] for _, line in lines[:6] + lines[6 :: 1 + len(lines) // 20]]

    def score(delimiter: str) -> int:
        total = 0
        for line in sample:
            cells = list(islice(filter(None, _cells(line, delimiter)), 60))
            numbers = sum(map(looks_numeric, cells))
            if numbers:
                total += 1 + max(2 * numbers - len(cells), 0)
        return total

    delimiter = max(("\t", ";", ",", "|", " "), key=score)
    # Lines that are each one number, some with a comma and some without, have decimal commas.
    cells = [line.strip() for _, line in lines[1:]]
    if {"," in cell for cell in cells} == {True, False} and all(map(looks_numeric, cells)):
        delimiter = ";"
    # Under "degree,moment", the line "2," is a row with an empty cell and no number 2.
    if all(len(list(filter(None, _cells(line, delimiter)))) == 1 for line in sample[1:]):
        named = (mark for mark in ",;\t" if heads_values(_cells(lines[0][1], mark)))
        delimiter = next(named, delimiter)
    return [Row(f"line {number}", _cells(line, delimiter)) for number, line in lines]


def _cells(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without their spaces and quotes."""
    if len(line) > 200 * limits.MAX_SIZE:
        raise InputError(f"Too large: a line is longer than {limits.MAX_SIZE:,} numbers can be.")
    if delimiter == " ":
        return [cell.strip('"') for cell in line.split()]
    try:
        cells = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            if '"' in line
            else line.split(delimiter)
        )
    except csv.Error:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]
