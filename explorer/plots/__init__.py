"""Plots as plain functions from a step, result or study to a HoloViews object."""

from functools import partial
from typing import Any

import holoviews as hv

from explorer.checks.proofs import Certificate
from explorer.engine.result import Decomposition
from explorer.engine.step import Step
from explorer.errors import InputError, whole_number
from explorer.experiments.study import Study
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.plots.drawing.chart import standalone as _standalone
from explorer.plots.drawing.scene import Scene as _Scene
from explorer.plots.faces import solids as _solids
from explorer.plots.faces.sections import section_chart as _section_chart
from explorer.plots.faces.sections import step_drawing as _step_drawing
from explorer.plots.matrices import spectra as _spectra
from explorer.plots.matrices import steps as _steps
from explorer.plots.matrices import sums as _sums
from explorer.plots.points.atoms import atoms_chart as _atoms_chart
from explorer.plots.points.plane import plane_chart as _plane_chart
from explorer.plots.points.signed_points import signed_chart as _signed_chart
from explorer.plots.stage.export import save_html
from explorer.plots.studies import ranks as _ranks
from explorer.plots.studies import transition as _transition
from explorer.questions.rays.signed_atoms import SignedAtoms
from explorer.views import plane as _plane

__all__ = [
    "face_dimensions",
    "face_section",
    "face_section_3d",
    "face_sizes",
    "nested_faces",
    "progress",
    "rank_by_s",
    "rank_by_seed",
    "rank_by_step",
    "rank_histogram",
    "rank_intervals",
    "ray",
    "ray_emergence",
    "ray_spectrum",
    "ray_sum",
    "recovered_atoms",
    "recovery_errors",
    "recovery_rate",
    "save_html",
    "signed_atoms",
    "signed_atoms_3d",
    "spectrum",
]


def spectrum(step: Step) -> Any:
    """Eigenvalues before and after a step, with the rank cut and those that reach zero."""
    return _standalone(_spectra.spectrum_chart(step))


def ray(step: Step, cone: Cone) -> Any:
    """M_k as a heat map."""
    return _standalone(_steps.ray_chart(step, cone))


def ray_spectrum(step: Step, cone: Cone) -> Any:
    """The nonzero eigenvalues of M_k."""
    return _standalone(_spectra.ray_spectrum_chart(step, cone))


def face_section(result: Decomposition, k: int = 1) -> Any:
    """A true 2-D section of the face of step k."""
    return _standalone(_section_chart(_step_drawing(_Scene.of(result.steps, result.cone), k)))


def nested_faces(
    result: Decomposition,
    k: int = 1,
    planted: Atoms | None = None,
    axes: tuple[int, int] = (0, 1),
) -> Any:
    """The faces up to step k on the plane of two coordinates; at n = 2, with kernel curves."""
    k, plane = _step_number(result, k), _plane.plane_of(result.matrix, result.cone, planted, axes)
    if plane is None:
        raise InputError("The atoms' plane needs rows for 1 and both coordinates, and some mass.")
    shadows = partial(_plane.face_shadow, plane, result.steps)
    scene = _Scene.of(result.steps, result.cone, planted)
    return _standalone(_plane_chart(plane, scene, k, shadows), 520, 560)


def signed_atoms(
    found: SignedAtoms, axes: tuple[int, int] = (0, 1), proof: Certificate | None = None
) -> Any:
    """The result of `explorer.signed_atoms`, on two coordinates.

    In two variables the kernel's curves are drawn too or, given the `proof` that `find_measure`
    found for the same matrix, its polynomial.
    """
    return _standalone(_signed_chart(found, axes, proof), 560, 560)


def signed_atoms_3d(found: SignedAtoms, axes: tuple[int, int, int] = (0, 1, 2)) -> Any:
    """The same on three coordinates, as a Plotly figure that can be turned."""
    from plotly.graph_objects import Figure

    if found.cone.n < 3 or len(axes) != 3:
        raise InputError("A picture in three dimensions needs three variables, and three axes.")
    return Figure(_solids.space_figure(_signed_chart(found, axes)))


def ray_sum(result: Decomposition, k: int | None = None) -> Any:
    """X as heat maps of t_j M_j up to step k (the last by default), and what is left."""
    k = _step_number(result, len(result.steps) if k is None else k)
    scene = _Scene.of(result.steps, result.cone)
    tiles = [*(_sums.ray_tile(scene, j + 1) for j in range(k)), _sums.rest_tile(result.steps, k)]
    drawn = [_standalone(t, 210, 180).opts(title=f"{t.title}: {t.caption}") for t in tiles if t]
    return hv.Layout(drawn).cols(4).opts(shared_axes=False, backend="bokeh")


def _step_number(result: Decomposition, k: int) -> int:
    if not result.steps or whole_number("k", k, 0) > len(result.steps):
        raise InputError(f"The run has {len(result.steps)} steps, so it has no picture at k={k}.")
    return int(k)


def face_section_3d(result: Decomposition, k: int = 1) -> Any:
    """A true 3-D section of the face of step k, as a Plotly figure."""
    from plotly.graph_objects import Figure

    return Figure(_solids.solid_figure(_step_drawing(_Scene.of(result.steps, result.cone), k, 3)))


def face_sizes(result: Decomposition) -> Any:
    """Face dimension, face rank and ray rank over the steps."""
    return _standalone(_steps.faces_chart(result.steps))


def ray_emergence(result: Decomposition) -> Any:
    """The face's dimension along a run, and whether an atom is left in its range."""
    return _standalone(_steps.emergence_chart(result.target, result.steps))


def rank_intervals(result: Decomposition) -> Any:
    """The ranks that each step's face allows, the rank that it gave, and Pataki's bound."""
    return _standalone(_steps.interval_chart(result.cone, result.steps))


def progress(result: Decomposition) -> Any:
    """t_k and the residual over the steps."""
    return _standalone(_steps.progress_chart(result.steps))


def recovered_atoms(result: Decomposition, planted: Atoms | None = None) -> Any:
    """The recovered atoms, over the planted ones if given."""
    return _standalone(_atoms_chart(result.atoms, result.cone.variables, planted))


def recovery_rate(study: Study, other: Study | None = None) -> Any:
    """The recovery rate over s; `other` overlays a study of the other rule."""
    return _standalone(_transition.recovery_chart(study, *([other] if other else [])))


def recovery_errors(study: Study, other: Study | None = None) -> Any:
    """e_w and e_z over s; `other` overlays a study of the other rule."""
    return _standalone(_transition.errors_chart(study, *([other] if other else [])))


def face_dimensions(study: Study) -> Any:
    """The measured face dimension over s, against the formula."""
    return _standalone(_transition.dimension_chart(study))


def rank_histogram(study: Study, s: int | None = None) -> Any:
    """How many rays have each rank, at one s or over all."""
    return _standalone(_ranks.histogram_chart(study, s))


def rank_by_s(study: Study) -> Any:
    """For each s, the share of rays with each rank."""
    return _standalone(_ranks.heat_chart(study))


def rank_by_seed(study: Study, s: int) -> Any:
    """The ranks met in each trial."""
    return _standalone(_ranks.seeds_chart(study, s))


def rank_by_step(study: Study, s: int) -> Any:
    """The ranks met at each step."""
    return _standalone(_ranks.order_chart(study, s))
