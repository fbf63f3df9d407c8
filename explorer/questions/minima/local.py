"""Local minimisers, in a scaled problem's variables."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.linalg import lstsq

from explorer.algebra.scaled import Scaled
from explorer.checks.minima import feasible
from explorer.interrupt import checkpoint
from explorer.numerics.least_squares import Stop, least_squares
from explorer.numerics.symmetric import Array, norm

#: Points closer than this are one.
SAME_POINT = 2e-3

#: Values closer than this are equal.
SAME_VALUE = 1e-10

#: An inequality with less slack than this may be holding a point back.
TIGHT = 1e-7

#: A descent that gets this far has run away.
RUNAWAY = 1e7

#: Singular values of the constraints' gradients under this share count as 0.
DEPENDENT_GRADIENTS = 1e-10

#: A step, or a singular value of its system, under this share is rounding error.
ROUNDING = 1e-13

#: Against 1 + the start's norm: how far a first step goes, and how far Newton's method may.
TRUST_RADIUS = 0.3


def polished(problem: Scaled, start: Array) -> Array | None:
    """A feasible point downhill from `start`, or None."""
    from scipy.optimize import minimize

    checkpoint()
    table = problem.polynomials
    constraints = [
        {
            "type": kind,
            "fun": lambda u, r=rows: table.values(u)[r],
            "jac": lambda u, r=rows: table.gradients(u)[r],
        }
        for kind, rows in (("ineq", problem.inequalities), ("eq", problem.equalities[: problem.n]))
        if len(rows)
    ]
    with np.errstate(all="ignore"):
        # The first step is as long as the gradient, which far out would leap to another basin.
        steep = max(
            norm(table.gradients(start)[0]) / (TRUST_RADIUS + TRUST_RADIUS * norm(start)), 1
        )
        rough = minimize(
            lambda u: problem.value(u) / steep,
            start,
            jac=lambda u: table.gradients(u)[0] / steep,
            method="SLSQP",
            constraints=constraints,
            options={"ftol": 1e-14 / steep, "maxiter": 120},
        ).x
        options = [_by_newton(problem, rough), rough, start]
        good = [u for u in options if feasible(problem, u)]
        values = np.array([problem.value(u) for u in good])
    return good[int(np.argmax(values <= values.min() + SAME_VALUE))] if good else None


def _by_newton(problem: Scaled, start: Array) -> Array:
    """Newton's method on the stationarity conditions, with tight constraints as equalities."""
    table, n = problem.polynomials, problem.n
    tight = problem.inequalities[table.values(start)[problem.inequalities] < TIGHT]
    rows = np.r_[tight, problem.equalities]
    multipliers = np.eye(len(table.scales))[0]

    def residual(point: Array) -> Array:
        """The gradient of the Lagrangian and the constraints. It updates the multipliers."""
        gradients = np.asarray_chkfinite(table.gradients(point))
        multipliers[rows] = lstsq(gradients[rows].T, -gradients[0], DEPENDENT_GRADIENTS)[0]
        return np.r_[multipliers @ gradients, table.values(point)[rows]]

    def trials(point: Array, misfit: Array) -> Iterator[Array]:
        """Newton's step, unless it is negligible or the point has gone too far."""
        normals = table.gradients(point)[rows]
        corner = np.zeros((len(rows), len(rows)))
        system = np.block([[table.hessian(point, multipliers), normals.T], [normals, corner]])
        move = lstsq(system, misfit, ROUNDING)[0][:n]
        moves = norm(move) > ROUNDING * (1 + norm(point))
        if moves and norm(point - start) < TRUST_RADIUS * (1 + norm(start)):
            yield point - move

    try:
        return least_squares(residual, trials, start, Stop(80, goal=0, progress=0)).last
    except (ValueError, np.linalg.LinAlgError):  # SciPy refuses what is not finite.
        return start


def settled(problem: Scaled, point: Array) -> bool:
    """Whether Newton's method stays put. It drifts on where the infimum is not attained."""
    with np.errstate(all="ignore"):
        return norm(point) < RUNAWAY and norm(_by_newton(problem, point) - point) < 10 * SAME_POINT


def descents(
    problem: Scaled, count: int, radii: tuple[float, ...] = (1, 1, 1, 4, 1, 30, 1, 500)
) -> Array:
    """Feasible points from seeded starts at several distances, lowest first."""
    draw = np.random.default_rng(0)
    starts = draw.uniform(-1, 1, (count, problem.n)) * np.resize(radii, count)[:, None]
    return ranked(problem, [polished(problem, start) for start in starts])


def ranked(problem: Scaled, points: list[Array | None]) -> Array:
    """The points without duplicates, lowest first. Of duplicates, the first is kept."""
    kept: list[Array] = []
    for point in points:
        if point is not None and is_new(point, kept):
            kept.append(point)
    return np.array(sorted(kept, key=problem.value)).reshape(-1, problem.n)


def is_new(point: Array, others: Iterable[Array]) -> bool:
    """Whether a point is distinct from all the others."""
    return all(norm(point - other) > SAME_POINT for other in others)
