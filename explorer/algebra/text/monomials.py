"""One monomial, read as a problem's text is."""

import re

from explorer.algebra.text.parsing import Parser
from explorer.algebra.text.tokens import tokens_of
from explorer.algebra.trees import cost, expanded, names_of
from explorer.algebra.variables import is_plain
from explorer.errors import InputError

#: No label is longer than this.
LONGEST = 200


def monomial_in(text: str) -> dict[str, int] | None:
    """The power of each variable; None unless the text is a product of powers.

    Indices in brackets become part of a plain name, so R[1,2] is called R1_2.
    """
    if len(text) > LONGEST:
        return None
    try:
        parser = Parser(list(tokens_of(text, "a label")))
        tree = parser.sum()
        parser.expect("", "an operator was expected")
    except InputError:
        return None
    if cost(tree)[0] > 1:
        return None
    names = tuple(names_of(tree))
    plain = [re.sub(r"[\[\]()]", "", name).replace(",", "_") for name in names]
    terms = expanded(tree, names)
    if list(terms.values()) != [1] or not all(map(is_plain, plain)) or len(set(plain)) < len(plain):
        return None
    return dict(zip(plain, next(iter(terms)), strict=True))
