"""The ranks of the rays that a sweep met."""

from typing import Any

import numpy as np

from explorer.dataframes import DataFrame
from explorer.experiments.paper import REPORTED
from explorer.experiments.study import Study
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, bar, stroke, table, tint
from explorer.plots.matrices.steps import RANK_KEY, pataki_layer
from explorer.plots.studies.transition import s_axis

#: Trials whose rays are drawn one by one.
SHOWN_TRIALS = 200


def _rank_axis(study: Study) -> Axis:
    return Axis("rank of the ray", (0, study.experiment.cone.size + 0.5), integer=True)


def _reported(study: Study, s: int | None, low: float, high: float, upright: bool = False) -> Layer:
    """The ranks that the paper reports, from `low` to `high`. They hold for s = N alone."""
    reported = REPORTED.get((study.experiment.n, study.experiment.d))
    size = study.experiment.cone.size
    rows, label = [], ""
    if reported and s in (None, size):
        first, last = reported.ranks
        ends = first - 0.5, low, last + 0.5, high
        rows = [ends if upright else (low, ends[0], high, ends[2])]
        label = f"Kang and Yang, with {size} atoms: {first}"
        if last > first:
            label += f" to {last}"
    style = tint(colours.NEUTRAL, 0.3)
    return Layer("paper", "bars", table(rows, "x0 y0 x1 y1"), style, label)


def _bounds(
    study: Study, s: int | None, low: float, high: float, upright: bool = False
) -> list[Layer]:
    """The paper's ranks at this s, and Pataki's bound, from `low` to `high`."""
    return [
        _reported(study, s, low, high, upright),
        pataki_layer(study.experiment.cone, low, high, upright),
    ]


def _groups(rays: DataFrame, keys: list[str]) -> DataFrame:
    """Counts by `keys`, each with its first ray, which a click opens."""
    first = {f"first_{name}": (name, "first") for name in ("s", "trial", "k")}
    return rays.groupby(keys).agg(number=("t", "size"), **first).reset_index().itertuples()


def _rays(kind: str, rows: list[tuple[Any, ...]], names: str, **style: object) -> Layer:
    """Each row is a group, its tip, and then the columns in `names`."""
    cells = [
        (colours.of_rank(g.rank), g.first_s, g.first_trial, g.first_k, *rest) for g, *rest in rows
    ]
    data = table(cells, f"colour s trial k tip {names}")
    return Layer("rays", kind, data, tint("@colour") | style)


def _at(study: Study, s: int | None) -> tuple[DataFrame, str]:
    rays = study.rays
    return (rays, "all s") if s is None else (rays[rays.s == s], f"s={s}")


def histogram_chart(study: Study, s: int | None = None) -> Chart:
    """How many rays have each rank, at one s or over all."""
    rays, where = _at(study, s)
    rows = [
        (g, f"rank {g.rank}: {g.number} rays", *bar(g.rank, 0.5, g.number))
        for g in _groups(rays, ["rank"])
    ]
    by = ["rank"] if s is None else ["s", "rank"]
    top = 2.0 * max(study.rays.groupby(by).size().to_numpy().max(initial=0), 5)
    return Chart(
        f"Ranks of the rays, {where}",
        _rank_axis(study),
        Axis("rays", (0.5, top), log=True),
        [*_bounds(study, s, 0.5, top, upright=True), _rays("bars", rows, "x0 y0 x1 y1")],
        key=RANK_KEY,
    )


def heat_chart(study: Study, s: int | None = None) -> Chart:
    """For each s, the share of rays with each rank."""
    totals = study.rays.groupby("s").size().to_dict()
    rows = []
    for g in _groups(study.rays, ["s", "rank"]):
        tip = f"s={g.s}, rank {g.rank}: {g.number} of {totals[g.s]} rays"
        strength = 0.2 + 0.8 * g.number / totals[g.s]
        rows.append((g, tip, strength, *bar(g.s, g.rank - 0.48, g.rank + 0.48, 0.48)))
    cone = study.experiment.cone
    cursor = [] if s is None else [bar(s, 0.3, cone.size + 0.3, 0.5)]
    return Chart(
        "Rank against s",
        s_axis(cone),
        _rank_axis(study),
        [
            _reported(study, cone.size, cone.size - 0.5, cone.size + 0.5),
            pataki_layer(cone, 0, cone.size + 1),
            Layer("cursor", "bars", table(cursor, "x0 y0 x1 y1"), stroke("ink", 1, fill_alpha=0)),
            _rays("bars", rows, "alpha x0 y0 x1 y1", fill_alpha="@alpha"),
        ],
        caption="The stronger the colour, the larger the share of the rays at that s.",
        key=RANK_KEY,
    )


def seeds_chart(study: Study, s: int) -> Chart:
    """The paper's plot: the ranks met in each trial."""
    rays, where = _at(study, s)
    rows = [
        (g, f"trial {g.trial}: {g.number} of rank {g.rank}", g.trial, g.rank)
        for g in _groups(rays[rays.trial < SHOWN_TRIALS], ["trial", "rank"])
    ]
    last = min(int(study.rays.trial.to_numpy().max(initial=0)), SHOWN_TRIALS - 1)
    return Chart(
        f"Rank against seed, {where}",
        Axis("trial (one seed each)", (-1, last + 1), integer=True),
        _rank_axis(study),
        [*_bounds(study, s, -1, last + 1), _rays("points", rows, "x y", size=6)],
        key=RANK_KEY,
    )


def order_chart(study: Study, s: int) -> Chart:
    """Rank against step, and the share of runs whose ranks ascend."""
    rays, where = _at(study, s)
    runs = max(rays.trial.nunique(), 1)
    rows = []
    for g in _groups(rays, ["k", "rank"]):
        size = 5 + 11 * np.sqrt(g.number / runs)
        rows.append((g, f"step {g.k}, rank {g.rank}: {g.number} runs", g.k, g.rank, size))
    last = int(rays.k.to_numpy().max(initial=1))
    ascending, total = study.ascending(s)
    caption = "No run at this s has a high-rank ray."
    if total:
        caption = (
            f"Ranks ascend in {ascending} of the {total} runs with a high-rank ray "
            f"({ascending / total:.0%})."
        )
    return Chart(
        f"Rank against step, {where}",
        Axis("step k", (0.4, last + 0.6), integer=True),
        _rank_axis(study),
        [*_bounds(study, s, 0, last + 1), _rays("points", rows, "x y size", size="@size")],
        caption=caption,
        key=RANK_KEY,
    )
