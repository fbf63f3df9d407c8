"""Atoms moved to fit the input's own moments, under the likeliest model of their errors.

An atom is a homogeneous point p whose length carries its weight: it contributes v_d(p) v_d(p)ᵀ.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from scipy.linalg import lstsq
from scipy.sparse.linalg import LinearOperator, cg

from explorer import limits
from explorer.algebra.monomials import Forms, Monomials
from explorer.checks.moments import VANISHING_ROW, columns_at, row_sizes
from explorer.checks.spectrum import Spectrum
from explorer.checks.tolerances import CLEAR_GAP
from explorer.geometry.atoms import Atoms
from explorer.geometry.input import Input
from explorer.numerics.least_squares import Descent, Stop, least_squares
from explorer.numerics.symmetric import NEGLIGIBLE, TINY, Array, norm, unit


def refined(spectrum: Spectrum, points: Array, exact: bool, columns: Array | None = None) -> Array:
    """Homogeneous points (s, n + 1) in the spectrum's frame, whose lengths carry their weights.

    Given `columns`, only the moments in those columns of X are fitted.
    """
    frame, cone = spectrum.frame, spectrum.frame.point_cone
    if cone.dimension * points.size**2 > 10 * limits.QUICK_WORK:
        if cone.forms is None or columns is not None:
            return points
        return fit_matrix(cone.forms, spectrum.matrix, points)
    if spectrum.exact:  # Its only errors are those of rounding it in the frame.
        plain = spectrum.matrix / cone.scale / cone.scale[:, None]
        return _fit_moments(cone.rows, plain, points, np.ones(cone.size), columns)[0]
    # The errors are independent in the input's moments, not in the centred ones. They may be
    # relative to each moment's size (rounding) or absolute (solvers, fixed decimals).
    models = [np.abs(frame.backward) @ cone.scale]
    own = np.maximum(row_sizes(spectrum.data.matrix), VANISHING_ROW * models[0])
    if (own < models[0] / CLEAR_GAP).any():  # Heavy tails leave some rows far smaller.
        models.append(own)
    if not exact and not spectrum.data.listed:
        models.append(np.ones(cone.size))
    outer = frame.points_outward(points)
    matrix = (spectrum.data.matrix + spectrum.data.matrix.T) / 2
    fits = [_fit_moments(cone.rows, matrix, outer, sizes, columns) for sizes in models]
    return frame.points_inward(min(fits, key=lambda fit: fit[1])[0])


def matched_to_each(data: Input, atoms: Atoms, pinned: Array | None = None) -> Atoms:
    """Atoms moved to fit each given moment against its own size. `pinned` ones stay put."""
    matrix, cone = data.matrix, data.point_cone
    sizes = row_sizes(matrix)
    roots = atoms.weights[:, None] ** (0.5 / cone.d)
    points = np.c_[np.ones(len(roots)), atoms.points] * roots
    if cone.dimension * points.size**2 > 10 * limits.QUICK_WORK or not sizes.all():
        return atoms
    columns = None if cone.top_is_given else cone.rows_up_to(cone.d - 1)
    with np.errstate(all="ignore"), suppress(ValueError):  # SciPy refuses what is not finite.
        pinned = np.zeros(len(points), bool) if pinned is None else pinned
        points = _fit_moments(cone.rows, matrix, points, sizes, columns, pinned)[0]
        places = points[:, 1:] / points[:, :1]
        places = np.where(pinned[:, None], atoms.points, places)
        moved = Atoms(places, points[:, 0] ** (2 * cone.d))
        if np.isfinite(columns_at(cone, moved)).all() and moved.weights.all():
            return moved
    return atoms


def _fit_moments(
    rows: Monomials,
    matrix: Array,
    points: Array,
    sizes: Array,
    columns: Array | None = None,
    pinned: Array | None = None,
) -> tuple[Array, float]:
    """Points (s, n + 1) that fit each moment y[α+β] once, with an error of c · sizes_α · sizes_β.

    Also returns the geometric mean of those errors at the fitted c. Among several models of the
    errors, the one with the smallest mean is the likeliest.
    Given `columns`, only their moments count. Given `pinned`, those points keep their places, and
    the others are moved as far as they will go.
    """
    # Of the entries that hold a moment, the smallest in size stands for it.
    order = np.argsort(np.outer(sizes, sizes).ravel(), kind="stable")
    _, first, copies = np.unique(
        rows.products.ravel()[order], return_index=True, return_counts=True
    )
    entry = order[first]
    used = slice(None) if columns is None else np.unique(rows.products[:, columns])
    left, right = np.divmod(entry[used], rows.size)
    weights = 1 / (sizes[left] * sizes[right])
    target = (np.bincount(rows.products.ravel(), matrix.ravel()) / copies)[used]

    def misfit(points: Array) -> Array:
        values = rows.evaluate(points)
        return ((values[:, left] * values[:, right]).sum(axis=0) - target) * weights

    def step(points: Array, residual: Array) -> Array:
        values = rows.evaluate(points)[:, None, :]
        slopes = rows.slopes(points)
        if pinned is not None:
            along = unit(points[pinned], 1)[..., None]
            slopes[pinned] = along * (along * slopes[pinned]).sum(axis=1, keepdims=True)
        product = slopes[..., left] * values[..., right] + slopes[..., right] * values[..., left]
        jacobian = (product * weights).reshape(points.size, -1).T
        lengths = np.linalg.norm(jacobian, axis=0) + TINY
        solution = lstsq(jacobian / lengths, residual, 1e-14, lapack_driver="gelsy")[0]
        return (solution / lengths).reshape(points.shape)

    fitted, error, _ = _with_line_search(misfit, step, points, bold=pinned is not None)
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
        """The Gauss-Newton step, by conjugate gradients on JᵀJ · move = Jᵀ residual."""
        pulled = forms.derivatives((residual @ vectors_at(points)) * forms.bombieri[:, None])
        gradient = 2 * np.einsum("sb,bjs->sj", forms.lower.evaluate(points), pulled)
        gram = points @ points.T
        # JᵀJ holds the first and second derivatives of (p·q)^2d.
        first = order * gram ** (order - 1)
        second = order * (order - 1) * gram ** (order - 2)

        def normal(flat: Array) -> Array:
            move = flat.reshape(points.shape)
            return (first @ move + (second * (points @ move.T)) @ points).ravel()

        shape = (points.size, points.size)
        diagonal = np.repeat(np.diag(first), forms.n + 1)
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
    misfit: Callable[[Array], Array],
    step: Callable[[Array, Array], Array],
    start: Array,
    bold: bool = False,
) -> Descent:
    """Gauss-Newton `step`s, shortened until the misfit falls. `bold` adds some full ones."""
    moves = [np.inf]

    def trials(points: Array, residual: Array) -> Iterator[Array]:
        if moves[-1] >= NEGLIGIBLE * norm(points):  # After a smaller step, only rounding is left.
            moves.append(norm(move := step(points, residual)))
            yield from (points - length * move for length in (1, 0.5, 0.2, 0.05))

    found = least_squares(misfit, trials, start, Stop(40, goal=0, progress=0.03), downhill=True)
    if not bold or moves[-1] < NEGLIGIBLE * norm(start):
        return found
    # In a curved valley, full steps climb the wall once or twice and then land at the bottom.
    return least_squares(misfit, trials, found.point, Stop(12, goal=0, progress=0))
