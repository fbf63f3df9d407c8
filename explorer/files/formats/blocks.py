"""Several labelled blocks, in named values or in SumOfSquares.jl's printout."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from explorer import limits
from explorer.errors import InputError, real_array
from explorer.files.content import Content, Fields
from explorer.files.formats.workspace import LABELS, SURE, VAGUE
from explorer.numerics.symmetric import is_table

_HEADING = re.compile(
    r"^.*MomentMatrix.* with ([0-9]{1,9}) (?:blocks|sub ?-?moment matri)", re.MULTILINE
)
_BLOCK = re.compile(
    r"^ *(?:\[[0-9]+\] *)?\w*(?:Block|MomentMatrix).* with row/column basis:", re.MULTILINE
)


def printed_blocks(text: str) -> list[str] | None:
    """The text of each block, where there are several."""
    if "row/column basis" not in text[:100_000]:
        return None
    text = "\n".join(text.splitlines())
    parts = _BLOCK.split(text)[1:]
    heading = _HEADING.search(text[:100_000])
    if heading and int(heading[1]) != len(parts):
        raise InputError(
            f"The printout announces {heading[1]} blocks, but has {len(parts)}: it is cut short."
        )
    check_count(len(parts))
    return parts if heading or len(parts) > 1 else None


def check_count(count: int) -> None:
    """Raises `InputError` for more blocks than a matrix may have rows."""
    if count > limits.MAX_SIZE:
        raise InputError(f"Too large: blocks may have {limits.MAX_SIZE:,} rows in all.")


def blocks_in(
    fields: Fields, variable: str | None, guess: bool, read: Callable[[Fields], Content]
) -> list[Content] | None:
    """A list of structs that each have a matrix and labels, or two lists of those side by side.

    They give way to a matrix, moments or points. `guess`: the file is a workspace, in which a lone
    struct is one matrix.
    """
    if variable is None and "block_sizes" in fields:
        return _of_our_own(fields)
    if variable is None and any(
        _is_table(fields.get(name)) for name in (*SURE, *VAGUE, "moments", "y", "points", "atoms")
    ):
        return None
    for name, value in fields.items():
        if variable in (None, name) and isinstance(value, list) and name not in LABELS and value:
            if isinstance(value[0], dict):
                check_count(len(value))
            members = _members(value, fields)
            if members and (len(members) > 1 or (name == "blocks" and not guess)):
                return [_block(number, member, read) for number, member in enumerate(members, 1)]
            if name == "blocks" and not guess and isinstance(value[0], dict | list):
                raise InputError('Each of the "blocks" needs a "matrix" and its "monomials".')
    return None


def _is_table(value: object) -> bool:
    """Whether it is a list or a matrix of numbers, and no list of matrices."""
    if isinstance(value, list) and value:
        row = value[0] if isinstance(value[0], list) else value
        return not any(isinstance(cell, list | dict) or hasattr(cell, "shape") for cell in row)
    return hasattr(value, "shape") or (isinstance(value, dict) and bool(value))


def _members(value: list[Any], fields: Fields) -> list[Fields]:
    """The fields of each block, if this list is one of labelled blocks; else nothing."""
    if all(isinstance(member, dict) for member in value):
        labelled = all(set(m) & set(LABELS) and set(m) & {*SURE, *VAGUE} for m in value)
        return value if labelled else []
    if all(map(_is_table, value)):
        for labels in map(fields.get, LABELS):
            if isinstance(labels, list) and len(labels) == len(value):
                return [
                    {"matrix": m, "monomials": own} for m, own in zip(value, labels, strict=True)
                ]
    return []


def _block(number: int, member: Fields, read: Callable[[Fields], Content]) -> Content:
    """The content of one block. An error names its `number`."""
    labels = next(member[name] for name in LABELS if name in member)
    try:
        content = read(member | {"monomials": [labels] if isinstance(labels, str) else labels})
    except InputError as error:
        raise InputError(f"In block {number}: {error}") from error
    return content


def _of_our_own(fields: Fields) -> list[Content]:
    """A saved run or ray, which has X whole."""
    matrix, rows, sizes = (
        real_array(name, fields.get(name)) for name in ("matrix", "block_monomials", "block_sizes")
    )
    fits = sizes.ndim == 1 and sizes.size and sizes.min() >= 1 and is_table(rows)
    if not fits or matrix.shape != (len(rows), len(rows)) or sizes.astype(int).sum() != len(rows):
        raise InputError("The file's block_sizes do not fit its matrix and its block_monomials.")
    parts = np.split(np.arange(len(rows)), np.cumsum(sizes.astype(int))[:-1])
    return [Content(matrix=matrix[np.ix_(part, part)], labels=rows[part]) for part in parts]
