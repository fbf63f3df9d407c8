"""What a model decomposes: random or placed atoms, an example, a matrix or a problem."""

from dataclasses import dataclass
from typing import Any

from explorer.errors import InputError
from explorer.experiments.sweep import check_planted_size
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.example import TITLES, example
from explorer.models.problems import Answer, answer
from explorer.numerics.symmetric import Array

SOURCES = ("random", *TITLES, "atoms", "matrix", "problem")


@dataclass(frozen=True, eq=False)
class Source:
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
