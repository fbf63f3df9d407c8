"""A model's state as the query of a link. docs/app.md lists the keys."""

import re
from collections.abc import Callable, Mapping
from typing import Any, Literal

import numpy as np

from explorer.engine.face.objective import Choice
from explorer.engine.face.rules import RULES
from explorer.engine.settings import METHODS, STABILISERS, PaperOptions
from explorer.errors import InputError, one_of
from explorer.files.content import quoted
from explorer.geometry.atoms import Atoms
from explorer.geometry.example import TITLES
from explorer.models.decomposition import DecompositionModel
from explorer.models.problems import Question
from explorer.numerics.symmetric import Array

VERSION = 1

#: More atoms than this would not fit a URL.
MAX_ATOMS = 200

#: Nor would a pencil of more characters than this.
MAX_PENCIL = 8000

#: The settings that a link leaves out where they have these values.
DEFAULTS: dict[str, Any] = {
    "method": "face",
    "solver": "auto",
    "tolerance": None,
    "rank": None,
    "paper": PaperOptions(),
}

Parser = Callable[[str], Any]


def whole(text: str) -> int:
    """A link's value as a whole number, 0 or more."""
    if not re.fullmatch("[0-9]{1,30}", text):
        raise InputError("it must be a whole number, 0 or more")
    return int(text)


def among(*options: str) -> Parser:
    """A parser that takes only these texts."""

    def parse(text: str) -> str:
        if text not in options:
            raise InputError(f"it must be one of {', '.join(options)}")
        return text

    return parse


def _number(text: str) -> float:
    if not re.fullmatch(r"-?[0-9]+\.?[0-9]*(e-?[0-9]{1,3})?", text) or not np.isfinite(float(text)):
        raise InputError(f"{quoted(text)} is not a number")
    return float(text)


def _atoms(text: str) -> Atoms:
    """Each atom is its coordinates and then its weight, joined by "_"; "~" separates atoms."""
    rows = [[_number(cell) for cell in atom.split("_")] for atom in text.split("~")]
    if len({len(row) for row in rows}) > 1 or len(rows[0]) <= 1 or len(rows) > MAX_ATOMS:
        raise InputError(f"it must list up to {MAX_ATOMS} atoms, each like x_y_weight")
    table = np.array(rows)
    return Atoms(table[:, :-1], table[:, -1])


def _point(text: str) -> tuple[float, ...]:
    return tuple(_number(cell) for cell in text.split("_"))


def _choices(text: str) -> dict[int, Choice]:
    """ "2c0_3o1" is corner 0 at step 2, and objective 1 at step 3."""
    found = [re.fullmatch("([1-9][0-9]{0,5})([co])([0-9]{1,9})", part) for part in text.split("_")]
    if not all(found):
        raise InputError("it must be like 2c0_3o1")
    kinds: dict[str, Literal["corner", "objective"]] = {"c": "corner", "o": "objective"}
    return {int(m[1]): Choice(kinds[m[2]], int(m[3])) for m in found if m}


def _paper(text: str) -> PaperOptions:
    off: dict[str, Any] = {
        one_of("each part", name, STABILISERS): False for name in text.split("~")
    }
    return PaperOptions(**off)


_KEYS: dict[str, Parser] = {
    "example": among("random", "atoms", "problem", "lmi", *TITLES),
    "minimize": str,
    "subject_to": str,
    "order": whole,
    "lmi": str,
    "point": _point,
    **dict.fromkeys(("n", "d", "s", "seed", "rank", "step"), whole),
    "atoms": _atoms,
    "rule": among(*RULES),
    "method": among(*METHODS),
    "solver": str,
    "tolerance": _number,
    "choices": _choices,
    "without": _paper,
}


_SWEEP_KEYS: dict[str, Parser] = {
    **{f"sweep_{key}": _KEYS[key] for key in ("n", "d", "s", "seed", "rule", "method", "without")},
    "sweep_compare": among("0", "1"),
}


