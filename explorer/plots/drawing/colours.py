"""One colour per meaning, from Okabe and Ito's colour-blind-safe set. They suit both themes."""

from collections.abc import Iterable
from itertools import cycle

from explorer.engine.face import rules

ITERATE = "#2b8fd6"
RAY = "#e69f00"
ATOM = "#009e73"
HIGH_RANK = "#cc79a7"
PLANTED = "#8b93a1"
NEXT = "#56b4e9"
CUT = "#d55e00"
NEUTRAL = PLANTED

#: Where several high ranks must be told apart, from the lowest up.
HIGH_RANKS = (HIGH_RANK, "#7a4a9e", "#a8324f")

RULES = dict(zip(rules.RULES, cycle((ITERATE, ATOM, RAY, HIGH_RANK, CUT)), strict=False))

#: Text and lines of axes, and the ground they are on, by theme.
INK = {"light": "#3a4150", "dark": "#c5cbd6"}
PAPER = {"light": "#ffffff", "dark": "#1c222c"}

#: Negative, zero and positive entries of a matrix.
DIVERGING = ("#2166ac", "#f5f5f5", "#bf5b04")

#: From small to large, for values that are never negative. Marks show on all of it.
SEQUENTIAL = ("#fffdf2", "#bfe3d6", "#6aaed6", "#3f6fb5")

_VARIABLES = ("page", "card", "ink", "muted", "line", "accent", "tint")
_THEMES = {
    "light": f"#f3f5f8 {PAPER['light']} #1d2330 #535c6b #d3d8e0 #0b66b0 #e5f0fa",
    "dark": f"#12161d {PAPER['dark']} #e4e8ef #a6b0bf #3a4352 #6cb8f0 #23344a",
}


def css_variables(theme: str) -> dict[str, str]:
    """The colours of a theme, as CSS custom properties."""
    values = zip(_VARIABLES, _THEMES[theme].split(), strict=True)
    return {**{f"--{name}": value for name, value in values}, "color-scheme": theme}


def theme_style() -> str:
    """CSS that gives a page the light or the dark theme, as its reader's system prefers."""
    light, dark = (
        " ".join(f"{name}: {value};" for name, value in css_variables(theme).items())
        for theme in ("light", "dark")
    )
    return f":root {{ {light} }}\n@media (prefers-color-scheme: dark) {{ :root {{ {dark} }} }}"


def of_ray(high: bool) -> str:
    """The colour of a high ray, or of a plain one."""
    return HIGH_RANK if high else ATOM


def of_rank(rank: int) -> str:
    """The colour of a ray of this rank."""
    return of_ray(rank > 1)


def of_ranks(ranks: Iterable[int]) -> dict[int, str]:
    """A colour for each of these ranks, and for rank 1."""
    high = sorted(rank for rank in ranks if rank > 1)
    return {1: ATOM, **dict(zip(high, cycle(HIGH_RANKS), strict=False))}
