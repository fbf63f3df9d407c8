"""The rules for choosing an extreme ray of a face. A new rule is a function and a row of RULES."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from explorer.engine.face.interfaces import MinimalFace, Ray
from explorer.engine.face.objective import Objective

#: The keys of `RULES`.
RuleName = Literal["random", "atoms"]

#: After this many failed attempts at a step, the atoms themselves are the likely cause.
ATTEMPTS_WITH_ATOMS = 2


def _minimise(face: MinimalFace, objective: Objective) -> Ray:
    return face.minimiser(objective)


def _seek_atoms(face: MinimalFace, objective: Objective) -> Ray:
    found = face.rank_one_ray(objective) if objective.attempt < ATTEMPTS_WITH_ATOMS else None
    return found or face.minimiser(objective)


@dataclass(frozen=True)
class Rule:
    """A way to choose an extreme ray of a face."""

    #: Its name in the app.
    title: str
    choose: Callable[[MinimalFace, Objective], Ray]

    def ray(self, face: MinimalFace, objective: Objective) -> Ray:
        """The rule's ray, unless the user chose at this step."""
        choice = objective.choice
        if choice is None:
            return self.choose(face, objective)
        if choice.kind == "corner":
            return face.corner(choice.index, objective.k)
        return face.minimiser(objective)


RULES: dict[RuleName, Rule] = {
    "random": Rule("Random objective", _minimise),
    "atoms": Rule("Seek atoms", _seek_atoms),
}
