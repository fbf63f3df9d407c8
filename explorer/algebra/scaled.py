"""A problem in floating point, in variables and units where its numbers are near 1."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import floor, log10

import numpy as np

from explorer.algebra.polynomials import QUADRATIC, Polynomial, degree, substituted
from explorer.algebra.problem import Problem
from explorer.numerics.symmetric import Array

#: For each derivative of a monomial that is not 0: which monomial, the factor, the exponents that
#: are left, and the variables.
Derivatives = tuple[Array, Array, Array, tuple[Array, ...]]

#: Against its largest entry: the eigenvalue by which a quadratic form is plainly definite.
DEFINITE = 1e-12


class Polynomials:
    """Several polynomials over one table of monomials, each divided by its `scales` entry."""

    def __init__(self, polynomials: Sequence[Polynomial], n: int) -> None:
        monomials = sorted({(0,) * n, *(e for polynomial in polynomials for e in polynomial)})
        self.exponents = np.array(monomials)
        table = np.array([[float(p.get(e, 0)) for e in monomials] for p in polynomials])
        self.scales = np.abs(table[:, 1:]).max(axis=1, initial=0)
        self.scales = np.where(self.scales > 0, self.scales, np.abs(table[:, 0]))  # Constants.
        self.scales[self.scales == 0] = 1
        self.coefficients = table / self.scales[:, None]
        self.degrees = [degree(polynomial) for polynomial in polynomials]
        self._n = n

    def values(self, points: Array) -> Array:
        """(..., count) at points (..., n)."""
        return (points[..., None, :] ** self.exponents).prod(axis=-1) @ self.coefficients.T

    def sizes(self, point: Array) -> Array:
        """Each polynomial's terms added by size, and at least 1: the scale of its rounding."""
        return np.maximum(
            np.abs(self.coefficients) @ (np.abs(point) ** self.exponents).prod(axis=1), 1
        )

    def gradients(self, point: Array) -> Array:
        """(count, n)."""
        terms, factors, lowered, (by,) = self._first
        slopes = np.zeros((len(self.exponents), self._n))
        slopes[terms, by] = factors * (point**lowered).prod(axis=1)
        return self.coefficients @ slopes

    def hessian(self, point: Array, weights: Array) -> Array:
        """Of the sum with these weights."""
        terms, factors, lowered, by = self._second
        values = (weights @ self.coefficients)[terms] * factors * (point**lowered).prod(axis=1)
        hessian = np.zeros((self._n, self._n))
        np.add.at(hessian, by, values)
        return hessian

    @cached_property
    def _first(self) -> Derivatives:
        count = len(self.exponents)
        return _differentiated((np.arange(count), np.ones(count), self.exponents, ()))

    @cached_property
    def _second(self) -> Derivatives:
        return _differentiated(self._first)


def _differentiated(table: Derivatives) -> Derivatives:
    """The table of the next derivatives: a row for each term and each variable that it has."""
    terms, factors, exponents, by = table
    rows, variables = np.nonzero(exponents)
    lowered = exponents[rows] - np.eye(exponents.shape[1], dtype=int)[variables]
    before = (earlier[rows] for earlier in by)
    return terms[rows], factors[rows] * exponents[rows, variables], lowered, (*before, variables)


