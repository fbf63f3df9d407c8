"""The Phase transition page."""

from typing import Any

from explorer.engine.face.rules import RULES
from explorer.models.sweep import SweepModel
from explorer.plots.drawing.chart import Chart
from explorer.plots.studies.transition import dimension_chart, errors_chart, recovery_chart
from explorer.ui.panels.sweep_controls import OpenTrial, SweepPanel
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import column, page_title, row, sidebar
from explorer.ui.shell.session import Session

INTRODUCTION = (
    "Build X from s random atoms, decompose it, and see whether they come back. Click a dot to "
    "open that trial; on a curve, the first that failed."
)


class TransitionPage:
    def __init__(self, session: Session, model: SweepModel, open_trial: OpenTrial) -> None:
        self._model, self._open_trial = model, open_trial
        self._plots = [LiveChart(session, chart, 300) for chart in self._charts()]
        rate, errors, dimension = self._plots
        rate.on_click(list(RULES), self._clicked)
        errors.on_click(list(RULES), self._clicked)
        dimension.on_click(["measured"], self._clicked)
        main = column(row(rate.card(), errors.card()), row(dimension.card()), basis=560, grow=1000)
        self.view = column(
            page_title("Phase transition", INTRODUCTION),
            row(main, sidebar(SweepPanel(session, model, overlay=True).view)),
        )
        model.param.watch(self._show, "studies")

    def _charts(self) -> list[Chart]:
        studies = list(self._model.studies.values())
        return [
            recovery_chart(*studies),
            errors_chart(*studies),
            dimension_chart(self._model.study),
        ]

    def _show(self, *_: object) -> None:
        for plot, chart in zip(self._plots, self._charts(), strict=True):
            plot.show(chart)

    def _clicked(self, point: dict[str, Any]) -> None:
        model, s = self._model, int(point["s"])
        rule = point["layer"] if point["layer"] in RULES else model.rule
        trials = [trial for trial in model.studies[rule].records if trial.s == s]
        telling = min(trials, key=lambda trial: trial.outcome == "recovered")
        self._open_trial(model.trial_settings(s, int(point.get("trial", telling.trial)), rule), 0)
