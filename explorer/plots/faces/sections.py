"""The face section: what is marked on it and said of it, and its flat chart."""

from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from explorer.algebra.polynomials import SPACE
from explorer.algebra.variables import subscript
from explorer.engine.summary import count
from explorer.numerics.symmetric import TINY, Array, norm
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, coordinates, dots, stroke, table
from explorer.plots.drawing.labels import Name, name_layers
from explorer.plots.drawing.scene import Scene
from explorer.views.section import Mark, Section, section
from explorer.views.shadows import hull
from explorer.views.signed.ghost import GhostFace

#: Half the side of the viewport: room for a rounded triangle and the names at its corners.
REACH = 1.6

_KEY = {
    colours.ATOM: ("ray of rank 1", "●"),
    colours.HIGH_RANK: ("high-rank ray", "◆"),
    colours.NEUTRAL: ("sum of rays", "●"),
}

#: In a solid, a point whose rank is this far under the face's is a corner or on a crease.
SHARP_RANK_DROP = 2

#: Marks closer than this are drawn as one.
SAME_MARK = 1e-5

#: A sum of up to this many corners is named by their letters.
NAMED_MEMBERS = 3

#: A polygon with this many corners is a segment.
SEGMENT_ENDS = 2


@dataclass(frozen=True)
class Dot:
    """A mark as it is drawn."""

    position: tuple[float, ...]
    name: str
    colour: str
    rank: int
    size: int = 13
    #: The corner that a click on it takes next, or −1.
    corner: int = -1
    #: The first beat in which it shows.
    beat: int = 0

    @property
    def tip(self) -> str:
        """What hovering over it shows."""
        choice = "; click to take it next" if self.corner >= 0 else ""
        return f"{self.name}: rank {self.rank}{choice}".removeprefix(": ")


@dataclass(frozen=True, eq=False)
class Drawing:
    """A section with its words, for `section_chart` or for `solids.py`."""

    section: Section
    title: str
    caption: str
    dots: list[Dot]
    #: Whether X_k − t M_k slides along its line.
    moving: bool
    #: Other names for entries of the key, by colour.
    names: dict[str, str] = field(default_factory=dict)

    @property
    def key(self) -> tuple[tuple[str, str, str], ...]:
        """The legend: a name, a colour and a symbol for each kind of mark that is drawn."""
        used = {dot.colour for dot in self.dots} - (
            {colours.NEUTRAL} if self.section.face else set()
        )
        entries = [
            (self.names.get(colour) or name, colour, sign)
            for colour, (name, sign) in _KEY.items()
            if colour in used
        ]
        if self.section.face:
            entries.insert(0, ("measures", colours.ATOM, "■"))
        return tuple(entries)


def step_drawing(scene: Scene, k: int, dimension: int = 2, taken: bool = True) -> Drawing:
    """The section of step k. Until the step is `taken`, only the face and X_k."""
    known = 1 <= k <= len(scene.steps)
    face = scene.points.face(scene.steps[k - 1]).face if known else None
    if isinstance(face, GhostFace) and not taken:  # No ray is chosen, so the cut is the ghost's.
        return drawing(section([face.lowering(k)], 1, dimension, face), scene, taken)
    return drawing(section(scene.steps, k, dimension, face), scene, taken)


def drawing(cut: Section, scene: Scene, taken: bool) -> Drawing:
    """A section with its dots and its words. `taken` says whether its step has been taken."""
    shown = "The face" if cut.whole else "A cut through the face"
    found = [_dot(mark, cut, scene, taken) for mark in _visible(cut, taken)]
    title = f"{shown} of X{subscript(cut.step.k)}"
    names = {
        colours.ATOM: scene.cone.wording.plain_ray,
        colours.HIGH_RANK: scene.cone.wording.high_ray,
    }
    return Drawing(cut, title, _caption(cut), found, taken and cut.dimension > 0, names)


