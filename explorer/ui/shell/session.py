"""What the viewers of one browser tab or notebook share: a theme, and a way back from threads."""

import asyncio
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from typing import TypeVar

import panel as pn
import param
from bokeh.core.property.descriptors import UnsetValueError
from panel.viewable import Viewable

from explorer.models.decomposition import DecompositionModel
from explorer.models.jobs import Action, Job, Post
from explorer.plots.drawing.chart import Chart
from explorer.plots.drawing.colours import PAPER, css_variables
from explorer.plots.stage.wire import chart_data, to_json
from explorer.recovery.search import PATIENCE
from explorer.ui.shell.components import Saver
from explorer.ui.shell.memory import release_soon

#: Seconds without an event after which the details below the first screen catch up.
PAUSE = 0.15

#: Seconds that a page may take to load, and that a further page may take to be drawn.
LOADING_TIME = 120
DRAWING_TIME = 10

#: What a computation hands to its `apply`.
Result = TypeVar("Result")


class Session(param.Parameterized):
    """The theme of a tab or a notebook, and its queue of results from other threads."""

    theme = param.Selector(objects=list(PAPER))

    def __init__(self, **params: object) -> None:
        super().__init__(**params)
        document = pn.state.curdoc
        self._document = document if document is not None and document.session_context else None
        self._loops: list[asyncio.AbstractEventLoop] = []
        #: How often a plot has been redrawn.
        self.redraws = 0
        self.heard()
        self._saver = Saver()
        self._closers: list[Action] = []
        self._finishers: list[Callable[[float], None]] = []
        self._releases: list[Action] = []
        self._closed = False
        self._turn = threading.RLock()
        self._waiting: list[Action] = []
        self.loaded = self._document is None
        #: The new pages that the browser is still drawing.
        self._drawing: set[object] = set()
        if self._document:
            pn.state.onload(self._load)
            self._document.on_session_destroyed(lambda _: self.close())
            self._document.add_next_tick_callback(self._await_browser)

    @property
    def served(self) -> bool:
        """Whether this is an open browser tab, and not a notebook."""
        return self._document is not None

    def heard(self) -> None:
        """Note the event loop on which the browser's messages arrive.

        Jupyter may handle them on a thread of their own. Panel drops changes that another thread
        makes while it applies one, so background results must be applied on that same thread.
        """
        with suppress(RuntimeError):
            loop = asyncio.get_running_loop()
            if loop not in self._loops:
                self._loops.append(loop)

    def after_load(self, action: Action) -> None:
        """Run an action once the browser shows the page; at once where it already does."""
        if self.loaded:
            action()
        else:
            self._waiting.append(action)

    def _await_browser(self) -> None:
        """A server drops sessions with no browser, which would include one that loads slowly."""
        if (
            not self.loaded
            and self._document
            and (served := self._document.session_context.session)
        ):
            served.block_expiration()
            self._releases.append(served.unblock_expiration)
            self._document.add_timeout_callback(self._release, LOADING_TIME * 1000)

    def _release(self) -> None:
        while self._releases:
            self._releases.pop()()

    def _load(self) -> None:
        self.loaded = True
        self._release()
        self._run_waiting()

    def _run_waiting(self) -> None:
        with self.batch():
            while self._waiting and not self._drawing:
                self._waiting.pop(0)()

    def until_drawn(self) -> Action:
        """Hold back background results until the action that is returned has been called.

        Bokeh fails on a change to a widget that it has built but not yet drawn.
        """
        page = object()

        def drawn() -> None:
            self._drawing.discard(page)
            if self.loaded:
                self._run_waiting()

        if self.loaded and self._document:
            self._drawing.add(page)
            self._document.add_timeout_callback(drawn, DRAWING_TIME * 1000)
        return drawn

    def drive(self, model: DecompositionModel, patience: float = 0.0) -> None:
        """Have a model compute in the background for as long as this session lasts."""
        if not model.runner.in_background:
            model.run_in_background(self.dispatch, patience)
            self.on_close(model.cancel)

    def on_catch_up(self, finish: Callable[[float], None]) -> None:
        """`finish` completes its work on the caller's thread, up to a `time.monotonic` deadline."""
        self._finishers.append(finish)

    def catch_up(self, seconds: float) -> None:
        """Apply background work now, since a notebook's event loop waits until its cell ends."""
        deadline = time.monotonic() + seconds
        with self.batch():
            for finish in self._finishers:
                finish(deadline)

    def on_close(self, action: Action) -> None:
        """Run an action when the session ends."""
        self._closers.append(action)

    def close(self) -> None:
        """End the session, and all its work."""
        self._document, self._loops = None, []
        self._closed = True
        while self._closers:
            # A closer may touch a widget that the server has already taken apart.
            with suppress(UnsetValueError):
                self._closers.pop()()
        release_soon()

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Changes that reach the browser as one message, and that no other thread's interleave.

        Jupyter kernels and newer Panels run callbacks on threads of their own.
        """
        with self._turn, pn.io.hold(self._document) if self._document else nullcontext():
            yield

    def dispatch(self, action: Action) -> None:
        """Run an action on the event loop, from any thread."""

        def batched() -> None:
            with self.batch():
                action()

        def enqueue() -> None:
            # Panel drops what changes while the browser is loading the page.
            if not self.loaded or self._drawing:
                self._waiting.append(action)
            elif self._document:
                self._document.add_next_tick_callback(batched)

        running = [loop for loop in self._loops if loop.is_running()]
        if self._document and running:
            running[0].call_soon_threadsafe(enqueue)
        elif self._document:
            enqueue()
        elif running:
            running[-1].call_soon_threadsafe(batched)
        elif not self._closed:
            batched()

    def clicked(self, action: Action) -> None:
        """Act on a click. In a notebook it waits for the edits that came in the same message."""
        if self.served:
            with self.batch():
                action()
        else:
            self.dispatch(action)

    def later(self, seconds: float, action: Action) -> threading.Timer:
        """Dispatch an action after a while, unless the timer that is returned is cancelled."""
        timer = threading.Timer(seconds, self.dispatch, [action])
        timer.daemon = True
        timer.start()
        return timer

    def unhurried(self, action: Action) -> Callable[..., None]:
        """A watcher that acts once events pause, so that the first screen is redrawn first."""
        timer: threading.Timer | None = None

        def watcher(*_: object) -> None:
            nonlocal timer
            if timer:
                timer.cancel()
            timer = self.later(PAUSE, action)

        return watcher

    def save_svg(self, charts: Sequence[Chart], title: str = "", caption: str = "") -> None:
        """Have the browser download one chart, or several in a grid under a title."""
        data = {"charts": list(map(chart_data, charts)), "title": title, "caption": caption}
        self._saver.tell(to_json(data))

    def styles(self) -> dict[str, str]:
        """The theme's colours, as CSS."""
        return {**css_variables(self.theme), "background": "var(--page)"}

    def themed(self, content: Viewable, **styles: str) -> pn.Column:
        """The outermost container of a viewer, which hands the theme's colours down."""
        root = pn.Column(content, self._saver, sizing_mode="stretch_width", margin=0)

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

    def request(self, compute: Callable[[], Result], apply: Callable[[Result], None]) -> None:
        """Compute on a thread, and apply the result unless a later request has come."""

        def work(post: Post) -> None:
            result = compute()
            post(lambda: apply(result))

        self.stream(work)

    def stream(self, work: Callable[[Post], None], patience: float = PATIENCE) -> None:
        """For work that posts its own results as it goes."""
        self.cancel()
        self._job = Job(work, self._failed, self._session.dispatch)
        self._job.start(patience)

    def cancel(self) -> None:
        """Drop the request that is being computed."""
        if self._job:
            self._job.cancel()
