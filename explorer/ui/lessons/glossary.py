"""The terms of `glossary.toml`. The first use of each in a lesson opens its definition."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from functools import cache
from html import escape
from pathlib import Path

from explorer.errors import InputError


@cache
def terms() -> dict[str, str]:
    """Each term with its definition."""
    return tomllib.loads(Path(__file__).with_name("glossary.toml").read_text(encoding="utf-8"))


@cache
def pattern() -> re.Pattern[str]:
    """Any term, in the singular or plural; the longest first."""
    options = [re.escape(term).replace(r"\ ", r"\s") for term in sorted(terms(), key=len)[::-1]]
    return re.compile(rf"\b({'|'.join(options)})(?:s|es)?\b", re.IGNORECASE)


def term_of(found: re.Match[str]) -> str:
    """The glossary's spelling of a term that was found in a lesson."""
    return next(term for term in terms() if term.lower() == " ".join(found[1].lower().split()))


def linked(parts: list[str], prefix: str, lights: Mapping[str, Sequence[str]]) -> list[str]:
    """HTML fragments, with a button at the first use of each term.

    `lights` gives, for some terms, the objects in the figure that each use of them points at.
    """
    if unknown := lights.keys() - terms().keys():
        raise InputError(f"{min(unknown)!r} is not a term of the glossary")
    seen: set[str] = set()

    def button(found: re.Match[str]) -> str:
        term = term_of(found)
        pointing = f' data-lights="{escape(",".join(lights[term]))}"' if term in lights else ""
        if term in seen:
            return f"<span{pointing}>{found[0]}</span>" if pointing else found[0]
        seen.add(term)
        name = f"term-{prefix}-{len(seen)}"
        return (
            f'<button class="term" popovertarget="{name}"{pointing}>{found[0]}</button>'
            f'<span popover id="{name}"><b>{escape(term)}.</b> {escape(terms()[term])} '
            '<button class="plain open-glossary">Open the glossary</button></span>'
        )

    def within(markup: str) -> str:
        pieces = re.split(r"(<math.*?</math>|<[^>]*>)", markup, flags=re.DOTALL)
        return "".join(p if p.startswith("<") else pattern().sub(button, p) for p in pieces)

    return [within(part) for part in parts]


def glossary_html() -> str:
    """All the terms, in alphabetical order."""
    entries = sorted(terms().items(), key=lambda entry: entry[0].lower())
    rows = "".join(
        f"<div><dt>{escape(term)}</dt><dd>{escape(text)}</dd></div>" for term, text in entries
    )
    return f'<div class="prose"><dl>{rows}</dl></div>'
