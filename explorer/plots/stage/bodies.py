"""A spectrahedron and the steps in it, as the plain data that `static/body.js` draws.

Points are in the round coordinates u of the set's `Interior`. Those of a step are homogeneous,
(w, w·u), so that X_k − t M_k is a difference, and a direction of the set has w = 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from explorer.algebra.pencils import as_written
from explorer.algebra.variables import subscript
from explorer.engine.step import Step
from explorer.errors import InputError
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.scene import Scene
from explorer.plots.stage.wire import Json
from explorer.questions.spectrahedra.spectrahedron import Spectrahedron
from explorer.views.bodies.body import DRAWN_VARIABLES, Body, body_of
from explorer.views.bodies.coordinates import in_basis, round_basis

#: Decimals of a mesh's vertices. The browser tells by them which lie in a face.
MESH_DECIMALS = 8

COLOURS = {
    "body": "#929cad",
    "face": colours.ITERATE,
    "next": colours.NEXT,
    "objective": colours.RAY,
    "corner": "#6b7382",
}


@dataclass(frozen=True, eq=False)
class BodyPicture:
    """The picture of X in its spectrahedron. Nothing is computed until it is first asked for."""

    spectrahedron: Spectrahedron
    matrix: Array
    #: Beyond three variables, the numbers of those that are drawn.
    axes: tuple[int, ...] = (0, 1, 2)

    @property
    def is_section(self) -> bool:
        """Whether the set has more variables than can be drawn."""
        return len(self.spectrahedron.variables) > DRAWN_VARIABLES

    @cached_property
    def basis(self) -> Array:
        """The `round_basis` of the set."""
        return round_basis(self.spectrahedron)

    @cached_property
    def point(self) -> Array:
        """Of X. Where X is a direction of the set, or zero, the set's centre stands in."""
        try:
            return self.spectrahedron.point(self.matrix)
        except InputError:
            return np.array(self.spectrahedron.interior.centre, dtype=float)

    @cached_property
    def body(self) -> Body:
        """The set that is drawn: the whole one, or its section through X."""
        return body_of(self.spectrahedron, self.point, self.axes)

    @cached_property
    def data(self) -> dict[str, Any]:
        """What all steps share: the set that is drawn, and the whole set behind it."""
        body, mesh, interior = self.body, self.body.mesh, self.body.interior
        names = self.spectrahedron.variables
        to_box = interior.axes / body.half[:, None]
        offset = [
            float(value - as_written(middle))
            for value, middle in zip(interior.centre, body.middle, strict=True)
        ]
        return {
            "id": str(hash((self.spectrahedron.pencil.source, body.origin, body.free, *body.half))),
            "title": self._title(),
            "caption": self._caption(),
            "colours": COLOURS,
            "names": [names[j] for j in body.free],
            "free": body.free,
            "ranges": np.c_[body.middle - body.half, body.middle + body.half],
            "box": {
                "offset": offset / body.half,
                "axes": to_box,
                "inverse": np.linalg.pinv(to_box),
            },
            "directions": interior.directions,
            "bounded": interior.bounded,
            "vertices": mesh.vertices.round(MESH_DECIMALS),
            "triangles": mesh.triangles,
            "corners": mesh.corners,
            "edges": mesh.edges,
            "creases": mesh.creases,
            "cuts": mesh.cuts.round(MESH_DECIMALS),
            "start": body.place([as_written(value) for value in self.point]),
            "isSection": self.is_section,
            "whole": self._whole(),
        }

    def _whole(self) -> Json:
        """The whole set, and the map u ↦ origin + axes · u from the picture into it."""
        body, interior = self.body, self.spectrahedron.interior
        inverse = np.linalg.pinv(interior.axes)
        offset = [float(a - b) for a, b in zip(body.origin, interior.centre, strict=True)]
        return {
            "names": self.spectrahedron.variables,
            "centre": np.array(interior.centre, dtype=float),
            "variables": interior.axes,
            "directions": interior.directions,
            "rank": interior.rank,
            "basis": self.basis,
            "origin": inverse @ offset,
            "axes": inverse[:, list(body.free)] @ body.interior.axes,
        }

    def _title(self) -> str:
        return "A section of the set through X" if self.is_section else "The spectrahedron"

    def _caption(self) -> str:
        """How the picture differs from the set: as a section, cut off, or stretched."""
        body, names = self.body, self.spectrahedron.variables
        notes = []
        if self.is_section:
            held = [name for j, name in enumerate(names) if j not in body.free]
            notes.append(f"It holds {', '.join(held)} fixed, so its corners may not be the set's.")
        if not body.interior.bounded:
            notes.append("It is unbounded, and is cut off at the dotted lines.")
        if np.ptp(body.half):
            notes.append("The axes have different scales.")
        return " ".join(notes)

    def still(self, scene: Scene, k: int) -> Json:
        """The points of step k; at k = 0, only X."""
        steps = scene.steps
        step = steps[max(k, 1) - 1]
        name = f"X{subscript(k)}" if k else "X"
        start, iterate = in_basis(self.basis, np.array([steps[0].iterate, step.iterate]))
        still = {
            "start": start,
            "startRank": steps[0].face_rank,
            "iterate": _with_face(name, iterate, step),
        }
        if not k:
            return still
        rays = [self._ray(scene, taken) for taken in steps[:k]]
        return still | {"rays": rays, "next": self._next(steps, k, iterate - rays[-1]["point"])}

    def _ray(self, scene: Scene, step: Step) -> Json:
        """A step's ray, as a homogeneous point of the set."""
        return {
            "name": f"M{subscript(step.k)}",
            "point": in_basis(self.basis, step.t * step.ray[None])[0],
            "colour": colours.of_rank(step.ray_rank),
            "rank": step.ray_rank,
        }

    def _next(self, steps: Sequence[Step], k: int, point: Array) -> Json | None:
        return _with_face(f"X{subscript(k + 1)}", point, steps[k]) if k < len(steps) else None


def _with_face(name: str, point: Array, step: Step) -> Json:
    return {"name": name, "point": point, "rank": step.face_rank, "dimension": step.face_dim - 1}
