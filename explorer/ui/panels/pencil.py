"""A spectrahedron's pencil and the point X, as text that can be edited."""

import re

import panel as pn

from explorer.errors import InputError
from explorer.files.content import quoted
from explorer.models.decomposition import DecompositionModel
from explorer.questions.spectrahedra.spectrahedron import Spectrahedron, spectrahedron_of
from explorer.ui.shell.parts import Controls, column, flexible, note, row, say
from explorer.ui.shell.session import Session


class PencilPanel:
    """The fields for a spectrahedron's pencil and for its point X."""

    def __init__(self, session: Session, model: DecompositionModel) -> None:
        self._model, self._controls = model, Controls(session)
        add, text = self._controls.add, pn.widgets.TextInput
        self._pencil = add(text, "Pencil", self._pencil_edited, css_classes=["statements"])
        self._point = add(text, "Point", self._point_edited, placeholder="the centre")
        self._error = note()
        fields = flexible(self._pencil, 520), flexible(self._point, 170)
        fields[0].styles = {**fields[0].styles, "flex-grow": "5"}
        self.view = column(row(*fields), self._error, gap=4, card=True)
        model.param.watch(self._show, ["source", "error"], onlychanged=False)
        self._show()

    def _pencil_edited(self, text: str) -> None:
        self._model.configure(lmi=text)

    def _point_edited(self, text: str) -> None:
        """Move X to the typed point; to the centre if the field is empty."""
        cells = re.findall(r"[^\s,;()\[\]]+", text.replace("−", "-"))
        try:
            point = [_number(cell) for cell in cells]
        except InputError as error:
            return say(self._error, str(error), "error")
        self._model.configure(lmi=spectrahedron_of(self._model.cone), point=point or None)

    def _show(self, *_: object) -> None:
        """Put the model's pencil and point into the fields."""
        model = self._model
        spectrahedron = spectrahedron_of(self._model.cone)
        if spectrahedron is None:
            return
        say(self._error, model.error, "error caret")
        if not model.error:  # A mistyped text stays, to be mended.
            self._controls.show(self._pencil, _one_line(spectrahedron.pencil.source))
            label = f"Point ({', '.join(spectrahedron.variables[:4])}"
            label += ", …)" if spectrahedron.variables[4:] else ")"
            self._controls.show(self._point, self._point_text(spectrahedron), label=label)

    def _point_text(self, spectrahedron: Spectrahedron) -> str:
        """The model's point with every digit, since a point on the boundary needs them all."""
        model = self._model
        try:
            given = model.point if model.example == "lmi" else None
            point = given or spectrahedron.point(model.source.matrix).tolist()
        except InputError:
            return ""
        return ", ".join(repr(value).removesuffix(".0") for value in point)


def _number(cell: str) -> float:
    """A decimal, or a fraction such as 1/3."""
    numerator, slash, denominator = cell.partition("/")
    try:
        return float(numerator) / float(denominator if slash else 1)
    except (ValueError, ZeroDivisionError) as error:
        raise InputError(f"A point is a list of numbers, and {quoted(cell)} is none.") from error


def _one_line(source: str) -> str:
    """A text field holds one line, so a sign stands for each line break."""
    return re.sub(r"\s*\n\s*", " ⏎ ", source.strip())
