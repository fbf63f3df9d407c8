"""Points for a block of X, and the evidence that they stand for it and not for its noise."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from explorer.checks.resolution import Resolution, resolution
from explorer.checks.spectrum import Spectrum
from explorer.checks.tolerances import CLEAR_GAP, MAX_OVERLAP, SAFETY
from explorer.geometry.atoms import Atoms
from explorer.numerics.symmetric import Array

#: The evidence under which a fit may be chance.
SOME_EVIDENCE = 5.0

#: The overlap of sharp points. The Gauss nodes of a continuum come out between 0.25 and 0.6.
SHARP = 0.2

#: A misfit of up to this many times the bound on rounding error is rounding error.
ROUNDING_MISFIT = 10.0

#: The method that proposed a set of points; see `extraction/routes.py`.
Route = Literal["flat", "face", "search"]


@dataclass(frozen=True, eq=False)
class Candidate:
    """Points that stand for the first `rank` eigenvalues of a block."""

    spectrum: Spectrum
    #: The highest degree of the moments that the points claim.
    degree: int
    rank: int
    route: Route
    #: (s, n + 1), homogeneous and in the frame. Their lengths carry the weights.
    inner: Array
    #: The columns of the block that the points claim; all of them by default.
    claimed: Array | None = None
    #: Set once the points are taken as one measure of many.
    arbitrary: bool = False

    def __len__(self) -> int:
        return len(self.inner)

    @cached_property
    def vectors(self) -> Array:
        """(N, s): the columns √w v(x), in the frame."""
        return self.spectrum.frame.point_cone.vectors(self.inner)

    @cached_property
    def atoms(self) -> Atoms:
        """In the input's variables, heaviest first."""
        return self.spectrum.frame.atoms_outward(self.inner)

    @cached_property
    def residual(self) -> Array:
        """What the points leave of the columns that they claim, in the frame."""
        return (self.spectrum.matrix - self.vectors @ self.vectors.T)[:, self._columns]

    @property
    def _columns(self) -> Array | slice:
        return slice(None) if self.claimed is None else self.claimed

    @cached_property
    def misfit(self) -> float:
        """The noise that these points imply, as an eigenvalue in the frame."""
        return max(float(np.linalg.norm(self.residual, 2)), self.spectrum.visible)

    @property
    def exact(self) -> bool:
        """Whether the points fit to rounding error."""
        return bool(self.misfit <= ROUNDING_MISFIT * self.spectrum.roundoff)

    @cached_property
    def _explained(self) -> Array:
        """The points' eigenvalues: `rank` of them, and any more that stand above the misfit."""
        values = np.linalg.svd(self.vectors[self._columns], compute_uv=False) ** 2
        return values[: max(self.rank, np.count_nonzero(values > SAFETY * self.misfit))]

    @property
    def evidence(self) -> float:
        """The smallest eigenvalue that the points explain, over the largest that they leave."""
        return float(self._explained[-1] / self.misfit)

    @cached_property
    def lightest(self) -> float:
        """The least that a point adds to the rows of lowest degree, over the noise.

        What a solver leaves in the top moments looks like points of no weight, very far away.
        """
        degrees = self.spectrum.frame.point_cone.rows.exponents[:, 0]
        low = self.vectors[degrees == degrees.max()]
        return float((low**2).sum(axis=0).min() / self.misfit)

    @cached_property
    def angle_to_range(self) -> float:
        """The widest angle from a point to the range. A light one can leave it, and fit noise."""
        if self.claimed is not None:
            return 0.0
        units = self.vectors / np.linalg.norm(self.vectors, axis=0)
        return float(np.linalg.norm(self.spectrum.vectors[:, self.rank :].T @ units, axis=0).max())

    @cached_property
    def sharpness(self) -> Resolution | None:
        """None where the kernel is too small to pin a point down."""
        cone = self.spectrum.frame.point_cone
        kernel = np.linalg.svd(self.vectors)[0][:, len(self._explained) :]
        if self.claimed is not None or not kernel.size:
            return None
        values, axes = np.linalg.eigh(kernel.T @ self.residual @ kernel)
        noise = np.abs(values) + max(-values[0], self.spectrum.visible, self.spectrum.long_printed)
        return resolution(cone, self.inner, kernel @ axes / np.sqrt(noise))

    @cached_property
    def spreads(self) -> Array:
        """(n,): how far the noise leaves each coordinate open, in the input's units."""
        frame = self.spectrum.frame
        if self.sharpness is None or self.arbitrary:
            # Points that are one choice of many are still computed to this accuracy.
            accuracy = max(self.evidence ** (-1 if self.exact else -0.5), self.angle_to_range)
            return frame.spread * accuracy * SAFETY
        found = self.sharpness.coordinates
        if self.exact:  # No mass can spread then, and the error is of first order.
            found = SAFETY * found * self.sharpness.radii.max()
        return found.max(axis=0) * frame.spread

    @property
    def overlap(self) -> float:
        """How far noise can spread a point, against the distance to its neighbour."""
        return np.inf if self.sharpness is None else self.sharpness.overlap()

    def fits(self, tolerance: float | None) -> bool:
        """Whether the misfit is within the tolerance; without one, under a clear gap."""
        if tolerance is None:
            return self.evidence >= CLEAR_GAP
        return self.misfit <= SAFETY * self.spectrum.noise_at(tolerance)

    def sound(self, tolerance: float | None) -> bool:
        """Whether the points fit given moments, and the kernel pins each of them down."""
        if self.degree % 2:
            return False
        if self.exact and tolerance is None:  # No fit reaches rounding error by chance.
            return self.evidence >= SOME_EVIDENCE and self.overlap <= MAX_OVERLAP
        return self.fits(tolerance) and self.overlap <= (MAX_OVERLAP if tolerance else SHARP)
