"""A chart as a figure that the app renders once, and then updates in place.

A chart's layers are the same whatever the step, so the figure follows a run by swapping their
columns. That keeps the zoom, and is far quicker than drawing again.
"""

from functools import partial
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh import models
from bokeh.core.properties import field as column
from holoviews.plotting.bokeh.element import ElementPlot
from numpy.typing import ArrayLike

from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Chart, Layer, colour_scale

#: Kind of layer: its element, its coordinates, and the glyph's names for them.
_KINDS = {
    "points": (hv.Points, ("x", "y"), ("x", "y")),
    "line": (hv.Curve, ("x", "y"), ("x", "y")),
    "text": (hv.Labels, ("x", "y"), ("x", "y")),
    "segments": (hv.Segments, ("x0", "y0", "x1", "y1"), ("x0", "y0", "x1", "y1")),
    "bars": (hv.Rectangles, ("x0", "y0", "x1", "y1"), ("left", "bottom", "right", "top")),
    "area": (hv.Polygons, ("x", "y"), ("x", "y")),
}


def live_figure(chart: Chart) -> models.Plot:
    """A Bokeh figure with one renderer for each layer, under the layer's name."""
    overlay = hv.Overlay([_element(layer) for layer in chart.layers]).opts(
        hooks=[partial(_finish, chart)],
        logy=chart.y.log,
        xlim=tuple(sorted(chart.x.range)),
        ylim=tuple(sorted(chart.y.range)),
        show_legend=False,
        shared_axes=False,
        backend="bokeh",
    )
    return hv.render(overlay, backend="bokeh")


def _element(layer: Layer) -> hv.Element:
    """An element that makes HoloViews create the right glyph for this layer."""
    if layer.kind == "image":
        return hv.Image(layer.data["image"], bounds=layer.bounds)
    element, coordinates, _ = _KINDS[layer.kind]
    if layer.kind == "area":
        return element([np.c_[layer.data["x"], layer.data["y"]]] if len(layer.data["x"]) else [])
    values = ["text"] if layer.kind == "text" else []
    data = {name: np.asarray(layer.data[name]) for name in (*coordinates, *values)}
    if layer.kind == "line":
        return element(data, "x", "y")
    return element(data, list(coordinates), values)


def _finish(chart: Chart, rendered: ElementPlot, _: object) -> None:
    """Bind each glyph to its layer's own columns, and set up the axes."""
    figure = rendered.state
    figure.name = chart.title
    figure.output_backend = "canvas"  # Faster than WebGL for so few glyphs, and needs no GPU.
    for layer, renderer in zip(chart.layers, figure.renderers, strict=True):
        if layer.kind == "area":
            renderer.glyph = models.Patch()  # One outline, which may be empty.
        renderer.name, glyph = layer.name, renderer.glyph
        renderer.update(
            selection_glyph=None, nonselection_glyph=None, muted_glyph=None, hover_glyph=None
        )
        if layer.kind == "image":
            scale = colour_scale(layer)
            glyph.update(**{name: column(name) for name in ("x", "y", "dw", "dh")})
            mapper = models.LogColorMapper if scale.log else models.LinearColorMapper
            glyph.color_mapper = mapper(scale.even_palette, name="scale")
            key = models.ColorBar(color_mapper=glyph.color_mapper, background_fill_alpha=0)
            key.update(width=10, padding=4)
            figure.add_layout(key, "right")
            _hover(figure, [renderer], "@image{%.4g}", formatters={"@image": "printf"})
            continue
        _, coordinates, properties = _KINDS[layer.kind]
        glyph.update(**{p: column(c) for p, c in zip(properties, coordinates, strict=True)})
        for name, value in layer.style.items():
            if value == "ink":
                renderer.tags = [*renderer.tags, name]
            else:
                setattr(glyph, name, column(value[1:]) if str(value).startswith("@") else value)
    renderers = dict(zip((layer.name for layer in chart.layers), figure.renderers, strict=True))
    tipped = [renderers[layer.name] for layer in chart.layers if "tip" in layer.data]
    if tipped:
        _hover(figure, tipped, '<span style="color:#222;font-size:12px">@tip</span>', limit=1)
    figure.x_range, figure.y_range = models.Range1d(), models.Range1d()
    if chart.square:
        # Only data ranges can keep equal scales, so they follow an invisible viewport.
        viewport = figure.scatter([0, 1], [0, 1], alpha=0, name="viewport")
        figure.x_range = models.DataRange1d(renderers=[viewport], range_padding=0)
        figure.y_range = models.DataRange1d(
            renderers=[viewport], range_padding=0, flipped=chart.y.range[0] > chart.y.range[1]
        )
        figure.match_aspect = True
    figure.tools = [tool for tool in figure.tools if not isinstance(tool, models.SaveTool)]
    figure.toolbar.update(logo=None, autohide=True, active_scroll=None, active_drag=None)
    redraw(figure, chart, None)
    set_theme(figure, "light")


