"""The Decompose page."""

from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np

from explorer.geometry.atoms import Atoms
from explorer.models.decomposition import END, DecompositionModel
from explorer.models.links import DEFAULTS
from explorer.plots.drawing.chart import Chart
from explorer.plots.matrices.steps import faces_chart, interval_chart, progress_chart
from explorer.ui.panels.atoms import AtomsPanel
from explorer.ui.panels.exports import ExportPanel
from explorer.ui.panels.extraction import PointsPanel
from explorer.ui.panels.inspector import Inspector
from explorer.ui.panels.measure import MeasurePanel
from explorer.ui.panels.objectives import ObjectivesPanel
from explorer.ui.panels.own_matrix import OwnMatrixPanel
from explorer.ui.panels.pencil import PencilPanel
from explorer.ui.panels.problem import ProblemPanel
from explorer.ui.panels.settings import SettingsPanel
from explorer.ui.panels.stage import StagePanel
from explorer.ui.panels.step_table import StepTable
from explorer.ui.shell.components import Text
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import column, lazy_fold, row, sidebar
from explorer.ui.shell.session import Latest, Session

_ANGLES = 2.4 * np.arange(10)
_RADII = np.sqrt(np.arange(10) + 0.5) / 2.8

#: Ten atoms on a sunflower's spiral, whose run ends in a ray of rank 7. With this seed the ray's
#: nine points are real, far apart and inside the viewport.
PAST_THE_TRANSITION: dict[str, Any] = {
    **DEFAULTS,
    "n": 2,
    "d": 3,
    "atoms": Atoms((_RADII * [np.cos(_ANGLES), np.sin(_ANGLES)]).T.round(2), np.full(10, 0.5)),
    "seed": 57,
    "rule": "random",
}

INTRODUCTION = (
    "X is the moment matrix of some weighted points, the atoms. From X alone, each step takes out "
    "one piece that cannot be split: an extreme ray."
)


class DecomposePage:
    """`learn` opens the lessons, where there are any."""

    def __init__(
        self,
        session: Session,
        model: DecompositionModel,
        view: str | None = "2d",
        learn: Callable[[], None] | None = None,
        picture: str | None = None,
    ) -> None:
        self._session, self._model, self._learn = session, model, learn
        session.drive(model)
        self.stage = StagePanel(session, model, view=view, picture=picture)
        self._title = Text(self._clicked)
        self._leading, self._pencil = column(), column()
        self._main = column(self._leading, self._pencil, self.stage.stage, basis=640, grow=1000)
        self._side, self._details = sidebar(), column()
        self.view = column(self._title, row(self._main, self._side), self._details)
        model.param.watch(self._describe, "source")
        self._describe()
        self.stage.after_pictures(self._add_controls)

    def _describe(self, *_: object) -> None:
        """Show the introduction and the leading panels that suit the model's matrix."""
        session, model = self._session, self._model
        # The panels that lead with a matrix's points or a problem are built when first needed.
        asked = model.cone.has_atoms or not model.cone.rays_by_rank
        own = model.example == "problem" or (model.example == "matrix" and asked)
        if own and not self._leading.objects:
            self._leading.extend(
                [PointsPanel(session, model).view, ProblemPanel(session, model).view]
            )
        self._leading.visible = own
        typed = model.cone.pencil is not None
        if typed and not self._pencil.objects:
            self._pencil.append(PencilPanel(session, model).view)
        self._pencil.visible = typed
        ways = ["Go past the transition"]
        if self._learn:
            ways.append("Start the lessons")
        buttons = "".join(
            f'<button class="plain" data-value="{j}">{way}</button>' for j, way in enumerate(ways)
        )
        text = escape(self._model.source.notice or INTRODUCTION)
        self._title.value = (
            f'<div class="title ways"><div><h2>Decompose</h2> {text}</div>'
            f"<div>{buttons}</div></div>"
        )

    def _clicked(self, way: int) -> None:
        if way and self._learn:
            self._session.clicked(self._learn)
        else:
            self._session.clicked(self._go_past_the_transition)

    def _go_past_the_transition(self) -> None:
        self.stage.picture = None
        self._model.configure(k=END, **PAST_THE_TRANSITION)

    def _add_controls(self) -> None:
        """The pictures are sent first, and what lies below the first screen last."""
        session, model = self._session, self._model
        panels = SettingsPanel(session, model), OwnMatrixPanel(session, model), ExportPanel(model)
        self._side.extend([panel.view for panel in panels])
        measure = MeasurePanel(session, model, stage=self.stage)
        objectives = ObjectivesPanel(session, model)
        measure.buttons.insert(2, objectives.button)
        self._main.extend([measure.view, objectives.view])
        self._details.append(lazy_fold(session, "Spectra, steps and the ray in detail", self._more))

    def _more(self) -> object:
        """The content of the details, which is built when they are first unfolded."""
        session, model = self._session, self._model
        plots = [LiveChart(session, chart) for chart in self._charts()]
        latest = Latest(session, lambda _: None)

        def show(charts: list[Chart]) -> None:
            for plot, chart in zip(plots, charts, strict=True):
                plot.show(chart)

        follow = session.unhurried(lambda: latest.request(self._charts, show))
        model.param.watch(follow, ["k", "steps"])
        return column(
            row(
                StepTable(session, model).view, AtomsPanel(session, model, self.stage.history).card
            ),
            row(*Inspector(session, model).cards),
            row(*(plot.card() for plot in plots)),
        )

    def _charts(self) -> list[Chart]:
        steps, k = self._model.steps, self._model.k
        ranks = interval_chart(self._model.cone, steps, k)
        return [faces_chart(steps, k), ranks, progress_chart(steps, k)]
