"""Pictures in three dimensions: a section as plain data for the stage, and Plotly figures."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from explorer.algebra.polynomials import SPACE
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Chart
from explorer.plots.faces.sections import Drawing, exposing_name, padded, slide, supports

#: Plotly's nearest symbols to Bokeh's markers.
_SYMBOLS = {"plus": "cross", "inverted_triangle": "diamond", "x": "x"}


def _spatial(points: Iterable[ArrayLike]) -> Array:
    return np.array([padded(point, 3) for point in points]).reshape(-1, 3)


def solid_data(drawn: Drawing) -> dict[str, Any]:
    """A section of any dimension, with three coordinates for each point."""
    cut = drawn.section
    data = {
        "title": drawn.title,
        "caption": drawn.caption,
        "key": drawn.key,
        "points": _spatial(cut.boundary),
        "ranks": cut.ranks,
        "triangles": cut.facets,
        "colour": colours.HIGH_RANK if cut.face else colours.NEXT,
        "edges": cut.edges
        if cut.dimension == SPACE
        else _spatial([*cut.boundary, *cut.boundary[:1]]),
        "marks": [
            {**vars(dot), "position": padded(dot.position, 3), "tip": dot.tip} for dot in drawn.dots
        ],
    }
    if cut.measures:
        corners, edges = cut.measures
        data["measures"] = {"edges": corners[edges].round(4), "colour": colours.ATOM}
    if drawn.moving:
        start, end, pace = slide(cut, 3)
        ray = padded(cut.marks[1].position, 3)
        move = {"ray": ray, "start": start, "end": end, "pace": pace}
        data["move"] = move | {"colour": colours.NEXT}
    if drawn.moving and cut.dimension == SPACE and not cut.face:
        looks = ("objective", colours.RAY, 1), (exposing_name(cut), colours.NEXT, 3)
        planes = [
            {**support._asdict(), "name": name, "colour": colour, "beat": beat}
            for support, (name, colour, beat) in zip(supports(cut, 3), looks, strict=True)
            if support
        ]
        data["planes"] = planes
        data["key"] = (*drawn.key, *((plane["name"], plane["colour"], "▱") for plane in planes))
    return data


def _trace(points: ArrayLike, **options: object) -> dict[str, object]:
    columns = dict(zip("xyz", np.transpose(points), strict=True))
    return {"type": "scatter3d", **columns, **options}


def _line(points: ArrayLike, colour: str, width: int = 2) -> dict[str, object]:
    return _trace(points, mode="lines", line={"color": colour, "width": width}, hoverinfo="skip")


def solid_figure(drawn: Drawing) -> dict[str, object]:
    """The same as a Plotly figure."""
    data, cut, traces = solid_data(drawn), drawn.section, []
    if cut.dimension == SPACE:
        # Little shading: Plotly mottles a shaded surface that is also transparent.
        look = {"opacity": 0.25, "lighting": {"ambient": 0.9, "diffuse": 0.12, "specular": 0}}
        tips = {"hovertext": [f"boundary: rank {r}" for r in cut.ranks], "hoverinfo": "text"}
        faces = dict(zip("ijk", cut.triangles.T, strict=True))
        traces.append(
            _trace(data["points"], type="mesh3d", color=data["colour"], **look, **tips, **faces)
        )
    traces.append(_line(data["edges"], colours.INK["light"]))
    if measures := data.get("measures"):
        traces += [_line(edge, colours.ATOM, 5) for edge in measures["edges"]]
    if move := data.get("move"):
        traces.append(_line([move["ray"], move["end"]], colours.ITERATE, 5))
    marks = {key: [mark[key] for mark in data["marks"]] for key in data["marks"][0]}
    named = {"text": marks["name"], "hovertext": marks["tip"], "hoverinfo": "text"}
    marker = {"size": 6, "color": marks["colour"]}
    traces.append(_trace(marks["position"], mode="markers+text", marker=marker, **named))
    axis = {"visible": False, "range": [-1.9, 1.9], "showspikes": False}
    scene = {
        **dict.fromkeys(("xaxis", "yaxis", "zaxis"), axis),
        "aspectmode": "cube",
        "camera": {"eye": {"x": 0.25, "y": -1.0, "z": 0.7}},
    }
    layout = {"scene": scene, "showlegend": False, "margin": dict.fromkeys("lrtb", 0)}
    return {"data": traces, "layout": layout}


def space_figure(chart: Chart) -> dict[str, object]:
    """The points of a chart with three axes, as a Plotly figure."""
    assert chart.z
    traces = [
        _trace(
            np.c_[layer.data["x"], layer.data["y"], layer.data["z"]],
            mode="markers",
            name=layer.label,
            hovertext=layer.data["tip"],
            hoverinfo="text",
            marker={
                "color": layer.style["fill_color"],
                "size": layer.style["size"] * (0.3 if layer.name == "pairs" else 0.6),
                "symbol": "circle-open"
                if layer.style.get("fill_alpha") == 0
                else _SYMBOLS.get(layer.style.get("marker", ""), "circle"),
            },
        )
        for layer in chart.layers
        if layer.kind == "points" and layer.in_key
    ]
    axes = zip(("xaxis", "yaxis", "zaxis"), (chart.x, chart.y, chart.z), strict=True)
    scene: dict[str, Any] = {key: {"title": a.label, "range": a.range} for key, a in axes}
    layout = {"scene": scene | {"aspectmode": "cube"}, "showlegend": True, "title": chart.title}
    return {"data": traces, "layout": layout}
