"""How sharply a noisy kernel pins atoms down.

If X is within E of the moments of μ on its kernel K, then ∫ ‖E^(-1/2) Kᵀ v(x)‖² dμ is of order 1.
So an atom's mass can spread only over an ellipsoid on which Kᵀ v(x) stays that small. Its size goes
as √E: points at a distance δ from a curve add eigenvalues of only δ².
"""

from dataclasses import dataclass

import numpy as np

from explorer import limits
from explorer.algebra.monomials import Forms
from explorer.geometry.cones.point_cone import PointCone
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import TINY, Array

#: The overlap of points of which one can slide along a curve.
UNRESOLVED = 1e150

#: Against the largest: a squared slope under this does not turn v at all.
NO_MOVE = 1e-13

#: Against the largest: a stiffness is taken as at least this, so that radii stay finite.
LEAST_STIFFNESS = 1e-17

#: A squared separation or an x₀ is taken as at least this, so that it can be divided by.
LEAST_LENGTH = 1e-30


@dataclass(frozen=True, eq=False)
class Resolution:
    """Distances are between unit vectors v/‖v‖, so that infinity is no special case."""

    #: (s,): how far each atom's mass can spread.
    radii: Array
    #: (s,): the distance to the nearest other atom, or 1.
    separations: Array
    #: (s, n): the spread in each coordinate.
    coordinates: Array

    def overlap(self, widest: float = 1.0) -> float:
        """The largest radius against its separation. Near 1, atoms run into each other."""
        return float((self.radii / np.minimum(self.separations, widest)).max())


def resolution(cone: PointCone, points: Array, weighted_kernel: Array) -> Resolution:
    """How far noise lets each atom spread.

    The points (s, n + 1) are homogeneous, and their lengths carry their weights. `weighted_kernel`
    is K E^(-1/2).
    """
    vectors = cone.vectors(points)
    lengths = np.linalg.norm(vectors, axis=0)
    units = (vectors / lengths).T
    batches = 1 + points.size * cone.size // limits.BATCH_ENTRIES
    parts = [
        _spread(cone, points[some], units[some], weighted_kernel)
        for some in np.array_split(np.arange(len(points)), min(batches, len(points)))
    ]
    radii, coordinates = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Resolution(radii / lengths, _separations(units), coordinates)


def overlap_bound(forms: Forms, points: Array, kernel: Array, widest: float) -> float:
    """A bound on `Resolution.overlap` in a Bombieri-scaled cone, for a fifth of the work.

    There a move across a unit point turns v by √d times as much, whatever its direction.
    """
    lengths = np.linalg.norm(points, axis=1)
    units = points / lengths[:, None]
    table = forms.derivatives(kernel * forms.bombieri[:, None])
    softest = np.empty(len(units))
    batch = 1 + limits.BATCH_ENTRIES // table[0].size
    for first in range(0, len(units), batch):
        some = units[first : first + batch]
        slopes = np.tensordot(forms.lower.evaluate(some), table, 1)
        stiffness = some[:, :, None] * some[:, None] + slopes @ slopes.transpose(0, 2, 1) / forms.d
        try:
            softest[first : first + batch] = np.linalg.norm(np.linalg.inv(stiffness), axis=(1, 2))
        except np.linalg.LinAlgError:  # A point can slide along a curve.
            return UNRESOLVED
    apart = np.minimum(_separations(forms.evaluate(units) * forms.bombieri), widest)
    return float((np.sqrt(softest) / lengths**forms.d / apart).max())


def _separations(units: Array) -> Array:
    """For each unit row, the distance to the nearest other one or its negative; 1 at most."""
    cosines = np.abs(units @ units.T - np.eye(len(units))).max(axis=1)
    return np.sqrt(np.clip(2 - 2 * cosines, LEAST_LENGTH, 1))


def _spread(cone: PointCone, points: Array, units: Array, kernel: Array) -> tuple[Array, Array]:
    """For each point, the longest axis of its ellipsoid, and its extent in each coordinate."""
    checkpoint()
    tangents = cone.rows.slopes(points) * cone.scale
    tangents -= (tangents @ units[:, :, None]) * units[:, None, :]
    # Moves that leave v's direction alone are a change of weight, or of an undetermined coordinate.
    squares, turn = np.linalg.eigh(tangents @ tangents.transpose(0, 2, 1))
    moves = squares > NO_MOVE * squares[:, -1:] + TINY
    whiten = turn * (moves / np.sqrt(np.where(moves, squares, 1)))[:, None, :]
    seen = whiten.transpose(0, 2, 1) @ (tangents @ kernel)
    stiffness = seen @ seen.transpose(0, 2, 1)
    largest = stiffness.max(axis=(1, 2), keepdims=True) + 1e-200
    values, axes = np.linalg.eigh(stiffness + largest * np.eye(cone.n + 1) * ~moves[:, None, :])
    values = np.maximum(values, LEAST_STIFFNESS * largest[:, 0])
    shifts = whiten @ axes / np.sqrt(values)[:, None, :]
    horizon = np.maximum(
        np.abs(points[:, :1]), LEAST_LENGTH * np.abs(points).max(axis=1, keepdims=True)
    )
    finite = points[:, 1:] / np.copysign(horizon, points[:, :1])
    along = shifts[:, 1:] - finite[:, :, None] * shifts[:, :1]
    return 1 / np.sqrt(values[:, 0]), np.linalg.norm(along, axis=2) / horizon
