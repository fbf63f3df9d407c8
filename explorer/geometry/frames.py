"""Changes of basis that map a cone onto a copy of itself in which X is well conditioned."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.linalg.lapack import dpotrf

from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone, with_degrees
from explorer.geometry.cones.point_cone import PointCone, with_points
from explorer.geometry.input import Input
from explorer.numerics.symmetric import EPSILON, TINY_ROOT, Array

#: Rows of T for each entry in a row, from which a sparse product is the faster.
SPARSE_FROM = 40

#: The rounding error of a scaled X's eigenvalues, for each of its rows.
ROUNDING_A_ROW = 30 * EPSILON


@dataclass(frozen=True, eq=False)
class Frame:
    """X̃ = T X Tᵀ lies in `cone`. For moments, T substitutes (x − centre)/spread for x."""

    cone: Cone
    mass: float
    centre: Array
    spread: Array
    #: Over 1 where X lies too far from the origin to be standardised; see `spread.remoteness`.
    remoteness: float = 1.0

    @property
    def point_cone(self) -> PointCone:
        """The cone, for a question about points. Raises `InputError` if it has none."""
        return with_points(self.cone)

    @cached_property
    def forward(self) -> Array:
        """T: (N, N)."""
        matrix = self.cone.substitution(1 / self.spread, -self.centre / self.spread)
        return matrix * (self.cone.scale[:, None] / np.sqrt(self.mass))

    @cached_property
    def backward(self) -> Array:
        """T⁻¹, from its own formula rather than by inversion."""
        matrix = self.cone.substitution(self.spread, self.centre)
        return matrix * (np.sqrt(self.mass) / self.cone.scale)

    def inward(self, matrix: Array) -> Array:
        """T X Tᵀ."""
        if self._sparse is None:
            return self.forward @ matrix @ self.forward.T
        return (self._sparse @ (self._sparse @ matrix).T).T

    @cached_property
    def _sparse(self) -> sparse.csr_array | None:
        """T, where skipping its zeros pays: a row has at most 2ᵈ entries."""
        size = self.cone.size
        return sparse.csr_array(self.forward) if size > SPARSE_FROM * 2**self.cone.d else None

    def roundoff(self, matrix: Array) -> float:
        """How far an eigenvalue of X̃ moves when each X_ij moves by ε √(X_ii X_jj)."""
        sizes = np.abs(self.forward) @ np.sqrt(np.abs(np.diag(matrix)))
        return EPSILON * float(sizes @ sizes)

    @cached_property
    def round_trip(self) -> float:
        """The relative error of a vector in the frame, once it was stored in the input's basis."""
        return EPSILON * float((np.abs(self.forward) @ np.abs(self.backward).sum(axis=1)).max())

    def points_outward(self, points: Array) -> Array:
        """Homogeneous points p' with T v(p') = v(p), in the input's variables."""
        moved = np.c_[points[:, 0], points[:, 1:] * self.spread + points[:, :1] * self.centre]
        return moved * self.mass ** (0.5 / self.cone.d)

    def atoms_outward(self, points: Array) -> Atoms:
        """The same as atoms, heaviest first, for points whose lengths carry their weights."""
        outer = self.points_outward(points)
        weights = outer[:, 0] ** (2 * self.cone.d)
        order = np.argsort(-weights)
        return Atoms((outer[:, 1:] / outer[:, :1])[order], weights[order])

    def points_inward(self, points: Array) -> Array:
        """The inverse of `points_outward`."""
        moved = np.c_[points[:, 0], (points[:, 1:] - points[:, :1] * self.centre) / self.spread]
        return moved / self.mass ** (0.5 / self.cone.d)


def frames(data: Input) -> tuple[Frame, Frame]:
    """A standardised frame for X, and a cautious one that is not centred.

    The first suits errors relative to each entry. The second never magnifies absolute errors.
    """
    relative = data.listed or (data.noise_units is None and singular_to_rounding(data))
    working = data.cone.conditioned
    scalings = data.cone.scalings(data.matrix, relative, data.noise_units)
    found = [Frame(working, *scaling) for scaling in scalings]
    return found[0], found[-1]


def singular_to_rounding(data: Input) -> bool:
    """Whether X is on the cone's boundary, up to rounding in each entry, as no noisy X is."""
    matrix, cone = data.matrix, data.cone
    sizes = np.sqrt(np.abs(np.diag(matrix))) + TINY_ROOT
    error = cone.size * ROUNDING_A_ROW

    def scaled(entries: Array) -> Array:
        return entries / sizes / sizes[:, None]

    def definite(shift: float) -> bool:
        shifted = scaled(matrix)
        shifted[np.diag_indices(cone.size)] += shift
        return not dpotrf(shifted.T, overwrite_a=True, clean=False)[1]

    with np.errstate(over="ignore"):
        if not cone.has_atoms or definite(-error) or not definite(error):
            return False
        return bool(np.abs(scaled(matrix - cone.project(matrix))).max() < error)


def leading_block(data: Input, degree: int) -> Input:
    """The rows of X up to a degree. Whether the noise has a floor shows best in the whole of X."""
    cone = with_degrees(data.cone)
    block = replace(
        data, matrix=cone.block_of(data.matrix, degree), cone=cone.leading_block(degree)
    )
    if data.listed:
        return block
    return replace(block, noise_units=np.minimum(frames(data)[1].spread, 1))
