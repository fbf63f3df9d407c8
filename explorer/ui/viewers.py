"""The pages as viewers for a notebook."""

from typing import Any

import panel as pn

from explorer.models.decomposition import DecompositionModel
from explorer.models.sweep import SweepModel
from explorer.ui.pages.decompose import DecomposePage
from explorer.ui.pages.ranks import RanksPage
from explorer.ui.pages.transition import TransitionPage
from explorer.ui.shell.components import Beacon
from explorer.ui.shell.internals import rendered_roots
from explorer.ui.shell.parts import column
from explorer.ui.shell.session import Session


def extension() -> None:
    """Prepare a notebook for the viewers and plots. Its scripts are embedded: no network."""
    import holoviews as hv

    pn.config.inline = True
    hv.extension("bokeh", inline=True, logo=False)  # This loads Panel's extension too.


class _Viewer(pn.viewable.Viewer):
    def __init__(self, theme: str) -> None:
        super().__init__()
        self._session = Session(theme=theme)
        self._body = column()
        self._view = self._session.themed(self._body)
        self._view.append(Beacon(self._drawn))
        self._displayed_at = 0

    def __panel__(self) -> Any:
        return self._view

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        bundle = super()._repr_mimebundle_(include, exclude)
        self._displayed_at = self._session.redraws
        for root in (rendered_roots(self._view) or [])[-1:]:
            root.tags = ["embedded"]  # Panel sends no updates for such a root.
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
    """The Decompose page over a `DecompositionModel`, which from then on runs in the background."""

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
    """The Phase transition page over a `SweepModel`."""

    _page = TransitionPage


class RanksViewer(_SweepViewer):
    """The Ray ranks page over a `SweepModel`."""

    _page = RanksPage
