"""Iterates on a simplicial face, whose generators are all known: a step needs no SDP."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from explorer.checks.uniqueness import Simplex
from explorer.engine.face.interfaces import Iterate, MinimalFace, Ray
from explorer.engine.face.objective import Objective
from explorer.engine.step import ChosenBy, Corners, Snapshot
from explorer.errors import InputError
from explorer.geometry.frames import Frame
from explorer.numerics.symmetric import Array, norm


@dataclass(frozen=True, eq=False)
class CornerSum(Iterate):
    """The sum of the `alive` corners of a simplex, whose columns are in the input's basis."""

    simplex: Simplex
    traces: Array
    alive: Array
    #: How many of those corners use each joint eigenvector.
    users: Array

    @classmethod
    def whole(cls, frame: Frame, simplex: Simplex) -> "CornerSum":
        """The sum of all the corners of a simplex that is given in a frame."""
        columns = frame.backward @ simplex.columns
        traces = np.bincount(simplex.owner, (columns**2).sum(axis=0))
        # Corners are numbered heaviest first, so that a link's choice names the same one anywhere.
        order = np.argsort(-traces, kind="stable")
        owner = np.argsort(order)[simplex.owner]
        support = simplex.support[:, order]
        checks = [simplex.checks[corner] for corner in order]
        numbered = Simplex(columns, owner, support, checks, simplex.margin)
        return cls(numbered, traces[order], np.ones(len(order), bool), simplex.support.sum(axis=1))

    @classmethod
    def zero(cls, size: int) -> "CornerSum":
        """The sum of no corners."""
        none = np.empty(0, int)
        empty = Simplex(np.empty((size, 0)), none, np.empty((0, 0), bool), [], 1.0)
        return cls(empty, none, none.astype(bool), none)

    @property
    def is_zero(self) -> bool:
        return not self.alive.any()

    @cached_property
    def kept(self) -> Array:
        """Which of the simplex's columns belong to corners that are left."""
        return self.alive[self.simplex.owner]

    def minimal_face(self) -> MinimalFace:
        return SimplicialFace(self)

    def largest_step(self, ray: Ray) -> float:
        assert ray.simplex
        return float(self.traces[ray.simplex.taken])

    def minus(self, t: float, ray: Ray) -> Iterate:
        assert ray.simplex and t == self.largest_step(ray)
        corner, alive = ray.simplex.taken, self.alive.copy()
        alive[corner] = False
        return replace(self, alive=alive, users=self.users - self.simplex.support[:, corner])

    def snapshot(self, rest: Array) -> Snapshot:
        return Snapshot(self.simplex.columns, self.kept, rest, int(np.count_nonzero(self.users)))


class SimplicialFace(MinimalFace):
    """The minimal face of a `CornerSum`."""

    def __init__(self, iterate: CornerSum) -> None:
        self._iterate, self._simplex = iterate, iterate.simplex
        self._present = np.flatnonzero(iterate.alive)
        self.dimension = len(self._present)

    def minimiser(self, objective: Objective) -> Ray:
        """A linear function on a simplex is least at a corner."""
        owner = np.where(self._iterate.kept, self._simplex.owner, -1)
        ray = self._ray(objective.cheapest(*self._simplex.unit_rows, owner), "objective")
        return replace(ray, support=partial(objective.supporting, ray.factor))

    def rank_one_ray(self, objective: Objective) -> Ray | None:
        ones = self._present[np.bincount(self._simplex.owner)[self._present] == 1]
        return self._ray(int(ones[0]), "weight") if len(ones) else None

    def corner(self, index: int, k: int) -> Ray:
        if index not in self._present:
            raise InputError(f"Step {k} has no corner {index}.")
        return self._ray(index, "hand")

    def _ray(self, corner: int, chosen_by: ChosenBy) -> Ray:
        taken = self._simplex.columns[:, self._simplex.owner == corner]
        check = self._simplex.checks[corner]
        return Ray(taken / norm(taken), check, chosen_by, simplex=Corners(self._present, corner))
