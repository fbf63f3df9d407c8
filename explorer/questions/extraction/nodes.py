"""The points of moments in one variable: the nodes of their Gauss rule."""

from contextlib import suppress

import numpy as np

from explorer.checks.membership import checked_matrix
from explorer.checks.moments import NEARLY_MATCHED, columns_at, own_errors
from explorer.checks.target import Target
from explorer.checks.tolerances import SAFETY
from explorer.engine.atoms import spread_of
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import Array
from explorer.questions.extraction.result import (
    MOST_DIGITS,
    Extraction,
    opening_sentences,
    rounding_note,
    uniqueness_claim,
)
from explorer.questions.measures.question import Question
from explorer.questions.measures.squares import by_a_square, by_an_exact_zero
from explorer.recovery.opening import open_matrix
from explorer.recovery.quadrature import Quadrature


def nodes_of(matrix: Array, cone: Cone, tolerance: float | None) -> Extraction:
    quadrature = Quadrature(matrix, cone, tolerance)
    top, note = 2 * cone.d - (not cone.top_is_given), ""
    if not (rule := quadrature.fewest()):
        asked = Question("X", matrix, cone, None, tolerance, 0, lambda _: None)
        errors = own_errors(matrix, cone, tolerance)
        proof, rules = (
            by_a_square(asked, errors) or by_an_exact_zero(asked, errors),
            list(quadrature.rules()),
        )
        rule = min(rules, key=lambda rule: rule.misfit, default=None)
        if rule and rule.misfit <= NEARLY_MATCHED:
            note = f"They match each moment only to {rule.misfit:.1e} of its size."
        elif not proof and (rule := quadrature.sharpest()):
            top = rule.degree
            note = (
                "The later moments have too few digits to fix further points, and are not matched."
            )
        else:
            why = proof.summary if proof else "The moments' digits run out before the first node."
            return Extraction.empty(cone, f"No points. {why}")
    points = rule.atoms.points
    moves = np.array(
        [max(SAFETY * rule.errors.max(), 10.0**-MOST_DIGITS * np.abs(points).max(), 1e-300)]
    )
    verdict, claim = "many", "They are one choice of many: other measures have these moments too."
    if rule.singular:  # Exact moments would have no other measure.
        claim = "Their errors are too large to tell whether they are the only ones."
    if rule.isolated:
        verdict, claim = "likely", "They are isolated, but not certified unique."
        if not note and (target := _certified(matrix, cone, tolerance, len(points))):
            verdict, claim = (
                "unique",
                uniqueness_claim(
                    target, spread_of(target, target.frame.forward @ columns_at(cone, rule.atoms))
                ),
            )
    sentences = [opening_sentences(points, moves, top, "as the nodes of a Gauss rule"), claim, note]
    if verdict != "unique":
        sentences.append(rounding_note(matrix, cone, tolerance))
    found = (
        points,
        rule.atoms.weights,
        top,
        verdict,
        " ".join(filter(None, sentences)),
        "flat",
        moves,
    )
    return Extraction(*found, variables=cone.variables)


def _certified(matrix: Array, cone: Cone, tolerance: float | None, nodes: int) -> Target | None:
    with suppress(InputError):
        target = open_matrix(checked_matrix(matrix, cone), cone, tolerance, None)[0]
        return target if target.margin and target.noise.rank == nodes else None
    return None
