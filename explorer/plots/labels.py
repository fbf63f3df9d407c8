"""Names for corners, and places for names where they cover nothing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.geometry.symmetric import Array
from explorer.plots.chart import Layer, lettering, table

#: Pixels: the side of a square chart's frame, the height of a name, and the radius of a mark.
SIDE, HEIGHT, MARK = 360.0, 17.0, 11.0

_TURNS = np.array([0, 0.8, -0.8, 1.6, -1.6, 2.4, -2.4, np.pi])


class Name(NamedTuple):
    place: Array
    text: str
    #: The first beat in which it shows.
    beat: int = 0


def corner_name(corner: int) -> str:
    """a, b, ..., z, a2, b2, ... for the corners that a `Choice` numbers 0, 1, ..."""
    return chr(ord("a") + corner % 26) + (str(corner // 26 + 1) if corner > 25 else "")


def sum_name(corners: Sequence[int]) -> str:
    few = len(corners) <= 3
    return " + ".join(map(corner_name, corners)) if few else f"{len(corners)} others"


def name_layers(
    names: list[Name], marks: Array, centre: Array, half: Array, line: Sequence[Array] = ()
) -> list[Layer]:
    """Each name beside its mark, outward if possible. One that finds no room is left out.

    Earlier names choose first, and all keep off a `line` between two points.
    There is a layer for each beat that a name can start in.
    """
    scale = SIDE / 2 / half
    boxes = [(*place, MARK, MARK) for place in (marks.reshape(-1, 2) - centre) * scale]
    middle = np.mean([box[:2] for box in boxes], axis=0) if boxes else np.zeros(2)
    for place in np.linspace(line[0], line[1], 24) if len(line) else ():
        boxes.append((*(place - centre) * scale, 1, 1))
    rows: dict[int, list[tuple[float, float, str]]] = {0: [], 1: [], 3: []}
    for name in names:
        place, size = (
            (name.place - centre) * scale,
            np.array([4.3 * len(name.text) + 1, HEIGHT / 2]),
        )
        if np.abs(place).max() > SIDE / 2:
            continue
        angles = np.arctan2(*(place - middle)[::-1]) + _TURNS
        toward = np.c_[np.cos(angles), np.sin(angles)]
        toward /= np.abs(toward).max(axis=1, keepdims=True)
        options = np.concatenate([place + toward * (size + MARK + gap) for gap in (1, 12)])
        others = np.array(boxes).reshape(-1, 4)
        apart = np.abs(options[:, None] - others[:, :2]) >= size + others[:, 2:]
        free = apart.any(axis=2).all(axis=1) & (np.abs(options) + size <= SIDE / 2).all(axis=1)
        if free.any():
            boxes.append((*options[free.argmax()], *size))
            x, y = options[free.argmax()] / scale + centre
            rows[name.beat].append((x, y, name.text))
    return [
        Layer(
            f"names {beat}", "text", table(found, "x y text"), lettering(size=16), beats=(beat, 3)
        )
        for beat, found in rows.items()
    ]
