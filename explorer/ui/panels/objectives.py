"""One button that runs the matrix on screen under many objectives, and draws their ranks live."""

from functools import partial

from explorer.engine.settings import Settings
from explorer.models.decomposition import DecompositionModel
from explorer.models.jobs import Post
from explorer.models.runners import ENGINE_SETTINGS
from explorer.plots.matrices.objectives import tally_chart
from explorer.ui.shell.components import Text
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import button, column, note, row, say
from explorer.ui.shell.session import Latest, Session
from explorer.views.objectives import Tally, tallies

RUNS = 100

START = f"Try {RUNS} objectives"
STOP = "Stop the objectives"


class ObjectivesPanel:
    """`button` starts and stops the runs, and `view` shows them."""

    def __init__(self, session: Session, model: DecompositionModel) -> None:
        self._session, self._model = session, model
        self._runs = Latest(session, self._ended)
        self._plot: LiveChart | None = None
        self._tally, self._subject = Tally(), self._current
        self.button = button(session, START, self._toggle)
        self._status = note()
        self._ranks = Text(lambda rank: session.clicked(partial(self._open, rank)))
        self.view = column()
        self.view.visible = False
        model.param.watch(self._forget, "source")

    @property
    def _settings(self) -> Settings:
        model = self._model
        rank = model.source.rank_cut(model.rank, model.tolerance)
        return Settings(seed=model.seed, tolerance=model.tolerance, rank=rank)

    @property
    def _current(self) -> tuple[int, Settings]:
        """What the tally rests on. Opening one of its runs changes none of it."""
        return hash(self._model.matrix.tobytes()), self._settings

    def _forget(self, *_: object) -> None:
        if self.view.visible and self._current != self._subject:
            self._ended()
            self.view.visible = False

    def _ended(self, fault: str = "") -> None:
        self._runs.cancel()
        self.button.label = START
        say(self._status, fault, "error")

    def _toggle(self) -> None:
        """Start the runs with other objectives, or stop them."""
        if self.button.label == STOP:
            return self._ended()
        matrix, cone, settings = self._model.matrix, self._model.cone, self._settings
        latest = [Tally()]

        def work(post: Post) -> None:
            for latest[0] in tallies(matrix, cone, settings, RUNS):
                post(lambda: self._show(latest[0]))
            post(self._ended)

        if self._plot is None:
            self._plot = LiveChart(self._session, tally_chart(Tally(), cone), 200)
            self._plot.on_click(["rays"], lambda bar: self._open(int(bar["rank"])))
            self.view.append(row(self._plot.card(self._status, self._ranks)))
        self._subject, self.view.visible, self.button.label = self._current, True, STOP
        self._show(latest[0])
        self._runs.stream(work, 0)

    def _show(self, tally: Tally) -> None:
        """Draw the tally so far, with a button for each rank that was met."""
        if tally is self._tally or self._plot is None:
            return
        self._tally = tally
        self._plot.show(tally_chart(tally, self._model.cone))
        say(self._status, f"Running: {tally.runs} of {RUNS}…", "help")
        self._ranks.value = "".join(
            f'<button class="plain" data-value="{rank}">Open a ray of rank {rank}</button>'
            for rank in sorted(tally.first)
        )

    def _open(self, rank: int) -> None:
        if found := self._tally.first.get(rank):
            values = {name: getattr(found.settings, name) for name in ENGINE_SETTINGS}
            self._model.configure(k=found.k, **{**values, "choices": dict(found.settings.choices)})
