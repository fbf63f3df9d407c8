"""A run as one HTML file that steps with no server and no network."""

import os
from html import escape

from explorer.engine.result import Decomposition
from explorer.engine.steps import Run
from explorer.errors import InputError
from explorer.geometry.atoms import Atoms
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.scene import Scene
from explorer.plots.matrices.objectives import tally_chart
from explorer.plots.stage import captions
from explorer.plots.stage.bodies import BodyPicture
from explorer.plots.stage.film import Film, Picture, usual_picture
from explorer.plots.stage.scripts import STAGE_STYLE, STATIC, bundle
from explorer.plots.stage.wire import chart_data, to_json
from explorer.questions.spectrahedra.spectrahedron import spectrahedron_of
from explorer.views.atom_basis import RunBasis
from explorer.views.objectives import tallies
from explorer.views.plane import plane_of, space_of
from explorer.writing import write_atomically

#: The file holds a still for every step, each with a spectrum.
MAX_EXPORT_SIZE = 250

#: The file cannot compute, so other objectives are run beforehand: this many, up to this many rows.
OBJECTIVES = 40
OBJECTIVES_SIZE = 15

_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="moment-explorer-page" content="1">
<link rel="icon" href="data:,">
<title>Moment Explorer: a decomposition</title>
<style>
{themes}
body {{ max-width: 1500px; margin: 12px auto; padding: 0 12px; background: var(--page); }}
h1 {{ font: 650 18px system-ui, sans-serif; color: var(--ink); }}
#objectives {{ margin-top: 8px; max-width: 700px; }}
{style}
</style>
<main><h1>A decomposition in {cone}</h1><div id="run"></div><div id="objectives"></div></main>
<script type="application/json" id="content">{content}</script>
<script type="module">
{script}
</script>
"""


def save_html(
    result: Decomposition, path: str | os.PathLike[str], planted: Atoms | None = None
) -> None:
    """Write a run of up to 250 rows as one page, which steps with no server or network.

    Args:
        result: A `Decomposition`.
        path: The file to write.
        planted: The `Atoms` that X was built from, which the page then draws and uses as a basis.

    Example:
        >>> cube = explorer.example("cube")
        >>> result = explorer.decompose(cube.matrix, cube.cone)
        >>> plots.save_html(result, "cube.html")
    """
    write_atomically(path, run_html(result, planted))


def run_html(result: Decomposition, planted: Atoms | None = None, face: Array | None = None) -> str:
    """A page that plays a run without Python.

    `face` is a matrix whose face holds X, where X was built on one.
    """
    cone = result.cone
    if not result.steps:
        raise InputError("The run has no steps to export.")
    if cone.size > MAX_EXPORT_SIZE:
        raise InputError(
            f"Too large for one HTML file: N may be {MAX_EXPORT_SIZE}. Save the run instead."
        )
    films, others = [_film(result, planted, face, 0)], None
    if cone.size <= OBJECTIVES_SIZE and not result.unique:
        *_, tally = tallies(result.matrix, cone, result.settings, OBJECTIVES)
        first = {}
        for rank, (settings, k) in sorted(tally.first.items()):
            first[rank] = {"film": len(films), "k": k}
            films.append(_film(Run(result.target.data, settings).result(), planted, face, rank))
        others = {"runs": tally.runs, "chart": chart_data(tally_chart(tally, cone)), "first": first}
    content = f'{{"films":[{",".join(films)}],"objectives":{to_json(others)}}}'
    return _PAGE.format(
        themes=colours.theme_style(),
        style=STAGE_STYLE,
        cone=escape(repr(cone)),
        script=bundle(STATIC / "page.js"),
        content=content.replace("<", "\\u003c"),
    )


def _film(result: Decomposition, planted: Atoms | None, face: Array | None, number: int) -> str:
    """The whole film of a run as JSON, with every still drawn."""
    stills = range(len(result.steps) + 1)
    given = (result.matrix, result.cone, planted)
    scene = Scene.of(result.steps, result.cone, planted, face)
    pictures: tuple[Picture, ...] = ("plane", "basis")
    if usual_picture(result.cone) == "basis":
        pictures = ("basis", "plane")
    spectrahedron = spectrahedron_of(result.cone)
    body = BodyPicture(spectrahedron, result.matrix) if spectrahedron else None
    film = Film(
        scene,
        plane_of(*given),
        space_of(*given),
        detailed=True,
        basis=RunBasis(result.target, planted),
        pictures=pictures,
        body=body,
        objectives=bool(body and not body.is_section),
    )
    for k in stills:
        film.draw(k)
    return film.text(stills, run=number, verdict=captions.verdict(result, planted), judged=True)
