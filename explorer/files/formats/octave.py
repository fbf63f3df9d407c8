"""Octave's default text format."""

import re

import numpy as np

from explorer.files.content import Fields
from explorer.files.formats.entries import from_entries, numbers_of
from explorer.files.formats.sizes import check_bytes, check_shape

_NAME = re.compile(r"^# name: (.*)\n", re.MULTILINE)
_PROPERTY = re.compile(r"# (\w+): (.*)")


def is_octave(text: str) -> bool:
    """Whether a text starts as one that Octave's `save` wrote."""
    return (
        re.match(r"(?:#[^\n]*\n|\s)*?# name: .*\n# type: ", text[:2000].replace("\r", ""))
        is not None
    )


def read_octave(text: str) -> Fields:
    """The variables of such a text, by name."""
    parts = _NAME.split(text.replace("\r\n", "\n"))[1:]
    blocks = list(zip(parts[::2], parts[1::2], strict=True))[::-1]
    fields = {}
    total = 0

    def taken() -> tuple[str, object]:
        """The next variable. A struct or a cell takes those that follow as its members."""
        nonlocal total
        name, body = blocks.pop()
        lines = [line for line in body.split("\n") if line.strip()]
        said = {
            found[1]: found[2].strip() for line in lines if (found := _PROPERTY.fullmatch(line))
        }
        kind = said["type"].removeprefix("global ")
        data = [line for line in lines if not _PROPERTY.fullmatch(line)]
        if "ndims" in said:
            shape = tuple(map(int, data.pop(0).split()))
        else:
            shape = int(said.get("rows", 1)), int(said.get("columns", 1))
        check_shape(shape)
        check_bytes(total := total + 8 * int(np.prod(shape)))
        if kind.endswith("struct"):
            return name, dict(taken() for _ in range(int(said["length"])))
        if kind in ("function handle", "class"):  # What it captured belongs to it alone.
            for _ in range(int(said.get("length", 0))):
                taken()
            return name, None
        if kind == "cell":
            return name, [taken()[1] for _ in range(int(np.prod(shape)))]
        return name, _value(kind, shape, "ndims" in said, data)

    while blocks:
        name, value = taken()
        fields[name] = value
    return fields


def _value(kind: str, shape: tuple[int, ...], by_columns: bool, data: list[str]) -> object:
    """None for what is neither real nor text."""
    if "complex" in kind:
        return np.full(shape, 1j)
    if kind.endswith("string"):
        return data[0] if len(data) == 1 else [line.strip() for line in data]
    if kind == "sparse matrix":
        return from_entries((shape[0], shape[1]), numbers_of(data, 3 * len(data)).reshape(-1, 3))
    if kind.endswith("diagonal matrix"):
        return np.diag(numbers_of(data, min(shape)))
    if kind.endswith(("scalar", "matrix")) and "permutation" not in kind:
        values = numbers_of([line.replace("NA", "nan") for line in data], int(np.prod(shape)))
        return values.reshape(shape, order="F" if by_columns else "C")
    return None