def parse(query: Mapping[str, str], keys: Mapping[str, Parser]) -> tuple[dict[str, Any], list[str]]:
    """The good values among `keys`, and a message for each bad one."""
    values, faults = {}, []
    for key in (key for key in keys if key in query):
        try:
            values[key] = keys[key](query[key])
        except InputError as error:
            faults.append(
                f"The link's {key}={quoted(query[key])} was ignored: {str(error).rstrip('.')}."
            )
    return values, faults


def settings_from(query: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """Arguments for `DecompositionModel.configure`, and a message for each bad value."""
    values, faults = parse(query, _KEYS)
    if query.get("v", str(VERSION)) != str(VERSION):
        faults.append("The link was made by another version of the app, and may open differently.")
    values = {
        {"step": "k", "without": "paper"}.get(key, key): value for key, value in values.items()
    }
    asked = [
        values.pop(key, default)
        for key, default in (("minimize", ""), ("subject_to", ""), ("order", None))
    ]
    if asked[0]:
        values["problem"] = Question(*asked)
    elif query.keys() & {"minimize", "subject_to", "order"}:
        faults.append("The link's problem was ignored: it has nothing to minimise.")
    if "point" in values and "lmi" not in values:
        faults.append("The link's point was ignored: it has no pencil.")
        del values["point"]
    if "atoms" in values:
        values["n"] = values["atoms"].points.shape[1]
    elif values.get("example") == "atoms" and "atoms" not in query:  # Every atom was deleted.
        values["atoms"] = Atoms(np.empty((0, min(values.get("n", 2), 2))), np.empty(0))
    return values, faults


def sweep_settings_from(query: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """Arguments for `SweepModel`, and a message for each bad value."""
    values, faults = parse(query, _SWEEP_KEYS)
    values = {
        key.removeprefix("sweep_").replace("without", "paper"): v for key, v in values.items()
    }
    if "compare" in values:
        values["compare"] = values["compare"] == "1"
    return values, faults


def sweep_query(values: Mapping[str, Any]) -> dict[str, str]:
    """The query for a sweep model's settings."""
    query = {key: values[key] for key in ("n", "d", "s", "rule") if key in values}
    query.update(
        seed=values.get("seed") or "",
        method="paper" if values.get("method") == "paper" else "",
        without=_without(values.get("paper", PaperOptions())),
        compare=1 if values.get("compare") else "",
    )
    return {f"sweep_{key}": str(value) for key, value in query.items() if value != ""}


def _without(paper: PaperOptions) -> str:
    return "~".join(name for name in STABILISERS if not getattr(paper, name))


def short_atoms(points: Array, weights: Array) -> Atoms:
    """Atoms that were placed by hand, to three decimals, which keeps their link short."""
    return Atoms(points.round(3) + 0.0, np.maximum(weights.round(3), 0.001))


def query_of(model: DecompositionModel) -> dict[str, str]:
    """The state of a model. A user's own matrix stays out of links, and so its settings do too."""
    query: dict[str, object] = {"v": VERSION}
    if model.example == "matrix" or (model.example == "lmi" and len(model.lmi) > MAX_PENCIL):
        query["own"] = 1
    else:
        query["example"] = model.example
        if model.example in ("random", "atoms"):
            query.update(n=model.n, d=model.d)
        if model.example == "random":
            query["s"] = model.s
        if model.example == "atoms":
            table = np.c_[model.atoms.points, model.atoms.weights].tolist()
            query["atoms"] = "~".join("_".join(map(_text, row)) for row in table)
        if model.example == "problem":
            asked = model.problem
            query.update(
                minimize=asked.objective, subject_to=asked.constraints, order=asked.order or ""
            )
        if model.example == "lmi":
            query.update(lmi=model.lmi, point="_".join(map(_text, model.point or ())))
        query.update(
            seed=model.seed,
            rule=model.rule,
            method="" if model.method == "face" else model.method,
            solver="" if model.solver == "auto" else model.solver,
            tolerance=_text(model.tolerance) if model.tolerance else "",
            rank=model.rank or "",
            without=_without(model.paper),
            choices="_".join(f"{k}{c.kind[0]}{c.index}" for k, c in sorted(model.choices.items())),
            step=model.k,
        )
    return {key: str(value) for key, value in query.items() if value != ""}


def _text(number: float) -> str:
    return repr(number).replace("+", "").removesuffix(".0")
