"""A problem's text, its order and its answer."""

from collections.abc import Mapping
from dataclasses import replace
from html import escape
from typing import Any

import panel as pn

from explorer.algebra.problem import within_limits
from explorer.engine.display import html_table
from explorer.models.decomposition import DecompositionModel
from explorer.ui.shell.parts import Controls, column, flexible, html, note, row, say
from explorer.ui.shell.session import Session

RISING = "Until settled"


class ProblemPanel:
    """The fields for a polynomial problem, and its answer."""

    def __init__(self, session: Session, model: DecompositionModel) -> None:
        self._model, self._controls = model, Controls(session)
        add, text = self._controls.add, pn.widgets.TextInput
        self._objective = add(text, "Minimise", self._edited, css_classes=["statements"])
        self._constraints = add(
            text,
            "Subject to",
            self._edited,
            placeholder="0 <= x <= 1; x*y = 1",
            css_classes=["statements"],
        )
        self._order = add(pn.widgets.Select, "Order", self._ordered, options=[RISING])
        self._answer, self._error = html(), note()
        #: The bound at each order that has been solved for the problem on screen.
        self._bounds: dict[int, float] = {}
        self._shown: Any = None
        fields = (
            flexible(self._objective, 280),
            flexible(self._constraints, 240),
            flexible(self._order, 110),
        )
        fields[2].styles = {"flex": "0 1 130px"}
        self.view = column(row(*fields), self._error, self._answer, gap=4, card=True)
        model.param.watch(self._show, ["source", "error"], onlychanged=False)
        model.param.watch(self._show_answer, "busy")
        self._show()

    def _edited(self, _: str) -> None:
        texts = {"objective": self._objective.value, "constraints": self._constraints.value}
        self._model.configure(problem=replace(self._model.problem, **texts, order=None))

    def _ordered(self, order: str) -> None:
        model = self._model
        model.configure(
            problem=replace(model.problem, order=None if order == RISING else int(order))
        )

    def _show(self, *_: object) -> None:
        """Put the model's problem into the fields, and show its answer."""
        model, show, solved = self._model, self._controls.show, self._model.source.answer
        self.view.visible = solved is not None
        if solved is None:
            return
        say(self._error, model.error, "error caret")
        asked, found, least = model.problem, solved.minimum, solved.problem.least_order
        if not model.error:  # A mistyped text stays, to be mended.
            label = "Problem" if solved.problem.maximise else "Minimise"
            show(self._objective, asked.objective, label=label)
            show(self._constraints, asked.constraints)
        higher = range(least, max(least + 4, found.order + 1))
        orders = [RISING, *(str(k) for k in higher if within_limits(solved.problem.n, k))]
        show(self._order, str(asked.order or RISING), options=orders)
        if replace(asked, order=None) != self._shown:
            self._shown = replace(asked, order=None)
            self._bounds = {}
        self._bounds.update(found.bounds)
        self._show_answer()

    def _show_answer(self, *_: object) -> None:
        if self._model.source.answer is not None:
            self._answer.value = answer_html(self._model, self._bounds)


def answer_html(model: DecompositionModel, bounds_by_order: Mapping[int, float]) -> str:
    """The answer to a model's problem.

    While another problem is being solved, or was refused, the answer says whose it is.
    """
    solved = model.source.answer
    asked, found = model.problem, solved.minimum
    bounds = ", ".join(
        f"{round(b, 5) + 0:.6g} at order {k}" for k, b in sorted(bounds_by_order.items())
    )
    side = "Upper" if solved.problem.maximise else "Lower"
    bounds = f" {side} bound: {bounds}." if bounds else ""
    reading = f"The problem was read as: {solved.problem.reading}."
    title, _, rest = found.summary.removesuffix(reading).partition(". ")
    lead, kind = f"<b>{escape(title)}.</b>", "minimum"
    if model.error or model.runner.opening:
        text = asked.objective
        if asked.listed:
            text += f" subject to {asked.constraints}"
        claim = title.partition(": ")[2]
        if found.scope is not None:
            claim += ", in a box"
        lead = f"<b>The earlier problem</b>, {escape(text)}: {escape(claim)}."
        reading = ""
        kind = "minimum earlier"
    return (
        f'<details class="{kind}"><summary>{lead}{bounds} <span class="reading">'
        f'{escape(reading)}</span></summary>{escape(rest)}<div class="found">'
        f"{html_table(found.variables, found.rows)}</div></details>"
    )
