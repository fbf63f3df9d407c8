"""The ranks that an extreme ray can have, from counts of dimensions alone."""

from math import isqrt

from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import triangle


def triangular_root(count: int) -> int:
    """The largest ρ with ρ(ρ+1)/2 ≤ count."""
    return (isqrt(8 * count + 1) - 1) // 2


def pataki_bound(constraints: int) -> int:
    """No extreme ray of a cone with m constraints has a higher rank: ρ(ρ+1)/2 ≤ m + 1.

    The symmetric matrices on a ray's range have ρ(ρ+1)/2 dimensions, each constraint takes away at
    most one, and only one may be left.
    """
    return triangular_root(constraints + 1)


def rank_interval(rank: int, dimension: int) -> tuple[int, int]:
    """The least and greatest rank of a ray in a face of rank r and dimension f.

    The greatest is a theorem: Pataki's bound for the r(r+1)/2 − f constraints that bind the face.
    The least is r − c, for the largest c with c(c+1)/2 ≤ f − 1: lowering the rank by c takes
    c(c+1)/2 equations, and the face has f − 1 unknowns at trace 1. That holds for a face in general
    position. A sharp corner, such as an atom, can lie under it.
    """
    greatest = min(pataki_bound(triangle(rank) - dimension), rank)
    return min(max(rank - triangular_root(dimension - 1), 1), greatest), greatest


def highest_rank(cone: Cone) -> int:
    """Pataki's bound for the whole cone, which is its own largest face."""
    return rank_interval(cone.size, cone.dimension)[1]


def ruled_out(cone: Cone, rank: int) -> str:
    """The theorem by which no extreme ray has this rank, or ""."""
    if rank > cone.size:
        return f"the matrices have {cone.size} rows"
    if triangle(rank) > cone.constraint_count + 1:
        return "a face of this rank has dimension 2 at least"
    return cone.theorem_against(rank)
