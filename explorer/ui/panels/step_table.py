"""The table of a run's steps."""

from html import escape

from explorer.engine.display import STEP_COLUMNS
from explorer.engine.summary import count
from explorer.models.decomposition import DecompositionModel
from explorer.plots.drawing.scene import Scene
from explorer.ui.shell.components import Text
from explorer.ui.shell.parts import column, html
from explorer.ui.shell.session import Session

#: Rows of the table of steps on each side of the current one.
TABLE_REACH = 40


class StepTable:
    """A row for each step. A click on one goes to it."""

    def __init__(self, session: Session, model: DecompositionModel) -> None:
        def clicked(k: int) -> None:
            session.clicked(lambda: setattr(model, "k", k))

        self._model, self._table = model, Text(clicked)
        self.view = column(
            html('<div class="heading"><b>Steps</b><span>click one to go there</span></div>'),
            self._table,
            basis=620,
            card=True,
        )
        model.param.watch(session.unhurried(self._show), ["k", "steps"])
        self._show()

    def _show(self, *_: object) -> None:
        """List the steps that are near the present one."""
        k, steps = self._model.k, self._model.steps
        scene = Scene.of(steps, self._model.cone, self._model.source.planted)
        names = (*STEP_COLUMNS, "Letter", "Chosen by", "Retries")
        first = max(k - TABLE_REACH, 0)
        shown, rows = steps[first : first + 2 * TABLE_REACH], []
        for step in shown:
            cells = (*step.cells, scene.letter_of(step), step.chosen_by, len(step.retries))
            kind = "ahead" if step.k > k else ""
            if step.k == k:
                kind = "current"
            body = "".join(f"<td>{escape(str(cell))}</td>" for cell in cells)
            rows.append(
                f'<tr class="{kind}" data-value="{step.k}" '
                f'title="{escape("; ".join(step.retries))}">{body}</tr>'
            )
        head = "".join(f"<th>{name}</th>" for name in names)
        hidden = len(steps) - len(shown)
        more = (
            f'<div class="help">{count(hidden, "more step")}: use the scrubber.</div>'
            if hidden
            else ""
        )
        self._table.value = (
            f'<div class="scroll" tabindex="0"><table><tr>{head}</tr>'
            f"{''.join(rows)}</table></div>{more}"
        )
