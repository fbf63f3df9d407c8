"""What the viewers of one browser tab or notebook share: a theme, and a way back from threads."""

import asyncio
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

import panel as pn
import param

from explorer.models.decomposition import DecompositionModel
from explorer.models.jobs import Action, Job, Post

_VARIABLES = ("page", "card", "ink", "muted", "line", "accent", "tint", "invert")
_THEMES = {
    "light": ("#f3f5f8", "#ffffff", "#1d2330", "#5b6473", "#d3d8e0", "#0b66b0", "#e5f0fa", "none"),
    "dark": (
        "#12161d",
        "#1c222c",
        "#e4e8ef",
        "#9ea8b8",
        "#3a4352",
        "#6cb8f0",
        "#23344a",
        "invert(1)",
    ),
}


class Session(param.Parameterized):
    theme = param.Selector(objects=list(_THEMES))

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        document = pn.state.curdoc
        self._document = document if document is not None and document.session_context else None
        self._loop = None
        with suppress(RuntimeError):
            self._loop = asyncio.get_running_loop()
        self._closers: list[Action] = []
        self._waiting: list[Action] = []
        self.loaded = self._document is None
        if self._document:
            pn.state.onload(self._load)
            self._document.on_session_destroyed(lambda _: self.close())

    @property
    def served(self) -> bool:
        return self._document is not None

    def after_load(self, action: Action) -> None:
        """Run an action once the browser shows the page; at once where it already does."""
        if self.loaded:
            action()
        else:
            self._waiting.append(action)

    def _load(self) -> None:
        self.loaded = True
        with self.batch():
            while self._waiting:
                self._waiting.pop(0)()

    def drive(self, model: DecompositionModel) -> None:
        """Have a model compute in the background for as long as this session lasts."""
        if model._dispatch is None:
            model._in_background(self.dispatch)
            self.on_close(model.cancel)

    def on_close(self, action: Action) -> None:
        self._closers.append(action)

    def close(self) -> None:
        self._document = self._loop = None
        while self._closers:
            self._closers.pop()()

    def batch(self) -> Any:
        """A context whose changes reach the browser as one message."""
        return pn.io.hold(self._document) if self._document else nullcontext()

    def dispatch(self, action: Action) -> None:
        """Run an action on the event loop, from any thread."""

        def batched() -> None:
            with self.batch():
                action()

        if self._document:
            self._document.add_next_tick_callback(batched)
        elif self._loop and not self._loop.is_closed():
            self._loop.call_soon_threadsafe(action)
        else:
            action()

    def styles(self) -> dict[str, str]:
        variables = {
            f"--{name}": value for name, value in zip(_VARIABLES, _THEMES[self.theme], strict=True)
        }
        return {**variables, "background": "var(--page)", "color-scheme": self.theme}

    def themed(self, content: Any, **styles: str) -> Any:
        """The outermost container of a viewer, which hands the theme's colours down."""
        root = pn.Column(content, sizing_mode="stretch_width", margin=0)

        def apply(*_: object) -> None:
            root.styles = {**self.styles(), "padding": "10px", "box-sizing": "border-box", **styles}

        self.param.watch(apply, "theme")
        apply()
        return root


class Latest:
    """Computes off the event loop, and applies only the result of the latest request."""

    def __init__(self, session: Session, failed: Callable[[str], None]) -> None:
        self._session, self._failed = session, failed
        self._job: Job | None = None
        session.on_close(self.cancel)

    def request(self, compute: Callable[[], Any], apply: Callable[[Any], None]) -> None:
        def work(post: Post) -> None:
            result = compute()
            post(lambda: apply(result))

        self.cancel()
        self._job = Job(work, self._failed, self._session.dispatch)
        self._job.start()

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()
