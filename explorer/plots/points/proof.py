"""The polynomial that proves a matrix to have no measure, over the plane of its signed atoms."""

from fractions import Fraction

import numpy as np

from explorer.algebra.polynomials import PLANE, Polynomial, substituted
from explorer.engine.step import Step
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Chart, ColourScale, Layer, axes_around, dots
from explorer.plots.drawing.scene import Scene
from explorer.plots.points.signed import SignedPoints, number, plane_around, ray_layers
from explorer.questions.measures.find_measure import find_measure
from explorer.views.plane import Plane, plane_of

#: Cells along each side of the picture of p.
CELLS = 90

#: The diameter of the largest disc, in pixels.
DISC = 64.0

#: Past this share of its values in the viewport, p has the scale's last colour.
BRIGHTEST = 0.8


def _values(polynomial: Polynomial, plane: Plane, points: Array) -> Array:
    """p at points (m, 2). It is first moved to the viewport exactly, so that no digits cancel."""
    moved = substituted(polynomial, *(list(map(Fraction, v)) for v in (plane.centre, plane.half)))
    inner = (points - plane.centre) / plane.half
    return (inner[:, None] ** np.array(list(moved))).prod(axis=2) @ list(map(float, moved.values()))


def proof_chart(
    polynomial: Polynomial, plane: Plane, points: Array | None = None, weights: Array | None = None
) -> Chart:
    """p in two variables, with the signed atoms that its matrix is the sum of, if there are any."""
    plane = plane if points is None else plane_around(plane, points)
    steps = (2 * np.arange(CELLS) + 1) / CELLS - 1
    cells = plane.centre + plane.half * np.stack(np.meshgrid(steps, steps), axis=2).reshape(-1, 2)
    image = _values(polynomial, plane, cells).reshape(CELLS, CELLS)
    low = float(image[image > 0].min())
    high = float(np.quantile(image, BRIGHTEST))
    layers, caption = [], "p is never negative, so its scale can be logarithmic."
    if points is not None and weights is not None:
        signed_points = SignedPoints.of(plane, points, weights)
        values = _values(polynomial, plane, points)
        terms = (weights * values).real
        signed_points.tips[:] = [
            f"{tip}; p = {number(value.real)}" if real else tip
            for tip, value, real in zip(signed_points.tips, values, signed_points.real, strict=True)
        ]
        style = dots("ink", fill_alpha=0.08, line_width=1.5) | {"size": "@size"}
        discs = signed_points.layer("terms", signed_points.real, style)
        discs.data["size"] = DISC * np.sqrt(np.abs(terms[signed_points.real]) / np.abs(terms).max())
        layers = [discs, *ray_layers(signed_points)]
        owed = signed_points.negative
        high = max(high, float(values.real[owed].max(initial=0)))
        caption += (
            f" Each disc's area is |weight| × p. Negative weight takes away "
            f"{number(-terms[owed].sum(), 4)}, and the rest adds {number(terms[~owed].sum(), 4)}."
        )
    bounds = (*(plane.centre - plane.half), *(plane.centre + plane.half))
    scale = ColourScale(colours.SEQUENTIAL, low, max(high, 2 * low), log=True)
    field = Layer(
        "p", "image", {"image": np.maximum(image, low)}, {"scale": scale, "bounds": bounds}
    )
    x, y = axes_around(plane.names, plane.centre, plane.half)
    square = bool(plane.half[0] == plane.half[1])
    return Chart("The proof's polynomial p", x, y, [field, *layers], square, caption)


def ray_proof_chart(scene: Scene, step: Step) -> Chart | None:
    """The polynomial that proves a high-rank ray in two variables to have no measure, if one is
    found.
    """
    cone = scene.cone
    if cone.n != PLANE or step.ray_rank == 1 or not step.verified:
        return None
    plane = plane_of(step.ray, cone)
    proof = find_measure(step.ray, cone).certificate
    return (
        proof_chart(proof.polynomial, plane, *signed_points(scene, step))
        if plane and proof
        else None
    )


def signed_points(scene: Scene, step: Step | None) -> tuple[Array, ...]:
    """The points and weights of a step's t M, or else of X; () where there are none."""
    if step is None and scene.steps and scene.steps[0].face_dim == 1:
        step = scene.steps[0]
    if step:
        found, scale = scene.signed(step).sum, step.t
    else:
        found = scene.points.face(scene.steps[0]).sum if scene.steps else None
        scale = 1.0
    if found is None or not found.finite.all():
        return ()
    return found.places, scale * found.weights * found.units
