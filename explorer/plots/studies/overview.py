"""The paper's 12 cones at once: a small chart of each, and their atom counts against n."""

from collections.abc import Mapping
from dataclasses import replace

from explorer.experiments.paper import REPORTED
from explorer.experiments.proofs import stored_proofs
from explorer.experiments.study import Study
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.thresholds import thresholds
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, curve, dots, stroke
from explorer.plots.studies.ranks import histogram_chart
from explorer.plots.studies.transition import recovery_chart

Pair = tuple[int, int]


def _name(study: Study) -> str:
    return f"n={study.experiment.n}, d={study.experiment.d}"


def small_recovery_chart(study: Study) -> Chart:
    """`recovery_chart` with only its regimes and its curve."""
    chart = recovery_chart(study)
    rule = study.experiment.rule
    kept = [layer for layer in chart.layers if layer.name in ("regimes", f"{rule} line")]
    return replace(
        chart,
        title=_name(study),
        y=Axis("", (-0.05, 1.08), ticks={0: "none", 1: "all"}),
        layers=kept,
        caption=f"All recover up to s = {study.threshold()}.",
    )


def small_histogram_chart(study: Study) -> Chart:
    """`histogram_chart` at s = N, where the paper reports its ranks."""
    size = study.experiment.cone.size
    chart = histogram_chart(study, size)
    ranks = study.rays["rank"][study.rays.s == size]
    high = ranks[ranks > 1]
    caption = f"High ranks: {high.min()}" + (f" to {high.max()}." if high.nunique() > 1 else ".")
    return replace(
        chart,
        title=_name(study),
        x=replace(chart.x, label="rank"),
        y=replace(chart.y, label="", ticks={1: "1", 10: "10", 100: "100"}),
        caption=caption,
    )


def counts_chart(d: int, studies: Mapping[Pair, Study]) -> Chart:
    """How many atoms each argument covers, and how many came back, for the paper's n at one d."""
    sizes = sorted(n for n, degree in REPORTED if degree == d)
    marks = [thresholds(MomentCone(n, d)) for n in sizes]
    series = [
        (
            "measured",
            "all trials recover",
            colours.ITERATE,
            [studies[n, d].threshold() for n in sizes],
        ),
        (
            "proved",
            "proved simplicial here",
            colours.ATOM,
            [stored_proofs()[n, d].atoms for n in sizes],
        ),
        ("theorem", "Kang and Yang's theorem", colours.CUT, [mark.theorem for mark in marks]),
        ("flat", "flat extension", colours.NEUTRAL, [mark.flat_extension for mark in marks]),
    ]
    layers = []
    for name, label, colour, counts in series:
        tips = [f"n={n}, {label}: {count}" for n, count in zip(sizes, counts, strict=True)]
        data = {"x": sizes, "y": counts, "tip": tips}
        # The measured counts are rings, since they often equal the proved ones.
        style = (
            dots(colour, 13, fill_alpha=0, line_width=2) if name == "measured" else dots(colour, 7)
        )
        layers += [
            curve(f"{name} line", sizes, counts, stroke(colour)),
            Layer(name, "points", data, style, label),
        ]
    top = max(max(counts) for *_, counts in series)
    power = {1: "n", 2: "n²", 3: "n³"}
    return Chart(
        f"How many atoms, at d={d}",
        Axis("variables n", (sizes[0] - 0.4, sizes[-1] + 0.4), integer=True),
        Axis("atoms s", (0, 1.08 * top), integer=True, name="atoms covered"),
        layers,
        caption=f"Flat extension grows like {power[d - 1]}. The theorem and the dimension count, "
        f"which is proved here for each n, grow like {power[d]}.",
    )
