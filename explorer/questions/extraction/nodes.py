"""The points of moments in one variable: the nodes of their Gauss rule."""

from contextlib import suppress

import numpy as np

from explorer.algebra.printing import sentences
from explorer.checks.membership import in_range
from explorer.checks.moments import NEARLY_MATCHED, columns_at, own_errors
from explorer.checks.target import Target
from explorer.checks.tolerances import SAFETY
from explorer.checks.verdicts import of_points
from explorer.engine.atoms import spread_of
from explorer.errors import InputError
from explorer.geometry.input import Input
from explorer.numerics.symmetric import TINY
from explorer.questions.extraction.result import (
    MOST_DIGITS,
    Extraction,
    opening_sentences,
    rounding_note,
    uniqueness_claim,
)
from explorer.questions.measures.question import Question
from explorer.questions.measures.squares import by_a_square, by_an_exact_zero
from explorer.recovery.quadrature import GaussRule, Quadrature
from explorer.recovery.rank_choice import choose_rank


def nodes_of(data: Input, tolerance: float | None) -> Extraction:
    """The fewest nodes that have all the moments; failing that, as many as the digits allow."""
    cone = data.point_cone
    quadrature = Quadrature(data, tolerance)
    if rule := quadrature.fewest():
        return _described(data, tolerance, rule, cone.top_degree, "")
    nearest = min(quadrature.rules(), key=lambda rule: rule.misfit, default=None)
    if nearest and nearest.misfit <= NEARLY_MATCHED:
        note = f"They match each moment only to {nearest.misfit:.1e} of its size."
        return _described(data, tolerance, nearest, cone.top_degree, note)
    asked = Question("X", data, None, tolerance, seed=0, progress=lambda _: None)
    errors = own_errors(data, tolerance)
    if proof := by_a_square(asked, errors) or by_an_exact_zero(asked, errors):
        return Extraction.empty(cone, f"No points. {proof.summary}")
    if rule := quadrature.sharpest():
        note = "The later moments have too few digits to fix further points, and are not matched."
        return _described(data, tolerance, rule, rule.degree, note)
    return Extraction.empty(cone, "No points. The moments' digits run out before the first node.")


def _described(
    data: Input, tolerance: float | None, rule: GaussRule, degree: int, note: str
) -> Extraction:
    """A rule that has the moments up to `degree`. A `note` says how it falls short of them all."""
    points = rule.atoms.points
    error = max(SAFETY * rule.errors.max(), 10.0**-MOST_DIGITS * np.abs(points).max(), TINY)
    errors = np.array([error])
    target = _certified(data, tolerance, len(points)) if rule.isolated and not note else None
    if target:
        columns = target.frame.forward @ columns_at(data.point_cone, rule.atoms)
        claim = uniqueness_claim(target, spread_of(target, columns))
    elif rule.isolated:
        claim = "They are isolated, but not certified unique."
    elif rule.singular:  # Exact moments would have no other measure.
        claim = "Their errors are too large to tell whether they are the only ones."
    else:
        claim = "They are one choice of many: other measures have these moments too."
    opening = opening_sentences(points, errors, degree, "as the nodes of a Gauss rule")
    rounding = "" if target else rounding_note(data, tolerance)
    return Extraction(
        points=points,
        weights=rule.atoms.weights,
        degree=degree,
        verdict=of_points(target, rule.isolated),
        summary=sentences(opening, claim, note, rounding),
        route="flat",
        errors=errors,
        variables=data.cone.variables,
    )


def _certified(data: Input, tolerance: float | None, nodes: int) -> Target | None:
    """`decompose`'s certificate for X, if it is one for this many atoms."""
    with suppress(InputError):
        target = choose_rank(in_range(data), tolerance, None)[0]
        return target if target.margin and target.noise.rank == nodes else None
    return None
