"""From text to a tree. Nothing is evaluated but numbers, and nothing is expanded."""

import re
from dataclasses import dataclass
from fractions import Fraction
from math import sqrt
from typing import NamedTuple, NoReturn

from explorer import limits
from explorer.algebra.variables import LOWERED, RAISED, on_the_line
from explorer.errors import InputError

_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<raised>[{RAISED}]+)"
    rf"|(?P<name>[^\W\d{RAISED}{LOWERED}][^\W{RAISED}]*(?:\[[0-9]+\])?)"
    r"|(?P<sign>\*\*|<=|>=|==|[-+*/^(),=<>≤≥−×·])|(?P<other>\S)"
)
_SPELLINGS = {"**": "^", "=": "==", "≤": "<=", "≥": ">=", "−": "-", "×": "*", "·": "*"}
_RELATIONS = {"Eq": "==", "Le": "<=", "Ge": ">="}
_FUNCTIONS = re.compile("a?(sin|cos|tan)h?|exp|log[0-9]*|ln|[Aa]bs|[Mm]in|[Mm]ax|sum|pow|.*__.*")


@dataclass(frozen=True)
class Node:
    """A "name"; or a "+", "*" or "^" of `parts`. `degree` and `names` bound what it expands to."""

    kind: str
    parts: tuple["Tree", ...]
    degree: int
    names: frozenset[str]


Tree = Node | Fraction


class _Token(NamedTuple):
    kind: str
    text: str
    place: int


def degree_of(tree: Tree) -> int:
    return tree.degree if isinstance(tree, Node) else 0


def names_of(*trees: Tree) -> frozenset[str]:
    return frozenset().union(*(tree.names for tree in trees if isinstance(tree, Node)))


