"""Polynomials that are orthogonal under a functional L, in exact arithmetic."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count as count_from
from math import lcm
from operator import mul

from explorer.algebra.polynomials import Exponents, Polynomial, applied, collected, times
from explorer.interrupt import checkpoint


@dataclass(frozen=True)
class Orthogonal:
    """The monic p_k in one variable, with p_(k+1) = (x − α) p_k − (h_k / h_(k−1)) p_(k−1)."""

    #: p_k times the Hankel determinant of k rows, by ascending power.
    whole: list[int]
    #: h_k = L(p_k²), and α. Each is None where the moments end too soon, and α also where h_k is 0.
    square: Fraction | None
    alpha: Fraction | None

    @property
    def polynomial(self) -> Polynomial:
        """The monic polynomial."""
        return collected(((j,), Fraction(c, self.whole[-1])) for j, c in enumerate(self.whole))


def recurrence(moments: Sequence[Fraction]) -> Iterator[Orthogonal]:
    """p_0, p_1, ... for the moments m_0, m_1, ..., up to the first whose h is not positive.

    This is Chebyshev's algorithm. It runs on whole numbers, since every division is exact.
    """
    scale = lcm(*(moment.denominator for moment in moments))
    whole = [int(moment * scale) for moment in moments]
    before = list[int]()
    now = [1]
    for k in count_from():
        checkpoint()
        # L(x^k p) and L(x^(k+1) p), as far as there are moments.
        sums = [sum(map(mul, now, whole[j:])) for j in (k, k + 1) if j + k < len(whole)]
        lead = now[-1]
        square = Fraction(sums[0], now[-1] * scale) if sums else None
        if len(sums) <= 1 or sums[0] <= 0:
            yield Orthogonal(now, square, None)
            return
        both = lead * sums[0]
        shift = sums[1] * lead + (now[-2] * sums[0] if k else 0)
        yield Orthogonal(now, square, Fraction(shift, both))
        terms = zip([0, *now], [*now, 0], [*before, 0, 0], strict=True)
        after = [(both * a - shift * b - sums[0] ** 2 * c) // lead**2 for a, b, c in terms]
        before, now = now, after


def gram_schmidt(
    rows: Sequence[Exponents], moments: Polynomial
) -> Iterator[tuple[Polynomial, Fraction]]:
    """Orthogonal polynomials p for a functional L, in any number of variables, each with L(p²).

    Each p is one of the `rows` less its part along the earlier ones.
    """
    done: list[tuple[Polynomial, Fraction]] = []
    for row in rows:
        checkpoint()
        terms = [(row, Fraction(1))]
        for other, square in done:
            share = applied(moments, times({row: Fraction(1)}, other)) / square
            terms += [(exponents, -share * value) for exponents, value in other.items()]
        polynomial = collected(terms)
        square = applied(moments, times({row: Fraction(1)}, polynomial))
        yield polynomial, square
        if square:
            done.append((polynomial, square))
