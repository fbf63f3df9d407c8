"""Work on a thread whose results are applied on the owner's thread, or dropped once cancelled."""

import logging
import threading
from collections import deque
from collections.abc import Callable
from functools import partial

from explorer.errors import InputError
from explorer.interrupt import Cancelled, stopping_on

Action = Callable[[], None]
#: Runs an action later on the owner's thread, such as a browser tab's event loop.
Dispatch = Callable[[Action], None]
#: What work calls to have an action run by the owner.
Post = Callable[[Action], None]

#: Seconds over which posted actions are gathered, so that a stream cannot flood the owner.
GATHER = 0.1

#: Seconds the owner waits for quick work, which then shows at once and without flicker.
PATIENCE = 0.06

_log = logging.getLogger("explorer")


class Job:
    """Work on a thread, which posts its results through `dispatch` and its errors to `failed`."""

    def __init__(
        self, work: Callable[[Post], None], failed: Callable[[str], None], dispatch: Dispatch
    ) -> None:
        self._work, self._failed, self._dispatch = work, failed, dispatch
        self._stop = threading.Event()
        self._scheduled = threading.Event()
        self._posted: deque[Action] = deque()
        self._draining = threading.RLock()
        self._thread = threading.Thread(target=self._run, daemon=True)

    def start(self, patience: float | None = PATIENCE) -> None:
        """Start the thread, and apply what it posts within `patience` seconds."""
        self._thread.start()
        self.wait(patience)

    def wait(self, seconds: float | None = None) -> None:
        """Wait for the work to end, or for `seconds`, and apply what it has posted."""
        self._thread.join(seconds)
        self._drain()

    def cancel(self) -> None:
        """Have the work stop at its next checkpoint, and drop its results."""
        self._stop.set()

    def _run(self) -> None:
        """Do the work on this thread, and post any error as a message."""
        try:
            with stopping_on(self._stop):
                self._work(self._post)
        except Cancelled:
            pass
        except InputError as error:
            self._post(partial(self._failed, str(error)))
        except Exception as error:  # The page must not wait for ever on a fault of ours.
            _log.exception("Background work failed")
            self._post(partial(self._failed, f"Unexpected {type(error).__name__}: {error}"))

    def _post(self, action: Action) -> None:
        """Queue an action. Those that come close together are handed over at once."""
        self._posted.append(action)
        if not self._scheduled.is_set():
            self._scheduled.set()
            timer = threading.Timer(GATHER, self._hand_over)
            timer.daemon = True
            timer.start()

    def _hand_over(self) -> None:
        self._scheduled.clear()
        if self._posted and not self._stop.is_set():
            self._dispatch(self._drain)

    def _drain(self) -> None:
        with self._draining:
            while self._posted and not self._stop.is_set():
                self._posted.popleft()()


def immediately(action: Action) -> None:
    """The dispatch of an owner with no event loop."""
    action()