class Parser:
    """`what` names the text in messages."""

    def __init__(self, text: str, what: str) -> None:
        self._text, self._what, self._at, self._depth = text, what, 0, 0
        self._tokens = [
            _Token(m.lastgroup or "", _SPELLINGS.get(m[0], m[0]), m.start())
            for m in _TOKEN.finditer(text)
        ]
        self._tokens.append(_Token("end", "", len(text.rstrip())))

    def polynomial(self) -> Tree:
        tree = self._sum()
        self._expect("", "an operator was expected")
        return tree

    def constraint(self) -> list[tuple[Tree, bool]]:
        """Each relation of a chain, as (g, is it an equality) for g ≥ 0 or g = 0."""
        if self._next.text in _RELATIONS and self._tokens[1].text == "(":  # SymPy's Eq(a, b).
            signs, _ = [_RELATIONS[self._take().text]], self._take()
            sides = [self._sum()]
            self._expect(",", "a comma was expected")
            sides.append(self._sum())
            self._expect(")", "a closing bracket was expected")
        else:
            signs, sides = [], [self._sum()]
            while self._next.text in ("<=", ">=", "=="):
                signs.append(self._take().text)
                sides.append(self._sum())
        if self._next.text in ("<", ">"):
            self._fail(f"a strict inequality may have no minimum; write {self._next.text}=")
        self._expect("", "an operator was expected")
        if not signs:
            self._fail("a constraint needs <=, >= or ==")
        pairs = [
            (b, a) if sign == "<=" else (a, b)
            for sign, a, b in zip(signs, sides, sides[1:], strict=False)
        ]
        return [
            (self._joined("+", [a, self._joined("*", [Fraction(-1), b])]), sign == "==")
            for sign, (a, b) in zip(signs, pairs, strict=True)
        ]

    @property
    def _next(self) -> _Token:
        return self._tokens[self._at]

    def _take(self) -> _Token:
        token = self._next
        self._at += token.kind != "end"
        return token

    def _expect(self, text: str, problem: str) -> None:
        if self._next.text != text:
            self._fail(
                f"{self._next.text!r} is not allowed" if self._next.kind == "other" else problem
            )
        self._take()

    def _fail(self, problem: str, token: _Token | None = None) -> NoReturn:
        place = (token or self._next).place
        start = max(place - 30, 0)
        shown = "".join(c if c.isprintable() else " " for c in self._text[start : place + 30])
        raise InputError(
            f"In {self._what}, at character {place + 1}: "
            f"{problem}.\n{shown}\n{' ' * (place - start)}^"
        )

    def _sum(self) -> Tree:
        parts = [self._product()]
        while self._next.text in ("+", "-"):
            sign = Fraction(-1 if self._take().text == "-" else 1)
            parts.append(self._joined("*", [sign, self._product()]))
        return self._joined("+", parts)

    def _product(self) -> Tree:
        parts = [self._signed()]
        while self._next.text in ("*", "/", "(") or self._next.kind == "name":
            sign = self._take().text if self._next.text in ("*", "/") else "*"
            token, factor = self._next, self._signed()
            if sign == "/" and (isinstance(factor, Node) or not factor):
                self._fail("a polynomial may be divided only by a number other than 0", token)
            parts.append(1 / factor if sign == "/" and isinstance(factor, Fraction) else factor)
        return self._joined("*", parts)

    def _signed(self) -> Tree:
        self._depth += 1
        if self._depth > limits.MAX_NESTING:
            self._fail(f"this is nested over {limits.MAX_NESTING} deep")
        if self._next.text in ("+", "-"):
            sign = Fraction(-1 if self._take().text == "-" else 1)
            tree = self._joined("*", [sign, self._signed()])
        else:
            tree = self._power()
        self._depth -= 1
        return tree

    def _power(self) -> Tree:
        base, token = self._atom(), self._next
        if token.kind == "raised":
            power: Tree = self._number(on_the_line(self._take().text), token)
        elif token.text == "^":
            self._take()
            token, power = self._next, self._signed()
        else:
            return base
        if (
            isinstance(power, Node)
            or power.denominator != 1
            or (power < 0 and (isinstance(base, Node) or not base))
        ):
            self._fail("a power must be a whole number, 0 or more", token)
        if isinstance(base, Fraction):
            if abs(power) * max(_bits(base) - 1, 1) > limits.MAX_NUMBER_BITS:
                self._fail("this number is too large", token)
            return base ** int(power)
        node = Node("^", (base, power), base.degree * int(power), base.names)
        return self._checked(node, token) if power else Fraction(1)

    def _atom(self) -> Tree:
        token = self._take()
        if token.kind == "number":
            return self._number(token.text, token)
        called = token.kind == "name" and self._next.text == "("
        if called and token.text == "sqrt":
            inside = self._atom()
            if isinstance(inside, Node) or inside < 0:
                self._fail("sqrt is only for numbers, 0 or more", token)
            return Fraction(sqrt(inside))
        if called and _FUNCTIONS.fullmatch(token.text):
            self._fail(f"{token.text} is not a polynomial", token)
        if token.kind == "name":
            return Node("name", (), 1, frozenset([on_the_line(token.text)]))
        if token.text != "(":
            problem = "a number, a variable or a bracket was expected"
            self._fail(
                f"{token.text!r} is not allowed" if token.kind == "other" else problem, token
            )
        tree = self._sum()
        self._expect(")", "a closing bracket was expected")
        return tree

    def _number(self, text: str, token: _Token) -> Fraction:
        digits, _, exponent = text.lower().partition("e")
        if len(text) > 60 or len(digits) + abs(int(exponent or 0)) > 100:
            self._fail("this number is too long", token)
        return Fraction(text)

    def _joined(self, kind: str, parts: list[Tree]) -> Tree:
        """A sum or a product, with its numbers folded into one."""
        nodes, number = [part for part in parts if isinstance(part, Node)], Fraction(kind == "*")
        for part in parts:
            if isinstance(part, Fraction):
                number = number * part if kind == "*" else number + part
                if _bits(number) > limits.MAX_NUMBER_BITS:
                    self._fail("the numbers up to here are too large")
        if not nodes or (len(nodes) == 1 and number == (kind == "*")):
            return nodes[0] if nodes else number
        degree = (sum if kind == "*" else max)([node.degree for node in nodes])
        return self._checked(Node(kind, (number, *nodes), degree, names_of(*nodes)), self._next)

    def _checked(self, node: Node, token: _Token) -> Node:
        if node.degree > limits.MAX_POLYNOMIAL_DEGREE:
            self._fail(f"the degree is over the limit of {limits.MAX_POLYNOMIAL_DEGREE}", token)
        return node


def _bits(number: Fraction) -> int:
    return max(number.numerator.bit_length(), number.denominator.bit_length())
