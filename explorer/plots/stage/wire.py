"""Charts as the JSON that `static/chart.js` draws."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from explorer.numerics.symmetric import Array
from explorer.plots.drawing.chart import Axis, Chart, Layer, colour_scale
from explorer.plots.stage import captions

#: Significant digits that are sent, beyond those that all of an axis shares.
DIGITS = 5

#: Shades of an image, from one end of its scale to the other.
SHADES = 198

#: Decimals of a cell on a root scale. The last is worth one shade.
CELL_DECIMALS = 4

#: An object that `to_json` can write.
Json = dict[str, object]


def chart_data(chart: Chart) -> Json:
    """A chart as the stage's scripts draw it."""
    axes = {"x": chart.x, "y": chart.y} | ({"z": chart.z} if chart.z else {})
    return {
        "title": chart.title,
        "caption": chart.caption,
        "square": chart.square,
        "key": captions.key_entries(chart),
        **{name: _axis_data(axis) for name, axis in axes.items()},
        "layers": [_layer_data(layer, axes) for layer in chart.layers],
    }


def aside_data(lines: Sequence[str], chart: Chart | None, can_ask: bool) -> Json:
    """Plain text and a chart for `aside.js`. `can_ask` offers the question of a ray's measure."""
    return {"lines": list(lines), "chart": chart and chart_data(chart), "canAsk": can_ask}


def _axis_data(axis: Axis) -> Json:
    return {**vars(axis), "ticks": None if axis.ticks is None else list(axis.ticks.items())}


def significant(values: Iterable[float]) -> list[float | None]:
    """For a log axis."""
    return [None if np.isnan(value) else float(f"{value:.{DIGITS}g}") for value in values]


def _layer_data(layer: Layer, axes: dict[str, Axis]) -> Json:
    """A layer for the browser, with its numbers cut to the digits that can be seen."""
    if layer.kind == "image":
        scale = colour_scale(layer)
        style = {**scale._asdict(), "shades": SHADES}
        if scale.root:
            start = layer.start and _cells(layer.start["image"] / scale.high)
            cells = _cells(layer.data["image"] / scale.high)
            return {**vars(layer), "data": cells, "start": start, "style": style}
        shades = np.round(scale.shares(layer.data["image"]) * SHADES).astype(int)
        rows = shades[::-1] if axes["y"].range[0] < axes["y"].range[1] else shades
        return {**vars(layer), "data": {"image": rows}, "style": style}
    data = dict(layer.data)
    for name, values in data.items():
        axis = axes.get(name.rstrip("01"))
        if axis and axis.log:
            data[name] = significant(values)
        elif axis:
            places = DIGITS - int(np.floor(np.log10(abs(axis.range[1] - axis.range[0])))) - 1
            data[name] = np.round(np.asarray(values, dtype=float), places)
    return {**vars(layer), "data": data}


def _cells(matrix: Array) -> dict[str, Array]:
    """A symmetric matrix that the browser shades itself. A diagonal one has no `mixed` terms."""
    rounded = matrix.round(CELL_DECIMALS) + 0.0
    mixed = rounded[np.triu_indices(len(matrix), 1)]
    return {"diagonal": np.diag(rounded), "mixed": mixed if mixed.any() else mixed[:0]}


def to_json(data: object) -> str:
    """NaN, which parts lines, becomes null."""

    def plain(array: Any) -> Any:
        return np.ma.masked_invalid(array).tolist() if array.ndim else array.item()

    return json.dumps(
        data, default=plain, separators=(",", ":"), ensure_ascii=False, allow_nan=False
    )
