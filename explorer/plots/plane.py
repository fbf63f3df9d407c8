"""The nested faces of a run, on the plane of its atoms."""

from collections.abc import Callable, Sequence

import numpy as np

from explorer.analysis.plane import Plane, corners_of, kernel_curves
from explorer.engine.face.curved import WHOLE_SPAN
from explorer.engine.step import Step
from explorer.geometry.atoms import Atoms
from explorer.geometry.monomials import subscript
from explorer.geometry.symmetric import Array
from explorer.plots import colours
from explorer.plots.chart import Chart, Layer, axes_around, dots, stroke, table
from explorer.plots.labels import Name, corner_name, name_layers

#: Earlier faces that are outlined, corners that are named, and atoms that are drawn.
EARLIER, NAMED, DRAWN = 8, 12, 300

#: From a step's number to the outline of its face, where that is known.
Shadows = Callable[[int], Array | None]


def _xy(points: Sequence[Array] | Array) -> dict[str, Array]:
    return dict(zip("xy", np.reshape(points, (-1, 2)).T, strict=True))


def _closed(outline: Array | None) -> Array:
    return np.empty((0, 2)) if outline is None else np.r_[outline, outline[:1]]


def _ray_name(step: Step) -> str:
    return corner_name(step.simplex.taken) if step.simplex else f"M{subscript(step.k)}"


def _rays(name: str, placed: list[tuple[Step, Array]], size: int, alpha: float) -> Layer:
    rows = [
        (
            *at,
            colours.of_rank(s.ray_rank),
            f"{_ray_name(s)}: rank {s.ray_rank}, at ({at[0]:.3g}, {at[1]:.3g})",
        )
        for s, at in placed
    ]
    style = {"fill_color": "@colour", "fill_alpha": alpha, "line_alpha": 0, "size": size}
    return Layer(name, "points", table(rows, "x y colour tip"), style)


def plane_chart(
    plane: Plane,
    steps: Sequence[Step],
    k: int,
    shadows: Shadows,
    planted: Atoms | None = None,
    backdrop: Sequence[Layer] = (),
) -> Chart:
    """Step k; at k = 0, the first face before any ray is chosen.

    A `backdrop` takes the place of the kernel's curves.
    """
    step, taken = steps[max(k, 1) - 1], k > 0

    def placed(some: Sequence[Step]) -> list[tuple[Step, Array]]:
        return [(s, at) for s in some[:DRAWN] if (at := plane.place(s.ray_factor)) is not None]

    corners, done = placed(corners_of(steps, step.k)[taken:]), placed(steps[: step.k - 1])
    corners.sort(key=lambda pair: pair[0].simplex.taken if pair[0].simplex else 0)
    outline, (curves, count) = (
        shadows(step.k),
        (np.empty((0, 2)), 0) if backdrop else kernel_curves(plane, step),
    )
    parted = np.full((1, 2), np.nan)
    earlier = [np.r_[_closed(shadows(j)), parted] for j in range(max(step.k - EARLIER, 1), step.k)]
    built = plane.of_atoms(planted)[:DRAWN] if planted else np.empty((0, 2))
    centre = plane.place(step.before.factor)
    layers = [
        Layer(
            "earlier",
            "line",
            _xy(np.concatenate([parted, *earlier])),
            stroke(colours.ITERATE, 1, line_alpha=0.5),
        ),
        Layer("face", "area", _xy(_closed(outline)), _filled(0.16)),
        Layer("curves", "line", _xy(curves), stroke("ink", 1.1, line_alpha=0.4), "kernel's curves"),
        _rays("taken", done, 11, 0.55),
        _rays("corners", corners, 11, 1),
        _planted(built),
    ]
    names: list[Name] = []
    marks = [*built[:NAMED], *(at for _, at in (corners + done)[: 2 * NAMED])]
    if taken:
        after = shadows(k + 1) if k < len(steps) else None
        layers.insert(
            2, Layer("next face", "area", _xy(_closed(after)), _filled(0.24), beats=(3, 3))
        )
        moves, names = _move(plane, step, centre)
        layers += moves
    if centre is not None and (step.face_dim > 1 or not taken):
        tip = f"X{subscript(step.k)}: the centre of mass"
        data = table([(*centre, tip)], "x y tip")
        layers.append(
            Layer("centre", "points", data, dots(colours.ITERATE, 12, line_color="white"))
        )
        names.append(Name(centre, f"X{subscript(step.k)}"))
    marks += [name.place for name in names]
    names += [Name(at, _ray_name(s)) for s, at in (corners + done[::-1])[:NAMED]]
    x, y = axes_around(plane.names, plane.centre, plane.half)
    ranks = {s.ray_rank > 1 for s, _ in corners + done}
    return Chart(
        "The atoms' plane",
        x,
        y,
        [*backdrop, *layers, *name_layers(names, np.array(marks), plane.centre, plane.half)],
        square=bool(plane.half[0] == plane.half[1]),
        caption=_caption(plane, step, outline, count, taken),
        key=(("ray of rank 1", colours.ATOM, "●"),) * (False in ranks)
        + (("ray of higher rank", colours.HIGH_RANK, "●"),) * (True in ranks),
    )


