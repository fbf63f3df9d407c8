"""What every proof on a set starts from: exact moments, their errors and the constraints."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations

import numpy as np

from explorer import limits
from explorer.algebra.polynomials import (
    QUADRATIC,
    Exponents,
    Polynomial,
    added,
    applied,
    collected,
    degree,
    multiple,
    product_of,
    times,
)
from explorer.algebra.printing import text_terms
from explorer.checks.moments import by_exponents, entry_sizes, exact_moments
from explorer.checks.set_proofs import SetCertificate, Square, Vanishing
from explorer.checks.tolerances import MAX_NOISE, SOME_GAP
from explorer.numerics.symmetric import Array
from explorer.questions.measures.question import Finding, Question

#: Inequalities up to which their products in pairs are tried too.
PAIRED = 6

#: A polynomial whose text is this long is only described.
LONGEST_TEXT = 70


@dataclass(frozen=True)
class Weight:
    """A polynomial that is ≥ 0 on the set: a product g of inequalities, plus factor · root²."""

    polynomial: Polynomial
    constraints: tuple[int, ...] = ()
    root: Polynomial = field(default_factory=dict)
    factor: Fraction = Fraction()


class ExactMoments:
    """The exact moments, and how far each may be off."""

    def __init__(self, asked: Question, errors: Array) -> None:
        self.asked = asked
        self.moments = exact_moments(asked.matrix, asked.cone)
        self.errors = {
            e: Fraction(min(held)) for e, held in by_exponents(errors, asked.cone).items()
        }
        problem = asked.problem
        self.one = {(0,) * asked.cone.n: Fraction(1)}
        parts = (problem.inequalities, problem.equalities) if problem else ((), ())
        self.blank = SetCertificate(*parts, asked.cone.variables)

    def has(self, polynomial: Polynomial) -> bool:
        """Whether every moment that this polynomial needs is given."""
        return polynomial.keys() <= self.moments.keys()

    def noise(self, polynomial: Polynomial) -> Fraction:
        """The most that the errors can change the polynomial's mean."""
        return applied(self.errors, {e: abs(value) for e, value in polynomial.items()})

    def negative_on(self, polynomial: Polynomial) -> bool:
        """Whether the polynomial's mean is negative by more than the errors can explain."""
        return applied(self.moments, polynomial) < -Fraction(SOME_GAP) * self.noise(polynomial)

    def finding(
        self,
        why: str,
        moments: Polynomial | None = None,
        *,
        squares: tuple[Square, ...] = (),
        multiples: tuple[Polynomial, ...] = (),
        vanishing: tuple[Vanishing, ...] = (),
    ) -> Finding | None:
        """The finding, if these parts make a valid certificate that a file can hold."""
        parts = replace(self.blank, squares=squares, multiples=multiples, vanishing=vanishing)
        proof = parts.applied_to(moments or self.moments)
        if re.search(f"[0-9]{{{limits.MAX_PROOF_DIGITS + 1}}}", proof.to_json()) or proof.fault:
            return None
        mean = applied(proof.functional, proof.polynomial)
        sizes = entry_sizes(self.asked.matrix)
        scale = {e: Fraction(min(held)) for e, held in by_exponents(sizes, self.asked.cone).items()}
        whole = applied(scale, {e: abs(value) for e, value in proof.polynomial.items()})
        if whole and (share := float(-mean / whole)) < MAX_NOISE:
            why += (
                f" Relative errors of {share:.0e} could undo that: give a tolerance if they may be."
            )
        return self.asked.no_measure(proof, why)

    def text(self, polynomial: Polynomial) -> str:
        """A polynomial for a sentence."""
        text = " ".join(text_terms(polynomial, self.asked.cone.variables))
        return text if len(text) < LONGEST_TEXT else f"a polynomial of degree {degree(polynomial)}"

    def product(self, weight: Weight, root: Polynomial) -> str:
        """weight · root², in words."""
        if not degree(root):
            return self.text(weight.polynomial) if weight.constraints else "the constant 1"
        square = f"the square of {self.text(root)}"
        return f"{self.text(weight.polynomial)}, times {square}," if weight.constraints else square

    def rows(self, weight: Polynomial) -> list[Exponents]:
        """The monomials whose products, times the weight, are all given moments."""
        cone = self.asked.cone
        if cone.forms is not None:
            top = max(map(sum, self.moments))
            return [row for row in cone.rows.listed if 2 * sum(row) + degree(weight) <= top]
        rows: list[Exponents] = []
        for row in cone.rows.listed:
            if all(
                self.has(times(weight, {product_of(row, e): Fraction(1)})) for e in [*rows, row]
            ):
                rows.append(row)
        return rows

    def shifted(self, weight: Polynomial, moments: Polynomial) -> Polynomial:
        """The moments of weight × L, as far as they are given."""
        products = {e: times(weight, {e: Fraction(1)}) for e in moments}
        return {
            e: applied(moments, product) for e, product in products.items() if self.has(product)
        }

    def weights(self) -> Iterator[Weight]:
        """Polynomials that are ≥ 0 on the set: 1, each inequality, and their products in pairs."""
        yield Weight(self.one)
        inequalities = self.blank.inequalities
        for j, g in enumerate(inequalities):
            yield Weight(g, (j,))
            if self.asked.cone.n == 1 and degree(g) == QUADRATIC and (factor := -g[2,]) > 0:
                # The tangents of a concave g at its zeros lie above it, and have degree 1.
                for zero in np.roots([float(g.get((k,), 0)) for k in (2, 1, 0)]).real:
                    root = collected([((1,), Fraction(1)), ((0,), -Fraction(f"{zero:.15g}"))])
                    yield Weight(added(g, multiple(factor, times(root, root))), (j,), root, factor)
        if len(inequalities) <= PAIRED:
            for i, j in combinations(range(len(inequalities)), 2):
                yield Weight(times(inequalities[i], inequalities[j]), (i, j))
