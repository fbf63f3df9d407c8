"""An empty film for a model, with the pictures that the user has chosen."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from explorer.models.decomposition import DecompositionModel
from explorer.models.sources import Source
from explorer.plots.drawing.scene import Scene
from explorer.plots.points.levels import problem_layers
from explorer.plots.stage.bodies import BodyPicture
from explorer.plots.stage.film import Film
from explorer.questions.spectrahedra.spectrahedron import spectrahedron_of
from explorer.ui.panels.stage_state import Subject
from explorer.views.atom_basis import RunBasis
from explorer.views.plane import Plane, plane_of, space_of

#: The variables that are drawn of a spectrahedron, until the user chooses others.
FIRST_AXES: tuple[int, ...] = (0, 1, 2)


def new_film(
    model: DecompositionModel,
    subject: Subject,
    without: Collection[str],
    judged: bool,
    earlier: Film | None,
) -> Film:
    """A film with no stills yet, for a stage `without` some parts.

    `judged` shows the verdict at every step. `earlier` is a film of the same run in another view,
    whose computations are kept.
    """
    source = model.source
    scene = earlier.scene if earlier else Scene.of((), model.cone, source.planted, source.face)
    basis = earlier.basis if earlier else RunBasis(model.target, source.planted)
    body = None if "body" in without else _body_picture(model, subject.body_axes)
    objectives = subject.objectives
    if objectives is None:
        objectives = body is not None and not body.is_section
    objectives = objectives and "sphere" not in without
    film = Film(scene, None, solid=subject.solid, basis=basis, body=body, objectives=objectives)
    if "plane" in without or subject.picture == "basis":
        return replace(film, pictures=(subject.picture,))

    plane = _zoomed(plane_of(model.matrix, model.cone, source.planted, subject.axes), source)
    space = _zoomed(space_of(model.matrix, model.cone, source.planted), source)
    if plane and subject.window:
        centre, half = np.array(subject.window)
        plane = replace(plane, centre=centre, half=half)
    backdrop = []
    if plane and source.answer and source.answer.minimum.box:
        backdrop = problem_layers(source.answer.problem, plane.centre, plane.half)
    held = bool(subject.window)
    return replace(film, plane=plane, space=space, backdrop=backdrop, whole=judged, held=held)


def _body_picture(model: DecompositionModel, axes: tuple[int, ...]) -> BodyPicture | None:
    """Of the model's spectrahedron, if it has one: in these variables, if they are three of its."""
    spectrahedron = spectrahedron_of(model.cone)
    if spectrahedron is None:
        return None
    variables = set(range(len(spectrahedron.variables)))
    valid = len(axes) == len(set(axes) & variables) == len(FIRST_AXES)
    return BodyPicture(spectrahedron, model.matrix, axes if valid else FIRST_AXES)


def _zoomed(plane: Plane | None, source: Source) -> Plane | None:
    """Around a problem's box, where there is one."""
    if plane and source.answer and source.answer.minimum.box:
        centre, half = source.answer.minimum.box
        return plane.around(centre, half, source.answer.points_of_interest)
    return plane
