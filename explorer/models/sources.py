"""What a model decomposes: atoms, an example, a matrix, a problem or a spectrahedron's point."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.errors import InputError
from explorer.experiments.sweep import check_planted_size
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.example import TITLES, example
from explorer.models.problems import Answer, answer
from explorer.numerics.symmetric import Array
from explorer.questions.spectrahedra.gallery import GALLERY
from explorer.questions.spectrahedra.spectrahedron import spectrahedron_from

SOURCES = ("random", *TITLES, "atoms", "matrix", "problem", "lmi")

#: A point is outside its set if its matrix has an eigenvalue below −this, on the scale of the
#: matrix at the set's centre. Nearer points are for `decompose` to judge.
CLEARLY_OUTSIDE = 1e-3


@dataclass(frozen=True, eq=False)
class Source:
    """A matrix with its cone, and what is known of how it was made."""

    matrix: Any
    cone: Cone
    planted: Atoms | None = None
    #: A line on what to notice, or on how the matrix was read.
    notice: str = ""
    #: Python that defines X and cone, for a matrix that came from a file.
    code: str = ""
    #: For a matrix that relaxes a problem.
    answer: Answer | None = None
    #: For a ray that was built from signed points: a measure on them.
    face: Array | None = None

    def rank_cut(self, rank: int | None, tolerance: float | None) -> int | None:
        """The rank to run with: the user's, or a solver's own where the user has set no noise."""
        return rank or (self.answer.rank if self.answer and not tolerance else None)


def build_source(values: dict[str, Any]) -> Source:
    """The source that a model's settings describe."""
    name = values["example"]
    if name == "matrix":
        if values["given"] is None:
            raise InputError("There is no matrix yet: upload or paste one.")
        return values["given"]
    if name == "problem":
        solved = answer(values["problem"])
        return Source(solved.matrix, solved.cone, None, solved.notice, answer=solved)
    if name == "lmi":
        return _point_source(values["lmi"], values["point"])
    if name in TITLES:
        built = example(name)
        return Source(built.matrix, built.cone, built.planted, built.notice, face=built.face)
    cone = MomentCone(values["n"], values["d"])
    if name == "random":
        check_planted_size(cone, values["s"], values["method"])
        atoms = cone.sample(values["s"], values["seed"])
    elif (atoms := values["atoms"]) is None:
        raise InputError("There are no atoms yet: drag or add one on the plot.")
    return Source(cone.matrix(atoms.points, atoms.weights), cone, atoms)


def _point_source(text: str, point: tuple[float, ...] | None) -> Source:
    """The matrix of a pencil at a point. Raises `InputError` if that is outside the set."""
    spectrahedron = spectrahedron_from(text)
    matrix = spectrahedron.matrix(point)
    lowest = np.linalg.eigvalsh(matrix)[0]
    if lowest < -CLEARLY_OUTSIDE * np.abs(spectrahedron.matrix()).max():
        raise InputError(
            f"The point is outside the set: its matrix has the eigenvalue {lowest:.3g}."
        )
    shown = (exhibit.notice for exhibit in GALLERY.values() if exhibit.pencil == text)
    notice = next(shown, "The set holds the points at which the matrix is PSD. Drag X through it.")
    if spectrahedron.extended:
        notice += " The matrix has gained a last row, whose 1 tells a point from a direction."
    return Source(matrix, spectrahedron.cone, None, notice)
