"""Atoms moved to fit the input's own moments, under the likeliest model of their errors.

An atom is a homogeneous point p whose length carries its weight: it contributes v_d(p) v_d(p)ᵀ.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.linalg import lstsq
from scipy.sparse.linalg import LinearOperator, cg

from explorer import limits
from explorer.algebra.monomials import Forms, Monomials
from explorer.checks.spectrum import Spectrum
from explorer.numerics.least_squares import Descent, Stop, least_squares
from explorer.numerics.symmetric import NEGLIGIBLE, Array, norm


def refined(spectrum: Spectrum, points: Array, exact: bool, columns: Array | None = None) -> Array:
    """Homogeneous points (s, n + 1) in the spectrum's frame, whose lengths carry their weights.

    Given `columns`, only the moments in those columns of X are fitted.
    """
    frame, cone = spectrum.frame, spectrum.frame.cone
    if cone.dimension * points.size**2 > 10 * limits.QUICK_WORK:
        if cone.forms is None or columns is not None:
            return points
        return fit_matrix(cone.forms, spectrum.matrix, points)
    # The errors are independent in the input's moments, not in the centred ones. They may be
    # relative to each moment's size (rounding) or absolute (solvers, fixed decimals).
    models = [np.abs(frame.backward) @ cone.scale]
    if not exact:
        models.append(np.ones(cone.size))
    outer, matrix = frame.points_outward(points), (spectrum.input + spectrum.input.T) / 2
    fits = [_fit_moments(cone.rows, matrix, outer, sizes, columns) for sizes in models]
    return frame.points_inward(min(fits, key=lambda fit: fit[1])[0])


def _fit_moments(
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

    fitted, error, _ = _with_line_search(misfit, step, points)
    return fitted, error * float(np.exp(-np.log(weights).mean()))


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

    return _with_line_search(misfit, step, points).point


def _with_line_search(
    misfit: Callable[[Array], Array], step: Callable[[Array, Array], Array], start: Array
) -> Descent:
    moves = [np.inf]

    def trials(points: Array, residual: Array) -> Iterator[Array]:
        if moves[-1] >= NEGLIGIBLE * norm(points):  # After a smaller step, only rounding is left.
            moves.append(norm(move := step(points, residual)))
            yield from (points - length * move for length in (1, 0.5, 0.2, 0.05))

    return least_squares(misfit, trials, start, Stop(40, goal=0, progress=0.03), downhill=True)
