"""The atoms of a run: finite points, and directions at infinity."""

from dataclasses import replace

import numpy as np

from explorer.engine.reading.record import Reading
from explorer.engine.step import Step
from explorer.geometry.atoms import Atoms

#: With exact data, |x₀| of a unit point under which it lies at infinity, in standardised units.
HORIZON = 1e-9


def atoms_of(reading: Reading, steps: tuple[Step, ...]) -> Atoms:
    """From the verified steps of rank one; empty where the cone has no atoms."""
    cone, frame = reading.cone, reading.frame
    ones = [step for step in steps if step.ray_rank == 1 and step.verified]
    if not cone.has_atoms or not ones:
        return Atoms(np.empty((0, cone.n)), np.empty(0))
    vectors = np.hstack([step.ray_factor * np.sqrt(step.t) for step in ones])
    inner = frame.forward @ vectors
    points = frame.cone.points_of(inner)
    # An atom is at infinity when the noise could account for all of its x₀.
    doubt = 3 * reading.level / (inner**2).sum(axis=0) + [10 * s.check.defect for s in ones]
    far = np.abs(points[:, 0]) <= np.clip(doubt, HORIZON, 1e-3)
    directions = points[far, 1:] * frame.spread
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    directions *= np.sign(
        directions[np.arange(len(directions)), np.abs(directions).argmax(axis=1)]
    )[:, None]
    return replace(cone.atoms_of(vectors[:, ~far]), at_infinity=directions + 0.0)
