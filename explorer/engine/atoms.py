"""The atoms of a run: finite points, directions at infinity, and how sharp they are."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from explorer.algebra.coordinates import misalignment
from explorer.checks.resolution import resolution
from explorer.checks.target import Target
from explorer.checks.tolerances import HORIZON, SAFETY, SOME_GAP
from explorer.engine.step import Step
from explorer.geometry.atoms import Atoms
from explorer.numerics.symmetric import Array, norm, unit

#: A rank-one ray this far from the monomials of any real point is no atom.
NO_POINT = 1e-4

#: In exact data, a unit point with an |x₀| over this is finite.
EXACT_HORIZON = 1e-3


def atoms_of(target: Target, steps: tuple[Step, ...]) -> Atoms:
    """The points and weights of a run's verified plain rays; empty where the cone has none."""
    frame = target.frame
    ones = [step for step in steps if step.ray_rank == 1 and step.verified]
    if not target.cone.has_atoms or not ones:
        plain = (step for step in steps if step.verified and not step.high)
        return target.cone.atoms_of_rays([columns_of([step]) for step in plain])
    vectors = columns_of(ones)
    inner = frame.forward @ vectors
    points = frame.point_cone.points_of(inner)
    real = misalignment(frame.point_cone.vectors(points), inner) < NO_POINT
    # An atom is at infinity when the noise could account for all of its x₀. That is to first order
    # for exact data. A solver's noise is PSD, and can be a ray's own part in the kernel: a square.
    share = target.noise_bound / (inner**2).sum(axis=0)
    exact = target.noise.source == "roundoff"
    defects = np.array([step.check.defect for step in ones])
    error = SAFETY * (share if exact else np.sqrt(share)) + SOME_GAP * defects
    far = np.abs(points[:, 0]) <= np.clip(error, HORIZON[0], EXACT_HORIZON if exact else HORIZON[1])
    directions = unit(points[far & real, 1:] * frame.spread, 1)
    directions *= np.sign(np.take_along_axis(directions, np.abs(directions).argmax(1)[:, None], 1))
    return replace(
        target.data.point_cone.atoms_of(vectors[:, ~far & real]), at_infinity=directions + 0.0
    )


def spread_of(target: Target, inner: Array) -> float:
    """The most that a cluster can deviate, in any coordinate, and still pass for one finite atom.

    `inner`: the atoms' columns √w v(x), in the frame.
    """
    frame = target.frame
    # Both the rays and the other measure may be a tolerance away from X.
    noise = 2 * max(target.noise.tolerance * norm(inner.T @ inner), target.noise_bound)
    kernel = np.linalg.svd(inner)[0][:, inner.shape[1] :] / np.sqrt(noise)
    found = resolution(frame.point_cone, frame.point_cone.weighted_points(inner), kernel)
    return float((found.coordinates * frame.spread).max())


def columns_of(steps: Iterable[Step]) -> Array:
    """W with W Wᵀ = Σ t_k M_k."""
    return np.hstack([step.ray_factor * np.sqrt(step.t) for step in steps])
