"""The ranks of a cone's extreme rays. A click draws one."""

from collections.abc import Callable
from functools import partial
from html import escape
from itertools import groupby

from explorer.experiments.atlas import met_ranks, reached_ranks, standing, stored_atlas
from explorer.experiments.tables import rank_ranges
from explorer.geometry.cones.moments import MomentCone
from explorer.models.sources import Source
from explorer.models.sweep import SweepModel
from explorer.numerics.symmetric import Array
from explorer.questions.rays.sample_ray import ray_factor
from explorer.ui.shell.components import Text
from explorer.ui.shell.parts import column, html, note, say
from explorer.ui.shell.session import Latest, Session

_KEY = {
    "met": "met by decompositions",
    "reached": "reached by the sampler",
    "not found": "not found",
    "ruled out": "ruled out by a theorem",
}


def _button(rank: int, label: str, kind: str, text: str) -> str:
    return (
        f'<button class="rank {kind.replace(" ", "-")}" data-value="{rank}" '
        f'title="{escape(text)}" aria-label="{escape(text)}">{label}</button>'
    )


class AtlasPanel:
    """The ranks that rays of a cone can have. A ray that is drawn goes to `drawn`."""

    def __init__(
        self, session: Session, model: SweepModel, drawn: Callable[[Source], None]
    ) -> None:
        self._model, self._drawn = model, drawn
        self._cone: MomentCone | None = None
        self._reached: list[int] | None = None
        self._draws: dict[int, int] = {}
        self._ranks = Text(lambda rank: session.clicked(partial(self._draw, rank)))
        self._status = note()
        key = "".join(
            f'<span class="rank {kind.replace(" ", "-")}">{text}</span>'
            for kind, text in _KEY.items()
        )
        heading = html(f'<div class="heading"><b>Atlas of ranks</b>{key}</div>')
        self.view = column(heading, self._ranks, self._status, gap=4, card=True)
        self._survey, self._sampling = (
            Latest(session, partial(say, self._status, kind="help")) for _ in "12"
        )
        model.param.watch(self._follow, "studies")
        self._follow()

    def _follow(self, *_: object) -> None:
        """For a new cone, look up the ranks that the sampler reaches, or start sampling."""
        cone = self._model.study.experiment.cone
        if cone != self._cone:
            self._cone = cone
            self._reached = stored_atlas().get((cone.n, cone.d))
            self._draws = {}
            self._sampling.cancel()
            self._survey.cancel()
            if self._reached is None:
                say(self._status, "Sampling a ray of each rank…", "help")
                self._survey.request(partial(reached_ranks, cone), self._surveyed)
            else:
                self._surveyed(self._reached)
        self._show()

    def _surveyed(self, reached: list[int]) -> None:
        self._reached = reached
        say(self._status, "Click a rank to draw a ray of it, and again for another.", "help")
        self._show()

    def _show(self) -> None:
        """Draw a button for each rank, with what is known of it."""
        cone, buttons = self._model.study.experiment.cone, []
        met = met_ranks(cone.n, cone.d) | set(self._model.study.rays["rank"])
        standings = [
            (rank, *standing(cone, rank, met, self._reached or ()))
            for rank in range(1, cone.size + 1)
        ]
        for ruled_out, run in groupby(standings, key=lambda entry: entry[1] == "ruled out"):
            entries = list(run)
            if ruled_out:  # One button stands for the whole run, and says why of its first.
                first, kind, text = entries[0]
                label = rank_ranges([rank for rank, *_ in entries])
                buttons.append(_button(first, label, kind, text))
                continue
            for rank, kind, text in entries:
                if kind == "not found" and self._reached is None:
                    kind, text = "", f"Rank {rank} has not been sampled."
                buttons.append(_button(rank, str(rank), kind, text))
        self._ranks.value = "".join(buttons)

    def _draw(self, rank: int) -> None:
        """Sample a ray of this rank. Each further click takes the next seed."""
        cone = self._model.study.experiment.cone
        seed = self._draws[rank] = self._draws.get(rank, -1) + 1

        def show(factor: Array | None) -> None:
            if factor is None:
                return say(self._status, standing(cone, rank, (), ())[1], "notice")
            notice = f"A sampled extreme ray of rank {rank}, with seed {seed}."
            code = (
                f"cone = explorer.{cone}\nX = explorer.sample_ray(cone, rank={rank}, seed={seed})"
            )
            say(self._status, notice, "help")
            self._drawn(Source(cone.project(factor @ factor.T), cone, None, notice, code))

        say(self._status, f"Sampling a ray of rank {rank}…", "help")
        self._sampling.request(partial(ray_factor, cone, rank, seed), show)
