"""The Ray ranks page."""

from functools import partial
from typing import Any

import panel as pn
from panel.viewable import Viewable
from param.parameterized import Event

from explorer.models.decomposition import DecompositionModel
from explorer.models.links import DEFAULTS
from explorer.models.sources import Source
from explorer.models.sweep import SweepModel
from explorer.plots.drawing.chart import Chart
from explorer.plots.matrices.steps import emergence_chart, interval_chart
from explorer.plots.studies.overview import small_histogram_chart
from explorer.plots.studies.ranks import heat_chart, histogram_chart, order_chart, seeds_chart
from explorer.ui.panels.all_cones import AllConesPanel
from explorer.ui.panels.atlas import AtlasPanel
from explorer.ui.panels.inspector import Inspector
from explorer.ui.panels.measure import MeasurePanel
from explorer.ui.panels.play import Play
from explorer.ui.panels.rank_notes import rank_notes
from explorer.ui.panels.stage import StagePanel
from explorer.ui.panels.sweep_controls import OpenTrial, SweepPanel
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import (
    Controls,
    button,
    column,
    flexible,
    html,
    lazy_fold,
    note,
    page_title,
    row,
    say,
    sidebar,
)
from explorer.ui.shell.session import Latest, Session

#: Rays of each rank that the inspector's menu lists.
LISTED = 5

SAMPLED = "The ray drawn from the atlas"

#: The parts of the stage that show the inspected ray.
PICTURES = ("plane", "section", "ray")

GRID_TITLE = "The ranks in all 12 of the paper's cones"
GRID_CAPTION = (
    "The number of rays of each rank in the stored trials at s = N, under the random rule. Colours "
    "are as in the histogram above. Click a cone to show it there."
)

INTRODUCTION = (
    "With many atoms, a decomposition meets extreme rays of high rank. Click a bar or a point to "
    "open a trial that has such a ray."
)


