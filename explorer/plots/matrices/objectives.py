"""The ranks that one matrix's runs meet under many objectives."""

from explorer.engine.summary import count
from explorer.geometry.cones.base import Cone
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, bar, table, tint
from explorer.plots.matrices.steps import pataki_layer, rank_key
from explorer.views.objectives import Tally


def tally_chart(tally: Tally, cone: Cone) -> Chart:
    """How often each rank was met over many objectives, on a logarithmic axis."""
    rows = []
    for rank, rays in sorted(tally.rays.items()):
        tip = f"rank {rank}: {count(rays, 'ray')}; click to open the first"
        rows.append((*bar(rank, 0.5, rays), colours.of_ray(rank in tally.high_ranks), rank, tip))
    top = 10.0 ** len(str(2 * max(tally.rays.values(), default=1)))
    caption = (
        f"{tally.high} of {count(tally.runs - tally.failed, 'run')} met a {cone.wording.high_ray}."
    )
    if tally.failed:
        caption += f" {tally.failed} more could not be verified, and are left out."
    bars = Layer("rays", "bars", table(rows, "x0 y0 x1 y1 colour rank tip"), tint("@colour"))
    return Chart(
        "Ranks under many objectives",
        Axis("rank of the ray", (0, cone.size + 1), integer=True),
        Axis("rays", (0.5, top), log=True),
        [pataki_layer(cone, 0.5, top, upright=True), bars],
        caption=f"{caption} Click a bar to open a run with such a ray.",
        key=rank_key(cone),
    )
