"""Which candidate stands for X. The first of these kinds that has one:

1. Sound: a clear gap, and points that the kernel pins down.
2. One measure of many that fits all of X.
3. Several sharp points under a narrower gap.
4. One measure of many, from the top two blocks.
5. Points that are only roughly placed.

Within a kind, the most points win, and then the highest degree.
"""

from dataclasses import replace

import numpy as np

from explorer.checks.digits import believed_rounding
from explorer.checks.moments import NEARLY_MATCHED, columns_at, own_misfit, own_tolerance
from explorer.checks.point_fits import SHARP, SOME_EVIDENCE, Candidate
from explorer.checks.tolerances import (
    CLEAR_GAP,
    MAX_OVERLAP,
    NEAR_RANGE,
    SAFETY,
    SOME_GAP,
    STRIKING_GAP,
)
from explorer.numerics.symmetric import NEGLIGIBLE, Array, norm
from explorer.questions.extraction.candidates import thinned, whole_block, without_top
from explorer.questions.extraction.leading_blocks import Block
from explorer.recovery.cut import Cut
from explorer.recovery.rank_rules import to_tolerance, widest_gaps
from explorer.recovery.refinement import refined

#: The overlap up to which points are roughly placed.
ROUGH = 0.3

#: A solver stops with weights about its duality gap on points that are feasible but not optimal.
#: Under this share of the largest weight, points yield to a better supported set without them.
TRACE_WEIGHT = 1e-5

#: The same for points that fit to rounding error.
EXACT_TRACE_WEIGHT = 1e-7


def choose(
    blocks: list[Block], tolerance: float | None
) -> tuple[Candidate | None, list[Candidate]]:
    """The answer, if any, and all the candidates that were weighed."""
    found = _gathered(blocks, tolerance)
    given = [c for c in found if c.degree % 2 == 0]
    sound = [c for c in given if c.sound(tolerance)]
    sound = [c for c in sound if not any(_yields(c, other) for other in sound)]
    if blocks and not blocks[0].cone.top_is_given:
        # The user gave the last moments on purpose. Only a plain answer may leave them out.
        plain = any(c.evidence >= STRIKING_GAP for c in sound) or (sound and tolerance)
        if not plain and (choice := _one_of_many(blocks[:1], found, tolerance)):
            return choice, found
    weak = [c for c in given if c.evidence >= SOME_EVIDENCE and tolerance is None]
    if sound:
        return _best(sound), found
    many = _one_of_many(blocks[:2], found, tolerance)
    if many and many.degree == 2 * blocks[0].cone.d:
        return many, found
    sharp = [c for c in weak if len(c) > 1 and c.overlap <= SHARP]
    rough = [c for c in weak if c.overlap <= (ROUGH if len(c) > 1 else SHARP)]
    return _best(sharp) or many or _best(rough), found


def with_every_moment(block: Block, tolerance: float | None) -> Candidate | None:
    """The fewest points that match each given moment against its own size; failing that, nearly."""
    cone = block.cone

    def misfit(candidate: Candidate) -> float:
        return own_misfit(block.data, columns_at(cone, candidate.atoms))

    found = _gathered([block], tolerance)
    if not cone.top_is_given:
        found += without_top(block.spectra[0], tolerance)
    strict = own_tolerance(block.data, tolerance)
    for allowed in (strict, max(strict, NEARLY_MATCHED)):
        if fitting := [candidate for candidate in found if misfit(candidate) <= allowed]:
            # An exact fit goes first: fewer points within the tolerance have lost a light one.
            best = min(fitting, key=lambda c: (not _exact_where_given(c), len(c), misfit(c)))
            if best.degree % 2 == 0 and best.overlap <= MAX_OVERLAP:
                return best
            fewer = thinned(best)
            return replace(fewer if misfit(fewer) <= allowed else best, arbitrary=True)
    return None


def _exact_where_given(candidate: Candidate) -> bool:
    """Whether the points can match the user's own moments to rounding error.

    Top moments that were filled in have errors of their own, which no point need explain.
    """
    cone = candidate.spectrum.data.point_cone
    if cone.top_is_given or candidate.exact:
        return candidate.exact
    given = cone.rows_up_to(cone.d - 1)
    with np.errstate(all="ignore"):
        moved = refined(candidate.spectrum, candidate.inner, exact=True, columns=given)
    return replace(candidate, inner=moved, claimed=given).exact


def _gathered(blocks: list[Block], tolerance: float | None) -> list[Candidate]:
    """The candidates of each block, frame and cut, until one is plainly right."""
    found: list[Candidate] = []
    for block in blocks:
        for spectrum in block.spectra:
            cuts = (
                widest_gaps(spectrum) if tolerance is None else [to_tolerance(spectrum, tolerance)]
            )
            for cut in cuts:
                if not cut.face.kernel.size or any(_outranks(c, cut, tolerance) for c in found):
                    continue
                for candidate in whole_block(cut):
                    found.append(candidate)
                    final = candidate.exact and candidate.sound(tolerance)
                    if final and _heavy(candidate) == len(candidate):
                        return found
                    if candidate.evidence > spectrum.gaps[cut.rank] / SOME_GAP:
                        break  # No other route can fit much better.
    return found


