"""The points or operators that a user's matrix holds, which lead its page."""

from functools import partial
from html import escape

from explorer.geometry.cones.words import as_words
from explorer.models.decomposition import DecompositionModel
from explorer.questions.extract import extract
from explorer.questions.extract_operators import Operators, extract_operators
from explorer.questions.extraction.result import Extraction, table
from explorer.questions.held_points import agrees
from explorer.ui.shell.parts import column, html, note, say
from explorer.ui.shell.session import Latest, Session

#: Rows and columns past which the table is cut short.
SHOWN_POINTS = 100
SHOWN_COORDINATES = 30


class PointsPanel:
    """What `extract` or `extract_operators` finds in a user's matrix."""

    def __init__(self, session: Session, model: DecompositionModel) -> None:
        self._model = model
        self._found: Extraction | None = None
        self._summary = note()
        self._table = html()
        self._differs = note()
        self._heading = html()
        self.view = column(
            self._heading,
            self._summary,
            self._table,
            self._differs,
            gap=6,
            card=True,
        )
        self._latest = Latest(session, lambda text: say(self._summary, text, "error"))
        model.param.watch(self._request, ["source", "tolerance"])
        model.param.watch(self._compare, "result")
        self._request()

    def _request(self, *_: object) -> None:
        """Start the search in a user's matrix, and hide the panel for any other."""
        model = self._model
        self._latest.cancel()
        self._found, self._table.value = None, ""
        self._compare()
        cone = model.cone
        words = as_words(model.cone) is not None
        self.view.visible = model.example == "matrix" and (cone.has_atoms or not cone.rays_by_rank)
        if self.view.visible:
            sought = "operators" if words else "points"
            self._heading.value = f'<div class="heading"><b>The {sought} in your matrix</b></div>'
            say(self._summary, f"Looking for {sought}…", "help")
            if words:
                operators = partial(
                    extract_operators, model.matrix, cone, tolerance=model.tolerance
                )
                self._latest.request(operators, self._show_operators)
            else:
                points = partial(extract, model.matrix, cone, tolerance=model.tolerance)
                self._latest.request(points, self._show)

    def _show_operators(self, found: Operators) -> None:
        say(self._summary, found.summary, "sentence points")
        self._table.value = _markup(found.rows) if found.parts else ""

    def _show(self, found: Extraction) -> None:
        """Show the points that were found."""
        self._found = found
        say(self._summary, found.summary, "sentence points")
        self._table.value = (
            _markup([["Weight", *found.variables], *table(found)]) if len(found.points) else ""
        )
        self._compare()

    def _compare(self, *_: object) -> None:
        """Say so where the run's rays are not the extracted points."""
        result, found = self._model.result, self._found
        differs = (
            result
            and found
            and len(found.points)
            and result.cone.has_atoms
            and not agrees(result, found)
        )
        text = "The steps below account for every moment, so their rays are not these points."
        say(self._differs, text if differs else "", "help")


def _markup(rows: list[list[str]]) -> str:
    """A table whose first row is its header, cut short if it is large."""
    lines = [
        "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row[: SHOWN_COORDINATES + 1])
        for tag, row in zip(["th"] + ["td"] * SHOWN_POINTS, rows, strict=False)
    ]
    short = len(rows) > SHOWN_POINTS + 1 or len(rows[0]) > SHOWN_COORDINATES + 1
    more = (
        '<div class="help">Cut short; the extract command prints them all.</div>' if short else ""
    )
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<div class="scroll found" tabindex="0"><table>{body}</table></div>{more}'
