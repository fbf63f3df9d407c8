"""The ranks that one matrix's runs meet under many objectives."""

from explorer.engine.summary import count
from explorer.geometry.cones.base import Cone
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, table
from explorer.plots.matrices.steps import RANK_KEY, pataki_layer
from explorer.views.objectives import Tally


def tally_chart(tally: Tally, cone: Cone) -> Chart:
    rows = [
        (
            rank - 0.42,
            0.5,
            rank + 0.42,
            rays,
            colours.of_rank(rank),
            rank,
            f"rank {rank}: {count(rays, 'ray')}; click to open the first",
        )
        for rank, rays in sorted(tally.rays.items())
    ]
    top = 10.0 ** len(str(2 * max(tally.rays.values(), default=1)))
    caption = f"{tally.high} of {count(tally.runs - tally.failed, 'run')} met a high-rank ray."
    if tally.failed:
        caption += f" {tally.failed} more could not be verified, and are left out."
    bars = table(rows, "x0 y0 x1 y1 colour rank tip")
    return Chart(
        "Ranks under many objectives",
        Axis("rank of the ray", (0, cone.size + 1), integer=True),
        Axis("rays", (0.5, top), log=True),
        [
            pataki_layer(cone, 0.5, top, upright=True),
            Layer("rays", "bars", bars, {"fill_color": "@colour", "line_alpha": 0}),
        ],
        caption=f"{caption} Click a bar to open a run with such a ray.",
        key=RANK_KEY,
    )
