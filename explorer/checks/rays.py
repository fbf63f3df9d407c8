"""The check that every ray of either method goes through."""

from dataclasses import dataclass

import numpy as np

from explorer.checks.tolerances import CLEAR_GAP, SOME_GAP, STRIKING_GAP, WIDE_GAP
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import Face, minimal_face, subface
from explorer.geometry.rank_bounds import ruled_out
from explorer.numerics.symmetric import EPSILON, Array, norm

#: How far a ray of norm 1 may miss the linear constraints.
RAY_DEFECT = 1e-10

#: A ray's smallest eigenvalue, against its largest. Under this, a matrix of lower rank would
#: satisfy the constraints too.
RAY_CONDITION = RAY_DEFECT

#: The range of a ray is taken as known to this many times the defect that is allowed, at worst.
WORST_ANGLE = 100.0


@dataclass(frozen=True)
class RayCheck:
    """The numerical evidence that a ray is in the cone and extreme."""

    #: Distance of the ray, at norm 1, from the linear constraints.
    defect: float
    #: Dimension of the ray's own minimal face. Extreme means 1.
    dimension: int
    #: Sine of the angle by which a second dimension is missed; 1 for rank one, which has none.
    margin: float
    #: Why the check failed, or "".
    fault: str = ""
    #: Whether the ray is more than the cone's simplest kind; see `Cone.is_high`.
    high: bool = False


def check_ray(
    cone: Cone, factor: Array, within: Face | None = None, allowed: float = RAY_DEFECT
) -> RayCheck:
    """Is F Fᵀ within `allowed` of the constraints, with a minimal face of dimension 1?

    `within` is a face known to hold the ray, which makes the check cheaper.
    """
    rank = factor.shape[1]
    if rank == 1:
        return check_rank_ones(cone, factor, allowed)[0]
    ray = factor @ factor.T
    defect = cone.defect(ray) / norm(ray)
    vectors, roots, _ = np.linalg.svd(factor if within is None else within.range.T @ factor)
    condition = float(roots[-1] / roots[0]) ** 2
    angle = max(defect, EPSILON) / max(condition, EPSILON)
    accuracy = min(angle, WORST_ANGLE * allowed)
    if within is None:
        face = minimal_face(cone, vectors[:, :rank], vectors[:, rank:], accuracy)
    else:
        face = subface(within, vectors[:, :rank], vectors[:, rank:], accuracy)
    fault = _outside(defect, allowed)
    unclear = f"the ray's rank is unclear: its eigenvalue {rank} is {condition:.1e} of its first"
    if not fault and face.dimension > 1:
        fault = f"the ray of rank {rank} is not extreme: its face has dimension {face.dimension}"
    if not fault and condition < max(RAY_CONDITION, SOME_GAP * defect):
        fault = unclear
    if not fault and (theorem := ruled_out(cone, rank)):
        fault = f"no extreme ray has rank {rank}: {theorem}"
    # A ray that may miss the constraints by more cannot show gaps as wide.
    leniency = (RAY_DEFECT / allowed) ** (1 / 3)
    gap = min(face.gap, face.margin / max(defect, EPSILON))
    if not fault and gap < WIDE_GAP * leniency:
        fault = f"the ray of rank {rank} is extreme only by a margin of {face.margin:.1e}"
    # A ray of lower rank, badly polished, has a striking gap in its spectrum. Its margin is then no
    # more than the angle by which the defect can turn the eigenvectors under that gap.
    striking = ((roots[:-1] / np.maximum(roots[1:], EPSILON * roots[0])) ** 2 > STRIKING_GAP).any()
    if not fault and striking and face.margin < CLEAR_GAP * leniency * angle:
        fault = unclear
    return RayCheck(defect, face.dimension, face.margin, fault, cone.is_high(factor))


def check_rank_ones(cone: Cone, vectors: Array, allowed: float = RAY_DEFECT) -> list[RayCheck]:
    """`check_ray` for each column v of (N, s). A rank-one v vᵀ in the cone is always extreme."""
    defects = cone.rank_one_defects(vectors / np.linalg.norm(vectors, axis=0))
    pairs = zip(defects.tolist(), vectors.T[:, :, None], strict=True)
    return [
        RayCheck(defect, 1, 1.0, _outside(defect, allowed), cone.is_high(v)) for defect, v in pairs
    ]


def _outside(defect: float, allowed: float) -> str:
    return "" if defect <= allowed else f"the ray misses the constraints by {defect:.1e}"
