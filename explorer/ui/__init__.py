"""Panel viewers over the models, for notebooks. The app composes the same pages."""

from typing import Any

import panel as pn

from explorer.models.decomposition import DecompositionModel
from explorer.models.sweep import SweepModel
from explorer.ui.app import create_app
from explorer.ui.decompose import DecomposePage
from explorer.ui.parts import column
from explorer.ui.ranks import RanksPage
from explorer.ui.session import Session
from explorer.ui.transition import TransitionPage

__all__ = ["DecompositionViewer", "RanksViewer", "TransitionViewer", "create_app", "extension"]


def extension() -> None:
    """Prepare a notebook for the viewers and plots. Scripts are embedded, so no network is needed."""
    import holoviews as hv

    pn.extension("plotly", inline=True)
    hv.Store.set_current_backend("bokeh")


class DecompositionViewer(pn.viewable.Viewer):
    """The Decompose page over a `DecompositionModel`, which from then on runs in the background."""

    def __init__(self, model: DecompositionModel | None = None, *, theme: str = "light") -> None:
        super().__init__()
        self.model = DecompositionModel() if model is None else model
        session = Session(theme=theme)
        self._view = session.themed(DecomposePage(session, self.model).view)

    def __panel__(self) -> Any:
        return self._view


class _SweepViewer(pn.viewable.Viewer):
    """An experiment page. A clicked trial opens under it, in the model `trial`."""

    _page: Any

    def __init__(self, model: SweepModel | None = None, *, theme: str = "light") -> None:
        super().__init__()
        self.model = SweepModel() if model is None else model
        self.trial: DecompositionModel | None = None
        self._session = Session(theme=theme)
        self._body = column(self._page(self._session, self.model, self._open_trial).view)
        self._view = self._session.themed(self._body)

    def _open_trial(self, settings: dict[str, Any], k: int) -> None:
        if self.trial is None:
            self.trial = DecompositionModel()
            self._body.append(DecomposePage(self._session, self.trial).view)
        self.trial.configure(k=k, **settings)

    def __panel__(self) -> Any:
        return self._view


class TransitionViewer(_SweepViewer):
    """The Phase transition page over a `SweepModel`."""

    _page = TransitionPage


class RanksViewer(_SweepViewer):
    """The Ray ranks page over a `SweepModel`."""

    _page = RanksPage
