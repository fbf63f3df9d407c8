"""A Play button for a page that the server animates."""

from collections.abc import Callable
from typing import Any

import panel as pn

from explorer.ui.shell.parts import button
from explorer.ui.shell.session import Session

#: Milliseconds between the moves of Play.
PERIOD = 900


class Play:
    """A Play button. `advance` makes a move and says whether there is another."""

    def __init__(
        self, session: Session, begin: Callable[[], None], advance: Callable[[], bool]
    ) -> None:
        self._session, self._begin, self._advance = session, begin, advance
        self._timer: Any = None
        self.button = button(session, "Play", self._toggle)

    def pause(self) -> None:
        """Stop taking steps."""
        if self._timer:
            self._timer.stop()
        self._timer, self.button.label = None, "Play"

    def _toggle(self) -> None:
        """Start playing, or pause."""
        if self._timer:
            return self.pause()
        self._begin()
        self.button.label = "Pause"
        self._timer = pn.state.add_periodic_callback(self._tick, PERIOD)

    def _tick(self) -> None:
        with self._session.batch():
            if not self._advance():
                self.pause()
