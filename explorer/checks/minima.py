"""Whether a point is feasible, what a dual solution bounds, and whether the two meet."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from explorer.algebra.polynomials import Polynomial, composed
from explorer.algebra.problem import Problem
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

#: The multiples of its first box over which a bound is tried.
WIDENINGS = (1, 1.5, 2, 3, 5, 10, 20, 50, 100, 1000)


@dataclass(frozen=True, eq=False)
class Bound:
    """On the feasible set, f(u) ≥ level − Σ |residual_α| |u^α|, for the `exponents` α."""

    level: float
    residual: Array
    exponents: Array

    def error(self, reach: Array) -> float:
        """How far f may be under `level` where each |u_j| ≤ reach_j."""
        used = self.residual != 0
        error = np.abs(self.residual[used]) @ (reach ** self.exponents[used]).prod(axis=1)
        return float(np.nan_to_num(error, nan=np.inf, posinf=np.inf))

    def widest(self, reach: Array, allowed: float) -> Array:
        """The largest round multiple of `reach` whose error is allowed, and at least `reach`."""
        return reach * max(f for f in WIDENINGS if f == 1 or self.error(f * reach) <= allowed)


def feasible(problem: Scaled, point: Array) -> bool:
    finite = np.isfinite(problem.polynomials.values(point)).all()
    return bool(finite) and problem.violation(point) <= FEASIBLE


def attains(problem: Scaled, value: float, bound: float) -> bool:
    """Whether the gap between a scaled value and its bound counts as none."""
    relative = RELATIVE * (1 + abs(problem.offset + problem.unit * bound)) / problem.unit
    return value - bound <= max(TOLERANCE, min(relative, USABLE / 2))


def falls_without_end(problem: Problem, curve: Sequence[Polynomial]) -> bool:
    """Whether, for all large t, the curve is feasible and the objective tends to −∞. Exact."""
    along = composed(problem.objective, curve)
    if not along or max(along) <= (0,) or along[max(along)] > 0:
        return False
    if any(composed(h, curve) for h in problem.equalities):
        return False
    return all(not g or g[max(g)] > 0 for g in (composed(g, curve) for g in problem.inequalities))
