"""What a file says, before its shape and monomial order are settled."""

from dataclasses import dataclass, field
from typing import Any

from explorer.numerics.symmetric import Array

#: Named values, as JSON, .npz and .mat hold them.
Fields = dict[str, Any]


@dataclass
class Content:
    """One of: a matrix; moments with exponents; points with weights; constraints with a matrix."""

    matrix: Array | None = None
    #: For a matrix's rows or for the moments: exponent rows or text labels.
    labels: Any = None
    moments: Array | None = None
    points: Array | None = None
    weights: Array | None = None
    constraints: list[Any] | None = None
    n: int | None = None
    d: int | None = None
    #: Whether the top moments were filled in, as our own files say of an odd sequence.
    completed: bool = False
    #: Whether even an empty list of constraints means a general cone, as in our own files.
    general: bool = False
    #: The variables, where the file names the columns of its points or exponents.
    names: tuple[str, ...] = ()
    #: What was chosen or left out, in sentences.
    notes: list[str] = field(default_factory=list)


def quoted(text: object) -> str:
    """A short, printable form of a user's text for a message."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:39] + "…")
