"""Proofs of no measure that rest on one square, alone or times constraints."""

from collections.abc import Iterator
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np

from explorer import limits
from explorer.algebra.orthogonal import gram_schmidt, recurrence
from explorer.algebra.polynomials import (
    Polynomial,
    applied,
    collected,
    degree,
    product_of,
    times,
    whole_multiple,
)
from explorer.checks.membership import OVERFLOW
from explorer.checks.moments import as_typed, looks_rounded, own_errors
from explorer.checks.proofs import Gram
from explorer.checks.set_proofs import Square, Vanishing
from explorer.checks.tolerances import SAFETY, SOME_GAP
from explorer.numerics.digits import COMPUTED
from explorer.numerics.symmetric import TINY_ROOT, Array
from explorer.questions.measures.exact_moments import ExactMoments, Weight
from explorer.questions.measures.question import Finding, Question
from explorer.recovery.quadrature import in_one_variable

#: Rows up to which exact elimination is quick, in several variables.
EXACT_ROWS = 21


def by_a_square(asked: Question, errors: Array) -> Finding | None:
    """A weight times a square, or a multiple of an equality, whose mean is negative."""
    if not asked.problem and asked.cone.n > 1:  # Exact moments are slow to form for a large X.
        sizes = np.sqrt(np.diag(errors)) + TINY_ROOT
        if np.linalg.eigvalsh(asked.matrix / sizes / sizes[:, None])[0] > -SOME_GAP / 2:
            return None
    known = ExactMoments(asked, errors)
    denied = f"yet {asked.name} gives it a negative mean."
    for weight in known.weights():
        for root in _negative_directions(known, weight.polynomial):
            if short := _shortened(known, weight.polynomial, root):
                squares = [Square(weight.constraints, Gram.of_square(short))]
                if weight.root:
                    squares.append(
                        Square((), Gram.of_square(times(weight.root, short), weight.factor))
                    )
                there = " there" if weight.constraints else ""
                why = f"{known.product(weight, short)} is nonnegative{there}, {denied}"
                if found := known.finding(why, squares=tuple(squares)):
                    return found
    for j, h in enumerate(known.blank.equalities):
        for exponents, mean in known.shifted(h, known.moments).items():
            factor = {exponents: Fraction(-1 if mean > 0 else 1)}
            if known.negative_on(times(h, factor)):
                multiples = tuple(
                    factor if i == j else {} for i in range(len(known.blank.equalities))
                )
                why = f"a multiple of {known.text(h)} is 0 there, {denied}"
                return known.finding(why, multiples=multiples)
    return None


def _negative_directions(known: ExactMoments, weight: Polynomial) -> Iterator[Polynomial]:
    """Polynomials r that may have L(weight · r²) < 0.

    In one variable the exact recurrence gives the first. Eigenvectors follow, by rising degree.
    """
    rows = known.rows(weight)
    moments = known.shifted(weight, known.moments)
    if not rows:
        return
    if in_one_variable(known.asked.cone):
        *_, last = recurrence([value for _, value in sorted(moments.items())])
        if last.square and last.square < 0:
            yield last.polynomial
    matrix = np.array([[float(moments[product_of(a, b)]) for b in rows] for a in rows])
    noise = (known.noise(times(weight, {product_of(row, row): Fraction(1)})) for row in rows)
    sizes = np.sqrt(list(map(float, noise))) + TINY_ROOT
    degrees = np.array(list(map(sum, rows)))
    with np.errstate(over="ignore"):
        scaled = np.clip(matrix / sizes / sizes[:, None], -OVERFLOW, OVERFLOW)
    for top in np.unique(degrees):
        some = np.flatnonzero(degrees <= top)
        values, vectors = np.linalg.eigh(scaled[np.ix_(some, some)])
        if values[0] < -1:
            kept = np.argsort(-np.abs(vectors[:, 0]))[: limits.MAX_PROOF_ROWS]
            yield collected((rows[some[j]], Fraction(vectors[j, 0] / sizes[some[j]])) for j in kept)


