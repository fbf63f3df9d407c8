"""Words that would pass for variables, but may be products, functions or prose."""

import re
from collections.abc import Iterator

from explorer.algebra.text.parsing import FUNCTIONS
from explorer.algebra.text.tokens import GREEK, Token, is_latex

#: Words that may lead a problem in, and would pass for a variable before a minus sign.
_GOAL_WORDS = re.compile(
    r"(?i)sup|supremum|infimum|(min|max)(imum|imal|imi[sz]ing|imi[sz]ation)|optimi[sz]e|find|solve"
)

#: A word of this many letters before a bracket is taken for a function. "xy(" is a product.
FUNCTION_LETTERS = 3


def with_products(tokens: list[Token], used: set[str]) -> Iterator[Token]:
    """In LaTeX, xy is a product wherever x and y also stand alone."""
    for token in tokens:
        factors = _factors(token.text, used) if token.kind == "name" else []
        if len(factors) > 1 and set(factors) <= used and is_latex(token.source):
            yield from (token._replace(text=factor, spaced=False) for factor in factors)
        else:
            yield token


def check_names(statements: list[list[Token]], used: frozenset[str]) -> None:
    """Raises `InputError` for the first name that can be read in two ways."""
    plain: set[str] = set()
    doubts: dict[str, tuple[Token, str]] = {}
    for tokens in statements:
        for at, token in enumerate(tokens):
            if token.kind == "name" and token.text in used:
                if doubt := _doubt(tokens, at):
                    doubts.setdefault(token.text, (token, doubt))
                else:
                    plain.add(token.text)
    for name, (token, doubt) in doubts.items():
        if name not in plain:
            token.refuse(doubt)
    for name in sorted(used):
        if clash := _clash(name, set(used)):
            next(t for tokens in statements for t in tokens if t.text == name).refuse(clash)


def _doubt(tokens: list[Token], at: int) -> str:
    """Why this use of a name does not show that it is a variable."""
    token, after = tokens[at], tokens[at + 1]
    name = token.text
    word = name.isalpha() and len(name) > 1
    if at == 0 and after.spaced and after.text == "-" and _GOAL_WORDS.fullmatch(name):
        return f"'{name}' is not understood; write min or max, or rename it if it is a variable"
    lone = [later.text for later in tokens[at + 3 : at + 4]] == [")"]
    if after.text == "(" and ((word and len(name) >= FUNCTION_LETTERS) or lone):
        return f"{name} looks like a function, and is not a polynomial; for a product write *"
    before = at > 0 and token.spaced and (tokens[at - 1].kind == "name" or after.kind == "end")
    before = before and tokens[at - 1].kind in ("name", "number")
    if word and name.lower() not in GREEK and (before or (after.spaced and after.kind == "name")):
        return f"'{name}' is not understood; if it is a variable, write * beside it"
    return ""


def _factors(name: str, used: set[str]) -> list[str]:
    """The name cut into other names, and into single letters where none fits."""
    others = sorted(used - {name}, key=len, reverse=True)
    pattern = "".join(f"{re.escape(other)}(?![0-9_])|" for other in others) + r"[^\W\d_]_?[0-9]*"
    factors = re.findall(pattern, name)
    return factors if "".join(factors) == name and name.lower() not in GREEK else []


def _clash(name: str, used: set[str]) -> str:
    """Why a name could be misread beside the names that are `used`, or ""."""
    factors = _factors(name, used)
    new = [factor for factor in factors if factor not in used]
    alike = set(factors) <= set("xyz") and len(new) < len(factors)
    indexed = all(factor[-1].isdigit() for factor in factors)
    if len(factors) > 1 and (len(new) <= 1 or alike or indexed):
        return f"{name} could be a variable or a product: write {'*'.join(factors)}, or rename it"
    if name[-1] in "xyz" and name.isalpha() and FUNCTIONS.fullmatch(name[:-1]):
        return f"{name[:-1]} is not a polynomial"
    stem, indices = _indexed(name)
    for other in sorted(used - {name}):
        if indices and _indexed(other) == (stem, indices):
            return (
                f"{name} and {other} could be one variable or two: spell them alike, or rename one"
            )
        if name.endswith(")") and other == stem:
            return f"{name} could be a variable, or a multiple of {other}: write *, or rename it"
        if re.fullmatch(r".+_[ijkn]", name) and _indexed(other)[0] == name[:-2] != other:
            return f"{name} would be one more variable beside {other}: write out each index"
    return ""


def _indexed(name: str) -> tuple[str, list[str]]:
    """("x", ["1"]) for x1, x_1, x[1] and x(1)."""
    stem = re.sub(r"[0-9_,()\[\]]+$", "", name)
    return stem, re.findall("[0-9]+", name[len(stem) :])
