"""A moment matrix for moments that end at an odd degree.

With X = [[M, B], [Bᵀ, C]], the data fill M and B. The top moments C are chosen to add as little
rank as they can: C = Bᵀ M⁺ B where that is Hankel, which in one variable gives the Gauss rule, and
otherwise the Hankel C ⪰ Bᵀ M⁺ B of least trace.
"""

from contextlib import suppress

import numpy as np
from scipy.linalg import block_diag, eigh

from explorer import limits
from explorer.checks.moments import columns_at, row_sizes
from explorer.engine.sdp.interior_point import interior_point
from explorer.engine.sdp.program import Program
from explorer.errors import StepError
from explorer.geometry.cones.moments import CompletedCone
from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.input import Input
from explorer.numerics.symmetric import NEGLIGIBLE, Array, norm
from explorer.recovery.quadrature import Quadrature

#: In the variables' own units, a top moment under this share of the largest moment is 0.
VANISHING = 1e-14


def completed(cone: CompletedCone, exponents: Array, moments: Array) -> Array:
    """The matrix with these moments of degree under 2d, and with its top moments filled in.

    It is PSD unless no top moments can make it so.
    """
    inner = len(cone.rows_up_to(cone.d - 1))
    top = cone.monomials[inner:]
    pairs = (top[:, None] + top).reshape(-1, cone.n)
    missing, pattern = np.unique(pairs, axis=0, return_inverse=True)
    pattern = pattern.reshape(len(top), -1)
    matrix = cone.from_moments(np.r_[exponents, missing], np.r_[moments, np.zeros(len(missing))])
    # The top moments are chosen in the variables' own units, so that they follow a change of these.
    sizes = np.where(row_sizes(matrix) > 0, row_sizes(matrix), 1)
    units = np.array([_unit(matrix, cone, j) for j in range(cone.n)])
    sizes[inner:] = sizes[0] * (units**top).prod(axis=1)
    scaled = matrix / sizes / sizes[:, None]
    across = scaled[:inner, inner:]
    least = across.T @ np.linalg.lstsq(scaled[:inner, :inner], across, 1e-15)[0]
    least = (least + least.T) / 2
    if norm(least - _hankel(least, pattern)) > NEGLIGIBLE * norm(least):
        least = _least_hankel_above(least, pattern, top)
    # A monomial that vanishes at every atom has the moment 0, which must not become noise.
    least[np.abs(least) < VANISHING * np.abs(scaled).max()] = 0
    matrix[inner:, inner:] = _hankel(least * sizes[inner:] * sizes[inner:, None], pattern)
    if cone.n == 1:
        matrix[-1, -1] = _from_the_gauss_rule(matrix, cone)
    return matrix


def _unit(matrix: Array, cone: PointCone, j: int) -> float:
    """The size of a variable, from the highest even moment that it has."""
    power = cone.d - 1
    row = cone.rows.listed.index(tuple(power if i == j else 0 for i in range(cone.n)))
    with np.errstate(all="ignore"):
        size = np.abs(matrix[row, row] / matrix[0, 0]) ** (0.5 / max(power, 1))
    return float(size) if 0 < size < np.inf else 1.0


def _hankel(block: Array, pattern: Array) -> Array:
    """The block with each entry replaced by the mean of those that hold its moment."""
    return (np.bincount(pattern.ravel(), block.ravel()) / np.bincount(pattern.ravel()))[pattern]


def _from_the_gauss_rule(matrix: Array, cone: PointCone) -> float:
    """The top moment, without the digits that M⁺ loses. Where no rule fits, it stays as it is."""
    if not np.isfinite(matrix).all() or not (
        rule := Quadrature(Input(matrix, cone, listed=True), None).fewest()
    ):
        return float(matrix[-1, -1])
    return float((columns_at(cone, rule.atoms)[-1] ** 2).sum())


def _least_hankel_above(least: Array, pattern: Array, top: Array) -> Array:
    """Minimises trace Y over diag(Y, τ) ⪰ 0 of trace 1, where Y + τ · least is Hankel.

    Where that SDP is too large or fails, any Hankel matrix above `least` will do.
    """
    size = norm(least)
    points = np.random.default_rng(0).standard_normal((4 * len(top), top.shape[1]))
    values = (points[:, None] ** top).prod(axis=2)
    definite = values.T @ values
    definite *= 2 * eigh(least / size, definite, eigvals_only=True)[-1]
    count = pattern.max() + 1
    if count <= limits.MAX_FACE_UNKNOWNS and count * least.size <= limits.MAX_ENTRIES:
        units = [block_diag(pattern == moment, 0.0) for moment in range(count)]
        spanning = np.array([*units, block_diag(-least / size, 1.0)])
        span = np.linalg.qr(spanning.reshape(len(spanning), -1).T)[0].T.reshape(spanning.shape)
        cost = block_diag(np.eye(len(top)), 0.0)
        interior = block_diag(definite - least / size, 1.0)
        with suppress(StepError, np.linalg.LinAlgError):
            solution = interior_point(Program(span, cost, np.eye(len(cost)), interior))[0]
            return least + size * solution[:-1, :-1] / solution[-1, -1]
    return size * definite