def _caption(cut: Section) -> str:
    """What the section is, and what its shape says of the face."""
    step, size = cut.step, cut.dimension
    # A polytope has a chain of faces with one of each dimension, and the rank rises along it. So
    # its rank is at least its dimension. Matrices that do not commute prove nothing of the kind.
    curved = step.face_dim > step.face_rank
    if step.face_dim == 1:
        return "The whole face is one extreme ray: at trace 1, a point."
    if cut.whole:
        shape = ("a segment", "a triangle", "a tetrahedron")[size - 1]
        if not step.corners and size > 1:
            shape = "a curved shape" if curved else "a convex shape"
        return (
            f"The whole face has dimension {step.face_dim}. "
            f"Fixing the trace at 1 leaves {size}: {shape}."
        )
    if cut.face and not isinstance(cut.face, GhostFace):
        return (
            f"The face, of dimension {step.face_dim}, has measures only on its rim. "
            f"So X{subscript(step.k)} is no sum of atoms."
        )
    if isinstance(cut.face, GhostFace):
        where = ("outside them", "on their boundary", "among them")[
            int(np.sign(cut.face.weight)) + 1
        ]
        return (
            f"The face, of dimension {step.face_dim}, bulges past its measures. "
            f"X{subscript(step.k)} is {where}."
        )
    text = f"A {size}-D cut through a face of dimension {step.face_dim}. "
    if step.corners:
        return text + "It has straight sides, as the face is a simplex."
    if not curved:
        return text.rstrip()
    if cut.bent:
        return text + "That is more than its rank, so the face is not a simplex."
    return (
        text + "This ray splits off, so the cut is straight-sided though the face is not a simplex."
    )


def _visible(cut: Section, taken: bool) -> list[Mark]:
    """One mark a place: the step's own points, and the face's corners."""
    marks: list[Mark] = []
    for mark in cut.marks:
        sharp = cut.dimension == SPACE and mark.rank <= cut.step.face_rank - SHARP_RANK_DROP
        vertex = bool(mark.members) and (mark.letter == "M" or mark is cut.marks[-1])
        later = mark.role == "later" and not cut.bent and not mark.members
        wanted = mark.role in ("iterate", "ghost", "point", "rest") or (
            taken and (mark.role in ("ray", "next") or later)
        )
        apart = all(norm(np.subtract(mark.position, other.position)) > SAME_MARK for other in marks)
        apart |= mark.role in ("ray", "rest")
        if (wanted or vertex or (sharp and not mark.letter)) and apart:
            marks.append(mark)
        elif sharp and mark.letter == "M" and apart and not cut.face:
            marks.append(Mark("corner", "", 0, mark.position, mark.rank))
    return marks


def _dot(mark: Mark, cut: Section, scene: Scene, taken: bool) -> Dot:
    """How a mark is drawn, before or after its step is `taken`."""
    chosen, arrived = (taken and mark.role == role for role in ("ray", "next"))
    colour = _colour(mark, scene) if mark.letter != "X" or mark.corner >= 0 else colours.NEUTRAL
    if mark.role in ("iterate", "rest"):
        colour = colours.ITERATE if mark.role == "iterate" else colours.NEUTRAL
    elif chosen and colour == colours.ATOM:
        colour = colours.RAY
    elif arrived:
        colour = _colour(mark, scene) if mark.extreme else colours.NEXT
    return Dot(
        mark.position,
        _name(mark, cut, scene, taken),
        colour,
        mark.rank,
        size=16 if mark.role == "ray" or mark.corner >= 0 or mark.extreme else 13,
        corner=-1 if chosen else mark.corner,
        beat=3 if arrived and mark.corner < 0 else 0,
    )


def _colour(mark: Mark, scene: Scene) -> str:
    """Of a ray. Among blocks or words its rank does not tell its kind, but its step does."""
    if scene.cone.rays_by_rank:
        return colours.of_rank(mark.rank)
    known = mark.letter and mark.k <= len(scene.steps)
    return colours.of_ray(scene.steps[mark.k - 1].high) if known else colours.NEXT


