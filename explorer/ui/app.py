"""The whole app: four pages, a theme, and a URL that holds their state."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import urlencode

import panel as pn

from explorer.models import links
from explorer.models.decomposition import DecompositionModel
from explorer.models.sweep import SweepModel
from explorer.ui.lessons.markdown import FILES
from explorer.ui.pages.decompose import DecomposePage
from explorer.ui.pages.learn import LearnPage
from explorer.ui.pages.ranks import RanksPage
from explorer.ui.pages.transition import TransitionPage
from explorer.ui.shell.parts import SNUG, Controls, button, column, html, note, row
from explorer.ui.shell.session import Session

PAGES = {
    "Decompose": "decompose",
    "Phase transition": "transition",
    "Ray ranks": "ranks",
    "Learn": "learn",
}

#: Past the transition: atoms come first, and then a ray of rank 6.
OPENING = {"n": 3, "d": 2, "s": 10, "seed": 0}

_KEYS = {
    "page": links.among(*PAGES.values()),
    "theme": links.among("light", "dark"),
    "view": links.among("2d", "3d"),
    "lesson": links.among(*map(str, FILES)),
}


class App:
    def __init__(self, query: Mapping[str, str]) -> None:
        self._state, faults = links.parse(query, _KEYS)
        self._session = session = Session(theme=self._state.get("theme", "light"))
        self._location = pn.state.location
        self._controls = Controls(session)
        self._pages: dict[str, Any] = {}
        self._sweep: SweepModel | None = None
        self._model = DecompositionModel(**OPENING)
        session.drive(self._model)
        settings, more = links.settings_from(query)
        self._sweep_settings, further = links.sweep_settings_from(query)
        if settings:
            self._model.configure(**settings)
        self._faults = note(" ".join(faults + more + further), "error")
        self._menu = self._controls.add(
            pn.widgets.RadioButtonGroup, "Page", self._turn_to, options=PAGES, **SNUG
        )
        self._theme = button(session, "", self._switch_theme)
        header = row(
            html('<div class="brand">Moment Explorer</div>', **SNUG),
            self._menu,
            pn.HSpacer(),
            self._theme,
            gap=12,
            centred=True,
        )
        self._menu.css_classes = ["pages"]
        self._body = column(header, self._faults)
        self.view = session.themed(
            self._body, **{"min-height": "100vh", "box-shadow": "0 0 0 100vmax var(--page)"}
        )
        self._turn_to(self._state.get("page", "decompose"))
        self._model.param.watch(self._write_link, ["k", "source"])
        session.after_load(self._write_link)

    def _turn_to(self, name: str) -> None:
        if name not in self._pages:
            self._pages[name] = self._build(name)
            self._body.append(self._pages[name].view)
        for other, page in self._pages.items():
            page.view.visible = other == name
        self._controls.show(self._menu, name)
        self._remember(page=name)

    def _build(self, name: str) -> Any:
        session = self._session
        if name == "decompose":
            page = DecomposePage(session, self._model, self._state.get("view", "2d"))
            page.face.param.watch(lambda event: self._remember(view=event.new), "view")
            return page
        if name == "learn":
            learn = LearnPage(session, lesson=int(self._state.get("lesson", 1)))
            learn.param.watch(lambda event: self._remember(lesson=event.new), "lesson")
            return learn
        if self._sweep is None:
            try:
                self._sweep = SweepModel(**self._sweep_settings)
            except ValueError as error:
                self._sweep = SweepModel()
                self._sweep.error = f"The link's sweep was ignored. {error}"
            self._sweep.param.watch(self._write_link, ["studies", "s"])
        return (TransitionPage if name == "transition" else RanksPage)(
            session, self._sweep, self._open_trial
        )

    def _open_trial(self, settings: dict[str, Any], k: int) -> None:
        self._model.configure(k=k, **settings)
        self._turn_to("decompose")

    def _switch_theme(self) -> None:
        self._session.theme = "dark" if self._session.theme == "light" else "light"
        self._remember(theme=self._session.theme)

    def _remember(self, **state: Any) -> None:
        self._state.update(state)
        self._theme.label = "Dark" if self._session.theme == "light" else "Light"
        self._write_link()

    def _write_link(self, *_: object) -> None:
        # While a link's own run is still opening, the address already says what is wanted.
        if self._location is None or not self._session.loaded or self._model.runner.opening:
            return
        sweep = links.sweep_query(
            self._sweep.param.values() if self._sweep else self._sweep_settings
        )
        self._location.search = "?" + urlencode(
            {**self._state, **links.query_of(self._model), **sweep}
        )


def create_app() -> Any:
    """The app for the browser tab that is being served."""
    pn.extension("mathjax")
    query = {
        key: values[-1].decode(errors="replace") for key, values in pn.state.session_args.items()
    }
    return App(query).view
