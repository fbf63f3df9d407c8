"""Planted against recovered atoms, for n ≠ 2. On a line they can be added, dragged and deleted."""

import numpy as np
from bokeh.models import PointDrawTool

from explorer.algebra.polynomials import PLANE
from explorer.engine.atoms import atoms_of
from explorer.engine.summary import headline
from explorer.geometry.atoms import Atoms
from explorer.models.decomposition import DecompositionModel
from explorer.models.history import AtomHistory
from explorer.models.links import short_atoms
from explorer.numerics.symmetric import Array
from explorer.plots.drawing.chart import Chart
from explorer.plots.points.atoms import atoms_chart
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import button, note, row, say
from explorer.ui.shell.session import Latest, Session

NEW_WEIGHT = 0.5
_NONE = Atoms(np.empty((0, 2)), np.empty(0))


class AtomsPanel:
    """The planted and the recovered atoms, where the stage does not show their plane."""

    def __init__(self, session: Session, model: DecompositionModel, history: AtomHistory) -> None:
        self._session, self._model, self._history = session, model, history
        self._plot = LiveChart(session, atoms_chart(_NONE, "xy"), 270)
        planted = self._plot.renderer("planted")
        self._source, self._drawing = planted.data_source, False
        planted.selection_glyph = planted.glyph.clone(fill_alpha=0.6)
        self._tool = PointDrawTool(
            renderers=[planted], default_overrides={"weight": NEW_WEIGHT, "tip": ""}, visible=False
        )
        self._plot.figure.add_tools(self._tool)
        self._source.on_change("data", self._edited)
        self._state = note()
        self._undo = button(session, "Undo", history.undo)
        self._redo = button(session, "Redo", history.redo)
        self._editing = row(
            button(session, "Delete atom", self._delete),
            self._undo,
            self._redo,
            note(
                "Click to add an atom, drag to move one. Delete removes the clicked one, "
                "or the last."
            ),
            centred=True,
        )
        self.card = self._plot.card(self._state, self._editing)
        self._latest = Latest(session, lambda text: say(self._state, text, "error"))
        model.param.watch(session.unhurried(self._show), ["k", "steps", "result", "error"])
        self._show()

    def _show(self, *_: object) -> None:
        """Redraw the atoms. They can be edited in one variable."""
        model = self._model
        cone, planted, result = model.cone, model.source.planted, model.result
        self.card.visible = cone.has_atoms and cone.n != PLANE  # The stage shows the plane.
        if not self.card.visible:
            return
        editable = planted is not None and cone.n == 1
        self._editing.visible = editable
        self._undo.disabled, self._redo.disabled = (
            not self._history.can_undo,
            not self._history.can_redo,
        )
        self._tool.update(add=editable, drag=editable)
        active = self._tool if editable else None
        self._plot.figure.toolbar.update(active_multi=active, active_drag=active, active_tap=active)
        first = model.steps[0] if model.steps else None
        state = f"Rank {first.face_rank}, face dimension {first.face_dim}. " if first else ""
        say(self._state, state + (f"{headline(result)}." if result else ""), "sentence")
        steps = model.steps[: model.k] if planted else model.steps
        target = model.target
        self._latest.request(
            lambda: atoms_chart(
                atoms_of(target, steps), cone.variables, planted, result and result.atoms
            ),
            self._apply,
        )

    def _apply(self, chart: Chart) -> None:
        """Show a chart, without taking that for an edit by the user."""
        self._drawing = True
        try:
            self._plot.show(chart)
        finally:
            self._drawing = False

    def _edited(self, attr: str, old: object, new: dict[str, list[float]]) -> None:
        if not self._drawing and self._editing.visible:
            self._place(np.array([new["x"], new["y"], new["weight"]], dtype=float).T)

    def _delete(self) -> None:
        """Remove the selected atoms, or else the last one."""
        data = self._source.data
        if len(data["x"]):
            table = np.array([data["x"], data["y"], data["weight"]], dtype=float).T
            doomed = [index for index in self._source.selected.indices if index < len(table)]
            self._source.selected.indices = []
            self._place(np.delete(table, doomed or [-1], axis=0))

    def _place(self, table: Array) -> None:
        """Rows of (x, y, weight), where y is the new weight."""
        with self._session.batch():
            self._model.run()  # The plot shows what the whole run recovers.
            self._history.place(short_atoms(table[:, :1], table[:, 1]))
