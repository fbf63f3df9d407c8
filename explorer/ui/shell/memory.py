"""Giving a server's memory back after visitors leave."""

import ctypes
import gc
import threading
from contextlib import suppress

#: Seconds to wait, so that cancelled work has ended and one sweep serves many closing tabs.
DELAY = 3.0

_pending = threading.Lock()


def release_soon() -> None:
    """Give freed memory back to the system after a delay, unless that is pending already."""
    if _pending.acquire(blocking=False):
        timer = threading.Timer(DELAY, _release)
        timer.daemon = True
        timer.start()


def _release() -> None:
    """Collect garbage, and have the C library hand its free pages back."""
    _pending.release()
    gc.collect()  # A page's widgets and watchers form cycles.
    # glibc keeps freed pages for itself unless asked. Other C libraries have no such call.
    with suppress(OSError, AttributeError, TypeError):
        ctypes.CDLL(None).malloc_trim(0)
