"""One colour per meaning, from Okabe and Ito's colour-blind-safe set. They suit both themes."""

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

RULES = dict(zip(rules.RULES, cycle((ITERATE, ATOM, RAY, HIGH_RANK, CUT)), strict=False))

#: Text and lines of axes, and the ground they are on, by theme.
INK = {"light": "#3a4150", "dark": "#c5cbd6"}
PAPER = {"light": "#ffffff", "dark": "#1c222c"}


def of_rank(rank: int) -> str:
    return ATOM if rank == 1 else HIGH_RANK
