"""A cone that the package does not know. docs/architecture.md shows this class."""

import numpy as np

from explorer.geometry.cones.pattern import PatternCone
from explorer.geometry.cones.wording import Wording


class ToeplitzCone(PatternCone):
    """Real PSD Toeplitz matrices, X[i, j] = y[|i − j|]."""

    wording = Wording(violation="is not Toeplitz")

    def __init__(self, size):
        self.size = size
        self.constraint_count = size * (size - 1) // 2

    @property
    def products(self):
        rows = np.arange(self.size)
        return np.abs(rows[:, None] - rows)

    def matrix(self, angles, weights):
        """The moments y[k] = Σ w cos kθ of a measure on the circle."""
        return np.cos(self.products[..., None] * np.asarray(angles)) @ weights
