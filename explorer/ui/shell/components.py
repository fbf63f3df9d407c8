"""Small browser components, each with its script in static/."""

import base64
from collections.abc import Callable
from pathlib import Path
from typing import Any

import panel as pn
import param
from panel.custom import Child

from explorer import limits
from explorer.plots.stage.scripts import STAGE_STYLE, bundle
from explorer.ui.shell.internals import Messenger

STATIC = Path(__file__).parents[1] / "static"
STYLE = (STATIC / "style.css").read_text(encoding="utf-8")


class Text(Messenger):
    """Our own HTML, with a callback for clicks on elements that carry `data-value`.

    Panel's HTML pane has the whole page laid out again at each change, which doubles a step's time.
    """

    value = param.String()

    _esm = (STATIC / "text.js").read_text(encoding="utf-8")

    def __init__(self, clicked: Callable[[int], None] | None = None, **options: object) -> None:
        super().__init__(
            **{"stylesheets": [STYLE], "sizing_mode": "stretch_width", "margin": 0, **options}
        )
        self._clicked = clicked

    def heard(self, data: int) -> None:
        if self._clicked:
            self._clicked(int(data))


class Prose(Messenger):
    """A lesson's HTML, whose words light objects in the figure. It can ask for the glossary."""

    value = param.String()

    _esm = bundle(STATIC / "prose.js")

    def __init__(self, value: str, open_glossary: Callable[[], None]) -> None:
        super().__init__(value=value, stylesheets=[STYLE], sizing_mode="stretch_width", margin=0)
        self._open_glossary = open_glossary

    def heard(self, data: object) -> None:
        self._open_glossary()


class Beacon(Messenger):
    """Calls back when the browser has drawn the view that holds it. It says if none answers."""

    #: Whether it stands for a whole viewer, plots included, or only for the widgets beside it.
    whole = param.Boolean(True)

    _esm = (STATIC / "beacon.js").read_text(encoding="utf-8")

    def __init__(self, drawn: Callable[[], None], whole: bool = True) -> None:
        super().__init__(whole=whole, stylesheets=[STYLE], sizing_mode="stretch_width", margin=0)
        self._drawn = drawn

    def heard(self, data: object) -> None:
        self._drawn()
        if self.whole:
            self.tell("settled")


class Stage(Messenger):
    """Plays a film in the browser. `acted` gets what the user did there."""

    film = param.String('{"stills": {}, "total": 0}')
    #: JSON: the run, the model's step, its state, and the number of the last message heard.
    position = param.String('{"seq": 0}')
    theme = param.String()
    #: JSON for `aside.js`: what the page says beside the stage, which Present shows in its place.
    aside = param.String("{}")
    #: Holds the spectrum's Bokeh figure, once `plotted`. The stage swaps its columns itself.
    spectrum = Child()
    plotted = param.Boolean()

    _esm = bundle(STATIC / "stage.js")

    def __init__(self, acted: Callable[[dict[str, Any]], None]) -> None:
        slot = pn.Column(sizing_mode="stretch_both", margin=0)
        super().__init__(
            spectrum=slot, stylesheets=[STAGE_STYLE], sizing_mode="stretch_width", margin=0
        )
        self._acted = acted

    def heard(self, data: Any) -> None:
        self._acted(data)


class ChartSets(Messenger):
    """Sets of charts, between which the browser switches. Any message puts the first one back."""

    #: JSON for `mountCharts` in `charts.js`.
    content = param.String()

    _esm = bundle(STATIC / "sets.js")

    def __init__(self, content: str) -> None:
        super().__init__(
            content=content, stylesheets=[STAGE_STYLE], sizing_mode="stretch_width", margin=0
        )


class ChartGrid(Messenger):
    """Small charts as buttons. `clicked` gets the number of one."""

    #: JSON: a list of `wire.chart_data`.
    charts = param.String("[]")
    #: The number of the one that is marked, or −1.
    chosen = param.Integer(-1)

    _esm = bundle(STATIC / "grid.js")

    def __init__(self, clicked: Callable[[int], None]) -> None:
        super().__init__(stylesheets=[STYLE], sizing_mode="stretch_width", margin=0)
        self._clicked = clicked

    def heard(self, data: int) -> None:
        self._clicked(int(data))


class Saver(Messenger):
    """Invisible. It is told charts as JSON, and has the browser save them as one SVG file."""

    _esm = bundle(STATIC / "saver.js")

    def __init__(self) -> None:
        super().__init__(width=0, height=0, margin=0)


class Slider(Messenger):
    """Whole numbers from `start` to `end`."""

    label = param.String()
    value = param.Integer()
    start = param.Integer()
    end = param.Integer(1)

    _esm = (STATIC / "slider.js").read_text(encoding="utf-8")


class NumberField(Messenger):
    """A labelled field for one number."""

    label = param.String()
    description = param.String()
    value = param.Number(0)
    disabled = param.Boolean()

    _esm = (STATIC / "number.js").read_text(encoding="utf-8")


class Header(Messenger):
    """The title, the menu and the address bar. `acted` gets a page, a theme or an old address."""

    pages = param.Dict()
    page = param.String()
    theme = param.String()
    #: The colour behind the app.
    ground = param.String()
    search = param.String()
    #: Counts the requests that were answered, each of which ends a "Loading…".
    turns = param.Integer()

    _esm = (STATIC / "header.js").read_text(encoding="utf-8")

    def __init__(self, acted: Callable[[dict[str, Any]], None], **options: object) -> None:
        super().__init__(stylesheets=[STYLE], sizing_mode="stretch_width", margin=0, **options)
        self._acted = acted

    def heard(self, data: Any) -> None:
        self._acted(data)


class Upload(Messenger):
    """A file or pasted text. `received` gets its name ("" if pasted) and bytes."""

    limit = param.Integer(limits.MAX_FILE_BYTES)

    _esm = (STATIC / "upload.js").read_text(encoding="utf-8")

    def __init__(
        self, received: Callable[[str, bytes], None], refused: Callable[[str], None]
    ) -> None:
        super().__init__(stylesheets=[STYLE], sizing_mode="stretch_width", margin=0)
        self._received, self._refused = received, refused
        self._buffer = bytearray()

    def heard(self, data: Any) -> None:
        if data["offset"] == 0:
            self._buffer = bytearray()
        if data["offset"] != len(self._buffer):
            return  # A piece of an upload that a newer one has replaced.
        self._buffer += base64.b64decode(data["data"])
        too_large = max(data["size"], len(self._buffer)) > limits.MAX_FILE_BYTES
        if not too_large and len(self._buffer) < data["size"]:
            self.tell(len(self._buffer))
            return
        content, self._buffer = bytes(self._buffer), bytearray()
        self.tell(-1)
        if too_large:
            self._refused(f"Too large: a file may have {limits.MAX_FILE_BYTES // 2**20} MB.")
        else:
            self._received(str(data["name"]), content)
