"""A face of dimension rank + 1, as the signed sums over its rank + 1 points.

Their monomial vectors obey one relation Σ u_i v_i = 0 (Cayley-Bacharach), and their matrices
v_i v_iᵀ span the face. The sums with weights w ≥ 0 are its measures. One weight, the ghost's, can
go below zero, down to −u_g² / Σ_others u_i²/w_i. There the rank falls by one.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.checks.rays import RayCheck
from explorer.engine.step import Snapshot, Step
from explorer.numerics.symmetric import Array, eigen_descending, norm
from explorer.questions.rays.signed_sums import PointSum

#: A point with a smaller |u_i|, of a relation of length 1, takes no part in it.
IN_RELATION = 1e-9

#: A ray of rank 1 is one of the points where their monomial vectors are at a smaller angle.
SAME_RAY = 1e-4


@dataclass(frozen=True, eq=False)
class PointFace:
    """The face of the matrix `sum`. Where some points are complex, its measures lie on its rim."""

    sum: PointSum

    @cached_property
    def _inner(self) -> Array:
        return self.sum.frame.point_cone.vectors(self.sum.points)

    @cached_property
    def relation(self) -> Array:
        """u, of length 1."""
        u = np.linalg.svd(self._inner)[2][-1].conj()
        return np.where(np.abs(u) > IN_RELATION, u, 0)

    def point_of(self, factor: Array) -> int | None:
        """Which of the points the ray F Fᵀ is, if any."""
        if factor.shape[1] > 1:
            return None
        vector = self.sum.frame.forward @ factor[:, 0]
        cosines = np.abs(vector @ self._inner) / norm(vector)
        return int(cosines.argmax()) if 1 - cosines.max() ** 2 < SAME_RAY**2 else None

    @property
    def pulls(self) -> Array:
        """|u_i²/w_i| for each real point of positive weight, and 0 for the others."""
        atoms = self.sum.real & (self.sum.weights.real > 0)
        return atoms * np.abs(self.relation) ** 2 / np.where(atoms, self.sum.weights.real, 1)


@dataclass(frozen=True, eq=False)
class GhostFace(PointFace):
    """Such a face, all of whose points are real."""

    #: Which of the points is the ghost.
    ghost: int

    @classmethod
    def of(cls, found: PointSum, ray: Array) -> "GhostFace":
        """The ghost is the point without a positive weight.

        Where all have one, any can play the part. It is then the point of `ray`, a factor of the
        step's ray, or else the one that is nearest to leaving.
        """
        face = PointFace(found)
        taken = face.point_of(ray)
        if found.weights.min() > 0 and taken is not None and face.relation[taken]:
            return cls(found, taken)
        bound = np.flatnonzero(face.relation)
        return cls(found, int(bound[(found.weights[bound] / face.relation[bound] ** 2).argmin()]))

    @property
    def weight(self) -> float:
        """The ghost's weight in the frame."""
        return float(self.sum.weights[self.ghost])

    @property
    def least(self) -> float:
        """The ghost's least weight. Both are in the frame; `unit` takes them to the input's."""
        return float(-(self.relation[self.ghost] ** 2) / np.delete(self.pulls, self.ghost).sum())

    @property
    def unit(self) -> float:
        """What a weight of 1 in the frame is at the ghost's place."""
        return float(self.sum.units[self.ghost])

    def at(self, weight: float) -> "GhostFace":
        """The same face, of the matrix in which the ghost has this weight."""
        weights = self.sum.weights.copy()
        weights[self.ghost] = weight
        return replace(self, sum=replace(self.sum, weights=weights))

    @property
    def matrix(self) -> Array:
        """In the input's basis."""
        return (self.sum.vectors * self.sum.weights) @ self.sum.vectors.T

    def snapshot(self, rank: int) -> Snapshot:
        """The signed sum, whose rank this is, as a step would keep it."""
        values, vectors = eigen_descending((self._inner * self.sum.weights) @ self._inner.T)
        columns = self.sum.frame.backward @ (vectors[:, :rank] * np.sqrt(np.abs(values[:rank])))
        return Snapshot(columns, slice(None), np.zeros(()), rank)

    def lowering(self, k: int) -> Step:
        """Taking the ghost to its least weight is a step of the algorithm, with it as the ray."""
        rank = len(self.relation) - 1
        vector = self.sum.vectors[:, [self.ghost]]
        return Step(
            k=k,
            face_rank=rank,
            face_dim=rank + 1,
            ray_rank=1,
            t=(self.weight - self.least) * norm(vector) ** 2,
            residual=np.nan,
            check=RayCheck(0.0, 1, 1.0),
            ray_factor=vector / norm(vector),
            chosen_by="hand",
            before=self.snapshot(rank),
            after=self.at(self.least).snapshot(rank - 1),
        )


def face_around(ray: PointSum, rank: int) -> GhostFace | None:
    """The face in which a ray of this rank lies just past the measures, with the ghost at weight 0.

    None unless its points are rank + 2 real ones, one of them negative.
    """
    if not ray.real.all() or len(ray.weights) != rank + 2 or ray.negative.sum() != 1:
        return None
    return GhostFace(ray, int(ray.negative.argmax())).at(0.0)
