"""The HTML that goes with plots: readouts, keys and captions. All text is escaped here."""

from html import escape

from explorer.engine.step import Step
from explorer.plots.chart import Chart, Layer

_SYMBOLS = {"points": "●", "line": "━", "segments": "━", "bars": "■", "area": "■"}

READOUT_STYLE = """
.readouts { display: flex; flex-wrap: wrap; gap: 6px 28px; }
.readouts div { min-width: 76px; }
.readouts span { display: block; font-size: 12px; opacity: 0.75; }
.readouts b { font-size: 22px; font-weight: 600; font-variant-numeric: tabular-nums; }
.heading b { font-size: 14px; margin-right: 12px; }
.heading span { font-size: 12px; margin-right: 10px; display: inline-block; }
.heading i { font-style: normal; margin-right: 3px; }
"""


def readouts(step: Step | None, taken: bool = True) -> str:
    """The five numbers of a step. Before it is `taken`, only its face is known."""
    known = step is not None and taken
    values = {
        ("face_rank", "Face rank"): step.face_rank if step else "–",
        ("face_dim", "Face dimension"): step.face_dim if step else "–",
        ("ray_rank", "Ray rank"): step.ray_rank if step and known else "–",
        ("t", "tₖ"): f"{step.t:.4g}" if step and known else "–",
        ("residual", "Residual"): f"{step.residual:.3g}"
        if step and known
        else "1"
        if step
        else "–",
    }
    cells = [
        f'<div><span>{label}</span><b data-readout="{name}">{value}</b></div>'
        for (name, label), value in values.items()
    ]
    return f'<div class="readouts">{"".join(cells)}</div>'


def heading(chart: Chart) -> str:
    """The title and the key, which stand above the plot so that they never cover data."""
    entries = [*chart.key, *(_entry(layer) for layer in chart.layers if layer.in_key)]
    key = "".join(
        f'<span><i style="color:{colour}">{symbol}</i>{escape(label)}</span>'
        for label, colour, symbol in entries
    )
    return f'<div class="heading"><b>{escape(chart.title)}</b>{key}</div>'


def _entry(layer: Layer) -> tuple[str, str, str]:
    style = layer.style
    symbol = "╍" if "line_dash" in style else _SYMBOLS[layer.kind]
    if layer.kind == "points" and style.get("line_width") == 2:
        symbol = "○"
    if style.get("marker") == "diamond":
        symbol = "◆"
    return layer.label, style.get("fill_color") or style["line_color"], symbol