class RanksPage:
    """The ranks of the rays in a sweep. A click on a bar opens one of its trials."""

    def __init__(self, session: Session, model: SweepModel, open_trial: OpenTrial) -> None:
        self._session, self._model, self._open_trial = session, model, open_trial
        self._controls = Controls(session)
        histogram, *others = self._charts()
        self._plots = [LiveChart(session, histogram, 280)]
        self._plots += [LiveChart(session, chart, 190, keyed=False) for chart in others]
        for plot in self._plots:
            plot.on_click(["rays"], self._clicked)
        self._slider = self._controls.slider("Atoms s", partial(setattr, model, "s"), "s", 2)
        play = Play(session, self._rewind, self._advance)
        self._inspected = DecompositionModel(s=1)
        self._inspecting: tuple[dict[str, Any], int] | None = None
        session.drive(self._inspected)
        self._menu = self._controls.add(
            pn.widgets.Select,
            "Ray inspector",
            self._inspect,
            description="A few rays of each rank at this s.",
        )
        self._state = note()
        self._emergence = LiveChart(session, emergence_chart(self._inspected.target, ()), 250)
        self._intervals = LiveChart(session, interval_chart(self._inspected.cone, ()), 250)
        self._notes = html()
        self._explaining = Latest(session, lambda _: None)
        self._along_the_run = [plot.card(basis=320) for plot in (self._intervals, self._emergence)]
        self._stage = StagePanel(session, self._inspected, PICTURES, turned=True)
        self._inspector = column(
            row(*self._along_the_run, column(self._stage.stage, basis=560)),
            lazy_fold(session, "The ray's entries, spectrum and kernel", self._ray_in_detail),
            MeasurePanel(session, self._inspected, of_matrix=False).view,
        )
        self._inspector.visible = False
        self._sampled = False
        self._open = button(
            session,
            "Open in Decompose",
            lambda: open_trial(*self._inspecting) if self._inspecting else None,
        )
        self._open.align = "end"
        slider = row(play.button, flexible(self._slider, 200), centred=True)
        grid = AllConesPanel(session, model, GRID_TITLE, GRID_CAPTION, small_histogram_chart)
        leading = column(
            row(self._plots[0].card(slider), column(self._notes, basis=380, card=True)),
            basis=560,
            grow=1000,
        )
        self.view = column(
            page_title("Ray ranks", INTRODUCTION),
            row(leading, sidebar(SweepPanel(session, model, overlay=False).view)),
            row(*(plot.card(basis=300) for plot in self._plots[1:])),
            grid.view,
            AtlasPanel(session, model, self._inspect_sample).view,
            column(row(flexible(self._menu, 240), self._open), self._state, card=True),
            self._inspector,
        )
        model.param.watch(self._show, ["studies", "s"])
        self._inspected.param.watch(self._progress, ["busy", "error", "k", "source"])
        self._inspected.param.watch(self._explain, ["result", "k"])
        self._show()

    def _ray_in_detail(self) -> Viewable:
        return row(*Inspector(self._session, self._inspected).cards)

    def _explain(self, *_: object) -> None:
        """Draw how the inspected ray came about, once its run has ended."""
        model = self._inspected
        steps = model.steps if model.result else ()
        self._intervals.show(interval_chart(model.cone, steps, model.goal))
        self._explaining.request(
            partial(emergence_chart, model.target, steps, model.goal), self._emergence.show
        )

    def _inspect_sample(self, source: Source) -> None:
        """It stays until another ray, s or cone is chosen."""
        settings = {**DEFAULTS, "example": "matrix", "given": source, "rule": "random"}
        self._inspecting, self._sampled = (settings, 1), True
        self._open.disabled, self._stage.picture = False, "plane"
        self._inspected.configure(k=1, **settings)
        self._list(SAMPLED)
        self._progress()

    def _charts(self) -> list[Chart]:
        study, s = self._model.study, self._model.s
        return [
            chart(study, s) for chart in (histogram_chart, heat_chart, seeds_chart, order_chart)
        ]

    @property
    def _last(self) -> int:
        return int(self._model.study.experiment.cone.size)

    def _rewind(self) -> None:
        if self._model.s >= self._last:
            self._model.s = 2

    def _advance(self) -> bool:
        self._model.s = min(self._model.s + 1, self._last)
        return bool(self._model.s < self._last)

    def _show(self, *events: Event) -> None:
        """Redraw the plots for the model's study and s."""
        model = self._model
        for plot, chart in zip(self._plots, self._charts(), strict=True):
            plot.show(chart)
        self._notes.value = rank_notes(model.study)
        self._controls.show(self._slider, model.s, end=max(self._last, 3))
        moved = (
            any(event.name == "s" for event in events)
            or self._inspected.cone != model.study.experiment.cone
        )
        self._sampled &= not moved
        self._inspect(self._menu.value)

    def _list(self, wanted: str | None) -> str | None:
        """Fill the menu, and return its choice: the one wanted, or else the first."""
        rays = self._model.study.rays
        listed = (
            rays[rays.s == self._model.s]
            .sort_values("rank", ascending=False, kind="stable")
            .groupby("rank", sort=False)
            .head(LISTED)
        )
        options = ({SAMPLED: SAMPLED} if self._sampled else {}) | {
            f"Rank {r.rank}: s={r.s}, trial {r.trial}, step {r.k}": f"{r.s} {r.trial} {r.k}"
            for r in listed.itertuples()
        }
        chosen = wanted if wanted in options.values() else next(iter(options.values()), None)
        self._controls.show(self._menu, chosen, options=options)
        for card in self._along_the_run:
            card.visible = not self._sampled
        return chosen

    def _inspect(self, wanted: str | None) -> None:
        """Show the ray that is `wanted` from the menu, running its trial again if need be."""
        self._sampled &= wanted == SAMPLED
        chosen = self._list(wanted)
        if self._sampled:
            return
        self._open.disabled, self._stage.picture = chosen is None, None
        if chosen is not None:
            s, trial, k = map(int, chosen.split())
            ray = self._model.trial_settings(s, trial), k
            if ray != self._inspecting:
                self._inspecting = ray
                self._inspected.configure(k=k, **ray[0])
        self._progress()

    def _progress(self, *_: object) -> None:
        """Say whether the inspected ray is still being computed, and hide it until then."""
        model = self._inspected
        waiting = self._inspecting is not None and model.busy
        # Until the chosen ray's run has a step, the model holds another cone's matrix, or none.
        own_cone = model.cone == self._model.study.experiment.cone and model.k > 0
        self._inspector.visible = own_cone and not self._open.disabled
        say(
            self._state,
            model.error or ("Computing that ray…" if waiting else ""),
            "error" if model.error else "help",
        )

    def _clicked(self, point: dict[str, Any]) -> None:
        self._open_trial(
            self._model.trial_settings(int(point["s"]), int(point["trial"])), int(point["k"])
        )
