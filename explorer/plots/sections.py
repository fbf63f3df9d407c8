"""The face section: flat as a chart, and solid as plain data or a Plotly figure."""

from typing import Any

import numpy as np

from explorer.analysis.section import Mark, Section
from explorer.geometry.monomials import subscript
from explorer.geometry.symmetric import Array, norm
from explorer.plots import colours
from explorer.plots.chart import Axis, Chart, Layer, dots, stroke, table
from explorer.plots.labels import Name, corner_name, name_layers, sum_name

#: Half the side of the frame: room for a rounded triangle and the names at its corners.
REACH = 1.6

_KEY = {
    colours.ATOM: "ray of rank 1",
    colours.HIGH_RANK: "ray of higher rank",
    colours.NEUTRAL: "sum of rays",
}


def caption(section: Section) -> str:
    step, size = section.step, section.dimension
    if step.face_dim == 1:
        return "The whole face is one extreme ray: at trace 1, a point."
    if section.whole:
        shape = ("a segment", "a triangle", "a tetrahedron")[size - 1]
        shape = shape if step.corners or size == 1 else "curved" if section.bent else "convex"
        return f"The whole face, of dimension {step.face_dim}. At trace 1 it is {shape}."
    text = f"A {size}-D cut through a face of dimension {step.face_dim}. "
    if section.bent:
        return text + "It is rounded, so the face is not a simplex."
    if step.corners:
        return text + "It has straight sides, as the face is a simplex."
    splits = "This ray splits off, so the cut is straight-sided though the face is not a simplex."
    return text + splits * (step.face_dim > step.face_rank)


def title(section: Section) -> str:
    shown = "The face" if section.whole else "A cut through the face"
    return f"{shown} of X{subscript(section.step.k)}"


def _name(mark: Mark, taken: bool) -> str:
    own = mark.letter + subscript(mark.k) if mark.letter else ""
    if mark.role == "iterate":
        return own
    if taken and mark.role in ("ray", "next"):
        return own + (f" = {corner_name(mark.corner)}" if mark.corner >= 0 else "")
    return sum_name(mark.members) if mark.members else own if taken else ""


def _choosable(mark: Mark, taken: bool) -> bool:
    return mark.corner >= 0 and not (taken and mark.role == "ray")


def _tip(mark: Mark, taken: bool) -> str:
    choice = "; click to take it next" if _choosable(mark, taken) else ""
    return f"{_name(mark, taken)}: rank {mark.rank}{choice}".removeprefix(": ")


def _visible(section: Section, taken: bool) -> list[Mark]:
    """One mark a place: the step's own points, and the face's corners."""
    marks: list[Mark] = []
    for mark in section.marks:
        sharp = section.dimension == 3 and mark.rank <= section.step.face_rank - 2
        vertex = bool(mark.members) and (mark.letter == "M" or mark is section.marks[-1])
        later = mark.role == "later" and not section.bent and not mark.members
        wanted = mark.role == "iterate" or (taken and (mark.role in ("ray", "next") or later))
        apart = all(norm(np.subtract(mark.position, other.position)) > 1e-7 for other in marks)
        if (wanted or vertex or (sharp and not mark.letter)) and (apart or mark.role == "ray"):
            marks.append(mark)
        elif sharp and mark.letter == "M" and apart:
            marks.append(Mark("corner", "", 0, mark.position, mark.rank))
    return marks


def _colour(mark: Mark, taken: bool) -> str:
    roles = {"iterate": colours.ITERATE, "ray": colours.RAY, "next": colours.NEXT}
    if mark.role == "iterate" or (taken and mark.role in roles):
        return roles[mark.role]
    is_ray = mark.letter != "X" or mark.corner >= 0
    return colours.of_rank(mark.rank) if is_ray else colours.NEUTRAL


def _beat(mark: Mark, taken: bool) -> int:
    return 3 if taken and mark.role == "next" and mark.corner < 0 else 0


def _padded(position: Any, size: int = 2) -> Array:
    return np.r_[position, np.zeros(size)][:size]


