"""The HTML that goes with plots: readouts, verdicts and keys. All text is escaped here."""

from collections.abc import Sequence
from html import escape

from explorer.algebra.variables import subscript
from explorer.engine.result import Decomposition
from explorer.engine.step import Step
from explorer.engine.summary import count, headline
from explorer.experiments.trials import RECOVERED_WITHIN
from explorer.geometry.atoms import Atoms, recovery_errors
from explorer.plots.drawing.chart import Chart, Layer
from explorer.plots.matrices.sums import share_left

#: The most faces that the chain names.
CHAIN_FACES = 9

_SYMBOLS = {"points": "●", "line": "━", "segments": "━", "bars": "■", "area": "■"}
_MARKERS = {"circle": "●○", "diamond": "◆◇", "inverted_triangle": "▼▽", "plus": "✚✚", "x": "✕✕"}
_MEANINGS = {
    "Left of X": "The share of the trace of X that is not yet taken, as in the sum below.",
    "Residual": "The norm of X less the rays so far, over the norm of X.",
}

#: A marker whose outline is this wide has a bold symbol.
THICK_LINE = 2


def _value(name: str, shown: object) -> str:
    return f'<b data-readout="{name}">{shown}</b>'


def _cells(cells: dict[str, str]) -> str:
    return "".join(
        f'<div title="{_MEANINGS.get(label, "")}"><span>{label}</span>{cell}</div>'
        for label, cell in cells.items()
    )


def readouts(steps: Sequence[Step], k: int) -> str:
    """The numbers of step k, before and after. At k = 0, only the first face is known."""
    step = steps[max(k, 1) - 1]
    rank = _value("face_rank", step.face_rank)
    dimension = _value("face_dim", step.face_dim)
    ray = _value("ray_rank", "–")
    t = _value("t", "–")
    residual = _value("residual", 1)
    if k:
        smaller: int | str = "…" if step.rank_after else 0
        if k < len(steps):
            smaller = steps[k].face_dim
        rank, dimension = f"{rank} → <b>{step.rank_after}</b>", f"{dimension} → <b>{smaller}</b>"
        ray = _value("ray_rank", step.ray_rank)
        t = _value("t", f"{step.t:.4g}")
        residual = _value("residual", f"{step.residual:.3g}")
    left = _value("left", escape(share_left(steps, k)))
    labels = ("Rank", "Face dimension", "Ray rank", "Step length t", "Left of X", "Residual")
    return _cells(dict(zip(labels, (rank, dimension, ray, t, left, residual), strict=True)))


def chain(steps: Sequence[Step], k: int) -> str:
    """F₁ ⊃ F₂ ⊃ …, as far as step k has come, with each face's dimension. Empty at k = 0."""
    if not k:
        return ""
    faces = [
        f"<span><b>F{subscript(step.k)}</b> dim {step.face_dim}</span>" for step in steps[: k + 1]
    ]
    if not steps[k - 1].rank_after:
        faces.append("<span><b>{0}</b></span>")
    faces[k - 1] = faces[k - 1].replace("<span>", '<span class="current">')
    if len(faces) > CHAIN_FACES:
        faces = [faces[0], "…", *faces[2 - CHAIN_FACES :]]
    return "Faces: " + " ⊃ ".join(faces)


def face_readouts(rank: int, dimension: int, kernel: int) -> str:
    """The readouts for a matrix between steps, as HTML."""
    return _cells(
        {
            "Rank": _value("face_rank", rank),
            "Face dimension": _value("face_dim", dimension),
            "Kernel polynomials": _value("kernel", kernel),
        }
    )


def verdict(result: Decomposition, planted: Atoms | None, unfolded: bool = False) -> str:
    """The result in a student's words. Its margins and tolerances fold away."""
    kind: str = result.verdict
    ranks, atoms = result.ray_ranks, result.cone.has_atoms
    noun = "atom" if atoms and len(result.atoms.points) == len(ranks) else "extreme ray"
    noun = result.cone.wording.plain_ray if not result.cone.rays_by_rank and result.atomic else noun
    parts = f"X splits into {count(len(ranks), noun)}"
    top = max(ranks, default=0)
    several = sum(rank > 1 for rank in ranks)
    high = f"{parts}, and one has rank {top}."
    if several > 1:
        high = f"{parts}, and {several} have high ranks, up to {top}."
    if not result.cone.rays_by_rank:
        number = sum(step.high for step in result.steps)
        high = f"{parts}, with {count(number, result.cone.wording.high_ray)}."
    built = ""
    if planted is not None and ranks and result.atomic:
        same = len(result.atoms.points) == len(planted.points) == len(ranks)
        same = same and max(recovery_errors(planted, result.atoms)) < RECOVERED_WITHIN
        built = f" They are {'' if same else 'not '}the atoms that X was built from."
        kind = "recovered" if same else "missed"
    text = {
        "unique": f"{parts}, and in no other way.{built}" if ranks else "X is zero.",
        "atomic": f"{parts}.{built} Another objective may split X differently.",
        "high-rank": f"{high} There is no other way."
        if result.unique
        else high + (" Such a ray is no sum of atoms, though X may be one." if atoms else ""),
        "no-measure": f"{high} There is no other way"
        + (", so X is no sum of atoms." if atoms else "."),
        "unverified": "Do not rely on these steps as a split of X.",
    }[result.verdict]
    return (
        f'<div class="verdict {kind}"><details{" open" if unfolded else ""}><summary>'
        f"<b>{headline(result)}.</b> {escape(text)}</summary>"
        f"{escape(result.summary)}</details></div>"
    )


def key_entries(chart: Chart) -> list[tuple[str, str, str]]:
    """(label, colour, symbol) of each thing that the chart shows."""
    entries = [*(_entry(layer) for layer in chart.layers if layer.in_key), *chart.key]
    return list({entry[0]: entry for entry in entries}.values())


def heading(title: str, key: Sequence[tuple[str, str, str]] = ()) -> str:
    """A title and a key, which stand above a plot so that they never cover data.

    Its button asks for the plot as a file.
    """
    entries = "".join(
        f'<span><i style="color:{colour}">{symbol}</i>{escape(label)}</span>'
        for label, colour, symbol in key
    )
    label = f"Save as SVG: {escape(title)}"
    save = f'<button class="save" data-value="0" aria-label="{label}">SVG</button>'
    return f'<div class="heading">{save}<b>{escape(title)}</b>{entries}</div>'


def _entry(layer: Layer) -> tuple[str, str, str]:
    """A layer's label, colour and symbol in a legend."""
    style = layer.style
    symbol = "╍╍" if style.get("line_dash", "solid") != "solid" else _SYMBOLS[layer.kind]
    if layer.kind == "points":
        symbol = _MARKERS[style.get("marker", "circle")][style.get("line_width", 1) >= THICK_LINE]
    colour = style.get("fill_color") or style["line_color"]
    return layer.label, "currentColor" if colour == "ink" else colour, symbol
