"""The face section: flat as a chart, and solid as a Plotly figure."""

import json
from typing import Any

import numpy as np

from explorer.analysis.section import Mark, Section
from explorer.geometry.monomials import subscript
from explorer.geometry.symmetric import Array, norm
from explorer.plots import colours
from explorer.plots.chart import Axis, Chart, Layer, dots, lettering, stroke, table

#: Half the side of the frame: room for a rounded triangle and the names at its corners.
REACH = 1.55

_ROLE_COLOURS = {"iterate": colours.ITERATE, "ray": colours.RAY, "next": colours.NEXT}


def caption(section: Section) -> str:
    step, size = section.step, section.dimension
    if step.face_dim == 1:
        return "The whole face: a single ray, which at trace 1 is a point."
    if section.whole:
        shape = (
            ("a segment", "a triangle", "a tetrahedron")[size - 1]
            if step.corners or size == 1
            else f"a {size}-D convex body"
        )
        return f"The whole face (dimension {step.face_dim}): at trace 1 it is {shape}."
    text = f"A {size}-D section of a larger face, with {step.face_dim - 1} dimensions at trace 1. "
    if step.corners:
        return text + "It splits as a simplex."
    certain = step.face_dim > step.face_rank
    return text + ("The face is not simplicial, even where a cut is straight-sided." * certain)


def _name(mark: Mark) -> str:
    return mark.letter + subscript(mark.k) if mark.letter else ""


def _tip(mark: Mark, taken: bool) -> str:
    choice = "; click to take it next" if _choosable(mark, taken) else ""
    return (
        f"{_name(mark) if taken or mark.role == 'iterate' else ''} rank {mark.rank}{choice}".strip()
    )


def _choosable(mark: Mark, taken: bool) -> bool:
    return mark.corner >= 0 and not (taken and mark.role == "ray")


def _visible(section: Section, taken: bool) -> list[Mark]:
    """One mark a place. Before the step, only the iterate and the face's own corners."""
    marks: list[Mark] = []
    for mark in section.marks:
        sharp = (
            section.dimension == 3
            and mark.rank <= section.step.face_rank - 2
            and mark.letter != "X"
        )
        wanted = taken or mark.role == "iterate" or mark.corner >= 0 or sharp
        apart = all(norm(np.subtract(mark.position, other.position)) > 1e-7 for other in marks)
        if wanted and (apart or mark.role == "ray"):
            marks.append(mark)
    return marks


def _colour(mark: Mark, taken: bool) -> str:
    if mark.role == "iterate" or (taken and mark.role in _ROLE_COLOURS):
        return _ROLE_COLOURS[mark.role]
    is_ray = mark.letter != "X" or mark.corner >= 0
    return colours.of_rank(mark.rank) if is_ray else colours.NEUTRAL


def _flat(position: Any) -> Array:
    return np.r_[position, 0.0, 0.0][:2]


def _labels(marks: list[Mark], taken: bool) -> list[tuple[float, float, str]]:
    """Each name in the clearest of a few places round its mark, outside the section if possible."""
    places = [_flat(mark.position) for mark in marks]
    rows: list[tuple[float, float, str]] = []
    for mark, place in zip(marks, places[: len(marks)], strict=True):
        if not (taken or mark.role == "iterate"):
            continue
        outward = np.arctan2(place[1], place[0]) if mark.role != "iterate" else -np.pi / 2
        angles = outward + np.array([0, 0.8, -0.8, 1.6, -1.6, 2.4, -2.4, np.pi])
        options = place + 0.2 * np.c_[np.cos(angles), np.sin(angles)]
        others = np.array(places + [row[:2] for row in rows])
        room = np.linalg.norm(options[:, None] - others, axis=2).min(axis=1)
        x, y = options[np.minimum(room, 0.199).argmax()]
        rows.append((x, y, _name(mark)))
    return rows


def section_chart(section: Section | None, t: float | None = None) -> Chart:
    """A section of at most two dimensions, with the move drawn up to t (t_k by default).

    With `t=None` the whole step is shown; `before_chart` shows the face before any ray is chosen.
    """
    return _chart(section, t, taken=True)


def before_chart(section: Section | None) -> Chart:
    return _chart(section, None, taken=False)


