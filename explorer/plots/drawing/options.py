"""The HoloViews options that draw one layer of a chart, for Bokeh and for Matplotlib."""

from typing import Any

import holoviews as hv
import numpy as np

from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, colour_scale

#: A width and a height, in pixels.
Size = tuple[int, int]
Options = dict[str, Any]

#: Points of Matplotlib for each pixel, and pixels for each inch of its figure.
POINTS = 0.62
PIXELS_PER_INCH = 115

#: An axis of whole numbers that spans less than this is given its ticks, lest they be fractions.
SHORT_AXIS = 26

#: The share of a plot's height that the frame of a square one takes.
SQUARE_SHARE = 0.82

#: Characters that a row of the legend has room for, for each pixel of width.
LEGEND_CHARACTERS = 0.13

#: Where the legend of an image starts, in widths and heights of its axes.
PAST_THE_COLOUR_BAR = (1.3, 1.0)

#: The kinds of layer whose Bokeh plots take the options of a legend.
WITH_BOKEH_LEGEND = ("points", "bars", "area")

_MATPLOTLIB_MARKERS = {
    "circle": "o",
    "diamond": "d",
    "inverted_triangle": "v",
    "plus": "P",
    "x": "x",
}


def bokeh_options(layer: Layer, chart: Chart, size: Size) -> Options:
    """HoloViews' options for one layer of a chart, in the Bokeh backend."""
    options: Options = _axes(chart) | {"active_tools": []}
    if layer.kind in WITH_BOKEH_LEGEND:  # From these it outlasts composition.
        options |= bokeh_legend_options(chart, size)
    if _is_square(chart):
        options |= {"frame_width": round(SQUARE_SHARE * size[1]), "data_aspect": 1}
    else:
        options |= {"width": size[0], "height": size[1]}
    if layer.kind == "image":
        return options | _colour_map(layer) | {"tools": ["hover"]}
    if "tip" in layer.data:
        options |= {"tools": ["hover"], "hover_tooltips": "@tip"}
    style = {name: _value(value) for name, value in layer.style.items()}
    if layer.kind == "text":
        offsets = ("x_offset", "y_offset")
        return options | {name: value for name, value in style.items() if name not in offsets}
    # `color` and `alpha`, which users set, give way to the names for the fill and the line.
    plain = {"color": style.pop("fill_color", None) or style.get("line_color")}
    if style.get("line_color") == plain["color"] and layer.kind not in ("area", "bars"):
        del style["line_color"]
    return options | plain | style


def matplotlib_options(layer: Layer, chart: Chart) -> Options:
    """The same in the Matplotlib backend."""
    options = _axes(chart) | {
        "aspect": "equal" if _is_square(chart) else "auto",
        "show_frame": True,
        "fontsize": {"title": 11, "labels": 10, "ticks": 9, "legend": 9},
    }
    return options | _MATPLOTLIB_STYLES[layer.kind](layer)


def matplotlib_figure_options(chart: Chart, size: Size) -> Options:
    """Matplotlib's options for a whole chart.

    The legend stands beside the plot, and covers nothing.
    """
    width = size[1] if _is_square(chart) else size[0]
    legend: Options = {"frameon": False}
    if chart.layers[0].kind == "image":
        legend["bbox_to_anchor"] = PAST_THE_COLOUR_BAR
    return {
        "fig_inches": (width / PIXELS_PER_INCH, size[1] / PIXELS_PER_INCH),
        "legend_position": "right",
        "legend_opts": legend,
    }


def _is_square(chart: Chart) -> bool:
    """Whether its axes have one scale, as a plane's and a matrix's do."""
    return chart.square or any(layer.kind == "image" and not layer.style for layer in chart.layers)


def _value(value: object) -> Any:
    """A layer's style as an option's value."""
    if isinstance(value, str) and value.startswith("@"):
        return hv.dim(value[1:])
    return colours.INK["light"] if value == "ink" else value


def _axes(chart: Chart) -> Options:
    """What both backends take."""
    options: Options = {
        "title": chart.title.replace("{", "{{").replace("}", "}}"),
        "logy": chart.y.log,
        "invert_yaxis": bool(chart.y.range[0] > chart.y.range[1]),
        "xrotation": 90 if chart.x.upright else 0,
        "show_legend": True,
        "framewise": True,
    }
    for name, axis in (("x", chart.x), ("y", chart.y)):
        if axis.name or not axis.label:
            options[f"{name}label"] = axis.label
        if (ticks := _ticks(axis)) is not None:
            options[f"{name}ticks"] = ticks
    return options


