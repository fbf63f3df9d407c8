"""Algorithm 4: back into the cone, by turns onto the subspace and onto the PSD matrices."""

import numpy as np

from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import Array, norm


def alternating_projection(cone: Cone, matrix: Array, iterations: int, eps_alt: float) -> Array:
    """A PSD matrix near this one, within `eps_alt` of the subspace if the iterations suffice."""
    hankel = cone.project(matrix)
    for _ in range(iterations):
        values, vectors = np.linalg.eigh(hankel)
        matrix = (vectors * np.maximum(values, 0)) @ vectors.T
        hankel = cone.project(matrix)
        if norm(matrix - hankel) < eps_alt:
            break
    return matrix
