"""Which variables of a file are meant. Structs are dictionaries, and cell arrays lists."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.files.content import Fields, quoted
from explorer.numerics.symmetric import MATRIX_AXES, is_table

#: Names that say what a matrix is, in order. "X" and "point" count only where nothing competes.
SURE = ("matrix", "M", "moment_matrix")
VAGUE = ("X", "point")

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

#: Against its largest entry: how far an array may be from its transpose, and be a candidate.
ABOUT_SYMMETRIC = 0.1

#: The variables that a message lists.
LISTED_VARIABLES = 12


class UnclearVariable(InputError):
    """The file has no variable, or several, that could be the matrix."""

    #: The paths that could be meant.
    variables: tuple[str, ...] = ()


class Variable(NamedTuple):
    """One value of a file, at any depth."""

    #: As a user would name it, such as "result.M" or "blocks{2}".
    path: str
    value: Any
    #: The struct that holds it.
    scope: Fields


def _walk(value: object, path: str, scope: Fields, depth: int = 0) -> Iterator[Variable]:
    """Every value, with its path and the struct that holds it."""
    yield Variable(path, value, scope)
    if depth < MAX_DEPTH and isinstance(value, dict):
        for name, member in value.items():
            yield from _walk(member, f"{path}.{name}".removeprefix("."), value, depth + 1)
    elif depth < MAX_DEPTH and isinstance(value, list):
        for j, member in enumerate(value, 1):
            if isinstance(member, dict) or hasattr(member, "shape"):
                yield from _walk(member, f"{path}{{{j}}}", scope, depth + 1)


def _square(value: object) -> bool:
    shape: tuple[int, ...] = getattr(value, "shape", ())
    return len(shape) == MATRIX_AXES and shape[0] == shape[1] > 1


def _symmetric(value: Any) -> bool:
    if not _square(value) or value.dtype.kind not in "biuf":
        return False
    value = value.astype(float)
    return bool(abs(value - value.T).max() <= ABOUT_SYMMETRIC * abs(value).max())


def _own(scope: Fields) -> str | None:
    """The key by which a struct says what it holds, if it has one."""
    present = [
        name for name, value in scope.items() if value is not None and not isinstance(value, dict)
    ]
    other_matrices = any(
        name not in (*COMPANIONS, *VAGUE) and _symmetric(scope[name]) for name in present
    )
    keys = list(SURE)
    if not other_matrices:
        keys += VAGUE
    if set(LABELS) & set(present):
        keys += ["moments", "y"]
    keys += ["points", "atoms"]
    if not other_matrices and not _square(scope.get("moments")):
        keys.append("moments")
    return next((name for name in keys if name in present), None)


def chosen(fields: Fields, variable: str | None, guess: bool) -> tuple[Fields, str]:
    """Flat fields with only what is meant, and its path. `guess`: a lone matrix will do."""
    every = list(_walk(fields, "", {}))
    if variable is not None:
        found = _named(every, variable)
    elif _own(fields):
        found = every[0]
    else:
        likely = _likely(every) if guess else []
        if len(likely) != 1:
            raise _unclear("several matrices" if likely else "no matrix", likely or every)
        (found,) = likely
    companions = {k: v for k, v in fields.items() if k in COMPANIONS}
    if not isinstance(found.value, dict):
        nearer = {k: v for k, v in found.scope.items() if k in COMPANIONS}
        return {**companions, **nearer, "matrix": found.value}, found.path
    if (key := _own(found.value)) is None:
        inside = [member for member in every if member.path.startswith(found.path)]
        raise _unclear(f"no one matrix in {quoted(found.path)}", inside)
    rest = {k: v for k, v in found.value.items() if k not in (*SURE, *VAGUE) or k == key}
    return companions | rest, f"{found.path}.{key}".removeprefix(".")


def _named(every: list[Variable], name: str) -> Variable:
    """The one variable whose path is this name, or else ends in it."""
    spelt = name.replace("(", "{").replace(")", "}")
    found = [variable for variable in every if variable.path == spelt]
    found = found or [variable for variable in every if variable.path.endswith(f".{spelt}")]
    if len(found) != 1 or not name:
        problem = "several variables" if found else "no variable"
        raise _unclear(f"{problem} {quoted(name)}", found or every)
    return found[0]


def _likely(every: list[Variable]) -> list[Variable]:
    """What may be the matrix: structs that name one and symmetric arrays; or else any table."""
    structs = [v for v in every[1:] if isinstance(v.value, dict) and _own(v.value)]
    in_a_struct = tuple(f"{struct.path}." for struct in structs)
    square = [
        v
        for v in every
        if _square(v.value)
        and v.path.rpartition(".")[2] not in COMPANIONS
        and not v.path.startswith(in_a_struct)
    ]
    if found := structs + [v for v in square if _symmetric(v.value)] or square:
        return found
    arrays = [v for v in every if getattr(v.value, "ndim", 0) in (1, 2) and v.value.size > 1]
    tables = [v for v in arrays if is_table(v.value)]
    return (tables or arrays)[:2]


def _unclear(problem: str, entries: list[Variable]) -> UnclearVariable:
    """The error for this `problem`, which lists the variables to choose from."""
    entries = [entry for entry in entries if entry.path][:LISTED_VARIABLES]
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
