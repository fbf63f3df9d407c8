"""Plots of a step and of a run."""

from collections.abc import Sequence

import numpy as np

from explorer.analysis.rays import atom_in_range
from explorer.engine.reading.record import Reading
from explorer.engine.step import Step
from explorer.geometry.cones.base import Cone
from explorer.geometry.monomials import subscript
from explorer.geometry.rank_bounds import pataki_bound, rank_interval
from explorer.geometry.symmetric import Array
from explorer.plots import colours
from explorer.plots.chart import Axis, Chart, Layer, dots, stroke, table

#: Log axes end this far under their largest value. Smaller values are drawn on that floor.
FLOOR = 1e-17

#: Rows of a ray that its heat map shows.
MAX_HEAT_ROWS = 150

RANK_KEY = (("atom (rank 1)", colours.ATOM, "●"), ("high-rank ray", colours.HIGH_RANK, "●"))


def _log_axis(label: str, top: float) -> Axis:
    return Axis(label, (top * FLOOR / 5, top * 5), log=True)


def _eigenvalues(
    name: str, values: Array, top: float, style: dict[str, object], label: str
) -> Layer:
    tips = [f"λ{subscript(j + 1)} = {value:.4g}" for j, value in enumerate(values)]
    data = {
        "x": np.arange(1, len(values) + 1),
        "y": np.maximum(np.abs(values), top * FLOOR),
        "tip": tips,
    }
    return Layer(name, "points", data, style, label)


def spectrum_chart(step: Step | None, taken: bool = True, top: float | None = None) -> Chart:
    """Eigenvalues of X_k and, once the step is `taken`, of X_{k+1}, with the rank cut.

    `top` fixes the axis, so that it holds still over a run.
    """
    before = step.spectrum if step else np.empty(0)
    top = top or (float(before[0]) if step else 1.0)
    after: Array = np.empty(0)
    cut, name, caption = [], "", ""
    size = 8 if len(before) <= 70 else 4
    if step:
        name = f"X{subscript(step.k + 1)}"
        after = step.spectrum_after if taken else after
        edge = np.maximum(np.abs(np.r_[before, 0][step.face_rank - 1 :]), top * FLOOR)
        level = float(np.sqrt(edge[0] * edge[1:].max()))
        cut = [(0, level, len(before) + 1, level)]
        caption = "Under the cut: rounding error or noise, drawn by absolute value."
    return Chart(
        "Spectrum",
        Axis("index", (0.4, max(len(before), 1) + 0.6), integer=True),
        _log_axis("eigenvalue", top),
        [
            Layer(
                "cut",
                "segments",
                table(cut, "x0 y0 x1 y1"),
                stroke(colours.CUT, 1.5, line_dash="dashed"),
                f"rank cut ({step.face_rank})" if step else "",
            ),
            _eigenvalues(
                "before",
                before,
                top,
                dots(colours.ITERATE, size + 4, fill_alpha=0, line_width=2),
                f"X{subscript(step.k)}" if step else "",
            ),
            _eigenvalues("after", after, top, dots(colours.NEXT, size - 1), name),
        ],
        caption=caption,
    )


