"""What the two experiment pages share: the controls of a sweep."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
from panel.widgets import Widget

from explorer.errors import InputError
from explorer.experiments.all_pairs import all_pairs_csv, named_table
from explorer.models.sweep import SweepModel
from explorer.ui.panels.settings import (
    HELP,
    METHOD_NAMES,
    RULE_NAMES,
    STABILISER_NAMES,
    switched_on,
    with_stabilisers,
)
from explorer.ui.shell.components import NumberField
from explorer.ui.shell.parts import (
    Controls,
    button,
    download,
    flexible,
    fold,
    note,
    row,
    say,
    side_card,
)
from explorer.ui.shell.session import Session

#: Shows a trial in Decompose, given its settings and a step.
OpenTrial = Callable[[dict[str, Any], int], None]

OVERLAY = "Overlay both rules"


class SweepPanel:
    """The sidebar's controls for a sweep, with its progress and its downloads."""

    def __init__(self, session: Session, model: SweepModel, overlay: bool) -> None:
        self._model, self._controls = model, Controls(session)
        model.dispatch = session.dispatch
        session.on_close(model.stop)
        widgets = pn.widgets

        def add(kind: type[Widget], label: str, name: str, **options: object) -> Widget:
            described = {"description": HELP[name]} if name in HELP else {}
            return self._controls.add(
                kind, label, partial(self._set, name), **{**described, **options}
            )

        shown = self._widgets = {
            "n": add(NumberField, "n", "n"),
            "d": add(NumberField, "d", "d"),
            "trials": add(
                NumberField,
                "Trials",
                "trials",
                description="How many to run, or to add, for each s.",
            ),
            "rule": add(widgets.Select, "Rule", "rule", options=RULE_NAMES),
            "method": add(widgets.Select, "Method", "method", options=METHOD_NAMES),
            "seed": add(NumberField, "Seed", "seed"),
        }
        # Bokeh's single checkbox has no label that a screen reader finds.
        self._compare = self._controls.add(
            widgets.CheckBoxGroup,
            "",
            lambda on: self._set("compare", bool(on)),
            options=[OVERLAY],
            visible=overlay,
        )
        self._stabilisers = self._controls.add(
            widgets.CheckBoxGroup,
            "Stabilisers",
            lambda names: self._set("paper", with_stabilisers(model.paper, names)),
            options=STABILISER_NAMES,
        )
        self._start = button(session, "Start", partial(self._guarded, model.start), primary=True)
        self._stop = button(session, "Stop", model.stop)
        self._add = button(session, "Add trials", partial(self._guarded, model.add_trials))
        self._switch = button(session, "", model.switch_trials)
        self._status, self._error = note(), note()
        self._downloads = {
            table: download(f"{table.title()} (.csv)", self._file(table), partial(self._csv, table))
            for table in ("summary", "rays")
        }
        widths = {"n": 50, "d": 50, "trials": 70}
        self.view = side_card(
            row(*(flexible(shown[name], width) for name, width in widths.items()), gap=6),
            shown["rule"],
            self._compare,
            fold("Method and seed", shown["method"], self._stabilisers, shown["seed"]),
            row(self._start, self._stop, self._add, gap=6),
            self._status,
            self._switch,
            self._error,
            row(
                *self._downloads.values(),
                download("All 12 pairs (.csv)", "all-pairs.csv", all_pairs_csv),
                gap=4,
            ),
            gap=8,
        )
        model.param.watch(self._show, ["studies", "running", "error", "compare", *shown])
        self._show()

    def _file(self, table: str) -> str:
        experiment = self._model.study.experiment
        return f"{table}-n{experiment.n}-d{experiment.d}.csv"

    def _csv(self, table: str) -> str:
        """The table of this name from each study, under one header."""
        parts = [
            named_table(study, getattr(study, table)).to_csv(
                header=not index, index=table == "summary"
            )
            for index, study in enumerate(self._model.studies.values())
        ]
        return "".join(parts)

    def _set(self, name: str, value: Any) -> None:
        """Change one setting, and any others that it requires."""
        changes = {name: value}
        if (name, value) == ("method", "paper"):
            changes.update(rule="random", compare=False)
        if (name == "rule" and value != "random") or (name, value) == ("compare", True):
            changes["method"] = "face"
        low, high = getattr(self._model.param[name], "bounds", None) or (None, None)
        if low is not None and (not isinstance(value, int) or not low <= value <= (high or value)):
            most = f" and at most {high:,}" if high else ""
            self._model.error = f"{name} must be a whole number of at least {low}{most}."
        else:
            self._model.param.update(**changes)
        self._show()

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            action()
        except InputError as error:
            self._model.error = str(error)

    def _show(self, *_: object) -> None:
        """Put the model's settings and progress into the controls."""
        model = self._model
        for name, shown in self._widgets.items():
            self._controls.show(shown, getattr(model, name))
        self._controls.show(
            self._stabilisers, switched_on(model.paper), visible=model.method == "paper"
        )
        self._controls.show(self._compare, [OVERLAY] if model.compare else [])
        self._start.disabled = self._add.disabled = model.running
        self._switch.param.update(
            visible=model.other_trials and not model.running,
            label="Show the live trials" if model.stored else "Show the stored trials",
        )
        for table, offer in self._downloads.items():
            offer.filename = self._file(table)
        self._stop.disabled = not model.running
        summary = model.study.summary
        counts = (
            sorted({int(summary.trials.min()), int(summary.trials.max())}) if len(summary) else []
        )
        each = (
            f"{' to '.join(map(str, counts))} trials for each s; {summary.failed.sum()} failed "
            "numerically."
        )
        if model.running:
            status = f"Running live: {model.done} of {model.total} trials."
        elif model.stored:
            status = (
                f"Stored results, shipped with the package: {each} Start runs {model.trials} live "
                "trials for each s in their place."
            )
        elif counts:
            stopped = ", stopped" if model.done < model.total else ""
            status = f"Live results{stopped}: {each}"
        else:
            status = "No trials yet for these settings. Press Start."
        say(self._status, status, "notice")
        say(self._error, model.error, "error")
