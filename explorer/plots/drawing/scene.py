"""What the pictures of one run share: its steps, its atoms' letters, and its signed points."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from string import ascii_lowercase

import numpy as np

from explorer.algebra.variables import subscript
from explorer.engine.step import Step
from explorer.experiments.trials import RECOVERED_WITHIN
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import with_points
from explorer.numerics.symmetric import Array
from explorer.views.signed.along import Found, RunPoints


def letter(index: int) -> str:
    """a, b, ..., z, a2, b2, ... for 0, 1, ..."""
    lap, place = divmod(index, len(ascii_lowercase))
    return ascii_lowercase[place] + (str(lap + 1) if lap else "")


@dataclass(frozen=True, eq=False)
class Scene:
    """The atoms that X was built from are lettered in their own order, so a dragged one keeps its
    letter. Other corners of a simplicial face get the letters after those.

    As a run grows, `replace` gives a scene that shares what was computed.
    """

    steps: Sequence[Step]
    cone: Cone
    planted: Atoms | None
    points: RunPoints
    letters: dict[int, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        steps: Sequence[Step],
        cone: Cone,
        planted: Atoms | None = None,
        around: Array | None = None,
    ) -> "Scene":
        """The scene of a run's steps.

        `around` is a matrix whose face holds X, where X was built on one.
        """
        return cls(steps, cone, planted, RunPoints(cone, around))

    def letter_at(self, point: Array) -> str:
        """Of the planted atom at this point (n,), or ""."""
        if self.planted is None or not len(self.planted.points):
            return ""
        distances = np.linalg.norm(self.planted.points - point, axis=1)
        extent = np.ptp(self.planted.points, axis=0).max() or 1 + np.abs(point).max()
        near = distances.min() < RECOVERED_WITHIN * extent
        return letter(int(distances.argmin())) if near else ""

    def letter_of(self, step: Step) -> str:
        """The letter of a step's ray; "" for one that is neither planted nor a corner among
        several.
        """
        if step.k not in self.letters:
            own = ""
            if self.planted is not None and step.ray_rank == 1 and step.ray_factor[0, 0]:
                own = self.letter_at(with_points(self.cone).atoms_of(step.ray_factor).points[0])
            alone = step.simplex and step.face_dim == 1 and not step.simplex.taken
            if not own and step.simplex and not (alone and step.high):
                planted = 0 if self.planted is None else len(self.planted.points)
                own = letter(planted + step.simplex.taken)
            self.letters[step.k] = own
        return self.letters[step.k]

    def corner_letter(self, corner: int) -> str:
        """Of the corner that a `Choice` numbers so; "" until a step has taken it."""
        takers = (s for s in self.steps if s.simplex and s.simplex.taken == corner)
        return next(map(self.letter_of, takers), "")

    def ray_name(self, step: Step) -> str:
        """'M₂ = c', or 'M₂'."""
        own = self.letter_of(step)
        return f"M{subscript(step.k)}" + (f" = {own}" if own else "")

    def signed(self, step: Step) -> Found:
        """The signed atoms of a step's ray, where it has any."""
        return self.points.ray(self.steps, step.k)
