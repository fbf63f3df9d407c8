"""Signed points as layers, for the atoms' plane or space: a high-rank ray's, and a face's ghost."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Layer, coordinates, dots
from explorer.plots.drawing.labels import Name
from explorer.questions.rays.signed_sums import PointSum
from explorer.views.plane import Plane

#: A point at infinity is put this many viewports away, where only an arrow toward it shows.
FAR = 1e4

#: A point is far from the rest at this many times their median distance from the middle.
OUTLYING = 6.0

#: Negative weights that are written beside their points.
WRITTEN = 2

POSITIVE = dots(colours.HIGH_RANK, 15, marker="plus", line_color="white", line_width=0.8)
NEGATIVE = dots(colours.HIGH_RANK, 19, marker="inverted_triangle", line_color="ink")
GHOST = dots(colours.HIGH_RANK, 19, fill_alpha=0, line_width=3.5)


def number(value: float, digits: int = 3) -> str:
    """A value to a few digits, with a true minus sign."""
    return f"{value + 0:.{digits}g}".replace("-", "−")


@dataclass(frozen=True, eq=False)
class SignedPoints:
    """Weighted points where a picture puts them. A complex point is at its real part."""

    #: (k, 2) or (k, 3).
    at: Array
    weights: Array
    real: Array
    tips: list[str]

    @classmethod
    def of(
        cls, plane: Plane, points: Array, weights: Array, finite: Array | None = None
    ) -> "SignedPoints":
        """Points (k, n) that are not `finite` are directions."""
        finite = np.ones(len(points), dtype=bool) if finite is None else finite
        real = np.count_nonzero(points.imag, axis=1) == 0
        shown = plane.of_points(points).real
        at = np.where(finite[:, None], shown, plane.centre + FAR * plane.half.max() * shown)
        tips = [
            f"weight {number(weight.real)}, {'at' if near else 'at infinity, toward'} "
            f"({', '.join(map(number, point.real.round(12)))})"
            if plain
            else "a conjugate pair of complex points, at their real part"
            for point, weight, near, plain in zip(points, weights, finite, real, strict=True)
        ]
        return cls(at, weights.real, real, tips)

    @classmethod
    def of_sum(cls, plane: Plane, found: PointSum, scale: float = 1.0) -> "SignedPoints":
        """The points of a signed sum, with their weights times `scale`."""
        return cls.of(plane, found.places, scale * found.weights * found.units, found.finite)

    def layer(self, name: str, which: Array, style: dict[str, object], label: str = "") -> Layer:
        """A layer with the points that `which` selects."""
        tips = [tip for tip, wanted in zip(self.tips, which, strict=True) if wanted]
        data = {**coordinates(self.at[which]), "tip": tips}
        return Layer(name, "points", data, style, label, pinned=True)

    @property
    def positive(self) -> Array:
        """Which points are real and have a positive weight."""
        return self.real & (self.weights > 0)

    @property
    def negative(self) -> Array:
        """Which points are real and have a negative weight."""
        return self.real & (self.weights < 0)

    @property
    def pairs(self) -> Layer:
        """A layer with a cross for each complex point."""
        style = dots(colours.HIGH_RANK, 11, marker="x", line_width=1.8)
        return self.layer("pairs", ~self.real, style, "complex pair")


def ray_layers(signed_points: SignedPoints, beats: tuple[int, int] = (0, 3)) -> list[Layer]:
    """A high-rank ray, in its own colour and in shapes that no atom has."""
    layers = [
        signed_points.pairs,
        signed_points.layer("positive", signed_points.positive, POSITIVE, "positive weight"),
        signed_points.layer("negative", signed_points.negative, NEGATIVE, "negative weight"),
    ]
    return [replace(layer, beats=beats) for layer in layers]


def weight_names(signed_points: SignedPoints) -> list[Name]:
    """The negative weights, where they are few."""
    written = np.flatnonzero(signed_points.negative)
    return [
        Name(signed_points.at[j], number(signed_points.weights[j], 2))
        for j in (written if len(written) <= WRITTEN else ())
    ]


def face_layers(signed_points: SignedPoints, ghosts: Sequence[int] | Array) -> list[Layer]:
    """The points of a face: its atoms, a ring round each ghost, and a mark on a negative weight."""
    ringed = np.isin(np.arange(len(signed_points.at)), ghosts) & signed_points.real
    return [
        signed_points.pairs,
        signed_points.layer("points", signed_points.positive, dots(colours.ATOM, 11), "atom"),
        signed_points.layer("ghost", ringed, GHOST, "ghost"),
        signed_points.layer(
            "owed", signed_points.negative, {**NEGATIVE, "size": 13}, "negative weight"
        ),
    ]


def plane_around(plane: Plane, points: Array) -> Plane:
    """With a viewport for these points (k, n). A few that are far from the rest stay outside it."""
    shown = plane.of_points(points).real
    distances = np.abs((shown - np.median(shown, axis=0)) / plane.half).max(axis=1)
    return plane.fitted(shown[distances <= OUTLYING * np.median(distances)])
