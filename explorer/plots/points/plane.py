"""The nested faces of a run on the plane of its atoms, and its points in their space."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from explorer.algebra.polynomials import PLANE
from explorer.algebra.variables import subscript
from explorer.engine.face.curved import WHOLE_SPAN
from explorer.engine.step import Step
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import (
    Chart,
    Layer,
    axes_around,
    coordinates,
    lettering,
    stroke,
    tint,
)
from explorer.plots.drawing.labels import name_layers
from explorer.plots.drawing.scene import Scene
from explorer.plots.points.marks import Marks, planted_marks, step_marks
from explorer.views.plane import CURVES, Plane, kernel_polynomials, small_squares, zero_curves

#: Earlier faces that are outlined.
EARLIER = 8

#: The shade of the kernel's squares.
SQUARES = "#b3a369"

#: From a step's number to the outline of its face, where that is known.
Shadows = Callable[[int], Array | None]


def _closed(outline: Array | None) -> dict[str, Array]:
    return coordinates(np.empty((0, 2)) if outline is None else np.r_[outline, outline[:1]])


def plane_chart(
    plane: Plane,
    scene: Scene,
    k: int,
    shadows: Shadows | None,
    backdrop: Sequence[Layer] = (),
    whole: bool = False,
) -> Chart:
    """Step k; at k = 0, the first face before any ray is chosen.

    A `backdrop` takes the place of the kernel's curves. For `whole`, see `step_marks`. Without
    `shadows`, the caption says that they are on their way.
    """
    coming = shadows is None
    shadows = shadows or (lambda _: None)
    steps = scene.steps
    marks = step_marks(plane, scene, k, whole)
    step = steps[max(k, 1) - 1]
    outline = shadows(step.k)
    # A single ray's shadow is a point, which its own marks show.
    after = shadows(k + 1) if 0 < k < len(steps) and steps[k].face_dim > 1 else None
    signed = scene.signed(step).sum if step.face_dim == 1 else None
    parted = np.full((1, 2), np.nan)
    earlier = [
        np.r_[shadow, shadow[:1], parted]
        for j in range(max(step.k - EARLIER, 1), step.k)
        if not signed and (shadow := shadows(j)) is not None
    ]
    kernel = plane.cone.size - step.face_rank
    found = scene.points.face(step)
    faint = stroke(colours.ITERATE, 1, line_alpha=0.5)
    face = _closed(outline if step.face_dim > 1 else None)
    layers = [
        Layer("earlier", "line", coordinates(np.concatenate([parted, *earlier])), faint),
        Layer("face", "area", face, _filled(0.16), "shadow" if found.sum else ""),
        Layer("next face", "area", _closed(after), _filled(0.24), beats=(3, 3)),
    ]
    notes = list(marks.notes)
    if coming:
        notes.append("The shadows of the faces are being drawn…")
    elif not signed and not found.sum:
        notes.append(_shadow_note(plane, step, outline))
        if outline is None and after is not None:
            notes.append(f"Blue: that of X{subscript(k + 1)}, once the step is taken.")
        if outline is None and earlier:
            notes.append("Thin lines: the shadows of earlier faces.")
    if plane.cone.n == PLANE and not backdrop:
        through = signed.vectors if signed else None
        layers += curve_layers(plane, step.before.factor, step.face_rank, through)
        if kernel > CURVES:
            notes.append(f"{CURVES} of the kernel's {kernel} curves are drawn.")
        if signed and kernel == CURVES:
            notes.append("The pink curve misses them all.")
    return flat_chart(plane, replace(marks, notes=notes), [*backdrop, *layers])


def curve_layers(
    plane: Plane, factor: Array, rank: int, through: Array | None = None
) -> list[Layer]:
    """For n = 2, zeros of the kernel of F Fᵀ.

    The first two pass `through` a ray's signed atoms, given as columns of monomials.
    """
    polynomials = kernel_polynomials(plane, factor, rank, through)
    shared = CURVES if through is None else 2
    first, further = (zero_curves(plane, some) for some in np.hsplit(polynomials, [shared]))
    style = stroke("ink", 1.1, line_alpha=0.4)
    return [
        Layer("curves", "line", coordinates(first), style, "kernel's curves"),
        Layer("new curve", "line", coordinates(further), stroke(colours.HIGH_RANK, 1.8)),
    ]


def with_squares(chart: Chart, plane: Plane, step: Step) -> Chart:
    """For n = 2, over the sum of the squares of the kernel of X_k: darker where it is nearer to 0.

    The shaded regions have holes, which only the stage can draw.
    """
    regions = small_squares(plane, step.before.factor, step.face_rank)
    layers = [
        Layer("squares", "area", coordinates(rings), tint(SQUARES, 0.11)) for rings in regions
    ]
    caption = chart.caption
    if layers:
        caption += " Sand: where the kernel's sum of squares is small."
    return replace(chart, layers=[*layers, *chart.layers], caption=caption.strip())


def flat_chart(plane: Plane, marks: Marks, under: Sequence[Layer] = ()) -> Chart:
    """The atoms' plane with these marks, over the layers `under`."""
    x, y = axes_around(plane.names, plane.centre, plane.half)
    names = name_layers(marks.names, marks.places, plane.centre, plane.half)
    return Chart(
        "The atoms' plane",
        x,
        y,
        [*under, *marks.layers, *names],
        square=bool(plane.half[0] == plane.half[1]),
        caption=" ".join(marks.notes),
    )


def space_chart(space: Plane, marks: Marks) -> Chart:
    """The atoms' space, for three variables.

    Each name is at its point, and the browser finds it a place.
    """
    x, y, z = axes_around(space.names, space.centre, space.half)
    names = []
    for name in marks.names:
        data = {**coordinates([name.place]), "text": [name.text]}
        names.append(Layer("name", "text", data, lettering(size=16), beats=(name.beat, 3)))
    caption = " ".join([*marks.notes, "Drag to turn."])
    return Chart("The atoms' space", x, y, marks.layers + names, True, caption, z=z)


def _filled(alpha: float) -> dict[str, object]:
    return {"fill_color": colours.ITERATE, "fill_alpha": alpha, **stroke(colours.ITERATE, 1.8)}


def _shadow_note(plane: Plane, step: Step, outline: Array | None) -> str:
    """A sentence on the shadow of a step's face, or on why it has none."""
    iterate = f"X{subscript(step.k)}"
    if step.face_dim == 1:
        return f"{iterate} is a single ray."
    if outline is None:
        where = "at this size" if step.face_dim > WHOLE_SPAN or step.corners else "in this picture"
        return f"The face of {iterate} has no shadow {where}."
    cut_off = "" if plane.holds(outline) else ", cut off by the picture's edge"
    return f"Blue: the shadow of the face of {iterate}{cut_off}."


def empty_plane_chart(plane: Plane, scene: Scene) -> Chart:
    """A viewport to put atoms in."""
    return flat_chart(plane, replace(planted_marks(plane, scene), notes=["There are no atoms."]))
