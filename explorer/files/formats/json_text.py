"""JSON, saved or pasted."""

import json
import re
from math import comb

import numpy as np

from explorer import limits
from explorer.errors import InputError
from explorer.files.content import Content
from explorer.files.formats.fields import read_fields

#: JSON is often pasted with a comment or a code fence round it.
_LEAD = re.compile(r"(?:\s*(?:```|//|#)[^\n]*\n){0,9}\s*(?=\{(?!\s*\{))")


def is_json(text: str) -> bool:
    return _LEAD.match(text) is not None


def read_json(text: str, variable: str | None = None) -> Content:
    text = _LEAD.sub("", text, count=1).rstrip("` \t\r\n")
    if text.count(",") + text.count("[") > 2 * limits.MAX_SIZE**2:
        raise InputError(f"Too large: a matrix may have at most {limits.MAX_SIZE:,} rows.")
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The JSON is not valid: {error}") from error
    content = read_fields(fields, variable, guess=False)
    if content.matrix is not None:
        # Other keys are ignored, so an "n" or "d" that means something else must do no harm.
        n, d = content.n, content.d
        size = comb(n + d, d) if n and d and n + d < 10_000 else 0
        if size != len(np.atleast_1d(content.matrix)) or content.labels is not None:
            content.n = content.d = None
    return content
