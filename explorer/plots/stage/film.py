"""A run as stills of plain data, which `static/stage.js` plays with no server.

Still k holds the charts of step k, and still 0 the first face. The app and the exported page both
show a film.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import numpy as np

from explorer.algebra.polynomials import PLANE, SPACE
from explorer.engine.step import Step
from explorer.engine.summary import describe_step
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import with_points
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import Array
from explorer.plots.drawing.chart import Axis, Chart, Layer
from explorer.plots.drawing.scene import Scene
from explorer.plots.faces import ghost
from explorer.plots.faces.sections import Drawing, section_chart, step_drawing
from explorer.plots.faces.solids import solid_data
from explorer.plots.matrices.basis import (
    angles_chart,
    iterate_chart,
    kind_sentence,
    kinds_chart,
    ray_cells_chart,
)
from explorer.plots.matrices.spectra import on_axis, spectrum_chart
from explorer.plots.matrices.steps import faces_chart, interval_chart, matrix_chart, ray_chart
from explorer.plots.matrices.structure import structure_chart
from explorer.plots.matrices.sums import falling_chart, ray_tile, rest_tile
from explorer.plots.points.marks import step_marks
from explorer.plots.points.plane import plane_chart, space_chart, with_squares
from explorer.plots.points.proof import ray_proof_chart
from explorer.plots.points.signed import number, plane_around
from explorer.plots.stage import captions
from explorer.plots.stage.bodies import BodyPicture
from explorer.plots.stage.spheres import no_sphere, sphere_data
from explorer.plots.stage.wire import Json, chart_data, significant, to_json
from explorer.views.atom_basis import RunBasis
from explorer.views.objective_map import has_map
from explorer.views.plane import Plane, face_shadow, probes
from explorer.views.signed.ghost import GhostFace, face_around

#: Corners that are offered by name, heaviest first; and rays that the sum shows at once.
OFFERED = 12
TILES = 10

#: Past this many rows the browser words each eigenvalue's tip itself, which keeps the stills small.
TIPPED_ROWS = 40

#: Up to this many rows, the browser redraws the kernel's curves itself while an atom is dragged.
LIVE_ROWS = 28

#: Rows of a ray that its heat map on the stage shows.
RAY_ROWS = 60

#: Up to this many rows, the shadows of a still take a few tenths of a second at most.
QUICK_SHADOW_ROWS = 10

#: In place of the number of steps that a still rests on: it lacks its shadows or its objectives.
SKETCHED = -1

#: From this many variables on, a plane shows too little, and the atoms' basis is shown first.
BASIS_FROM = 4

Picture = Literal["plane", "basis"]


def usual_picture(cone: Cone) -> Picture:
    """The picture that a run opens on."""
    return "basis" if cone.has_atoms and cone.n >= BASIS_FROM else "plane"


@dataclass(eq=False)
class Film:
    """The stills of a run, drawn on demand.

    As the run grows, `replace` gives a film that shares what was drawn.
    """

    scene: Scene
    plane: Plane | None
    #: For three variables, the viewport of all three.
    space: Plane | None = None
    #: Whether sections are solids. None draws a tetrahedron whole, and cuts all else flat.
    solid: bool | None = False
    #: Drawn under the faces on the plane.
    backdrop: Sequence[Layer] = ()
    #: Whether stills also hold the run's faces and the proofs for its rays.
    detailed: bool = False
    #: Whether the first still shows every ray of the run, for a figure that cannot be stepped.
    whole: bool = False
    #: Whether the user chose the plane's viewport.
    held: bool = False
    #: Whether the run has ended.
    ended: bool = True
    #: Finds the atoms' basis. Without it, only the plane and the section can be shown.
    basis: RunBasis | None = None
    #: The pictures that stills hold. The first is shown at the start.
    pictures: tuple[Picture, ...] = ("plane",)
    #: Where the cone is over a spectrahedron, the picture of that.
    body: BodyPicture | None = None
    #: Whether stills hold the map of the objectives.
    objectives: bool = False
    #: By step: how many steps each rests on, and its JSON.
    stills: dict[int, tuple[int, str]] = field(default_factory=dict)
    shadows: dict[int, Array | None] = field(default_factory=dict)

    @property
    def steps(self) -> Sequence[Step]:
        """The steps so far."""
        return self.scene.steps

    def same_as(self, other: "Film") -> bool:
        """Whether both share their stills, and know the same of the run."""
        grown = (len(self.steps), self.ended) != (len(other.steps), other.ended)
        return self.stills is other.stills and not grown

    def has(self, k: int) -> bool:
        """Whether still k has been drawn, with all that is now known of the run."""
        return k in self.stills and self.stills[k][0] == self._known(k)

    def _known(self, k: int) -> int:
        """How many steps still k rests on: the next few, or all the corners of a simplex."""
        ahead = self.steps[: k + 4]
        return len(self.steps) if (ahead[-1].corners or self.whole) and self.ended else len(ahead)

    def draw(self, k: int) -> None:
        """Draw still k in full, unless it is there."""
        if not self.has(k):
            checkpoint()
            self.stills[k] = self._known(k), to_json(self._still(k))

    def sketch(self, k: int) -> None:
        """Draw still k at once. It lacks whatever would take long, until it is drawn."""
        step = self.steps[max(k, 1) - 1]
        large = self.scene.cone.size > QUICK_SHADOW_ROWS and not self.steps[0].corners
        slow_shadows = large and step.k not in self.shadows
        slow_objectives = self.objectives and has_map(step) and not step.corners
        if (
            not (slow_shadows or slow_objectives)
            or "plane" not in self.pictures
            or k in self.stills
        ):
            return self.draw(k)
        checkpoint()
        self.stills[k] = SKETCHED, to_json(self._still(k, sketched=True))

    def text(self, stills: Iterable[int], **header: object) -> str:
        """JSON with those of the stills that are drawn. The others are forgotten."""
        for k in self.stills.keys() - set(stills):
            del self.stills[k]
        listed = ",".join(f'"{k}":{text}' for k, (_, text) in self.stills.items())
        whole = rest_tile(self.steps, 0) if self.steps else None
        cone = self.scene.cone
        header = {"turned": self._starts_signed, **header}
        header.update(total=len(self.steps), ended=self.ended, whole=whole and chart_data(whole))
        header.update(picture=self.pictures[0], **self._whole_run())
        if cone.forms is not None and cone.n == PLANE and cone.size <= LIVE_ROWS:
            cone = with_points(cone)
            header["kernel"] = {"exponents": cone.monomials, "probes": probes(cone).T.round(6)}
        return f'{to_json(header)[:-1]},"stills":{{{listed}}}}}'

    def _whole_run(self) -> Json:
        """What the two pictures are called, and the chart of ranks that all stills share."""
        basis = self.basis and self.basis.of(self.steps)
        cone = self.scene.cone
        header: Json = {
            "hasBasis": bool(basis),
            "planeName": "Plane and section" if cone.has_atoms else "Section",
            "objectives": self.objectives,
        }
        if self.body:
            header["planeName"] = "The set"
        if self.body and "plane" in self.pictures and self.steps:
            header["body"] = self.body.data
        if "basis" in self.pictures and self.steps:
            ranks = kinds_chart(basis, self.steps) if basis else interval_chart(cone, self.steps)
            header["ranks"] = chart_data(ranks)
        return header

    @property
    def _starts_signed(self) -> bool:
        """Whether X has a ghost or is a high-rank ray, which a flat picture would hide."""
        if not (self.space and self.steps and "plane" in self.pictures):
            return False
        first = self.steps[0]
        return bool(self.scene.points.face(first).sum or first.face_dim == 1 < first.ray_rank)

    def shadow(self, k: int) -> Array | None:
        """The outline of face k on the plane; None while it needs steps that are not known yet."""
        step = self.steps[k - 1]
        if self.plane is None or (step.corners and len(self.steps) < k - 1 + step.face_dim):
            return None
        if k not in self.shadows:
            self.shadows[k] = face_shadow(self.plane, self.steps, k)
        return self.shadows[k]

    def _still(self, k: int, sketched: bool = False) -> Json:
        """All that the stage shows at step k. A `sketched` one leaves out what takes long."""
        scene, steps, taken = self.scene, self.steps, k > 0
        step, rest = steps[max(k, 1) - 1], rest_tile(steps, k)
        sentence, hint = (describe_step(step, scene.cone), "") if taken else _opening(step)
        still: Json = {
            "readouts": captions.readouts(steps, k),
            "chain": captions.chain(steps, k),
            "sentence": sentence,
            "hint": hint,
            "t": step.t if taken else 0,
            "single": step.face_dim == 1,
            "spectrum": self._spectrum(step, taken),
            "bars": chart_data(falling_chart(step, taken)),
            "tiles": [
                {**chart_data(ray_tile(scene, j)), "k": j, "high": steps[j - 1].high}
                for j in range(max(k - TILES, 0) + 1, k + 1)
            ],
            "rest": rest and chart_data(rest),
        }
        corners = steps[k].corners if k < len(steps) else ()
        offers = [(corner, scene.corner_letter(corner)) for corner in corners[:OFFERED]]
        still["corners"] = sorted((o for o in offers if o[1] and len(corners) > 1), key=_by_letter)
        if "plane" in self.pictures:
            still |= self._plane_and_section(k, sketched)
        if "basis" in self.pictures:
            still |= self._in_basis(k)
        if self.detailed:
            proof = ray_proof_chart(scene, step) if taken else None
            still["details"] = [
                chart_data(chart) for chart in (proof, faces_chart(steps, k)) if chart
            ]
        return still

    def _plane_and_section(self, k: int, sketched: bool) -> Json:
        """The part of a still with the atoms' plane, the section, the body and the sphere."""
        scene, step = self.scene, self.steps[max(k, 1) - 1]
        still: Json = {"hasSphere": has_map(step)}
        if self.objectives:
            still["sphere"] = self._sphere(step, sketched)
        if self.body:
            still["body"] = self.body.still(scene, k)
        if self.body and not self.body.is_section:
            return still
        still |= self._cut(step, k > 0)
        if self.plane:
            plane = self.plane if self.held else self._framing(self.plane)
            outlines = None if sketched else self.shadow
            chart = plane_chart(plane, scene, k, outlines, self.backdrop, self.whole)
            if scene.cone.n == PLANE and not self.backdrop:
                chart = with_squares(chart, plane, step)
            still["plane"] = chart_data(chart)
        elif structure := structure_chart(scene.cone, self.steps, k):
            still["plane"] = chart_data(structure) | {"unzoomed": True}
        if self.space:
            space = self._framing(self.space)
            still["space"] = chart_data(space_chart(space, step_marks(space, scene, k)))
        if face := scene.points.face(step).ghost:
            still["ghost"] = self._lowering(face, step.k)
        return still

    def _sphere(self, step: Step, sketched: bool) -> Json:
        """The objectives on a step's face, placed in the picture that shows the face."""
        awaited = bool(step.corners) and len(self.steps) < step.k - 1 + step.face_dim
        if not has_map(step) or awaited or (sketched and not step.corners):
            return no_sphere(step, coming=True)
        if self.body and not self.body.is_section:
            return sphere_data(self.scene, step.k, self.body.basis, self.body.data["box"]["axes"])
        try:
            cut = step_drawing(self.scene, step.k, self._dimension(step)).section
        except (np.linalg.LinAlgError, RuntimeError):
            return no_sphere(step)
        return sphere_data(self.scene, step.k, cut.basis if cut.whole else None, None)

    def _dimension(self, step: Step) -> int:
        """Of a step's section. Beside its objectives, a face is shown whole."""
        if self.objectives and has_map(step):
            return step.face_dim - 1
        if self.solid is None and step.corners and step.face_dim == SPACE + 1:
            return SPACE
        return SPACE if self.solid else PLANE

    def _in_basis(self, k: int) -> Json:
        """The part of still k that is in the atoms' basis.

        Without such a basis, the ray is drawn in the cone's own rows, and at k = 0 X is.
        """
        steps = self.steps
        cone = self.scene.cone
        basis = self.basis and self.basis.of(self.steps)
        if not basis:
            own = matrix_chart("The matrix X", steps[0].iterate, cone, RAY_ROWS) if not k else None
            return {"ray": chart_data(own or ray_chart(steps[k - 1], cone, RAY_ROWS))}
        return {
            "cells": chart_data(iterate_chart(basis, steps, k)),
            "ray": chart_data(ray_cells_chart(basis, steps, k)),
            "angles": chart_data(angles_chart(basis, steps, k)),
            "kind": kind_sentence(basis, steps, k) if k else "",
        }

    @property
    def _top(self) -> float:
        """Of the spectrum's axis."""
        return float(self.steps[0].spectrum[0])

    def _spectrum(self, step: Step, taken: bool) -> Json:
        data: dict[str, Any] = chart_data(spectrum_chart(step, taken, self._top))
        if self.scene.cone.size > TIPPED_ROWS:
            for layer in data["layers"]:
                layer["data"].pop("tip", None)
        return data

    def _framing(self, plane: Plane) -> Plane:
        """Where X is one high-rank ray, the viewport is made for its signed atoms."""
        first = self.steps[0]
        signed = self.scene.signed(first).sum if first.face_dim == 1 else None
        return plane_around(plane, signed.places[signed.finite]) if signed else plane

    def _cut(self, step: Step, taken: bool) -> Json:
        """The section. One ray is shown among its signed atoms, or else as its entries."""
        dimension = self._dimension(step)
        if step.face_dim > 1:
            return self._drawn(partial(step_drawing, self.scene, step.k, dimension, taken))
        signed = self.scene.signed(step).sum
        if face := signed and face_around(signed, step.ray_rank):
            return self._drawn(partial(ghost.ray_drawing, self.scene, face, step.k, dimension))
        chart = ray_chart(step, self.scene.cone, RAY_ROWS)
        caption = f"What is left is itself an extreme ray. {chart.caption}"
        return {"section": {**chart_data(chart), "caption": caption}}

    def _drawn(self, draw: Callable[[], Drawing]) -> Json:
        """A section that rounding error defeats costs only its own picture."""
        try:
            drawing = draw()
        except (np.linalg.LinAlgError, RuntimeError):  # Qhull's errors are of the second kind.
            blank = Axis("", (0, 1), ticks={})
            why = "It could not be drawn: the face is too thin for double precision."
            return {
                "section": chart_data(
                    Chart("A cut through the face", blank, blank, [], caption=why)
                )
            }
        cut = drawing.section
        if cut.dimension == SPACE:
            data = solid_data(drawing).items()
            return {"solid": {k: v.round(4) if isinstance(v, np.ndarray) else v for k, v in data}}
        return {"section": {**chart_data(section_chart(drawing)), "fixed": cut.whole and cut.bent}}

    def _lowering(self, face: GhostFace, k: int) -> Json:
        """What takes the still's place while the ghost's weight is lowered."""
        scene = self.scene
        rank = len(face.relation) - 1  # The points satisfy one linear relation.
        kernel = scene.cone.size - rank
        # A point outside the relation stays an atom of its own.
        apart = int((face.relation == 0).sum())
        weights = ghost.weights_of(face)
        spectra = ghost.spectra_of(face)
        view = {
            "weights": [number(weight) for weight in weights],
            "measures": int((weights >= 0).sum()),
            "sentences": ghost.sentences(face),
            "readouts": [
                captions.face_readouts(rank, rank + 1, kernel),
                captions.face_readouts(rank - 1, 1 + apart, kernel + 1),
            ],
            "spectrum": self._spectrum(face.lowering(k), True),
            "spectra": [significant(on_axis(row, self._top)) for row in spectra],
            "bars": chart_data(ghost.eigenvalues_chart(face, spectra)),
            **self._drawn(partial(ghost.lowering_drawing, scene, face, k, 3 if self.solid else 2)),
        }
        for name, plane in (("plane", self.plane), ("space", self.space)):
            if plane:
                view[name] = chart_data(ghost.points_chart(plane, scene, face))
        return view


def _by_letter(offer: tuple[int, str]) -> tuple[int, str, str]:
    """a, b, ..., z, a2, ..."""
    return len(offer[1]), offer[1][1:], offer[1]


def _opening(step: Step) -> tuple[str, str]:
    """What X is, and what Step does where there is such a button."""
    if step.face_dim == 1:
        return "X is already an extreme ray.", " Press Step to take it."
    return "X lies inside its face.", " Press Step to take an extreme ray out of it."
