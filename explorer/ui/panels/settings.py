"""The Decompose page's settings."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
from panel.widgets import Widget

from explorer.engine.face.rules import RULES
from explorer.engine.settings import STABILISERS, PaperOptions
from explorer.engine.summary import count
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.example import TITLES
from explorer.geometry.thresholds import regime
from explorer.models.decomposition import END, DecompositionModel
from explorer.models.problems import QUESTIONS
from explorer.questions.spectrahedra.gallery import GALLERY
from explorer.ui.shell.components import NumberField
from explorer.ui.shell.parts import Controls, column, flexible, fold, note, row, say, side_card
from explorer.ui.shell.session import Session

RULE_NAMES = {rule.title: name for name, rule in RULES.items()}
METHOD_NAMES = {"Face (fast, accurate)": "face", "Kang and Yang's own": "paper"}
_TITLES = "Facial reduction", "Closed-form t", "Alternating projection", "Restarts"
STABILISER_NAMES = dict(zip(_TITLES, STABILISERS, strict=True))

#: The gallery, by its entries in the menu.
EXHIBITS = {f"Spectrahedron: {exhibit.title}": exhibit for exhibit in GALLERY.values()}

HELP = {
    "n": "The number of variables.",
    "d": "The degree of the monomials that index the rows; moments go up to degree 2d.",
    "seed": "Decides the random atoms and the objectives.",
    "rule": "Minimise a random linear objective, or take a rank-one ray wherever one can be found.",
    "method": "Kang and Yang's own method goes through CVXPY, and is slower and less accurate.",
}


def switched_on(paper: PaperOptions) -> list[str]:
    """The names of the stabilisers that are in use."""
    return [name for name in STABILISERS if getattr(paper, name)]


def with_stabilisers(paper: PaperOptions, names: list[str]) -> PaperOptions:
    """The same options, with just these stabilisers in use."""
    return replace(paper, **{name: name in names for name in STABILISERS})


class SettingsPanel:
    """The sidebar's controls for the example and for the settings of a run."""

    def __init__(self, session: Session, model: DecompositionModel) -> None:
        self._model, self._controls = model, Controls(session)
        widgets = pn.widgets

        def add(kind: type[Widget], label: str, name: str, **options: object) -> Widget:
            return self._controls.add(kind, label, partial(self._set, name), **options)

        self._widgets = {
            "example": add(
                widgets.Select,
                "Example",
                "example",
                options=self._sources(),
                description="The matrix to decompose.",
            ),
            "n": add(NumberField, "n", "n", description=HELP["n"]),
            "d": add(NumberField, "d", "d", description=HELP["d"]),
            "s": add(NumberField, "s", "s", description="The number of random atoms."),
            "seed": add(NumberField, "Seed", "seed", description=HELP["seed"]),
            "rule": add(
                widgets.Select, "Rule", "rule", options=RULE_NAMES, description=HELP["rule"]
            ),
            "method": add(
                widgets.Select, "Method", "method", options=METHOD_NAMES, description=HELP["method"]
            ),
            "solver": add(
                widgets.Select,
                "Solver",
                "solver",
                options=["auto"],
                description="auto needs no licence. MOSEK needs its extra and a licence.",
            ),
        }
        self._tolerance = self._controls.add(
            widgets.TextInput,
            "Tolerance",
            self._set_tolerance,
            placeholder="estimated from X",
            description="The relative noise level of X, such as 1e-6.",
        )
        self._stabilisers = self._controls.add(
            widgets.CheckBoxGroup,
            "Stabilisers",
            lambda names: self._set("paper", with_stabilisers(model.paper, names)),
            options=STABILISER_NAMES,
        )
        self._stabiliser_box = column(
            note("Kang and Yang's stabilisers. Switch one off to watch the iterates drift."),
            self._stabilisers,
            gap=2,
        )
        self._regime, self._error = note(), note()
        shown = self._widgets
        self.view = side_card(
            shown["example"],
            row(*(flexible(shown[name], 50) for name in "nds"), gap=6),
            self._regime,
            row(flexible(shown["seed"], 80), flexible(shown["rule"], 190), gap=6),
            fold(
                "Method and tolerance",
                shown["method"],
                self._stabiliser_box,
                shown["solver"],
                self._tolerance,
            ),
            self._error,
            gap=8,
        )
        model.param.watch(self._show, ["source", "error"], onlychanged=False)
        self._show()

    @property
    def _chosen(self) -> str:
        """The menu's entry: the example, or the title of a listed problem or spectrahedron."""
        model = self._model
        if model.example == "lmi":
            return next((t for t, shown in EXHIBITS.items() if shown.pencil == model.lmi), "lmi")
        listed = (
            t
            for t, q in QUESTIONS.items()
            if replace(q, order=model.problem.order) == model.problem
        )
        return next(listed, "problem") if model.example == "problem" else str(model.example)

    def _sources(self) -> dict[str, str]:
        """The menu of examples, from each title to its value."""
        sources = {"Random atoms": "random", **{title: name for name, title in TITLES.items()}}
        sources |= {title: title for title in EXHIBITS}
        sources |= {f"Minimise: {title}": title for title in QUESTIONS}
        if self._chosen == "lmi":
            sources["Your spectrahedron"] = "lmi"
        if self._chosen == "problem":
            sources["Your problem"] = "problem"
        if self._model.example == "atoms":
            sources["Your atoms"] = "atoms"
        if self._model.given:
            sources["Your matrix"] = "matrix"
        return sources

    def _set(self, name: str, value: Any) -> None:
        """Change one setting, and any others that it requires."""
        model, changes = self._model, {name: value}
        if name == "example" and value in QUESTIONS:
            changes = {"problem": QUESTIONS[value]}
        if name == "example" and value in EXHIBITS:
            changes = {"lmi": EXHIBITS[value].pencil, "point": EXHIBITS[value].point}
        if (name, value) == ("method", "paper"):
            changes["rule"] = "random"
        if name == "rule" and value != "random":
            changes["method"] = "face"
        if name == "example":
            changes["tolerance"] = None
        if name == "d" and model.example != "random" and model.source.planted:
            changes["atoms"] = model.source.planted
        at_end = model.k and model.k == len(model.steps)
        same_place = END if at_end else model.k
        model.configure(k=0 if name == "example" else same_place, **changes)

    def _set_tolerance(self, text: str) -> None:
        """Take a typed tolerance. An empty field has it estimated."""
        try:
            value: Any = float(text) if text.strip() else None
        except ValueError:
            value = text  # The model refuses it, in its own words.
        self._model.configure(tolerance=value, rank=None)

    def _show(self, *_: object) -> None:
        """Put the model's settings into the controls."""
        model, show = self._model, self._controls.show
        solvers = list(dict.fromkeys(["auto", "CLARABEL", "SCS", "CVXOPT", "MOSEK", model.solver]))
        extra: dict[str, Any] = {
            "example": {"options": self._sources()},
            "solver": {"options": solvers},
        }
        for name, shown in self._widgets.items():
            show(
                shown,
                self._chosen if name == "example" else getattr(model, name),
                **extra.get(name, {}),
            )
        cone, random = model.cone, model.example == "random"
        self._widgets["n"].visible = self._widgets["s"].visible = random
        self._widgets["d"].visible = bool(model.source.planted)
        show(self._tolerance, f"{model.tolerance:g}" if model.tolerance else "")
        show(self._stabilisers, switched_on(model.paper))
        self._stabiliser_box.visible = model.method == "paper"
        expected = regime(MomentCone(cone.n, cone.d), model.s) if random else ""
        size = f"X is a {cone.size} × {cone.size} matrix"
        if cone.has_atoms:
            variables = count(cone.n, "variable")
            size += f", whose rows are monomials in {variables}, of degree up to {cone.d}"
        say(self._regime, f"{size}. {expected}", "help")
        told_above = model.source.answer or cone.pencil
        say(self._error, "" if told_above else model.error, "error caret")
