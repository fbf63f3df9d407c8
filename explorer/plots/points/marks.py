"""The points of a step, for the atoms' plane or their space: atoms, rays and centres of mass."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from explorer.algebra.polynomials import PLANE
from explorer.algebra.variables import subscript
from explorer.engine.step import Step
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Layer, coordinates, dots, stroke
from explorer.plots.drawing.labels import Name
from explorer.plots.drawing.scene import Scene, letter
from explorer.plots.points.signed import SignedPoints, face_layers, number, ray_layers, weight_names
from explorer.views.plane import Plane, corners_of

#: Points that are named, and that are drawn.
NAMED = 12
DRAWN = 300

#: A high-rank ray where its signed atoms are not drawn: hollow, so that it is not taken for a
#: point.
_CENTRE_OF_RAY = dots(colours.HIGH_RANK, 15, marker="diamond", fill_alpha=0, line_width=2.2)

Placed = list[tuple[Step, Array]]


@dataclass
class Marks:
    """What is drawn of some points: their layers, their names, and notes for the caption."""

    layers: list[Layer] = field(default_factory=list)
    #: In the order in which they choose their places.
    names: list[Name] = field(default_factory=list)
    #: Sentences for the caption.
    notes: list[str] = field(default_factory=list)

    @property
    def places(self) -> Array:
        """(m, 2): what names keep clear of."""
        points = [layer.data for layer in self.layers if layer.kind == "points"]
        return np.concatenate([np.c_[data["x"], data["y"]][: 3 * NAMED] for data in points])


def planted_marks(plane: Plane, scene: Scene) -> Marks:
    """Rings at the atoms that X was built from, with letters if they are few."""
    built = np.empty((0, len(plane.centre)))
    if scene.planted is not None:
        built = plane.of_points(scene.planted.points[:DRAWN])
    style = dots(colours.PLANTED, 23, fill_alpha=0.08, line_width=2)
    layer = Layer("planted", "points", coordinates(built), style, "atoms of X", pinned=True)
    names = [Name(at, letter(j)) for j, at in enumerate(built)] if len(built) <= NAMED else []
    return Marks([layer], names)


def step_marks(plane: Plane, scene: Scene, k: int, whole: bool = False) -> Marks:
    """Step k. At k = 0 it is the first face with its corners, or with the `whole` run's rays."""
    steps, taken = scene.steps, k > 0
    step = steps[max(k, 1) - 1]
    shown = step.ray_rank > 1 and (taken or step.face_dim == 1)

    def placed(some: Sequence[Step]) -> Placed:
        return [(s, at) for s in some[:DRAWN] if (at := plane.place(s.ray_factor)) is not None]

    corners = placed((steps if whole else corners_of(steps, step.k))[taken or shown :])
    # The corners of the next face, where this one has none, show once the step has reached it.
    coming = (
        placed(corners_of(steps, k + 1)) if taken and k < len(steps) and not step.corners else []
    )
    done = placed(steps[: step.k - 1])
    planted = planted_marks(plane, scene)
    marks = Marks(
        [
            *_rays("taken", plane, scene, done, 0.55),
            *_rays("corners", plane, scene, corners, 1),
            *_rays("next corners", plane, scene, [p for p in coming if p[0].ray_rank == 1], 1, 3),
            *planted.layers,
        ]
    )
    signed = scene.signed(step) if shown else None
    _add_face(marks, plane, scene, step, covered=bool(signed and signed.sum))
    if signed and signed.sum:
        signed_points = SignedPoints.of_sum(plane, signed.sum, step.t)
        marks.layers += ray_layers(signed_points)
        marks.names += weight_names(signed_points)
        marks.notes, planted.names = [_signed_note(step, signed_points)], []
    elif signed and signed.why:
        marks.notes.append(f"The signed atoms of M{subscript(step.k)} are not drawn: {signed.why}.")
    if not (signed and signed.sum and step.face_dim == 1):
        _add_move(marks, plane, scene, step, taken or shown)
    done = [] if signed and signed.sum else done  # Their names would pass for the signed atoms'.
    heaviest = sorted(corners + coming, key=lambda p: p[0].simplex.taken if p[0].simplex else 0)
    named = {scene.letter_of(step)} if taken else set()
    for other, at in (heaviest + done[::-1])[:NAMED]:
        text = scene.letter_of(other) or (f"M{subscript(other.k)}" if other.k < step.k else "")
        if text and text not in named:
            named.add(text)
            unknown = other.k > step.k and not step.corners
            late = unknown and not whole and all(name.text != text for name in planted.names)
            marks.names.append(Name(at, text, 3 * late))
    marks.names += [name for name in planted.names if name.text not in named]
    return marks