def _outranks(other: Candidate, cut: Cut, tolerance: float | None) -> bool:
    """Whether a cut can only give fewer points than `other`, with less evidence."""
    weaker = cut.rank < other.rank and cut.spectrum.gaps[cut.rank] < other.evidence
    return bool(weaker and other.sound(tolerance))


def _heavy(candidate: Candidate) -> int:
    """How many of the points are too heavy to be a solver's traces."""
    points, weights = candidate.atoms.points, candidate.atoms.weights
    if candidate.exact and abs(weights.sum() - 1) > NEARLY_MATCHED:
        # Exact traces need equalities. Without a solver's mass of 1, only a grid shows those.
        shared = np.abs(points[:, None] - points) <= NEARLY_MATCHED * np.ptp(points, axis=0)
        if not (shared.sum(axis=1)[:, np.ptp(points, axis=0) > 0] > 1).any():
            return _above_rounding(candidate)
    least = EXACT_TRACE_WEIGHT if candidate.exact else TRACE_WEIGHT
    return int(np.count_nonzero(weights >= least * weights[0]))


def _above_rounding(candidate: Candidate) -> int:
    """How many of the points add more to some moment than rounding for print could."""
    matrix, cone = candidate.spectrum.data.matrix, candidate.spectrum.data.point_cone
    rounding = SAFETY * believed_rounding(matrix, cone)
    columns = columns_at(cone, candidate.atoms)
    return sum(bool((np.abs(np.outer(column, column)) > rounding).any()) for column in columns.T)


def _yields(candidate: Candidate, other: Candidate) -> bool:
    """Whether `other` explains X better, and lacks only points that may be a solver's traces."""
    return _heavy(candidate) <= len(other) < len(candidate) and other.evidence > candidate.evidence


def traces(answer: Candidate, weighed: list[Candidate], tolerance: float | None) -> Array:
    """The weights of the further points that the answer was preferred to."""
    larger = [c for c in weighed if c.sound(tolerance) and _yields(c, answer)]
    return max(larger, key=len).atoms.weights[len(answer) :] if larger else np.empty(0)


def _best(candidates: list[Candidate]) -> Candidate | None:
    """The most points; and the highest degree whose errors are comparable to the least."""
    most = [c for c in candidates if len(c) == max(map(len, candidates))]
    spreads = [float(np.nanmax(c.spreads)) for c in most]
    close = [
        (c.degree, -s, c) for c, s in zip(most, spreads, strict=True) if s <= SAFETY * min(spreads)
    ]
    return max(close, key=lambda entry: entry[:2])[2] if close else None


def _one_of_many(
    blocks: list[Block], found: list[Candidate], tolerance: float | None
) -> Candidate | None:
    """Some points that fit one of these blocks, though others would fit too.

    Every PSD matrix of degree 1 has measures, so those of such a block tell nothing.
    """
    for block in (block for block in blocks if block.cone.d > 1):
        whole = [
            c for c in found if c.spectrum in block.spectra and c.spectrum.gaps[c.rank] >= CLEAR_GAP
        ]
        whole = [c for c in whole if c.overlap > MAX_OVERLAP or c.degree % 2]
        for candidates in (whole, without_top(block.spectra[0], tolerance)):
            good = [c for c in candidates if c.fits(tolerance) and c.lightest >= SOME_GAP]
            good = [c for c in good if block is blocks[0] or _in_range(c, blocks[0])]
            if good:
                return replace(thinned(_fewest(good)), arbitrary=True)
    return None


def _fewest(candidates: list[Candidate]) -> Candidate:
    """The fewest points. Of equally many, the first with a negligible misfit, or else the best fit.

    Negligible misfits differ only by rounding error, which must not decide between routes.
    """
    fewest = [c for c in candidates if len(c) == min(map(len, candidates))]
    return max(fewest, key=lambda c: min(c.evidence, 1 / NEGLIGIBLE))


def _in_range(candidate: Candidate, top: Block) -> bool:
    """A solver's leftovers only enlarge the range, so true points lie in that of every block."""
    spectrum, points = top.spectra[0], candidate.atoms.points
    vectors = spectrum.frame.forward @ top.cone.vectors(np.c_[np.ones(len(points)), points])
    kernel = spectrum.vectors[:, spectrum.gaps.argmax() :]
    return norm(kernel.T @ vectors / np.linalg.norm(vectors, axis=0)) < NEAR_RANGE
