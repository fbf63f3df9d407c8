"""What `minimize` returns."""

from dataclasses import dataclass, field

import numpy as np

from explorer.engine.display import html_table
from explorer.engine.summary import count
from explorer.geometry.cones.moments import MomentCone
from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False, repr=False)
class Minimum:
    #: "optimal", "gap" (a bound that no point attains), "infeasible", "unbounded" or "failed".
    status: str
    #: A lower bound on the minimum; −∞ without one, and +∞ where the problem is infeasible.
    bound: float
    #: At the best feasible point; +∞ without one.
    value: float
    #: (s, n): the minimisers if `optimal`, and else the best point, if any.
    points: Array
    variables: tuple[str, ...]
    order: int
    #: The solver's moment matrix, in the problem's own variables; None where it gave none.
    matrix: Array | None
    cone: MomentCone
    #: How far `value` may lie above `bound` and be called optimal.
    tolerance: float
    #: Whether the matrix holds these points and no others; and whether they are some of
    #: infinitely many.
    complete: bool = False
    continuum: bool = False
    summary: str = ""
    #: The bound at each order that gave one.
    bounds: dict[int, float] = field(default_factory=dict)
    #: The points' weights in the matrix, where the list is complete.
    weights: Array | None = None
    #: The centre and the half-widths of a box in which the problem plays.
    box: tuple[Array, Array] | None = None
    #: (m, n): all the local minimisers that were met, for a picture to hold.
    valleys: Array | None = field(default=None, repr=False)

    @property
    def optimal(self) -> bool:
        return self.status == "optimal"

    @property
    def rows(self) -> list[list[str]]:
        """The points as text."""
        unit = 1e-9 * self.box[1] if self.box else 0
        return [[f"{value:.7g}" for value in np.where(abs(p) > unit, p, 0)] for p in self.points]

    def __repr__(self) -> str:
        return f"<Minimum: {self.summary}>"

    def _repr_html_(self) -> str:
        return html_table(self.variables, self.rows, self.summary)


def summarise(found: Minimum, trouble: str, bounded: bool) -> str:
    """`trouble`: what the solver last said. `bounded`: a constraint bounds each variable."""
    points, order = len(found.points), found.order
    best = f" The best point found has the value {found.value:.8g}." * bool(points)
    ball = " + ".join(f"{name}^2" for name in found.variables)
    if found.optimal:
        where, each, listed = f"at {count(points, 'point')}", "Each", "The list may be incomplete."
        if found.continuum:
            where, each = "at infinitely many points", f"Each of the {points} listed"
            listed = "They lie on a continuum of minimisers: a curve, or more."
        elif found.complete:
            listed = "The solver's matrix holds no other, so the list is complete."
        far = " Far from these points, the bound rests on the solver's accuracy." * (not bounded)
        return (
            f"Optimal: the minimum is {_to(found.value, found.tolerance)}, "
            f"{where}. {each} meets every constraint, and attains the bound of order {order} "
            f"to within {found.tolerance:.1e}. {listed}{far}"
        )
    if found.status == "gap":
        gap = (
            f" The gap is {found.value - found.bound:.3g}."
            if points
            else " No point was found that meets the constraints."
        )
        advice = (
            "A higher order may close it."
            if bounded
            else f"A higher order, or a ball such as {ball} <= 100, may help."
        )
        bound = _to(found.bound, found.tolerance)
        return f"Not certified: order {order} bounds the minimum by {bound}.{best}{gap} {advice}"
    if found.status == "infeasible":
        return f"Infeasible: the solver finds that the relaxation of order {order} has no solution."
    if found.status == "unbounded":
        best = best or " A local descent falls without end." * (found.value == -np.inf)
        return (
            f"No bound: the relaxation is unbounded, or too nearly so, up to order {order}. The "
            "problem may be "
            f"too.{best} Add a ball that holds the minimisers, such as {ball} <= 100."
        )
    failed = f"The solver failed at order {order} ({trouble}), so there is no bound."
    return f"{failed}{best} Try another solver or order."


def _to(value: float, tolerance: float) -> str:
    return f"{round(value, 2 - int(np.floor(np.log10(tolerance)))) + 0.0:.10g}"
