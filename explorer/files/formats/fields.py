"""Named values, from JSON, .npz or .mat."""

from typing import Any

import numpy as np

from explorer.errors import InputError, real_array
from explorer.files.content import Content, Fields, quoted
from explorer.files.formats.numerals import parse_number
from explorer.geometry.symmetric import Array


def read_fields(fields: Fields, guess: bool = True) -> Content:
    def first(*names: str) -> Any:
        return next((fields[name] for name in names if fields.get(name) is not None), None)

    content = Content(n=_whole(first("n")), d=_whole(first("d", "kappa")))
    flag = first("completed")
    content.completed = flag is True or (
        getattr(flag, "dtype", None) == np.bool_ and bool(flag.all())
    )
    matrix = first("matrix", "M", "X", "moment_matrix", "point")
    moments, points = first("moments", "y"), first("points", "atoms")
    content.labels = first("monomials", "exponents")
    if isinstance(content.labels, list) and all(isinstance(row, list) for row in content.labels):
        content.labels = _numbers("The list of monomials", content.labels)
    if matrix is None and moments is not None and content.labels is not None:
        content.moments = _numbers("The list of moments", moments).ravel()
    elif matrix is None and points is not None:
        content.points, weights = _numbers("The list of points", points), first("weights")
        content.weights = (
            None if weights is None else _numbers("The list of weights", weights).ravel()
        )
    else:
        content.matrix = _numbers(
            "The matrix", _only_matrix(fields, guess) if matrix is None else matrix
        )
        constraints = first("constraints")
        if isinstance(constraints, list | np.ndarray) or hasattr(constraints, "toarray"):
            single = getattr(constraints, "ndim", 0) == 2
            listed = (
                [constraints]
                if single
                else list(
                    np.atleast_1d(constraints)
                    if isinstance(constraints, np.ndarray)
                    else constraints
                )
            )
            # A solver's file may list its polynomial constraints as text; those are no cone.
            content.constraints = None if any(isinstance(c, str) for c in listed) else listed
    return content


def _only_matrix(fields: Fields, guess: bool) -> Any:
    names = [name for name, value in fields.items() if getattr(value, "ndim", 0) == 2]
    square = [name for name in names if len(set(fields[name].shape)) == 1] or names
    if guess and len(square) == 1:
        return fields[square[0]]
    listed = ", ".join(map(quoted, list(square or fields)[:8])) or "nothing: it is empty"
    problem = "several matrices" if len(square) > 1 else "no matrix"
    raise InputError(f'The file has {problem} (it holds {listed}). Name the one you mean "matrix".')


def _numbers(name: str, value: Any) -> Array:
    """Like `real_array`, and JSON may spell an entry as text, such as "1/3"."""

    def parsed(item: Any, depth: int) -> Any:
        if isinstance(item, list) and depth < 3:
            return (
                item
                if all(type(cell) is float for cell in item)
                else [parsed(cell, depth + 1) for cell in item]
            )
        try:
            return parse_number(item.strip()) if isinstance(item, str) else item
        except ValueError as error:
            raise InputError(f"{name} has an entry {quoted(item)} that {error}.") from error

    return real_array(name, parsed(value, 0))


def _whole(value: Any) -> int | None:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if not isinstance(value, int | float | np.integer | np.floating) or not 1 <= value < 1e9:
        return None
    return int(value) if value == int(value) else None
