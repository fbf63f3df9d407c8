"""A cone over another monomial basis is one class: the engine needs nothing else."""

import numpy as np
import pytest

import explorer
from explorer.geometry.cones.point_cone import PointCone


class EvenPowers(PointCone):
    """Rows 1, x², x⁴, x⁶."""

    n, d, size, constraint_count = 1, 6, 4, 3
    monomials = 2 * np.arange(4)[:, None]
    products = np.add.outer(np.arange(4), np.arange(4))

    def vectors(self, points):
        return (points[:, 1] / points[:, 0]) ** self.monomials

    def points_of(self, vectors):
        return np.sqrt(np.abs(vectors[:2].T))

    def atoms_of(self, vectors):
        return explorer.Atoms(np.sqrt(vectors[1] / vectors[0])[:, None], vectors[0] ** 2)


@pytest.mark.parametrize("rule", ["random", "atoms"])
def test_one_class_is_enough(rule):
    cone, points, weights = EvenPowers(), np.array([[0.4], [0.9], [1.3]]), np.array([1, 2, 0.5])
    result = explorer.decompose(cone.matrix(points, weights), cone, rule=rule)
    assert result.verdict == "unique"
    order = result.atoms.points[:, 0].argsort()
    np.testing.assert_allclose(result.atoms.points[order], points, atol=1e-9)
    np.testing.assert_allclose(result.atoms.weights[order], weights, atol=1e-9)
