"""In one variable the atoms need no search: they are the nodes of a Gauss rule.

The recurrence is exact. Its nodes are found in double precision and then polished with many digits,
so that a weight of 1e-100 is as accurate as one of 1.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from itertools import pairwise, takewhile
from operator import mul

import numpy as np
from scipy.linalg import eigh_tridiagonal

from explorer.algebra.orthogonal import Orthogonal, recurrence
from explorer.algebra.polynomials import value_at
from explorer.checks.moments import (
    NEARLY_MATCHED,
    by_exponents,
    columns_at,
    exact_moments,
    largest_own_error,
    own_errors,
    own_misfit,
    own_tolerance,
)
from explorer.checks.tolerances import CLEAR_GAP, EXACT_RESIDUAL, SAFETY, STRIKING_GAP, WIDE_GAP
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.input import Input
from explorer.numerics.digits import COMPUTED
from explorer.numerics.symmetric import EPSILON, Array
from explorer.recovery.refinement import matched_to_each

#: Evaluating the recurrence cancels about as many digits as the weights span.
_DIGITS = Context(prec=400, Emin=-(10**9), Emax=10**9, traps=[])

#: Newton steps on a node. Each doubles its digits.
NEWTON_STEPS = 5


@dataclass(frozen=True, eq=False)
class GaussRule:
    """Nodes and weights that have the first moments of a list in one variable."""

    #: Heaviest first.
    atoms: Atoms
    #: How far the moments' errors can move each node, to first order.
    errors: Array
    #: The degree up to which the rule was built to be exact.
    degree: int
    #: Its largest error in any given moment, against that moment's size.
    misfit: float
    #: Whether the next node is lost in the moments' errors; and whether the last stands far above
    #: them, so that the measure ends there and not just the digits.
    singular: bool
    isolated: bool


class Quadrature:
    """The Gauss rules for the moments in X, over the rows 1, x, ..., x^d."""

    def __init__(self, data: Input, tolerance: float | None) -> None:
        self._data, cone = data, data.point_cone
        self.tolerance = own_tolerance(data, tolerance)
        self._moments = [value for _, value in sorted(exact_moments(data.matrix, cone).items())]
        errors = by_exponents(own_errors(data, tolerance), cone)
        self._errors = [Decimal(min(held)) for _, held in sorted(errors.items())]
        self._steps = list(recurrence(self._moments))
        with localcontext(_DIGITS, prec=30):
            self._clearness = list(map(self._over_noise, self._steps))

    def rules(self, ends: Sequence[float] = ()) -> Iterator[GaussRule]:
        """Fewest nodes first. They need not fit.

        An odd number of moments leaves one node free, and then each of the `ends` is tried as it.
        """
        allowed_distance = np.inf
        for rule in self._rules(ends):
            # Past a pivot that is only noise, a wrong moment is met by a node near infinity.
            if (farthest := np.abs(rule.atoms.points).max()) <= allowed_distance:
                yield rule
            if rule.singular and farthest:
                allowed_distance = min(allowed_distance, WIDE_GAP * farthest)

    def _rules(self, ends: Sequence[float]) -> Iterator[GaussRule]:
        """The rules that end where the next node is lost in the errors, and then the full ones."""
        lost = [k for k, ratio in enumerate(self._clearness) if k and ratio <= SAFETY]
        for k in lost:
            yield from self._rule(k, singular=True)
        last, k = self._steps[-1], len(self._steps) - 1
        if last.square is None or (last.square <= 0 < k and k not in lost):
            yield from self._rule(k)
        elif last.square > 0:
            for alpha in self._free_choices(ends):
                yield from self._rule(k + 1, alpha=alpha)

    def sharpest(self) -> GaussRule | None:
        """The largest rule whose nodes the errors leave some digits. It may miss later moments."""
        clear = takewhile(lambda ratio: ratio > WIDE_GAP, self._clearness[:-1])
        return next(self._rule(count), None) if (count := len(list(clear))) else None

    def fewest(self) -> GaussRule | None:
        """The first rule that has every moment; of singular ones, an exact fit is preferred."""
        first, exact = None, EXACT_RESIDUAL / CLEAR_GAP
        if (rounding := largest_own_error(self._data)) > SAFETY * COMPUTED:
            # One more node can fit most of the rounding by chance.
            exact = min(exact, rounding / STRIKING_GAP)
        for rule in self.rules():
            if rule.misfit <= exact:
                return first if first and first.singular and not rule.singular else rule
            if first is None and rule.misfit <= self.tolerance:
                first = rule
        return first

    def _over_noise(self, step: Orthogonal) -> float:
        """|L(p²)|, against what the errors could make of it."""
        if step.square is None:
            return np.inf
        coefficients = np.array([Decimal(c) / step.whole[-1] for c in step.whole])
        noise = self._weighed(np.convolve(coefficients, coefficients))
        return float(abs(_decimal(step.square)) / noise) if step.square else 0.0

    def _weighed(self, coefficients: Array) -> Decimal:
        """The most that the moments' errors can change L of this polynomial."""
        return sum(map(mul, map(abs, coefficients), self._errors), Decimal())

    def _free_choices(self, ends: Sequence[float]) -> Iterator[Fraction]:
        """Values of the last α, which no moment fixes."""
        *_, before, last = self._steps
        assert before.alpha is not None and before.square and last.square
        beta = last.square / before.square

        def through(node: Fraction) -> Fraction:
            low, high = (value_at(step.polynomial, [node]) for step in (before, last))
            return node - beta * low / high if high else node

        # The signs of p_k's coefficients alternate if its zeros are positive. Then so stay the
        # nodes.
        positive = all(a * b < 0 for a, b in pairwise(last.whole))
        yield max(before.alpha, 2 * through(Fraction())) if positive else before.alpha
        yield from map(through, map(Fraction, ends))

    def _rule(
        self, count: int, singular: bool = False, alpha: Fraction | None = None
    ) -> Iterator[GaussRule]:
        """The rule with `count` nodes, if it is finite.

        `alpha` is the last α where none is fixed.
        """
        steps = self._steps[:count]
        with localcontext(_DIGITS), np.errstate(all="ignore"):
            alphas = [_decimal(step.alpha if step.alpha is not None else alpha) for step in steps]
            squares = [_decimal(step.square) for step in steps]
            nodes, weights = _nodes_and_weights(alphas, squares)
            errors = [self._node_error(j, nodes, weights[j]) for j in range(len(nodes))]
            table = np.array([nodes, weights, errors], dtype=float)
        if len(nodes) and np.isfinite(table).all() and table[1].all():
            places, masses, moves = table[:, np.argsort(-table[1], kind="stable")]
            places[np.abs(places) < EPSILON * moves] = 0
            atoms = Atoms(places[:, None], masses)
            degree = min(2 * count, len(self._moments)) - 1
            isolated = singular and self._clearness[count - 1] > WIDE_GAP
            rule = GaussRule(atoms, moves, degree, self._misfit(atoms), singular, isolated)
            # The rule rests on the first moments alone, and magnifies their errors in the later
            # ones.
            if singular and rule.misfit > CLEAR_GAP * COMPUTED:
                moved = matched_to_each(self._data, atoms)
                misfit = self._misfit(moved)
                if misfit < min(rule.misfit, self.tolerance + NEARLY_MATCHED):
                    shift = np.abs(np.sort(moved.points[:, 0]) - np.sort(places)).max()
                    rule = replace(rule, atoms=moved, misfit=misfit, errors=moves + shift)
            yield rule

    def _node_error(self, j: int, nodes: list[Decimal], weight: Decimal) -> Decimal:
        """A node moves by L((x − x_j) ℓ_j²) / w_j, for its Lagrange polynomial ℓ_j."""
        with localcontext(_DIGITS, prec=40):
            lagrange = np.array([Decimal(1)])
            for other in nodes[:j] + nodes[j + 1 :]:
                lagrange = np.convolve(lagrange, np.array([-other, 1]) / (nodes[j] - other))
            moved = np.convolve(np.convolve(lagrange, lagrange), np.array([-nodes[j], 1]))
            return self._weighed(moved) / weight

    def _misfit(self, atoms: Atoms) -> float:
        with np.errstate(all="ignore"):
            return own_misfit(self._data, columns_at(self._data.point_cone, atoms))