def matrix_chart(title: str, matrix: Array, cone: Cone, rows: int = MAX_HEAT_ROWS) -> Chart:
    """A heat map with its rows named."""
    size = min(cone.size, rows)
    ticks = dict(list(enumerate(cone.labels[:size]))[:: 1 + size // 17])
    return Chart(
        title,
        Axis("column", (-0.5, size - 0.5), ticks=ticks, upright=True),
        Axis("row", (size - 0.5, -0.5), ticks=ticks),
        [Layer("ray", "image", {"image": np.array(matrix[:size, :size], dtype=float)})],
        caption=f"The first {size} of {cone.size} rows." if size < cone.size else "",
    )


def ray_chart(step: Step, cone: Cone, rows: int = MAX_HEAT_ROWS) -> Chart:
    """M_k as a heat map."""
    return matrix_chart(f"Ray M{subscript(step.k)}, of rank {step.ray_rank}", step.ray, cone, rows)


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


def _history(
    steps: Sequence[Step], k: int | None, name: str, colour: str, label: str, floor: float = 0.0
) -> list[Layer]:
    """A line over the steps, pale after step k."""
    k = len(steps) if k is None else k
    rows = [
        (
            s.k,
            max(getattr(s, name), floor),
            1 if s.k <= k else 0.25,
            12 if s.k == k else 6,
            f"step {s.k}: {label} {getattr(s, name):.4g}",
        )
        for s in steps
    ]
    data = table(rows, "x y alpha size tip")
    style = dots(colour, fill_alpha="@alpha", line_alpha=0) | {"size": "@size"}
    return [
        Layer(
            f"{name} line",
            "line",
            {"x": data["x"], "y": data["y"]},
            stroke(colour, 1.5, line_alpha=0.4),
        ),
        Layer(name, "points", data, style, label),
    ]


def _step_axis(steps: Sequence[Step]) -> Axis:
    return Axis("step k", (0.5, max(len(steps), 1) + 0.5), integer=True)


def faces_chart(steps: Sequence[Step], k: int | None = None) -> Chart:
    """Face dimension, face rank and ray rank over the steps."""
    top = max((step.face_dim for step in steps), default=1)
    top = max(top, steps[0].face_rank) if steps else top
    return Chart(
        "Faces along the run",
        _step_axis(steps),
        Axis("dimension or rank", (0, top * 1.08 + 0.3), integer=True),
        [
            *_history(steps, k, "face_dim", colours.NEUTRAL, "face dimension"),
            *_history(steps, k, "face_rank", colours.ITERATE, "face rank"),
            *_history(steps, k, "ray_rank", colours.RAY, "ray rank"),
        ],
    )


def progress_chart(steps: Sequence[Step], k: int | None = None) -> Chart:
    """t_k and the relative residual over the steps."""
    lengths = [step.t for step in steps]
    low, high = min([FLOOR, *lengths]), max([1.0, *lengths])
    return Chart(
        "Step length and residual",
        _step_axis(steps),
        Axis("value", (low / 5, high * 8), log=True),
        [
            *_history(steps, k, "t", colours.RAY, "tₖ", low),
            *_history(steps, k, "residual", colours.ITERATE, "relative residual", FLOOR),
        ],
    )


def emergence_chart(reading: Reading, steps: Sequence[Step], k: int | None = None) -> Chart:
    """The face's dimension along a run, and whether an atom is left in its range."""
    left = [atom_in_range(reading, tuple(steps), step.k) for step in steps]

    def marks(name: str, wanted: bool, colour: str, label: str, **style: str) -> Layer:
        rows = [
            (
                s.k,
                s.face_dim,
                14 if s.k == k else 9,
                f"step {s.k}: dimension {s.face_dim}, ray of rank {s.ray_rank}",
            )
            for s, found in zip(steps, left, strict=True)
            if found == wanted
        ]
        return Layer(
            name,
            "points",
            table(rows, "x y size tip"),
            dots(colour) | style | {"size": "@size"},
            label,
        )

    line = table([(step.k, step.face_dim) for step in steps], "x y")
    return Chart(
        "Why high ranks emerge",
        _step_axis(steps),
        Axis("face dimension", (0, 1.1 * max(line["y"], default=1) + 0.3), integer=True),
        [
            Layer("line", "line", line, stroke(colours.NEUTRAL, 1.5)),
            marks("atom left", True, colours.ATOM, "an atom is left in the range"),
            marks("none left", False, colours.HIGH_RANK, "none was found", marker="diamond"),
        ],
        caption="Each step narrows the range. Once it holds no atom, every ray of the face has a "
        "higher rank.",
    )


def pataki_layer(cone: Cone, low: float, high: float, upright: bool = False) -> Layer:
    """A line just past the highest rank that an extreme ray can have, from `low` to `high`."""
    bound = min(pataki_bound(cone.constraint_count), cone.size)
    at = bound + 0.5
    ends = (at, low, at, high) if upright else (low, at, high, at)
    style = stroke(colours.CUT, 1.5, line_dash="dashed")
    return Layer(
        "Pataki", "segments", table([ends], "x0 y0 x1 y1"), style, f"Pataki's bound: {bound}"
    )


def interval_chart(cone: Cone, steps: Sequence[Step], k: int | None = None) -> Chart:
    """The ranks that each step's face allows a ray, and the rank of the ray that it gave."""
    spans = [(step, *rank_interval(step.face_rank, step.face_dim)) for step in steps]
    bars = [
        (
            s.k - 0.35,
            least - 0.5,
            s.k + 0.35,
            greatest + 0.5,
            f"step {s.k}: rank {s.face_rank} and dimension {s.face_dim} allow {least} to "
            f"{greatest}",
        )
        for s, least, greatest in spans
        if not s.corners or s.face_dim == 1
    ]
    rays = [
        (
            s.k,
            s.ray_rank,
            colours.of_rank(s.ray_rank),
            13 if s.k == k else 8,
            f"step {s.k}: rank {s.ray_rank}",
        )
        for s in steps
    ]
    x = _step_axis(steps)
    top = min(pataki_bound(cone.constraint_count), cone.size)
    tinted = {"fill_color": colours.ITERATE, "fill_alpha": 0.25, "line_alpha": 0}
    marks = {"fill_color": "@colour", "size": "@size", "line_alpha": 0}
    return Chart(
        "The ranks that each face allows",
        x,
        Axis("rank of the ray", (0, 1.06 * top + 1), integer=True),
        [
            Layer("allowed", "bars", table(bars, "x0 y0 x1 y1 tip"), tinted, "allowed by the face"),
            pataki_layer(cone, *x.range),
            Layer("rays", "points", table(rays, "x y colour size tip"), marks),
        ],
        caption="Each bar's top is a theorem. Its bottom holds for a face in general position, and "
        "atoms, which are sharp corners, fall under it.",
        key=RANK_KEY,
    )
