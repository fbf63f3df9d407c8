"""Work in other processes, which can be stopped at once, and whose death is not the caller's."""

import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import wait
from contextlib import suppress
from typing import TYPE_CHECKING, TypeVar

import psutil

from explorer.interrupt import checkpoint

Result = TypeVar("Result")

#: Seconds between two looks at whether the work was cancelled.
POLL = 0.05

_turn = threading.Lock()

if TYPE_CHECKING:
    from loky import ProcessPoolExecutor


def worker_pool(count: int, environment: dict[str, str] | None = None) -> "ProcessPoolExecutor":
    """Fresh processes that never import the caller's script, and end with it."""
    from loky import ProcessPoolExecutor

    return ProcessPoolExecutor(count, env=environment, initializer=_serve, initargs=(os.getpid(),))


def apart(function: Callable[..., Result], *arguments: object) -> Result:
    """The call, in a process of its own. Raises `BrokenExecutor` if that dies.

    Calls take turns, so that their memory does not add up. A cancelled one is killed.
    """
    while not _turn.acquire(timeout=POLL):
        checkpoint()
    try:
        pool = worker_pool(1)
        try:
            future = pool.submit(function, *arguments)
            while not wait([future], POLL).done:
                checkpoint()
            result: Result = future.result()
            return result
        finally:
            pool.shutdown(kill_workers=True)
    finally:
        _turn.release()


def _serve(parent_id: int) -> None:
    """In a worker: leave Ctrl-C to the parent, yield the CPU to it, and end if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)

    def watch() -> None:
        with suppress(psutil.Error):
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
