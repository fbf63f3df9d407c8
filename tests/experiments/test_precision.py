import numpy as np

import explorer
from benchmarks.precision import check, confirm, surprises


def factor_of(matrix, rank):
    values, vectors = np.linalg.eigh(matrix / np.trace(matrix))
    return vectors[:, -rank:] * np.sqrt(values[-rank:])


def test_the_high_precision_check_tells_extreme_rays_from_others():
    assert confirm(factor_of(explorer.example("rank-6").matrix, 6), 3, 2)[0]
    assert not confirm(factor_of(explorer.example("cube").matrix, 7), 3, 2)[0]
    assert not confirm(factor_of(explorer.example("rank-6").matrix, 5), 3, 2)[0]


def test_a_ray_of_rank_6_at_n_4_and_a_falling_run_are_real():
    study = explorer.stored_study(n=4, d=2)
    for index, kind in enumerate(("outside", "falling")):
        trial = next(t for t in study.records if surprises(study.experiment, t)[index])
        counts = check(study.experiment, trial)[0]
        assert counts[f"{kind}_good"] == counts[kind] > 0