def _slide(section: Section, size: int) -> tuple[Array, Array, float]:
    """Where X_k − t M_k starts and ends, and its pace."""
    step = section.step
    start, middle, end = (_padded(section.moved(share * step.t), size) for share in (0, 0.5, 1))
    return start, end, norm(middle - start) / max(norm(end - middle), 1e-300)


def _supporting_line(section: Section) -> list[tuple[float, ...]]:
    """Drawn from the functional itself: that it passes through M_k is the solver's doing."""
    if not section.support or not norm(section.support[1]):
        return []
    ray, level, slope = (
        _padded(section.marks[1].position),
        section.support[0],
        _padded(section.support[1]),
    )
    foot = ray - slope * (level + slope @ ray) / (slope @ slope)
    along = np.array([-slope[1], slope[0]]) / norm(slope) * 0.75
    return [(*(foot - along), *(foot + along))]


def section_chart(section: Section, taken: bool = True) -> Chart:
    """A section of at most two dimensions. Until the step is `taken`, only the face and X_k."""
    marks = _visible(section, taken)
    places = np.array([_padded(mark.position) for mark in marks])
    rim = np.array([_padded(point) for point in section.boundary]).reshape(-1, 2)
    centre = (rim.min(axis=0) + rim.max(axis=0)) / 2 if len(rim) else np.zeros(2)
    outline, tips = np.r_[rim, rim[:1]], [f"boundary: rank {rank}" for rank in section.ranks]
    filled = {"fill_color": colours.ITERATE, "fill_alpha": 0.16, **stroke("ink", 1.8)}
    layers = [
        Layer("face", "area", {"x": outline[:, 0], "y": outline[:, 1]}, filled),
        Layer(
            "rim",
            "points",
            {"x": rim[:, 0], "y": rim[:, 1], "tip": tips},
            dots(colours.NEUTRAL, 9, fill_alpha=0, line_alpha=0),
        ),
    ]
    if taken and section.dimension:
        layers += _move_layers(section, marks)
    for beat in (0, 3):
        rows = [
            (
                *place,
                _colour(m, taken),
                16 if m.role == "ray" or m.corner >= 0 else 13,
                m.corner if _choosable(m, taken) else -1,
                _tip(m, taken),
            )
            for m, place in zip(marks[::-1], places[::-1], strict=True)
            if _beat(m, taken) == beat
        ]
        style = {"fill_color": "@colour", "size": "@size", "line_color": "white", "line_width": 1}
        data = table(rows, "x y colour size corner tip")
        layers.append(Layer("arrived" if beat else "marks", "points", data, style, beats=(beat, 3)))
    names = [
        Name(place, _name(mark, taken), _beat(mark, taken))
        for mark, place in zip(marks, places, strict=True)
        if _name(mark, taken)
    ]
    chord = [places[1], _slide(section, 2)[1]] if taken and section.dimension else []
    seen = "in perspective: lines stay lines" if section.perspective else "drawn at trace 1"
    return Chart(
        title(section),
        Axis(seen, (centre[0] - REACH, centre[0] + REACH), ticks={}),
        Axis("", (centre[1] - REACH, centre[1] + REACH), ticks={}),
        layers + name_layers(names, places, centre, np.full(2, REACH), chord),
        square=True,
        caption=caption(section),
        key=_key(marks, taken),
    )


def _key(marks: list[Mark], taken: bool) -> tuple[tuple[str, str, str], ...]:
    used = {_colour(mark, taken) for mark in marks}
    return tuple((name, colour, "●") for colour, name in _KEY.items() if colour in used)


