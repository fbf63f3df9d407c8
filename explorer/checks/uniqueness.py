"""What a simplicial face lets us claim of every matrix near X.

Noise ε on the kernel lets a ray of size t lean out of the range by √(ε/t), and so out of the face's
span by that over the margin. Every test below bounds such a distance, and each allows some largest
ε. The least of these is the certified noise, which must cover the tolerance that is stated.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import qr

from explorer.algebra.coordinates import misalignment
from explorer.checks.moments import own_misfit, own_tolerance
from explorer.checks.rays import RayCheck
from explorer.checks.residuals import LEAST_STATED, moment_fault
from explorer.checks.resolution import overlap_bound, resolution
from explorer.checks.target import Target
from explorer.checks.tolerances import CLEAR_GAP, MAX_OVERLAP, SAFETY
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import PointCone, with_points
from explorer.numerics.digits import COMPUTED
from explorer.numerics.symmetric import Array, norm

#: margin / √(ε/‖X‖). Measures near a curve fake a simplicial face with a ratio of about 1 at most.
WHOLE_MARGIN = 10.0

#: margin / √(ε/t) for the lightest generator, which the noise could otherwise spread over a curve.
LIGHTEST_MARGIN = 2.0

#: Neighbours further off count as this near, so that a lone atom must be sharp too.
FAR_APART = 0.4

#: Rounding adds up to this over a run, so no tolerance is lowered under it.
LEAST_TOLERANCE = 3e-14

_HIDDEN = "the noise could hide one of the rays"

#: A rank-one column further than this angle from every point's monomials is no atom.
NO_POINT = 1e-6


@dataclass(frozen=True, eq=False)
class Simplex:
    """X_k = V Vᵀ for V = `columns`; generator j is the columns whose `owner` is j."""

    columns: Array
    owner: Array
    #: (r, f): which joint eigenvectors each generator uses. Ranges may overlap.
    support: Array
    checks: list[RayCheck]
    #: The smallest sine outside the span: how far the face is from having one more dimension.
    margin: float

    @property
    def atomic(self) -> bool:
        """Whether every generator has rank 1."""
        return len(self.checks) == len(self.owner)

    @cached_property
    def unit_rows(self) -> tuple[Array, Array]:
        """Vᵀ with each generator scaled to trace 1, in double and in single precision."""
        traces = np.bincount(self.owner, (self.columns**2).sum(axis=0))
        rows = np.ascontiguousarray((self.columns / np.sqrt(traces[self.owner])).T)
        return rows, rows.astype(np.float32)


def certified(target: Target, simplex: Simplex, seen: float, given: bool) -> Target:
    """The target with the margin that it has earned: 0, and the reason, where that is none.

    `seen`: the noise that shows in the spectrum.
    `given`: the tolerance is the user's, and cannot be lowered.
    """
    noise, columns = target.noise, simplex.columns
    size = norm(columns.T @ columns)
    # Exact data end so far under their tolerance that a hundredth of it will do.
    spare = CLEAR_GAP if noise.source == "roundoff" else 1
    wanted = noise.tolerance * size / spare + target.noise_bound
    largest_noise, limit = noise_limit(target.frame.cone, simplex, wanted)
    if not target.data.top_is_given:
        return replace(target, margin=0.0, why_uncertified="the top moments were filled in")
    if not noise.clear:
        return replace(target, margin=0.0, why_uncertified="the rank is not clear")
    if largest_noise < seen:
        return replace(target, margin=0.0, why_uncertified=limit)
    tolerance = min(noise.tolerance, largest_noise / size)
    outer = target.frame.backward @ columns
    if target.rank_lost and not _within_rounding(target, outer):
        return replace(
            target, margin=0.0, why_uncertified="the rays miss a moment by more than rounding"
        )
    if target.data.listed:
        allowed = own_tolerance(target.data, noise.tolerance if given else None)
        if fault := moment_fault(replace(target, own_tolerance=allowed), outer):
            return replace(target, margin=0.0, why_uncertified=f"the rays {fault}")
    # Standardising magnifies the errors of some moments, until they look like a ray of their own.
    if noise.source != "roundoff":
        traces = np.bincount(simplex.owner, ((target.balance * outer) ** 2).sum(axis=0))
        lightest = traces.min() / norm(target.balance * target.matrix * target.balance.T)
        if lightest < SAFETY * tolerance:
            tolerance, limit = lightest / SAFETY, _HIDDEN
    if tolerance < noise.tolerance:
        residual = target.residual(outer)
        if given or tolerance < max(LEAST_STATED * residual, LEAST_TOLERANCE):
            return replace(target, margin=0.0, why_uncertified=limit)
    noise = replace(noise, tolerance=tolerance)
    return replace(target, noise=noise, margin=simplex.margin, certified_noise=tolerance)


def _within_rounding(target: Target, outer: Array) -> bool:
    """Whether W Wᵀ has each moment of X as nearly as a product of 2d doubles can.

    Far from the origin, that is all that tells a few atoms from the Gauss nodes of more.
    """
    return own_misfit(target.data, outer) <= 2 * target.cone.d * COMPUTED


def noise_limit(cone: Cone, simplex: Simplex, wanted: float) -> tuple[float, str]:
    """The largest noise, as an eigenvalue, that leaves the decomposition alone; and what limits it.

    A quick bound stands in for a test where it already exceeds `wanted`.
    """
    columns, margin = simplex.columns, simplex.margin
    gram, rank = columns.T @ columns, len(simplex.support)
    smallest = float(np.linalg.eigvalsh(gram)[-rank])
    single = np.bincount(simplex.owner)[simplex.owner] == 1
    sizes = np.diag(gram)[single].tolist()
    for owner in np.unique(simplex.owner[~single]):
        sizes.append(np.linalg.norm(columns[:, simplex.owner == owner], -2) ** 2)
    curved = "within the noise, the face may have a further dimension"
    limits = [
        (norm(gram) * (margin / WHOLE_MARGIN) ** 2, curved),
        (min(sizes) * (margin / LIGHTEST_MARGIN) ** 2, curved),
        (smallest / SAFETY, _HIDDEN),
    ]
    if cone.has_atoms and single.any():
        largest_noise = _resolved_up_to(with_points(cone), columns, single, rank, wanted)
        limits.append((largest_noise, "the noise could spread an atom as far as its neighbour"))
    return min(limits)


def _resolved_up_to(
    cone: PointCone, columns: Array, single: Array, rank: int, wanted: float
) -> float:
    """The largest noise under which the atoms among the `single` columns stay apart."""
    points = cone.weighted_points(columns[:, single])
    points = points[misalignment(cone.vectors(points), columns[:, single]) < NO_POINT]
    if not len(points):
        return np.inf
    independent = rank == columns.shape[1]
    # SciPy's QR needs half the memory of NumPy's, and a large run has its peak here.
    kernel = (qr(columns) if independent else np.linalg.svd(columns))[0][:, rank:]
    if cone.forms is not None and kernel.shape[1] > 2 * cone.n:
        bound = (MAX_OVERLAP / overlap_bound(cone.forms, points, kernel, FAR_APART)) ** 2
        if bound >= wanted:
            return bound
    return (MAX_OVERLAP / resolution(cone, points, kernel).overlap(FAR_APART)) ** 2
