"""Planted against recovered atoms: on a line, in the plane, or in parallel coordinates."""

from collections.abc import Sequence

import numpy as np

from explorer.algebra.polynomials import PLANE
from explorer.engine.summary import count
from explorer.geometry.atoms import Atoms
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, Layer, curve, dots, stroke, table

#: Vertices of the parallel-coordinates plot, past which only the first coordinates are drawn.
MAX_VERTICES = 6000

#: The coordinates of a direction that a caption gives.
SHOWN_COORDINATES = 6


def _extent(values: Array, at_least: float) -> tuple[float, float]:
    """An axis range round these values; ±`at_least` with a margin, where that holds them."""
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)
    if at_least and -at_least <= low and high <= at_least:
        return -at_least - 0.1, at_least + 0.1
    pad = 0.15 * (high - low) or 0.5 * abs(high) or 1.0
    return low - pad, high + pad


def _points(name: str, atoms: Atoms | None, n: int, style: dict[str, object]) -> Layer:
    """A layer of atoms in two variables; or in one, against their weights."""
    rows = []
    if atoms is not None and n <= PLANE:
        for point, weight in zip(atoms.points.tolist(), atoms.weights.tolist(), strict=True):
            tip = f"{name}: ({', '.join(f'{x:.5g}' for x in point)}), weight {weight:.5g}"
            rows.append((point[0], point[1] if n == PLANE else weight, weight, tip))
    return Layer(name, "points", table(rows, "x y weight tip"), style, name)


def _lines(name: str, atoms: Atoms | None, shown: int, style: dict[str, object]) -> Layer:
    points = atoms.points[:, :shown] if atoms is not None and shown else np.empty((0, shown))
    x = np.tile(np.r_[np.arange(shown), np.nan], len(points))
    y = np.c_[points, np.full(len(points), np.nan)].ravel()
    return curve(f"{name} lines", x, y, style, name)


def atoms_chart(
    found: Atoms, names: Sequence[str], planted: Atoms | None = None, viewport: Atoms | None = None
) -> Chart:
    """Recovered atoms, over the planted ones if given. `viewport` fixes the axes to other atoms."""
    n = found.points.shape[1]
    if planted and n > PLANE:
        # Nothing is dragged here, so the viewport may widen for recovered atoms that are near.
        others = (viewport or found).points
        reach = 8 * np.abs(planted.points).max(initial=1)
        near = np.r_[planted.points, others[np.abs(others).max(axis=1) <= reach]]
        viewport = Atoms(near, np.ones(len(near)))
    else:
        viewport = planted or viewport or found
    box = 1.2 if planted else 0.0
    notes, shown = [], 0
    if n > PLANE:
        shown = min(n, max(MAX_VERTICES // max(len(viewport.weights), 1), 3))
        ticks = dict(list(enumerate(names[:shown]))[:: 1 + shown // 13])
        x = Axis("coordinate", (-0.2, shown - 0.8), ticks=ticks)
        y = Axis("value", _extent(viewport.points, box))
        notes.append(
            "Each line is one atom." + (f" First {shown} of {n} coordinates." if shown < n else "")
        )
        limits = np.array([y.range] * n)
    else:
        x = Axis(names[0], _extent(viewport.points[:, :1], box))
        heaviest = max(viewport.weights.max(initial=0), 1.0 if planted else 0.0) or 1.0
        y = (
            Axis(names[1], _extent(viewport.points[:, 1:], box))
            if n == PLANE
            else Axis("weight", (0, 1.2 * heaviest))
        )
        limits = np.array([x.range, y.range][:n]).reshape(n, 2)
    outside = int(((found.points < limits[:, 0]) | (found.points > limits[:, 1])).any(axis=1).sum())
    if outside:
        notes.append(f"{count(outside, 'recovered atom')} outside the picture.")
    for direction in found.at_infinity[:3]:
        toward = ", ".join(f"{v:.3g}" for v in direction[:SHOWN_COORDINATES].round(9) + 0)
        more = ", …" if n > SHOWN_COORDINATES else ""
        notes.append(f"One at infinity, toward ({toward}{more}).")
    return Chart(
        "Atoms",
        x,
        y,
        [
            _lines("planted", planted, shown, stroke(colours.PLANTED, 6, line_alpha=0.3)),
            _lines("recovered", found, shown, stroke(colours.ATOM, 1.8)),
            _points("recovered", found, n, dots(colours.ATOM, 8)),
            _points(
                "planted", planted, n, dots(colours.PLANTED, 19, fill_alpha=0.15, line_width=2)
            ),
        ],
        caption=" ".join(notes),
    )