def _move_layers(section: Section, marks: list[Mark]) -> list[Layer]:
    ends = "x0 y0 x1 y1"
    ray, (start, end, pace) = _padded(section.marks[1].position), _slide(section, 2)
    edge = [_padded(mark.position) for mark in marks if mark.role == "later" and mark.members]
    dashed = stroke(colours.RAY, 2, line_dash="dashed")
    return [
        Layer("support", "segments", table(_supporting_line(section), ends), dashed, "objective"),
        Layer(
            "next face",
            "segments",
            table([(*edge[0], *edge[1])] if len(edge) == 2 else [], ends),
            stroke(colours.NEXT, 6),
            beats=(3, 3),
        ),
        Layer(
            "move",
            "segments",
            table([(*ray, *end)], ends),
            stroke(colours.ITERATE, 2),
            beats=(2, 3),
            start=table([(*start,)], "x1 y1"),
            pace=pace,
        ),
        Layer(
            "moving",
            "points",
            table([(*end,)], "x y"),
            dots(colours.NEXT, 15, line_color="ink"),
            beats=(2, 2),
            start=table([(*start,)], "x y"),
            pace=pace,
        ),
    ]


def solid_data(section: Section, taken: bool = True) -> dict[str, Any]:
    """A section of any dimension, with three coordinates for each point."""

    def spatial(points: Any) -> Array:
        return np.array([_padded(point, 3) for point in points]).reshape(-1, 3)

    marks, solid = _visible(section, taken), section.dimension == 3
    data = {
        "title": title(section),
        "caption": caption(section),
        "key": _key(marks, taken),
        "points": spatial(section.boundary),
        "ranks": section.ranks,
        "triangles": section.triangles,
        "edges": section.edges if solid else spatial([*section.boundary, *section.boundary[:1]]),
        "marks": [
            {
                "at": _padded(mark.position, 3),
                "name": _name(mark, taken),
                "tip": _tip(mark, taken),
                "colour": _colour(mark, taken),
                "corner": mark.corner if _choosable(mark, taken) else -1,
                "beat": _beat(mark, taken),
            }
            for mark in marks
        ],
    }
    if taken and section.dimension:
        start, end, pace = _slide(section, 3)
        ray = _padded(section.marks[1].position, 3)
        data["move"] = {
            "ray": ray,
            "start": start,
            "end": end,
            "pace": pace,
            "colour": colours.NEXT,
        }
    return data


def solid_figure(section: Section) -> dict[str, Any]:
    """The same as a Plotly figure."""

    def trace(points: Any, **options: Any) -> dict[str, Any]:
        return {
            "type": "scatter3d",
            **dict(zip("xyz", np.transpose(points), strict=True)),
            **options,
        }

    data, ink = solid_data(section), colours.INK["light"]
    traces = []
    if section.dimension == 3:
        # Little shading: Plotly mottles a shaded surface that is also transparent.
        look = {"opacity": 0.25, "lighting": {"ambient": 0.9, "diffuse": 0.12, "specular": 0}}
        tips = {"hovertext": [f"boundary: rank {r}" for r in section.ranks], "hoverinfo": "text"}
        faces = dict(zip("ijk", section.triangles.T, strict=True))
        traces.append(
            trace(data["points"], type="mesh3d", color=colours.NEXT, **look, **tips, **faces)
        )
    traces.append(trace(data["edges"], mode="lines", line={"color": ink}, hoverinfo="skip"))
    if move := data.get("move"):
        line = {"color": colours.ITERATE, "width": 5}
        traces.append(trace([move["ray"], move["end"]], mode="lines", line=line, hoverinfo="skip"))
    marks = {key: [mark[key] for mark in data["marks"]] for key in ("at", "name", "tip", "colour")}
    named = {"text": marks["name"], "hovertext": marks["tip"], "hoverinfo": "text"}
    marker = {"size": 6, "color": marks["colour"]}
    traces.append(trace(marks["at"], mode="markers+text", marker=marker, **named))
    axis = {"visible": False, "range": [-1.9, 1.9], "showspikes": False}
    scene = {
        **dict.fromkeys(("xaxis", "yaxis", "zaxis"), axis),
        "aspectmode": "cube",
        "camera": {"eye": {"x": 0.25, "y": -1.0, "z": 0.7}},
    }
    layout = {"scene": scene, "showlegend": False, "margin": dict.fromkeys("lrtb", 0)}
    return {"data": traces, "layout": layout}
