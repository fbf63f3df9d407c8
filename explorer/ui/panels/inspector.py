"""One ray, closely: its entries, spectrum, kernel and the margin of its check."""

import json
from html import escape

from explorer.algebra.printing import polynomial_text
from explorer.engine.step import Step
from explorer.files.reports import ray_report
from explorer.geometry.cones.base import Cone
from explorer.geometry.kernel import kernel_basis
from explorer.models.decomposition import DecompositionModel
from explorer.plots.drawing.chart import Chart
from explorer.plots.matrices.spectra import ray_spectrum_chart
from explorer.plots.matrices.steps import matrix_chart, ray_chart
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import column, download, html, say
from explorer.ui.shell.session import Latest, Session

#: Rows past which the kernel is neither listed nor offered for download.
MAX_ROWS = 250

#: Kernel polynomials that are listed.
SHOWN_POLYNOMIALS = 12


class Inspector:
    """Shows ray k of a model, and X itself before the first step."""

    def __init__(self, session: Session, model: DecompositionModel) -> None:
        self._model = model
        self._heat = LiveChart(session, matrix_chart("The matrix X", model.matrix, model.cone), 300)
        self._spectrum = LiveChart(session, ray_spectrum_chart(None, model.cone), 300)
        self._text = html()
        self._download = download(
            "Download ray",
            "ray.json",
            lambda: json.dumps(ray_report(model.steps[model.k - 1], model.cone)),
        )
        self.cards = [
            self._heat.card(basis=330),
            self._spectrum.card(basis=260),
            column(self._text, self._download, basis=300, card=True),
        ]
        self._latest = Latest(session, lambda text: say(self._text, text, "error"))
        model.param.watch(session.unhurried(self._show), ["k", "source"])
        self._show()

    def _show(self, *_: object) -> None:
        """Draw the present ray, or X before the first step."""
        step, cone, matrix = self._model.current, self._model.cone, self._model.matrix
        self.cards[1].visible = step is not None
        # Not `disabled`: Panel's download button fails if that changes before it is drawn.
        self._download.visible = step is not None and cone.size <= MAX_ROWS
        self._latest.request(
            lambda: (
                ray_chart(step, cone) if step else matrix_chart("The matrix X", matrix, cone),
                ray_spectrum_chart(step, cone),
                check_html(step, cone),
            ),
            self._apply,
        )

    def _apply(self, drawn: tuple[Chart, Chart, str]) -> None:
        self._heat.show(drawn[0])
        self._spectrum.show(drawn[1])
        self._text.value = drawn[2]


def check_html(step: Step | None, cone: Cone) -> str:
    """The result of a ray's check and its kernel, as HTML."""
    title = '<div class="heading"><b>Check and kernel</b></div>'
    if step is None:
        return (
            f'{title}<p class="help">Each ray is checked to be extreme and inside the cone. '
            "Its margin and its kernel appear here.</p>"
        )
    check = step.check
    if check.fault:
        verdict = f"Not verified: {escape(check.fault)}."
    elif step.ray_rank == 1:
        verdict = "Extreme, as every rank-one element is (margin 1)."
    else:
        verdict = (
            "Extreme: only its own multiples lie in its face. That check passed with a margin of "
            f"{check.margin:.2g}, on a scale from 0 (failed) to 1."
        )
    text = f"{title}<p>{verdict} It meets the constraints to {check.defect:.1e}.</p>"
    count = cone.size - step.ray_rank
    if not count or cone.size > MAX_ROWS:
        return f"{text}<p>Its kernel has dimension {count}.</p>"
    moments = cone.has_atoms
    labels = (
        cone.labels if moments or not cone.rays_by_rank else [f"e{label}" for label in cone.labels]
    )
    lines = [
        polynomial_text(row, labels) for row in kernel_basis(step.ray_factor)[:SHOWN_POLYNOMIALS]
    ]
    more = f", the first {len(lines)} of {count}" if count > len(lines) else ""
    listed = "".join(f"<p>{escape(line)}</p>" for line in lines)
    kind = ", as polynomials" if moments else ""
    return (
        f'{text}<p>Kernel{kind}{more}:</p><div class="scroll kernel" '
        f'tabindex="0" style="max-height:190px">{listed}</div>'
    )