def _hover(
    figure: models.Plot, renderers: list[models.GlyphRenderer], tip: str, **options: object
) -> None:
    figure.add_tools(models.HoverTool(renderers=renderers, tooltips=tip, visible=False, **options))


def redraw(figure: models.Plot, chart: Chart, shown: Chart | None) -> None:
    """Bring a rendered figure from `shown` to `chart`. Axes that stay the same keep their zoom."""
    for index, (layer, renderer) in enumerate(zip(chart.layers, figure.renderers, strict=False)):
        if shown is None or not _same(layer.data, shown.layers[index].data):
            renderer.data_source.data = _columns(layer)
            if layer.kind == "image":
                scale = colour_scale(layer)
                renderer.glyph.color_mapper.update(low=scale.low, high=scale.high)
    if chart.square and (shown is None or (chart.x, chart.y) != (shown.x, shown.y)):
        figure.renderers[-1].data_source.data = {"x": list(chart.x.range), "y": list(chart.y.range)}
    for name in "xy":
        axis = getattr(chart, name)
        old = getattr(shown, name, None)
        drawn = getattr(figure, f"{name}axis")[0]
        if not chart.square and (old is None or axis.range != old.range):
            start, end = axis.range
            getattr(figure, f"{name}_range").update(
                start=start, end=end, reset_start=start, reset_end=end
            )
        drawn.update(axis_label=axis.label, major_label_orientation=np.pi / 2 * axis.upright)
        # A new ticker makes Bokeh walk the whole document, so one is made only where it must be.
        if old is None or (axis.ticks, axis.integer) != (old.ticks, old.integer):
            if axis.ticks is not None:
                drawn.ticker = models.FixedTicker(ticks=list(axis.ticks))
                # Not major_label_overrides: the browser keeps those even after they are removed.
                drawn.formatter = models.CustomJSTickFormatter(
                    args={"places": list(axis.ticks), "names": list(axis.ticks.values())},
                    code="return names[places.indexOf(tick)] ?? ''",
                )
            elif not axis.log:
                drawn.formatter = models.BasicTickFormatter()
                drawn.ticker = models.BasicTicker(min_interval=int(axis.integer), num_minor_ticks=0)


def _same(first: dict[str, ArrayLike], second: dict[str, ArrayLike]) -> bool:
    return all(np.array_equal(values, second[name]) for name, values in first.items())


def set_theme(figure: models.Plot, theme: str) -> None:
    """Give a rendered figure the colours of the light or the dark theme."""
    ink, paper = colours.INK[theme], colours.PAPER[theme]
    figure.update(
        background_fill_color=paper,
        border_fill_color=paper,
        outline_line_color=ink,
        outline_line_alpha=0.15,
    )
    for axis in figure.axis:
        axis.update(
            axis_label_text_color=ink,
            axis_label_text_font_style="normal",
            axis_label_text_font_size="12px",
            major_label_text_color=ink,
            axis_line_alpha=0,
            major_tick_line_color=ink,
            major_tick_line_alpha=0.4,
            major_tick_in=0,
            minor_tick_line_alpha=0,
        )
    for key in figure.select(models.ColorBar):
        key.major_label_text_color = ink
    for renderer in figure.renderers:
        renderer.glyph.update(**dict.fromkeys(renderer.tags, ink))


def _columns(layer: Layer) -> dict[str, Any]:
    """The columns of a layer's Bokeh data source."""
    if layer.kind == "image":
        left, bottom, right, top = layer.bounds
        places = {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
        return {"image": [layer.data["image"]], **places}
    return {name: _column(values) for name, values in layer.data.items()}


def _column(values: Any) -> Any:
    array = np.asarray(values)
    return array.tolist() if array.dtype.kind in "UO" or not array.size else array.astype(float)
