"""The names of variables: the usual ones, their order, and which can be trusted in a file."""

import re
from collections.abc import Iterable

DIGITS = "0123456789"
LOWERED = "₀₁₂₃₄₅₆₇₈₉"
RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"


def subscript(number: int) -> str:
    """A whole number in lowered digits."""
    return str(number).translate(str.maketrans(DIGITS, LOWERED))


def superscript(number: int) -> str:
    """A whole number in raised digits."""
    return str(number).translate(str.maketrans(DIGITS, RAISED))


def on_the_line(text: str) -> str:
    """With ordinary digits for raised and lowered ones."""
    return text.translate(str.maketrans(LOWERED + RAISED, 2 * DIGITS))


def usual_names(n: int) -> tuple[str, ...]:
    """x, y, z; and x₁, x₂, ... for more."""
    return tuple("xyz"[:n]) if n <= len("xyz") else tuple(f"x{subscript(j + 1)}" for j in range(n))


def in_order(names: Iterable[str]) -> list[str]:
    """By letter and then by number, whatever the case: a, x, x0, x1, x2, x10, Y."""

    def key(name: str) -> tuple[list[tuple[str, int]], str]:
        parts = re.findall(r"([^0-9]+)([0-9]*)", name.lower())
        return [(word, int(digits[:18] or -1)) for word, digits in parts], name

    return sorted(names, key=key)


def is_plain(name: str) -> bool:
    """Whether it is a letter and then letters, digits or underscores, which no program runs."""
    return re.fullmatch(r"[^\W\d_]\w{0,39}", name) is not None


def spelt_plainly(name: str) -> str:
    """x1, for x₁, x_1, x_{1}, x[1] and x(1)."""
    return re.sub(r"[\W_]", "", on_the_line(name))
