"""The simplicial shortcut: all generators of a face at once, with no SDP.

In the coordinates where X_k = I, the span of a simplicial face is a family of commuting matrices,
and the eigenvectors of one random element give every generator.
"""

import numpy as np
from scipy.linalg import qr

from explorer.checks.rays import RAY_DEFECT, check_rank_ones, check_ray
from explorer.checks.uniqueness import Simplex
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import Face
from explorer.numerics.symmetric import ROUNDING_RIDGE, Array, congruence, norm
from explorer.numerics.weights import weigh
from explorer.recovery.faces.polishing import nearest_of_rank
from explorer.recovery.zeros import nearest_rank_ones

#: A generator's share of a joint eigenvector is rounding error under this.
LEAST_SHARE = 1e-7

#: A smaller share still counts in a faint generator, if it makes up this much of that generator.
FAINT_PART = 1e-3

#: Matrices commute if this share of them, at most, is off their joint diagonal.
COMMUTING = 1e-5

#: A share under this is negative, so that the face is no simplex.
NEGATIVE_SHARE = -1e-6


def rank_one_simplex(cone: Cone, columns: Array, margin: float) -> Simplex:
    """The simplex whose generators are the v vᵀ of these columns, each with its check."""
    count = columns.shape[1]
    checks = check_rank_ones(cone, columns)
    return Simplex(columns, np.arange(count), np.eye(count, dtype=bool), checks, margin)


def split_rank_ones(cone: Cone, face: Face, roots: Array, element: Array) -> Array:
    """Columns v_i with Σ v_i v_iᵀ ≈ Q diag(roots)² Qᵀ, from a generic element of the span."""
    _, vectors = np.linalg.eigh(element / np.outer(roots, roots))
    starts = (face.range * roots) @ vectors
    units, _ = nearest_rank_ones(cone, face, starts, 8)
    return weigh(units, face.range * roots)


def split_commuting(
    cone: Cone, face: Face, roots: Array, generator: np.random.Generator, faint: bool = False
) -> Simplex | None:
    """Generators of any rank, if the span commutes and its joint spectrum forms a simplex.

    With `faint`, a generator may be so light that its share of a large eigenvector is tiny.
    """
    rank, count = face.rank, face.dimension
    whiten = np.diag(1 / roots)
    if count == 1:
        vectors, shares = np.eye(rank), np.ones((rank, 1))
    else:
        assert face.span is not None
        vectors = np.linalg.eigh(whiten @ face.random_element(generator) @ whiten)[1]
        turned = congruence(face.span, whiten @ vectors)
        spectra = np.einsum("fii->if", turned)
        if norm(turned - spectra.T[:, :, None] * np.eye(rank)) > COMMUTING * norm(turned):
            return None
        # The face is {x : spectra · x ≥ 0}; pivoting picks the rows that are its facets.
        spectra = np.linalg.qr(spectra)[0]
        facets = qr(spectra.T, pivoting=True, mode="r")[1][:count]
        shares = np.linalg.solve(spectra[facets].T, spectra.T).T
        if shares.min() < NEGATIVE_SHARE:
            return None
    basis = (face.range * roots) @ vectors
    support = shares > LEAST_SHARE
    if faint:
        parts = shares * (basis**2).sum(axis=0)[:, None]
        support |= parts > FAINT_PART * parts.max(axis=0)
    factors = [
        basis[:, used] * np.sqrt(share[used])
        for share, used in zip(shares.T, support.T, strict=True)
    ]
    for factor in factors:
        if factor.shape[1] == 1:
            unit = nearest_rank_ones(cone, face, factor, 8)[0]
            factor[:] = unit * norm(factor)
        elif cone.defect(factor @ factor.T) > RAY_DEFECT * norm(factor.T @ factor):
            # What is left of a much larger X carries X's rounding error, large beside itself.
            factor[:] = nearest_of_rank(cone, factor @ factor.T, factor.shape[1])
    owner = np.repeat(np.arange(count), [factor.shape[1] for factor in factors])
    checks = [check_ray(cone, factor, face) for factor in factors]
    return Simplex(np.hstack(factors), owner, support, checks, face.margin)


def distance_from_generators(face: Face, columns: Array, element: Array) -> float:
    """How far an element of L is from the span of the v_i v_iᵀ.

    For the projection of a standard Gaussian matrix, any further dimension of L would add a
    standard normal number to this. A tiny distance therefore certifies that there is none.
    """
    units = face.range.T @ columns
    units /= np.linalg.norm(units, axis=0)
    gram = (units.T @ units) ** 2 + ROUNDING_RIDGE * np.eye(units.shape[1])
    weights = np.linalg.solve(gram, np.einsum("ij,ij->j", units, element @ units))
    return norm(element - (units * weights) @ units.T)
