"""One button that asks of a matrix or a ray: does it come from a measure?"""

from collections.abc import Callable
from functools import partial
from html import escape

import panel as pn
from panel.viewable import Viewable

from explorer.algebra.polynomials import PLANE
from explorer.algebra.printing import latex, text_terms
from explorer.algebra.variables import subscript
from explorer.checks.proofs import Certificate
from explorer.engine.settings import Settings
from explorer.engine.step import Step
from explorer.files.reports import atoms_csv
from explorer.geometry.cones.base import Cone
from explorer.models.decomposition import DecompositionModel
from explorer.models.jobs import Post
from explorer.plots.drawing.chart import Chart
from explorer.plots.drawing.scene import Scene
from explorer.plots.points.atoms import atoms_chart
from explorer.plots.points.proof import proof_chart, signed_points
from explorer.questions.measures.find_measure import measure_of
from explorer.questions.measures.question import Finding
from explorer.ui.panels.stage import StagePanel
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import button, column, download, html, note, row, say, widget
from explorer.ui.shell.session import Latest, Session
from explorer.views.plane import plane_of


def finding_html(found: Finding, cone: Cone, subject: str) -> str:
    """The summary of a finding about a `subject`, such as "X", with the polynomial of its proof."""
    markup = f'<p class="sentence finding"><b>{subject}.</b> {escape(found.summary)}</p>'
    if proof := found.certificate:
        terms = " ".join(
            f"<span>{escape(t)}</span>" for t in text_terms(proof.polynomial, cone.variables)
        )
        markup += f'<div class="scroll polynomial" tabindex="0">p = {terms}</div>'
    return markup


def finding_lines(found: Finding, cone: Cone, subject: str) -> list[str]:
    """The same as `finding_html`, as lines of plain text."""
    lines = [f"{subject}. {found.summary}"]
    if proof := found.certificate:
        lines.append("p = " + " ".join(text_terms(proof.polynomial, cone.variables)))
    return lines


def subject_of(step: Step | None) -> str:
    """What a finding is about: a step's ray, or X for None."""
    return f"Ray {step.k}" if step else "X"


def measure_search(
    model: DecompositionModel, step: Step | None, constraints: str = ""
) -> Callable[[Callable[[str], None]], tuple[Finding, Chart | None]]:
    """A search for a measure of a step's ray, or of X for None, which any thread can run.

    It takes a function that hears of its progress, and returns the finding with its picture.
    """
    matrix = step.t * step.ray if step else model.matrix
    cone = model.cone
    settings = Settings(seed=model.seed, tolerance=None if step else model.tolerance)
    name = "t{0}M{0}".format(subscript(step.k)) if step else "X"
    scene = Scene.of(model.steps, cone, around=model.source.face)

    def search(progress: Callable[[str], None]) -> tuple[Finding, Chart | None]:
        found = measure_of(name, matrix, cone, settings, progress, constraints)
        chart = atoms_chart(found.atoms, cone.variables) if len(found.atoms.points) else None
        if (
            isinstance(found.certificate, Certificate)
            and cone.n == PLANE
            and (plane := plane_of(matrix, cone))
        ):
            chart = proof_chart(found.certificate.polynomial, plane, *signed_points(scene, step))
        return found, chart

    return search


def finding_parts(found: Finding, cone: Cone, subject: str) -> list[Viewable]:
    """The summary, with the proof or the measure to take away."""
    parts = [html(finding_html(found, cone, subject))]
    if proof := found.certificate:
        files = row(
            download("Proof (.json)", "certificate.json", proof.to_json),
            download(
                "LaTeX (.tex)", "polynomial.tex", partial(latex, proof.polynomial, cone.variables)
            ),
        )
        parts.append(files)
    elif len(found.atoms.points):
        parts.append(
            download("Measure (.csv)", "measure.csv", partial(atoms_csv, found.atoms, cone))
        )
    return parts


class MeasurePanel:
    """Asks whether X, or the ray of the present step, has a measure.

    A `stage` can ask about the ray too, and repeats the answer.
    """

    def __init__(
        self,
        session: Session,
        model: DecompositionModel,
        of_matrix: bool = True,
        stage: StagePanel | None = None,
    ) -> None:
        self._session, self._model, self._stage = session, model, stage
        ask_of_ray = partial(self._ask, lambda: model.current)
        self._search = Latest(session, partial(self._end, kind="error caret"))
        self._whole = button(session, "Is X from a measure?", partial(self._ask, lambda: None))
        self._ray = button(session, "Is this ray from a measure?", ask_of_ray)
        self._cancel = button(session, "Cancel the search", self._cancelled)
        self._of_matrix, self._cancel.visible = of_matrix, False
        self._status, self._answer = note(), column()
        self._set = widget(
            pn.widgets.TextInput,
            "Where its atoms may lie",
            placeholder="anywhere; or x >= 0; x^2 + y^2 <= 1",
            css_classes=["statements"],
            visible=False,
        )
        self.buttons = row(self._whole, self._ray, self._cancel)
        self.view = column(self.buttons, self._set, self._status, self._answer, gap=6)
        model.param.watch(self._forget, "source")
        model.param.watch(session.unhurried(self._offer), ["k", "source"])
        self._offer()
        if stage:
            stage.ask_of_ray = ask_of_ray
            stage.show_aside()

    def _offer(self) -> None:
        has_atoms = self._model.cone.has_atoms
        self._whole.visible = has_atoms and self._of_matrix
        self._ray.visible = has_atoms and self._model.current is not None
        self._set.visible = self._set.visible and has_atoms

    def _forget(self, *_: object) -> None:
        self._search.cancel()
        self._end("", "help")
        if self._answer.objects:
            self._answer.objects = []

    def _cancelled(self) -> None:
        self._search.cancel()
        self._end("The search was cancelled.", "help")

    def _end(self, text: str, kind: str) -> None:
        self._cancel.visible = False
        self._tell(text, kind)

    def _tell(self, text: str, kind: str) -> None:
        say(self._status, text, kind)
        if self._stage:
            self._stage.show_aside([text] if text else [])

    def _ask(self, chosen: Callable[[], Step | None]) -> None:
        """Start `find_measure` on the ray of the `chosen` step, or on X if that gives None."""
        step, cone = chosen(), self._model.cone
        search = measure_search(self._model, step, self._set.value_input.strip())

        def work(post: Post) -> None:
            found, chart = search(lambda text: post(partial(self._tell, text, "notice")))
            post(partial(self._show, found, chart, cone, subject_of(step)))

        self._forget()
        self._cancel.visible = True
        self._set.visible = self._of_matrix
        self._tell("Searching…", "notice")
        self._search.stream(work)

    def _show(self, found: Finding, chart: Chart | None, cone: Cone, subject: str) -> None:
        self._end("", "help")
        parts = finding_parts(found, cone, subject)
        cards = [LiveChart(self._session, chart, 400).card(basis=340)] if chart else []
        self._answer.objects = [row(column(*parts, basis=340, card=True), *cards)]
        if self._stage:
            self._stage.show_aside(finding_lines(found, cone, subject), chart)
