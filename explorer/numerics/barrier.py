"""Newton's method on the barrier −log det Y, for a set {u : Y = I + Σ u_j D_j ⪰ 0}.

The matrices D_j are called its directions. Many small problems are solved side by side.
"""

from dataclasses import dataclass

import numpy as np

from explorer.numerics.symmetric import Array

#: Halvings of the interval that holds the best step.
HALVINGS = 24

#: No step is longer than this many Newton steps.
LONGEST = 64.0

#: Newton decrements under which a point is at the centre, on the central path, and near enough to
#: the path to aim for its next point.
AT_THE_CENTRE = 1e-6
ON_THE_PATH = 0.1
NEAR_THE_PATH = 0.9

#: What the weight μ of the barrier is divided by from one point of the path to the next.
STRIDE = 40.0

MAX_STEPS = 120


def best_step(slope: Array, rates: Array) -> Array:
    """The s > 0 that minimises s · slope − Σ log(1 + s · rates), for each row of a batch.

    `rates` (count, r) are the eigenvalues of Y⁻¹ ΔY, so the result keeps Y + s ΔY definite.
    """
    low = np.zeros(len(slope))
    high = 1 / np.maximum(-rates.min(axis=1), 1 / LONGEST)
    columns = np.ascontiguousarray(rates.T)
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        falling = slope < (columns / (1 + middle * columns)).sum(axis=0)
        low = np.where(falling, middle, low)
        high = np.where(falling, high, middle)
    return low


@dataclass(frozen=True, eq=False)
class Centred:
    """The same set in coordinates v, where u = `point` + `axes` · v.

    The matrix is I at v = 0, and the `directions` are orthonormal. Each array may have one more
    axis in front, for a batch.
    """

    point: Array
    axes: Array
    directions: Array


def analytic_centre(directions: Array) -> Centred:
    """A bounded set, seen from the point where det Y is largest. It looks round from there."""
    size = len(directions)
    state = _orthonormal(np.zeros((1, size)), np.eye(size)[None], directions[None])
    for _ in range(MAX_STEPS):
        state, decrements = _newton_step(state, np.zeros((1, size)))
        if decrements[0] < AT_THE_CENTRE:
            break
    return Centred(state.point[0], state.axes[0], state.directions[0])


def minimisers(directions: Array, costs: Array, weight: float) -> Array:
    """For each row c of `costs`, the u that minimises c · u − `weight` · log det Y.

    The set must be bounded and round. A row that does not converge is NaN.
    """
    count, size = costs.shape
    found = np.full((count, size), np.nan)
    state = _orthonormal(
        np.zeros((count, size)), np.tile(np.eye(size), (count, 1, 1)), directions[None]
    )
    rows = np.arange(count)
    weights = np.full(count, 1 / STRIDE)
    for _ in range(MAX_STEPS):
        state, decrements = _newton_step(state, costs[rows] / weights[:, None])
        near = decrements < NEAR_THE_PATH
        done = (decrements < ON_THE_PATH) & (weights <= weight)
        found[rows[done]] = state.point[done]
        weights = np.where(near, np.maximum(weights / STRIDE, weight), weights)
        if done.all():
            break
        rows, weights = rows[~done], weights[~done]
        state = Centred(state.point[~done], state.axes[~done], state.directions[~done])
    return found


def _newton_step(state: Centred, costs: Array) -> tuple[Centred, Array]:
    """One step on c · u − log det Y for a batch, and the Newton decrement before it."""
    local_costs = np.einsum("bi,bij->bj", costs, state.axes)
    move = np.trace(state.directions, axis1=2, axis2=3) - local_costs
    rates, vectors = np.linalg.eigh(np.einsum("bj,bjrs->brs", move, state.directions))
    lengths = best_step((local_costs * move).sum(axis=1), rates)[:, None]
    point = state.point + np.einsum("bij,bj->bi", state.axes, lengths * move)
    whitening = (vectors / np.sqrt(1 + lengths * rates)[:, None])[:, None]
    directions = whitening.swapaxes(2, 3) @ state.directions @ whitening
    return _orthonormal(point, state.axes, directions), np.linalg.norm(move, axis=1)


def _orthonormal(point: Array, axes: Array, directions: Array) -> Centred:
    """Gram and Schmidt's process on the directions of each problem, and the same on its axes."""
    axes = axes.copy()
    flat = np.broadcast_to(directions, (len(point), *directions.shape[1:])).copy()
    shape = flat.shape
    flat = flat.reshape(*flat.shape[:2], -1)
    for j in range(shape[1]):
        for i in range(j):
            along = np.einsum("bn,bn->b", flat[:, i], flat[:, j])[:, None]
            flat[:, j] -= along * flat[:, i]
            axes[:, :, j] -= along * axes[:, :, i]
        length = np.sqrt(np.einsum("bn,bn->b", flat[:, j], flat[:, j]))[:, None]
        flat[:, j] /= length
        axes[:, :, j] /= length
    return Centred(point, axes, flat.reshape(shape))
