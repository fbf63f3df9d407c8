import numpy as np
import pytest

from explorer.engine.face.objective import Objective


@pytest.mark.parametrize("apart", [1, 1e-5, 1e-9])
@pytest.mark.parametrize("seed", range(5))
def test_the_cheapest_corner_is_found_where_single_precision_sees_a_tie(apart, seed):
    generator, objective = np.random.default_rng(seed), Objective(40, seed, 1, 0, None)
    rows = generator.standard_normal(40) + apart * generator.standard_normal((12, 40))
    owner = np.array([0, 0, 1, -1, 3, 3, 3, 4, 5, -1, 7, 8])
    costs = {}
    for corner in set(owner) - {-1}:
        rows[owner == corner] /= np.linalg.norm(rows[owner == corner])
        costs[corner] = np.vdot(objective.matrix(), rows[owner == corner].T @ rows[owner == corner])
    assert objective.cheapest(rows, rows.astype(np.float32), owner) == min(costs, key=costs.get)