def _filled(alpha: float) -> dict[str, object]:
    return {"fill_color": colours.ITERATE, "fill_alpha": alpha, **stroke(colours.ITERATE, 1.8)}


def _move(plane: Plane, step: Step, start: Array | None) -> tuple[list[Layer], list[Name]]:
    """The ray, and the centre of mass sliding away from it."""
    layers, names = [], []
    ray = plane.place(step.ray_factor)
    end = plane.place(step.after.factor) if step.rank_after else None
    if start is not None and end is not None:
        masses = [(state.factor[plane.rows[0]] ** 2).sum() for state in (step.before, step.after)]
        pace, tail = float(masses[1] / masses[0]), start if ray is None else ray
        line, reached = table([(*tail, *end)], "x0 y0 x1 y1"), table([(*start,)], "x1 y1")
        point = dots(colours.NEXT, 13, line_color="ink")
        layers += [
            Layer("move", "segments", line, stroke(colours.ITERATE, 2), "", (2, 3), reached, pace),
            Layer("moving", "points", _xy([end]), point, "", (2, 3), _xy([start]), pace),
        ]
        names.append(Name(end, f"X{subscript(step.k + 1)}", 3))
    if ray is not None:
        own = f"M{subscript(step.k)}" + (f" = {_ray_name(step)}" if step.simplex else "")
        data = table([(*ray, f"{own}: rank {step.ray_rank}")], "x y tip")
        layers.append(Layer("ray", "points", data, dots(colours.RAY, 16, line_color="white")))
        names.insert(0, Name(ray, own, 1))
    return layers, names


def _caption(plane: Plane, step: Step, outline: Array | None, curves: int, taken: bool) -> str:
    iterate, ray = f"X{subscript(step.k)}", plane.place(step.ray_factor)
    if outline is None:
        text = f"The shadow of the face of {iterate} could not be drawn"
        text += (
            " at this size." if step.face_dim > WHOLE_SPAN or step.corners else " in this frame."
        )
    elif step.face_dim == 1:
        text = f"{iterate} is a single ray."
    else:
        text = f"Blue: the shadow of the face of {iterate}"
        text += "." if plane.holds(outline) else ", cut off by the frame."
    if taken and ray is None:
        text += " This ray is at infinity."
    elif taken and not plane.holds(np.asarray(ray)):
        text += " This ray lands outside the frame."
    kernel = plane.cone.size - step.face_rank
    if 0 < curves < kernel:
        text += f" {curves} of the kernel's {kernel} curves are drawn."
    return text


def empty_plane_chart(plane: Plane) -> Chart:
    """A frame to put atoms in."""
    x, y = axes_around(plane.names, plane.centre, plane.half)
    return Chart(
        "The atoms' plane", x, y, [_planted(np.empty((0, 2)))], caption="There are no atoms."
    )


def _planted(points: Array) -> Layer:
    style = dots(colours.PLANTED, 23, fill_alpha=0.08, line_width=2)
    return Layer("planted", "points", _xy(points), style, "atoms of X")
