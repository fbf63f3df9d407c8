"""Numbers as people and programs print them."""

import re
from collections.abc import Iterable

from explorer.errors import InputError
from explorer.files.content import quoted

_DIGITS = r"(?:[0-9]+(?:[.,'  ][0-9]+)*[.,]?|[.,][0-9]+)"
_UNSIGNED = rf"(?:{_DIGITS}(?:[edf][+-]?[0-9]+)?|nan(?:32)?|inf(?:inity|32)?)"
_REAL = re.compile(rf"[+-]?{_UNSIGNED}(?:/{{1,2}}[+-]?{_UNSIGNED})?", re.IGNORECASE)
_COMPLEX = re.compile(
    rf"\(?(?P<real>[+-]?{_UNSIGNED}(?=[+-]))?(?P<imaginary>[+-]?{_UNSIGNED})\*?(?:im|i|j)\)?",
    re.IGNORECASE,
)
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(?:[{marks}][0-9]{{3}})+")
    for mark, marks in ((".", ",'  "), (",", ".'  "))
}
_MISSING = {"#n/a", "na", "n/a", "#num!", "#div/0!", "#value!", "null", "none", "missing"}
_LONGEST = 400


def looks_numeric(cell: str) -> bool:
    """Whether a cell is written as a number, or as a missing one. It may still be refused."""
    if len(cell) > _LONGEST:
        return False
    if _REAL.fullmatch(cell):
        return all(_well_grouped(part) for part in cell.split("/"))
    return cell.lower() in _MISSING or bool(_COMPLEX.fullmatch(cell))


def _well_grouped(number: str) -> bool:
    """Whether the separators in a number can be one decimal mark and groups of thousands."""
    digits = re.split("[edfEDF]", number)[0]
    for mark, grouped in _GROUPED.items():
        whole, _, fraction = digits.partition(mark)
        plain = whole.lstrip("+-")
        if (not plain or plain.isalnum() or grouped.fullmatch(whole)) and (
            not fraction or fraction.isalnum()
        ):
            return True
    return False


def decimal_mark(cells: Iterable[str]) -> str:
    """The decimal mark that all cells agree on; an error where a cell could be read both ways."""
    comma = point = doubtful = ""
    for cell in cells:
        if _GROUPED["."].fullmatch(cell) and cell.count(",") == 1:
            doubtful = cell
        elif _GROUPED[","].fullmatch(cell) and cell.count(".") == 1:
            continue  # 1.234 is a decimal unless another cell shows a decimal comma.
        elif cell.rfind(",") > cell.rfind("."):
            comma, point = (cell, point) if cell.count(",") == 1 else (comma, cell)
        elif "." in cell:
            comma, point = (
                (comma, cell) if "," in cell or not _GROUPED[","].fullmatch(cell) else (cell, point)
            )
    if comma and point:
        raise InputError(
            f"The numbers mix decimal commas and points: {quoted(comma)} and {quoted(point)}."
        )
    if doubtful and not (comma or point):
        raise InputError(
            f"{quoted(doubtful)} is ambiguous: its comma could mark decimals or thousands. "
            "Save the numbers with decimal points and no thousands separators."
        )
    return "," if comma else "."


def parse_number(cell: str, mark: str = ".") -> float:
    """The value of a cell that `looks_numeric`. Raises `ValueError` for anything else."""
    if not looks_numeric(cell):
        raise ValueError("is not a number")
    if cell.lower() in _MISSING:
        return float("nan")
    if not _REAL.fullmatch(cell):
        parts = _COMPLEX.fullmatch(cell)
        assert parts
        if _plain(parts["imaginary"], mark):
            raise ValueError("is complex, and a moment matrix is real")
        return _plain(parts["real"] or "0", mark)
    top, *bottom = re.split("/+", cell)
    divisor = _plain(bottom[0], mark) if bottom else 1.0
    if not divisor:
        raise ValueError("divides by zero")
    return _plain(top, mark) / divisor


def _plain(number: str, mark: str) -> float:
    """The value of one real number, whose decimal `mark` is a point or a comma."""
    number = number.lower()
    if "n" in number:
        return float(number.removesuffix("32"))
    digits, *exponent = re.split("[edf]", number)
    whole, _, fraction = digits.partition(mark)
    if _GROUPED[mark].fullmatch(whole):
        whole = re.sub("[^0-9+-]", "", whole)
    try:
        return float(f"{whole}.{fraction}e{exponent[0] if exponent else 0}")
    except ValueError:
        raise ValueError("has separators that fit neither decimals nor thousands") from None
