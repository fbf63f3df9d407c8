"""A problem with exact coefficients, and its limits."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from math import comb

from explorer import limits
from explorer.algebra.polynomials import Polynomial, degree, substituted
from explorer.algebra.trees import Tree
from explorer.errors import InputError


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise `objective` where each inequality is ≥ 0 and each equality is 0."""

    variables: tuple[str, ...]
    objective: Polynomial
    inequalities: tuple[Polynomial, ...]
    equalities: tuple[Polynomial, ...]
    #: Each of `polynomials` as it was written. A substitution drops them.
    trees: tuple[Tree, ...] = ()
    #: The objective and each constraint, as they were understood.
    texts: tuple[str, ...] = ()
    #: Whether `objective` is the negative of one that is to be maximised.
    maximise: bool = False
    #: Whether a number in it is a rounded one, so that ties hold only to rounding.
    rounded: bool = False
    #: Where it has irrational numbers: the same problem with those a little smaller, and larger.
    #: What is checked exactly holds for the user's problem only if it holds for these too.
    nudged: tuple["Problem", ...] = ()

    @property
    def n(self) -> int:
        """The number of variables."""
        return len(self.variables)

    @property
    def polynomials(self) -> tuple[Polynomial, ...]:
        """The objective, the inequalities and the equalities, in that order."""
        return (self.objective, *self.inequalities, *self.equalities)

    @property
    def reading(self) -> str:
        """One line, which reads back as this problem."""
        objective, *constraints = self.texts
        given = f" subject to {', '.join(constraints)}" if constraints else ""
        return f"{'maximise' if self.maximise else 'minimise'} {objective}{given}"

    @property
    def least_order(self) -> int:
        """The lowest order whose relaxation has every polynomial."""
        return max(1, *((degree(polynomial) + 1) // 2 for polynomial in self.polynomials))

    def substituted(self, centre: Sequence[Fraction], spread: Sequence[Fraction]) -> "Problem":
        """The problem in the variables u, where x = centre + spread · u."""
        moved = partial(substituted, centre=centre, spread=spread)
        return replace(
            self,
            trees=(),
            nudged=(),
            objective=moved(self.objective),
            inequalities=tuple(map(moved, self.inequalities)),
            equalities=tuple(map(moved, self.equalities)),
        )


def within_limits(n: int, order: int) -> bool:
    """Whether the relaxation of this order in n variables may be solved."""
    return order <= limits.MAX_DEGREE and comb(n + order, n) <= limits.MAX_RELAXATION_ROWS


def check_order(n: int, order: int) -> None:
    """Raises `InputError` unless the relaxation is `within_limits`."""
    if not within_limits(n, order):
        raise InputError(
            f"Too large: in {n} variables, the relaxation of order {order} has over "
            f"{limits.MAX_RELAXATION_ROWS} rows, or an order over {limits.MAX_DEGREE}. For sparse "
            "problems, TSSOS or SumOfSquares.jl go further."
        )
