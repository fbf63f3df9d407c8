"""In place of the atoms' plane: the cliques of a cone of blocks, or the operators of a ray."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from bokeh.palettes import interp_palette

from explorer.algebra.variables import subscript
from explorer.engine.atoms import columns_of
from explorer.engine.step import Step
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.blocks import BlockCone, as_blocks
from explorer.geometry.cones.words import Part, WordCone, as_words
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, dots, lettering, stroke, table, tint
from explorer.plots.matrices.steps import matrix_chart

#: Variables, and blocks, that are named on their axes.
NAMED = 12
NAMED_BLOCKS = 6

#: Operators that are drawn, and how many of them fit in two columns.
DRAWN = 6
IN_TWO_COLUMNS = 4

#: Rows up to which an operator's entries are written in.
WRITTEN = 4

#: An entry under this share of the largest is written as 0.
UNWRITTEN = 1e-4

#: Rows of a matrix of words that its heat map shows.
WORD_ROWS = 60

BEFORE_A_RAY = "Each flat ray is a state with one matrix for each variable. Press Step to see one."

UNSHADED = "rgba(0,0,0,0)"

_SHADES = interp_palette(colours.DIVERGING, 41)


def structure_chart(cone: Cone, steps: Sequence[Step], k: int) -> Chart | None:
    """At step k, or before the first for k = 0. None for other cones."""
    if blocks := as_blocks(cone):
        return cliques_chart(blocks, steps[:k])
    if words := as_words(cone):
        step = steps[max(k, 1) - 1]
        if k or step.face_dim == 1:
            return operators_chart(words, step)
        chart = matrix_chart("The matrix X, by words", step.iterate, words, WORD_ROWS)
        return replace(chart, caption=f"{chart.caption} {BEFORE_A_RAY}".strip())
    return None


def cliques_chart(cone: BlockCone, taken: Sequence[Step]) -> Chart:
    """Below, which variables each block sees. Above, the point of each ray that was taken."""
    found = [_point_of(cone, step) for step in taken]
    extent = float(np.abs(np.concatenate([np.zeros((1, cone.n)), *found])).max()) or 1.0
    depth = 1.2 * extent / len(cone.blocks)
    links = []
    members = []
    heights = []
    for b, used in enumerate(cone.supports):
        y = -1.3 * extent - depth * (b + 0.5)
        heights.append(y)
        names = ", ".join(cone.variables[j] for j in used)
        links += [(used.min(), y, used.max(), y)] if len(used) else []
        members += [(j, y, f"Block {b + 1}: {len(cone.blocks[b])} rows in {names}") for j in used]
    band = [(-1, -3 * extent, cone.n, -1.25 * extent)]
    layers = [
        Layer("blocks' band", "bars", table(band, "x0 y0 x1 y1"), tint(colours.NEUTRAL, 0.15)),
        Layer(
            "links", "segments", table(links, "x0 y0 x1 y1"), stroke(colours.ITERATE, 3), "a block"
        ),
        Layer("members", "points", table(members, "x y tip"), dots(colours.ITERATE) | {"size": 8}),
    ]
    for name, some, colour in (
        ("earlier", found[:-1], colours.ATOM),
        ("ray", found[-1:], colours.RAY),
    ):
        points = [point for own in some for point in own]
        lines = [(j, a, j + 1, b) for p in points for j, (a, b) in enumerate(pairwise(p))]
        marks = [(j, x, f"{cone.variables[j]} = {x:.6g}") for p in points for j, x in enumerate(p)]
        label = "this ray's point" if name == "ray" else "earlier points"
        layers.append(
            Layer(f"{name} lines", "segments", table(lines, "x0 y0 x1 y1"), stroke(colour, 2))
        )
        layers.append(
            Layer(name, "points", table(marks, "x y tip"), dots(colour) | {"size": 9}, label)
        )
    caption = (
        "Each bar in the grey band is a block, under its variables. Above is each ray's point."
    )
    if taken and not len(found[-1]):
        why = "some block has a rank over 1" if taken[-1].high else "its blocks fix no one point"
        caption = f"This ray has no point to draw: {why}."
    every = 1 + (cone.n - 1) // NAMED
    ticks = {x: f"{x:.3g}" for x in (-extent, 0, extent) if any(map(len, found))}
    for b in range(0, len(heights), 1 + (len(heights) - 1) // NAMED_BLOCKS):
        ticks[heights[b]] = f"block {b + 1}"
    return Chart(
        "The cliques",
        Axis(
            "variable", (-0.4, cone.n - 0.6), ticks=dict(list(enumerate(cone.variables))[::every])
        ),
        Axis("", (-2.6 * extent, 1.2 * extent), ticks=ticks),
        layers,
        caption=caption,
    )


def _point_of(cone: BlockCone, step: Step) -> Array:
    """(1, n): the point of a step's ray; or (0, n), if it has none."""
    rays = [columns_of([step])] if step.verified and not step.high else []
    return cone.atoms_of_rays(rays).points


