"""A small chart for each of the paper's 12 cones. A click opens that cone's stored trials."""

from collections.abc import Callable
from functools import cache, partial

from explorer.experiments.all_pairs import random_rule_studies
from explorer.experiments.paper import REPORTED
from explorer.experiments.study import Study
from explorer.models.sweep import SweepModel
from explorer.plots.drawing.chart import Chart
from explorer.plots.stage import captions
from explorer.plots.stage.wire import chart_data, to_json
from explorer.ui.shell.components import ChartGrid, Text
from explorer.ui.shell.parts import column, note, say
from explorer.ui.shell.session import Latest, Session

PAIRS = list(REPORTED)


def _charts(chart: Callable[[Study], Chart]) -> list[Chart]:
    return [chart(study) for study in random_rule_studies().values()]


@cache
def _charts_json(chart: Callable[[Study], Chart]) -> str:
    return to_json(list(map(chart_data, _charts(chart))))


class AllConesPanel:
    """`chart` draws one cone, and `caption` says what all of them show."""

    def __init__(
        self,
        session: Session,
        model: SweepModel,
        title: str,
        caption: str,
        chart: Callable[[Study], Chart],
    ) -> None:
        self._model, self._caption = model, caption
        self._grid = ChartGrid(lambda index: session.clicked(partial(self._open, index)))
        self._note = note("Loading…")
        heading = Text(
            lambda _: session.save_svg(_charts(chart), title, caption),
            value=captions.heading(title),
        )
        self.view = column(heading, self._grid, self._note, gap=4, card=True)
        loading = Latest(session, partial(say, self._note, kind="error"))
        session.after_load(lambda: loading.request(partial(_charts_json, chart), self._show))
        model.param.watch(self._mark, "studies")
        self._mark()

    def _show(self, charts: str) -> None:
        self._grid.charts = charts
        say(self._note, self._caption, "help")

    def _mark(self, *_: object) -> None:
        pair = self._model.n, self._model.d
        self._grid.chosen = PAIRS.index(pair) if pair in PAIRS else -1

    def _open(self, index: int) -> None:
        n, d = PAIRS[index]
        self._model.param.update(n=n, d=d)
