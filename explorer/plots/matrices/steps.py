"""Plots of a step and of a run."""

from collections.abc import Sequence

import numpy as np

from explorer.algebra.variables import subscript
from explorer.checks.target import Target
from explorer.engine.step import Step
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.rank_bounds import highest_rank, rank_interval
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, bar, curve, dots, stroke, table, tint
from explorer.plots.matrices.spectra import FLOOR
from explorer.questions.rays.sample_ray import atom_in_range

#: Rows of a ray that its heat map shows.
MAX_HEAT_ROWS = 150

RANK_KEY = (("atom (rank 1)", colours.ATOM, "●"), ("high-rank ray", colours.HIGH_RANK, "●"))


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


def _history(
    steps: Sequence[Step], k: int | None, name: str, colour: str, label: str, floor: float = 0.0
) -> list[Layer]:
    """A line over the steps, pale after step k."""
    k = len(steps) if k is None else k
    rows = []
    for s in steps:
        value = getattr(s, name)
        alpha = 1 if s.k <= k else 0.25
        size = 12 if s.k == k else 6
        rows.append((s.k, max(value, floor), alpha, size, f"step {s.k}: {label} {value:.4g}"))
    data = table(rows, "x y alpha size tip")
    return [
        curve(f"{name} line", data["x"], data["y"], stroke(colour, 1.5, line_alpha=0.4)),
        Layer(name, "points", data, tint(colour, "@alpha") | {"size": "@size"}, label),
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


def emergence_chart(target: Target, steps: Sequence[Step], k: int | None = None) -> Chart:
    """The face's dimension along a run, and whether an atom is left in its range."""
    if not target.cone.rays_by_rank:
        raise InputError(target.cone.wording.without_points)
    left = [atom_in_range(target, tuple(steps), step.k) for step in steps]

    def marks(name: str, wanted: bool, colour: str, label: str, **style: str) -> Layer:
        tip = "step {0.k}: dimension {0.face_dim}, ray of rank {0.ray_rank}".format
        some = [s for s, found in zip(steps, left, strict=True) if found == wanted]
        data = table(
            [(s.k, s.face_dim, 14 if s.k == k else 9, tip(s)) for s in some], "x y size tip"
        )
        return Layer(name, "points", data, dots(colour) | style | {"size": "@size"}, label)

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


def rank_key(cone: Cone) -> tuple[tuple[str, str, str], ...]:
    """The legend for plain and high rays, in the cone's own words."""
    names = cone.wording.plain_ray or RANK_KEY[0][0], cone.wording.high_ray
    return tuple((name, *entry[1:]) for name, entry in zip(names, RANK_KEY, strict=True))


def pataki_layer(cone: Cone, low: float, high: float, upright: bool = False) -> Layer:
    """A line just past the highest rank that an extreme ray can have, from `low` to `high`."""
    bound = highest_rank(cone)
    at = bound + 0.5
    ends = (at, low, at, high) if upright else (low, at, high, at)
    style = stroke(colours.CUT, 1.5, line_dash="dashed")
    return Layer(
        "Pataki", "segments", table([ends], "x0 y0 x1 y1"), style, f"Pataki's bound: {bound}"
    )


def interval_chart(cone: Cone, steps: Sequence[Step], k: int | None = None) -> Chart:
    """The ranks that each step's face allows a ray, and the rank of the ray that it gave."""
    bars, rays = [], []
    for s in steps:
        least, greatest = rank_interval(s.face_rank, s.face_dim)
        tip = f"rank {s.face_rank} and dimension {s.face_dim} allow {least} to {greatest}"
        if not s.corners or s.face_dim == 1:
            bars.append((*bar(s.k, least - 0.5, greatest + 0.5, 0.35), f"step {s.k}: {tip}"))
        colour = colours.of_ray(s.high)
        size = 13 if s.k == k else 8
        rays.append((s.k, s.ray_rank, colour, size, f"step {s.k}: rank {s.ray_rank}"))
    x = _step_axis(steps)
    top = highest_rank(cone)
    tinted = tint(colours.ITERATE, 0.25)
    marks = tint("@colour") | {"size": "@size"}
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
        key=rank_key(cone),
    )
