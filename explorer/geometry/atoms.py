"""Weighted atoms, and the paper's errors between two sets of them."""

from dataclasses import dataclass, field

import numpy as np

from explorer.numerics.symmetric import Array, frozen


@dataclass(frozen=True, eq=False)
class Atoms:
    """`points` (s, n), their `weights` (s,), and unit directions `at_infinity` (q, n)."""

    points: Array
    weights: Array
    at_infinity: Array = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        for name in ("points", "weights", "at_infinity"):
            array = np.array(getattr(self, name), dtype=float)
            if name == "at_infinity" and not array.size:
                array = np.empty((0, self.points.shape[1]))
            object.__setattr__(self, name, frozen(array))


def recovery_errors(planted: Atoms, found: Atoms) -> tuple[float, float]:
    """e_w = mean |c' − c| / (1 + c) and e_z = mean ‖z' − z‖ / (1 + ‖z‖), for equally many atoms.

    Atoms are paired by the assignment that makes e_z least.
    """
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    sizes = 1 + np.linalg.norm(planted.points, axis=1, keepdims=True)
    distances = cdist(planted.points, found.points) / sizes
    rows, columns = linear_sum_assignment(distances)
    weights = planted.weights[rows]
    e_w = np.mean(np.abs(found.weights[columns] - weights) / (1 + weights))
    return float(e_w), float(distances[rows, columns].mean())
