"""The chosen points, with their certificate and their summary."""

from dataclasses import replace
from typing import Any

import numpy as np

from explorer.checks.membership import checked_matrix, refusal
from explorer.checks.points import Candidate
from explorer.checks.target import Target
from explorer.checks.tolerances import CLEAR_GAP, SAFETY
from explorer.checks.uniqueness import certified
from explorer.engine.atoms import spread_of
from explorer.engine.settings import positive
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.partial import as_moment_cone
from explorer.numerics.symmetric import Array, frozen, norm
from explorer.questions.extraction.blocks import Block, blocks
from explorer.questions.extraction.choosing import choose, traces
from explorer.questions.extraction.result import MOST_DIGITS, Extraction, trusted_digits
from explorer.recovery.cut import Cut
from explorer.recovery.generators import generators

_ROUTES = {
    "flat": "by flat truncation",
    "face": "through the simplicial face",
    "search": "through the face, as the zeros of its kernel",
}


def extract_points(X: Any, cone: Cone, *, tolerance: float | None = None) -> Extraction:
    """From the matrix alone. The public `extract` adds the problem."""
    matrix = checked_matrix(X, cone)
    if not cone.has_atoms:
        raise InputError("The rows of this cone are not monomials, so it has no points.")
    if tolerance is not None:
        tolerance = positive("tolerance", tolerance, below=1)
    outside = refusal(matrix, cone, tolerance)
    # The points do not depend on the order of the rows, and a full basis has faster methods.
    cone, order = as_moment_cone(cone)
    matrix = matrix[np.ix_(order, order)]
    parts = list(blocks(matrix, cone, tolerance))
    answer, weighed = choose(parts, tolerance)
    # Outside the cone, only isolated points are evidence that the fault is noise.
    if outside and (answer is None or answer.arbitrary):
        raise outside
    if answer is None:
        summary = f"No points: {_why_none(matrix, cone, parts, weighed, tolerance)}"
        return Extraction.empty(cone, summary)
    block = next(block for block in parts if answer.spectrum in block.spectra)
    notes = []
    if answer.degree < 2 * cone.d - (not cone.top_is_given):
        notes.append("Higher moments are set aside: solvers often leave them arbitrary.")
    if (light := traces(answer, weighed, tolerance)).size:
        notes.append(
            f"Set aside as noise: {count(len(light), 'point')} of weight up to {light[0]:.1g}."
        )
    if outside:
        notes.append("X is outside the cone by more than usual, which was taken as noise.")
    # Noise that shows in the whole matrix is in its blocks too, where it may leave no trace.
    shown = (
        parts[0].spectra[-1].fault / norm(block.spectra[-1].values) if block is not parts[0] else 0
    )
    isolated = not answer.arbitrary and not block.cone.undetermined(answer.atoms.points)
    target = _certificate(answer, tolerance, shown) if isolated else None
    return _described(answer, block, target, notes)


def _described(
    answer: Candidate, block: Block, target: Target | None, notes: list[str]
) -> Extraction:
    points = answer.atoms.points.copy()
    errors = np.maximum(answer.spreads, 10.0**-MOST_DIGITS * np.abs(points).max(axis=0) + 1e-300)
    left_open = block.cone.undetermined(points)
    for point in points:
        point[list(block.cone.undetermined(point[None]).free)] = np.nan
    errors[np.isnan(points).all(axis=0)] = np.nan
    digits, isolated = trusted_digits(points, errors), not answer.arbitrary
    verdict = "unique" if target else "likely" if isolated and not left_open.signs else "many"
    trust = f"{count(digits, 'digit')} can be trusted" if digits else "No digit is certain"
    sentences = [
        f"{count(len(points), 'point')}, from the moments up to degree {answer.degree}, "
        f"{_ROUTES[answer.route]}.",
        f"{trust} (errors up to {np.nanmax(np.r_[errors, 0]):.1g}).",
        _claim(answer, target, isolated),
        left_open.sentence(block.cone.variables),
        *notes,
    ]
    summary = " ".join(filter(None, sentences))
    found = frozen(points), answer.atoms.weights, answer.degree, verdict, summary, answer.route
    return Extraction(*found, errors, variables=block.cone.variables)


def _certificate(answer: Candidate, tolerance: float | None, shown: float) -> Target | None:
    """`decompose`'s certificate for the same cut, if it is one for as many points."""
    if len(answer) != answer.rank or answer.evidence < CLEAR_GAP:
        return None
    if answer.spectrum.gaps[:-1].argmax() > answer.rank and tolerance is None:
        return None  # What is taken as noise may be signal above a still wider gap.
    source = "given" if tolerance else "roundoff" if answer.exact else "gap"
    cut = Cut(answer.spectrum, answer.rank, source, tolerance)
    if tolerance is None and SAFETY * shown > cut.noise.tolerance:
        cut = replace(cut, source="defect", tolerance=min(SAFETY * shown, 0.5))
    found = generators(cut)
    if not found or not found[1].atomic or len(found[1].owner) != len(answer):
        return None
    target = certified(*found, cut.seen, given=cut.tolerance is not None)
    return target if target.margin else None


def _claim(answer: Candidate, target: Target | None, isolated: bool) -> str:
    if not isolated:
        return "They are one choice of many: other measures have these moments too."
    if target is None:
        gap = "" if answer.evidence >= CLEAR_GAP else f" under a gap of only {answer.evidence:.2g}"
        return f"They are isolated{gap}, but not certified unique."
    text = f"No other measure has these moments to within {target.noise.tolerance:.1e}"
    spread = spread_of(target, answer.vectors)
    return (
        f"{text} (numerical certificate), except that each point could be a cluster with a spread "
        f"of {spread:.1e}."
    )


def _why_none(
    matrix: Array, cone: Cone, parts: list[Block], weighed: list[Candidate], tolerance: float | None
) -> str:
    if not matrix.any():
        return "X is zero."
    gaps = [
        spectrum.gaps[: len(spectrum.values)].max() for block in parts for spectrum in block.spectra
    ]
    if cone.d == 1:
        why = "moments up to degree 2 fix only a mean and a covariance, unless the rank is 1."
    elif max(gaps, default=0) < CLEAR_GAP:
        why = "no leading block has a clear gap in its eigenvalues, so nothing pins points down."
    else:
        why = "no leading block was fitted by finite points; X may have no measure at all."
    advice = f" If X comes from a relaxation, solve it at order {cone.d + 1}."
    if tolerance is not None and (answer := choose(parts, None)[0]):
        return f"{why} Without a tolerance, {count(len(answer), 'point')} can be found."
    for candidate in sorted(weighed, key=lambda c: c.overlap)[:2] if tolerance is None else ():
        values, rank = candidate.spectrum.values, candidate.rank
        level = float(f"{np.sqrt(values[rank - 1] * candidate.misfit) / norm(values):.1g}")
        if len(candidate) > 1 and level < 1 and (answer := choose(parts, level)[0]):
            gives = f"tolerance={level:g} gives {count(len(answer), 'point')}"
            return f"{why}{advice} If its noise is that large, {gives}."
    return why + advice
