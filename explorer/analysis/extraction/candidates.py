"""Sets of points that may explain a block of X, each with its evidence."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.analysis.extraction.routes import ROUTES
from explorer.engine.reading.refinement import refined
from explorer.engine.reading.spectrum import View
from explorer.geometry.atoms import Atoms
from explorer.geometry.coordinates import misalignment
from explorer.geometry.faces import Face
from explorer.geometry.resolution import Resolution, resolution
from explorer.geometry.symmetric import Array, eigen_descending, norm
from explorer.interrupt import checkpoint

#: A first guess is refined only if its misfit is under this share of X.
PLAUSIBLE = 0.5

#: An estimate of first order is stated this many times over.
SPARE = 3.0

#: Multiply-adds in one step of a fit up to which a measure is thinned, and the points tried.
THINNING_WORK, THINNING_TRIES = 3e7, 8


@dataclass(frozen=True, eq=False)
class Candidate:
    """Points that stand for the first `rank` eigenvalues of a block."""

    view: View
    #: The highest degree of the moments that the points claim.
    degree: int
    rank: int
    route: str
    #: (s, n + 1), homogeneous and in the frame. Their lengths carry the weights.
    inner: Array
    #: The columns of the block that the points claim; all of them by default.
    claimed: Array | None = None
    #: Set once the points are taken as one measure of many.
    arbitrary: bool = False

    def __len__(self) -> int:
        return len(self.inner)

    @cached_property
    def vectors(self) -> Array:
        return self.view.frame.cone.vectors(self.inner)

    @cached_property
    def atoms(self) -> Atoms:
        """In the input's variables, heaviest first."""
        return self.view.frame.atoms_outward(self.inner)

    @cached_property
    def residual(self) -> Array:
        return (self.view.matrix - self.vectors @ self.vectors.T)[:, self._columns]

    @property
    def _columns(self) -> Array | slice:
        return slice(None) if self.claimed is None else self.claimed

    @cached_property
    def misfit(self) -> float:
        """The noise that these points imply, as an eigenvalue in the frame."""
        return max(float(np.linalg.norm(self.residual, 2)), self.view.visible)

    @property
    def exact(self) -> bool:
        return bool(self.misfit <= 10 * self.view.roundoff)

    @cached_property
    def _explained(self) -> Array:
        """The points' eigenvalues: `rank` of them, and any more that stand above the misfit."""
        values = np.linalg.svd(self.vectors[self._columns], compute_uv=False) ** 2
        return values[: max(self.rank, np.count_nonzero(values > 3 * self.misfit))]

    @property
    def evidence(self) -> float:
        """The smallest eigenvalue that the points explain, over the largest that they leave."""
        return float(self._explained[-1] / self.misfit)

    @cached_property
    def lightest(self) -> float:
        """The least that a point adds to the rows of lowest degree, over the noise.

        What a solver leaves in the top moments looks like points of no weight, very far away.
        """
        degrees = self.view.frame.cone.rows.exponents[:, 0]
        low = self.vectors[degrees == degrees.max()]
        return float((low**2).sum(axis=0).min() / self.misfit)

    @cached_property
    def astray(self) -> float:
        """The widest angle from a point to the range. A light one can leave it, and fit noise."""
        if self.claimed is not None:
            return 0.0
        units = self.vectors / np.linalg.norm(self.vectors, axis=0)
        return float(np.linalg.norm(self.view.vectors[:, self.rank :].T @ units, axis=0).max())

    @cached_property
    def sharpness(self) -> Resolution | None:
        """None where the kernel is too small to pin a point down."""
        cone = self.view.frame.cone
        kernel = np.linalg.svd(self.vectors)[0][:, len(self._explained) :]
        if self.claimed is not None or not kernel.size:
            return None
        values, axes = np.linalg.eigh(kernel.T @ self.residual @ kernel)
        noise = np.abs(values) + max(-values[0], self.view.visible)
        return resolution(cone, self.inner, kernel @ axes / np.sqrt(noise))

    @cached_property
    def spreads(self) -> Array:
        """(n,): how far the noise leaves each coordinate open, in the input's units."""
        frame = self.view.frame
        if self.sharpness is None or self.arbitrary:
            # Points that are one choice of many are still computed to this accuracy.
            accuracy = max(self.evidence ** (-1 if self.exact else -0.5), self.astray)
            return frame.spread * accuracy * SPARE
        found = self.sharpness.coordinates
        if self.exact:  # No mass can spread then, and the error is of first order.
            found = SPARE * found * self.sharpness.radii.max()
        return found.max(axis=0) * frame.spread

    @property
    def blur(self) -> float:
        return np.inf if self.sharpness is None else self.sharpness.blur()


