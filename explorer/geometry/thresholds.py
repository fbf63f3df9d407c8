"""Where, in the atom count s, the geometry of a generic face changes."""

from dataclasses import dataclass
from math import comb, isqrt

from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.moments import MomentCone
from explorer.numerics.symmetric import triangle


@dataclass(frozen=True)
class Thresholds:
    """The largest s that each argument covers."""

    #: C(n+d−1, d−1): flat extension cannot extract more atoms.
    flat_extension: int
    #: ⌊m/N⌋: up to here, Theorem 1 proves a generic face simplicial.
    theorem: int
    #: The largest s with s(s−1)/2 ≤ m: past it no face of rank s is simplicial.
    dimension_count: int
    #: N − n − 1: up to here a generic range holds no atoms but the planted ones.
    range_bound: int


def thresholds(cone: MomentCone) -> Thresholds:
    """Give the atom counts s at which the face of generic atoms changes.

    Args:
        cone: A `MomentCone`.

    Returns:
        `Thresholds`, which holds the largest s that each of four arguments covers.

    Example:
        >>> explorer.thresholds(explorer.MomentCone(n=10, d=2))
        Thresholds(flat_extension=11, theorem=18, dimension_count=49, range_bound=55)
    """
    if not isinstance(cone, Cone) or not cone.has_atoms:
        raise InputError(f"The thresholds count atoms, and do not apply to {cone!r}.")
    m = cone.constraint_count
    return Thresholds(
        flat_extension=comb(cone.n + cone.d - 1, cone.d - 1),
        theorem=m // cone.size,
        dimension_count=(1 + isqrt(1 + 8 * m)) // 2,
        range_bound=cone.size - cone.n - 1,
    )


def expected_face_dimension(cone: Cone, s: int) -> int:
    """max(s, s(s+1)/2 − m), for s ≤ N: a lower bound, which `generic_face` shows to be exact."""
    rank = min(s, cone.size)
    return max(rank, triangle(rank) - cone.constraint_count)


def regime(cone: MomentCone, s: int) -> str:
    """What to expect of s random atoms, in a line."""
    marks = thresholds(cone)
    if s <= marks.dimension_count:
        return "Expect a simplex, whose corners are these atoms."
    if s <= marks.range_bound + 1:
        return "Expect a curved face, with these atoms as sharp corners."
    return "Expect infinitely many other atoms, and no recovery."
