"""Small styled building blocks. Users' text passes through `say`, which escapes it."""

import asyncio
import io
from collections.abc import Callable
from functools import cache
from html import escape
from typing import Any

import panel as pn
from panel.viewable import Viewable
from panel.widgets import Widget
from param.parameterized import Event

from explorer.ui.shell.components import STYLE, Slider, Text
from explorer.ui.shell.session import Session

#: For a component that is as wide as its content.
SNUG: dict[str, Any] = {"sizing_mode": None, "width": None}

_CARD = {
    "background": "var(--card)",
    "border": "1px solid var(--line)",
    "border-radius": "8px",
    "padding": "8px 12px",
    "box-sizing": "border-box",
}


def html(markup: str = "", **options: object) -> Text:
    """A pane for markup of our own. A user's text must be escaped first."""
    return Text(None, value=markup, **options)


def say(pane: Text, text: str, kind: str) -> None:
    """Show plain text in a pane, which hides while there is none."""
    role = ' role="alert"' if kind.startswith("error") else ""
    pane.param.update(value=f'<div class="{kind}"{role}>{escape(text)}</div>', visible=bool(text))


def note(text: str = "", kind: str = "help") -> Text:
    """A pane for plain text, which `say` can change. `kind` is its CSS class."""
    pane = html()
    say(pane, text, kind)
    return pane


def page_title(title: str, introduction: str = "") -> Text:
    """A page's heading, with a line beside it."""
    return html(f'<div class="title"><h2>{escape(title)}</h2> {escape(introduction)}</div>')


def widget(kind: type[Widget], label: str, **options: object) -> Widget:
    """A Panel widget in the app's style."""
    return kind(
        label=label, stylesheets=[STYLE], **{"margin": 0, "sizing_mode": "stretch_width", **options}
    )


def button(
    session: Session, label: str, action: Callable[[], None], primary: bool = False
) -> pn.widgets.Button:
    """A button that runs an action, once the edits beside the click have arrived."""
    made = widget(pn.widgets.Button, label, color="primary" if primary else "default", **SNUG)
    made.on_click(lambda _: session.clicked(action))
    return made


def download(
    label: str, filename: str, content: Callable[[], bytes | str]
) -> pn.widgets.FileDownload:
    """A download button whose content is made off the event loop."""

    async def produce() -> io.BytesIO:
        made = await asyncio.to_thread(content)
        return io.BytesIO(made.encode() if isinstance(made, str) else made)

    return widget(pn.widgets.FileDownload, label, callback=produce, filename=filename, **SNUG)


def column(
    *items: Viewable, gap: int = 8, basis: int | None = None, grow: int = 1, card: bool = False
) -> pn.Column:
    """A stack. Inside a `row` it starts `basis` pixels wide, and wraps where that does not fit."""
    styles = {"gap": f"{gap}px", "min-width": "0", **(_CARD if card else {})}
    sheets = []
    if basis:
        styles["flex"] = f"{grow} 1 {basis}px"
        sheets.append(":host { align-self: stretch !important; height: auto !important; }")
    return pn.Column(
        *items, sizing_mode="stretch_width", margin=0, styles=styles, stylesheets=sheets
    )


def side_card(*items: Viewable, gap: int = 4) -> pn.Column:
    """One card of a `sidebar`."""
    return column(*items, gap=gap, basis=240, card=True)


def row(*items: Viewable, gap: int = 8, centred: bool = False) -> pn.Row:
    """Items side by side, which wrap where they do not fit."""
    styles = {"gap": f"{gap}px", "flex-wrap": "wrap", "min-width": "0"}
    if centred:
        for item in items:
            item.align = ("start", "center")
    return pn.Row(*items, sizing_mode="stretch_width", margin=0, styles=styles)


def sidebar(*cards: Viewable) -> pn.Column:
    """A narrow column beside a page's main part, or under it on a narrow screen."""
    side = row(*cards)
    side.styles = {**side.styles, "flex": "1 1 270px", "align-content": "flex-start"}
    return side


def flexible(item: Viewable, basis: int) -> Viewable:
    """The same item, set to start `basis` pixels wide in a `row` and to stretch."""
    item.styles = {"flex": f"1 1 {basis}px", "min-width": "0"}
    return item


def fold(title: str, *items: Viewable) -> Viewable:
    """A heading that reveals its content. The content reaches the browser only then."""
    return lazy_fold(None, title, lambda: column(*items))


def lazy_fold(session: Session | None, title: str, build: Callable[[], Viewable]) -> Viewable:
    """A `fold` for content that is costly to build and to keep up. It is built on first use."""
    body, built = column(), cache(build)
    toggle = widget(pn.widgets.Toggle, f"▸ {title}", css_classes=["fold"])

    def fill() -> None:
        body.objects = [built()] if toggle.value else []

    def turned(event: Event) -> None:
        toggle.label = f"{'▾' if event.new else '▸'} {title}"
        if session and session.served and event.new:
            body.objects = [note("Loading…")]
            session.unhurried(fill)()
        else:
            fill()

    toggle.param.watch(turned, "value")
    return column(toggle, body, gap=2)


class Controls:
    """Widgets that show a model's state and report the user's changes, with no echo."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._shown: dict[Any, Any] = {}

    def add(
        self, kind: type[Widget], label: str, changed: Callable[[Any], None], **options: object
    ) -> Widget:
        """A widget that calls `changed` when the user edits it, and not when `show` does."""
        made = widget(kind, label, **options)
        self._shown[made] = made.value

        def edited(event: Event) -> None:
            if event.new != self._shown[made]:
                self._shown[made] = event.new
                with self._session.batch():
                    changed(event.new)

        made.param.watch(edited, "value")
        return made

    def slider(self, label: str, changed: Callable[[int], None], name: str, start: int) -> Widget:
        """Its end is set when it is shown."""
        classes = [f"{name}-slider"]
        ends = {"start": start, "end": start + 1}
        return self.add(Slider, label, changed, css_classes=classes, margin=(0, 6), **ends)

    def show(self, made: Widget, value: object, **options: object) -> None:
        """Put a value and other options into a widget, without calling back."""
        self._shown[made] = value
        made.param.update(**options, value=value)
