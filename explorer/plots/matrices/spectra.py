"""Eigenvalues: of the iterates before and after a step, and of its ray."""

import numpy as np

from explorer.algebra.variables import subscript
from explorer.engine.step import Step
from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, dots, stroke, table, tint

#: Log axes end this far under their largest value. Smaller values are drawn on that floor.
FLOOR = 1e-17

#: A spectrum of up to this many eigenvalues has large dots.
LARGE_DOTS = 30


def on_axis(values: Array, top: float) -> Array:
    """Where a log axis up to `top` draws eigenvalues that rounding may have made 0 or negative."""
    return np.maximum(np.abs(values), top * FLOOR)


def _eigenvalues(
    name: str, values: Array, top: float, style: dict[str, object], label: str
) -> Layer:
    tips = [f"λ{subscript(j + 1)} = {value:.4g}" for j, value in enumerate(values)]
    data = {"x": np.arange(1, len(values) + 1), "y": on_axis(values, top), "tip": tips}
    return Layer(name, "points", data, style, label)


def spectrum_chart(step: Step | None, taken: bool = True, top: float | None = None) -> Chart:
    """Eigenvalues of X_k and, once the step is `taken`, of X_{k+1}, with those that reach zero.

    `top` fixes the axis, so that it holds still over a run.
    """
    before = step.spectrum if step else np.empty(0)
    after = step.spectrum_after if step and taken else np.empty(0)
    top = top or (float(before[0]) if step else 1.0)
    size = 7 if len(before) <= LARGE_DOTS else 3
    x = Axis("index", (0.4, max(len(before), 1) + 0.6), integer=True)
    y = Axis("eigenvalue", (top * FLOOR / 10, top * 10), log=True)
    cut = []
    zero = []
    falls = []
    names = ("", "")
    under_the_cut = ""
    falling = ""
    if step:
        names = f"X{subscript(step.k)}", f"X{subscript(step.k + 1)}"
        edge = on_axis(np.r_[before, 0][step.face_rank - 1 :], top)
        level = float(np.sqrt(edge[0] * edge[1:].max()))
        cut = [(0, level, len(before) + 1, level)]
        zero = [(0, y.range[0], len(before) + 1, level)]
        under_the_cut = "counts as 0"
    if step and taken:
        lost = range(step.rank_after + 1, step.face_rank + 1)
        falls = [
            (j, *on_axis(before[[j - 1]], top), j, *on_axis(after[[j - 1]], top)) for j in lost
        ]
        first, last = (f"λ{subscript(j)}" for j in (step.rank_after + 1, step.face_rank))
        falling = f"{first} reaches 0" if first == last else f"{first} to {last} reach 0"
    ends, grey = "x0 y0 x1 y1", tint(colours.NEUTRAL, 0.15)
    hollow = dots(colours.ITERATE, size + 4, fill_alpha=0, line_width=2)
    return Chart(
        "Spectrum",
        x,
        y,
        [
            Layer("zero", "bars", table(zero, ends), grey, under_the_cut),
            Layer(
                "cut", "segments", table(cut, ends), stroke(colours.NEUTRAL, 1, line_dash="dashed")
            ),
            _eigenvalues("before", before, top, hollow, names[0]),
            _eigenvalues("after", after, top, dots(colours.NEXT, size - 1), names[1]),
            Layer("fall", "segments", table(falls, ends), stroke(colours.RAY, 2.5), falling),
        ],
    )


def ray_spectrum_chart(step: Step | None, cone: Cone) -> Chart:
    """The nonzero eigenvalues of M_k."""
    values = step.ray_spectrum if step else np.empty(0)
    zeros = cone.size - len(values)
    return Chart(
        "Spectrum of the ray",
        Axis("index", (0.4, cone.size + 0.6), integer=True),
        Axis("eigenvalue", (min(1e-9, values.min(initial=1) / 5), 4), log=True),
        [_eigenvalues("ray", values, 1.0, dots(colours.RAY), "")],
        caption=f"The other {zeros} eigenvalues are zero." if step else "",
    )
