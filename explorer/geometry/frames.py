"""Changes of basis that map a cone onto a copy of itself in which X is well conditioned."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import comb

import numpy as np

from explorer.geometry.cones import Cone
from explorer.geometry.moments import BombieriCone, MomentCone
from explorer.geometry.symmetric import EPSILON, Array

#: A variable's spread is believed while its top central moment implies at most this many times
#: the spread of its second. Solver noise ε on a constant variable implies ε^(-1/4) times or more.
HEAVY_TAIL = 6.0


@dataclass(frozen=True, eq=False)
class Frame:
    """X̃ = T X Tᵀ lies in `cone`. For moments, T substitutes (x − centre)/spread for x."""

    cone: Cone
    mass: float
    centre: Array
    spread: Array

    @cached_property
    def forward(self) -> Array:
        """T: (N, N)."""
        if not isinstance(self.cone, MomentCone):
            return np.eye(self.cone.size) / np.sqrt(self.mass)
        matrix = self.cone.forms.substitution(1 / self.spread, -self.centre / self.spread)
        return matrix * (self.cone.scale[:, None] / np.sqrt(self.mass))

    @cached_property
    def backward(self) -> Array:
        """T⁻¹, from its own formula rather than by inversion."""
        if not isinstance(self.cone, MomentCone):
            return np.eye(self.cone.size) * np.sqrt(self.mass)
        matrix = self.cone.forms.substitution(self.spread, self.centre)
        return matrix * (np.sqrt(self.mass) / self.cone.scale)

    def inward(self, matrix: Array) -> Array:
        return self.forward @ matrix @ self.forward.T

    def roundoff(self, matrix: Array) -> float:
        """How far an eigenvalue of X̃ moves when each X_ij moves by ε √(X_ii X_jj)."""
        sizes = np.abs(self.forward) @ np.sqrt(np.abs(np.diag(matrix)))
        return EPSILON * float(sizes @ sizes)

    def points_outward(self, points: Array) -> Array:
        """Homogeneous points p' with T v(p') = v(p), in the input's variables."""
        assert isinstance(self.cone, MomentCone)
        moved = np.c_[points[:, 0], points[:, 1:] * self.spread + points[:, :1] * self.centre]
        return moved * self.mass ** (0.5 / self.cone.d)

    def points_inward(self, points: Array) -> Array:
        assert isinstance(self.cone, MomentCone)
        moved = np.c_[points[:, 0], (points[:, 1:] - points[:, :1] * self.centre) / self.spread]
        return moved / self.mass ** (0.5 / self.cone.d)


def frames(cone: Cone, matrix: Array) -> tuple[Frame, Frame]:
    """A standardised frame, and a cautious one that only shrinks large variables.

    The first suits errors relative to each entry. The second never magnifies absolute errors.
    """
    largest = float(np.abs(matrix).max()) or 1.0
    if not isinstance(cone, MomentCone):
        frame = Frame(cone, largest, np.empty(0), np.empty(0))
        return frame, frame
    working = _bombieri(cone.n, cone.d) if cone.size <= 600 else BombieriCone(cone.n, cone.d)
    zeros, ones = np.zeros(cone.n), np.ones(cone.n)
    mass = float(matrix[0, 0])
    unscaled = Frame(working, largest, zeros, ones)
    if mass <= largest * 1e-150:
        return unscaled, unscaled
    raw = _power_moments(cone, matrix) / mass
    mean, degree = raw[1], 2 * cone.d
    with np.errstate(all="ignore"):
        terms = np.array(
            [comb(degree, j) * raw[j] * (-mean) ** (degree - j) for j in range(degree + 1)]
        )
        top = terms.sum(axis=0)
        deviation = np.sqrt(np.maximum(raw[2] - mean**2, 0))
        measured = top > 1e3 * EPSILON * np.abs(terms).sum(axis=0)
        reach = np.abs(top) ** (1 / degree)
        believed = measured & (reach < HEAVY_TAIL * deviation)
    size = np.maximum(1, np.sqrt(np.abs(raw[2])))
    # With d = 1 there is no second opinion on the spread, so nothing is magnified.
    spread = np.where(believed & (cone.d > 1), reach, size)
    if mass * float(size.max()) ** degree < largest * 1e-12:
        return unscaled, unscaled  # The mass is noise beside atoms at infinity.
    return Frame(working, mass, mean, spread), Frame(working, mass, zeros, size)


_bombieri = lru_cache(maxsize=16)(BombieriCone)


def _power_moments(cone: MomentCone, matrix: Array) -> Array:
    """The moments of x_j^p for p = 0, ..., 2d: (2d + 1, n)."""
    exponents = cone.monomials
    rows = np.zeros((cone.d + 1, cone.n), dtype=int)
    pure = np.flatnonzero(np.count_nonzero(exponents, axis=1) == 1)
    rows[exponents[pure].sum(axis=1), exponents[pure].argmax(axis=1)] = pure
    powers = np.arange(2 * cone.d + 1)
    return matrix[rows[powers // 2], rows[powers - powers // 2]]
