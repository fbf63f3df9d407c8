"""The SDP over a face: min ⟨B, Y⟩ over Y ⪰ 0 in a span L with ⟨T, Y⟩ = 1."""

from collections.abc import Callable
from dataclasses import dataclass

from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.faces import Face
from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False)
class Program:
    """One such SDP.

    `span` (f, r, r) is orthonormal, `trace` is T ≻ 0, and `interior` ≻ 0 lies in the span.
    """

    span: Array
    objective: Array
    trace: Array
    interior: Array
    #: Where `span` belongs to a face of moment matrices, a solver may work on the moments.
    moments: tuple[PointCone, Face] | None = None


#: From a program to its primal and dual optimum (Y, Z).
Solver = Callable[[Program], tuple[Array, Array]]