def _shortened(known: ExactMoments, weight: Polynomial, root: Polynomial) -> Polynomial | None:
    """The root with whole coefficients, from as few digits as leave the mean plainly negative."""
    if not known.negative_on(times(weight, times(root, root))):
        return None
    lead = root[max(root, key=lambda e: (sum(e), e))]
    for digits in (*range(1, 9), 12, 17, 30, 60):
        with localcontext(prec=digits):
            ratios = {e: value / lead for e, value in root.items()}
            short = {e: Fraction(Decimal(v.numerator) / v.denominator) for e, v in ratios.items()}
        short = _without_needless_terms(known, weight, short) if len(short) <= EXACT_ROWS else short
        if known.negative_on(times(weight, times(short, short))):
            return whole_multiple(short)
    return None


def _without_needless_terms(
    known: ExactMoments, weight: Polynomial, root: Polynomial
) -> Polynomial:
    """Those that are only the rounding error of an eigenvector."""
    sizes = {e: known.noise(times(weight, times({e: v}, {e: v}))) for e, v in root.items()}
    return {e: v for e, v in root.items() if not 0 < sizes[e] < max(sizes.values()) / 10**24}


def by_an_exact_zero(asked: Question, errors: Array) -> Finding | None:
    """A square of mean 0 confines a measure to its zeros, and later moments may deny that.

    Such moments are a limit of those of measures, so no proof can outweigh noise in them.
    """
    exact = (errors <= SAFETY * own_errors(asked.data, COMPUTED)).all()
    if not exact or (looks_rounded(asked.data) and not asked.tolerance):
        return None
    if asked.cone.n > 1 and len(asked.cone.rows_up_to(asked.cone.d - 1)) > EXACT_ROWS:
        return None
    known = ExactMoments(asked, errors)
    readings = [known.moments]
    if (typed := as_typed(known.moments)) != known.moments:
        readings.append(typed)
    for moments in readings:
        for weight in (weight for weight in known.weights() if not weight.root):
            if denial := _denied_zero(known, weight, moments):
                term, product = denial
                why = (
                    f"{known.product(weight, term.root)} has the mean 0, so a measure would lie "
                    f"where that is 0. The moments of degree {degree(product)} rule this out."
                )
                return known.finding(why, moments, vanishing=(term,))
    return None


def _denied_zero(
    known: ExactMoments, weight: Weight, moments: Polynomial
) -> tuple[Vanishing, Polynomial] | None:
    """A multiple of weight · root that must have the mean 0 and plainly does not; or None.

    It is returned as a term of a proof, and multiplied out.
    """
    shifted = known.shifted(weight.polynomial, moments)
    for root in _exact_zeros(known, weight.polynomial, shifted):
        for exponents in shifted:
            product = times(times(weight.polynomial, root), {exponents: Fraction(1)})
            if not known.has(product):
                continue
            mean = applied(moments, product)
            if abs(mean) > SOME_GAP * known.noise(product):
                factor = {exponents: Fraction(-1 if mean > 0 else 1)}
                return Vanishing(weight.constraints, root, factor), product
    return None


def _exact_zeros(known: ExactMoments, weight: Polynomial, moments: Polynomial) -> list[Polynomial]:
    """Polynomials r with L(weight · r²) = 0, of a degree that leaves moments to deny it."""
    if not (rows := known.rows(weight)):
        return []
    if in_one_variable(known.asked.cone):
        *_, last = recurrence([value for _, value in sorted(moments.items())])
        return [whole_multiple(last.polynomial)] if last.square == 0 else []
    rows = [row for row in rows if sum(row) < known.asked.cone.d][:EXACT_ROWS]
    return [whole_multiple(root) for root, square in gram_schmidt(rows, moments) if not square]
