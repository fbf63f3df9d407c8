"""The boundary of a set {u : Y = I + Σ u_j D_j ⪰ 0}, point by point.

Let K span the kernel of Y. The point's face extends in the directions v with (Σ v_j D_j) K = 0. Its
normal cone has the dimension of the span of the matrices Kᵀ D_j K: 1 where the boundary is smooth,
and the set's own at a corner.
"""

from dataclasses import dataclass

import numpy as np

from explorer.numerics.symmetric import Array

#: An eigenvalue under this is zero. The set's centre has Y = I.
ZERO = 1e-9

#: A singular value under this adds no dimension to a face or to a normal cone.
FLAT = 1e-6

#: Steps of Gauss and Newton's method, which converges quadratically at a corner or a crease.
POLISHING_STEPS = 14

#: After the first few steps, a start is given up once one leaves more than this share of its error.
FREE_STEPS = 4
STALLED = 0.8

#: Those first steps go only this share of the way. A whole one makes its eigenvalues equal, and if
#: it overshoots another corner, the next step could not tell which of them to keep.
SHORT_STEP = 0.9

#: A point is polished once its vanishing eigenvalues are under this.
POLISHED = 1e-14


@dataclass(frozen=True, eq=False)
class Boundary:
    """Every method takes points (m, q), and answers for each."""

    #: The D_j, (q, r, r), of about unit norm.
    directions: Array

    def matrices(self, points: Array) -> Array:
        """I + Σ u_j A_j at each of the points u."""
        return np.eye(self.directions.shape[1]) + np.tensordot(points, self.directions, 1)

    def eigenvalues(self, points: Array) -> Array:
        """Ascending."""
        return np.linalg.eigvalsh(self.matrices(points))

    def cast(self, towards: Array) -> Array:
        """Where the rays from 0 leave a bounded set."""
        return towards / -np.linalg.eigvalsh(np.tensordot(towards, self.directions, 1))[:, :1]

    def nullities(self, points: Array) -> Array:
        """The dimension of the kernel at each point."""
        return (self.eigenvalues(points) < ZERO).sum(axis=1)

    def face_dimensions(self, points: Array) -> Array:
        """The dimension of the smallest face at each point."""
        moved = self.directions @ self._kernels(points)[:, None]
        return len(self.directions) - _ranks(moved)

    def normal_dimensions(self, points: Array) -> Array:
        """The dimension of the normal cone at each point."""
        return _ranks(self._on_kernels(self._kernels(points)))

    def tangents(self, points: Array) -> Array:
        """Unit vectors along a crease."""
        blocks = _rows(self._on_kernels(self._kernels(points)))
        return np.linalg.eigh(blocks @ blocks.swapaxes(1, 2))[1][:, :, 0]

    def polished(self, points: Array, nullities: Array) -> Array:
        """Nearby points of the set with kernels of these sizes. Those not found are left out."""
        points, errors = points.copy(), np.full(len(points), np.inf)
        vanishing = np.arange(self.directions.shape[1]) < nullities[:, None]
        going = np.arange(len(points))
        for step in range(POLISHING_STEPS):
            values, vectors = np.linalg.eigh(self.matrices(points[going]))
            values = values * vanishing[going]
            kernels = vectors * vanishing[going][:, None]
            latest = np.abs(values).max(axis=1)
            stalled = (latest > STALLED * errors[going]) & (step > FREE_STEPS)
            improving = ~stalled & (latest > POLISHED)
            errors[going] = latest
            going, values, kernels = going[improving], values[improving], kernels[improving]
            slopes = _rows(self._on_kernels(kernels))
            wanted = -(values[:, :, None] * np.eye(values.shape[1])).reshape(slopes[:, :1].shape)
            share = SHORT_STEP if step < FREE_STEPS else 1.0
            points[going] += share * (wanted @ np.linalg.pinv(slopes, rtol=FLAT))[:, 0]
        return points[errors < ZERO / 1000]

    def _kernels(self, points: Array) -> Array:
        """(m, r, r): the kernel's vectors as columns, and zeros for the others."""
        values, vectors = np.linalg.eigh(self.matrices(points))
        return vectors * (values < ZERO)[:, None]

    def _on_kernels(self, kernels: Array) -> Array:
        return kernels.swapaxes(1, 2)[:, None] @ self.directions @ kernels[:, None]


def _rows(blocks: Array) -> Array:
    count, size, rows, columns = blocks.shape
    return blocks.reshape(count, size, rows * columns)


def _ranks(blocks: Array) -> Array:
    return (np.linalg.svd(_rows(blocks), compute_uv=False) > FLAT).sum(axis=1)
