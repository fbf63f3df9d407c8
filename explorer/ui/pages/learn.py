"""The Learn page: a lesson's text beside its live figure."""

from html import escape
from typing import Any

import panel as pn
import param

from explorer.experiments.packaged import stored_study
from explorer.experiments.paper import REPORTED
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.polynomials import flatness_ranks
from explorer.models.decomposition import DecompositionModel
from explorer.plots.transition import dimension_chart, recovery_chart
from explorer.ui.lessons.markdown import Lesson, lessons
from explorer.ui.panels.atoms import AtomsPanel
from explorer.ui.panels.face import FacePanel
from explorer.ui.panels.inspector import Inspector
from explorer.ui.panels.transport import Transport, Verdict
from explorer.ui.shell.components import STYLE
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import Controls, column, fold, html, note, row, say
from explorer.ui.shell.session import Session


class LearnPage(param.Parameterized):
    lesson = param.Integer(1)

    def __init__(self, session: Session, **params: Any) -> None:
        super().__init__(**params)
        self._session, self._controls = session, Controls(session)
        self._built: dict[int, Any] = {}
        titles = {f"{number}. {lesson.title}": number for number, lesson in lessons().items()}
        menu = self._controls.add(
            pn.widgets.RadioButtonGroup,
            "Lesson",
            lambda number: setattr(self, "lesson", number),
            options=titles,
            value=self.lesson,
        )
        self.view = column(menu)
        self.param.watch(self._show, "lesson")
        self._show()

    def _show(self, *_: object) -> None:
        if self.lesson not in self._built:
            lesson = lessons()[self.lesson]
            self._built[self.lesson] = row(
                _text(lesson), column(*self._figure(lesson), basis=560, grow=2)
            )
            self.view.append(self._built[self.lesson])
        for number, built in self._built.items():
            built.visible = number == self.lesson

    def _figure(self, lesson: Lesson) -> list[Any]:
        session = self._session
        if lesson.figure == "transition":
            return self._transition()
        model = DecompositionModel(**lesson.settings)
        session.drive(model)
        if lesson.figure == "atoms":
            flatness = note()
            model.param.watch(lambda _: _test_flatness(model, flatness), "source")
            _test_flatness(model, flatness)
            return [row(AtomsPanel(session, model, 400).card), flatness, Verdict(model).view]
        if lesson.figure == "rays":
            cards = Inspector(session, model).cards
        else:
            face = FacePanel(session, model, view="3d" if model.cone.dimension == 4 else "2d")
            cards = [face.section_card, face.spectrum_card]
        return [Transport(session, model).view, row(*cards), Verdict(model).view]

    def _transition(self) -> list[Any]:
        charts: list[Any] = [recovery_chart, dimension_chart]
        plots = [LiveChart(self._session, chart(stored_study(n=3, d=2)), 250) for chart in charts]

        def changed(n: int) -> None:
            study = stored_study(n=n, d=2)
            for plot, chart in zip(plots, charts, strict=True):
                plot.show(chart(study))

        last = max(n for n, d in REPORTED if d == 2)
        slider = self._controls.add(
            pn.widgets.IntSlider,
            "Stored trials at d=2, for n",
            changed,
            start=3,
            end=last,
            value=3,
            margin=(0, 8),
        )
        return [column(slider, card=True), *(row(plot.card()) for plot in plots)]


def _text(lesson: Lesson) -> Any:
    return column(
        pn.pane.HTML(
            f'<div class="prose"><h2>{escape(lesson.title)}</h2>{lesson.text}</div>',
            disable_math=False,
            stylesheets=[STYLE],
            sizing_mode="stretch_width",
            margin=0,
        ),
        html(f'<div class="notice prose"><b>Try it.</b> {lesson.task}</div>'),
        html(f'<div class="prose"><b>Question.</b> {lesson.question}</div>'),
        fold("Reveal the answer", html(f'<div class="prose answer">{lesson.answer}</div>')),
        basis=380,
        card=True,
    )


def _test_flatness(model: DecompositionModel, pane: Any) -> None:
    lower, whole = flatness_ranks(model.source.matrix, MomentCone(model.n, model.d))
    outcome = "flat" if lower == whole else "not flat"
    say(
        pane,
        f"Flatness test: the leading block has rank {lower} and X has rank {whole}, so X "
        f"is {outcome}.",
        "notice",
    )
