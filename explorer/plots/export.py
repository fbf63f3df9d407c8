"""A run as one HTML file that steps with no server and no network."""

import json
import os
from html import escape
from typing import Any

import holoviews as hv
from bokeh import layouts, models
from bokeh.embed import json_item
from bokeh.resources import Resources

from explorer.analysis.section import section
from explorer.engine.result import Decomposition
from explorer.engine.summary import describe_step
from explorer.errors import InputError
from explorer.files.writing import write_atomically
from explorer.interrupt import checkpoint
from explorer.plots import words
from explorer.plots.chart import Chart, colour_limit, to_holoviews
from explorer.plots.sections import section_chart
from explorer.plots.steps import faces_chart, ray_chart, spectrum_chart

#: The file holds every step's spectrum and ray, so its size grows as N³.
MAX_EXPORT_SIZE = 250

_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="moment-explorer-page" content="1">
<link rel="icon" href="data:,">
<title>Moment Explorer: a decomposition</title>
<div id="run"></div>
"""

_SHOW_STEP = """
const frame = frames[slider.value - 1]
for (const [j, source] of sources.entries()) source.data = frame.data[j]
for (const [j, text] of texts.entries()) text.text = frame.texts[j]
scale.setv({low: -frame.limit, high: frame.limit})
"""


def save_html(result: Decomposition, path: str | os.PathLike[str]) -> None:
    """Write a run as one self-contained page."""
    write_atomically(path, run_html(result))


def run_html(result: Decomposition) -> str:
    steps, cone = result.steps, result.cone
    if not steps:
        raise InputError("The run has no steps to export.")
    if cone.size > MAX_EXPORT_SIZE:
        raise InputError(
            f"Too large for one HTML file: N may be {MAX_EXPORT_SIZE}. Save the run instead."
        )

    def charts(k: int) -> list[Chart]:
        checkpoint()
        step = steps[k - 1]
        return [
            section_chart(section(steps, k)),
            spectrum_chart(step, top=float(steps[0].spectrum[0])),
            ray_chart(step, cone),
            faces_chart(steps, k),
        ]

    def frame(k: int) -> dict[str, Any]:
        shown, step = charts(k), steps[k - 1]
        texts = [
            f"<h2>Step {k} of {len(steps)}</h2>",
            words.readouts(step),
            escape(describe_step(step, cone.has_atoms)),
        ]
        texts += [text for chart in shown for text in (words.heading(chart), escape(chart.caption))]
        data = [layer.columns for chart in shown for layer in chart.layers]
        return {"data": data, "texts": texts, "limit": colour_limit(shown[2].layers[0])}

    frames, first = [frame(step.k) for step in steps], charts(1)
    figures = [hv.render(to_holoviews(chart), backend="bokeh") for chart in first]
    texts = [_div(text) for text in frames[0]["texts"]]
    sources = [
        r.data_source
        for figure, chart in zip(figures, first, strict=True)
        for r in figure.renderers[: len(chart.layers)]
    ]
    slider = models.Slider(
        start=1,
        end=max(len(steps), 2),
        value=1,
        step=1,
        title="Step",
        disabled=len(steps) == 1,
        width=260,
    )
    scale = figures[2].select_one({"name": "scale"})
    arguments = {
        "slider": slider,
        "frames": frames,
        "sources": sources,
        "texts": texts,
        "scale": scale,
    }
    slider.js_on_change("value", models.CustomJS(args=arguments, code=_SHOW_STEP))
    buttons = []
    for label, change in (("Back", -1), ("Step", 1)):
        move = f"slider.value = Math.min(Math.max(slider.value + {change}, 1), {len(steps)})"
        buttons.append(models.Button(label=label, align="center"))
        buttons[-1].js_on_click(models.CustomJS(args={"slider": slider}, code=move))
    cards = []
    for index, figure in enumerate(figures):
        figure.update(sizing_mode="stretch_width", height=340, title=None, toolbar_location=None)
        above, below = texts[3 + 2 * index : 5 + 2 * index]
        cards.append(
            layouts.column(
                above,
                figure,
                below,
                sizing_mode="stretch_width",
                styles={"flex": "1 1 45%", "min-width": "300px"},
            )
        )
    wrap = {"sizing_mode": "stretch_width", "styles": {"flex-wrap": "wrap", "gap": "12px"}}
    page = layouts.column(
        texts[0],
        layouts.row(*buttons, slider, **wrap),
        *texts[1:3],
        layouts.row(*cards, **wrap),
        _div(f"<b>{escape(repr(cone))}.</b> {escape(result.summary)}"),
        sizing_mode="stretch_width",
        styles={"max-width": "1200px", "padding": "12px", "box-sizing": "border-box"},
    )
    # Bokeh's own file_html would also link the scripts of every Panel model loaded in this process.
    scripts = Resources(mode="inline", components=["bokeh", "bokeh-widgets"]).js_raw
    item = json.dumps(json_item(page, "run")).replace("<", "\\u003c")
    scripts = [*scripts, f"Bokeh.embed.embed_item({item})"]
    return _PAGE + "".join(f"<script>{script}</script>\n" for script in scripts)


def _div(text: str) -> Any:
    return models.Div(
        text=text, disable_math=True, sizing_mode="stretch_width", stylesheets=[words.READOUT_STYLE]
    )
