"""Recovery against the atom count s."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.dataframes import DataFrame
from explorer.engine.face.rules import RULES, RuleName
from explorer.experiments.paper import REPORTED
from explorer.experiments.proofs import stored_proofs
from explorer.experiments.study import Study
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.thresholds import expected_face_dimension, thresholds
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import (
    Axis,
    Chart,
    Layer,
    curve,
    dots,
    lettering,
    stroke,
    table,
    tint,
)
from explorer.plots.matrices.spectra import FLOOR

#: Trials a value of s that are drawn one by one.
SHOWN_TRIALS = 40


def regimes(cone: MomentCone) -> list[tuple[str, str, int, int]]:
    """(name, colour, first s, last s) of each regime that has any s from 2 to N."""
    known = thresholds(cone)
    simplex = min(known.dimension_count, cone.size)
    finite = max(known.range_bound + 1, simplex)
    found = [
        ("simplex", colours.ATOM, 2, simplex),
        ("curved", colours.RAY, simplex + 1, finite),
        ("no recovery", colours.HIGH_RANK, finite + 1, cone.size),
    ]
    return [regime for regime in found if regime[2] <= regime[3]]


def s_axis(cone: MomentCone) -> Axis:
    """The axis of atom counts, from 2 to N."""
    return Axis("atoms s", (1.5, cone.size + 0.5), integer=True)


def _regime_layers(cone: MomentCone, low: float, high: float, names_at: float) -> list[Layer]:
    """A band for each regime, named where there is room."""
    found = regimes(cone)
    bands = [(first - 0.5, low, last + 0.5, high, colour) for _, colour, first, last in found]
    names = [
        ((first + last) / 2, names_at, name)
        for name, _, first, last in found
        if (last - first + 1) / cone.size > len(name) / 42
    ]
    style = tint("@colour", 0.13)
    return [
        Layer("regimes", "bars", table(bands, "x0 y0 x1 y1 colour"), style),
        Layer("regime names", "text", table(names, "x y text"), lettering(size=12)),
    ]


def _regime_key(cone: MomentCone) -> tuple[tuple[str, str, str], ...]:
    return tuple(
        (f"{name}, s = {first}{f' to {last}' if last > first else ''}", colour, "▮")
        for name, colour, first, last in regimes(cone)
    )


def _limits(cone: MomentCone) -> str:
    """The atom counts up to which each argument holds, in sentences."""
    known = thresholds(cone)
    reported = REPORTED.get((cone.n, cone.d))
    text = (
        f"Flat matrices end at s = {known.flat_extension}, "
        f"and Kang and Yang's theorem at s = {known.theorem}."
    )
    if (proof := stored_proofs().get((cone.n, cone.d))) and proof.simplicial:
        text += f" The simplex is proved up to s = {proof.atoms}."
    return text + (
        f" The paper reports recovery up to s = {reported.threshold}." if reported else ""
    )


def _by_rule(studies: Sequence[Study]) -> dict[RuleName, DataFrame]:
    """A summary for each rule, empty for one that is not shown."""
    found = {study.experiment.rule: study.summary for study in studies}
    return {rule: found.get(rule, studies[0].summary.iloc[:0]) for rule in RULES}


def recovery_chart(*studies: Study) -> Chart:
    """The share of trials that recover the planted atoms, with its 95% confidence band."""
    cone, layers = studies[0].experiment.cone, []
    for rule, rows in _by_rule(studies).items():
        s, colour = rows.index.to_numpy(), colours.RULES[rule]
        band = {"x": np.r_[s, s[::-1]], "y": np.r_[rows.rate_low, rows.rate_high[::-1]]}
        tips = [
            f"s={r.Index}: {r.recovered} of {r.trials} recovered, {r.failed} failed"
            for r in rows.itertuples()
        ]
        marks = {"x": s, "y": rows.rate, "s": s, "tip": tips}
        style = dots(colour, 9 if rule == "random" else 6)
        layers += [
            Layer(f"{rule} band", "area", band, tint(colour, 0.18)),
            curve(f"{rule} line", s, rows.rate, stroke(colour)),
            Layer(rule, "points", marks, style, f"{RULES[rule].title}, with 95% band"),
        ]
    percentages = {j / 4: f"{25 * j}%" for j in range(5)}
    return Chart(
        "Recovery rate",
        s_axis(cone),
        Axis("share of trials recovered", (-0.05, 1.18), ticks=percentages),
        _regime_layers(cone, -1, 2, 1.11) + layers,
        caption=_limits(cone),
        key=_regime_key(cone),
    )


def bounds_chart(study: Study) -> Chart:
    """`recovery_chart`, with a line just after the last s that each of three theorems covers."""
    chart = recovery_chart(study)
    known = thresholds(study.experiment.cone)
    bounds = [
        ("theorem", "Kang and Yang's bound", known.theorem, colours.CUT),
        ("count", "dimension count", known.dimension_count, colours.ATOM),
        ("range", "range bound", known.range_bound, colours.HIGH_RANKS[1]),
    ]
    lines = []
    for number, (name, label, s, colour) in enumerate(bounds):
        # Bounds can be equal, so each line has its own place in the gap between s and s + 1.
        x = s + 0.35 + 0.15 * number
        ends = table([(x, -0.05, x, 1.04)], "x0 y0 x1 y1")
        style = stroke(colour, 2, line_dash="dashed")
        lines.append(Layer(name, "segments", ends, style, f"{label}, {s}"))
    return replace(chart, layers=[*chart.layers, *lines], caption="")


def errors_chart(*studies: Study) -> Chart:
    """The paper's mean errors e_w and e_z, over a dot for each trial's e_z."""
    cone, layers = studies[0].experiment.cone, []
    records = {study.experiment.rule: study.records for study in studies}
    for rule, rows in _by_rule(studies).items():
        s, colour = rows.index.to_numpy(), colours.RULES[rule]
        shown = (r for r in records.get(rule, ()) if r.trial < SHOWN_TRIALS)
        single = []
        for r in shown:
            x = r.s + 0.7 * ((r.trial * 0.618 + 0.5) % 1 - 0.5)
            tip = f"s={r.s}, trial {r.trial}: {r.outcome}"
            single.append((x, max(r.e_z, FLOOR), r.s, r.trial, tip))
        named = f" ({RULES[rule].title.lower()})" if len(studies) > 1 else ""
        faint = tint(colour, 0.3) | {"size": 5}
        layers += [
            Layer(rule, "points", table(single, "x y s trial tip"), faint, f"one trial{named}")
        ]
        for error, label, dash in (("e_z", "positions", "solid"), ("e_w", "weights", "dashed")):
            means = np.maximum(rows[error], FLOOR)
            style = stroke(colour, line_dash=dash)
            layers.append(curve(f"{rule} {error}", s, means, style, f"mean, {label}{named}"))
    return Chart(
        "Recovery errors",
        s_axis(cone),
        Axis("relative error", (FLOOR / 3, 2e4), log=True),
        _regime_layers(cone, FLOOR / 10, 1e5, 500) + layers,
        caption="A trial that does not return exactly s atoms has errors of 1.",
    )


def dimension_chart(study: Study) -> Chart:
    """The measured face dimension against max(s, s(s+1)/2 − m)."""
    cone = study.experiment.cone
    rows = study.summary.dropna(subset="face_dim")
    sizes = np.arange(2, cone.size + 1)
    formula = np.array([expected_face_dimension(cone, s) for s in sizes.tolist()])
    measured = [(s, f, s, f"s={s}: dimension {f:g}") for s, f in rows.face_dim.items()]
    top = float(formula.max())
    bound = f"formula: max(s, s(s+1)/2 − {cone.constraint_count})"
    marks = table(measured, "x y s tip")
    dashed = stroke(colours.ATOM, 1.5, line_dash="dashed")
    trials = [r for r in study.records if r.face_dim]
    matching = sum(r.face_dim == formula[r.s - 2] for r in trials if 1 < r.s <= cone.size)
    return Chart(
        "Why there: the dimension of the face",
        s_axis(cone),
        Axis("face dimension", (0, 1.18 * top), integer=True),
        [
            *_regime_layers(cone, 0, 2 * top, 1.1 * top),
            curve("simplex", sizes, sizes, dashed, "s: a simplex"),
            curve("formula", sizes, formula, stroke(colours.NEUTRAL), bound),
            Layer("measured", "points", marks, dots(colours.ITERATE), "measured (median)"),
        ],
        caption=_standing_of_formula(cone, matching, len(trials)),
    )


def _standing_of_formula(cone: MomentCone, matching: int, trials: int) -> str:
    """What is proved of the dimension formula, and how many trials are `matching` it."""
    proof = stored_proofs().get((cone.n, cone.d))
    text = "The formula is a proven lower bound."
    if proof and proof.simplicial:
        text += f" For generic atoms it is proved exact up to s = {proof.atoms + 1}."
    return text + (f" It is met in {matching:,} of these {trials:,} trials." if trials else "")
