"""A plot as plain data, and its HoloViews form.

Every plot function builds a `Chart`. Its layers are the same whatever the step, so a rendered plot
follows a run by swapping the layers' columns. The stage draws the same data itself; see `film.py`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
from bokeh import models
from bokeh.core.properties import field as column
from bokeh.palettes import interp_palette

from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours

#: Kind of layer: its element, its coordinates, and the glyph's names for them.
_KINDS = {
    "points": (hv.Points, ("x", "y"), ("x", "y")),
    "line": (hv.Curve, ("x", "y"), ("x", "y")),
    "text": (hv.Labels, ("x", "y"), ("x", "y")),
    "segments": (hv.Segments, ("x0", "y0", "x1", "y1"), ("x0", "y0", "x1", "y1")),
    "bars": (hv.Rectangles, ("x0", "y0", "x1", "y1"), ("left", "bottom", "right", "top")),
    "area": (hv.Polygons, ("x", "y"), ("x", "y")),
}

#: The colours of a HoloViews image. On a root scale they crowd near 0, so more are needed.
SHADES = 65
ROOT_SHADES = 2001


class ColourScale(NamedTuple):
    """Of an image: colours at even distances from `low` to `high`."""

    palette: tuple[str, ...]
    low: float
    high: float
    log: bool = False
    #: Whether colours go by the signed square root, so that small values show. Then low = −high.
    root: bool = False

    def shares(self, values: Array) -> Array:
        """How far along the scale each value is, from 0 to 1."""
        if self.root:
            return np.clip((1 + np.sign(values) * np.sqrt(np.abs(values) / self.high)) / 2, 0, 1)
        scale = np.log if self.log else np.asarray
        low, high = scale([self.low, self.high])
        return np.clip((scale(values) - low) / (high - low), 0, 1)

    @property
    def even_palette(self) -> tuple[str, ...]:
        """Colours for values at even distances from `low` to `high`, or for their logarithms."""
        shades = interp_palette(self.palette, SHADES)
        if not self.root:
            return shades
        places = self.shares(np.linspace(self.low, self.high, ROOT_SHADES)) * (SHADES - 1)
        return tuple(shades[place] for place in places.round().astype(int))


@dataclass(frozen=True)
class Axis:
    label: str
    range: tuple[float, float]
    log: bool = False
    integer: bool = False
    #: Named ticks, by position; an empty dictionary hides the ticks.
    ticks: Mapping[Any, str] | None = None
    upright: bool = False


@dataclass(frozen=True)
class Layer:
    name: str
    kind: str
    data: dict[str, Any]
    #: Bokeh glyph properties. "@name" refers to a column, and "ink" is the theme's text colour.
    #: An image is a matrix, unless this gives its "scale" and its "bounds" (left, bottom, right,
    #: top).
    style: dict[str, Any] = field(default_factory=dict)
    #: Its entry in the key, shown while it has data.
    label: str = ""
    #: The first and last beat of a step in which it shows: 1 choose, 2 slide, 3 shrink.
    beats: tuple[int, int] = (0, 3)
    #: Columns at t = 0, from which `data` is reached at t_k. A point has gone the share
    #: p τ / (1 − τ + p τ) of its way at t = τ t_k, for the `pace` p.
    start: dict[str, Any] | None = None
    pace: float = 1.0
    #: Whether the stage shows a point that is outside the viewport as an arrow at its edge.
    pinned: bool = False

    @property
    def in_key(self) -> bool:
        return bool(self.label and len(next(iter(self.data.values()))))

    @property
    def bounds(self) -> tuple[float, ...]:
        end = len(self.data["image"]) - 0.5
        return tuple(self.style.get("bounds", (-0.5, -0.5, end, end)))

    @property
    def columns(self) -> dict[str, Any]:
        if self.kind == "image":
            left, bottom, right, top = self.bounds
            places = {"x": [left], "y": [bottom], "dw": [right - left], "dh": [top - bottom]}
            return {"image": [self.data["image"]], **places}
        return {name: _column(values) for name, values in self.data.items()}


@dataclass(frozen=True)
class Chart:
    """Layers with a "tip" column show it on hover."""

    title: str
    x: Axis
    y: Axis
    layers: list[Layer]
    #: Equal scales on both axes.
    square: bool = False
    #: A line under the plot.
    caption: str = ""
    #: Further entries of the key: (label, colour, symbol).
    key: tuple[tuple[str, str, str], ...] = ()
    #: For points that the stage turns in three dimensions.
    z: Axis | None = None


def _column(values: Any) -> Any:
    array = np.asarray(values)
    return array.tolist() if array.dtype.kind in "UO" or not array.size else array.astype(float)


def table(rows: list[tuple[Any, ...]], names: str) -> dict[str, list[Any]]:
    """Columns from rows, for names such as "x y tip"."""
    return {name: [row[j] for row in rows] for j, name in enumerate(names.split())}


def coordinates(points: Any, end: str = "") -> dict[str, Array]:
    """Columns x, y and perhaps z, from rows; with an `end` of "0", they are x0, y0 and z0."""
    return {name + end: values for name, values in zip("xyz", np.transpose(points), strict=False)}


def dots(colour: str, size: float = 8, **style: Any) -> dict[str, Any]:
    return {"fill_color": colour, "line_color": colour, "size": size, **style}


def stroke(colour: str, width: float = 2, **style: Any) -> dict[str, Any]:
    return {"line_color": colour, "line_width": width, **style}


def tint(colour: str, alpha: float | str = 1) -> dict[str, Any]:
    return {"fill_color": colour, "fill_alpha": alpha, "line_alpha": 0}


def curve(name: str, x: Any, y: Any, style: dict[str, Any], label: str = "") -> Layer:
    return Layer(name, "line", {"x": x, "y": y}, style, label)


def bar(x: float, low: float, high: float, half_width: float = 0.42) -> tuple[float, ...]:
    """The columns x0, y0, x1 and y1."""
    return x - half_width, low, x + half_width, high


def lettering(colour: str = "ink", size: int = 12, **style: Any) -> dict[str, Any]:
    return {"text_color": colour, "text_font_size": f"{size}px", **style}


def axes_around(names: Iterable[str], centre: Array, half: Array) -> list[Axis]:
    return [Axis(name, (c - h, c + h)) for name, c, h in zip(names, centre, half, strict=True)]


def standalone(chart: Chart, width: int = 640, height: int = 440) -> Any:
    """The chart at the end of its step, with its own title and legend, for a notebook or a file."""
    ended = replace(chart, layers=[layer for layer in chart.layers if layer.beats[1] == 3])
    overlay = to_holoviews(ended, legend=True)
    return overlay.opts(title=chart.title, width=width, height=height, backend="bokeh")


def to_holoviews(chart: Chart, legend: bool = False) -> Any:
    return hv.Overlay([_element(layer) for layer in chart.layers]).opts(
        hooks=[partial(_finish, chart, legend)],
        logy=chart.y.log,
        xlim=tuple(sorted(chart.x.range)),
        ylim=tuple(sorted(chart.y.range)),
        show_legend=False,
        shared_axes=False,
        backend="bokeh",
    )


def _element(layer: Layer) -> Any:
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


def _finish(chart: Chart, legend: bool, rendered: Any, _: Any) -> None:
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
    if legend and any(layer.in_key for layer in chart.layers):
        keyed = {layer.label: [renderers[layer.name]] for layer in chart.layers if layer.in_key}
        items = list(keyed.items())
        figure.add_layout(models.Legend(items=items, ncols=3, border_line_alpha=0), "below")
    figure.toolbar.update(logo=None, autohide=True, active_scroll=None, active_drag=None)
    redraw(figure, chart, None)
    set_theme(figure, "light")


def _hover(figure: Any, renderers: list[Any], tip: str, **options: Any) -> None:
    figure.add_tools(models.HoverTool(renderers=renderers, tooltips=tip, visible=False, **options))


def redraw(figure: Any, chart: Chart, shown: Chart | None) -> None:
    """Bring a rendered figure from `shown` to `chart`. Axes that stay the same keep their zoom."""
    for index, (layer, renderer) in enumerate(zip(chart.layers, figure.renderers, strict=False)):
        if shown is None or not _same(layer.data, shown.layers[index].data):
            renderer.data_source.data = layer.columns
            if layer.kind == "image":
                scale = colour_scale(layer)
                renderer.glyph.color_mapper.update(low=scale.low, high=scale.high)
    if chart.square and (shown is None or (chart.x, chart.y) != (shown.x, shown.y)):
        figure.renderers[-1].data_source.data = {"x": list(chart.x.range), "y": list(chart.y.range)}
    for name in "xy":
        axis, old = getattr(chart, name), getattr(shown, name, None)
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


def colour_scale(layer: Layer) -> ColourScale:
    limit = float(np.abs(layer.data["image"]).max()) or 1.0
    return ColourScale(*layer.style.get("scale", (colours.DIVERGING, -limit, limit)))


def _same(first: dict[str, Any], second: dict[str, Any]) -> bool:
    return all(np.array_equal(values, second[name]) for name, values in first.items())


def set_theme(figure: Any, theme: str) -> None:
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
