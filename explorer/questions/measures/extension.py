"""A proof of no measure on a set, from an SDP in a higher degree than the moments have.

It seeks p = σ_0 + Σ g_i σ_i + Σ h_j q_j whose terms above the moments' degree cancel, with L(p) <
0. σ_0 is kept definite, so that it can take up what rounding leaves of those terms. That needs a
bounded set.
"""

from fractions import Fraction
from math import comb
from typing import Any

import numpy as np

from explorer.algebra.moment_maps import MomentMaps
from explorer.algebra.polynomials import (
    Exponents,
    added,
    applied,
    collected,
    times,
)
from explorer.algebra.rounding import exact_psd, on_grid, with_terms_added
from explorer.algebra.scaled import Scaled
from explorer.checks.proofs import Gram
from explorer.checks.set_proofs import Square
from explorer.checks.tolerances import CLEAR_GAP
from explorer.engine.sdp.through_cvxpy import FREE_SOLVER, attempt
from explorer.numerics.symmetric import NEGLIGIBLE, Array
from explorer.questions.measures.exact_moments import ExactMoments
from explorer.questions.measures.question import Finding, Question

#: Rows of σ_0 up to which the SDP and its exact check take a few seconds.
MOST_ROWS = 36


def by_extension(asked: Question, errors: Array) -> Finding | None:
    """The finding, if one of three orders gives a proof that outweighs these `errors` (N, N)."""
    if not asked.problem or asked.cone.forms is None:
        return None
    least = max(asked.cone.d, asked.problem.least_order)
    orders = [k for k in range(least, least + 3) if comb(asked.cone.n + k, k) <= MOST_ROWS]
    known = ExactMoments(asked, errors) if orders else None
    for order in orders:
        asked.progress(f"Seeking a proof of degree {2 * order} that uses the constraints…")
        if known and (found := _proof(known, order)):
            return found
    return None


def _proof(known: ExactMoments, order: int) -> Finding | None:
    """Solve the SDP of one order, round its solution to fractions, and have that checked."""
    import cvxpy

    scaled = known.asked.scaled
    top = max(map(sum, known.moments))
    maps = MomentMaps(scaled, order)
    degrees = scaled.polynomials.degrees
    low = maps.all.exponents[:, 1:].sum(axis=1) <= top
    inner = [
        applied(known.moments, scaled.restored({e: Fraction(1)}))
        for e in maps.all.listed
        if sum(e) <= top
    ]
    if not inner[0] > 0:
        return None
    moments = np.array([value / inner[0] for value in inner], dtype=float)
    numbers = [None, *scaled.inequalities.tolist()]
    rows = [maps.rows(order - (0 if j is None else (degrees[j] + 1) // 2)) for j in numbers]
    grams = [cvxpy.Variable((len(some), len(some)), PSD=True) for some in rows]
    shifts = [maps.rows(2 * order - degrees[j]) for j in scaled.equalities]
    factors = [cvxpy.Variable(len(some)) for some in shifts]
    room = cvxpy.Variable()
    total: Any = sum(
        maps.of(j, some[:, None] + some).T @ cvxpy.vec(gram, order="C")
        for j, some, gram in zip(numbers, rows, grams, strict=True)
    ) + sum(
        maps.of(int(j), some).T @ q
        for j, some, q in zip(scaled.equalities, shifts, factors, strict=True)
    )
    bounded = sum(map(cvxpy.trace, grams)) + sum(map(cvxpy.norm, factors)) <= 1
    conditions = [bounded, grams[0] >> room * np.eye(len(rows[0])), moments @ total[low] <= -room]
    if not low.all():
        conditions.append(total[~low] == 0)
    attempt(cvxpy.Problem(cvxpy.Maximize(room), conditions), FREE_SOLVER, relaxation=True)
    if room.value is None or not room.value > NEGLIGIBLE:
        return None
    # Round to fractions, by much less than the room that the SDP has left.
    error = float(room.value) / CLEAR_GAP / maps.all.size
    scales = scaled.polynomials.scales
    listed = [[tuple(row) for row in some.tolist()] for some in rows]
    exact: list[Any] = [
        exact_psd(g.value / (1 if j is None else scales[j]), error)
        for j, g in zip(numbers, grams, strict=True)
    ]
    multiples = []
    for j, some, q in zip(scaled.equalities, shifts, factors, strict=True):
        values = on_grid(q.value / scales[j], error / scales[j])
        multiples.append(collected(zip(map(tuple, some.tolist()), values, strict=True)))
    weights = [known.one, *scaled.problem.inequalities]
    squares = (
        Gram(some, gram.tolist()).expanded() for some, gram in zip(listed, exact, strict=True)
    )
    whole = added(*map(times, weights, squares), *map(times, scaled.problem.equalities, multiples))
    # σ_0 takes up what rounding has left of the terms above the moments' degree.
    exact[0] = with_terms_added(
        exact[0], listed[0], {e: -v for e, v in whole.items() if sum(e) > top}
    )
    if not known.negative_on(scaled.restored({e: v for e, v in whole.items() if sum(e) <= top})):
        return None
    parts = [
        Square(() if j is None else (j - 1,), _restored(scaled, some, gram))
        for j, some, gram in zip(numbers, listed, exact, strict=True)
    ]
    why = (
        f"a polynomial of degree {top} is nonnegative there, as a sum of squares and of "
        f"constraints times squares. Yet {known.asked.name} gives it a negative mean."
    )
    return known.finding(
        why, squares=tuple(parts), multiples=tuple(map(scaled.restored, multiples))
    )


def _restored(scaled: Scaled, rows: list[Exponents], gram: Array) -> Gram:
    """The same sum of squares, in the user's variables."""
    images = [scaled.restored({row: Fraction(1)}) for row in rows]
    change = np.array([[image.get(row, Fraction()) for row in rows] for image in images])
    return Gram(rows, (change.T @ gram @ change).tolist())
