"""A run as frames of plain data, which `static/stage.js` plays with no server.

Frame k holds the charts of step k, and frame 0 the first face. The app and the exported page both
show a film.
"""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from explorer.analysis.plane import Plane, face_shadow
from explorer.analysis.section import section
from explorer.engine.step import Step
from explorer.engine.summary import describe_step
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.symmetric import Array
from explorer.interrupt import checkpoint
from explorer.plots import colours, words
from explorer.plots.chart import Axis, Chart, Layer, colour_limit
from explorer.plots.labels import corner_name
from explorer.plots.plane import plane_chart
from explorer.plots.scripts import STATIC
from explorer.plots.sections import section_chart, solid_data
from explorer.plots.steps import faces_chart, ray_chart, spectrum_chart
from explorer.plots.sums import falling_chart, ray_tile, rest_tile

STYLE = (STATIC / "stage.css").read_text(encoding="utf-8")

#: Corners that are offered by name, heaviest first; and rays that the sum shows at once.
OFFERED, TILES = 12, 10

#: Significant digits that are sent, beyond those that all of an axis shares.
DIGITS = 5


@dataclass(eq=False)
class Film:
    """As a run grows, `replace` gives a film that shares what was drawn."""

    steps: Sequence[Step]
    cone: Cone
    plane: Plane | None
    planted: Atoms | None = None
    solid: bool = False
    #: Drawn under the faces on the plane.
    backdrop: Sequence[Layer] = ()
    #: Whether frames also hold the spectrum and the run's faces.
    detailed: bool = False
    #: Whether the run has ended.
    ended: bool = True
    #: By step: how many steps each rests on, and its JSON.
    frames: dict[int, tuple[int, str]] = field(default_factory=dict)
    shadows: dict[int, Array | None] = field(default_factory=dict)

    def same_as(self, other: "Film") -> bool:
        grown = (len(self.steps), self.ended) != (len(other.steps), other.ended)
        return self.frames is other.frames and not grown

    def has(self, k: int) -> bool:
        return k in self.frames and self.frames[k][0] == self._known(k)

    def _known(self, k: int) -> int:
        """How many steps frame k rests on: the next few, or all the corners of a simplex."""
        ahead = self.steps[: k + 4]
        return len(self.steps) if ahead[-1].corners and self.ended else len(ahead)

    def draw(self, k: int) -> None:
        if not self.has(k):
            checkpoint()
            self.frames[k] = self._known(k), _json(self._frame(k))

    def text(self, frames: Iterable[int], **header: Any) -> str:
        """JSON with those of the frames that are drawn. The others are forgotten."""
        for k in self.frames.keys() - set(frames):
            del self.frames[k]
        listed = ",".join(f'"{k}":{text}' for k, (_, text) in self.frames.items())
        whole = rest_tile(self.steps, 0) if self.steps else None
        header.update(
            total=len(self.steps),
            ended=self.ended,
            whole=whole and chart_data(whole),
            palette=colours.DIVERGING,
        )
        return f'{_json(header)[:-1]},"frames":{{{listed}}}}}'

    def shadow(self, k: int) -> Array | None:
        step = self.steps[k - 1]
        if self.plane is None or (step.corners and len(self.steps) < k - 1 + step.face_dim):
            return None
        if k not in self.shadows:
            self.shadows[k] = face_shadow(self.plane, self.steps, k)
        return self.shadows[k]

    def _frame(self, k: int) -> dict[str, Any]:
        steps, taken = self.steps, k > 0
        step, rest = steps[max(k, 1) - 1], rest_tile(steps, k)
        corners = steps[k].corners if k < len(steps) else ()
        frame = {
            "readouts": words.readouts(steps, k),
            "sentence": describe_step(step, self.cone.has_atoms) if taken else _opening(step),
            "t": step.t if taken else 0,
            "single": step.face_dim == 1,
            "corners": [(c, corner_name(c)) for c in corners[:OFFERED] if len(corners) > 1],
            "bars": chart_data(falling_chart(step, taken)),
            "tiles": [
                {**chart_data(ray_tile(steps, j)), "k": j, "high": steps[j - 1].ray_rank > 1}
                for j in range(max(k - TILES, 0) + 1, k + 1)
            ],
            "rest": rest and chart_data(rest),
            **self._cut(step, taken),
        }
        if self.plane:
            frame["plane"] = chart_data(
                plane_chart(self.plane, steps, k, self.shadow, self.planted, self.backdrop)
            )
        if self.detailed:
            spectrum = spectrum_chart(step, taken, float(steps[0].spectrum[0]))
            frame["details"] = [chart_data(spectrum), chart_data(faces_chart(steps, k))]
        return frame

    def _cut(self, step: Step, taken: bool) -> dict[str, Any]:
        """The section. A face that is one ray is shown as that ray's entries."""
        if step.face_dim == 1:
            chart = ray_chart(step, self.cone, rows=60)
            caption = f"What is left is itself an extreme ray. {chart.caption}"
            return {"section": {**chart_data(chart), "caption": caption}}
        cut = section(self.steps, step.k, 3 if self.solid else 2)
        if self.solid and cut.dimension == 3:
            return {"solid": _rounded(solid_data(cut, taken), 4)}
        return {
            "section": {**chart_data(section_chart(cut, taken)), "fixed": cut.whole and cut.bent}
        }


def _opening(step: Step) -> str:
    if step.face_dim == 1:
        return "X is already an extreme ray. Press Step to take it."
    return "X lies inside its face. Press Step to take an extreme ray out of it."


def chart_data(chart: Chart) -> dict[str, Any]:
    return {
        "title": chart.title,
        "caption": chart.caption,
        "key": words.key_entries(chart),
        "x": _axis_data(chart.x),
        "y": _axis_data(chart.y),
        "layers": [_layer_data(layer, chart) for layer in chart.layers],
    }


def _axis_data(axis: Axis) -> dict[str, Any]:
    return {**vars(axis), "ticks": None if axis.ticks is None else list(axis.ticks.items())}


def _layer_data(layer: Layer, chart: Chart) -> dict[str, Any]:
    if layer.kind == "image":
        shades = np.round(layer.data["image"] / colour_limit(layer) * 99).astype(int)
        return {**vars(layer), "data": {"image": shades}}
    data = dict(layer.data)
    for name, values in data.items():
        axis = {"x": chart.x, "y": chart.y}.get(name.rstrip("01"))
        if axis and not axis.log:
            places = DIGITS - int(np.floor(np.log10(abs(axis.range[1] - axis.range[0])))) - 1
            data[name] = np.round(np.asarray(values, dtype=float), places)
    return {**vars(layer), "data": data}


def _rounded(data: dict[str, Any], places: int) -> dict[str, Any]:
    return {k: v.round(places) if isinstance(v, np.ndarray) else v for k, v in data.items()}


def _json(data: Any) -> str:
    """NaN, which parts lines, becomes null."""

    def plain(array: Any) -> Any:
        return np.ma.masked_invalid(array).tolist() if array.ndim else array.item()

    return json.dumps(
        data, default=plain, separators=(",", ":"), ensure_ascii=False, allow_nan=False
    )
