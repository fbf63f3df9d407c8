"""A matrix as a weighted sum over the points where n polynomials of its kernel meet.

The matrix's moments vanish on every multiple of those polynomials, so they are a combination of the
values at their common zeros, provided that these are finitely many and distinct.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np

from explorer import limits
from explorer.algebra.intersection import intersect
from explorer.checks.tolerances import HORIZON
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.frames import Frame
from explorer.numerics.symmetric import Array, norm, pack
from explorer.numerics.weights import fewest_weights

#: The relative error within which the points must add up to an exact matrix.
SUM_TOLERANCE = 1e-8

#: The points magnify a matrix's own error, and a weight within that has no sign. So the tolerance
#: is this many times the error, up to the loosest.
ERROR_GAIN = 1e3
LOOSEST = 1e-2


#: A point is a zero of the whole kernel where its monomials miss the range by an angle under this
#: many times the sum's tolerance.
IN_RANGE = 10.0

#: Weights under each of these shares of the largest are tried as 0.
SMALL_SHARES = (1e-3, 1e-6, 1e-9)

#: They stay 0 if the sum then misses by hardly more, or by at most this share of its tolerance.
HARMLESS = 0.03

#: The cones (n, d) in which a ray has sums of real points.
SMALL_CONES = ((2, 3), (3, 2))

#: The draws allowed to find one.
MOST_DRAWS = 2000

#: Sums that are compared to find the most compact.
COMPARED = 6

#: The points dⁿ past which that is too slow.
COMPARED_POINTS = 27


@dataclass(frozen=True, eq=False)
class PointSum:
    """Σ weights_i v(points_i) v(points_i)ᵀ, in a frame. Complex points come in conjugate pairs."""

    frame: Frame
    #: (k, n + 1), homogeneous and of length 1.
    points: Array
    weights: Array
    multiplicities: Array
    #: The relative distance from the matrix, in the frame or the input's basis: the larger.
    misfit: float

    @property
    def real(self) -> Array:
        """Which points are real."""
        return np.count_nonzero(self.points.imag, axis=1) == 0

    @property
    def finite(self) -> Array:
        """Which points are not at infinity."""
        return np.abs(self.points[:, 0]) > HORIZON[0]

    @property
    def negative(self) -> Array:
        """Which points are real and have a negative weight."""
        return self.real & (self.weights.real < 0)

    @cached_property
    def vectors(self) -> Array:
        """(N, k): the points' monomials in the input's basis, which go with the same weights."""
        return self.frame.backward @ self.frame.point_cone.vectors(self.points)

    @cached_property
    def _outward(self) -> tuple[Array, Array]:
        """The `places` and the `units`."""
        outer = self.frame.points_outward(self.points)
        lengths = np.where(self.finite, outer[:, 0], np.linalg.norm(outer[:, 1:], axis=1))
        return outer[:, 1:] / lengths[:, None], lengths ** (2 * self.frame.cone.d)

    @property
    def places(self) -> Array:
        """(k, n) in the input's variables; a unit direction for a point at infinity."""
        return self._outward[0]

    @property
    def units(self) -> Array:
        """(k,): what a weight of 1 in the frame is at each of the `places`."""
        return self._outward[1]


def within_reach(cone: Cone) -> bool:
    """Whether the cone has a full basis, whose polynomials meet in few enough points."""
    return cone.forms is not None and cone.d**cone.n <= limits.MAX_SIGNED_POINTS


def tolerance_for(frame: Frame, matrix: Array, noise: float = 0.0) -> float:
    """For a matrix with this much `noise`, as a norm in the frame, besides its rounding error."""
    relative = max(noise, frame.roundoff(matrix)) / norm(frame.inward(matrix))
    return float(np.clip(ERROR_GAIN * relative, SUM_TOLERANCE, LOOSEST))


def kernel_of(frame: Frame, factor: Array, rank: int) -> Array:
    """(N, N − rank), orthonormal in the frame."""
    return np.linalg.svd(frame.forward @ factor)[0][:, rank:]


