"""The chosen points, with their certificate and their summary."""

from dataclasses import replace

import numpy as np

from explorer.algebra.printing import sentences
from explorer.checks.membership import Indefinite, refusal
from explorer.checks.moments import columns_at, own_misfit, own_tolerance
from explorer.checks.point_fits import Candidate
from explorer.checks.spectrum import Spectrum
from explorer.checks.target import NoiseSource, Target
from explorer.checks.tolerances import CLEAR_GAP, MAX_NOISE, SAFETY
from explorer.checks.uniqueness import certified
from explorer.checks.verdicts import of_points
from explorer.engine.atoms import spread_of
from explorer.engine.settings import positive
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.geometry.cones.monomial_cone import as_moment_cone
from explorer.geometry.cones.spread import FLOOR_RATIO, LOWEST_FLOOR
from explorer.geometry.frames import frames, singular_to_rounding
from explorer.geometry.input import Input
from explorer.numerics.symmetric import TINY, frozen, norm
from explorer.questions.extraction.choosing import choose, traces, with_every_moment
from explorer.questions.extraction.leading_blocks import Block, blocks, exact_as_meant
from explorer.questions.extraction.lower_degree import lower_degree
from explorer.questions.extraction.nodes import nodes_of
from explorer.questions.extraction.result import (
    MOST_DIGITS,
    Extraction,
    opening_sentences,
    rounding_note,
    uniqueness_claim,
)
from explorer.recovery.cut import Cut
from explorer.recovery.generators import generators
from explorer.recovery.quadrature import in_one_variable

#: A mass under this share of the trace is that of a point at infinity.
MASS_AT_INFINITY = 1e-14

_ROUTES = {
    "flat": "by flat truncation",
    "face": "through the simplicial face",
    "search": "through the face, as the zeros of its kernel",
}


def extract_points(data: Input, tolerance: float | None) -> Extraction:
    """The points of one moment matrix. The public `extract` adds blocks, and the problem."""
    # The points do not depend on the order of the rows, and a full basis has faster methods.
    cone, order = as_moment_cone(data.point_cone)
    if tolerance is not None:
        tolerance = positive("tolerance", tolerance, below=1)
    outside = refusal(data, tolerance)
    data = replace(data, matrix=data.matrix[np.ix_(order, order)], cone=cone)
    if data.listed and data.matrix.any():
        return _of_a_list(data, tolerance, outside)

    parts = list(blocks(data, tolerance))
    answer, weighed = choose(parts, tolerance)
    floor_assumed = False
    if (answer is None or answer.arbitrary) and _may_hold_a_flat_minimum(data):
        floored = list(blocks(replace(data, noise_units=np.ones(cone.n)), tolerance))
        other, others = choose(floored, tolerance)
        if other is not None and not other.arbitrary:
            parts = floored
            answer = other
            weighed = others
            floor_assumed = True

    # At high degree, eigenvalues in double precision no longer show the rank.
    partial = answer is None or answer.degree < 2 * cone.d
    if partial and tolerance is None and in_one_variable(cone) and singular_to_rounding(data):
        nodes = nodes_of(data, None)
        if nodes.verdict in ("likely", "unique"):
            return nodes
    # Outside the cone, only isolated points are evidence that the fault is noise.
    if outside and (answer is None or answer.arbitrary):
        raise outside
    if answer is None:
        return Extraction.empty(cone, f"No points: {_why_none(data, parts, weighed, tolerance)}")

    block = next(block for block in parts if answer.spectrum in block.spectra)
    notes = []
    if floor_assumed:
        notes.append("X's smallest moments were taken for a solver's noise.")
    if answer.degree < cone.top_degree:
        notes.append("Higher moments are set aside: solvers often leave them arbitrary.")
    if (light := traces(answer, weighed, tolerance)).size:
        notes.append(
            f"Set aside as noise: {count(len(light), 'point')} of weight up to {light[0]:.1g}."
        )
    if outside:
        notes.append("X is outside the cone by more than usual, which was taken as noise.")
    # Noise that shows in the whole matrix is in its blocks too, where it may leave no trace.
    shown = 0.0
    if block is not parts[0]:
        shown = parts[0].spectra[-1].fault / norm(block.spectra[-1].values)
    isolated = not answer.arbitrary and not block.cone.undetermined(answer.atoms.points)
    target = _certificate(answer, tolerance, shown) if isolated and not floor_assumed else None
    return _described(answer, block, target, notes)


def _may_hold_a_flat_minimum(data: Input) -> bool:
    """Around a flat minimum near 0, a solver's moments fall like those of data in small units.

    They have mass 1, and stop falling at the solver's accuracy.
    """
    constant = data.point_cone.rows_up_to(0)
    diagonal = np.diag(data.matrix)
    if data.noise_units is not None or not constant.size:
        return False
    small = frames(data)[1].spread.min() < FLOOR_RATIO
    has_mass_one = abs(diagonal[constant[0]] - 1) < MAX_NOISE
    return bool(small and has_mass_one and np.abs(diagonal).min() > LOWEST_FLOOR)


