"""The signed points along a run: those of each high-rank ray, and of each face with a ghost."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from explorer import limits
from explorer.algebra.polynomials import PLANE
from explorer.engine.step import Step
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import Frame, frames
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array, eigen_descending, norm
from explorer.questions.rays.signed_atoms import fault
from explorer.questions.rays.signed_sums import (
    LOOSEST,
    SMALL_CONES,
    PointSum,
    best_sum,
    kernel_of,
    tolerance_for,
    within_reach,
)
from explorer.views.signed.ghost import GhostFace, PointFace

#: The angle by which X's error may turn its kernel, past which the ghost's weight has no sure sign.
VAGUEST_KERNEL = 1e-4


@dataclass(frozen=True, eq=False)
class Found:
    """A verified sum, or in a student's words why there is none to draw."""

    sum: PointSum | None = None
    why: str = ""
    #: Set for a face of dimension rank + 1 whose points are distinct.
    face: PointFace | None = None

    @property
    def ghost(self) -> GhostFace | None:
        """The face, if it is one with a single ghost."""
        return self.face if isinstance(self.face, GhostFace) else None


@dataclass(eq=False)
class RunPoints:
    """Each answer is computed once, so one of these serves one run as it grows."""

    cone: Cone
    #: A matrix whose face holds X, where an example was built on one.
    around: Array | None = None
    _rays: dict[int, Found] = field(default_factory=dict)
    _faces: dict[int, Found] = field(default_factory=dict)

    def ray(self, steps: Sequence[Step], k: int) -> Found:
        """The signed atoms of M_k: the points of the face that it came from, if they are real."""
        if k not in self._rays:
            self._rays[k] = self._ray(steps, k)
        return self._rays[k]

    def face(self, step: Step) -> Found:
        """The points of the face of X_k, where it could have a ghost."""
        if step.k not in self._faces:
            self._faces[step.k] = self._face(step)
        return self._faces[step.k]

    def _ray(self, steps: Sequence[Step], k: int) -> Found:
        """The signed atoms of the ray of step k, or why it has none."""
        cone, step = self.cone, steps[k - 1]
        if step.ray_rank == 1 or not step.verified or cone.forms is None:
            return Found()
        if not within_reach(cone):
            limit = limits.MAX_SIGNED_POINTS
            return Found(why=f"it takes {cone.d**cone.n:,} points, and at most {limit} are sought")
        own = [s.before.factor for s in steps[:k] if s.face_rank == cone.size - cone.n]
        if self.around is not None:
            values, vectors = eigen_descending(self.around)
            own.append((vectors * np.sqrt(np.abs(values)))[:, : cone.size - cone.n])
        found, tolerance = self._sum(step.ray_factor, step.ray_rank, own[-1] if own else None)
        why = fault(found, tolerance)
        if found and not why and found.real.all() and not found.negative.any():
            why = "its negative weight is lost in rounding error"
        return Found(None if why else found, why)

    def _face(self, step: Step) -> Found:
        """The points that span a step's face, where the kernel's zeros give them."""
        cone, rank = self.cone, step.face_rank
        if not within_reach(cone) or step.face_dim <= rank or cone.size - rank < cone.n:
            return Found()
        if step.face_dim > rank + 1 and (cone.n, cone.d) not in SMALL_CONES:
            return Found()
        found, tolerance = self._sum(step.before.factor, rank, noise=step.before.rest)
        if tolerance >= LOOSEST or (found and _kernel_error(found.frame, step) > VAGUEST_KERNEL):
            return Found(why="No ghost is drawn: the matrix has too few sure digits to place it.")
        if found is None:
            shared = (
                "curves share a whole line or curve" if cone.n == PLANE else "zeros fill a curve"
            )
            return Found(why=f"No ghost: the kernel's {shared}, so they have no last point.")
        if (found.multiplicities > 1).any():
            touch = " The kernel's curves touch there." if cone.n == PLANE else ""
            return Found(why=f"The ghost falls on another point, so it is not drawn.{touch}")
        if found.misfit > tolerance or not len(found.weights) == step.face_dim == rank + 1:
            return Found(why="No ghost was found: the points are too near a special position.")
        if not found.real.all():
            return Found(
                found,
                f"No ghost: {int((~found.real).sum())} of the {rank + 1} points are complex.",
                PointFace(found),
            )
        return Found(found, face=GhostFace.of(found, step.ray_factor))

    def _sum(
        self, factor: Array, rank: int, around: Array | None = None, noise: Array | None = None
    ) -> tuple[PointSum | None, float]:
        """Of F Fᵀ, with its tolerance.

        `around` is the factor of a face that holds it, and `noise` what was set aside from X.
        """
        cone, matrix = self.cone, factor @ factor.T
        frame, kernel = frames(Input(matrix, cone))[0], None
        # The rays of the paper's method are not polished, so they miss the Hankel pattern a little.
        errors = [matrix - cone.project(matrix), *([] if noise is None else [noise])]
        tolerance = tolerance_for(frame, matrix, max(norm(frame.inward(e)) for e in errors))
        if around is not None:
            kernel = kernel_of(frame, around, cone.size - cone.n)
        return best_sum(
            frame, matrix, kernel_of(frame, factor, rank), 0, kernel, tolerance
        ), tolerance


def _kernel_error(frame: Frame, step: Step) -> float:
    """A bound on the angle by which rounding and noise have turned the kernel of X_k."""
    state = step.before
    error = max(frame.roundoff(state.matrix), norm(frame.inward(state.rest)))
    roots = np.linalg.svd(frame.forward @ state.factor, compute_uv=False)
    return float(error / roots[step.face_rank - 1] ** 2)