def _name(mark: Mark, cut: Section, scene: Scene, taken: bool) -> str:
    """The text beside a mark."""
    own = mark.letter + subscript(mark.k) if mark.letter else ""
    if mark.role == "iterate":
        return own
    if mark.role == "rest":
        return f"the other {mark.rank}"
    if cut.face and mark.point >= 0:
        name = scene.letter_at(cut.face.sum.places[mark.point].real)
        name = "ghost" if isinstance(cut.face, GhostFace) and mark.point == cut.face.ghost else name
        return " = ".join(filter(None, ((own if taken else ""), name))) or "an atom"
    if taken and mark.role == "ray":
        return scene.ray_name(cut.step)
    if taken and mark.role == "next":
        name = scene.corner_letter(mark.corner) if mark.corner >= 0 else ""
        text = f"{own} = {name}" if name else own
        return f"{text}, rank {mark.rank}" if mark.extreme else text
    if not mark.members:
        return own if taken else ""
    letters = [scene.corner_letter(corner) for corner in mark.members[:4]]
    return (
        " + ".join(sorted(letters))
        if len(letters) <= NAMED_MEMBERS and all(letters)
        else count(len(mark.members), "other")
    )


def padded(position: ArrayLike, size: int = 2) -> Array:
    """A position with this many coordinates: cut short, or filled up with zeros."""
    return np.r_[position, np.zeros(size)][:size]


def slide(cut: Section, size: int) -> tuple[Array, Array, float]:
    """Where X_k − t M_k starts and ends, and its pace."""
    start, middle, end = (padded(cut.moved(share * cut.step.t), size) for share in (0, 0.5, 1))
    return start, end, norm(middle - start) / max(norm(end - middle), TINY)


class Support(NamedTuple):
    """A line or plane that touches the section: a point of it, and its unit normal."""

    foot: Array
    normal: Array


def supports(cut: Section, size: int) -> tuple[Support | None, Support | None]:
    """The objective's, at M_k; and the one that exposes the face of X_{k+1}.

    Each is drawn from its functional: that it passes through its point is the engine's doing.
    """

    def near(functional: tuple[float, Array] | None, point: Array) -> Support | None:
        if not functional or not norm(functional[1]):
            return None
        level = functional[0]
        slope = padded(functional[1], size)
        return Support(
            point - slope * (level + slope @ point) / (slope @ slope), slope / norm(slope)
        )

    exposing = None if cut.face else cut.exposing  # Signed atoms have enough to show.
    ray = padded(cut.marks[1].position, size)
    end = slide(cut, size)[1]
    return near(cut.support, ray), near(exposing, end)


def exposing_name(cut: Section) -> str:
    """The legend's name for the line or plane that touches the next face."""
    return f"exposes F{subscript(cut.step.k + 1)}"


def _line_ends(support: Support | None, half_length: float) -> list[tuple[float, ...]]:
    if support is None:
        return []
    along = np.array([-support.normal[1], support.normal[0]]) * half_length
    return [(*(support.foot - along), *(support.foot + along))]


def _supporting_lines(cut: Section) -> tuple[list[tuple[float, ...]], list[tuple[float, ...]]]:
    """The second is long enough to reach past the edge that it exposes."""
    objective, exposing = supports(cut, 2)
    return _line_ends(objective, 0.75), _line_ends(exposing, 0.75 if cut.bent else 2 * REACH)


