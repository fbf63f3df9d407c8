"""The paper's tables, from sweeps of its 12 pairs under both rules."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from explorer.engine.face.rules import RuleName
from explorer.experiments.paper import REPORTED
from explorer.experiments.stored_study import PACKAGED_RULES, stored_study, write_compact
from explorer.experiments.study import Study
from explorer.experiments.sweep import sweep
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.thresholds import thresholds

#: Trials for each s: in cones up to this many rows, and in larger ones.
SMALL_ROWS = 36
SMALL_TRIALS = 100
LARGE_TRIALS = 20

Studies = dict[tuple[int, int, RuleName], Study]


def stored_tables() -> Studies:
    """The packaged sweeps of the paper's 12 pairs, under each rule."""
    return {
        (n, d, rule): stored_study(n=n, d=d, rule=rule)
        for n, d in REPORTED
        for rule in PACKAGED_RULES
    }


def run_tables(out: Path, workers: int | None, scheduler: str | None) -> Studies:
    """Run or resume every sweep under `out`, and write the compact files to out/compact."""
    studies = {}
    for n, d in sorted(REPORTED, key=lambda pair: MomentCone(*pair).size):
        cone = MomentCone(n, d)
        trials = SMALL_TRIALS if cone.size <= SMALL_ROWS else LARGE_TRIALS
        for rule in PACKAGED_RULES:
            folder = out / f"n{n}-d{d}-{rule}"
            study = sweep(
                cone, trials=trials, rule=rule, workers=workers, scheduler=scheduler, out=folder
            )
            (out / "compact").mkdir(exist_ok=True)
            write_compact(study, out / "compact")
            studies[n, d, rule] = study
    return studies


def tables_markdown(studies: Studies) -> str:
    """The three tables of docs/paper.md."""

    def table(heading: str, columns: dict[str, Callable[[int, int], object]]) -> str:
        rows = [["n", "d", *columns], ["--:"] * (len(columns) + 2)]
        rows += [
            [str(v) for v in (n, d, *(cell(n, d) for cell in columns.values()))]
            for n, d in REPORTED
        ]
        return f"### {heading}\n\n" + "".join(f"| {' | '.join(row)} |\n" for row in rows)

    def both(cell: Callable[[Study], object], name: str) -> dict[str, Callable[[int, int], object]]:
        def column(rule: RuleName) -> Callable[[int, int], object]:
            return lambda n, d: cell(studies[n, d, rule])

        return {f"{name}, {rule}": column(rule) for rule in PACKAGED_RULES}

    return "\n".join(
        [
            table(
                "Thresholds in s (Table 1)",
                {
                    "Trials": lambda n, d: studies[n, d, "random"].summary.trials.min(),
                    "Theorem 1": lambda n, d: thresholds(MomentCone(n, d)).theorem,
                    "Dimension count": lambda n, d: thresholds(MomentCone(n, d)).dimension_count,
                    "Range bound": lambda n, d: thresholds(MomentCone(n, d)).range_bound,
                    "Paper": lambda n, d: REPORTED[n, d].threshold,
                    **both(lambda study: f"{study.threshold()} ({study.threshold(0.5)})", "Ours"),
                },
            ),
            table(
                "Seconds at s = N (Table 2), and failures over all s",
                {
                    "Paper": lambda n, d: REPORTED[n, d].seconds,
                    **both(_seconds, "Ours"),
                    **both(
                        lambda study: f"{study.summary.failed.sum()} of {len(study.records)}",
                        "Failed",
                    ),
                },
            ),
            table(
                "Ranks above 1, and runs whose ranks ascend",
                {
                    "Paper, s = N": lambda n, d: rank_ranges(
                        range(REPORTED[n, d].ranks[0], REPORTED[n, d].ranks[1] + 1)
                    ),
                    **both(lambda study: _ranks(study, study.experiment.cone.size), "s = N"),
                    **both(lambda study: _ranks(study, None), "Any s"),
                    **both(lambda study: "{} of {}".format(*study.ascending()), "Ascend"),
                },
            ),
        ]
    )


def _seconds(study: Study) -> str:
    size = study.experiment.cone.size
    return f"{np.median([trial.seconds for trial in study.records if trial.s == size]):.2g}"


def _ranks(study: Study, s: int | None) -> str:
    rays = study.rays if s is None else study.rays[study.rays.s == s]
    return rank_ranges(sorted(set(rays["rank"]) - {1}))


def rank_ranges(numbers: Sequence[int]) -> str:
    """'6, 8–9' for 6, 8, 9."""
    runs = np.split(np.array(numbers), np.flatnonzero(np.diff(numbers) > 1) + 1)
    return ", ".join(
        f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs if len(run)
    )
