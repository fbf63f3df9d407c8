"""The main picture: the face section, the spectrum, and the controls that move through both."""

from typing import Any

import panel as pn
import param

from explorer.analysis.section import Section, section
from explorer.engine.step import Step
from explorer.geometry.monomials import subscript
from explorer.models.decomposition import DecompositionModel
from explorer.plots.chart import Chart
from explorer.plots.sections import before_chart, section_chart, solid_figure, solid_json
from explorer.plots.steps import spectrum_chart
from explorer.ui.shell.components import Solid, Text
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import SNUG, Controls, button, column, note, row, say
from explorer.ui.shell.session import Latest, Session

#: Corners offered as buttons, heaviest first.
SHOWN_CORNERS = 24


class FacePanel(param.Parameterized):
    view = param.Selector(objects=["2d", "3d"])

    def __init__(
        self, session: Session, model: DecompositionModel, height: int = 340, **params: Any
    ) -> None:
        super().__init__(**params)
        self._session, self._model, self._height = session, model, height
        self._controls = Controls(session)
        self._sections: dict[tuple[Any, ...], Section] = {}
        self._share = 1.0
        self._flat = LiveChart(session, before_chart(None), height)
        self._flat.on_click(["marks"], lambda mark: self._choose(int(mark["corner"])))
        self._spectrum = LiveChart(session, spectrum_chart(None), height)
        self._solid: Any = None
        self._picture = column(self._flat.pane, gap=0)
        self._latest = Latest(session, lambda text: say(self._flat.caption, text, "error"))
        self._switch = self._controls.add(
            pn.widgets.RadioButtonGroup,
            "View",
            lambda view: setattr(self, "view", view),
            options={"2-D": "2d", "3-D": "3d"},
            value=self.view,
            **SNUG,
        )
        self._slider = self._controls.add(
            pn.widgets.FloatSlider,
            "t",
            self._slide,
            start=0,
            end=1,
            step=0.01,
            value=1.0,
            show_value=False,
            css_classes=["t-slider"],
            margin=(0, 8),
        )
        self._redraw = button(session, "New objective", model.redraw)
        self._corners = Text(self._choose)
        self.section_card = column(
            self._flat.heading,
            self._picture,
            self._flat.caption,
            row(self._switch, self._redraw, gap=12),
            self._corners,
            gap=4,
            basis=340,
            card=True,
        )
        self.spectrum_card = self._spectrum.card(
            self._slider,
            note(
                "Slide t from 0 to tₖ: the point moves away from the ray until an "
                "eigenvalue reaches zero."
            ),
            basis=340,
        )
        model.param.watch(self._moved, ["k", "steps", "result"])
        self.param.watch(self._draw, "view")
        session.param.watch(self._draw, "theme")
        self._drawn: tuple[Any, ...] | None = None
        self._moved()

    @property
    def _ahead(self) -> tuple[Step, ...]:
        """The steps that the section of the current one depends on."""
        first = max(self._model.k, 1) - 1
        return self._model.steps[first : first + 4]

    def _moved(self, *_: object) -> None:
        model = self._model
        state = (model.k, self._ahead, model.result is None and not model.steps)
        if state == self._drawn:
            return
        self._drawn, self._share = state, 1.0
        self._controls.show(self._slider, float(model.k > 0), disabled=not model.k)
        self._redraw.disabled = not self._ahead or self._ahead[0].face_dim == 1
        corners = model.steps[model.k].corners if model.k < len(model.steps) else ()
        buttons = "".join(
            f'<button class="plain" data-value="{c}">{c}</button>' for c in corners[:SHOWN_CORNERS]
        )
        offer = f'<span class="help">Take as M{subscript(model.k + 1)} the corner </span> {buttons}'
        self._corners.value = offer if len(corners) > 1 else ""
        self._draw()

    def _slide(self, share: float) -> None:
        self._share = share
        self._draw()

    def _choose(self, corner: int) -> None:
        model = self._model
        if model.k < len(model.steps) and corner in model.steps[model.k].corners:
            self._session.clicked(lambda: model.choose_corner(corner))

    def _draw(self, *_: object) -> None:
        steps, taken, solid = self._model.steps, bool(self._model.k), self.view == "3d"
        ahead, theme = self._ahead, self._session.theme
        step = ahead[0] if ahead else None
        t = self._share * step.t if step and taken else 0.0
        self._controls.show(self._switch, self.view)
        self._slider.label = f"t = {t:.4g}" + (
            f" of t{subscript(step.k)} = {step.t:.4g}" if step and taken else ""
        )

        def compute() -> tuple[Chart, Chart, str]:
            if step is None:
                return before_chart(None), spectrum_chart(None), ""
            key = (ahead, solid)
            cut = self._sections.get(key) or section(steps, step.k, 3 if solid else 2)
            self._sections = {key: cut}
            chart = section_chart(cut, t) if taken else before_chart(cut)
            spectrum = spectrum_chart(step, t, float(steps[0].spectrum[0]))
            return chart, spectrum, solid_json(solid_figure(cut, t, taken, theme)) if solid else ""

        self._latest.request(compute, self._apply)

    def _apply(self, drawn: tuple[Chart, Chart, str]) -> None:
        chart, spectrum, figure = drawn
        self._flat.show(chart)
        self._spectrum.show(spectrum)
        if figure and self._solid is None:
            self._solid = Solid(
                figure=figure, height=self._height, sizing_mode="stretch_width", margin=0
            )
            self._picture.append(self._solid)
        elif figure:
            self._solid.figure = figure
        self._flat.pane.visible = not figure
        if self._solid is not None:
            self._solid.visible = bool(figure)
