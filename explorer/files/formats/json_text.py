"""JSON, saved or pasted."""

import json
import re
from math import comb
from typing import Any

import numpy as np

from explorer import limits
from explorer.errors import InputError
from explorer.files.bases import means_one
from explorer.files.content import COUNTABLE_SHAPE, Content, Fields
from explorer.files.formats.fields import read_fields
from explorer.files.formats.markup import undressed
from explorer.files.formats.numerals import looks_numeric

#: JSON is often pasted with a comment or a code fence round it.
_LEAD = re.compile(r"(?:\s*(?:```|//|#)[^\n]*\n){0,9}\s*(?=\{(?!\s*\{))")


def is_json(text: str) -> bool:
    """Whether a text starts as a JSON object does."""
    return _LEAD.match(text) is not None


def _pairs(text: str) -> Fields | None:
    """A dictionary of numbers as Python prints it: {(0, 1): 0.5} or {x**2: 1/3}."""
    pairs = re.findall(
        r"\s*(\([^():]{0,200}\)|[^,:{}]{1,200}):([^,:{}]{1,200})[,}]", text[1:100_000]
    )
    fields = {key.strip(" '\""): undressed(value).strip() for key, value in pairs}
    whole = len(fields) == text.count(":") and text.endswith("}")
    return fields if whole and all(map(looks_numeric, fields.values())) else None


def _with_usual_keys(fields: Fields) -> Fields:
    """The fields under the names that `read_fields` knows.

    This is for {monomial: moment}, alone or under "moments", and for the layouts of pandas.
    """

    def all_numbers(values: Any) -> bool:
        return (
            isinstance(values, dict)
            and len(values) > 1
            and all(
                type(value) in (int, float) or (isinstance(value, str) and looks_numeric(value))
                for value in values.values()
            )
        )

    for moments, rest in ((fields.get("moments", {}), fields), (fields, {})):
        if all_numbers(moments) and any(
            re.fullmatch(r"1|[^1-9]*0[^1-9]*", key) or means_one(key) for key in moments
        ):
            return {**rest, "moments": list(moments.values()), "monomials": list(moments)}
    if {"columns", "data"} <= fields.keys():
        return {"matrix": fields["data"], "labels": fields["columns"]}
    if len(fields) > 1 and all(
        all_numbers(c) and c.keys() == fields.keys() for c in fields.values()
    ):
        return {
            "matrix": [[column[row] for column in fields.values()] for row in fields],
            "labels": list(fields),
        }
    return fields


def read_json(text: str, variable: str | None = None) -> Content:
    """What a JSON text holds. `variable` names the member that is meant."""
    text = _LEAD.sub("", text, count=1).rstrip("` \t\r\n")
    if text.count(",") + text.count("[") > 2 * limits.MAX_SIZE**2:
        raise InputError(f"Too large: a matrix may have at most {limits.MAX_SIZE:,} rows.")
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError) as error:
        if not (fields := _pairs(text)):
            raise InputError(f"The JSON is not valid: {error}") from error
    content = read_fields(_with_usual_keys(fields), variable, guess=False)
    if content.matrix is not None:
        # Other keys are ignored, so an "n" or "d" that means something else must do no harm.
        n, d = content.n, content.d
        size = comb(n + d, d) if n and d and n + d < COUNTABLE_SHAPE else 0
        if size != len(np.atleast_1d(content.matrix)) or content.labels is not None:
            content.n = content.d = None
    return content
