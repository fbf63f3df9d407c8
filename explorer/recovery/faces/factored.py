"""The iterate as a factor in its minimal face, and the move to the face's boundary."""

from dataclasses import dataclass

import numpy as np

from explorer.checks.uniqueness import Simplex
from explorer.errors import StepError
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import Face, minimal_face, subface
from explorer.numerics.symmetric import EPSILON, NEGLIGIBLE, Array, norm, triangle
from explorer.recovery.faces.splitting import rank_one_simplex, split_commuting, split_rank_ones

#: A bound on rounding error is about this many times the error itself.
OVERESTIMATE = 30

#: The angles between which the accuracy of a range is believed.
BEST_ACCURACY = 1e-13
WORST_ACCURACY = 1e-9


@dataclass(frozen=True, eq=False)
class Factored:
    """X_k = W Wᵀ with W = Q diag(roots), in the working frame."""

    face: Face
    roots: Array
    #: The error that X_k carries, as a bound on eigenvalues.
    error: float

    @property
    def factor(self) -> Array:
        """W."""
        return self.face.range * self.roots

    @property
    def accuracy(self) -> float:
        """About how far the range may be off, as an angle."""
        return span_accuracy(self.error, self.roots)


def span_accuracy(error: float, roots: Array) -> float:
    """The angle by which an error turns a range, whose eigenvalues have these square roots.

    It is capped. Past the cap a small sine is no evidence of structure, and a face counts as
    generic.
    """
    return float(np.clip(error / roots[-1] ** 2 / OVERESTIMATE, BEST_ACCURACY, WORST_ACCURACY))


def factored(cone: Cone, factor: Array, dimension: int | None = None) -> Factored:
    """W Wᵀ in its minimal face, for W = `factor`. The face's `dimension` may be known already."""
    rank = factor.shape[1]
    vectors, roots, _ = np.linalg.svd(factor)
    error = max(cone.defect(factor @ factor.T), OVERESTIMATE * EPSILON * roots[0] ** 2)
    accuracy = span_accuracy(error, roots)
    face = minimal_face(cone, vectors[:, :rank], vectors[:, rank:], accuracy, dimension)
    return Factored(face, roots, error)


def largest_step(state: Factored, ray: Array) -> float:
    """The largest t with X_k − t F Fᵀ ⪰ 0.

    With F = W U, X_k − t F Fᵀ = W (I − t U Uᵀ) Wᵀ. So t = 1/σ_max(U)².
    """
    return float(np.linalg.norm((state.face.range.T @ ray) / state.roots[:, None], 2) ** -2)


def move_to_boundary(cone: Cone, state: Factored, ray: Array) -> Factored | None:
    """What the largest step leaves; None for zero.

    The columns on which I − t U Uᵀ vanishes are dropped: the rank falls exactly, and the iterate
    stays PSD.
    """
    face, roots = state.face, state.roots
    turn, stretches, _ = np.linalg.svd((face.range.T @ ray) / roots[:, None])
    shares = np.ones(face.rank)
    shares[: len(stretches)] = 1 - (stretches / stretches[0]) ** 2
    stays = shares > NEGLIGIBLE
    if not stays.any():
        return None
    vectors, left, _ = np.linalg.svd(roots[:, None] * turn[:, stays] * np.sqrt(shares[stays]))
    rank = len(left)
    kept, dropped = vectors[:, :rank], vectors[:, rank:]
    remainder = (face.range @ kept) * left
    error = max(state.error, cone.defect(remainder @ remainder.T))
    accuracy = span_accuracy(error, left)
    smaller = subface(face, kept, dropped, accuracy)
    if smaller.dimension > max(1, triangle(rank) - cone.constraint_count):
        # Dependent constraints: count them afresh, so that errors of earlier spans do not add up.
        smaller = minimal_face(cone, smaller.range, smaller.kernel, accuracy)
    if smaller.dimension >= face.dimension:
        raise StepError(f"the face did not shrink: its dimension is still {smaller.dimension}")
    return Factored(smaller, left, error)


def simplex_of(cone: Cone, state: Factored, max_misfit: float) -> Simplex | None:
    """The generators of the face, if it is simplicial: each in the cone, and adding up to X_k."""
    face, roots = state.face, state.roots
    if face.dimension > face.rank:
        return None
    generator = np.random.default_rng(0)

    def fits(simplex: Simplex | None) -> bool:
        if simplex is None or any(check.fault for check in simplex.checks):
            return False
        factor = state.factor
        return norm(simplex.columns @ simplex.columns.T - factor @ factor.T) <= max_misfit / 2

    for again in (False, True):  # A second draw, should two eigenvalues of the first nearly meet.
        if face.dimension == face.rank:
            columns = split_rank_ones(cone, face, roots, face.random_element(generator))
            simplex: Simplex | None = rank_one_simplex(cone, columns, face.margin)
        else:
            simplex = split_commuting(cone, face, roots, generator, faint=again)
        if fits(simplex):
            return simplex
    return None
