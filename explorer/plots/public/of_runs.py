"""Pictures of a whole decomposition, or of the face at one of its steps."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import holoviews as hv

from explorer.engine.result import Decomposition
from explorer.errors import InputError, whole_number
from explorer.geometry.atoms import Atoms
from explorer.plots.drawing.elements import layout_of, overlay_of
from explorer.plots.drawing.scene import Scene
from explorer.plots.faces import solids
from explorer.plots.faces.sections import Drawing, section_chart, step_drawing
from explorer.plots.matrices import basis, steps, sums
from explorer.plots.points.atoms import atoms_chart
from explorer.plots.points.plane import plane_chart
from explorer.views.atom_basis import MAX_BASIS_ATOMS, RunBasis
from explorer.views.plane import face_shadow, plane_of

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: The width and height in pixels of each plot of a layout.
PANEL = (460, 380)
TILE = (260, 200)


def nested_faces(
    result: Decomposition,
    k: int = 1,
    planted: Atoms | None = None,
    axes: tuple[int, int] = (0, 1),
) -> hv.Overlay:
    """Draw the faces up to step k on a plane. In two variables, the kernel's curves are added.

    Args:
        result: A `Decomposition`.
        k: The number of the step, or 0 for X before the first.
        planted: The `Atoms` that X was built from, which are then drawn too.
        axes: The two coordinates to draw, counted from 0.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.nested_faces(result, 2, cube.planted, axes=(0, 2))
    """
    k = _step_number(result, k)
    plane = plane_of(result.matrix, result.cone, planted, axes)
    if plane is None:
        raise InputError("The atoms' plane needs rows for 1 and both coordinates, and some mass.")
    shadows = partial(face_shadow, plane, result.steps)
    scene = Scene.of(result.steps, result.cone, planted)
    return overlay_of(plane_chart(plane, scene, k, shadows))


def atom_basis(result: Decomposition, k: int = 1, planted: Atoms | None = None) -> hv.Layout:
    """Draw step k in the basis of the atoms, where X is the identity and an atom is one cell.

    Args:
        result: A `Decomposition`.
        k: The number of the step, or 0 for X before the first.
        planted: The independent `Atoms` that X was built from. Certified atoms need not be given.

    Returns:
        A HoloViews layout of X_k, t_k M_k, the angles of the mixed terms, and the rays of the run.

    Example:
        >>> cone = explorer.MomentCone(n=4, d=2)
        >>> planted = cone.sample(s=13, seed=0)
        >>> result = explorer.decompose(cone.matrix(planted.points, planted.weights), cone)
        >>> figure = plots.atom_basis(result, 2, planted)
    """
    k = _step_number(result, k)
    found = RunBasis(result.target, planted).of(result.steps)
    if found is None:
        raise InputError(
            f"There is no basis of atoms: it needs up to {MAX_BASIS_ATOMS} independent ones that "
            "add up to X. Give those that X was built from as `planted`, or draw `rank_intervals`."
        )
    squares = [
        basis.before_chart(found, result.steps, k),
        basis.ray_cells_chart(found, result.steps, k),
    ]
    wide = [basis.angles_chart(found, result.steps, k), basis.kinds_chart(found, result.steps)]
    return layout_of([*squares, *wide], columns=2, size=PANEL)


def face_section(result: Decomposition, k: int = 1) -> hv.Overlay:
    """Draw a true plane section through the face of step k.

    Args:
        result: A `Decomposition`.
        k: The number of the step, or 0 for X before the first.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.face_section(result, 1)
    """
    return overlay_of(section_chart(_drawing(result, k, 2)))


def face_section_3d(result: Decomposition, k: int = 1) -> "Figure":
    """Draw a true solid section through the face of step k.

    Args:
        result: A `Decomposition`.
        k: The number of the step, or 0 for X before the first.

    Returns:
        A Plotly figure.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.face_section_3d(result, 1)
    """
    from plotly.graph_objects import Figure

    return Figure(solids.solid_figure(_drawing(result, k, 3)))


def ray_sum(result: Decomposition, k: int | None = None) -> hv.Layout:
    """Draw X as a sum: a heat map of each t_j M_j, and one of what is left.

    Args:
        result: A `Decomposition`.
        k: The last step to draw. By default all are drawn.

    Returns:
        A HoloViews layout.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.ray_sum(result)
    """
    k = _step_number(result, len(result.steps) if result and k is None else k or 0)
    scene = Scene.of(result.steps, result.cone)
    tiles = [*(sums.ray_tile(scene, j + 1) for j in range(k)), sums.rest_tile(result.steps, k)]
    titled = [replace(tile, title=f"{tile.title}: {tile.caption}") for tile in tiles if tile]
    return layout_of(titled, columns=4, size=TILE)


def face_sizes(result: Decomposition) -> hv.Overlay:
    """Draw the dimension of the face, its rank and the rank of the ray, over the steps.

    Args:
        result: A `Decomposition`.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.face_sizes(result)
    """
    return overlay_of(steps.faces_chart(result.steps))


def ray_emergence(result: Decomposition) -> hv.Overlay:
    """Draw the dimension of the face over the steps, and whether its range still holds an atom.

    Args:
        result: A `Decomposition`.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.ray_emergence(result)
    """
    return overlay_of(steps.emergence_chart(result.target, result.steps))


def rank_intervals(result: Decomposition) -> hv.Overlay:
    """Draw the ranks that each step's face allows, the rank that it gave, and Pataki's bound.

    Args:
        result: A `Decomposition`.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.rank_intervals(result)
    """
    return overlay_of(steps.interval_chart(result.cone, result.steps))


def progress(result: Decomposition) -> hv.Overlay:
    """Draw t_k and the residual over the steps.

    Args:
        result: A `Decomposition`.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.progress(result)
    """
    return overlay_of(steps.progress_chart(result.steps))


def recovered_atoms(result: Decomposition, planted: Atoms | None = None) -> hv.Overlay:
    """Draw the atoms that a run found.

    Args:
        result: A `Decomposition`.
        planted: The `Atoms` that X was built from, which are then drawn too.

    Returns:
        A HoloViews overlay.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> figure = plots.recovered_atoms(result, cube.planted)
    """
    if not result.cone.n:
        raise InputError(f"There are no atoms to draw. {result.cone.wording.without_points}")
    return overlay_of(atoms_chart(result.atoms, result.cone.variables, planted))


def _drawing(result: Decomposition, k: int, dimension: int) -> Drawing:
    """At k = 0 it shows the first face, before any ray is chosen."""
    k = _step_number(result, k)
    return step_drawing(Scene.of(result.steps, result.cone), max(k, 1), dimension, taken=k > 0)


def _step_number(result: Decomposition, k: int) -> int:
    """k, provided that the run has such a step."""
    if result is None:
        raise InputError("There is no result yet. A model has one once `run()` has been called.")
    if not result.steps or whole_number("k", k, 0) > len(result.steps):
        raise InputError(f"The run has {len(result.steps)} steps, so it has no picture at k={k}.")
    return int(k)
