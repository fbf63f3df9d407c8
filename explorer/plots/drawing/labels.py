"""Places for names where they cover nothing."""

from typing import NamedTuple

import numpy as np

from explorer.numerics.symmetric import Array
from explorer.plots.drawing.chart import Layer, lettering, table

#: Pixels: the side of a square chart's viewport, the height of a name, and the radius of a mark.
SIDE = 360.0
HEIGHT = 17.0
MARK = 11.0

_TURNS = np.array([0, 0.8, -0.8, 1.6, -1.6, 2.4, -2.4, np.pi])


class Name(NamedTuple):
    """A text that is to stand beside a place."""

    place: Array
    text: str
    #: The first beat in which it shows.
    beat: int = 0


def name_layers(
    names: list[Name], marks: Array, centre: Array, half: Array, lines: Array | None = None
) -> list[Layer]:
    """Each name beside its mark, outward if possible. One that finds no room is left out.

    Earlier names choose first, and keep off the points (m, 2) of `lines` where they can.
    There is a layer for each beat that a name can start in. Its x0 and y0 are the marks' places.
    """
    scale = SIDE / 2 / half
    boxes = [(*place, MARK, MARK) for place in (marks.reshape(-1, 2) - centre) * scale]
    middle = np.mean([box[:2] for box in boxes], axis=0) if boxes else np.zeros(2)
    drawn = np.empty((0, 2)) if lines is None else (lines - centre) * scale
    rows: dict[int, list[tuple[object, ...]]] = {0: [], 3: []}
    for name in names:
        place = (name.place - centre) * scale
        size = np.array([4.3 * len(name.text) + 1, HEIGHT / 2])
        if np.abs(place).max() > SIDE / 2:
            continue
        angles = np.arctan2(*(place - middle)[::-1]) + _TURNS
        toward = np.c_[np.cos(angles), np.sin(angles)]
        toward /= np.abs(toward).max(axis=1, keepdims=True)
        options = np.concatenate([place + toward * (size + MARK + gap) for gap in (1, 12, 24)])
        others = np.array(boxes).reshape(-1, 4)
        apart = np.abs(options[:, None] - others[:, :2]) >= size + others[:, 2:]
        free = apart.any(axis=2).all(axis=1) & (np.abs(options) + size <= SIDE / 2).all(axis=1)
        clear = (np.abs(options[:, None] - drawn) > size + 1).any(axis=2).all(axis=1)
        free = free & clear if (free & clear).any() else free
        if free.any():
            boxes.append((*options[free.argmax()], *size))
            x, y = options[free.argmax()] / scale + centre
            rows[name.beat].append((x, y, name.text, *name.place))
    columns, style = "x y text x0 y0", lettering(size=16)
    return [
        Layer(f"names {beat}", "text", table(found, columns), style, beats=(beat, 3))
        for beat, found in rows.items()
    ]