def sum_over(
    frame: Frame, matrix: Array, polynomials: Array, kernel: Array, tolerance: float = SUM_TOLERANCE
) -> PointSum | None:
    """Over the zeros of n `polynomials` of the `kernel`. None where they share a curve.

    Points without weight are left out, unless they are zeros of the whole kernel: ghosts.
    """
    cone = frame.point_cone
    assert cone.forms is not None
    found = intersect(cone.forms, polynomials * cone.scale[:, None])
    if found is None:
        return None
    vectors = cone.vectors(found.points)
    inner = frame.inward(matrix)
    weights = _weights(vectors, inner, tolerance)
    kept = (weights != 0) | (np.linalg.norm(kernel.T @ vectors, axis=0) < IN_RANGE * tolerance)
    vectors, weights, points = vectors[:, kept], weights[kept], found.points[kept]
    misfit = max(
        norm((columns * weights) @ columns.T - whole) / norm(whole)
        for columns, whole in ((vectors, inner), (frame.backward @ vectors, matrix))
    )
    if not points.imag.any():
        points, weights = points.real, weights.real
    return PointSum(frame, points, weights, found.multiplicities[kept], misfit)


def _weights(vectors: Array, matrix: Array, tolerance: float) -> Array:
    """The weights on these points that give the matrix, by least squares.

    They are those of a measure where one fits, so that no rounding error is taken for a sign.
    """
    design = pack(np.einsum("is,js->sij", vectors, vectors)).T
    target = pack(matrix)
    real = ~vectors.imag.any(axis=0)

    def fitted(scales: Array) -> Array:
        return scales * np.linalg.lstsq(design * scales, target)[0]

    def misfit(weights: Array) -> float:
        return norm(design @ weights - target)

    weights, _, rank, _ = np.linalg.lstsq(design, target, rcond=1e-11)
    allowed = max(3 * misfit(weights), HARMLESS * tolerance * norm(target))
    if real.any() and (rank < len(weights) or weights[real].real.min() < 0):
        measure = np.zeros_like(weights)
        measure[real] = fewest_weights(vectors[:, real].real, matrix)
        weights = measure if misfit(measure) <= allowed else weights
    sizes = np.abs(weights) / (np.abs(weights).max() or 1)
    fewer = (
        fitted(np.where(sizes > share, 1.0, 0.0))
        for share in SMALL_SHARES
        if (sizes <= share).any()
    )
    weights = next((some for some in fewer if misfit(some) <= allowed), weights)
    weights[real] = weights[real].real
    pairs = np.flatnonzero(~real)
    weights[pairs[1::2]] = weights[pairs[::2]].conj()
    return weights


def best_sum(
    frame: Frame,
    matrix: Array,
    kernel: Array,
    seed: int = 0,
    face: Array | None = None,
    tolerance: float = SUM_TOLERANCE,
) -> PointSum | None:
    """The best sum for a matrix whose `kernel` holds n polynomials or more. It may still miss.

    Best is one that fits, with finite points, few complex ones, and none far away. `face` is the
    kernel of a face around the matrix; its own points are taken where they are all real.
    """
    cone = frame.point_cone

    def faults(found: PointSum) -> tuple[float, bool, int, float]:
        """A key by which better sums sort first."""
        distance = 1 / max(np.abs(found.points[:, 0]).min(initial=1), HORIZON[0])
        far = bool(found.weights[~found.finite].any())
        return max(found.misfit, tolerance), far, int((~found.real).sum()), distance

    def flawless(found: PointSum) -> bool:
        return faults(found)[:3] == (tolerance, False, 0)

    if face is not None and face.shape[1] == cone.n:
        own = sum_over(frame, matrix, face, kernel, tolerance)
        if own and flawless(own):
            return own
    if kernel.shape[1] == cone.n:
        return sum_over(frame, matrix, kernel, kernel, tolerance)
    met: list[PointSum] = []
    small = (cone.n, cone.d) in SMALL_CONES
    wanted = COMPARED if cone.d**cone.n <= COMPARED_POINTS else 1
    fitting = good = 0
    for number, polynomials in enumerate(islice(_draws(cone, kernel, seed), MOST_DRAWS), 1):
        if found := sum_over(frame, matrix, polynomials, kernel, tolerance):
            met.append(found)
            if found.misfit <= tolerance:
                fitting += 1
                if flawless(found) or not small:
                    good += 1
        patience = COMPARED
        if good:
            patience = 10 * COMPARED
        elif fitting:
            patience = MOST_DRAWS
        if good == wanted or number >= patience:
            break
    return min(met, key=faults, default=None)


def _draws(cone: PointCone, kernel: Array, seed: int) -> Iterator[Array]:
    """n polynomials of the kernel that vanish at a random real point, so one zero is real."""
    draw = np.random.default_rng(seed)
    while True:
        values = kernel.T @ cone.vectors(draw.standard_normal((1, cone.n + 1)))
        mixes = np.c_[values, draw.standard_normal((len(values), cone.n))]
        yield kernel @ np.linalg.qr(mixes)[0][:, 1:]
