"""Which variables of a file are meant. Structs are dictionaries, and cell arrays lists."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from explorer.errors import InputError
from explorer.files.content import Fields, quoted

#: Names that say what a matrix is, in order. "X" and "point" count only where nothing competes.
SURE, VAGUE = ("matrix", "M", "moment_matrix"), ("X", "point")

#: Keys that go with a matrix, and are never taken for one.
LABELS = ("monomials", "exponents", "basis", "labels")
COMPANIONS = (
    *LABELS,
    "words",
    "relations",
    "constraints",
    "n",
    "d",
    "kappa",
    "completed",
    "format",
)

MAX_DEPTH = 12


class UnclearVariable(InputError):
    #: The paths that could be meant.
    variables: tuple[str, ...] = ()


def _walk(
    value: Any, path: str, scope: Fields, depth: int = 0
) -> Iterator[tuple[str, Any, Fields]]:
    """Every value, with its path and the struct that holds it."""
    yield path, value, scope
    if depth < MAX_DEPTH and isinstance(value, dict):
        for name, member in value.items():
            yield from _walk(member, f"{path}.{name}".removeprefix("."), value, depth + 1)
    elif depth < MAX_DEPTH and isinstance(value, list):
        for j, member in enumerate(value, 1):
            if isinstance(member, dict) or hasattr(member, "shape"):
                yield from _walk(member, f"{path}{{{j}}}", scope, depth + 1)


def _square(value: Any) -> bool:
    shape: tuple[int, ...] = getattr(value, "shape", ())
    return len(shape) == 2 and shape[0] == shape[1] > 1


def _symmetric(value: Any) -> bool:
    if not _square(value) or value.dtype.kind not in "biuf":
        return False
    value = value.astype(float)
    return bool(abs(value - value.T).max() <= 0.1 * abs(value).max())


def _own(scope: Fields) -> str | None:
    """The key by which a struct says what it holds."""
    present = [
        name for name, value in scope.items() if value is not None and not isinstance(value, dict)
    ]
    rivals = [
        name for name in present if name not in (*COMPANIONS, *VAGUE) and _symmetric(scope[name])
    ]
    lists = ("moments", "y") * bool(set(LABELS) & set(present)) + ("points", "atoms")
    if "moments" in present and not rivals and not _square(scope["moments"]):
        lists += ("moments",)
    return next((name for name in (*SURE, *VAGUE * (not rivals), *lists) if name in present), None)


def chosen(fields: Fields, variable: str | None, guess: bool) -> tuple[Fields, str]:
    """Flat fields with only what is meant, and its path. `guess`: a lone matrix will do."""
    every = list(_walk(fields, "", {}))
    if variable is not None:
        spelt = variable.replace("(", "{").replace(")", "}")
        found = [e for e in every if e[0] == spelt]
        found = found or [e for e in every if e[0].endswith(f".{spelt}")]
        if len(found) != 1 or not variable:
            problem = "several variables" if found else "no variable"
            raise _unclear(f"{problem} {quoted(variable)}", found or every)
    elif _own(fields):
        found = every[:1]
    else:
        found = [e for e in every[1:] if guess and isinstance(e[1], dict) and _own(e[1])]
        square = [e for e in every if guess and _square(e[1])]
        loose = [e for e in square if e[0].rpartition(".")[2] not in COMPANIONS]
        loose = [e for e in loose if not any(e[0].startswith(f"{inside[0]}.") for inside in found)]
        found += [e for e in loose if _symmetric(e[1])] or loose * (not found)
        tables = [
            e for e in every if guess and getattr(e[1], "ndim", 0) in (1, 2) and e[1].size > 1
        ]
        tables = [e for e in tables if e[1].ndim == 2] or tables
        found = found or tables[:2]
        if len(found) != 1:
            raise _unclear("several matrices" if found else "no matrix", found or every)
    ((path, value, scope),) = found
    companions = {k: v for k, v in fields.items() if k in COMPANIONS}
    if not isinstance(value, dict):
        nearer = {k: v for k, v in scope.items() if k in COMPANIONS}
        return {**companions, **nearer, "matrix": value}, path
    if (key := _own(value)) is None:
        inside = [e for e in every if e[0].startswith(path)]
        raise _unclear(f"no one matrix in {quoted(path)}", inside)
    rest = {k: v for k, v in value.items() if k not in (*SURE, *VAGUE) or k == key}
    return companions | rest, f"{path}.{key}".removeprefix(".")


def _unclear(problem: str, entries: list[tuple[str, Any, Fields]]) -> UnclearVariable:
    entries = [entry for entry in entries if entry[0]][:12]
    listed = ", ".join(
        quoted(path) + (f" ({' × '.join(map(str, np.shape(value)))})" if _square(value) else "")
        for path, value, _ in entries
    )
    error = UnclearVariable(
        f"The file has {problem} (it holds {listed or 'nothing: it is empty'}). Choose one, "
        'or name it "matrix".',
        options=("variable",),
    )
    error.variables = tuple(
        path for path, value, _ in entries if _square(value) or isinstance(value, dict)
    )
    return error
