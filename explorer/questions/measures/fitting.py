"""Atoms fitted to X by Levenberg-Marquardt, and then made as few as they can be.

An atom is a homogeneous point whose length carries its weight. The misfit is measured where X plus
its mean eigenvalue is I, so that small eigenvalues count too.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from explorer.geometry.cones.point_cone import PointCone
from explorer.numerics.least_squares import LEAST_DAMPING, Stop, least_squares
from explorer.numerics.symmetric import EPSILON, TINY, Array, norm

#: The misfit from which spare atoms have begun to vanish or to double others.
NEARLY = 3e-4

#: Atoms whose vectors have a larger cosine are one.
SAME = 0.995

#: Atoms with a smaller share are none.
SPARE = 1e-3

#: Atoms under the rank that a shake also draws again.
SHAKEN = 2

#: The misfit that rounding error leaves.
LEAST_GOAL = 1e-13

#: The damping is the residual times a factor, which starts at this and falls to that.
FIRST_FACTOR = 3e-2
LEAST_FACTOR = 1e-7


class Fit:
    """The least-squares problem for one X.

    `matrix` is X in the frame of `cone`, and `goal` is the misfit that is good enough.
    """

    def __init__(self, cone: PointCone, matrix: Array, rank: int, noise: float) -> None:
        self.cone, self.matrix, self.rank = cone, matrix, rank
        values, vectors = np.linalg.eigh(matrix)
        self._whiten = vectors / np.sqrt(np.maximum(values, 0) + np.abs(values).mean())
        self._target = self._whiten.T @ matrix @ self._whiten
        self._leverage = vectors[:, -rank:] / np.sqrt(
            np.maximum(values[-rank:], EPSILON * values[-1])
        )
        self.goal = max(noise / np.abs(values).mean(), LEAST_GOAL)

    def _vectors(self, points: Array) -> Array:
        return self.cone.vectors(points).T @ self._whiten

    def _residual(self, points: Array) -> Array:
        vectors = self._vectors(points)
        return vectors.T @ vectors - self._target

    def misfit(self, points: Array) -> float:
        """The norm of what these points leave of X."""
        return norm(self._residual(points))

    def start(self, count: int, draw: np.random.Generator) -> Array:
        """Gaussian points with X's mean and covariance, each with an equal share."""
        size = self.cone.n + 1
        if self.cone.forms is None:
            points = np.c_[np.ones(count), draw.standard_normal((count, size - 1))]
        else:
            scale = self.cone.scale[:size]
            values, axes = np.linalg.eigh(self.matrix[:size, :size] / np.outer(scale, scale))
            root = np.linalg.qr((axes * np.sqrt(np.maximum(values, 1e-9))).T, mode="r")
            points = np.c_[np.ones(count), draw.standard_normal((count, size - 1))] @ root
        lengths = (
            (self._vectors(points) ** 2).sum(axis=1) * count / np.abs(np.diag(self._target)).sum()
        )
        return points / lengths[:, None] ** (0.5 / self.cone.d)

    def descend(self, points: Array, goal: float, iterations: int) -> Array:
        """The points after Levenberg-Marquardt steps, up to the `goal` or a stall."""
        damping = FIRST_FACTOR

        def trials(x: Array, residual: Array) -> Iterator[Array]:
            nonlocal damping
            u, normal, pull = self._linearised(x)
            diagonal = np.diag(normal) + 0.1 * np.trace(normal) / len(normal)
            damping = max(damping / 3, LEAST_FACTOR)
            for _ in range(12):
                shift = np.diag(diagonal * (damping * norm(residual) + LEAST_DAMPING))
                with suppress(np.linalg.LinAlgError):
                    factor = cho_factor(normal + shift, overwrite_a=True, check_finite=False)
                    solve = partial(cho_solve, factor, check_finite=False)
                    move = -solve(pull(residual)).reshape(x.shape)
                    # Geodesic acceleration: the same factor bends the step along the valley.
                    ahead, behind = (self._vectors(x + h * move) for h in (0.1, -0.1))
                    bend = pull(ahead.T @ ahead + behind.T @ behind - 2 * u.T @ u) / 0.01
                    yield x + move - solve(bend / 2).reshape(x.shape)
                damping *= 6

        stop = Stop(iterations, goal, progress=0.25, patience=24)
        return least_squares(self._residual, trials, points, stop, downhill=True).point

    def _linearised(self, points: Array) -> tuple[Array, Array, Callable[[Array], Array]]:
        """u = v(p), JᵀJ / 2 and R ↦ JᵀR / 2. With tangents t, J's columns are u tᵀ + t uᵀ."""
        count, size = points.shape
        u = self._vectors(points)
        slopes = self.cone.rows.slopes(points) * self.cone.scale
        t = slopes.reshape(count * size, -1) @ self._whiten
        across = (t @ u.T).reshape(count, size, count)
        normal = (t @ t.T).reshape(count, size, count, size)
        normal *= (u @ u.T)[:, None, :, None]
        normal += across[..., None] * across.transpose(2, 0, 1)[:, None]
        tangents = t.reshape(count, size, -1)
        return u, normal.reshape(len(t), -1), lambda r: (tangents @ (u @ r)[..., None]).ravel()

    def solve(self, points: Array, iterations: int) -> Array:
        """Descend in stages from a start with atoms to spare, and merge those as the goal nears."""
        for stage in (NEARLY, NEARLY**2, 0):
            points = self.descend(points, max(stage, self.goal), iterations)
            if len(merged := self._merged(points)) < len(points):
                merged = self.descend(merged, self.goal, 15)
                if self.misfit(merged) < max(self.misfit(points), self.goal):
                    points = merged
            if self.misfit(points) > stage:
                break
        return points

    def shaken(self, points: Array, draw: np.random.Generator) -> Array:
        """A stalled fit, with the atoms that are least like planted ones drawn again.

        Where X = I, each of as many atoms as X's rank has trace 1.
        """
        kept = points[np.argsort(-self._shares(points)[0])[: max(self.rank - SHAKEN, 0)]]
        return np.r_[kept, self.start(len(points), draw)[len(kept) :]]

    def _shares(self, points: Array) -> tuple[Array, Array]:
        """Where X = I: each atom's trace, and the cosines between different atoms."""
        vectors = self.cone.vectors(points).T @ self._leverage
        lengths = np.linalg.norm(vectors, axis=1) + TINY
        return lengths**2, np.triu(np.abs(vectors @ vectors.T) / np.outer(lengths, lengths), 1)

    def _joined(self, points: Array, i: int, j: int) -> Array:
        """The points with i and j replaced by one that has both their weights."""
        lengths = np.linalg.norm(points[[i, j]], axis=1)
        weights = lengths ** (2 * self.cone.d)
        mean = (weights / lengths * [1, np.sign(points[i] @ points[j]) or 1]) @ points[[i, j]]
        joined = mean / norm(mean) * weights.sum() ** (0.5 / self.cone.d)
        return np.r_[np.delete(points, [i, j], axis=0), [joined]]

    def _merged(self, points: Array) -> Array:
        """The points without spare and doubled ones, down to the rank."""
        while len(points) > self.rank:
            shares, cosines = self._shares(points)
            if shares.min() < SPARE:
                points = np.delete(points, shares.argmin(), axis=0)
            elif cosines.max() > SAME:
                points = self._joined(points, *divmod(int(cosines.argmax()), len(points)))
            else:
                break
        return points

    def fewer(self, points: Array, tries: int) -> Array | None:
        """One atom less: the closest pair joined, or one of the lightest left out."""
        if len(points) <= self.rank:
            return None
        shares, cosines = self._shares(points)
        options = [np.delete(points, j, axis=0) for j in np.argsort(shares)[:tries]]
        options.append(self._joined(points, *divmod(int(cosines.argmax()), len(points))))
        for option in sorted(options, key=self.misfit)[:tries]:
            if self.misfit(found := self.solve(option, 60)) <= self.goal:
                return found
        return None