def operators_chart(cone: WordCone, step: Step) -> Chart:
    """A heat map of each operator of a step's ray; empty frames without a flat ray."""
    part = cone.part_of(columns_of([step])) if step.verified else None
    if not part:
        caption = "This ray is not flat, so its words fix no operators."
    elif len(part.state) == 1:
        caption = (
            f"This ray is classical: each operator is a number. Its weight is {part.weight:.3g}."
        )
    else:
        state = ", ".join(f"{round(x, 3) + 0:g}" for x in part.state[: 2 * WRITTEN].tolist())
        more = ", …" if len(part.state) > 2 * WRITTEN else ""
        caption = f"The state is ({state}{more}), with weight {part.weight:.3g}. Brown is positive."
    if part and cone.n > DRAWN:
        caption += f" The first {DRAWN} of {cone.n} operators are drawn."
    names = cone.variables[:DRAWN]
    across = 2 if len(names) <= IN_TWO_COLUMNS else 3
    cells: list[tuple[object, ...]] = []
    entries: list[tuple[object, ...]] = []
    titles = []
    for number, name in enumerate(names):
        left = 1.15 * (number % across)
        top = -1.3 * (number // across)
        titles.append((left + 0.5, top + 0.12, name))
        own, written = _cells(part, name, left, top)
        cells, entries = cells + own, entries + written
    return Chart(
        f"The operators of M{subscript(step.k)}",
        Axis("", (-0.05, 1.15 * across - 0.1), ticks={}),
        Axis("", (0.25 - 1.3 * -(-len(names) // across), 0.25), ticks={}),
        [
            Layer(
                "entries",
                "bars",
                table(cells, "x0 y0 x1 y1 colour tip"),
                {"fill_color": "@colour", "line_color": colours.NEUTRAL},
            ),
            Layer("values", "text", table(entries, "x y text"), lettering("ink", 11)),
            Layer("names", "text", table(titles, "x y text"), lettering("ink", 13)),
        ],
        caption=caption,
    )


def _cells(
    part: Part | None, name: str, left: float, top: float
) -> tuple[list[tuple[object, ...]], list[tuple[object, ...]]]:
    """An operator's squares, and the numbers in them."""
    if part is None:
        return [(left, top - 1, left + 1, top, UNSHADED, name)], []
    operator = part.operators[name]
    side = 1 / len(part.state)
    largest = np.abs(operator).max() or 1
    cells: list[tuple[object, ...]] = []
    entries: list[tuple[object, ...]] = []
    for (i, j), value in np.ndenumerate(operator):
        x = left + j * side
        y = top - i * side
        # One number has no others to be compared with by colour.
        shade = _SHADES[round(20 + 12 * value / largest)] if len(operator) > 1 else UNSHADED
        cells.append(
            (
                x,
                y - side,
                x + side,
                y,
                shade,
                f"{name}[{i + 1}, {j + 1}] = {round(value, 9) + 0:.6g}",
            )
        )
        if len(operator) <= WRITTEN:
            text = f"{value:.2g}" if abs(value) > UNWRITTEN * largest else "0"
            entries.append((x + side / 2, y - side / 2, text))
    return cells, entries
