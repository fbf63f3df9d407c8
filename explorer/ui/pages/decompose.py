"""The Decompose page."""

from explorer.models.decomposition import DecompositionModel
from explorer.plots.steps import faces_chart, progress_chart
from explorer.ui.panels.atoms import AtomsPanel
from explorer.ui.panels.exports import ExportPanel
from explorer.ui.panels.face import FacePanel
from explorer.ui.panels.inspector import Inspector
from explorer.ui.panels.own_matrix import OwnMatrixPanel
from explorer.ui.panels.points import PointsPanel
from explorer.ui.panels.settings import SettingsPanel
from explorer.ui.panels.transport import StepTable, Transport, Verdict
from explorer.ui.shell.live import LiveChart
from explorer.ui.shell.parts import column, note, row, say, sidebar
from explorer.ui.shell.session import Session


class DecomposePage:
    def __init__(self, session: Session, model: DecompositionModel, view: str = "2d") -> None:
        self._session, self._model = session, model
        session.drive(model)
        self.face = FacePanel(session, model, view=view)
        self._notice = note()
        self._main = column(
            self._notice,
            PointsPanel(session, model).view,
            Transport(session, model).view,
            Verdict(model).view,
            row(self.face.section_card, self.face.spectrum_card),
            basis=560,
            grow=1000,
        )
        self._side = sidebar(SettingsPanel(session, model).view)
        self.view = row(self._side, self._main)
        model.param.watch(self._describe, "source")
        self._describe()
        session.after_load(self._add_details)

    def _describe(self, *_: object) -> None:
        say(self._notice, self._model.source.notice, "notice")

    def _add_details(self) -> None:
        """What lies below the first screen, built once that has been sent."""
        session, model = self._session, self._model
        faces = LiveChart(session, faces_chart(model.steps, model.k))
        progress = LiveChart(session, progress_chart(model.steps, model.k))

        def follow(*_: object) -> None:
            faces.show(faces_chart(model.steps, model.k))
            progress.show(progress_chart(model.steps, model.k))

        model.param.watch(session.unhurried(follow), ["k", "steps"])
        details = column(
            row(AtomsPanel(session, model).card, StepTable(session, model).view),
            row(*Inspector(session, model).cards),
            row(faces.card(), progress.card()),
        )
        self._side.extend([OwnMatrixPanel(session, model).view, ExportPanel(model).view])
        self._main.append(details)