def _decimal(value: Fraction | None) -> Decimal:
    assert value is not None
    return Decimal(value.numerator) / value.denominator


def _nodes_and_weights(
    alphas: list[Decimal], squares: list[Decimal]
) -> tuple[list[Decimal], list[Decimal]]:
    """The zeros of the last orthogonal polynomial, and their Christoffel numbers."""
    betas = [Decimal(), *(b / a for a, b in pairwise(squares))]
    diagonal = np.array([alpha - alphas[0] for alpha in alphas], dtype=float)
    beside = np.array([beta.sqrt() for beta in betas[1:]], dtype=float)
    if not np.isfinite(np.r_[diagonal, beside**2]).all():
        return [], []
    # Bisection finds small eigenvalues accurately beside large ones.
    guesses = eigh_tridiagonal(diagonal, beside, True, tol=1e-300, lapack_driver="stebz")

    def evaluated(x: Decimal) -> tuple[Decimal, Decimal]:
        """Newton's step at x, and the weight that a node there has."""
        before, now, slope_before, slope, total = map(Decimal, (0, 1, 0, 0, 0))
        for alpha, beta, square in zip(alphas, betas, squares, strict=True):
            total += now * now / square
            slope, slope_before = now + (x - alpha) * slope - beta * slope_before, slope
            now, before = (x - alpha) * now - beta * before, now
        return now / slope, 1 / total

    nodes = [alphas[0] + Decimal(guess) for guess in guesses]
    for _ in range(NEWTON_STEPS):
        nodes = [node - evaluated(node)[0] for node in nodes]
    return nodes, [evaluated(node)[1] for node in nodes]


def in_one_variable(cone: Cone) -> bool:
    """Whether the rows are 1, x, ..., x^d."""
    return cone.n == 1 and cone.forms is not None
