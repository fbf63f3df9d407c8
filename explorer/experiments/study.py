"""The trials of a sweep, as tables."""

from collections.abc import Iterable
from dataclasses import fields
from functools import cached_property

import numpy as np
import pandas as pd

from explorer.experiments.trials import Experiment, Trial
from explorer.numerics.symmetric import Array

#: The normal quantile of the 95% confidence band.
_Z = 1.959964


def wilson_interval(successes: Array, count: Array) -> tuple[Array, Array]:
    """Wilson's 95% interval for a proportion, which stays honest at 0 and 1."""
    middle = successes + _Z**2 / 2
    half = _Z * np.sqrt(successes * (count - successes) / count + _Z**2 / 4)
    return np.maximum((middle - half) / (count + _Z**2), 0), np.minimum(
        (middle + half) / (count + _Z**2), 1
    )


class Study:
    """Finished trials, ordered by (s, trial) whatever order they arrived in."""

    def __init__(self, experiment: Experiment, trials: Iterable[Trial]) -> None:
        self.experiment = experiment
        self.records = tuple(sorted(trials, key=lambda record: (record.s, record.trial)))

    def __repr__(self) -> str:
        return (
            f"<Study of {len(self.records)} trials at n={self.experiment.n}, d={self.experiment.d}>"
        )

    @cached_property
    def trials(self) -> pd.DataFrame:
        """One row per trial. Its `seed` reproduces it through `cone.sample` and `decompose`."""
        names = [item.name for item in fields(Trial) if item.name not in ("t", "seconds")]
        table = pd.DataFrame({name: [getattr(r, name) for r in self.records] for name in names})
        table["seed"] = [self.experiment.trial_seed(r.s, r.trial) for r in self.records]
        return table

    @cached_property
    def summary(self) -> pd.DataFrame:
        """By s: counts of trials, recovered and failed; mean e_w and e_z; the recovery rate with
        its 95% interval; the median face dimension. A failed trial has errors of 1."""
        table = self.trials
        groups = table.assign(
            recovered=table.outcome == "recovered",
            failed=table.outcome == "failed",
            face_dim=table.face_dim.where(table.face_dim > 0),
        ).groupby("s")
        summary = pd.DataFrame({"trials": groups.size()})
        summary[["recovered", "failed"]] = groups[["recovered", "failed"]].sum()
        summary[["e_w", "e_z"]] = groups[["e_w", "e_z"]].mean()
        summary["rate"] = summary.recovered / summary.trials
        summary["rate_low"], summary["rate_high"] = wilson_interval(
            summary.recovered.to_numpy(float), summary.trials.to_numpy(float)
        )
        summary["face_dim"] = groups.face_dim.median()
        return summary

    @cached_property
    def rays(self) -> pd.DataFrame:
        """One row per ray: s, trial, k, rank, t. The rays of failed trials are left out."""
        good = [record for record in self.records if record.outcome != "failed"]
        counts = np.array([len(record.ranks) for record in good], dtype=int)
        return pd.DataFrame(
            {
                "s": np.repeat(np.array([record.s for record in good], dtype=int), counts),
                "trial": np.repeat(np.array([r.trial for r in good], dtype=int), counts),
                "k": np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts) + 1,
                "rank": np.array([rank for record in good for rank in record.ranks], dtype=int),
                "t": np.array([t for record in good for t in record.t], dtype=float),
            }
        )

    def threshold(self, share: float = 1.0) -> int:
        """The largest s up to which every s tried recovers at least this share of its trials."""
        rates = self.summary.rate
        passing = rates.index[(rates >= share).cummin()]
        return int(passing[-1]) if len(passing) else 0

    def ascending(self, s: int | None = None) -> tuple[int, int]:
        """Of the runs with a high-rank ray: how many have ranks that never fall, and how many."""
        runs = [
            record.ranks
            for record in self.records
            if record.outcome != "failed" and s in (None, record.s) and max(record.ranks) > 1
        ]
        return sum(list(ranks) == sorted(ranks) for ranks in runs), len(runs)
