"""A chart on the page: rendered once through HoloViews, then updated in place."""

from collections.abc import Callable
from typing import Any

import panel as pn
from bokeh.models import GlyphRenderer, TapTool
from panel.viewable import Viewable

from explorer.plots.drawing.chart import Chart
from explorer.plots.drawing.live_figure import live_figure, redraw, set_theme
from explorer.plots.stage import captions
from explorer.ui.shell.components import Text
from explorer.ui.shell.internals import rendered_roots
from explorer.ui.shell.parts import column, note, say
from explorer.ui.shell.session import Session


class LiveChart:
    """A chart that is rendered once, and then has its columns swapped."""

    def __init__(
        self, session: Session, chart: Chart, height: int = 270, keyed: bool = True
    ) -> None:
        """Without `keyed` the chart has no key, since one beside it serves for both."""
        self._session, self.chart, self._keyed = session, chart, keyed
        self.figure = live_figure(chart)
        # Zoom tools have a strip of their own, so that they cover no data and move nothing.
        self.figure.update(
            sizing_mode="stretch_width",
            height=height,
            width=None,
            title=None,
            toolbar_inner=False,
            toolbar_location="right",
        )
        self.pane = pn.pane.Bokeh(self.figure, sizing_mode="stretch_width", margin=0, theme=None)
        self.heading = Text(lambda _: session.save_svg([self.chart]), value=self._heading())
        self.caption = note(chart.caption)
        session.param.watch(self._retheme, "theme")
        self._retheme()

    def card(self, *more: Viewable, basis: int = 380) -> pn.Column:
        """The plot with its heading and caption, and any `more` items, `basis` pixels wide."""
        return column(self.heading, self.pane, self.caption, *more, gap=4, basis=basis, card=True)

    def show(self, chart: Chart) -> None:
        """Replace the chart by another with the same layers."""
        redraw(self.figure, chart, self.chart)
        self.chart = chart
        self._session.redraws += 1
        self.heading.value = self._heading()
        say(self.caption, chart.caption, "help")
        self.push()

    def _heading(self) -> str:
        return captions.heading(
            self.chart.title, captions.key_entries(self.chart) if self._keyed else []
        )

    def renderer(self, layer: str) -> GlyphRenderer:
        """The Bokeh renderer of the layer with this name."""
        return next(drawn for drawn in self.figure.renderers if drawn.name == layer)

    def on_click(self, layers: list[str], clicked: Callable[[dict[str, Any]], None]) -> None:
        """Call back with the clicked row's columns, and its layer's name under "layer"."""
        renderers = [self.renderer(layer) for layer in layers]
        self.figure.add_tools(TapTool(renderers=renderers, visible=False, mode="replace"))

        def listen(drawn: GlyphRenderer) -> None:
            source = drawn.data_source

            def selected(attr: str, old: list[int], new: list[int]) -> None:
                if len(new) and new[-1] < len(source.data["tip"]):
                    values = {name: cells[new[-1]] for name, cells in source.data.items()}
                    with self._session.batch():
                        source.selected.indices = []
                        clicked({**values, "layer": drawn.name})

            source.selected.on_change("indices", selected)

        for drawn in renderers:
            listen(drawn)

    def push(self) -> None:
        """A server sends changed models by itself; a notebook has to be told."""
        if not self._session.served and rendered_roots(self.pane) != []:
            pn.io.push_notebook(self.pane)

    def _retheme(self, *_: object) -> None:
        set_theme(self.figure, self._session.theme)
        self.push()
