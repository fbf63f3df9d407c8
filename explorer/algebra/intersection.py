"""The dⁿ complex points in which n polynomials of degree d in n variables meet.

The functionals that vanish on all multiples of the polynomials (the null space of their Macaulay
matrix) are spanned by the evaluations at those points, once the degree is over n(d − 1).
Multiplying by a variable acts on that space, and its eigenvalues are the points' coordinates.
"""

from dataclasses import dataclass

import numpy as np

from explorer.algebra.monomials import Forms, forms
from explorer.interrupt import checkpoint
from explorer.numerics.least_squares import Stop, least_squares_batch
from explorer.numerics.symmetric import NEGLIGIBLE, Array, unit

#: Points at a smaller angle are one repeated point, which rounding error has split. It splits a
#: double point by its own square root, and the mean of the parts is accurate again.
SAME_POINT = 1e-5


@dataclass(frozen=True, eq=False)
class Intersection:
    """The common zeros of n forms in n + 1 variables."""

    #: (k, n + 1) homogeneous and of length 1: the real ones, and then each conjugate pair.
    points: Array
    #: (k,): how many of the dⁿ points each stands for.
    multiplicities: Array


def intersect(basis: Forms, polynomials: Array) -> Intersection | None:
    """The common zeros of n polynomials, with coefficients (N, n) over `basis`.

    None where they have infinitely many.
    """
    null = _null_space(basis, polynomials)
    if null is None:
        return None
    points = _eigenpoints(null, forms(basis.n, basis.n * (basis.d - 1) + 1))
    overlaps = points.conj() @ points.T
    together = 1 - np.abs(overlaps) ** 2 < SAME_POINT**2
    first = together.argmax(axis=1) == np.arange(len(points))
    points = _normalised((together * np.sign(overlaps.conj()))[first] @ points)
    multiplicities = together[first].sum(axis=1)
    simple = multiplicities == 1
    points[simple] = _refined(basis, polynomials, points[simple])
    # Each pair is rebuilt from one of its points, so that the two are exact conjugates.
    lean = points.imag @ np.random.default_rng(0).standard_normal(basis.n + 1)
    real = np.linalg.norm(points.imag, axis=1) < SAME_POINT / 2
    upper = ~real & (lean > 0)
    pairs = np.stack([points[upper], points[upper].conj()], axis=1).reshape(-1, basis.n + 1)
    return Intersection(
        np.r_[points[real].real, pairs] if len(pairs) else points[real].real,
        np.r_[multiplicities[real], np.repeat(multiplicities[upper], 2)],
    )


def _null_space(basis: Forms, polynomials: Array) -> Array | None:
    """Of the Macaulay matrix in degree n(d − 1) + 1, as orthonormal columns.

    It is built one degree at a time: λ is in it when every λ(x_j ·) is in the one below.
    """
    n, d = basis.n, basis.d
    null = np.linalg.svd(polynomials)[0][:, n:]
    # Hilbert's function of a complete intersection, from the series (1 + t + ... + t^(d−1))ⁿ.
    sizes = np.cumsum((np.polynomial.Polynomial(np.ones(d)) ** n).coef).astype(int)
    for degree in range(d + 1, n * (d - 1) + 2):
        checkpoint()
        raised = forms(n, degree).raised
        size = sizes[min(degree, len(sizes) - 1)]
        spread = np.zeros((raised.max() + 1, n + 1, null.shape[1]))
        spread[raised, np.arange(n + 1)] = null[:, None]
        # Each moment is the mean of the shifts that hold it.
        means = spread.reshape(len(spread), -1) / np.bincount(raised.ravel())[:, None]
        candidates = np.linalg.qr(means)[0]
        shifts = candidates[raised.T]
        misses = (shifts - null @ (null.T @ shifts)).reshape(-1, candidates.shape[1])
        _, values, vectors = np.linalg.svd(np.linalg.qr(misses, mode="r"))
        if values[-size - 1] < NEGLIGIBLE:  # A further dimension: the polynomials share a curve.
            return None
        null = candidates @ vectors[-size:].T
    return null


def _eigenpoints(null: Array, top: Forms) -> Array:
    """x_j/g(x) acts on the null space, for a linear form g that vanishes at none of the points."""
    shifts = null[top.raised.T]
    *divisors, mix = np.random.default_rng(0).standard_normal((4, top.n + 1))
    divisor = min((np.tensordot(g, shifts, 1) for g in divisors), key=np.linalg.cond)
    actions = np.linalg.pinv(divisor) @ shifts
    vectors = np.linalg.eig(np.tensordot(mix, actions, 1))[1].astype(complex)
    return _normalised(np.einsum("ik,jik->kj", vectors.conj(), actions @ vectors))


def _normalised(points: Array) -> Array:
    """At length 1, with the largest coordinate real, so that a real point has real coordinates."""
    points = points / np.take_along_axis(points, np.abs(points).argmax(axis=1)[:, None], 1)
    return unit(points, 1)


def _refined(basis: Forms, polynomials: Array, points: Array) -> Array:
    """Two Newton steps, each at right angles to its point."""
    slopes = basis.derivatives(polynomials)

    def linearised(x: Array) -> tuple[Array, Array]:
        jacobians = np.einsum("sb,bjk->sjk", basis.lower.evaluate(x), slopes)
        return basis.evaluate(x) @ polynomials, jacobians

    def step(x: Array, values: Array, jacobians: Array) -> Array:
        system = np.concatenate([jacobians.transpose(0, 2, 1), x.conj()[:, None]], axis=1)
        return _normalised(x - (np.linalg.pinv(system)[..., :-1] @ values[..., None])[..., 0])

    return least_squares_batch(linearised, step, points, Stop(2, goal=0))[0]
