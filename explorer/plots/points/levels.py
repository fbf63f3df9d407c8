"""Level curves of a function of two variables."""

from collections.abc import Callable
from typing import Any

import numpy as np

from explorer.algebra.polynomials import PLANE
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import Scaled
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Layer, stroke, tint
from explorer.views.plane import contour_lines

GRID = 161

#: From points (m, 2) to values (m,).
Function = Callable[[Array], Array]


def sampled(function: Function, centre: Array, half: Array) -> tuple[Array, Array, Array]:
    """The x and y of a grid over a box, and a function's values on it."""
    x, y = np.linspace(centre - half, centre + half, GRID).T
    with np.errstate(all="ignore"):
        return (
            x,
            y,
            function(np.stack(np.meshgrid(x, y), axis=2).reshape(-1, 2)).reshape(GRID, GRID),
        )


def level_lines(grid: tuple[Array, Array, Array], levels: Array) -> dict[str, Array]:
    """Columns x and y, parted by NaN."""
    return dict(zip("xy", contour_lines(*grid, levels).T, strict=True))


def problem_layers(problem: Problem, centre: Array, half: Array) -> list[Layer]:
    """The feasible set and the objective's level curves; for n = 1, its graph instead."""
    if problem.n > PLANE:
        return []
    scaled = Scaled(problem, centre[: problem.n], half[: problem.n])

    def values(rows: Any) -> Function:
        return lambda points: scaled.polynomials.values(scaled.inward(points[:, : problem.n]))[
            :, rows
        ].min(axis=1, initial=1e9)

    grid = sampled(values([0]), centre, half)
    slack = sampled(values(scaled.inequalities), centre, half)
    if problem.n == 1:
        heights = (grid[2][0] - grid[2].min()) / (np.quantile(grid[2], 0.85) - grid[2].min() or 1)
        lines = {"x": grid[0], "y": centre[1] + half[1] * (1.8 * np.minimum(heights, 2) - 0.9)}
    else:
        lines = level_lines(grid, np.quantile(grid[2], np.geomspace(0.006, 0.85, 8)))
    label = "objective, rescaled" if problem.n == 1 else "level curves"
    layers = [Layer("levels", "line", lines, stroke("ink", 1, line_alpha=0.4), label)]
    if problem.inequalities:
        # With a negative border every outline closes, so that it can be filled.
        x, y = (np.r_[2 * axis[0] - axis[1], axis, 2 * axis[-1] - axis[-2]] for axis in slack[:2])
        outline = level_lines((x, y, np.pad(slack[2], 1, constant_values=-1)), np.zeros(1))
        style = tint(colours.NEUTRAL, 0.2)
        layers.insert(0, Layer("feasible", "area", outline, style, "allowed by the constraints"))
    for number in scaled.equalities:
        curve = level_lines(sampled(values([number]), centre, half), np.zeros(1))
        label = "equality" * int(number == scaled.equalities[0])
        layers.append(Layer("equality", "line", curve, stroke(colours.NEUTRAL, 2.5), label))
    return layers
