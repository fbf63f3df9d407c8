"""Whether a point is feasible, what a dual solution bounds, and whether the two meet."""

from dataclasses import dataclass

import numpy as np

from explorer.algebra.scaled import Scaled
from explorer.numerics.symmetric import Array

#: How far a point may break a constraint, against the size of that constraint's terms.
FEASIBLE = 1e-11

#: Against the objective's largest coefficient once scaled: the gap that always counts as none, and
#: the error past which a solve gives no bound at all.
TOLERANCE, USABLE = 5e-7, 1e-4


#: High orders are solved less well. Up to USABLE / 2, this gap against 1 + |value|
#: counts as none too.
RELATIVE = 2e-5


@dataclass(frozen=True, eq=False)
class Bound:
    """On the feasible set, f(u) ≥ level − Σ |residual_α| |u^α|, for the `exponents` α."""

    level: float
    residual: Array
    exponents: Array

    def error(self, reach: Array) -> float:
        """How far f may be under `level` where each |u_j| ≤ reach_j."""
        return float(np.abs(self.residual) @ (reach**self.exponents).prod(axis=1))


def feasible(problem: Scaled, point: Array) -> bool:
    finite = np.isfinite(problem.polynomials.values(point)).all()
    return bool(finite) and problem.violation(point) <= FEASIBLE


def attains(problem: Scaled, value: float, bound: float) -> bool:
    """Whether the gap between a scaled value and its bound counts as none."""
    relative = RELATIVE * (1 + abs(problem.offset + problem.unit * bound)) / problem.unit
    return value - bound <= max(TOLERANCE, min(relative, USABLE / 2))
