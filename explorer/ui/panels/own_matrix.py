"""Upload and paste, with what the file cannot say itself: shape, order, degree and rank."""

from functools import partial
from html import escape
from typing import Any

import panel as pn
from panel.widgets import Widget

from explorer.algebra.text.pencils import looks_like_pencil
from explorer.checks.membership import Indefinite, checked_input
from explorer.engine.result import Decomposition
from explorer.engine.settings import Settings
from explorer.engine.steps import Run
from explorer.engine.summary import describe_noise
from explorer.errors import InputError
from explorer.files.content import Loaded
from explorer.files.load import read
from explorer.files.load_run import is_run, read_run
from explorer.files.orders import ORDERS
from explorer.limits import MAX_PENCIL_TEXT
from explorer.models.decomposition import DecompositionModel
from explorer.models.sources import Source
from explorer.questions.extraction.lower_degree import lower_degree, settled
from explorer.questions.extraction.result import Extraction, table
from explorer.questions.held_points import points_of_refused
from explorer.questions.measures.find_measure import find_measure
from explorer.questions.measures.question import Finding
from explorer.questions.spectrahedra.spectrahedron import Spectrahedron, spectrahedron_from
from explorer.ui.panels.measure import finding_parts
from explorer.ui.shell.components import Text, Upload
from explorer.ui.shell.parts import (
    Controls,
    button,
    column,
    flexible,
    fold,
    html,
    note,
    row,
    say,
    side_card,
)
from explorer.ui.shell.session import Latest, Session

#: What a file holds: a pencil, or a matrix with its saved run or its proof of no measure, if any.
Opened = Spectrahedron | tuple[Source, Decomposition | Finding | None]

#: A longer number in a field is passed on as text, which the reader refuses by name.
SHAPE_DIGITS = 8

#: The points that a refusal lists.
QUOTED_POINTS = 12


