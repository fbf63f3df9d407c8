"""A step in the atoms' basis: its iterate, its ray, and the mixed terms that survive."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.algebra.variables import subscript
from explorer.engine.step import Step
from explorer.engine.summary import count
from explorer.numerics.symmetric import Array
from explorer.plots.drawing import colours
from explorer.plots.drawing.chart import Axis, Chart, ColourScale, Layer, dots, stroke, table
from explorer.plots.drawing.scene import letter
from explorer.plots.matrices.steps import interval_chart
from explorer.views.atom_basis import LEAST_SINE, AtomBasis, RayKind

#: The colour of each kind of ray, and its symbol. A foreign atom is hollow.
KIND_MARKS: dict[RayKind, tuple[str, str]] = {
    "planted atom": (colours.ATOM, "●"),
    "foreign atom": (colours.ATOM, "○"),
    "high-rank ray": (colours.HIGH_RANK, "●"),
}

#: Atoms that are named along an axis.
NAMED_ATOMS = 16

#: Angles that get a dot each. Of more, an even sample is drawn.
SHOWN_ANGLES = 300

#: Where the angles of 0 are drawn on their logarithmic axis.
ZERO_SINE = LEAST_SINE / 10


def before_chart(basis: AtomBasis, steps: Sequence[Step], k: int) -> Chart:
    """X_k. At k = 0, it is X."""
    before = basis.matrix_of(steps[max(k, 1) - 1].before.factor)
    caption = "X is the identity: each atom is one cell of the diagonal." if k <= 1 else ""
    return _cells(f"X{subscript(k) if k else ''} in the atoms' basis", before, 1.0, caption)


def iterate_chart(basis: AtomBasis, steps: Sequence[Step], k: int) -> Chart:
    """X_k − t M_k at the end of step k, moving there from X_k. At k = 0, it is X."""
    if not k:
        return before_chart(basis, steps, k)
    step = steps[k - 1]
    before = basis.matrix_of(step.before.factor)
    index, lost = subscript(k), basis.lost_at(steps[:k])
    caption = "The run is still on the diagonal, so what is left is a sum of the other atoms."
    if lost and not step.rank_after:
        caption = "The last ray is all that was left."
    elif lost:
        caption = f"Cells off the diagonal are mixed terms. They came in at step {lost}."
    elif not step.rank_after:
        caption = "The run stayed on the diagonal to its end, and so recovered every atom."
    after = before - step.t * basis.matrix_of(step.ray_factor)
    return _cells(f"X{index} − t M{index} in the atoms' basis", after, 1.0, caption, start=before)


def ray_cells_chart(basis: AtomBasis, steps: Sequence[Step], k: int) -> Chart:
    """t_k M_k, on a scale of its own. At k = 0 no ray is chosen yet."""
    if not k:
        empty = np.zeros((basis.size, basis.size))
        return _cells("The ray", empty, 1.0, "A step chooses a ray, which appears here.")
    ray = steps[k - 1].t * basis.matrix_of(steps[k - 1].ray_factor)
    title = f"t{subscript(k)}M{subscript(k)}: {ray_name(basis, steps[k - 1])}"
    return _cells(title, ray, float(np.abs(ray).max()), _recovery_note(basis, steps, k))


def ray_name(basis: AtomBasis, step: Step) -> str:
    """Such as "the planted atom c", "a foreign atom" or "a ray of rank 8"."""
    if (atom := basis.atom_of(step)) is not None:
        return f"the planted atom {letter(atom)}" if basis.planted else f"the atom {letter(atom)}"
    return "a foreign atom" if step.ray_rank == 1 else f"a ray of high rank, {step.ray_rank}"


def kind_sentence(basis: AtomBasis, steps: Sequence[Step], k: int) -> str:
    """What follows the sentence on step k: which kind of atom it took, and any loss of recovery."""
    step = steps[k - 1]
    kind = f" It is {ray_name(basis, step)}." if step.ray_rank == 1 else ""
    return kind + (" Recovery is lost here." if basis.lost_at(steps[:k]) == k else "")


def _recovery_note(basis: AtomBasis, steps: Sequence[Step], k: int) -> str:
    """What step k means for the recovery of the atoms."""
    lost = basis.lost_at(steps[:k])
    if lost is None:
        return "It is one cell of the diagonal, and has no mixed term."
    if lost < k:
        return f"Recovery was lost at step {lost}."
    return "Recovery is lost at this step: it is the first ray with mixed terms."


def _cells(
    title: str, matrix: Array, limit: float, caption: str, start: Array | None = None
) -> Chart:
    """An s × s matrix, coloured by the signed square root so that small entries show."""
    size = len(matrix)
    ticks = {atom: letter(atom) for atom in range(0, size, 1 + (size - 1) // NAMED_ATOMS)}
    scale = ColourScale(colours.DIVERGING, -limit, limit, root=True)
    moving = None if start is None else {"image": start}
    return Chart(
        title,
        Axis("", (-0.5, size - 0.5), ticks=ticks, name="other atom"),
        Axis("atom", (size - 0.5, -0.5), ticks=ticks),
        [Layer("cells", "image", {"image": matrix}, {"scale": scale}, start=moving)],
        square=True,
        caption=caption,
    )


def angles_chart(basis: AtomBasis, steps: Sequence[Step], k: int) -> Chart:
    """The mixed terms in the face of X_k, or in the last face that the atoms spanned."""
    step = steps[(basis.lost_at(steps[:k]) or max(k, 1)) - 1]
    rank, iterate = step.face_rank, f"X{subscript(step.k)}"
    terms = rank * (rank - 1) // 2
    survivors = step.face_dim - rank
    caption = (
        f"Every combination breaks the Hankel pattern, so the face of {iterate} is the diagonal: a "
        f"simplex of dimension {rank}."
    )
    if survivors:
        caption = (
            f"Those at 0 obey the Hankel pattern, so the face of {iterate} is no simplex. Its "
            f"dimension is {rank} + {survivors}."
        )
    elif not terms:
        caption = f"{iterate} is a single atom."
    sines = basis.sines(step)
    if sines is None:
        sines = np.empty(0)
        caption = f"{caption} The angles are not computed at this size."
    return Chart(
        f"{survivors:,} of the {count(terms, 'mixed term')} of {iterate} survive",
        Axis("combination of mixed terms", (-0.02 * terms, 1.06 * terms + 1), integer=True),
        _sine_axis(),
        _sine_layers(sines, survivors),
        caption=caption,
    )


def _sine_axis() -> Axis:
    ticks = {1: "1", 1e-2: "0.01", 1e-4: "1e-4", 1e-6: "1e-6", ZERO_SINE: "0"}
    return Axis("sine of the angle", (ZERO_SINE / 5, 4), log=True, ticks=ticks)


def _sine_layers(sines: Array, survivors: int) -> list[Layer]:
    """The last `survivors` of the descending sines are 0, as the face's dimension says."""
    broken = max(len(sines) - survivors, 0)
    even = np.linspace(0, len(sines) - 1, min(len(sines), SHOWN_ANGLES)).round().astype(int)
    # The smallest angle that does not vanish is the margin, so its neighbours are all drawn.
    edge = np.arange(max(broken - 20, 0), min(broken + 1, len(sines)))
    shown = np.union1d(even, edge)
    breaking = shown[shown < broken]
    surviving = shown[shown >= broken]
    above = {"x": breaking + 1, "y": np.maximum(sines[breaking], LEAST_SINE)}
    at_zero = {"x": surviving + 1, "y": np.full(len(surviving), ZERO_SINE)}
    return [
        Layer("broken", "points", above, dots(colours.ITERATE, 5), "breaks the pattern"),
        Layer("surviving", "points", at_zero, dots(colours.CUT, 5), "survives"),
    ]


