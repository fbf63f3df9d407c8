"""Plain text, LaTeX or a PDF's characters as tokens, each with its place in the text."""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn
from unicodedata import normalize

from explorer.algebra.variables import LOWERED, RAISED, on_the_line
from explorer.errors import InputError

GREEK = frozenset(
    [
        "alpha",
        "beta",
        "gamma",
        "delta",
        "epsilon",
        "varepsilon",
        "zeta",
        "eta",
        "theta",
        "vartheta",
        "iota",
        "kappa",
        "lambda",
        "mu",
        "nu",
        "xi",
        "rho",
        "sigma",
        "tau",
        "upsilon",
        "phi",
        "varphi",
        "chi",
        "psi",
        "omega",
    ]
)

#: The other spellings of each sign. "and" parts two statements; a line break may.
_SPELLINGS = {
    "<=": r"≤ ⩽ ≦ =< \le \leq \leqq \leqslant",
    ">=": r"≥ ⩾ ≧ => \ge \geq \geqq \geqslant",
    "==": "= := ≔",
    "!=": r"≠ ~= <> \ne \neq",
    "-": "− – — ‐ ‑ ‒",
    "*": r"× · ⋅ ∙ • ∗ .* \cdot \times \ast",
    "/": "÷ ⁄ ∕ ./",
    "^": "** .^ ˆ",
    "{": r"\{",
    "}": r"\}",
    "in": r"∈ \in",
    "and": r"; && & ∧ \land \wedge s.t. s.t st. where with for over",
    "or": r"OR Or || ∨ \lor \vee",
    "\n": r"⏎ \\ \quad \qquad",
    "pi": r"Pi π \pi",
    "inf": r"∞ \infty Inf infinity",
    "sqrt": r"√ \sqrt",
    r"\frac": r"\dfrac \tfrac",
    "...": r"… ⋯ \dots \ldots \cdots",
}
_SIGNS = {other: sign for sign, others in _SPELLINGS.items() for other in (sign, *others.split())}
_MARKS = sorted((s for s in _SIGNS if not s[-1].isalpha() or s == "s.t"), key=len, reverse=True)
_VULGAR = "¼-¾⅐-⅞"
_DIGITS = "[0-9]+(?:_[0-9]{3})*"
_INDEX = "[0-9]+(?:, ?[0-9]+)*"
_LETTER = rf"[^\W\d{RAISED}{LOWERED}{_VULGAR}ˆπ]"
_TOKEN = re.compile(
    r"(?P<goal>(?i:\\?arg\s*)?"
    r"(?:\\(?:min|max)(?![a-z])|(?i:(?:min|max)(?:imi[sz]e)?)(?:\b|(?=_\{|_\w +[\w(])))):?"
    r"|(?P<parting>(?i:subject\s+to|such\s+that|s\. ?t\.|and\b)):?"
    rf"|(?P<number>[0-9]*[{_VULGAR}]|(?:{_DIGITS}\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<raised>[{RAISED}]+)|(?P<mark>{'|'.join(map(re.escape, _MARKS))}|sqrt(?=\()|π)"
    rf"|(?P<name>(?:\\[a-zA-Z]+(?:_[0-9]+)?|{_LETTER}_[0-9]+(?=[^\W\d]_)"
    rf"|{_LETTER}[^\W{RAISED}{_VULGAR}ˆ]*)"
    rf"(?:_?(?<=_)\{{[\w, ]+\}}|\[{_INDEX}\]|\({_INDEX}\))?)"
    r"|(?P<sign>[-+*/^()\[\],<>])|(?P<other>\S)"
)

ROUNDED_DIGITS = 13

#: LaTeX that only lays out, and characters without width.
_LAYOUT = re.compile(
    r"\\(?:begin|end)\{[a-z*]+\}(?:\{[lcr]+\})?|\\(?:label|tag)\{[^}]*\}|(?<!\\)\\[,;:! ()\[\]]|\$"
    r"|\\(?:left|right|[bB]igg?[lr]?|displaystyle|limits|nonumber|notag)(?![a-zA-Z])|~(?!=)"
    "|[\u200b\u2060-\u2062\ufeff]"
)
_FONT = re.compile(r"\\(?:text(?:rm|bf|it)?|math(?:rm|it|bb)|mbox|operatorname\*?)\s*\{([^{}]*)\}")
_UNDER = re.compile(r"\\underset\{((?:[^{}]|\{[^{}]*\})*)\}\{\s*(\\?[a-zA-Z]+)\s*\}")


class Token(NamedTuple):
    """One piece of a text, with its place there."""

    #: "number", "raised", "name", "sign", "goal", "other" or "end".
    kind: str
    text: str
    place: int
    #: Whether a space comes before it.
    spaced: bool
    #: The whole text, and what messages call it.
    source: str
    what: str
    #: For an irrational number: −1 or 1 to read it as a little smaller or larger than it is.
    nudge: int = 0

    @property
    def opens(self) -> bool:
        """Whether a factor can start with it."""
        return self.kind == "name" or self.text in ("(", "[", "{", "pi", "sqrt", r"\frac")

    def refuse(self, cause: str) -> NoReturn:
        """Raise an `InputError` that names the cause, and points at this token in its text."""
        start = max(self.place - 30, 0)
        shown = "".join(c if c.isprintable() else " " for c in self.source[start : self.place + 30])
        raise InputError(
            f"In {self.what}, at character {self.place + 1}: "
            f"{cause}.\n{shown}\n{' ' * (self.place - start)}^"
        )


def is_rounded(token: Token) -> bool:
    """Whether it is irrational, or a decimal with about as many digits as a float."""
    digits = token.text.lower().partition("e")[0]
    long = "." in digits and len(digits.replace(".", "").strip("0")) >= ROUNDED_DIGITS
    return long if token.kind == "number" else token.text in ("pi", "sqrt")


def is_latex(text: str) -> bool:
    """Whether a text has a backslash, a dollar sign, or braces after _ or ^."""
    return re.search(r"[\\$]|[_^]\{", text) is not None


def tokens_of(source: str, what: str) -> Iterator[Token]:
    """The last is of the kind "end"."""
    text = _without_layout(source)
    for found in _TOKEN.finditer(text):
        kind = found.lastgroup or ""
        word, place = found[kind], found.start()
        if kind == "goal":
            word = "max" if "max" in word.lower() else "min"
        elif kind == "parting" or word in _SIGNS:
            kind, word = "sign", _SIGNS.get(word, "and")
        elif kind == "name":
            word = re.sub("[{} ]", "", on_the_line(word))
            if word.startswith("\\"):
                known = word[1:].partition("_")[0].lower() in GREEK
                kind, word = ("name", word[1:]) if known else ("other", word)
        yield Token(kind, word, place, text[place - 1 : place].isspace(), source, what)
    yield Token("end", "", len(source.rstrip()), False, source, what)


def _without_layout(source: str) -> str:
    """The text with its layout blanked out.

    It keeps its length, so that a message can point into it.
    """
    text = re.sub(
        "[\U0001d400-\U0001d7ff\uff01-\uff5eℎℝ]", lambda c: normalize("NFKC", c[0])[0], source
    )
    text = _LAYOUT.sub(lambda found: " " * len(found[0]), text)
    text = _FONT.sub(lambda found: found[1].rjust(len(found[0])), text)
    text = _UNDER.sub(lambda found: f"{found[2]}_{{{found[1]}}}".rjust(len(found[0])), text)
    return text.replace("&", " ") if is_latex(source) else text
