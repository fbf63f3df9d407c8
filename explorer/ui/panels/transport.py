"""Moving through a run: the buttons, the scrubber, the readouts and the table of steps."""

from collections.abc import Callable
from html import escape
from typing import Any

import panel as pn

from explorer.engine.summary import count, describe_step, headline
from explorer.models.decomposition import DecompositionModel
from explorer.plots import words
from explorer.ui.shell.components import Text
from explorer.ui.shell.parts import SNUG, Controls, button, column, flexible, html, note, row, say
from explorer.ui.shell.session import Session

#: Milliseconds between the frames of Play.
FRAME = 900

#: Rows of the table of steps on each side of the current one.
TABLE_REACH = 40


class Play:
    """A Play button. `advance` takes a frame and says whether there is another."""

    def __init__(
        self, session: Session, begin: Callable[[], None], advance: Callable[[], bool]
    ) -> None:
        self._session, self._begin, self._advance = session, begin, advance
        self._timer: Any = None
        self.button = button(session, "Play", self._toggle)

    def pause(self) -> None:
        if self._timer:
            self._timer.stop()
        self._timer, self.button.label = None, "Play"

    def _toggle(self) -> None:
        if self._timer:
            return self.pause()
        self._begin()
        self.button.label = "Pause"
        self._timer = pn.state.add_periodic_callback(self._tick, FRAME)

    def _tick(self) -> None:
        with self._session.batch():
            if not self._advance():
                self.pause()


class Transport:
    def __init__(self, session: Session, model: DecompositionModel) -> None:
        self._model, self._controls = model, Controls(session)
        self._play = Play(session, self._rewind, self._advance)
        self._back = button(session, "Back", self._paused(model.back))
        self._step = button(session, "Step", self._paused(model.step), primary=True)
        self._run = button(session, "Run to end", self._paused(model.run))
        self._cancel = button(session, "Cancel", self._paused(model.cancel))
        self._scrubber = self._controls.add(
            pn.widgets.IntSlider,
            "",
            lambda k: setattr(model, "k", k),
            start=0,
            end=1,
            show_value=False,
            css_classes=["scrubber"],
            margin=(0, 8),
        )
        self._counter = html(**SNUG)
        self._readouts, self._sentence = html(), html()
        reset = button(session, "Reset", self._paused(model.reset))
        buttons = (self._back, self._step, self._play.button, self._run, reset)
        self.view = column(
            row(
                *buttons,
                flexible(self._scrubber, 120),
                self._counter,
                self._cancel,
                gap=6,
                centred=True,
            ),
            self._readouts,
            self._sentence,
            gap=6,
            card=True,
        )
        model.param.watch(self._show, ["k", "steps", "result", "busy", "source"])
        self._show()

    def _paused(self, action: Callable[[], None]) -> Callable[[], None]:
        def act() -> None:
            self._play.pause()
            action()

        return act

    @property
    def _ended(self) -> bool:
        return self._model.result is not None and self._model.k == len(self._model.steps)

    def _rewind(self) -> None:
        if self._ended:
            self._model.reset()
        else:
            self._model.step()

    def _advance(self) -> bool:
        self._model.step()
        return not self._ended

    def _show(self, *_: object) -> None:
        model = self._model
        total, step = len(model.steps), model.current
        self._controls.show(self._scrubber, model.k, end=max(total, 1), disabled=not total)
        state = "" if model.result else " so far" if model.busy else " (cancelled)"
        working = " · computing…" if model.busy else ""
        self._counter.value = (
            f'<div class="counter">Step {model.k} of {total}{state}{working}</div>'
        )
        self._back.disabled = not model.k
        self._step.disabled = self._run.disabled = self._ended
        self._cancel.visible = model.busy
        self._readouts.value = words.readouts(
            step or (model.steps[0] if total else None), bool(step)
        )
        if step:
            sentence = describe_step(step, model.cone.has_atoms)
        elif total:
            sentence = (
                "X lies inside its minimal face. Press Step to take an extreme ray out of it."
            )
        else:
            sentence = "Computing the first step…" if model.busy else "There are no steps to show."
        say(self._sentence, sentence, "sentence")


class Verdict:
    """The result, once the last step is on screen; at once for a user's own matrix."""

    def __init__(self, model: DecompositionModel) -> None:
        self._model, self.view = model, note()
        model.param.watch(self._show, ["k", "result"])
        self._show()

    def _show(self, *_: object) -> None:
        model, result = self._model, self._model.result
        self.view.visible = result is not None and (
            model.k == len(model.steps) or model.example == "matrix"
        )
        if result and self.view.visible:
            title = f"{headline(result)}:"
            text = escape(result.summary).replace(title, f"<b>{title}</b>", 1)
            self.view.value = f'<div class="verdict {result.verdict}">{text}</div>'


class StepTable:
    def __init__(self, session: Session, model: DecompositionModel) -> None:
        def clicked(k: int) -> None:
            session.clicked(lambda: setattr(model, "k", k))

        self._model, self._table = model, Text(clicked)
        self.view = column(
            html('<div class="heading"><b>Steps</b><span>click one to go there</span></div>'),
            self._table,
            basis=480,
            card=True,
        )
        model.param.watch(self._show, ["k", "steps"])
        self._show()

    def _show(self, *_: object) -> None:
        k, steps = self._model.k, self._model.steps
        names = ("k", "Face rank", "Face dim.", "Ray rank", "t", "Residual", "Chosen by", "Retries")
        first = max(k - TABLE_REACH, 0)
        shown, rows = steps[first : first + 2 * TABLE_REACH], []
        for step in shown:
            cells = (
                step.k,
                step.face_rank,
                step.face_dim,
                step.ray_rank,
                f"{step.t:.4g}",
                f"{step.residual:.2e}",
                step.chosen_by,
                len(step.retries),
            )
            kind = "current" if step.k == k else "ahead" if step.k > k else ""
            body = "".join(f"<td>{escape(str(cell))}</td>" for cell in cells)
            rows.append(
                f'<tr class="{kind}" data-value="{step.k}" '
                f'title="{escape("; ".join(step.retries))}">{body}</tr>'
            )
        head = "".join(f"<th>{name}</th>" for name in names)
        hidden = len(steps) - len(shown)
        more = (
            f'<div class="help">{count(hidden, "more step")}: use the scrubber.</div>'
            if hidden
            else ""
        )
        self._table.value = (
            f'<div class="scroll"><table><tr>{head}</tr>{"".join(rows)}</table></div>{more}'
        )