def _of_a_list(data: Input, tolerance: float | None, outside: InputError | None) -> Extraction:
    """A list of moments is data, so the points must have them all."""
    cone = data.point_cone
    if outside and not isinstance(outside, Indefinite):
        raise outside
    if in_one_variable(cone):
        return nodes_of(data, tolerance)
    if outside:
        return Extraction.empty(cone, f"No points. {outside}")
    first, second = (Spectrum(frame, data) for frame in frames(data))
    spectra = [first, second] if first.faulty or first.printed else [first]
    exact = exact_as_meant(data) if tolerance is None else None
    block = Block(data, [exact] if exact else spectra)
    if (answer := with_every_moment(block, tolerance)) is None:
        lower = lower_degree(data, tolerance)
        fewer = f" {lower[1]} Give degree={lower[0]} to ask for it." if lower else ""
        return Extraction.empty(
            cone,
            "No points: no isolated points have all these moments. `measure` (find_measure in "
            f"Python) seeks one measure of many, or a proof that there is none.{fewer}",
        )
    misfit = own_misfit(data, columns_at(cone, answer.atoms))
    notes = []
    if misfit > own_tolerance(data, tolerance):
        notes.append(f"They match each moment only to {misfit:.1e} of its size.")
    target = None if answer.arbitrary else _certificate(answer, tolerance, 0)
    if target is None:
        notes.append(rounding_note(data, tolerance))
    return _described(answer, block, target, notes)


def _described(
    answer: Candidate, block: Block, target: Target | None, notes: list[str]
) -> Extraction:
    """The answer for the user. `target` is its certificate, if it has one."""
    points = answer.atoms.points.copy()
    errors = np.maximum(answer.spreads, 10.0**-MOST_DIGITS * np.abs(points).max(axis=0) + TINY)
    left_open = block.cone.undetermined(points)
    for point in points:
        point[list(block.cone.undetermined(point[None]).free)] = np.nan
    errors[np.isnan(points).all(axis=0)] = np.nan
    isolated = not answer.arbitrary
    spread = spread_of(target, answer.vectors) if target else np.nan
    summary = sentences(
        opening_sentences(points, errors, answer.degree, _ROUTES[answer.route]),
        _claim(answer, target, isolated, spread),
        left_open.sentence(block.cone.variables),
        *notes,
    )
    return Extraction(
        points=frozen(points),
        weights=answer.atoms.weights,
        degree=answer.degree,
        verdict=of_points(target, isolated and not left_open.signs),
        summary=summary,
        route=answer.route,
        errors=errors,
        variables=block.cone.variables,
        spread=spread,
    )


def _certificate(answer: Candidate, tolerance: float | None, shown: float) -> Target | None:
    """`decompose`'s certificate for the same cut, if it is one for as many points."""
    if len(answer) != answer.rank or answer.evidence < CLEAR_GAP:
        return None
    if answer.spectrum.gaps[:-1].argmax() > answer.rank and tolerance is None:
        return None  # What is taken as noise may be signal above a still wider gap.
    source: NoiseSource = "roundoff" if answer.exact else "gap"
    if tolerance:
        source = "given"
    if source == "gap" and answer.spectrum.frame.remoteness > 1:
        return None  # The gap is one between two degrees, and is no sign of noise.
    cut = Cut(answer.spectrum, answer.rank, source, tolerance)
    if tolerance is None and SAFETY * shown > cut.noise.tolerance:
        cut = replace(cut, source="defect", tolerance=min(SAFETY * shown, 0.5))
    if not (found := generators(cut)):
        return None
    target, simplex = found
    if not simplex.atomic or len(simplex.owner) != len(answer):
        return None
    target = certified(target, simplex, cut.visible_noise, given=cut.tolerance is not None)
    return target if target.margin else None


def _claim(answer: Candidate, target: Target | None, isolated: bool, spread: float) -> str:
    """What may be said of other measures."""
    if not isolated:
        return "They are one choice of many: other measures have these moments too."
    if target is None:
        gap = "" if answer.evidence >= CLEAR_GAP else f" under a gap of only {answer.evidence:.2g}"
        return f"They are isolated{gap}, but not certified unique."
    return uniqueness_claim(target, spread)


def _why_none(
    data: Input, parts: list[Block], weighed: list[Candidate], tolerance: float | None
) -> str:
    """Why no candidate stands for X, with what to try."""
    matrix, cone = data.matrix, data.point_cone
    if not matrix.any():
        return "X is zero."
    constant = cone.rows_up_to(0)
    if constant.size and np.diag(matrix)[constant[0]] <= MASS_AT_INFINITY * np.trace(matrix):
        return (
            "X has no mass in the row that stands for 1, so whatever it holds lies at infinity. "
            "`decompose` gives those directions."
        )
    gaps = [
        spectrum.gaps[: len(spectrum.values)].max() for block in parts for spectrum in block.spectra
    ]
    if cone.d == 1:
        why = "moments up to degree 2 fix only a mean and a covariance, and this one is not 0."
    elif max(gaps, default=0) < CLEAR_GAP:
        why = "no leading block has a clear gap in its eigenvalues, so nothing pins points down."
    else:
        why = "no leading block was fitted by finite points; X may have no measure at all."
    advice = f" If X comes from a relaxation, solve it at order {cone.d + 1}."
    if tolerance is not None and (answer := choose(parts, None)[0]):
        return f"{why} Without a tolerance, {count(len(answer), 'point')} can be found."
    if tolerance is not None:
        return why + advice
    for candidate in sorted(weighed, key=lambda c: c.overlap)[:2]:
        values, rank = candidate.spectrum.values, candidate.rank
        level = float(f"{np.sqrt(values[rank - 1] * candidate.misfit) / norm(values):.1g}")
        if len(candidate) > 1 and level < 1 and (answer := choose(parts, level)[0]):
            gives = f"tolerance={level:g} gives {count(len(answer), 'point')}"
            return f"{why}{advice} If its noise is that large, {gives}."
    return why + advice
