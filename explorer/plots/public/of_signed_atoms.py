"""Pictures of a high-rank ray as weighted points."""

from typing import TYPE_CHECKING

import holoviews as hv

from explorer.algebra.polynomials import SPACE
from explorer.checks.proofs import Certificate
from explorer.errors import InputError
from explorer.plots.drawing.elements import overlay_of
from explorer.plots.faces import solids
from explorer.plots.points.signed_points import signed_chart
from explorer.questions.rays.signed_atoms import SignedAtoms

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def signed_atoms(
    found: SignedAtoms, axes: tuple[int, int] = (0, 1), proof: Certificate | None = None
) -> hv.Overlay:
    """Draw signed atoms on a plane.

    Args:
        found: A result of `explorer.signed_atoms`.
        axes: The two coordinates to draw, counted from 0.
        proof: For two variables, the `certificate` that `find_measure` gave for the same matrix.
            Its polynomial is then drawn in place of the kernel's curves.

    Returns:
        A HoloViews overlay.

    Example:
        >>> ray = explorer.example("rank-7")
        >>> found = explorer.signed_atoms(ray.matrix, ray.cone, face=ray.face)
        >>> figure = plots.signed_atoms(found)
    """
    return overlay_of(signed_chart(found, axes, proof))


def signed_atoms_3d(found: SignedAtoms, axes: tuple[int, int, int] = (0, 1, 2)) -> "Figure":
    """Draw signed atoms in space, where they can be turned.

    Args:
        found: A result of `explorer.signed_atoms`.
        axes: The three coordinates to draw, counted from 0.

    Returns:
        A Plotly figure.

    Example:
        >>> ray = explorer.example("rank-6")
        >>> found = explorer.signed_atoms(ray.matrix, ray.cone, face=ray.face)
        >>> figure = plots.signed_atoms_3d(found)
    """
    from plotly.graph_objects import Figure

    if found.cone.n < SPACE or len(axes) != SPACE:
        raise InputError("A picture in three dimensions needs three variables, and three axes.")
    return Figure(solids.space_figure(signed_chart(found, axes)))
