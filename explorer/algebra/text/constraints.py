"""The forms that a constraint may take: chains, lists of variables, ranges and sets."""

import re
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

from explorer.algebra.text.parsing import Parser
from explorer.algebra.text.statements import CALLED_RELATIONS, RELATIONS, unwrapped
from explorer.algebra.text.tokens import Token
from explorer.algebra.trees import Tree, names_of, negated, written
from explorer.algebra.variables import on_the_line


class Relation(NamedTuple):
    """One inequality or equality, as it was read."""

    #: It is 0 or more; or 0, if `equality`.
    tree: Tree
    equality: bool
    text: str


def relations_of(tokens: list[Token]) -> list[Relation]:
    """The inequalities and equalities that one statement holds."""
    texts = [token.text for token in tokens]
    if (
        re.search(r" \( [0-9.]+ \) $|[0-9] \( \w+ \) $", " ".join(texts))
        and tokens[-4].spaced
        and (tokens[-5].kind != "sign" or texts[-5] in ")]}")
    ):
        tokens[-4].refuse("this could be an equation's number or name: remove it, or write *")
    if "in" in texts:
        at = texts.index("in")
        parser = Parser(unwrapped([*tokens[:at], tokens[at]._replace(kind="end", text="")]))
        members = _listed(parser)
        parser.expect("", "an operator was expected")
        parser = Parser(tokens[at + 1 :])
        found = _memberships(parser, members)
    elif texts[0] in CALLED_RELATIONS and texts[1] == "(":
        parser = Parser(unwrapped(tokens[1:]))
        left = parser.sum()
        parser.expect(",", "a comma was expected")
        found = [_relation(parser, left, CALLED_RELATIONS[texts[0]], parser.sum())]
    else:
        parser = Parser(unwrapped(tokens))
        found = _chain(parser)
    parser.expect("", "an operator was expected")
    return found


def _relation(parser: Parser, left: Tree, sign: str, right: Tree) -> Relation:
    high, low = (right, left) if sign == "<=" else (left, right)
    text = f"{written(left)} {sign.replace('==', '=')} {written(right)}"
    return Relation(parser.joined("+", [high, negated(low)]), sign == "==", text)


def _listed(parser: Parser) -> list[Tree]:
    trees = [parser.sum()]
    while parser.takes(","):
        trees.append(parser.sum())
    return trees


def _chain(parser: Parser) -> list[Relation]:
    """Read relations that follow one another, as in 0 <= x, y <= 1."""
    signs: list[str] = []
    sides = [_listed(parser)]
    while parser.next.text in RELATIONS:
        if signs and parser.loose and names_of(*sides[-2]):
            parser.loose.refuse(
                "a new constraint may start here: write a comma, or else remove the space"
            )
        signs.append(parser.take().text)
        parser.loose = None
        sides.append(_listed(parser))
    if not signs:
        ended = parser.next.kind == "end"
        parser.unexpected(
            "a constraint needs <=, >= or ==" if ended else "an operator was expected"
        )
    return [
        _relation(parser, left, sign, right)
        for sign, pair in zip(signs, pairwise(sides), strict=True)
        for left, right in product(*pair)
    ]


def _memberships(parser: Parser, members: list[Tree]) -> list[Relation]:
    """After "in": the reals, a set of numbers or a range, each perhaps to a power."""
    found, start = [], parser.next
    if parser.takes("{"):
        values = _listed(parser)
        parser.expect("}", "a closing brace was expected")
        for member in members:
            factors = [parser.joined("+", [member, negated(value)]) for value in values]
            found.append(_relation(parser, parser.joined("*", factors), "==", Fraction()))
    elif parser.takes("[", "("):
        low = _end_of_range(parser, "-")
        parser.expect(",", "a comma was expected")
        high, end = _end_of_range(parser, "+"), parser.next
        if not parser.takes("]", ")"):
            parser.unexpected("a closing bracket was expected")
        for bracket, value in ((start, low), (end, high)):
            if bracket.text in "()" and value is not None:
                bracket.refuse("an open range may have no minimum; write square brackets")
        pairs = [pair for member in members for pair in ((low, member), (member, high))]
        found = [_relation(parser, a, "<=", b) for a, b in pairs if a is not None and b is not None]
    elif not parser.takes("R"):
        parser.unexpected("a range such as [0, 1] or a set such as {0, 1} was expected")
    if parser.next.kind == "raised" or parser.takes("^"):
        power = parser.next
        count = written(parser.sum()) if power.kind != "raised" else on_the_line(parser.take().text)
        if found and count != str(len(members)):
            power.refuse("list as many variables as this power says, as in x, y in [0, 1]^2")
    return found


def _end_of_range(parser: Parser, sign: str) -> Tree | None:
    """None for infinity."""
    if parser.ahead(sign, "inf") or (sign == "+" and parser.ahead("inf")):
        parser.takes(sign)
        parser.take()
        return None
    return parser.sum()
