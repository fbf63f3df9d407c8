"""The Learn page: a lesson's text beside its live figure."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import numpy as np
import param
from panel.viewable import Viewable

from explorer.algebra.polynomials import QUADRATIC
from explorer.experiments.paper import REPORTED
from explorer.experiments.stored_study import stored_study
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.kernel import flatness_ranks
from explorer.models.decomposition import DecompositionModel
from explorer.plots.studies.transition import dimension_chart, recovery_chart
from explorer.ui.lessons.glossary import glossary_html
from explorer.ui.lessons.markdown import Lesson, lessons
from explorer.ui.panels.hankel import hankel_html
from explorer.ui.panels.inspector import Inspector
from explorer.ui.panels.measure import MeasurePanel
from explorer.ui.panels.problem import ProblemPanel
from explorer.ui.panels.stage import StagePanel
from explorer.ui.shell.components import Slider, Text
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import Controls, button, column, html, note, row, say
from explorer.ui.shell.session import Session

GLOSSARY = "glossary"


#: A figure's components, and what puts it back where its task starts.
Figure = tuple[list[Any], Callable[[], None]]


class LearnPage(param.Parameterized):
    """The menu of lessons, and one lesson with its live figure."""

    #: A lesson's number, or `GLOSSARY`.
    lesson = param.String("0")

    def __init__(self, session: Session, **params: object) -> None:
        super().__init__(**params)
        self._session = session
        self._controls = Controls(session)
        self._built: dict[str, Any] = {}
        self._titles = {str(j): f"{j}. {lesson.title}" for j, lesson in lessons().items()}
        self._titles[GLOSSARY] = "Glossary"
        self._menu = Text(lambda index: self._open(list(self._titles)[index]))
        self.view = column(self._menu)
        self.param.watch(self._show, "lesson")
        self._show()

    def _open(self, name: str) -> None:
        self._session.clicked(lambda: setattr(self, "lesson", name))

    def _show(self, *_: object) -> None:
        """Mark the chosen lesson in the menu and show it. It is built on first use."""
        marks = {self.lesson: " aria-current=page disabled"}
        buttons = "".join(
            f'<button class="plain slow" data-value="{j}"'
            f"{marks.get(name, '')}>{escape(title)}</button>"
            for j, (name, title) in enumerate(self._titles.items())
        )
        self._menu.value = f'<nav aria-label="Lessons">{buttons}</nav>'
        if self.lesson not in self._built:
            self._built[self.lesson] = self._build()
            self.view.append(self._built[self.lesson])
        for name, built in self._built.items():
            built.visible = name == self.lesson

    def _build(self) -> Viewable:
        """The chosen lesson beside its figure, or the glossary."""
        if self.lesson == GLOSSARY:
            return column(html(glossary_html()), card=True)
        lesson = lessons()[int(self.lesson)]
        names = list(self._titles)
        figure, reset = self._transition() if "transition" in lesson.figure else self._run(lesson)
        text = Text(
            lambda _: self._open(GLOSSARY),
            value=f'<div class="prose"><h2>{escape(lesson.title)}</h2>{lesson.text}'
            f'<p class="notice"><b>Try it.</b> {lesson.task}</p>'
            f"<p><b>Question.</b> {lesson.question}</p>"
            f"<details><summary>Reveal the answer</summary>"
            f'<p class="answer">{lesson.answer}</p></details></div>',
        )
        following = partial(self._open, names[names.index(self.lesson) + 1])
        moves = row(
            button(self._session, "Next", following, True),
            button(self._session, "Reset the figure", reset),
        )
        wide = {"plane", "section", "bars"} <= set(lesson.figure)  # Three pictures abreast.
        return row(
            column(*figure, basis=860 if wide else 520, grow=3),
            column(text, moves, basis=380 if wide else 400, grow=2, card=True),
        )

    def _run(self, lesson: Lesson) -> Figure:
        """The figure of a lesson that steps through a run, and what resets it."""
        session, settings = self._session, dict(lesson.settings)
        if "atoms" in settings:
            table = np.array(settings["atoms"])
            settings.update(atoms=Atoms(table[:, :-1], table[:, -1]), example="atoms", n=2)
        model = DecompositionModel(**settings)
        session.drive(model)
        kept = [*lesson.figure, "atoms", "chain"]
        judged = "transport" not in lesson.figure
        stage = StagePanel(session, model, kept, judged=judged, view=lesson.view)
        parts: list[Any] = [stage.stage]
        matrix, flatness = html(), note()

        def follow(*_: object) -> None:
            cone = MomentCone(model.n, model.d)
            if "matrix" in lesson.figure:
                matrix.value = hankel_html(model.matrix, cone)
            if "flatness" in lesson.figure:
                say(flatness, _flatness(model, cone), "notice")

        model.param.watch(follow, "source")
        follow()
        if "matrix" in lesson.figure:
            parts = [row(column(*parts, basis=255), column(matrix, basis=275, card=True))]
        if "problem" in lesson.figure:
            parts.insert(0, ProblemPanel(session, model).view)
        if "measure" in lesson.figure:
            parts.append(MeasurePanel(session, model).view)
        if "inspector" in lesson.figure:
            parts.append(row(Inspector(session, model).cards[-1]))

        def reset() -> None:
            stage.view = lesson.view
            model.configure(**settings, problem=model.param["problem"].default)

        return [*parts, flatness], reset

    def _transition(self) -> Figure:
        """The figure of stored sweeps with a slider for n, and what resets it."""
        charts: list[Any] = [recovery_chart, dimension_chart]
        first = 7
        last = max(n for n, d in REPORTED if d == QUADRATIC)
        plots = [
            LiveChart(self._session, chart(stored_study(n=first, d=2)), 220) for chart in charts
        ]

        def changed(n: int) -> None:
            self._controls.show(slider, n)
            study = stored_study(n=n, d=2)
            for plot, chart in zip(plots, charts, strict=True):
                plot.show(chart(study))

        slider = self._controls.add(
            Slider, "Stored trials at d=2, for n", changed, start=3, end=last, value=first
        )
        cards = [row(plot.card()) for plot in plots]
        return [column(slider, card=True), *cards], partial(changed, first)


def _flatness(model: DecompositionModel, cone: MomentCone) -> str:
    lower, whole = flatness_ranks(model.matrix, cone)
    outcome = "flat" if lower == whole else "not flat"
    ranks = f"The block of degree {cone.d - 1} has rank {lower} and X has rank {whole}"
    return f"{ranks}, so X is {outcome}."
