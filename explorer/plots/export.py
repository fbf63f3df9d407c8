"""A run as one HTML file that steps with no server and no network."""

import os
from html import escape

from explorer.analysis.plane import plane_of
from explorer.engine.result import Decomposition
from explorer.errors import InputError
from explorer.geometry.atoms import Atoms
from explorer.plots import colours, film, words
from explorer.plots.scripts import STATIC, bundle
from explorer.writing import write_atomically

#: The file holds a frame for every step, each with a spectrum.
MAX_EXPORT_SIZE = 250

_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="moment-explorer-page" content="1">
<link rel="icon" href="data:,">
<title>Moment Explorer: a decomposition</title>
<style>
:root {{ {light} }}
@media (prefers-color-scheme: dark) {{ :root {{ {dark} }} }}
body {{ max-width: 1500px; margin: 12px auto; padding: 0 12px; background: var(--page); }}
h1 {{ font: 650 18px system-ui, sans-serif; color: var(--ink); }}
{style}
</style>
<main><h1>A decomposition in {cone}</h1><div id="run"></div></main>
<script type="application/json" id="film">{film}</script>
<script type="module">
{script}
</script>
"""


def save_html(result: Decomposition, path: str | os.PathLike[str]) -> None:
    """Write a run as one self-contained page."""
    write_atomically(path, run_html(result))


def run_html(result: Decomposition, planted: Atoms | None = None) -> str:
    steps, cone = result.steps, result.cone
    if not steps:
        raise InputError("The run has no steps to export.")
    if cone.size > MAX_EXPORT_SIZE:
        raise InputError(
            f"Too large for one HTML file: N may be {MAX_EXPORT_SIZE}. Save the run instead."
        )
    drawn = film.Film(steps, cone, plane_of(result.matrix, cone, planted), planted, detailed=True)
    for k in range(len(steps) + 1):
        drawn.draw(k)
    text = drawn.text(range(len(steps) + 1), verdict=words.verdict(result, planted), judged=True)
    themes = {
        theme: " ".join(f"{name}: {value};" for name, value in colours.css_variables(theme).items())
        for theme in ("light", "dark")
    }
    return _PAGE.format(
        **themes,
        style=film.STYLE,
        cone=escape(repr(cone)),
        script=bundle(STATIC / "page.js"),
        film=text.replace("<", "\\u003c"),
    )
