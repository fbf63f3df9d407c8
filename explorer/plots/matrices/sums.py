"""X = Σ t_k M_k as small heat maps, and the eigenvalues that a step takes away."""

from collections.abc import Sequence

import numpy as np

from explorer.algebra.variables import subscript
from explorer.engine.step import Step
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, table
from explorer.plots.drawing.scene import Scene
from explorer.views.section import VANISHED_ROW

#: Rows of a matrix that its tile shows, and eigenvalues that get a bar.
TILE_ROWS = 21
BARS = 24

#: All of X, in thousandths.
WHOLE = 1000

#: An eigenvalue that falls by less than this is not lowered by the ray.
UNTOUCHED = 1e-6


def _tile(title: str, factor: Array, caption: str) -> Chart:
    """A small heat map of the first rows of F Fᵀ."""
    size = min(len(factor), TILE_ROWS)
    return Chart(
        title,
        Axis("", (-0.5, size - 0.5), ticks={}, name="column"),
        Axis("", (size - 0.5, -0.5), ticks={}, name="row"),
        [Layer("tile", "image", {"image": factor[:size] @ factor[:size].T})],
        caption=caption,
    )


def _left(steps: Sequence[Step], k: int) -> int:
    """The thousandths of X's trace that k steps leave. Shares are their differences, so add up."""
    traces = [(state.factor**2).sum() for state in (steps[0].before, steps[k - 1].after)]
    return round(1000 * float(traces[1] / traces[0])) if k else 1000


def _percent(thousandths: int) -> str:
    if thousandths == WHOLE:
        return "100%"
    return f"{thousandths / 10:.1f}%" if thousandths > 0 else "<0.1%"


def share_left(steps: Sequence[Step], k: int) -> str:
    """Of X's trace, after k steps."""
    return _percent(_left(steps, k)) if not k or steps[k - 1].rank_after else "0%"


def ray_tile(scene: Scene, k: int) -> Chart:
    """t_k M_k, with its rank and its share of the trace."""
    steps = scene.steps
    step = scene.steps[k - 1]
    index = subscript(k)
    name = f" ({own})" if (own := scene.letter_of(step)) else ""
    caption = f"rank {step.ray_rank}, {_percent(_left(steps, k - 1) - _left(steps, k))}"
    return _tile(f"t{index}M{index}{name}", step.ray_factor * np.sqrt(step.t), caption)


def rest_tile(steps: Sequence[Step], k: int) -> Chart | None:
    """What k steps leave; None once that is zero."""
    left = steps[k - 1].after if k else steps[0].before
    if not left.rank:
        return None
    caption = f"rank {left.rank}, {share_left(steps, k)}"
    return _tile(f"X{subscript(k + 1)}", left.factor, caption)


def falling_rates(step: Step) -> Array:
    """The rate at which a step lowers each eigenvalue, ascending.

    Where X_k = I, the eigenvalues of X_k − t M_k are 1 − rate · t/t_k.
    """
    factor = step.before.factor
    rates = np.zeros(step.face_rank)
    if step.simplex and factor.shape[1] == step.face_rank:
        rates[-step.ray_rank :] = 1
        return rates
    rows = np.linalg.norm(factor, axis=1, keepdims=True)
    rows = np.where(rows > VANISHED_ROW * np.median(rows), rows, rows.max())
    vectors, roots, _ = np.linalg.svd(factor / rows, full_matrices=False)
    inner = (vectors[:, : step.face_rank] / roots[: step.face_rank]).T @ (step.ray_factor / rows)
    found = step.t * np.linalg.svd(inner, compute_uv=False)[::-1] ** 2
    rates[-len(found) :] = found
    return rates


def falling_chart(step: Step, taken: bool = True) -> Chart:
    """Bars that fall evenly in t, where the eigenvalues themselves would drop only at the end."""
    rates = (falling_rates(step) if taken else np.zeros(step.face_rank))[-BARS:]
    places = np.arange(step.face_rank - len(rates), step.face_rank) + 1
    rows = [
        (
            j - 0.38,
            0,
            j + 0.38,
            max(1 - rate, 0),
            colours.RAY if rate > UNTOUCHED else colours.ITERATE,
        )
        for j, rate in zip(places.tolist(), rates.tolist(), strict=True)
    ]
    data = table(rows, "x0 y0 x1 y1 colour")
    whole = {"y1": np.ones(len(rows))}
    ghost = {"fill_alpha": 0, "line_color": "ink", "line_alpha": 0.35}
    index = subscript(step.k)
    return Chart(
        f"Share of X{index} left, by direction",
        Axis("", (places[0] - 0.6, max(places[-1], places[0] + 3) + 0.6), ticks={}),
        Axis("", (-0.02, 1.05), ticks={0: "0", 1: "1"}),
        [
            Layer("start", "bars", data | whole, ghost),
            Layer("falling", "bars", data, {"fill_color": "@colour", "line_alpha": 0}, start=whole),
        ],
        caption=f"The eigenvalues of X{index} − t M{index}, where X{index} is made the identity."
        + (f" The last {BARS} of {step.face_rank}." if step.face_rank > BARS else ""),
    )
