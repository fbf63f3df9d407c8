"""The terms of `glossary.toml`. The first use of each in a lesson opens its definition."""

import re
import tomllib
from functools import cache
from html import escape
from pathlib import Path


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


def linked(parts: list[str], prefix: str) -> list[str]:
    """HTML fragments, with a button at the first use of each term."""
    seen: set[str] = set()

    def button(found: re.Match[str]) -> str:
        if (term := term_of(found)) in seen:
            return found[0]
        seen.add(term)
        name = f"term-{prefix}-{len(seen)}"
        return (
            f'<button class="term" popovertarget="{name}">{found[0]}</button>'
            f'<span popover id="{name}"><b>{escape(term)}.</b> {escape(terms()[term])} '
            '<button class="plain" data-value="0">Open the glossary</button></span>'
        )

    def within(markup: str) -> str:
        pieces = re.split(r"(<math.*?</math>|<[^>]*>)", markup, flags=re.DOTALL)
        return "".join(p if p.startswith("<") else pattern().sub(button, p) for p in pieces)

    return [within(part) for part in parts]


def glossary_html() -> str:
    """The page of all terms, in alphabetical order."""
    entries = sorted(terms().items(), key=lambda entry: entry[0].lower())
    rows = "".join(
        f"<div><dt>{escape(term)}</dt><dd>{escape(text)}</dd></div>" for term, text in entries
    )
    return f'<div class="prose"><h2>Glossary</h2><dl>{rows}</dl></div>'
