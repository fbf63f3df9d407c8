"""What a file says, before its shape and monomial order are settled."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.input import Input, MomentList
from explorer.numerics.symmetric import Array

#: Named values, as JSON, .npz and .mat hold them.
Fields = dict[str, Any]

#: A table with fewer rows has a pattern, such as a triangle of zeros, by chance.
TELLING_ROWS = 3

#: A user's text is cut to this many characters in a message, and a list of labels to this many.
QUOTED_LENGTH = 40
QUOTED_LABELS = 6

#: The rows of a cone are counted for a message only while n + d is under this.
COUNTABLE_SHAPE = 10_000


@dataclass
class Content:
    """One of: a matrix, perhaps with constraints or words; blocks; moments; points with weights."""

    matrix: Array | None = None
    #: For a matrix's rows or for the moments: exponent rows or text labels.
    labels: Any = None
    #: Whether the labels are surely meant as a basis, and are no title or heading by chance.
    labelled: bool = False
    #: What the file calls that basis, such as "ScaledMonomial".
    family: str = ""
    moments: Array | None = None
    points: Array | None = None
    weights: Array | None = None
    constraints: list[Any] | None = None
    #: The parts of a block-diagonal matrix, each with its labels.
    blocks: list["Content"] | None = None
    #: For a matrix of non-commuting variables.
    words: Any = None
    relations: Any = ()
    n: int | None = None
    d: int | None = None
    #: Whether n and d are a workspace's variables, which may mean something else.
    shape_is_a_hint: bool = False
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
    return repr(text if len(text) <= QUOTED_LENGTH else text[: QUOTED_LENGTH - 1] + "…")


@dataclass(frozen=True, eq=False)
class Loaded:
    """A matrix that has been read, with its cone. A list of moments gives a `MomentList`."""

    matrix: Array
    cone: Cone
    #: A named order, "labels", or "" where rows have no monomials.
    order: str
    #: How the file was read, in sentences.
    notes: tuple[str, ...]
    #: Set where the matrix was read as d=1 only because nothing else fits.
    warning: str = ""

    @property
    def data(self) -> Input:
        """The matrix as the questions take it. It has not been checked against its cone."""
        return Input(np.asarray(self.matrix), self.cone, isinstance(self.matrix, MomentList))


def check_shape_given(variables: int, degree: int, n: int | None, d: int | None) -> None:
    """Raises `InputError` if the n or d that the user gave is not the file's own."""
    if n not in (None, variables) or d not in (None, degree):
        raise InputError(
            f"The file has n={variables}, d={degree}, so it is the wrong size for the n and d "
            "given. For a leading block, give its degree.",
            options=("degree",),
        )
