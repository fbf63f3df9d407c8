"""The Learn page: a lesson's text beside its live figure."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import param
from panel.viewable import Viewable

from explorer.geometry.cones.moments import MomentCone
from explorer.models.decomposition import DecompositionModel
from explorer.ui.lessons import figures
from explorer.ui.lessons.glossary import glossary_html
from explorer.ui.lessons.markdown import Lesson, lessons
from explorer.ui.panels.hankel import hankel_html
from explorer.ui.panels.inspector import Inspector
from explorer.ui.panels.measure import MeasurePanel
from explorer.ui.panels.problem import ProblemPanel
from explorer.ui.panels.stage import StagePanel
from explorer.ui.shell.components import ChartSets, Prose, Text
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
        self._built: dict[str, Any] = {}
        self._titles = {
            str(number): f"{lesson.place}. {lesson.title}" for number, lesson in lessons().items()
        }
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
        """The chosen lesson beside its figure, under its title; or the glossary."""
        if self.lesson == GLOSSARY:
            return column(html(f"<h2>Glossary</h2>{glossary_html()}"), card=True)
        lesson = lessons()[int(self.lesson)]
        names = list(self._titles)
        figure, reset = _transition() if "transition" in lesson.figure else self._run(lesson)
        text = Prose(lesson.html(lesson.task), partial(self._open, GLOSSARY))
        following = partial(self._open, names[names.index(self.lesson) + 1])
        moves = row(
            button(self._session, "Next", following, True),
            button(self._session, "Reset the figure", reset),
        )
        wide = figures.is_wide(lesson)
        both = row(
            column(*figure, basis=860 if wide else 520, grow=3),
            column(text, moves, basis=380 if wide else 400, grow=2, card=True),
        )
        return column(html(f"<h2>{escape(lesson.title)}</h2>"), both, gap=0)

    def _run(self, lesson: Lesson) -> Figure:
        """The figure of a lesson that steps through a run, and what resets it."""
        session, settings = self._session, figures.model_settings(lesson.settings)
        model = DecompositionModel(**settings)
        session.drive(model)
        kept, judged = figures.stage_parts(lesson), figures.is_judged(lesson)
        stage = StagePanel(session, model, kept, judged=judged, view=lesson.view)
        parts: list[Any] = [stage.stage]
        matrix, flatness = html(), note()

        def follow(*_: object) -> None:
            if "matrix" in lesson.figure:
                matrix.value = hankel_html(model.matrix, MomentCone(model.n, model.d))
            if "flatness" in lesson.figure:
                sentence = figures.flatness(model)
                say(flatness, sentence, "notice")
                stage.show_aside([sentence])

        model.param.watch(follow, "source")
        follow()
        if "matrix" in lesson.figure:
            table = column(matrix, basis=275, card=True)
            parts = [row(column(*parts, basis=255), table)]
        if "problem" in lesson.figure:
            parts.insert(0, ProblemPanel(session, model).view)
        if "measure" in lesson.figure:
            parts.append(MeasurePanel(session, model, stage=stage).view)
        if "inspector" in lesson.figure:
            parts.append(row(Inspector(session, model).cards[-1]))
        if "atom count" in lesson.figure:
            parts.insert(0, self._atom_count(model))

        def reset() -> None:
            stage.view = lesson.view
            model.configure(**settings)

        return [*parts, flatness], reset

    def _atom_count(self, model: DecompositionModel) -> Viewable:
        """A slider for the number of the model's random atoms, from 2 to N."""
        controls = Controls(self._session)
        slider = controls.slider("Atoms s", lambda s: model.configure(s=s), "s", 2)

        def follow(*_: object) -> None:
            controls.show(slider, model.s, end=model.cone.size)

        model.param.watch(follow, "source")
        follow()
        return column(slider, card=True)


def _transition() -> Figure:
    """The figure of stored sweeps with a button for each n, and what resets it."""
    charts = ChartSets(figures.transition_sets())
    return [charts], partial(charts.tell, "reset")
