"""Weighted atoms, and the paper's errors between two sets of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from explorer.algebra.variables import usual_names
from explorer.dataframes import DataFrame, data_frame
from explorer.errors import InputError
from explorer.numerics.symmetric import Array, frozen


@dataclass(frozen=True, eq=False)
class Atoms:
    """Weighted points.

    Args:
        points: An (s, n) array.
        weights: An (s,) array.
        at_infinity: Unit directions (q, n). Such an atom adds only to the top moments.

    Example:
        >>> atoms = explorer.Atoms(np.array([[0.0, 1.0], [2.0, 3.0]]), np.array([0.5, 0.5]))
        >>> explorer.DecompositionModel(atoms=atoms).cone
        MomentCone(n=2, d=2)
    """

    points: Array
    weights: Array
    at_infinity: Array = field(default_factory=lambda: np.empty(0))

    def __post_init__(self) -> None:
        for name in ("points", "weights", "at_infinity"):
            array = np.array(getattr(self, name), dtype=float)
            if name == "at_infinity" and not array.size:
                array = np.empty((0, self.points.shape[1]))
            object.__setattr__(self, name, frozen(array))

    @classmethod
    def none(cls, n: int) -> "Atoms":
        """No points, in n variables."""
        return cls(np.empty((0, n)), np.empty(0))

    def to_frame(self, variables: Sequence[str] = ()) -> DataFrame:
        """A pandas data frame with a row for each point: its coordinates and its weight.

        `variables` names the coordinates, as a cone's do. Atoms at infinity are left out.
        """
        count = self.points.shape[1]
        names = tuple(variables) or usual_names(count)
        if len(names) != count or len({*names, "weight"}) != count + 1:
            raise InputError(f'The atoms need {count} different names, none of them "weight".')
        return data_frame({**dict(zip(names, self.points.T, strict=True)), "weight": self.weights})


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
