"""Numbers that label constraints, as in "2. y >= 2", which could also be read as factors."""

import re

from explorer.algebra.text.tokens import Token

#: "2.", as a list has it. Mathematica also prints the number 2 so.
_DOTTED = re.compile(r"[0-9]{1,4}\.")

_BRACKETS = (("(", ")"), ("[", "]"))


def without_numbering(constraints: list[list[Token]], objective: list[Token]) -> list[list[Token]]:
    """The constraints without their labels, if these count up by ones from 1.

    Otherwise such a number before a factor is refused, unless the text shows that it is a factor.
    """
    lengths = [_label_length(tokens) for tokens in constraints]
    labels = [
        _number_in(tokens[:length]) for tokens, length in zip(constraints, lengths, strict=True)
    ]
    unlabelled = [tokens[length:] for tokens, length in zip(constraints, lengths, strict=True)]
    others = [token for tokens in (objective, *unlabelled) for token in tokens]
    if any(_DOTTED.fullmatch(token.text) for token in others if token.kind == "number"):
        return constraints
    counted = [label for label in labels if label is not None]
    if counted == list(range(1, len(counted) + 1)):
        return unlabelled
    for tokens, length in zip(constraints, lengths, strict=True):
        if length and tokens[length].opens:
            tokens[0].refuse("this number could be a label or a factor: remove it, or write *")
    return constraints


def _label_length(tokens: list[Token]) -> int:
    """How many tokens at the start look like "2.", "2)", "(2)" or "[2]" before a constraint."""
    texts = [token.text for token in tokens]
    length = 0
    if _DOTTED.fullmatch(texts[0]):
        length = 1
    elif texts[0].isdigit() and texts[1:2] == [")"]:
        length = 2
    elif tuple(texts[:3:2]) in _BRACKETS and texts[1].isdigit():
        length = 3
    after = tokens[length]
    # A sign that stands free, as in "1. - x >= 0", belongs to a sum.
    signed = after.text in ("+", "-") and not tokens[length + 1].spaced
    starts = after.opens or after.kind == "number" or signed
    return length if after.spaced and starts else 0


def _number_in(label: list[Token]) -> int | None:
    digits = re.sub("[^0-9]", "", "".join(token.text for token in label))
    return int(digits[:9]) if digits else None
