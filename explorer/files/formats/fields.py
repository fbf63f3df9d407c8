"""Named values, from JSON, .npz or .mat."""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from explorer.algebra.variables import is_plain
from explorer.errors import InputError, real_array
from explorer.files.bases import means_one
from explorer.files.content import Content, Fields, quoted
from explorer.files.formats.blocks import blocks_in
from explorer.files.formats.numerals import looks_numeric, parse_number
from explorer.files.formats.workspace import LABELS, chosen
from explorer.geometry.cones.monomial_cone import exponent_rows
from explorer.numerics.symmetric import MATRIX_AXES, Array

#: Lists in lists are read to this depth, which a list of matrices has.
DEEPEST_LIST = 3

#: A variable n or d this large means something else.
LARGEST_SHAPE = 1e9


def read_fields(given: Fields, variable: str | None = None, guess: bool = True) -> Content:
    """What a file's named values hold: blocks, a matrix, moments or atoms.

    `variable` names the one that is meant. `guess` says that the file is a workspace, whose names
    may mean anything.
    """
    _refuse_partial_result(given)
    if blocks := blocks_in(given, variable, guess, lambda member: _one(member, None, False)):
        return Content(blocks=blocks, names=_names(given.get("variables")))
    return _one(given, variable, guess)


def _names(names: Any) -> tuple[str, ...]:
    """The variables' names, if the value is a list of plain ones."""
    if not isinstance(names, list) and getattr(names, "ndim", 0) != 1:
        return ()
    plain = all(isinstance(name, str) and is_plain(name) for name in names)
    return tuple(map(str, names)) if plain else ()


def _one(given: Fields, variable: str | None, guess: bool) -> Content:
    """`read_fields`, for values that hold no blocks."""
    fields, path = chosen(given, variable, guess)

    def first(*names: str) -> Any:
        return next((fields[name] for name in names if fields.get(name) is not None), None)

    content = Content(n=_whole(first("n")), d=_whole(first("d", "kappa")))
    if guess or variable is not None:
        content.notes = [f"Using the variable {quoted(path)}."]
    flag = first("completed")
    content.completed = flag is True or (
        getattr(flag, "dtype", None) == np.bool_ and bool(flag.all())
    )
    content.names = _names(first("variables"))
    matrix = first("matrix", "M", "X", "moment_matrix", "point")
    moments = first("moments", "y")
    points = first("points", "atoms")
    content.labels, content.labelled = first("monomials", "exponents"), True
    content.shape_is_a_hint = guess
    words = first("words")
    texts = isinstance(words, str | list) or getattr(words, "dtype", np.dtype(float)).kind == "U"
    if texts and matrix is not None and content.labels is None:
        relations = first("relations")
        content.matrix, content.words = _numbers("The matrix", matrix), words
        content.relations = () if relations is None else relations
        return content
    if content.labels is None:
        content.labels = _other_labels(fields, given)
    if isinstance(content.labels, list) and all(isinstance(row, list) for row in content.labels):
        content.labels = _numbers("The list of monomials", content.labels)
    elif getattr(content.labels, "ndim", 0) == MATRIX_AXES and len(content.labels) == 1:
        content.labels = content.labels[0]  # MATLAB's row vector, in one variable.
    if matrix is None and moments is not None and (content.labels is not None or points is None):
        content.moments = _numbers("The list of moments", moments).ravel()
    elif matrix is None and points is not None:
        content.points, weights = _numbers("The list of points", points), first("weights")
        content.weights = (
            None if weights is None else _numbers("The list of weights", weights).ravel()
        )
    else:
        content.matrix = _numbers("The matrix", matrix)
        content.general = "run" in given or str(given.get("format")).startswith("moment-explorer")
        constraints = first("constraints")
        if isinstance(constraints, list | np.ndarray) or hasattr(constraints, "toarray"):
            dimensions = getattr(constraints, "ndim", 1)
            stacked = constraints if dimensions else constraints[None]
            listed = [constraints] if dimensions == MATRIX_AXES else list(stacked)
            # A solver's file may list its polynomial constraints as text; those are no cone.
            content.constraints = None if any(isinstance(c, str) for c in listed) else listed
    return content


def _other_labels(fields: Fields, given: Fields) -> Any:
    """Whole exponents under "basis" or "labels", or a list of monomials under any name."""
    for name, value in (*fields.items(), *given.items()):
        if (
            not isinstance(value, list | np.ndarray)
            or not getattr(value, "ndim", 1)
            or not len(value)
        ):
            continue
        words = [str(item) for item in value if isinstance(item, str)]
        if len(words) >= max(len(value) - 1, 1):
            if name in LABELS or (
                any(map(means_one, map(str, value))) and not all(map(looks_numeric, words))
            ):
                return list(map(str, value))
        elif name in LABELS:
            with suppress(InputError):
                return exponent_rows(value)
    return None


def _refuse_partial_result(fields: Fields) -> None:
    """Raises `InputError` for a report of `decompose` whose atoms are not all of X."""
    ranks = fields.get("ray_ranks")
    if isinstance(ranks, list) and "matrix" not in fields:
        points = fields.get("points")
        if not fields.get("complete") or not isinstance(points, list) or len(points) != len(ranks):
            raise InputError(
                "This is the --json output of a run with high-rank rays, atoms at infinity or no "
                "verified end. Its atoms do not add up to X: give the matrix, or the run "
                "from --save."
            )


def _numbers(name: str, value: object) -> Array:
    """Like `real_array`, and JSON may spell an entry as text, such as "1/3"."""

    def parsed(item: object, depth: int) -> object:
        if isinstance(item, list) and depth < DEEPEST_LIST:
            if all(type(cell) is float for cell in item):
                return item
            return [parsed(cell, depth + 1) for cell in item]
        if not isinstance(item, str):
            return item
        try:
            return parse_number(re.sub(" *(/+) *", r"\1", item.strip()))
        except ValueError as error:
            raise InputError(f"{name} has an entry {quoted(item)} that {error}.") from error

    return real_array(name, parsed(value, 0))


def _whole(value: object) -> int | None:
    """A value as a positive whole number, if it is one."""
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, str) and re.fullmatch("[0-9]{1,9}", value.strip()):
        value = int(value)
    if (
        not isinstance(value, int | float | np.integer | np.floating)
        or not 1 <= value < LARGEST_SHAPE
    ):
        return None
    return int(value) if value == int(value) else None
