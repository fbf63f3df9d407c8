"""The pages as viewers for a notebook."""

from importlib.util import find_spec
from typing import Any

import panel as pn
from panel.viewable import Viewable

from explorer.models.decomposition import DecompositionModel
from explorer.models.sweep import SweepModel
from explorer.plots.notebook import prepare_notebook, prepare_notebook_once
from explorer.ui.pages.decompose import DecomposePage
from explorer.ui.pages.ranks import RanksPage
from explorer.ui.pages.transition import TransitionPage
from explorer.ui.shell.components import Beacon
from explorer.ui.shell.internals import rendered_roots
from explorer.ui.shell.parts import column
from explorer.ui.shell.session import Session

#: Seconds that a viewer waits for its pictures before it is displayed.
FIRST_PICTURES = 3.0

#: The values of `pn.config.comms` under which Panel talks to the browser through `jupyter_bokeh`.
WIDGET_LINKS = ("ipywidgets", "vscode")

NO_JUPYTER_BOKEH = (
    "This editor shows a viewer through the package jupyter_bokeh, which is not installed. Run "
    "`%pip install jupyter_bokeh`, and restart the kernel."
)


def extension() -> None:
    """Prepare a notebook for the viewers and plots. Call it once, before the first is shown.

    The scripts are embedded in the notebook, so the viewers need no network. If it was not called,
    the first viewer or plot calls it, and that cell's output must then be kept.

    Example:
        >>> ui.extension()
    """
    prepare_notebook()


class _Viewer(pn.viewable.Viewer):
    def __init__(self, theme: str) -> None:
        super().__init__()
        prepare_notebook_once()
        self._session = Session(theme=theme)
        self._body = column()
        self._view = self._session.themed(self._body)
        self._view.insert(0, Beacon(self._drawn))
        self._displayed_at = 0

    def __panel__(self) -> Viewable:
        return self._view

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> object:
        """The output holds the pictures as they are now, so that it can show them by itself."""
        over_widgets = pn.config.comms in WIDGET_LINKS
        if over_widgets and not find_spec("jupyter_bokeh"):
            return {"text/plain": NO_JUPYTER_BOKEH}, {}
        self._session.catch_up(FIRST_PICTURES)
        bundle = super()._repr_mimebundle_(include, exclude)
        self._displayed_at = self._session.redraws
        if not over_widgets and (roots := rendered_roots(self._view)):
            roots[-1].tags = ["embedded"]  # Panel sends no updates for such a root.
        return bundle

    def _drawn(self) -> None:
        """A browser drops updates until it has drawn the view, so resend all if it changed."""
        with self._session.batch():
            self._session.heard()
            for root in rendered_roots(self._view) or []:
                root.tags = []
            if self._session.redraws != self._displayed_at:
                self._displayed_at, content = self._session.redraws, list(self._body)
                self._body.objects = []
                self._body.objects = content


class DecompositionViewer(_Viewer):
    """The Decompose page, for a notebook.

    Args:
        model: A `DecompositionModel`, which from then on computes in the background.
            By default the viewer makes one.
        theme: "light" or "dark".

    Example:
        >>> viewer = ui.DecompositionViewer(explorer.DecompositionModel(n=2, d=3, s=8))
        >>> viewer.model.cone
        MomentCone(n=2, d=3)
    """

    def __init__(self, model: DecompositionModel | None = None, *, theme: str = "light") -> None:
        super().__init__(theme)
        self.model = DecompositionModel() if model is None else model
        self._session.drive(self.model, patience=1.0)
        self._body.append(DecomposePage(self._session, self.model).view)


class _SweepViewer(_Viewer):
    """An experiment page. A clicked trial opens under it, in the model `trial`."""

    _page: Any

    def __init__(self, model: SweepModel | None = None, *, theme: str = "light") -> None:
        super().__init__(theme)
        self.model = SweepModel() if model is None else model
        self.trial: DecompositionModel | None = None
        self._body.append(self._page(self._session, self.model, self._open_trial).view)

    def _open_trial(self, settings: dict[str, Any], k: int) -> None:
        if self.trial is None:
            self.trial = DecompositionModel()
            self._body.append(DecomposePage(self._session, self.trial).view)
        self.trial.configure(k=k, **settings)


class TransitionViewer(_SweepViewer):
    """The Phase transition page, for a notebook. A trial that is clicked opens under it.

    Args:
        model: A `SweepModel`. By default the viewer makes one.
        theme: "light" or "dark".

    Example:
        >>> viewer = ui.TransitionViewer(explorer.SweepModel(n=4, d=2))
        >>> viewer.model.study
        <Study of 1400 trials at n=4, d=2>
    """

    _page = TransitionPage


class RanksViewer(_SweepViewer):
    """The Ray ranks page, for a notebook. A trial that is clicked opens under it.

    Args:
        model: A `SweepModel`. By default the viewer makes one.
        theme: "light" or "dark".

    Example:
        >>> viewer = ui.RanksViewer(explorer.SweepModel(n=3, d=2, s=9))
        >>> viewer.model.s
        9
    """

    _page = RanksPage
