"""The only use of Panel's private members.

Where a release of Panel lacks one, pages still draw. Notebook viewers then lose their guard against
early updates, and components that send messages (uploads, clicks, the stage) go unheard.
"""

import json
from typing import Any

import param
from bokeh.model import Model
from panel.custom import JSComponent
from panel.viewable import Viewable


def rendered_roots(view: Viewable) -> list[Model] | None:
    """The Bokeh models of each place where a view is shown, oldest first; None if unknown."""
    try:
        return [root for root, _ in view._models.values()]
    except (AttributeError, TypeError, ValueError):
        return None


class Messenger(JSComponent):
    """A component that hears its script's `send_msg`, and can answer."""

    #: JSON: the last answer's `data`, and a `count` that makes each one a change. Panel's own
    #: messages do not reach the browser over `jupyter_bokeh`.
    told = param.String('{"count": 0}')

    def heard(self, data: Any) -> None:
        """Act on a message from the component's script."""
        raise NotImplementedError

    def tell(self, data: object) -> None:
        """Send a message to the component's script."""
        count = json.loads(self.told)["count"] + 1
        self.told = json.dumps({"count": count, "data": data})

    def _handle_msg(self, data: object) -> None:
        self.heard(data)
