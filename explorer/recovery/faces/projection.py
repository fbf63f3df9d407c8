"""A random element of a large face's span L, by conjugate gradients and without forming L.

The unknown is a matrix H of the cone's subspace, and the operator is H ↦ H − P H P, projected back,
for the projector P on the face's range. Its eigenvalues are the squared sines of the principal
angles, so L is its kernel. The iteration never changes the part of H that lies in L.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal

from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import Face
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import NEGLIGIBLE, Array, norm

#: Single precision carries a residual down by this factor. It is then computed afresh in double.
SINGLE_REACH = 1e-4

#: Squared, this sine is a thousand roundings of single precision. Smaller ones need double.
SINGLE_SINE = 0.01


class Projection(NamedTuple):
    """An element of a face's span, with the margin that came to light on the way."""

    #: r × r, in the basis of the face's range.
    element: Array
    #: The smallest sine outside L, estimated by the smallest Ritz value.
    margin: float


def project_on_span(
    cone: Cone, face: Face, draw: Array, accuracy: float, iterations: int
) -> Projection | None:
    """Project an N × N matrix, or None if `iterations` do not suffice.

    Sines under `accuracy` count as zero.
    """
    defect = _defect(cone, face, np.float64)
    descent = _Descent(cone.coordinates(draw), defect)
    goal = np.sqrt(face.rank) * max(NEGLIGIBLE, accuracy**2)
    for _ in range(iterations):
        if descent.size <= goal:
            return descent.result(cone, face)
        if not descent.step(defect):
            break
    return None


def project_roughly(
    cone: Cone, face: Face, draw: Array, distance: float, iterations: int
) -> Projection | None:
    """The same in single precision, to about `distance` from L; None where that is in doubt.

    Rounding also moves the result a little within L, where it stays a random element.
    """
    exact = _defect(cone, face, np.float64)
    cheap = _defect(cone, face, np.float32)
    descent = _Descent(cone.coordinates(draw), cheap)
    trusted, goal = SINGLE_REACH * descent.size, 0.0
    for _ in range(iterations):
        if descent.size <= max(trusted, goal):
            margin = descent.margin
            if margin < SINGLE_SINE:
                break
            goal = distance * margin**2
            if descent.size <= goal:
                return descent.result(cone, face)
            if descent.size <= trusted:
                descent.residual = exact(descent.point)
                trusted = SINGLE_REACH * descent.size
        if not descent.step(cheap):
            break
    return None


def _defect(cone: Cone, face: Face, precision: type) -> Callable[[Array], Array]:
    """The operator, through the thinner of the range and the kernel."""
    by_range = face.rank <= face.kernel.shape[1]
    thin: Array = (face.range if by_range else face.kernel).astype(precision)

    def defect(coordinates: Array) -> Array:
        image = cone.from_coordinates(coordinates.astype(precision, copy=False)) @ thin
        inner = thin @ (thin.T @ image)
        if by_range:
            return coordinates - cone.coordinates(inner @ thin.T)
        # H − P H P is the symmetric part of (2 H K − K Kᵀ H K) Kᵀ.
        return cone.coordinates((2 * image - inner) @ thin.T)

    return defect


class _Descent:
    """Conjugate gradients toward the kernel of a PSD operator."""

    def __init__(self, point: Array, operator: Callable[[Array], Array]) -> None:
        self.point, self.residual = point, operator(point)
        self._direction, self._square = self.residual, self.size**2
        self._lengths: list[float] = []
        self._ratios: list[float] = []

    @property
    def size(self) -> float:
        return norm(self.residual)

    def step(self, operator: Callable[[Array], Array]) -> bool:
        checkpoint()
        image = operator(self._direction)
        curvature = float(self._direction @ image)
        if not curvature > 0:
            return False
        self._lengths.append(self._square / curvature)
        self.point = self.point - self._lengths[-1] * self._direction
        self.residual = self.residual - self._lengths[-1] * image
        previous, self._square = self._square, self.size**2
        self._ratios.append(self._square / previous)
        self._direction = self.residual + self._ratios[-1] * self._direction
        return True

    @property
    def margin(self) -> float:
        if not self._lengths:
            return 1.0
        lengths = np.array(self._lengths)
        ratios = np.array(self._ratios)
        diagonal = 1 / lengths + np.r_[0, (ratios / lengths)[:-1]]
        lowest = eigvalsh_tridiagonal(diagonal, (np.sqrt(ratios) / lengths)[:-1])[0]
        return float(np.sqrt(np.clip(lowest, 0, 1)))

    def result(self, cone: Cone, face: Face) -> Projection:
        matrix = cone.from_coordinates(self.point)
        return Projection(face.range.T @ matrix @ face.range, self.margin)
