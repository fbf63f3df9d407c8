from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.experiments.tables import stored_tables, tables_markdown
from explorer.experiments.trials import run_trial
from explorer.geometry.thresholds import expected_face_dimension
from tests import oracles


@pytest.mark.parametrize("rule", ["random", "atoms"])
@pytest.mark.parametrize(("n", "d"), oracles.PAIRS)
def test_a_sample_of_the_stored_trials_recomputes(n, d, rule):
    study, cone = explorer.stored_study(n=n, d=d, rule=rule), explorer.MomentCone(n=n, d=d)
    assert list(study.summary.index) == list(range(2, cone.size + 1))
    assert (study.summary.trials >= (100 if cone.size <= 36 else 10)).all()
    assert all(r.face_dim == expected_face_dimension(cone, r.s) for r in study.records)
    records = {(record.s, record.trial): record for record in study.records}
    sizes = [cone.size // 2, cone.size - n + 1] + [cone.size] * (cone.size <= 36)
    for s in sizes:
        trial = int(np.random.default_rng([n, d, s]).integers(10))
        stored, fresh = records[s, trial], run_trial(study.experiment, s, trial)
        assert (fresh.outcome, fresh.face_dim, fresh.unique) == (
            stored.outcome,
            stored.face_dim,
            stored.unique,
        )
        # Among equally good atoms the search's pick can turn on the last bit, and so on the CPU.
        if rule == "random" or stored.outcome == "recovered":
            assert fresh.ranks == stored.ranks


def test_the_docs_show_the_stored_tables():
    page = (Path(__file__).parents[2] / "docs" / "paper.md").read_text(encoding="utf-8")
    assert all(table.strip() in page for table in tables_markdown(stored_tables()).split("###"))
