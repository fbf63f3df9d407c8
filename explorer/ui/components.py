"""Small browser components, each with its script in static/."""

import base64
from collections.abc import Callable
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from explorer import limits
from explorer.plots.words import READOUT_STYLE

STATIC = Path(__file__).with_name("static")
STYLE = (STATIC / "style.css").read_text(encoding="utf-8") + READOUT_STYLE


class Text(JSComponent):
    """Our own HTML, with a callback for clicks on elements that carry `data-value`.

    Panel's HTML pane has the whole page laid out again at each change, which doubles a step's time.
    """

    value = param.String()

    _esm = (STATIC / "text.js").read_text(encoding="utf-8")

    def __init__(self, clicked: Callable[[int], None] | None = None, **options: Any) -> None:
        super().__init__(
            **{"stylesheets": [STYLE], "sizing_mode": "stretch_width", "margin": 0, **options}
        )
        self._clicked = clicked

    def _handle_msg(self, data: Any) -> None:
        if self._clicked:
            self._clicked(int(data))


class Beacon(JSComponent):
    """Invisible. Calls back when the browser has drawn the view that holds it."""

    _esm = (STATIC / "beacon.js").read_text(encoding="utf-8")

    def __init__(self, drawn: Callable[[], None]) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._drawn = drawn

    def _handle_msg(self, data: Any) -> None:
        self._drawn()


class Solid(JSComponent):
    """A Plotly figure, as JSON."""

    figure = param.String()

    _esm = (STATIC / "solid.js").read_text(encoding="utf-8")

    def _handle_msg(self, data: Any) -> None:
        from plotly.offline import get_plotlyjs

        self._send_msg(get_plotlyjs())


class Upload(JSComponent):
    """A file or pasted text. `received` gets its name ("" if pasted) and bytes."""

    limit = param.Integer(limits.MAX_FILE_BYTES)

    _esm = (STATIC / "upload.js").read_text(encoding="utf-8")

    def __init__(
        self, received: Callable[[str, bytes], None], refused: Callable[[str], None]
    ) -> None:
        super().__init__(stylesheets=[STYLE], sizing_mode="stretch_width", margin=0)
        self._received, self._refused = received, refused
        self._buffer = bytearray()

    def _handle_msg(self, data: Any) -> None:
        if data["offset"] == 0:
            self._buffer = bytearray()
        if data["offset"] != len(self._buffer):
            return  # A piece of an upload that a newer one has replaced.
        self._buffer += base64.b64decode(data["data"])
        too_large = max(data["size"], len(self._buffer)) > limits.MAX_FILE_BYTES
        if not too_large and len(self._buffer) < data["size"]:
            self._send_msg(len(self._buffer))
            return
        content, self._buffer = bytes(self._buffer), bytearray()
        self._send_msg(-1)
        if too_large:
            self._refused(f"Too large: a file may have {limits.MAX_FILE_BYTES // 2**20} MB.")
        else:
            self._received(str(data["name"]), content)