def _rays(
    name: str, plane: Plane, scene: Scene, placed: Placed, alpha: float, beat: int = 0
) -> list[Layer]:
    """Atoms, and the centres of mass of high-rank rays."""

    def columns(high: bool) -> dict[str, object]:
        some = [(s, at) for s, at in placed if (s.ray_rank > 1) == high]
        at = np.reshape([at for _, at in some], (-1, len(plane.centre)))
        return {**coordinates(at), "tip": [_tip(scene, *pair) for pair in some]}

    atoms = dots(colours.ATOM, 11, fill_alpha=alpha, line_alpha=0)
    centres = {**_CENTRE_OF_RAY, "line_alpha": alpha}
    return [
        Layer(name, "points", columns(False), atoms, "atom", (beat, 3), pinned=True),
        Layer(f"{name}, high", "points", columns(True), centres, "centre of a high-rank ray"),
    ]


def _tip(scene: Scene, step: Step, at: Array) -> str:
    where = "at" if step.ray_rank == 1 else "with its centre of mass at"
    return f"{scene.ray_name(step)}: rank {step.ray_rank}, {where} ({', '.join(map(number, at))})"


def _add_face(marks: Marks, plane: Plane, scene: Scene, step: Step, covered: bool) -> None:
    """The points of a face with a ghost. A ray's signed atoms may have `covered` them."""
    found = scene.points.face(step)
    if found.why:
        marks.notes.append(found.why)
    if found.sum is None or (covered and not found.ghost):
        return
    signed_points = SignedPoints.of_sum(plane, found.sum)
    ghosts = [found.ghost.ghost] if found.ghost else []
    marks.layers += [
        layer
        for layer in face_layers(signed_points, ghosts)
        if layer.name == "ghost" or not covered
    ]
    for ghost in ghosts:
        through = f"The kernel's {'curves' if scene.cone.n == PLANE else 'surfaces'} through"
        where = "at the ghost" if found.sum.finite[ghost] else "at infinity: the ghost is there"
        weight = number(signed_points.weights[ghost])
        marks.notes.append(
            f"{through} {step.face_rank} points meet again {where}, of weight {weight}."
        )
        marks.names.append(Name(signed_points.at[ghost], "ghost"))


def _signed_note(step: Step, signed_points: SignedPoints) -> str:
    """A sentence on how many signed points a high-rank ray has."""
    name = f"M{subscript(step.k)}"
    negative = int(signed_points.negative.sum())
    if signed_points.real.all():
        return (
            f"{name} is no atom: it is {int(signed_points.positive.sum())} atoms minus {negative}."
        )
    complex_ones = int((~signed_points.real).sum())
    return (
        f"{name} is no atom: it is a signed sum of {len(signed_points.at)} points, "
        f"{complex_ones} complex."
    )


def _add_move(marks: Marks, plane: Plane, scene: Scene, step: Step, taken: bool) -> None:
    """The centre of mass and, once the step is taken, the ray that it slides away from."""
    start = plane.place(step.before.factor)
    ray = plane.place(step.ray_factor)
    end = plane.place(step.after.factor) if step.rank_after and taken else None
    names = []
    if start is not None and end is not None:
        masses = [(state.factor[plane.rows[0]] ** 2).sum() for state in (step.before, step.after)]
        pace = float(masses[1] / masses[0])
        tail = start if ray is None else ray
        line = coordinates([tail], "0") | coordinates([end], "1")
        reached = coordinates([start], "1")
        point = dots(colours.NEXT, 13, line_color="ink")
        begun = coordinates([start])
        marks.layers += [
            Layer("move", "segments", line, stroke(colours.ITERATE, 2), "", (2, 3), reached, pace),
            Layer("moving", "points", coordinates([end]), point, "", (2, 3), begun, pace),
        ]
        names.append(Name(end, f"X{subscript(step.k + 1)}", 3))
    if taken and ray is not None:
        data = {**coordinates([ray]), "tip": [_tip(scene, step, ray)]}
        high = step.ray_rank > 1
        style = _CENTRE_OF_RAY if high else dots(colours.RAY, 16, line_color="white")
        label = "centre of a high-rank ray" if high else ""
        marks.layers.append(Layer("ray", "points", data, style, label, pinned=True))
        names.insert(0, Name(ray, scene.ray_name(step)))
        if not plane.holds(ray):
            marks.notes.append("This ray lands outside the picture.")
    elif taken:
        marks.notes.append("This ray is at infinity.")
    if start is not None and (step.face_dim > 1 or not taken):
        data = {**coordinates([start]), "tip": [f"X{subscript(step.k)}: the centre of mass"]}
        style = dots(colours.ITERATE, 12, line_color="white")
        marks.layers.append(Layer("centre", "points", data, style))
        names.append(Name(start, f"X{subscript(step.k)}"))
    marks.names[:0] = names