def _ticks(axis: Axis) -> object:
    """None leaves them to the backend."""
    if axis.ticks is not None:
        return list(axis.ticks.items()) or 0
    low, high = axis.range
    if not axis.integer or high - low >= SHORT_AXIS:
        return None
    gap = 1 if high - low < SHORT_AXIS / 2 else 2
    return list(range(gap * int(np.ceil(low / gap)), int(high) + 1, gap))


def bokeh_legend_options(chart: Chart, size: Size) -> Options:
    """The legend stands under the plot, and covers nothing."""
    labels = [layer.label for layer in chart.layers if layer.in_key]
    longest = max(map(len, [*labels, *(label for label, *_ in chart.key), ""]))
    width = size[1] if _is_square(chart) else size[0]
    columns = int(np.clip(LEGEND_CHARACTERS * width // (longest + 6), 1, 4))
    return {"legend_position": "bottom", "legend_cols": columns}


def _colour_map(layer: Layer) -> Options:
    """The options of an image."""
    scale = colour_scale(layer)
    return {
        "cmap": list(scale.even_palette),
        "clim": (scale.low, scale.high),
        "logz": scale.log,
        "colorbar": True,
        "clabel": "",
        "show_legend": False,
    }


def _colour(layer: Layer, part: str) -> str:
    """The colour of a layer's "fill" or "line", with its transparency."""
    from matplotlib.colors import to_hex

    colour = layer.style.get(f"{part}_color")
    alpha = layer.style.get(f"{part}_alpha", 1)
    if colour is None or alpha == 0:
        return "none"
    return to_hex((_value(colour), alpha), keep_alpha=True)


def _pen(layer: Layer) -> Options:
    dashed = layer.style.get("line_dash", "solid") != "solid"
    width = POINTS * layer.style.get("line_width", 1)
    return {"linewidth": width, "linestyle": "--" if dashed else "-"}


def _line(layer: Layer) -> Options:
    colour = _value(layer.style["line_color"])
    return _pen(layer) | {"color": colour, "alpha": layer.style.get("line_alpha", 1)}


def _patch(layer: Layer) -> Options:
    """Matplotlib's options for an area or for bars."""
    if isinstance(alpha := layer.style.get("fill_alpha"), str):
        return {"facecolor": layer.style["fill_color"], "alpha": _value(alpha), "linewidth": 0}
    fill = _colour(layer, "fill")
    # HoloViews gives polygons a default `color`, which would win over the others.
    default = {"color": fill} if layer.kind == "area" else {}
    return _pen(layer) | default | {"facecolor": fill, "edgecolor": _colour(layer, "line")}


def _points(layer: Layer) -> Options:
    """Matplotlib's options for markers."""
    marker = _MATPLOTLIB_MARKERS[layer.style.get("marker", "circle")]
    options = {"marker": marker, "s": (POINTS * _value(layer.style["size"])) ** 2}
    options["linewidth"] = POINTS * layer.style.get("line_width", 1)
    alpha = layer.style.get("fill_alpha", 1)
    colour = _value(layer.style["fill_color"])
    if marker == "x":
        return options | {"color": colour}
    if isinstance(alpha, str):
        return options | {"color": colour, "alpha": _value(alpha), "edgecolor": "none"}
    return options | {"facecolors": _colour(layer, "fill"), "edgecolors": _colour(layer, "line")}


def _text(layer: Layer) -> Options:
    """Matplotlib's options for text."""
    style = layer.style
    return {
        "color": _value(style["text_color"]),
        "size": POINTS * float(style["text_font_size"].removesuffix("px")),
        "horizontalalignment": style.get("text_align", "center"),
        "verticalalignment": style.get("text_baseline", "center"),
    }


def _image(layer: Layer) -> Options:
    return _colour_map(layer) | {"interpolation": "nearest"}


_MATPLOTLIB_STYLES = {
    "points": _points,
    "line": _line,
    "segments": _line,
    "bars": _patch,
    "area": _patch,
    "text": _text,
    "image": _image,
}
