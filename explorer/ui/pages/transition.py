"""The Phase transition page."""

from functools import partial
from typing import Any

from explorer.engine.face.rules import RULES
from explorer.experiments.all_pairs import random_rule_studies
from explorer.experiments.paper import REPORTED
from explorer.models.sweep import SweepModel
from explorer.plots.drawing.chart import Chart
from explorer.plots.studies.overview import counts_chart, small_recovery_chart
from explorer.plots.studies.transition import dimension_chart, errors_chart, recovery_chart
from explorer.ui.panels.all_cones import AllConesPanel
from explorer.ui.panels.count_proof import CountProofPanel
from explorer.ui.panels.sweep_controls import OpenTrial, SweepPanel
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import column, page_title, row, sidebar
from explorer.ui.shell.session import Latest, Session

INTRODUCTION = (
    "Build X from s random atoms, decompose it, and see whether they come back. Click a dot to "
    "open that trial; on a curve, the first that failed."
)

GRID_TITLE = "The transition in all 12 of the paper's cones"
GRID_CAPTION = (
    "Stored trials under the random rule. The bands are the simplex (green), curved faces (orange) "
    "and no recovery (pink). Click a cone to show it above."
)


def _counts_charts() -> list[Chart]:
    return [counts_chart(d, random_rule_studies()) for d in sorted({d for _, d in REPORTED})]


class TransitionPage:
    """Recovery against the atom count. A click on a point opens one of its trials."""

    def __init__(self, session: Session, model: SweepModel, open_trial: OpenTrial) -> None:
        self._model, self._open_trial = model, open_trial
        self._plots = [LiveChart(session, chart, 300) for chart in self._charts()]
        rate, errors, dimension = self._plots
        rate.on_click(list(RULES), self._clicked)
        errors.on_click(list(RULES), self._clicked)
        dimension.on_click(["measured"], self._clicked)
        grid = AllConesPanel(session, model, GRID_TITLE, GRID_CAPTION, small_recovery_chart)
        self._counts = row()
        main = column(
            row(rate.card(), errors.card()),
            row(dimension.card(), CountProofPanel(session, model).view),
            grid.view,
            self._counts,
            basis=560,
            grow=1000,
        )
        self._session = session
        self._loading = Latest(session, partial(setattr, model, "error"))
        session.after_load(lambda: self._loading.request(_counts_charts, self._add_counts))
        self.view = column(
            page_title("Phase transition", INTRODUCTION),
            row(main, sidebar(SweepPanel(session, model, overlay=True).view)),
        )
        model.param.watch(self._show, "studies")

    def _add_counts(self, charts: list[Chart]) -> None:
        self._counts.extend([LiveChart(self._session, chart, 280).card() for chart in charts])

    def _charts(self) -> list[Chart]:
        """The recovery rate, the errors and the faces' dimensions."""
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
        """Open the trial of a point; for a rate, one that was not recovered if there is any."""
        model, s = self._model, int(point["s"])
        rule = point["layer"] if point["layer"] in RULES else model.rule
        trials = [trial for trial in model.studies[rule].records if trial.s == s]
        telling = min(trials, key=lambda trial: trial.outcome == "recovered")
        self._open_trial(model.trial_settings(s, int(point.get("trial", telling.trial)), rule), 0)
