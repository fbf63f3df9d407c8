"""What a simplicial face lets us claim of every matrix near X.

Noise ε on the kernel lets a ray of size t lean out of the range by √(ε/t), and so out of the face's
span by that over the margin. Every test below bounds such a distance, and each allows some largest
ε. The least of these is the certificate's reach, which must cover the tolerance that is stated.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import qr

from explorer.engine.face.splitting import Simplex
from explorer.engine.reading.record import Reading
from explorer.geometry.cones.base import Cone
from explorer.geometry.coordinates import misalignment
from explorer.geometry.resolution import blur_bound, resolution
from explorer.geometry.symmetric import Array, norm

#: margin / √(ε/‖X‖). Measures near a curve fake a simplicial face with a ratio of about 1 at most.
WHOLE_MARGIN = 10.0

#: margin / √(ε/t) for the lightest generator, which the noise could otherwise spread over a curve.
LIGHTEST_MARGIN = 2.0

#: The smallest eigenvalue kept, over ε. Below it, a face of lower rank is within the noise too.
RANK_MARGIN = 3.0

#: An atom's radius against the distance to its neighbour. Past a half, their clusters can meet.
MAX_BLUR = 0.5

#: Neighbours further off count as this near, so that a lone atom must be sharp too.
FAR_APART = 0.4

#: An estimated tolerance may be lowered to the certificate's reach, but stays this many times the
#: residual, and above what rounding adds up to over a run.
SPARE_RESIDUAL, LEAST_TOLERANCE = 2.0, 3e-14

_HIDDEN = "the noise could hide one of the rays"


def certified(reading: Reading, simplex: Simplex, seen: float, given: bool) -> Reading:
    """The reading with the margin that it has earned: 0, and the reason, where that is none.

    `seen`: the noise that shows in the spectrum.
    `given`: the tolerance is the user's, and cannot be lowered.
    """
    noise, columns = reading.noise, simplex.columns
    size = norm(columns.T @ columns)
    # Exact data end so far under their tolerance that a hundredth of it will do.
    wanted = noise.tolerance * size / (100 if noise.source == "roundoff" else 1) + reading.level
    reach, limit = reach_of(reading.frame.cone, simplex, wanted)
    if not reading.cone.top_is_given:
        return replace(reading, margin=0.0, doubt="the top moments were filled in")
    if not noise.clear:
        return replace(reading, margin=0.0, doubt="the rank is not clear")
    if reach < seen:
        return replace(reading, margin=0.0, doubt=limit)
    tolerance, outer = min(noise.tolerance, reach / size), reading.frame.backward @ columns
    # Standardising magnifies the errors of some moments, until they look like a ray of their own.
    lightest = np.bincount(simplex.owner, (outer**2).sum(axis=0)).min() / reading.norm
    if noise.source != "roundoff" and lightest < RANK_MARGIN * tolerance:
        tolerance, limit = lightest / RANK_MARGIN, _HIDDEN
    if tolerance < noise.tolerance:
        residual = norm(outer @ outer.T - reading.matrix) / reading.norm
        if given or tolerance < max(SPARE_RESIDUAL * residual, LEAST_TOLERANCE):
            return replace(reading, margin=0.0, doubt=limit)
    noise = replace(noise, tolerance=tolerance)
    return replace(reading, noise=noise, margin=simplex.margin, reach=tolerance)


def reach_of(cone: Cone, simplex: Simplex, wanted: float) -> tuple[float, str]:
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
        (smallest / RANK_MARGIN, _HIDDEN),
    ]
    if cone.has_atoms and single.any():
        reach = _resolved_up_to(cone, columns, single, rank, wanted)
        limits.append((reach, "the noise could spread an atom as far as its neighbour"))
    return min(limits)


def _resolved_up_to(cone: Cone, columns: Array, single: Array, rank: int, wanted: float) -> float:
    points = cone.weighted_points(columns[:, single])
    points = points[misalignment(cone.vectors(points), columns[:, single]) < 1e-6]
    if not len(points):
        return np.inf
    independent = rank == columns.shape[1]
    # SciPy's QR needs half the memory of NumPy's, and a large run has its peak here.
    kernel = (qr(columns) if independent else np.linalg.svd(columns))[0][:, rank:]
    if cone.forms is not None and kernel.shape[1] > 2 * cone.n:
        bound = (MAX_BLUR / blur_bound(cone.forms, points, kernel, FAR_APART)) ** 2
        if bound >= wanted:
            return bound
    return (MAX_BLUR / resolution(cone, points, kernel).blur(FAR_APART)) ** 2
