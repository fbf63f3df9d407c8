"""The whole app: four pages, a theme, and a URL that holds their state."""

import logging
from collections.abc import Mapping
from functools import cache, partial
from typing import Any
from urllib.parse import parse_qsl, urlencode

import numpy as np
import panel as pn
from panel.io.resources import BASE_TEMPLATE
from panel.viewable import Viewable

from explorer.geometry.atoms import Atoms
from explorer.models import links
from explorer.models.decomposition import DecompositionModel
from explorer.models.sweep import SweepModel
from explorer.plots.drawing.colours import css_variables
from explorer.ui.lessons.markdown import FILES
from explorer.ui.pages.decompose import DecomposePage
from explorer.ui.pages.learn import GLOSSARY, LearnPage
from explorer.ui.pages.ranks import RanksPage
from explorer.ui.pages.transition import TransitionPage
from explorer.ui.shell.components import Beacon, Header
from explorer.ui.shell.parts import column, note
from explorer.ui.shell.session import Session

PAGES = {
    "Decompose": "decompose",
    "Phase transition": "transition",
    "Ray ranks": "ranks",
    "Learn": "learn",
}

#: What a link that names a run takes for granted.
OPENING = {"n": 3, "d": 2, "s": 10, "seed": 0}

#: The first screen: a quadrilateral, which a fifth atom turns into the inside of a conic.
FIRST_SCREEN = {
    "n": 2,
    "d": 2,
    "atoms": Atoms(
        np.array([[-0.85, -0.45], [0.7, -0.7], [0.9, 0.45], [-0.35, 0.8]]),
        np.array([0.9, 0.7, 0.5, 0.6]),
    ),
}

DROPPED = "Your own matrix is never kept in the address, so it is gone. Upload it again to go on."

_KEYS = {
    "page": links.among(*PAGES.values()),
    "theme": links.among("light", "dark"),
    "view": links.among("2d", "3d"),
    "picture": links.among("plane", "basis"),
    "lesson": links.among(*map(str, FILES), GLOSSARY),
}


class App:
    """The pages of one browser tab, opened at the state that a link's `query` describes."""

    def __init__(self, query: Mapping[str, str]) -> None:
        self._state, faults = links.parse(query, _KEYS)
        if self._state.get("page") == "learn":  # Links leave out the lesson only where it is 1.
            self._state.setdefault("lesson", "1")
        self._session = session = Session(theme=self._state.get("theme", "light"))
        self._returning = False
        self._pages: dict[str, Any] = {}
        self._sweep: SweepModel | None = None
        settings, more = links.settings_from(query)
        self._model = DecompositionModel(**(OPENING if settings else FIRST_SCREEN))
        session.drive(self._model)
        self._sweep_settings, further = links.sweep_settings_from(query)
        if settings:
            self._model.configure(**settings)
        self._faults = note(
            " ".join(faults + more + further + ([DROPPED] if "own" in query else [])), "error"
        )
        self._header = Header(self._acted, pages=PAGES)
        self._body = column()
        self._body.styles = {**self._body.styles, "opacity": "var(--page-opacity, 1)"}
        self.view = session.themed(column(self._header, self._faults, self._body))
        self._turn_to(self._state.get("page", "decompose"))
        self._model.param.watch(self._write_link, ["k", "source", "error"])
        self._model.param.watch(self._forget_faults, "given")
        session.after_load(self._write_link)

    def _acted(self, message: dict[str, Any]) -> None:
        """Do what the header asks for: turn to a page, follow the history, or change the theme."""
        with self._session.batch():
            if message.get("page") in PAGES.values():
                self._turn_to(message["page"])
            elif "search" in message:
                self._return_to(dict(parse_qsl(str(message["search"]).lstrip("?"))))
            elif "theme" in message:
                self._session.theme = "dark" if self._session.theme == "light" else "light"
                self._remember(theme=self._session.theme)
            self._header.turns += 1

    def _return_to(self, query: dict[str, str]) -> None:
        """The browser's Back or Forward. The theme, an upload and live trials stay as they are."""
        state, (settings, _) = links.parse(query, _KEYS)[0], links.settings_from(query)
        self._returning = True
        if "example" in settings and not links.query_of(self._model).items() <= query.items():
            self._model.configure(**{**links.DEFAULTS, **settings})
        if state.get("page") == "learn":
            self._state["lesson"] = state.get("lesson", "1")
        if "learn" in self._pages:
            self._pages["learn"].lesson = self._state["lesson"]
        self._returning = False
        self._turn_to(state.get("page", "decompose"))

    def _forget_faults(self, *_: object) -> None:
        self._faults.visible = False

    def _turn_to(self, name: str) -> None:
        """Show the page of this name, which is built on first use."""
        if name not in self._pages:
            self._pages[name] = self._build(name)
            if self._session.loaded:
                self._pages[name].view.append(Beacon(self._session.until_drawn(), whole=False))
            self._body.append(self._pages[name].view)
        for other, page in self._pages.items():
            page.view.visible = other == name
        self._remember(page=name)

    def _build(self, name: str) -> Viewable:
        """The page of this name."""
        session = self._session
        if name == "decompose":
            view = self._state.get("view")
            # A link that asks for the solid section means the picture that has it.
            picture = self._state.get("picture", "plane" if view == "3d" else None)
            page = DecomposePage(
                session, self._model, view, partial(self._turn_to, "learn"), picture
            )
            page.stage.param.watch(
                lambda event: self._remember(**{event.name: event.new}), ["view", "picture"]
            )
            return page
        if name == "learn":
            learn = LearnPage(session, lesson=self._state.setdefault("lesson", "0"))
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

    def _remember(self, **state: object) -> None:
        """A value of None takes its key out of the link."""
        self._state = {key: v for key, v in (self._state | state).items() if v is not None}
        theme = self._session.theme
        ground = css_variables(theme)["--page"]
        self._header.param.update(page=self._state.get("page", ""), theme=theme, ground=ground)
        self._write_link()

    def _write_link(self, *_: object) -> None:
        """Put the present state into the address bar, once it has settled."""
        # While a link's own run is still opening, the address already says what is wanted.
        if not self._session.loaded or self._model.runner.opening or self._returning:
            return
        sweep = links.sweep_query(
            self._sweep.param.values() if self._sweep else self._sweep_settings
        )
        self._header.search = "?" + urlencode(
            {**self._state, **links.query_of(self._model), **sweep}
        )


def _is_not_about_a_pencil(record: logging.LogRecord) -> bool:
    """Panel reads a link's values in brackets as lists, and warns that it ignores a pencil."""
    return "of query parameter lmi." not in record.getMessage()


@cache
def _page_template() -> object:
    """Panel's own, with the tag without which a phone lays the page out 980 pixels wide."""
    tag = '<meta name="viewport" content="width=device-width, initial-scale=1">'
    return BASE_TEMPLATE.environment.from_string(
        '{% extends "base.html" %}{% block preamble %}{{ super() }}' + tag + "{% endblock %}"
    )


def create_app() -> Viewable:
    """Build the whole app for the browser tab that is being served.

    Returns:
        A Panel layout. A script for `panel serve` marks it as servable.

    Example:
        >>> app = ui.create_app().servable(title="Moment Explorer")
    """
    pn.extension()
    logging.getLogger("panel.util").addFilter(_is_not_about_a_pencil)
    if (document := pn.state.curdoc) is not None:
        document.template = _page_template()
    query = {
        key: values[-1].decode(errors="replace") for key, values in pn.state.session_args.items()
    }
    return App(query).view
