"""What `minimize` returns."""

from dataclasses import dataclass, field

import numpy as np

from explorer.checks.minima import Status
from explorer.engine.display import html_table
from explorer.geometry.cones.moments import MomentCone
from explorer.numerics.symmetric import NEGLIGIBLE, Array

#: Against 1 + |value|: a tolerance that a user would notice.
NOTICED = 1e-5


@dataclass(frozen=True, eq=False, repr=False)
class Minimum:
    """What `minimize` returns.

    For a problem that says "max", `value` is the maximum and `bound` an upper bound.
    """

    #: "gap" is a bound that no point attains.
    status: Status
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
    #: The low and high ends of the box in which the claim was checked; None if it holds on the
    #: whole feasible set.
    scope: tuple[Array, Array] | None = None

    @property
    def optimal(self) -> bool:
        """Whether the points attain a checked bound."""
        return self.status == "optimal"

    @property
    def rows(self) -> list[list[str]]:
        """The points as text."""
        unit = NEGLIGIBLE * self.box[1] if self.box else 0
        return [[f"{value:.7g}" for value in np.where(abs(p) > unit, p, 0)] for p in self.points]

    def __repr__(self) -> str:
        return f"<Minimum: {self.summary}>"

    def _repr_html_(self) -> str:
        return html_table(self.variables, self.rows, self.summary)


def is_rough(found: Minimum) -> bool:
    """Whether the tolerance is so large that the summary must state it with the value."""
    return found.tolerance > NOTICED * (1 + abs(found.value))
