"""The only use of Panel's private members.

Where a release of Panel lacks one, pages still draw. Notebook viewers then lose their guard against
early updates, and components that exchange messages (uploads, clicks, the stage) log a warning.
"""

import logging
from typing import Any

from panel.custom import JSComponent

_log = logging.getLogger("explorer")


def rendered_roots(view: Any) -> list[Any] | None:
    """The Bokeh models of each place where a view is shown, oldest first; None if unknown."""
    try:
        return [root for root, _ in view._models.values()]
    except (AttributeError, TypeError, ValueError):
        return None


class Messenger(JSComponent):
    """A component that hears its script's `send_msg`, and can answer."""

    def heard(self, data: Any) -> None:
        raise NotImplementedError

    def tell(self, data: Any) -> None:
        if send := getattr(self, "_send_msg", None):
            send(data)
        else:
            _log.warning("This release of Panel cannot send messages to %s.", type(self).__name__)

    def _handle_msg(self, data: Any) -> None:
        self.heard(data)
