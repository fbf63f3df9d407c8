"""A plot as plain data.

Every plot function builds a `Chart`, which is its one description. `elements.py` turns it into
HoloViews for users, `live_figure.py` into a figure that the app updates in place, and
`stage/wire.py` into what the browser draws itself.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from bokeh.palettes import interp_palette
from numpy.typing import ArrayLike

from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours

#: The colours of a HoloViews image. On a root scale they crowd near 0, so more are needed.
SHADES = 65
ROOT_SHADES = 2001

#: A step is animated in beats from 0 to this, at which it has been taken.
LAST_BEAT = 3


class ColourScale(NamedTuple):
    """The scale of an image: colours at even distances from `low` to `high`."""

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
    """One axis of a chart."""

    label: str
    range: tuple[float, float]
    log: bool = False
    integer: bool = False
    #: Named ticks, by position; an empty dictionary hides the ticks.
    ticks: Mapping[Any, str] | None = None
    upright: bool = False
    #: What its values are called in the plot's data, where the label would not do.
    name: str = ""


@dataclass(frozen=True)
class Layer:
    """One kind of mark, with a column of data for each of its coordinates."""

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
        """Whether the legend lists it: it has a label, and something to draw."""
        return bool(self.label and len(next(iter(self.data.values()))))

    @property
    def bounds(self) -> tuple[float, ...]:
        """The left, bottom, right and top of an image."""
        end = len(self.data["image"]) - 0.5
        return tuple(self.style.get("bounds", (-0.5, -0.5, end, end)))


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


def table(rows: Sequence[tuple[object, ...]], names: str) -> dict[str, list[Any]]:
    """Columns from rows, for names such as "x y tip"."""
    return {name: [row[j] for row in rows] for j, name in enumerate(names.split())}


def coordinates(points: ArrayLike, end: str = "") -> dict[str, Array]:
    """Columns x, y and perhaps z, from rows; with an `end` of "0", they are x0, y0 and z0."""
    return {name + end: values for name, values in zip("xyz", np.transpose(points), strict=False)}


def dots(colour: str, size: float = 8, **style: object) -> dict[str, object]:
    """The style of filled markers."""
    return {"fill_color": colour, "line_color": colour, "size": size, **style}


def stroke(colour: str, width: float = 2, **style: object) -> dict[str, object]:
    """The style of a line."""
    return {"line_color": colour, "line_width": width, **style}


def tint(colour: str, alpha: float | str = 1) -> dict[str, object]:
    """The style of an area with no outline."""
    return {"fill_color": colour, "fill_alpha": alpha, "line_alpha": 0}


def curve(
    name: str, x: ArrayLike, y: ArrayLike, style: dict[str, object], label: str = ""
) -> Layer:
    """A layer with one line through these points."""
    return Layer(name, "line", {"x": x, "y": y}, style, label)


def bar(x: float, low: float, high: float, half_width: float = 0.42) -> tuple[float, ...]:
    """The columns x0, y0, x1 and y1."""
    return x - half_width, low, x + half_width, high


def lettering(colour: str = "ink", size: int = 12, **style: object) -> dict[str, object]:
    """The style of text."""
    return {"text_color": colour, "text_font_size": f"{size}px", **style}


def axes_around(names: Iterable[str], centre: Array, half: Array) -> list[Axis]:
    """An axis for each name, over a box with this centre and these half-widths."""
    return [Axis(name, (c - h, c + h)) for name, c, h in zip(names, centre, half, strict=True)]


def colour_scale(layer: Layer) -> ColourScale:
    """An image's own scale, or by default a diverging one that is symmetric about 0."""
    limit = float(np.abs(layer.data["image"]).max()) or 1.0
    return ColourScale(*layer.style.get("scale", (colours.DIVERGING, -limit, limit)))