def section_chart(drawn: Drawing) -> Chart:
    """The chart of a section that has at most two dimensions."""
    cut = drawn.section
    places = np.array([padded(dot.position) for dot in drawn.dots])
    rim = np.array([padded(point) for point in cut.boundary]).reshape(-1, 2)
    centre = (rim.min(axis=0) + rim.max(axis=0)) / 2 if len(rim) else np.zeros(2)
    tint = colours.HIGH_RANK if cut.face else colours.ITERATE
    filled = {"fill_color": tint, "fill_alpha": 0.16, **stroke("ink", 1.8)}
    tips = {**coordinates(rim), "tip": [f"boundary: rank {rank}" for rank in cut.ranks]}
    layers = [
        Layer("face", "area", coordinates(np.r_[rim, rim[:1]]), filled),
        Layer("rim", "points", tips, dots(colours.NEUTRAL, 9, fill_alpha=0, line_alpha=0)),
    ]
    if cut.measures:
        polygon = hull(cut.measures[0])
        green = {
            "fill_color": colours.ATOM,
            "fill_alpha": 0.3,
            **stroke(colours.ATOM, 2 if len(polygon) > SEGMENT_ENDS else 5),
        }
        layers.append(Layer("measures", "area", coordinates(np.r_[polygon, polygon[:1]]), green))
    if drawn.moving:
        layers += _move_layers(cut)
    for beat in (0, 3):
        rows = [
            (*place, dot.colour, *_shape(dot), dot.corner, dot.tip)
            for dot, place in zip(drawn.dots[::-1], places[::-1], strict=True)
            if dot.beat == beat
        ]
        style = {"fill_color": "@colour", "size": "@size", "marker": "@marker"}
        style |= {"line_color": "white"}
        data = table(rows, "x y colour marker size corner tip")
        layers.append(Layer("arrived" if beat else "marks", "points", data, style, beats=(beat, 3)))
    names = [
        Name(place, dot.name, dot.beat)
        for dot, place in zip(drawn.dots, places, strict=True)
        if dot.name
    ]
    lines = rim[:: 1 + len(rim) // 80]
    if drawn.moving:
        lines = np.r_[lines, np.linspace(padded(cut.marks[1].position), slide(cut, 2)[1], 24)]
        for ends in chain(*_supporting_lines(cut)):
            lines = np.r_[lines, np.linspace(ends[:2], ends[2:], 16)]
    seen = (
        "drawn in perspective, so lengths are distorted" if cut.perspective else "drawn at trace 1"
    )
    return Chart(
        drawn.title,
        Axis(seen, (centre[0] - REACH, centre[0] + REACH), ticks={}, name="across"),
        Axis("", (centre[1] - REACH, centre[1] + REACH), ticks={}, name="up"),
        layers + name_layers(names, places, centre, np.full(2, REACH), lines),
        square=True,
        caption=drawn.caption,
        key=drawn.key,
    )


def _shape(dot: Dot) -> tuple[str, int]:
    return ("diamond", dot.size + 6) if dot.colour == colours.HIGH_RANK else ("circle", dot.size)


def _move_layers(cut: Section) -> list[Layer]:
    """The layers that animate a step: X slides away from the ray, to the boundary."""
    ends = "x0 y0 x1 y1"
    ray, (start, end, pace) = padded(cut.marks[1].position), slide(cut, 2)
    edge = [padded(m.position) for m in _visible(cut, True) if m.role == "later" and m.members]
    dashed = stroke(colours.RAY, 2, line_dash="dashed")
    after = table([(*edge[0], *edge[1])] if len(edge) == SEGMENT_ENDS else [], ends)
    line = table([(*ray, *end)], ends)
    reached = coordinates([start], "1")
    point = dots(colours.NEXT, 15, line_color="ink")
    begun = coordinates([start])
    objective, exposing = (table(rows, ends) for rows in _supporting_lines(cut))
    thin = stroke(colours.NEXT, 1.5, line_dash="dashed")
    return [
        Layer("support", "segments", objective, dashed, "objective"),
        Layer("exposing", "segments", exposing, thin, exposing_name(cut), beats=(3, 3)),
        Layer("next face", "segments", after, stroke(colours.NEXT, 6), beats=(3, 3)),
        Layer("move", "segments", line, stroke(colours.ITERATE, 2), "", (2, 3), reached, pace),
        Layer("moving", "points", coordinates([end]), point, "", (2, 2), begun, pace),
    ]
