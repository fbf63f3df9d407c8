"""The projection on a plane of {Y in a span : Y ⪰ 0, y₀(Y) = 1}, inside a box.

One small SDP a direction, all solved at once by a barrier method. Every point returned is the image
of a positive definite matrix, so the polygon lies inside the true shadow.
"""

import numpy as np
from scipy.linalg import null_space

from explorer.errors import StepError
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import Array, congruence

#: The duality gap at which a direction is done, in half-widths of the box.
GAP = 2e-5

#: Directions at first, and the rounds that add the normals of edges which may be cut too short.
FIRST_DIRECTIONS = 16
ROUNDS = 4

#: An edge is tried again while the true boundary could be this far beyond it.
SAGITTA = 1.5e-3

#: Newton steps for every direction; and for one that would still leave the outline visibly short.
ITERATIONS = 120
MOST_ITERATIONS = 600

#: The duality gap past which that is so.
VISIBLE_GAP = SAGITTA / 8

_LENGTHS = np.array([0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95])

#: A squared Newton decrement under this is near enough to the central path.
CENTRED = 2

#: An eigenvalue under this share of the largest is 0 in double precision.
SINGULAR = 1e-14


def shadow(span: Array, readings: Array, cap: float) -> Array:
    """The outline (m, 2) in the box [−1, 1]², counterclockwise.

    `span` (f, r, r) holds I. `readings` (4, f) are y₀, each coordinate times y₀, and a size that
    is kept under `cap` · y₀ so that the set is bounded. I must satisfy the bounds strictly.
    Raises `StepError` where the outline could be visibly short.
    """
    start = np.linalg.lstsq(span.reshape(len(span), -1).T, np.eye(span.shape[1]).ravel())[0]
    start = start / (readings[0] @ start)
    moves = null_space(readings[:1]).T
    origin = np.tensordot(start, span, 1)
    axes = np.tensordot(moves, span, 1)
    at = readings[1:] @ start
    slopes = readings[1:] @ moves.T
    slack = np.r_[1 - at[:2], 1 + at[:2], 1 - at[2] / cap]
    rates = np.r_[-slopes[:2], slopes[:2], -slopes[2:] / cap]
    # From the analytic centre, in coordinates that are orthonormal there.
    z = _maximisers(origin, axes, slack, rates, np.zeros((1, len(axes))))[0]
    at, slack = at + slopes @ z, slack + rates @ z
    values, vectors = np.linalg.eigh(origin + np.tensordot(z, axes, 1))
    origin = np.eye(len(values))
    axes = congruence(axes, vectors / np.sqrt(values))
    rows = np.c_[axes.reshape(len(axes), -1), rates.T / slack]
    change = np.linalg.inv(np.linalg.qr(rows.T, mode="r"))
    axes = np.tensordot(change.T, axes, 1)
    rates = rates @ change
    slopes = slopes @ change

    def reach(angles: Array) -> Array:
        costs = np.c_[np.cos(angles), np.sin(angles)] @ slopes[:2]
        return at[:2] + _maximisers(origin, axes, slack, rates, costs) @ slopes[:2].T

    angles = 2 * np.pi * (np.arange(FIRST_DIRECTIONS) + 0.5) / FIRST_DIRECTIONS
    points = reach(angles)
    for _ in range(ROUNDS):
        edges = np.roll(points, -1, axis=0) - points
        turns = (np.roll(angles, -1) - angles) % (2 * np.pi)
        normals = np.arctan2(-edges[:, 0], edges[:, 1])
        before = (normals - angles) % (2 * np.pi)
        # The boundary lies in the triangle of an edge and the tangents at its ends.
        heights = np.linalg.norm(edges, axis=1) * np.sin(before) * np.sin(turns - before)
        doubtful = (before < turns) & (heights > 2 * SAGITTA * np.sin(turns))
        if not doubtful.any():
            break
        added = normals[doubtful] % (2 * np.pi)
        angles = np.r_[angles, added]
        points = np.r_[points, reach(added)]
        angles, points = np.sort(angles), points[np.argsort(angles)]
    return points


def _maximisers(origin: Array, axes: Array, slack: Array, rates: Array, costs: Array) -> Array:
    """For each row c of `costs`: argmax c·z with origin + z·axes ⪰ 0 and slack + rates·z ≥ 0."""
    count, size = costs.shape
    barriers = len(origin) + len(slack)
    z = np.zeros((count, size))
    weight = np.full(count, 3.0)
    moving = np.arange(count)
    for iteration in range(1, MOST_ITERATIONS + 1):
        checkpoint()
        values, vectors = np.linalg.eigh(origin + np.tensordot(z[moving], axes, 1))
        inside = values[:, 0] > SINGULAR * values[:, -1]
        moving = moving[inside]
        whiten = vectors[inside] / np.sqrt(values[inside, None, :])
        if not moving.size:
            break
        scaled = whiten.transpose(0, 2, 1)[:, None] @ axes @ whiten[:, None]
        linear = rates.T / (slack + z[moving] @ rates.T)[:, None, :]
        rows = np.concatenate([scaled.reshape(len(moving), size, -1), linear], axis=2)
        lengths = np.linalg.norm(rows, axis=2)
        rows /= lengths[..., None]
        pull = weight[moving, None] * costs[moving]
        gradient = pull + np.einsum("bfii->bf", scaled) + linear.sum(axis=2)
        hessian = rows @ rows.transpose(0, 2, 1) + SINGULAR * np.eye(size)
        move = np.linalg.solve(hessian, (gradient / lengths)[..., None])[..., 0] / lengths
        change = np.c_[
            np.linalg.eigvalsh(np.einsum("bf,bfij->bij", move, scaled)),
            np.einsum("bf,bfk->bk", move, linear),
        ]
        tries = _LENGTHS / np.maximum(-change.min(axis=1, keepdims=True), 0.5)
        gains = tries * (pull * move).sum(axis=1, keepdims=True)
        gains += np.log1p(tries[..., None] * change[:, None]).sum(axis=2)
        z[moving] += move * np.take_along_axis(tries, gains.argmax(axis=1)[:, None], 1)
        centred = (change**2).sum(axis=1) < CENTRED
        done = centred & (barriers / weight[moving] < GAP)
        weight[moving[centred]] *= 8
        if iteration >= ITERATIONS:
            done |= barriers / weight[moving] <= VISIBLE_GAP
        moving = moving[~done]
        if not moving.size:
            break
    if barriers / weight.min() > VISIBLE_GAP:
        raise StepError("the barrier method stalled")
    return z


def hull(points: Array) -> Array:
    """The corners of the convex hull of points (m, 2), which may lie on a line."""

    def half(ordered: list[list[float]]) -> list[list[float]]:
        chain: list[list[float]] = []
        for x, y in ordered:
            while len(chain) > 1:
                (ax, ay), (bx, by) = chain[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                chain.pop()
            chain.append([x, y])
        return chain[:-1]

    ordered = sorted(points.tolist())
    return np.array(half(ordered) + half(ordered[::-1]) or ordered).reshape(-1, 2)
