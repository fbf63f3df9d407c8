"""The result of `explorer.signed_atoms` as a picture of its own."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.algebra.polynomials import PLANE, SPACE
from explorer.checks.proofs import Certificate
from explorer.errors import InputError
from explorer.plots.drawing.chart import Chart
from explorer.plots.points.marks import Marks
from explorer.plots.points.plane import curve_layers, flat_chart, space_chart
from explorer.plots.points.proof import proof_chart
from explorer.plots.points.signed import (
    SignedPoints,
    face_layers,
    plane_around,
    ray_layers,
    weight_names,
)
from explorer.questions.rays.signed_atoms import SignedAtoms
from explorer.views.plane import Plane, plane_of


def _plane(found: SignedAtoms, axes: Sequence[int]) -> Plane:
    """A plane in these variables that holds all the points."""
    if not len(found.points):
        raise InputError(f"There is nothing to draw. {found.summary}")
    plane = plane_of(found.cone.matrix(found.points.real), found.cone, axes=axes)
    if plane is None:
        raise InputError("The atoms' plane needs two variables, or degree 2 in one.")
    return plane_around(plane, found.points)


def signed_chart(
    found: SignedAtoms, axes: Sequence[int] = (0, 1), proof: Certificate | None = None
) -> Chart:
    """Signed atoms on two coordinates, or in three.

    In two variables it adds the kernel's curves, or a proof.
    """
    plane, cone = _plane(found, axes), found.cone
    if proof:
        if (
            not isinstance(proof, Certificate)
            or cone.n != PLANE
            or len(min(proof.polynomial)) != PLANE
        ):
            raise InputError("proof must be the certificate of find_measure, in two variables.")
        return proof_chart(proof.polynomial, plane, found.points, found.weights)
    signed_points = SignedPoints.of(plane, found.points, found.weights)
    measure = not signed_points.negative.any() and not found.weights[~signed_points.real].any()
    layers = (
        face_layers(signed_points, np.flatnonzero(found.weights == 0))
        if measure
        else ray_layers(signed_points)
    )
    marks = Marks(layers, weight_names(signed_points))
    title = "Atoms and ghosts" if measure else "Signed atoms"
    if len(axes) == SPACE:
        return replace(space_chart(plane, marks), title=title)
    curves = []
    if cone.n == PLANE:
        rank = cone.size - found.kernel.shape[1]
        through = cone.vectors(np.c_[np.ones(len(found.points)), found.points])
        factor = np.linalg.svd(found.kernel)[0][:, -rank:]
        curves = curve_layers(plane, factor, rank, None if measure else through)
    return replace(flat_chart(plane, marks, curves), title=title)