class OwnMatrixPanel:
    """Uploading or pasting a matrix, with its shape, its order and its rank."""

    def __init__(self, session: Session, model: DecompositionModel) -> None:
        self._session, self._model = session, model
        self._controls = Controls(session)
        self._file: tuple[str, bytes] | None = None
        self._suggested = 0
        #: The options, and their values, that would mend the last refusal.
        self._fitting: list[tuple[str, str]] = []
        self._error = note()
        self._status = note()
        self._noise = note()
        self._advice = note()
        self._finding = column()
        self._orders = Text(lambda index: session.clicked(partial(self._mend, index)))
        self._reading = Latest(session, self._refused)
        self._advising = Latest(session, lambda _: None)

        def option(kind: type[Widget], label: str, text: str, **options: object) -> Widget:
            return self._controls.add(
                kind, label, lambda _: self._read(), description=text, **options
            )

        number = partial(option, pn.widgets.TextInput, placeholder="auto")
        self._options = {
            "n": number("Its n", "The number of variables; inferred where only one choice fits."),
            "d": number("Its d", "The degree of the rows' monomials; inferred likewise."),
            "degree": number("Degree", "Use only the leading block of this degree."),
            "variable": number("Variable", "Which one of a workspace, such as M or result.M."),
            "order": option(
                pn.widgets.Select,
                "Monomial order",
                "Labels in the file overrule this.",
                options=list(ORDERS),
            ),
        }
        self._rank = self._controls.slider("Rank cut", lambda r: model.configure(rank=r), "rank", 1)
        self._automatic = button(session, "Cut by the noise", lambda: model.configure(rank=None))
        self._use_degree = button(session, "Use that block", self._take_advice)
        self._cut = column(self._rank, self._noise, self._automatic, self._advice, self._use_degree)
        numbers = row(*(flexible(self._options[name], 60) for name in ("n", "d", "degree")), gap=6)
        self.view = side_card(
            html("<h3>Your matrix</h3>"),
            Upload(self._received, self._refused),
            note(
                "A matrix, blocks or moments: .npy, .npz, .mat, JSON, CSV, xlsx; a saved run; or "
                "a pencil such as [[1, x], [x, y]]."
            ),
            fold("Shape and order", numbers, self._options["order"], self._options["variable"]),
            self._status,
            self._error,
            self._finding,
            self._orders,
            self._cut,
        )
        model.param.watch(self._show, ["result", "source"])
        self._show()

    def _received(self, name: str, content: bytes) -> None:
        """Read a file that has been uploaded or pasted."""
        self._file = name, content
        self._controls.show(self._options["degree"], "")  # They belonged to the last file.
        self._controls.show(self._options["variable"], "")
        with self._session.batch():
            self._read()

    def _refused(self, message: str) -> None:
        """Show why a file was refused, with a button for each setting that could mend it."""
        say(self._status, "", "help")
        say(self._error, message, "error")
        words = {"order": "Read it in the order", "variable": "Use"}
        self._orders.value = "".join(
            f'<button class="plain" data-value="{j}">{words[option]} {escape(value)}</button>'
            for j, (option, value) in enumerate(self._fitting)
        )

    def _mend(self, index: int) -> None:
        for option, value in self._fitting[index : index + 1]:
            self._controls.show(self._options[option], value)
            self._read()

    def _read(self) -> None:
        """Read the present file on a thread, with the options as they are typed."""
        if self._file is None:
            return
        name, content = self._file
        typed = {key: shown.value.strip() for key, shown in self._options.items()}
        options: dict[str, Any] = {
            k: int(v) if v.isascii() and v.isdigit() and len(v) <= SHAPE_DIGITS else v
            for k, v in typed.items()
            if v
        }
        tolerance = self._model.tolerance
        title = repr(name) if name else "The pasted text"

        def opened() -> Opened:
            try:
                if is_run(content) and "degree" not in options:
                    result = read_run(content)
                    code = f"saved = explorer.load_run({name!r})\n"
                    code += "X, cone = saved.matrix, saved.cone"
                    notice = f"{title} is a saved run, verified again."
                    return Source(result.matrix, result.cone, None, notice, code), result
                loaded = _read_or_pencil(content, tolerance=tolerance, **options)
                if isinstance(loaded, Spectrahedron):
                    return loaded
                disproved = _check(loaded, tolerance)
            except InputError as error:
                self._fitting = [("order", order) for order in getattr(error, "orders", ())]
                self._fitting += [("variable", name) for name in getattr(error, "variables", ())]
                raise InputError(
                    f"{title} was not used, and the earlier run stays on screen. {error}"
                ) from error
            arguments = "".join(f", {key}={value!r}" for key, value in options.items())
            code = f"X, cone = explorer.load({name!r}{arguments})" if name else ""
            notice = " ".join([f"{title}:", loaded.warning, *loaded.notes])
            return Source(loaded.matrix, loaded.cone, None, notice, code), disproved

        self._fitting, self._orders.value = [], ""
        self._finding.clear()
        say(self._error, "", "error")
        say(self._status, "Reading…", "help")
        self._reading.request(opened, self._use)

    def _use(self, opened: Opened) -> None:
        """Hand what was read to the model: a pencil, a saved run or a matrix."""
        say(self._status, "", "help")
        if isinstance(opened, Spectrahedron):
            return self._model.configure(lmi=opened, tolerance=None)
        source, result = opened
        if isinstance(result, Finding):
            earlier = "It is outside the cone and has no steps, so the earlier run stays on screen."
            self._finding.objects = [
                *finding_parts(result, source.cone, "Your matrix"),
                note(f"{source.notice} {earlier}"),
            ]
        elif result:
            self._model.show_result(result, source)
        else:
            self._model.configure(example="matrix", given=source)

    def _show(self, *_: object) -> None:
        """Show how the rank of a user's matrix was chosen, and seek a lower degree if needed."""
        model, result = self._model, self._model.result
        self._advising.cancel()
        self._advise(None)
        self._cut.visible = model.example == "matrix"
        if result is None or model.example != "matrix":
            return
        size = model.cone.size
        self._controls.show(self._rank, max(result.noise.rank, 1), end=max(size, 2))
        say(self._noise, describe_noise(result.noise, size), "help")
        self._automatic.visible = model.rank is not None
        if not settled(result):
            self._advising.request(
                partial(lower_degree, result.target.data, model.tolerance), self._advise
            )

    def _advise(self, advice: tuple[int, str] | None) -> None:
        self._suggested, text = advice or (0, "")
        say(self._advice, text, "notice")
        self._use_degree.visible = bool(advice and self._file)

    def _take_advice(self) -> None:
        self._controls.show(self._options["degree"], str(self._suggested))
        self._read()


def _read_or_pencil(content: bytes, **options: Any) -> Loaded | Spectrahedron:
    """A text that holds no matrix of numbers may hold one of formulas."""
    try:
        return read(content, **options)
    except InputError:
        text = content[: MAX_PENCIL_TEXT + 1].decode("utf-8-sig", errors="replace").strip()
        if "\ufffd" in text or not looks_like_pencil(text):
            raise
    return spectrahedron_from(text)


def _check(loaded: Loaded, tolerance: float | None) -> Finding | None:
    """Refuse here, so that the message stands beside the upload, with any points that X holds.

    An indefinite X that holds none gets its proof of no measure instead.
    """
    try:
        Run(checked_input(loaded.matrix, loaded.cone), Settings(tolerance=tolerance))
    except InputError as error:
        if not (found := points_of_refused(loaded.matrix, loaded.cone, tolerance)):
            if isinstance(error, Indefinite) and loaded.cone.has_atoms:
                finding = find_measure(loaded.matrix, loaded.cone, tolerance=tolerance)
                if finding.certificate:
                    return finding
            raise
        raise error.followed_by(_listed(found)) from error
    return None


def _listed(found: Extraction) -> str:
    points = "; ".join(f"({', '.join(row[1:])})" for row in table(found)[:QUOTED_POINTS])
    more = "; …" if len(found.points) > QUOTED_POINTS else ""
    return f"It does hold points: {points}{more}. {found.summary}" if points else found.summary
