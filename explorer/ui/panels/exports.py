"""Taking a run away: files, and Python that reproduces it."""

from html import escape

from explorer.files.reports import atoms_csv
from explorer.files.save_run import run_bytes
from explorer.models.decomposition import DecompositionModel
from explorer.models.snippets import python_code
from explorer.plots.stage.export import MAX_EXPORT_SIZE, run_html
from explorer.ui.shell.parts import download, fold, html, row, side_card


class ExportPanel:
    """The downloads of a run: its atoms, its file, its page and its Python."""

    def __init__(self, model: DecompositionModel) -> None:
        self._model = model
        self._atoms = download(
            "Atoms (.csv)", "atoms.csv", lambda: atoms_csv(model.result.atoms, model.cone)
        )
        self._run = download("Run (.npz)", "run.npz", lambda: run_bytes(model.result))
        self._page = download(
            "Page (.html)",
            "run.html",
            lambda: run_html(model.result, model.source.planted, model.source.face),
        )
        script = download("Python (.py)", "run.py", lambda: python_code(model))
        self._code = html()
        self.view = side_card(
            html("<h3>Take it away</h3>"),
            row(self._atoms, self._run, self._page, script, gap=4),
            fold("Show the Python", self._code),
        )
        model.param.watch(self._show, ["result", "source"])
        self._show()

    def _show(self, *_: object) -> None:
        """Offer the downloads that the run allows, and its Python."""
        model, waiting = self._model, self._model.result is None
        self._run.disabled = waiting
        self._atoms.disabled = waiting or not model.cone.has_atoms
        self._page.disabled = waiting or not model.steps or model.cone.size > MAX_EXPORT_SIZE
        self._code.value = f"<pre>{escape(python_code(model))}</pre>"