class Scaled:
    """x = centre + spread · u. The polynomials: objective, inequalities, then equalities."""

    def __init__(self, problem: Problem, centre: Array, spread: Array) -> None:
        units = [Fraction(10) ** (floor(log10(s)) - 1) for s in spread]
        # Short decimals, substituted exactly: far from 0, floats would cancel.
        short = [
            [round(Fraction(v) / u) * u for v, u in zip(values, units, strict=True)]
            for values in (centre, spread)
        ]
        self.centre, self.spread = np.array(short, dtype=float)
        self._inverse = [-c / s for c, s in zip(*short, strict=True)], [1 / s for s in short[1]]
        self.original = problem
        self.problem = moved = problem.substituted(*short)
        origin = (0,) * problem.n
        self.offset = float(moved.objective.get(origin, 0))
        objective = {e: value for e, value in moved.objective.items() if e != origin}
        self.polynomials = Polynomials([objective, *moved.polynomials[1:]], problem.n)
        self.unit = float(self.polynomials.scales[0])
        self.n = problem.n
        self.inequalities = np.arange(1, 1 + len(problem.inequalities))
        self.equalities = np.arange(1 + len(problem.inequalities), len(problem.polynomials))

    def outward(self, points: Array) -> Array:
        """Points of the frame in the user's variables."""
        return self.centre + self.spread * points

    def inward(self, points: Array) -> Array:
        """The user's points in the frame's variables."""
        return (points - self.centre) / self.spread

    def restored(self, polynomial: Polynomial) -> Polynomial:
        """A polynomial in u, written exactly in x."""
        return substituted(polynomial, *self._inverse)

    def violation(self, point: Array) -> float:
        """The most by which a point breaks a constraint, against the size of its terms."""
        values = self.polynomials.values(point) / self.polynomials.sizes(point)
        return float(np.r_[0, -values[self.inequalities], np.abs(values[self.equalities])].max())

    def broken(self, point: Array) -> tuple[Array, Array]:
        """By how much each constraint is broken, against its terms; and the gradients of that."""
        values = self.polynomials.values(point)
        sizes = self.polynomials.sizes(point)
        weights = 1 / sizes
        weights[self.inequalities[~(values[self.inequalities] < 0)]] = 0
        return (values * weights)[1:], (self.polynomials.gradients(point) * weights[:, None])[1:]

    def value(self, point: Array) -> float:
        """The scaled objective at a point of the frame."""
        return float(self.polynomials.values(point)[0])


def balanced_spread(problem: Problem) -> Array:
    """The scales of the variables that bring each polynomial's coefficients closest together."""
    rows = [np.zeros((0, problem.n))]
    targets = [np.zeros(0)]
    for number, polynomial in enumerate(problem.polynomials):
        terms = {e: value for e, value in polynomial.items() if number or any(e)}
        if len(terms) > 1:
            exponents = np.array(list(terms))
            sizes = np.log([abs(float(v)) for v in terms.values()])
            rows.append(exponents - exponents.mean(axis=0))
            targets.append(sizes.mean() - sizes)
    # A weak pull toward 1 settles what the coefficients leave open.
    design = np.concatenate([*rows, 0.05 * np.eye(problem.n)])
    return np.exp(np.linalg.lstsq(design, np.r_[*targets, np.zeros(problem.n)])[0].clip(-30, 30))


def box_of(problem: Problem) -> tuple[Array, Array]:
    """Bounds on each variable that a single constraint implies: a range, a ball or an ellipsoid."""
    n = problem.n
    low, high = np.full(n, -np.inf), np.full(n, np.inf)
    negated = [{e: -value for e, value in h.items()} for h in problem.equalities]
    for g in (*problem.inequalities, *problem.equalities, *negated):
        used = np.flatnonzero(np.array(list(g)).any(axis=0))
        if not 0 < degree(g) <= QUADRATIC:
            continue
        form = np.zeros((n + 1, n + 1))
        for exponents, value in g.items():
            i, j = np.r_[np.repeat(np.arange(1, n + 1), exponents), 0, 0][:2]
            form[i, j] = float(value)
        form = (form + form.T) / 2
        linear = form[0, used + 1]
        square = form[np.ix_(used + 1, used + 1)]
        if degree(g) == 1 and len(used) == 1:
            ends = np.array([[-np.inf], [np.inf]])
            ends[int(linear[0] < 0)] = -form[0, 0] / (2 * linear)
        elif np.linalg.eigvalsh(square)[-1] < -DEFINITE * np.abs(square).max():
            middle = np.linalg.solve(-square, linear)
            half = np.sqrt(max(form[0, 0] + linear @ middle, 0) * np.diag(np.linalg.inv(-square)))
            ends = np.array([middle - half, middle + half])
        else:
            continue
        low[used], high[used] = np.maximum(low[used], ends[0]), np.minimum(high[used], ends[1])
    return low, high
