"""Least-squares refinement of atoms against moments.

An atom is a homogeneous point p whose length carries its weight: it contributes v_d(p) v_d(p)ᵀ.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import lstsq
from scipy.sparse.linalg import LinearOperator, cg

from explorer.geometry.monomials import Forms, Monomials
from explorer.geometry.symmetric import Array, norm
from explorer.interrupt import checkpoint

#: Multiply-adds up to which a Gauss-Newton step is solved densely.
_DENSE_WORK = 3e9


def dense_fit_is_cheap(rows: Monomials, count: int) -> bool:
    return int(rows.products.max() + 1) * (count * (rows.n + 1)) ** 2 <= _DENSE_WORK


def fit_moments(
    rows: Monomials, matrix: Array, points: Array, sizes: Array, columns: Array | None = None
) -> tuple[Array, float]:
    """Points (s, n + 1) that fit each moment y[α+β] once, with an error of c · sizes_α · sizes_β.

    Also returns the geometric mean of those errors at the fitted c. Among several models of the
    errors, the one with the smallest mean is the likeliest.
    Given `columns`, only their moments count.
    """
    _, entry, copies = np.unique(rows.products, return_index=True, return_counts=True)
    used = slice(None) if columns is None else np.unique(rows.products[:, columns])
    left, right = np.divmod(entry[used], rows.size)
    weights = 1 / (sizes[left] * sizes[right])
    target = (np.bincount(rows.products.ravel(), matrix.ravel()) / copies)[used]

    def misfit(points: Array) -> Array:
        values = rows.evaluate(points)
        return ((values[:, left] * values[:, right]).sum(axis=0) - target) * weights

    def step(points: Array, residual: Array) -> Array:
        values, slopes = rows.evaluate(points)[:, None, :], rows.slopes(points)
        product = slopes[..., left] * values[..., right] + slopes[..., right] * values[..., left]
        jacobian = (product * weights).reshape(points.size, -1).T
        lengths = np.linalg.norm(jacobian, axis=0) + 1e-300
        solution = lstsq(jacobian / lengths, residual, 1e-14, lapack_driver="gelsy")[0]
        return (solution / lengths).reshape(points.shape)

    fitted = _gauss_newton(misfit, step, points)
    return fitted, norm(misfit(fitted)) * float(np.exp(-np.log(weights).mean()))


def fit_matrix(forms: Forms, matrix: Array, points: Array) -> Array:
    """The same in the Frobenius norm of a Bombieri-scaled cone, with no Jacobian formed.

    There ⟨v(p), v(q)⟩ = (p·q)^d, so the normal equations need only inner products of points.
    """
    order = 2 * forms.d

    def vectors_at(points: Array) -> Array:
        return (forms.evaluate(points) * forms.bombieri).T

    def misfit(points: Array) -> Array:
        vectors = vectors_at(points)
        return vectors @ vectors.T - matrix

    def step(points: Array, residual: Array) -> Array:
        pulled = forms.derivatives((residual @ vectors_at(points)) * forms.bombieri[:, None])
        gradient = 2 * np.einsum("sb,bjs->sj", forms.lower.evaluate(points), pulled)
        gram = points @ points.T
        first, second = order * gram ** (order - 1), order * (order - 1) * gram ** (order - 2)

        def normal(flat: Array) -> Array:
            move = flat.reshape(points.shape)
            return (first @ move + (second * (points @ move.T)) @ points).ravel()

        shape, diagonal = (points.size, points.size), np.repeat(np.diag(first), forms.n + 1)
        solution, _ = cg(
            LinearOperator(shape, normal, dtype=float),
            gradient.ravel(),
            rtol=1e-6,
            maxiter=1000,
            M=LinearOperator(shape, lambda flat: flat / diagonal, dtype=float),
        )
        return solution.reshape(points.shape)

    return _gauss_newton(misfit, step, points)


def _gauss_newton(
    misfit: Callable[[Array], Array], step: Callable[[Array, Array], Array], points: Array
) -> Array:
    residual = misfit(points)
    for _ in range(40):
        checkpoint()
        move, before = step(points, residual), norm(residual)
        for length in (1, 0.5, 0.2, 0.05):
            with np.errstate(over="ignore", invalid="ignore"):
                trial = misfit(points - length * move)
                better = norm(trial) < before
            if better:
                points, residual = points - length * move, trial
                break
        if norm(residual) > 0.97 * before or norm(move) < 1e-9 * norm(points):
            break
    return points
