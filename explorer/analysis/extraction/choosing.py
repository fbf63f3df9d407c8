"""Which candidate stands for X. The first of these kinds that has one:

1. Sound: a clear gap, and points that the kernel pins down.
2. One measure of many that fits all of X.
3. Several sharp points under a narrower gap.
4. One measure of many, from the top two blocks.
5. Points that are only roughly placed.

Within a kind, the most points win, and then the highest degree.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from explorer.analysis.extraction.blocks import Block
from explorer.analysis.extraction.candidates import (
    Candidate,
    inner_rows,
    thinned,
    whole_block,
    without_top,
)
from explorer.engine.reading.hypotheses import STRIKING_GAP
from explorer.engine.reading.spectrum import View
from explorer.engine.tolerances import CLEAR_GAP
from explorer.geometry.symmetric import Array, eigen_descending, norm

#: Cuts tried in each view, widest gap first, and the narrowest gap worth a try.
CUTS, NARROWEST_GAP = 4, 3.0

#: The evidence under which a fit may be chance.
SOME_EVIDENCE = 5.0

#: Blurs. Sharp points are a fifth of their distance wide, and the clusters of points that are not
#: apart can touch. The Gauss nodes of a continuum come out between 0.25 and 0.6.
SHARP, ROUGH, APART = 0.2, 0.3, 0.5

#: A solver stops with weights about its duality gap on points that are feasible but not optimal.
#: Under this share of the largest weight, points yield to a better supported set without them.
#: The second share is for points that fit to rounding error.
TRACE_WEIGHT = (1e-5, 1e-7)

#: A higher degree is preferred while its points are at most this many times as blurred.
COMPARABLE = 3.0

#: One measure of many must have no point that is lighter than this many times the noise.
SUBSTANTIAL = 10.0

#: The angle past which points are not in a range.
OFF_RANGE = 0.05


def choose(
    blocks: list[Block], tolerance: float | None
) -> tuple[Candidate | None, list[Candidate]]:
    """The answer, if any, and all the candidates that were weighed."""
    found = _gathered(blocks, tolerance)
    given = [c for c in found if c.degree % 2 == 0]
    sound = [c for c in given if _sound(c, tolerance)]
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
    answer = (
        (many if many and many.degree == 2 * blocks[0].cone.d else None)
        or _best([c for c in weak if len(c) > 1 and c.blur <= SHARP])
        or many
        or _best([c for c in weak if c.blur <= (ROUGH if len(c) > 1 else SHARP)])
    )
    return answer, found


def _gathered(blocks: list[Block], tolerance: float | None) -> list[Candidate]:
    found: list[Candidate] = []
    for block in blocks:
        for view in block.views:
            for rank in _ranks(view, tolerance):
                if any(_outranks(other, view, rank, tolerance) for other in found):
                    continue
                for candidate in whole_block(view, rank, block.cone.top_is_given):
                    found.append(candidate)
                    final = candidate.degree % 2 == 0 and _sound(candidate, tolerance)
                    if final and candidate.exact and _heavy(candidate) == len(candidate):
                        return found
                    if candidate.evidence > view.gaps[rank] / 10:
                        break  # No other route can fit much better.
    return found


def _ranks(view: View, tolerance: float | None) -> list[int]:
    size = len(view.values)
    if tolerance is not None:
        rank = view.count_above(max(tolerance * norm(view.values), view.floor))
        return [rank] if 0 < rank < size else []
    gaps = view.values[:-1] / np.maximum(view.values[1:], view.visible)
    return [int(k) + 1 for k in np.argsort(-gaps)[:CUTS] if gaps[k] >= NARROWEST_GAP]


def _outranks(other: Candidate, view: View, rank: int, tolerance: float | None) -> bool:
    """Whether a cut can only give fewer points than `other`, with less evidence."""
    weaker = rank < other.rank and view.gaps[rank] < other.evidence
    return bool(weaker and other.degree % 2 == 0 and _sound(other, tolerance))


def _fits(candidate: Candidate, tolerance: float | None) -> bool:
    if tolerance is None:
        return candidate.evidence >= CLEAR_GAP
    return candidate.misfit <= 3 * max(
        tolerance * norm(candidate.view.values), candidate.view.floor
    )


def _sound(candidate: Candidate, tolerance: float | None) -> bool:
    if candidate.exact and tolerance is None:  # No fit reaches rounding error by chance.
        return candidate.evidence >= SOME_EVIDENCE and candidate.blur <= APART
    return _fits(candidate, tolerance) and candidate.blur <= (APART if tolerance else SHARP)


def _heavy(candidate: Candidate) -> int:
    weights = candidate.atoms.weights
    return int(np.count_nonzero(weights >= TRACE_WEIGHT[candidate.exact] * weights[0]))


def _yields(candidate: Candidate, other: Candidate) -> bool:
    return _heavy(candidate) <= len(other) < len(candidate) and other.evidence > candidate.evidence


def traces(answer: Candidate, weighed: list[Candidate], tolerance: float | None) -> Array:
    """The weights of the further points that the answer was preferred to."""
    larger = [c for c in weighed if _sound(c, tolerance) and _yields(c, answer)]
    return max(larger, key=len).atoms.weights[len(answer) :] if larger else np.empty(0)


def _best(candidates: list[Candidate]) -> Candidate | None:
    most = [c for c in candidates if len(c) == max(map(len, candidates))]
    spreads = [float(np.nanmax(c.spreads)) for c in most]
    close = [
        (c.degree, -s, c)
        for c, s in zip(most, spreads, strict=True)
        if s <= COMPARABLE * min(spreads)
    ]
    return max(close, key=lambda entry: entry[:2])[2] if close else None


def _one_of_many(
    blocks: list[Block], found: list[Candidate], tolerance: float | None
) -> Candidate | None:
    """Every PSD matrix of degree 1 has measures, so theirs tell nothing."""
    for block in (block for block in blocks if block.cone.d > 1):
        whole = [c for c in found if c.view in block.views and c.view.gaps[c.rank] >= CLEAR_GAP]
        whole = [c for c in whole if c.blur > APART or c.degree % 2]
        for candidates in (whole, _without_top(block, tolerance)):
            good = [c for c in candidates if _fits(c, tolerance) and c.lightest >= SUBSTANTIAL]
            good = [c for c in good if block is blocks[0] or _in_range(c, blocks[0])]
            if good:
                return replace(
                    thinned(min(good, key=lambda c: (len(c), -c.evidence))), arbitrary=True
                )
    return None


def _in_range(candidate: Candidate, top: Block) -> bool:
    """A solver's leftovers only enlarge the range, so true points lie in that of every block."""
    view, points = top.views[0], candidate.atoms.points
    vectors = view.frame.forward @ top.cone.vectors(np.c_[np.ones(len(points)), points])
    kernel = view.vectors[:, view.gaps.argmax() :]
    return norm(kernel.T @ vectors / np.linalg.norm(vectors, axis=0)) < OFF_RANGE


def _without_top(block: Block, tolerance: float | None) -> Iterator[Candidate]:
    """At the rank of the inner rows: under their first clear gap, or else full."""
    for view in block.views:
        inner = inner_rows(view)
        if len(inner) < 2:
            continue
        values = eigen_descending(view.matrix[np.ix_(inner, inner)])[0]
        floor = max(view.floor, (tolerance or 0) * norm(values))
        rank = int(np.count_nonzero(values > floor))
        gaps = np.flatnonzero(values[:-1] > STRIKING_GAP * np.maximum(values[1:], floor))
        if rank:
            yield from without_top(view, inner, int(gaps[0]) + 1 if gaps.size else rank)
            return