def thinned(candidate: Candidate) -> Candidate:
    """One measure of many, with points taken out for as long as the rest can move to fit."""
    view, rank = candidate.view, candidate.rank
    if view.frame.cone.dimension * candidate.inner.size**2 > THINNING_WORK:
        return candidate
    whiten = view.vectors[:, :rank].T / np.sqrt(view.values[:rank, None])
    allowed = max(2 * candidate.misfit, 10 * view.roundoff)
    widest = max(candidate.astray, candidate.evidence**-0.5)
    while len(candidate) > rank:
        shares = np.linalg.norm(whiten @ candidate.vectors, axis=0)
        for spared in np.argsort(shares)[:THINNING_TRIES]:
            with np.errstate(all="ignore"):
                rest = refined(view, np.delete(candidate.inner, spared, axis=0), exact=True)
                fewer = replace(candidate, inner=rest)
                if fewer.misfit <= allowed and fewer.lightest >= 1 and fewer.astray <= widest:
                    break
        else:
            break
        candidate = fewer
    return candidate


def whole_block(view: View, rank: int, top_is_given: bool) -> Iterator[Candidate]:
    """One candidate a route, for the block cut at this rank."""
    face = Face(view.vectors[:, :rank].copy(), view.vectors[:, rank:].copy(), None)
    degree = 2 * view.frame.cone.d - (not top_is_given)
    roots = np.sqrt(view.values[:rank])
    yield from _by_each_route(view, face, roots, 1 / view.gaps[rank], degree, None, ROUTES)


def inner_rows(view: View) -> Array:
    """The rows that stay rows when multiplied by any of their own variables."""
    rows = view.frame.cone.rows
    powers = rows.exponents[:, 1:]
    closed = ((rows.shifted >= 0) | (powers == 0)).all(axis=1)
    return np.flatnonzero(closed & (rows.shifted >= 0).any(axis=1))


def without_top(view: View, inner: Array, rank: int) -> Iterator[Candidate]:
    """The same for the `inner` columns alone, which leave out the moments of the top degree."""
    values, axes = eigen_descending(view.matrix[np.ix_(inner, inner)])
    factor = view.matrix[:, inner] @ (axes[:, :rank] / np.sqrt(values[:rank]))
    vectors, roots, _ = np.linalg.svd(factor)
    angle = max(values[rank:].max(initial=0), view.floor) / values[rank - 1]
    face = Face(vectors[:, :rank].copy(), vectors[:, rank:].copy(), None)
    yield from _by_each_route(view, face, roots, angle, 2 * view.frame.cone.d - 1, inner, ["flat"])


def _by_each_route(
    view: View,
    face: Face,
    roots: Array,
    angle: float,
    degree: int,
    claimed: Array | None,
    routes: Iterable[str],
) -> Iterator[Candidate]:
    cone = view.frame.cone
    for name in routes:
        checkpoint()
        try:
            with np.errstate(all="ignore"):
                columns = ROUTES[name](cone, face, roots, angle)
                if columns is None or not np.isfinite(columns).all():
                    continue
                guess = Candidate(
                    view, degree, face.rank, name, cone.weighted_points(columns), claimed
                )
                if not norm(guess.residual) < PLAUSIBLE * norm(view.matrix):
                    continue
                if misalignment(guess.vectors, columns).max() > PLAUSIBLE:
                    continue
                points = refined(view, guess.inner, not view.faulty and guess.exact, claimed)
                better = Candidate(view, degree, face.rank, name, points, claimed)
                found = better if better.misfit <= 2 * guess.misfit else guess
                if not np.isfinite(found.atoms.points).all() or not found.lightest >= 1:
                    continue
        # NaN from a degenerate guess, or SciPy's iteration limit.
        except (ValueError, RuntimeError):
            continue
        yield found
