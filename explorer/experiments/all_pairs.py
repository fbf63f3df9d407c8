"""The stored sweeps of the paper's 12 pairs, together."""

from functools import cache

import pandas as pd

from explorer.experiments.paper import REPORTED
from explorer.experiments.stored_study import PACKAGED_RULES, stored_study
from explorer.experiments.study import Study


@cache
def random_rule_studies() -> dict[tuple[int, int], Study]:
    """By (n, d), under the paper's own rule."""
    return {(n, d): stored_study(n=n, d=d) for n, d in REPORTED}


def named_table(study: Study, table: pd.DataFrame) -> pd.DataFrame:
    """One of a study's tables, with columns that say which sweep it is from."""
    experiment = study.experiment
    return table.assign(rule=experiment.rule, n=experiment.n, d=experiment.d)


def all_pairs_csv() -> str:
    """Each pair's summary under both rules, with the number of rays of each rank at each s."""
    summaries, histograms = [], []
    for n, d in REPORTED:
        for rule in PACKAGED_RULES:
            study = stored_study(n=n, d=d, rule=rule)
            summaries.append(named_table(study, study.summary).reset_index())
            counts = pd.crosstab(study.rays.s, study.rays["rank"])
            histograms.append(counts.reindex(study.summary.index))
    ranks = pd.concat(histograms, ignore_index=True).fillna(0).astype(int).sort_index(axis=1)
    table = pd.concat(summaries, ignore_index=True).join(ranks.add_prefix("rank_"))
    return str(table.set_index(["n", "d", "rule", "s"]).to_csv())
