"""A chart as plain HoloViews: named elements with real dimensions, and options for two backends.

Every element carries the options of the axes. An overlay takes those from its elements, so they
outlast composition, and an option that a user sets on the overlay wins.
"""

from collections.abc import Sequence
from dataclasses import replace

import holoviews as hv
import numpy as np

from explorer.plots.drawing.chart import LAST_BEAT, Axis, Chart, Layer
from explorer.plots.drawing.options import (
    Size,
    bokeh_legend_options,
    bokeh_options,
    matplotlib_figure_options,
    matplotlib_options,
)
from explorer.plots.notebook import load_backends

USUAL_SIZE = (640, 440)

#: Styles that tell kinds of marks apart. Each kind becomes an element, with its entry in the key.
_CATEGORIES = ("fill_color", "line_color", "marker")

#: Columns that only the app needs.
_APP_COLUMNS = ("colour", "marker", "filled", "corner", "x0", "y0", "x1", "y1")

_ELEMENTS = {
    "points": hv.Points,
    "text": hv.Labels,
    "segments": hv.Segments,
    "bars": hv.Rectangles,
}


def overlay_of(chart: Chart, size: Size = USUAL_SIZE) -> hv.Overlay:
    """The chart at the end of its step. Layers with nothing to draw are left out."""
    load_backends()
    ended = [layer for layer in chart.layers if layer.beats[1] == LAST_BEAT]
    drawn = [layer for layer in ended if len(next(iter(layer.data.values())))]
    layers = [kind for layer in drawn for kind in _kinds(layer, chart)] or ended[-1:]
    elements = []
    for layer in layers:
        element = _element(layer, chart)
        element.opts(backend="bokeh", **bokeh_options(layer, chart, size))
        element.opts(backend="matplotlib", **matplotlib_options(layer, chart))
        elements.append(element)
    overlay = hv.Overlay(elements).opts(backend="bokeh", **bokeh_legend_options(chart, size))
    return overlay.opts(backend="matplotlib", **matplotlib_figure_options(chart, size))


def layout_of(charts: Sequence[Chart], columns: int, size: Size) -> hv.Layout:
    """Plots side by side, each with axes and colours of its own."""
    overlays = [overlay_of(chart, size) for chart in charts]
    for overlay in overlays:  # Beside its plot, a legend would reach into the next.
        overlay.opts(legend_position="best", backend="matplotlib")
    layout = hv.Layout(overlays).cols(columns)
    layout.opts(shared_axes=False, backend="bokeh")
    spacing = {"hspace": 0.55, "vspace": 0.3, "fig_inches": size[0] / 110}
    return layout.opts(shared_axes=False, sublabel_format="", backend="matplotlib", **spacing)


def _kinds(layer: Layer, chart: Chart) -> list[Layer]:
    """The layer, in parts that each have one colour and marker and so can be named in a legend."""
    varying = {
        style: column[1:]
        for style, column in layer.style.items()
        if str(column).startswith("@") and (style in _CATEGORIES or column == "@filled")
    }
    if not varying:
        named = next((label for label, *_ in chart.key if label == layer.name), layer.label)
        return [replace(layer, label=named)]
    looks = list(zip(*(layer.data[column] for column in varying.values()), strict=True))
    parts = []
    for look in dict.fromkeys(looks):
        rows = [j for j, other in enumerate(looks) if other == look]
        data = {name: [values[j] for j in rows] for name, values in layer.data.items()}
        style = layer.style | dict(zip(varying, look, strict=True))
        part = replace(layer, data=data, style=style)
        parts.append(replace(part, label=layer.label or _label_in_key(part, chart)))
    return parts


def _label_in_key(layer: Layer, chart: Chart) -> str:
    """The chart's own entry for marks of this colour, filled or hollow."""
    hollow = layer.style.get("fill_alpha") == 0
    names = {other.name for other in chart.layers}
    for label, colour, symbol in chart.key:
        if colour == layer.style["fill_color"] and (symbol == "○") == hollow and label not in names:
            return label
    return ""


def _dimension(axis: Axis, usual_name: str, suffix: str = "") -> hv.Dimension:
    name = (axis.name or axis.label or usual_name) + suffix
    return hv.Dimension(name, range=(min(axis.range), max(axis.range)))


def _element(layer: Layer, chart: Chart) -> hv.Element:
    """One layer as a HoloViews element, named by its group and label, and unstyled."""
    x = _dimension(chart.x, "x")
    y = _dimension(chart.y, "y")
    names = {"group": layer.name, "label": layer.label}
    if layer.kind == "image":
        return hv.Image(layer.data["image"][::-1], [x, y], "value", bounds=layer.bounds, **names)
    if layer.kind == "area":
        return hv.Polygons([np.c_[layer.data["x"], layer.data["y"]]], [x, y], **names)
    if layer.kind == "line":
        return hv.Curve((np.asarray(layer.data["x"]), np.asarray(layer.data["y"])), x, y, **names)
    places = {x: "x", y: "y"}
    if layer.kind in ("segments", "bars"):
        ends = _dimension(chart.x, "x", ", end"), _dimension(chart.y, "y", ", end")
        places = {x: "x0", y: "y0", ends[0]: "x1", ends[1]: "y1"}
    taken = {"x", "y", x.name, y.name, *_APP_COLUMNS}
    values = [name for name in layer.data if name not in taken]
    columns = [np.asarray(layer.data[name], dtype=float) for name in places.values()]
    columns += [np.asarray(layer.data[name]) for name in values]
    return _ELEMENTS[layer.kind](tuple(columns), list(places), values, **names)
