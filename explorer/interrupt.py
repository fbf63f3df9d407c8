"""Cooperative cancellation: long loops call `checkpoint`, and a thread opts in to stopping."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

_stop: ContextVar[Event | None] = ContextVar("stop", default=None)


class Cancelled(BaseException):
    """Raised at a checkpoint. Not an `Exception`, so that no retry mistakes it for a failure."""


@contextmanager
def stopping_on(event: Event) -> Iterator[None]:
    """Within the block, checkpoints of this thread raise `Cancelled` once `event` is set."""
    token = _stop.set(event)
    try:
        yield
    finally:
        _stop.reset(token)


def checkpoint() -> None:
    """Raises `Cancelled` if the job that runs this code has been told to stop."""
    event = _stop.get()
    if event is not None and event.is_set():
        raise Cancelled


def cancellable() -> bool:
    """Whether this thread has opted in."""
    return _stop.get() is not None