def _chart(section: Section | None, t: float | None, taken: bool) -> Chart:
    outline, rim, marks, support, move, moving = np.empty((0, 2)), [], [], [], [], []
    if section:
        marks = _visible(section, taken)
        points = np.array([_flat(point) for point in section.boundary]).reshape(-1, 2)
        outline = np.r_[points, points[:1]]
        rim = [
            (*p, f"boundary: rank {rank}") for p, rank in zip(points, section.ranks, strict=True)
        ]
    if section and taken and section.dimension:
        ray = _flat(section.marks[1].position)
        end = _flat(section.moved(section.step.t if section.step.rank_after else 0.0))
        move = [(*ray, *end)]
        if t is not None and t < section.step.t:
            moving = [(*_flat(section.moved(t)), f"t = {t:.4g}")]
        if section.support and norm(section.support[1]):
            level, slope = section.support[0], _flat(section.support[1])
            # Drawn from the functional itself: that it passes through M_k is the solver's doing.
            foot = ray - slope * (level + slope @ ray) / (slope @ slope)
            along = np.array([-slope[1], slope[0]]) / norm(slope) * 0.75
            support = [(*(foot - along), *(foot + along))]
    sizes = {"iterate": 13, "ray": 17, "next": 13}
    rows = [
        (
            *_flat(m.position),
            _colour(m, taken),
            16 if _choosable(m, taken) else sizes.get(m.role, 10),
            m.corner if _choosable(m, taken) else -1,
            _tip(m, taken),
        )
        for m in reversed(marks)
    ]
    x, y = (outline.min(axis=0) + outline.max(axis=0)) / 2 if len(outline) else (0.0, 0.0)
    coordinates = "affine coordinates, at trace 1"
    if section and section.perspective:
        coordinates = "in perspective, to spread the points; lines stay lines"
    used = {row[2] for row in rows}
    names = {
        colours.ITERATE: "iterate",
        colours.RAY: "chosen ray",
        colours.NEXT: "next iterate",
        colours.ATOM: "rank-one ray",
        colours.HIGH_RANK: "high-rank ray",
        colours.NEUTRAL: "later iterate",
    }
    return Chart(
        f"The face of X{subscript(section.step.k)}" if section else "The face",
        Axis(coordinates, (x - REACH, x + REACH), ticks={}),
        Axis("", (y - REACH + 0.1, y + REACH - 0.1), ticks={}),
        [
            Layer(
                "face",
                "area",
                {"x": outline[:, 0], "y": outline[:, 1]},
                {"fill_color": colours.ITERATE, "fill_alpha": 0.12, **stroke("ink", 1.8)},
            ),
            Layer(
                "rim",
                "points",
                table(rim, "x y tip"),
                dots(colours.NEUTRAL, 9, fill_alpha=0, line_alpha=0),
            ),
            Layer(
                "support",
                "segments",
                table(support, "x0 y0 x1 y1"),
                stroke(colours.RAY, 2, line_dash="dashed"),
                "objective's supporting line",
            ),
            Layer("move", "segments", table(move, "x0 y0 x1 y1"), stroke(colours.ITERATE, 2)),
            Layer(
                "marks",
                "points",
                table(rows, "x y colour size corner tip"),
                {"fill_color": "@colour", "size": "@size", "line_color": "white", "line_width": 1},
            ),
            Layer(
                "moving",
                "points",
                table(moving, "x y tip"),
                dots(colours.NEXT, 16, marker="diamond", line_color="ink"),
                "X − tM",
            ),
            Layer("names", "text", table(_labels(marks, taken), "x y text"), lettering(size=15)),
        ],
        square=True,
        caption=caption(section) if section else "",
        key=tuple((name, colour, "●") for colour, name in names.items() if colour in used),
    )


def solid_figure(
    section: Section, t: float | None = None, taken: bool = True, theme: str = "light"
) -> dict[str, Any]:
    """A Plotly figure of a section of any dimension, with its corners marked by rank."""

    def spatial(points: Any) -> dict[str, Array]:
        padded = np.array([np.r_[point, 0.0, 0.0, 0.0][:3] for point in points]).reshape(-1, 3)
        return dict(zip("xyz", padded.T, strict=True))

    ink, marks = colours.INK[theme], _visible(section, taken)
    tips = {"hovertext": [f"boundary: rank {rank}" for rank in section.ranks], "hoverinfo": "text"}
    if section.dimension == 3:
        surface = {
            "type": "mesh3d",
            **dict(zip("ijk", section.triangles.T, strict=True)),
            "color": colours.NEXT,
            "opacity": 0.25,
            # Little shading: Plotly mottles a shaded surface that is also transparent.
            "lighting": {"ambient": 0.9, "diffuse": 0.12, "specular": 0},
            **spatial(section.boundary),
            **tips,
        }
    else:
        loop = np.r_[section.boundary, section.boundary[:1]]
        surface = {
            "type": "scatter3d",
            "mode": "lines",
            "line": {"color": ink, "width": 4},
            **spatial(loop),
            **tips,
        }
    traces = [surface]
    if section.dimension == 3:
        style = {"type": "scatter3d", "mode": "lines", "line": {"color": ink, "width": 2}}
        traces.append({**style, "hoverinfo": "skip", **spatial(section.edges)})
    if taken and section.dimension:
        step = section.step
        path = [section.marks[1].position, section.moved(step.t if t is None else min(t, step.t))]
        line = {"color": colours.ITERATE, "width": 5}
        marker = {"size": [0, 9], "color": colours.NEXT, "symbol": "diamond"}
        traces.append(
            {
                "type": "scatter3d",
                "mode": "lines+markers",
                "line": line,
                "marker": marker,
                "hoverinfo": "skip",
                **spatial(path),
            }
        )
    traces.append(
        {
            "type": "scatter3d",
            "mode": "markers+text",
            "marker": {"size": 6, "color": [_colour(mark, taken) for mark in marks]},
            "text": [_tip(mark, taken).partition(";")[0] for mark in marks],
            "textfont": {"color": ink, "size": 12},
            "textposition": [
                "bottom center" if mark.role in ("iterate", "later") else "top center"
                for mark in marks
            ],
            "hoverinfo": "text",
            **spatial([mark.position for mark in marks]),
        }
    )
    axis = {"visible": False, "range": [-1.9, 1.9], "showspikes": False}
    scene = {
        "xaxis": axis,
        "yaxis": axis,
        "zaxis": axis,
        "aspectmode": "cube",
        "camera": {"eye": {"x": 0.25, "y": -1.0, "z": 0.7}},
    }
    layout = {
        "scene": scene,
        "showlegend": False,
        "margin": dict.fromkeys("lrtb", 0),
        "paper_bgcolor": "rgba(0,0,0,0)",
        "uirevision": "kept",
    }
    return {"data": traces, "layout": layout}


def solid_json(figure: dict[str, Any]) -> str:
    """A Plotly figure as JSON, where NaN, which parts lines, is null."""
    return json.dumps(figure, default=lambda array: [None if v != v else v for v in array.tolist()])
