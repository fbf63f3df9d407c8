"""What `minimal_face` and `generic_face` return."""

from dataclasses import dataclass
from html import escape

from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False, repr=False)
class FaceReport:
    """The rank and the dimension of a face."""

    rank: int
    #: None where it could not be determined.
    dimension: int | None
    #: Whether both numbers are proved, and not only computed in floating point or bounded.
    proved: bool
    summary: str
    #: For the face of a given X: (N, N), PSD, with the range of X as its kernel.
    exposing: Array | None = None

    def __repr__(self) -> str:
        return f"<Face: {self.summary}>"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.summary)}</p>"
