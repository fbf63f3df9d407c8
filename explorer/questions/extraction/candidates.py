"""Sets of points that may explain a block of X."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from explorer import limits
from explorer.algebra.coordinates import misalignment
from explorer.checks.point_fits import Candidate, Route
from explorer.checks.spectrum import Spectrum
from explorer.checks.tolerances import STRIKING_GAP
from explorer.geometry.faces import Face
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import Array, eigen_descending, norm
from explorer.questions.extraction.routes import ROUTES
from explorer.recovery.cut import Cut
from explorer.recovery.refinement import refined

#: A first guess is refined only if its misfit is under this share of X.
PLAUSIBLE = 0.5


#: The lightest points that thinning tries to take out.
THINNING_TRIES = 8


def thinned(candidate: Candidate) -> Candidate:
    """One measure of many, with points taken out for as long as the rest can move to fit."""
    spectrum, rank = candidate.spectrum, candidate.rank
    if spectrum.frame.cone.dimension * candidate.inner.size**2 > limits.QUICK_WORK / 10:
        return candidate
    whiten = spectrum.vectors[:, :rank].T / np.sqrt(spectrum.values[:rank, None])
    allowed = max(2 * candidate.misfit, 10 * spectrum.roundoff)
    widest = max(candidate.angle_to_range, candidate.evidence**-0.5)
    while len(candidate) > rank:
        shares = np.linalg.norm(whiten @ candidate.vectors, axis=0)
        for spared in np.argsort(shares)[:THINNING_TRIES]:
            with np.errstate(all="ignore"):
                rest = refined(spectrum, np.delete(candidate.inner, spared, axis=0), exact=True)
                fewer = replace(candidate, inner=rest)
                if (
                    fewer.misfit <= allowed
                    and fewer.lightest >= 1
                    and fewer.angle_to_range <= widest
                ):
                    break
        else:
            break
        candidate = fewer
    return candidate


def whole_block(cut: Cut) -> Iterator[Candidate]:
    """One candidate a route."""
    degree = cut.spectrum.data.point_cone.top_degree
    return _by_each_route(cut.spectrum, cut.face, cut.roots, cut.angle, degree, None, ROUTES)


def without_top(spectrum: Spectrum, tolerance: float | None) -> Iterator[Candidate]:
    """From the rows that stay rows when multiplied by their own variables: all but the top degree.

    Their rank is that under their first striking gap, or else as high as the noise allows.
    """
    rows, floor = spectrum.data.point_cone.rows, spectrum.noise_floor
    closed = ((rows.shifted >= 0) | (rows.exponents[:, 1:] == 0)).all(axis=1)
    inner = np.flatnonzero(closed & (rows.shifted >= 0).any(axis=1))
    values, axes = eigen_descending(spectrum.matrix[np.ix_(inner, inner)])
    noise = max(floor, (tolerance or 0) * norm(values))
    gaps = np.flatnonzero(values[:-1] > STRIKING_GAP * np.maximum(values[1:], noise))
    rank = int(gaps[0] + 1 if gaps.size else np.count_nonzero(values > noise))
    if len(inner) > 1 and rank:
        factor = spectrum.matrix[:, inner] @ (axes[:, :rank] / np.sqrt(values[:rank]))
        vectors, roots, _ = np.linalg.svd(factor)
        face = Face.of(vectors, rank)
        angle = values[rank:].max(initial=floor) / values[rank - 1]
        yield from _by_each_route(spectrum, face, roots, angle, 2 * rows.d - 1, inner, ["flat"])


def _by_each_route(
    spectrum: Spectrum,
    face: Face,
    roots: Array,
    angle: float,
    degree: int,
    claimed: Array | None,
    routes: Iterable[Route],
) -> Iterator[Candidate]:
    """The refined points that each route finds in this range, where they are plausible.

    `degree` and `claimed` say which moments they are to have, as in `Candidate`.
    """
    cone = spectrum.frame.point_cone
    for name in routes:
        checkpoint()
        try:
            with np.errstate(all="ignore"):
                columns = ROUTES[name](cone, face, roots, angle)
                if columns is None or not np.isfinite(columns).all():
                    continue
                guess = Candidate(
                    spectrum, degree, face.rank, name, cone.weighted_points(columns), claimed
                )
                if not norm(guess.residual) < PLAUSIBLE * norm(spectrum.matrix):
                    continue
                if misalignment(guess.vectors, columns).max() > PLAUSIBLE:
                    continue
                points = refined(
                    spectrum, guess.inner, not spectrum.faulty and guess.exact, claimed
                )
                better = replace(guess, inner=points)
                found = better if better.misfit <= 2 * guess.misfit else guess
                if not np.isfinite(found.atoms.points).all() or not found.lightest >= 1:
                    continue
        # NaN from a degenerate guess, or SciPy's iteration limit.
        except (ValueError, RuntimeError):
            continue
        yield found