def kinds_chart(basis: AtomBasis, steps: Sequence[Step]) -> Chart:
    """`interval_chart`, with each ray coloured by its kind and the loss of recovery marked."""
    chart = interval_chart(basis.frame.cone, steps)
    kinds = list(map(basis.kind_of, steps))
    rows = []
    for step, kind in zip(steps, kinds, strict=True):
        filled = float(kind != "foreign atom")
        tip = f"step {step.k}: {ray_name(basis, step)}"
        rows.append((step.k, step.ray_rank, KIND_MARKS[kind][0], filled, tip))
    style = dots("@colour", 7, fill_alpha="@filled", line_width=1.8)
    rays = Layer("rays", "points", table(rows, "x y colour filled tip"), style)
    lost, ends = basis.lost_at(steps), []
    if lost:
        ends = [(lost - 0.45, chart.y.range[0], lost - 0.45, chart.y.range[1])]
    label = f"recovery is lost at step {lost}"
    loss = Layer("lost", "segments", table(ends, "x0 y0 x1 y1"), stroke("ink", 2.5), label)
    others = [layer for layer in chart.layers if layer.name != "rays"]
    kinds_met = tuple((str(kind), *mark) for kind, mark in KIND_MARKS.items() if kind in kinds)
    key = kinds_met if basis.planted else chart.key[:1]
    return replace(chart, layers=[*others, loss, rays], key=key)
