"""The ghost's weight, falling from its value in X_k to the least that leaves a PSD matrix.

It is drawn as a step is: beat 2 while the weight falls, and beat 3 once the rank has dropped.
"""

from dataclasses import replace

import numpy as np

from explorer.algebra.polynomials import PLANE, SPACE
from explorer.algebra.variables import subscript
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, stroke, table, tint
from explorer.plots.drawing.labels import Name
from explorer.plots.drawing.scene import Scene
from explorer.plots.faces.sections import Drawing, drawing
from explorer.plots.points.marks import Marks, planted_marks
from explorer.plots.points.plane import curve_layers, flat_chart, space_chart
from explorer.plots.points.signed import SignedPoints, face_layers, number, ray_layers
from explorer.views.plane import Plane
from explorer.views.section import section
from explorer.views.signed.ghost import GhostFace

#: Equal moves of the slider from end to end.
NOTCHES = 100


def weights_of(face: GhostFace) -> Array:
    """The ghost's weight at each notch, in the input's units."""
    return np.linspace(face.weight, face.least, NOTCHES + 1) * face.unit


def spectra_of(face: GhostFace) -> Array:
    """The eigenvalues at each notch, descending: (NOTCHES + 1, N)."""
    vector = face.sum.vectors[:, face.ghost]
    taken = np.linspace(0, face.weight - face.least, NOTCHES + 1)
    return np.linalg.eigvalsh(face.matrix - taken[:, None, None] * np.outer(vector, vector))[
        :, ::-1
    ]


def points_chart(plane: Plane, scene: Scene, face: GhostFace) -> Chart:
    """A ghost among its atoms, on their plane or in their space."""
    rank = len(face.relation) - 1
    lowest = face.at(face.least)
    first, last = (SignedPoints.of_sum(plane, state.sum) for state in (face, lowest))
    own = np.arange(rank + 1) == face.ghost
    planted = planted_marks(plane, scene)
    _, atoms, ring, owed = face_layers(last, [face.ghost])
    fading = first.layer("fading", own, {**atoms.style, "size": "@size"})
    fall = face.weight - face.least

    def resized(layer: Layer, start: float, end: float) -> Layer:
        """Its size follows the weight, and under 0 it is not drawn."""
        style, data = {**layer.style, "size": "@size"}, {**layer.data, "size": [end]}
        return replace(layer, style=style, data=data, start={"size": [start]})

    sliding = [
        atoms,
        resized(owed, 19 * face.weight / face.least, 19),
        *([resized(fading, 11, 11 - 11 * fall / face.weight)] if face.weight > 0 else []),
    ]
    untipped = {name: values for name, values in ring.data.items() if name != "tip"}
    layers = [replace(ring, data=untipped), *(replace(s, beats=(0, 2)) for s in sliding)]
    marks = Marks(
        planted.layers + layers + ray_layers(last, (3, 3)),
        [Name(first.at[face.ghost], "ghost"), *planted.names],
        [] if face.sum.finite[face.ghost] else ["The ghost is at infinity."],
    )
    if len(plane.centre) == SPACE:
        return space_chart(plane, marks)
    under = []
    if plane.cone.n == PLANE:
        curves, new = curve_layers(
            plane, lowest.snapshot(rank - 1).factor, rank - 1, face.sum.vectors
        )
        under = [curves, replace(new, beats=(3, 3))]
        missed = "every point" if face.relation.all() else "the ghost"
        marks.notes.append(f"At the least weight a new curve joins, and misses {missed}.")
    return flat_chart(plane, marks, under)


def lowering_drawing(scene: Scene, face: GhostFace, k: int, dimension: int) -> Drawing:
    """The ghost's own cut, with X_k sliding away from the ghost's corner."""
    cut = section([face.lowering(k)], 1, dimension, face)
    still = drawing(cut, scene, taken=False)
    end = drawing(cut, scene, taken=True).dots[2]
    caption = f"The face, of dimension {cut.step.face_dim}, bulges past its measures."
    named = replace(end, name=f"rank {end.rank}")
    return replace(still, caption=caption, dots=[*still.dots, named], moving=True)


def ray_drawing(scene: Scene, face: GhostFace, k: int, dimension: int) -> Drawing:
    """M_k alone, on the rim of the face that its signed atoms span."""
    lowering = lowering_drawing(scene, face, k, dimension)
    name = f"M{subscript(k)}"
    *corners, ray = lowering.dots[1:]
    return replace(
        lowering,
        title=f"{name} in the face of its {len(face.relation)} points",
        caption=f"{name}, of rank {ray.rank}, is on the round rim, past the measures.",
        dots=[
            replace(ray, name=name, beat=0),
            *(replace(dot, name=dot.name.replace("ghost", "negative atom")) for dot in corners),
        ],
        moving=False,
    )


def eigenvalues_chart(face: GhostFace, spectra: Array) -> Chart:
    """Each eigenvalue over the ghost's weight. The last leaves the log axis as it falls to 0."""
    weights = weights_of(face)
    values = spectra[:, : len(face.relation) - 1]
    low, high = values[-2, -1] / 2, 2 * values.max()
    ends = (weights[-1], weights[0])
    top = min(weights[0], 0)

    def lines(columns: Array) -> dict[str, Array]:
        parted = np.r_[np.maximum(columns, low), np.full((1, columns.shape[1]), np.nan)]
        return {"x": np.tile(np.r_[weights, np.nan], columns.shape[1]), "y": parted.T.ravel()}

    bands = [(ends[0], low, top, high, colours.HIGH_RANK), (top, low, ends[1], high, colours.ATOM)]
    tinted = tint("@colour", 0.16)
    cursor = table([(ends[0], low, ends[0], high)], "x0 y0 x1 y1")
    return Chart(
        "Eigenvalues, by the ghost's weight",
        Axis("", ends, ticks={0: "0"} if ends[1] >= 0 else {}),
        Axis("", (low, high), log=True),
        [
            Layer("bands", "bars", table(bands, "x0 y0 x1 y1 colour"), tinted),
            Layer("others", "line", lines(values[:, :-1]), stroke(colours.ITERATE, 1.2)),
            Layer("falling", "line", lines(values[:, -1:]), stroke(colours.HIGH_RANK, 2.5)),
            Layer(
                "cursor",
                "segments",
                cursor,
                stroke("ink", 2),
                start={"x0": [ends[1]], "x1": [ends[1]]},
            ),
        ],
        caption=f"The last is 0 at the weight {number(ends[0])}.",
    )


def sentences(face: GhostFace) -> list[str]:
    """While the ghost's weight is 0 or more, while it is negative, and at its least."""
    rank = len(face.relation) - 1
    ray = (
        f"No atom is left in the range: this is an extreme ray, {rank} atoms minus one."
        if face.relation.all()
        else "Any lower, and the matrix would not be PSD."
    )
    return [
        "No weight is negative, so this matrix is a sum of atoms.",
        "With a negative weight this matrix is no sum of atoms, and yet it is still PSD.",
        f"An eigenvalue is 0, and the rank is {rank - 1}. {ray}",
    ]
