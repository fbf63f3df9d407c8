"""From tokens to trees. Nothing is evaluated but numbers, and nothing is expanded."""

import re
from collections.abc import Callable
from fractions import Fraction
from math import isqrt, pi, sqrt
from typing import NoReturn
from unicodedata import normalize

from explorer import limits
from explorer.algebra.text.tokens import Token
from explorer.algebra.trees import Node, Tree, bits, joined
from explorer.algebra.variables import on_the_line

CLOSING = {"(": ")", "[": "]", "{": "}"}

FUNCTIONS = re.compile(
    r"(?i)(a|ar|arc)?(sin|cos|tan|cot|sec|csc)h?|exp|log_?[0-9]*|ln|abs|sum|prod|pow|norm|.*__.*"
)

#: The relative amount by which an irrational number is nudged: far more than its rounding.
NUDGE = 1e-13

_PLUS_OR_MINUS = "± stands for two values: write x in {-1, 1} for both, or a range for all between"

#: Why a sign cannot be part of a problem.
_CAUSES = {
    "or": "'or' cannot be relaxed: solve each case, or write a product, as in x*(x - 1) = 0",
    "!=": "a set with 'not equal' may have no minimum",
    "<": "a strict inequality may have no minimum; write <=",
    ">": "a strict inequality may have no minimum; write >=",
    "...": "the terms that dots stand for must be written out",
    "inf": "infinity can only end a range, as in x in [0, inf)",
    "|": "an absolute value is not a polynomial; for |x| <= 1 write -1 <= x <= 1",
    "±": _PLUS_OR_MINUS,
    "\\pm": _PLUS_OR_MINUS,
    "min": "min is not a polynomial, and can only start the objective",
    "max": "max is not a polynomial, and can only start the objective",
}

#: The characters of a number, and the places that it may span once its exponent is applied.
LONGEST_NUMBER = 60
MOST_PLACES = 100


class Parser:
    """Over the tokens of one statement, of which the last is its end."""

    def __init__(self, tokens: list[Token]) -> None:
        self._tokens, self._at, self._depth = tokens, 0, 0
        #: The latest place where a space alone may have been meant to part two statements.
        self.loose: Token | None = None

    @property
    def next(self) -> Token:
        """The token that has not been taken yet."""
        return self._tokens[self._at]

    def take(self) -> Token:
        """The next token, which is then passed. The end is never passed."""
        token = self.next
        if token.kind != "end":
            self._at += 1
        return token

    def takes(self, *texts: str) -> bool:
        """Whether one of these comes next. It is then passed."""
        return self.next.text in texts and bool(self.take())

    def ahead(self, *texts: str) -> bool:
        """Whether these come next, in this order."""
        return tuple(t.text for t in self._tokens[self._at : self._at + len(texts)]) == texts

    def expect(self, text: str, problem: str) -> None:
        """Take the next token if it is this text, and otherwise refuse it with `problem`."""
        if not self.takes(text):
            self.unexpected(problem)

    def unexpected(self, problem: str) -> NoReturn:
        """Refuse the next token: with its own cause if one is known, or else with `problem`."""
        token = self.next
        if FUNCTIONS.fullmatch(name := token.text.lstrip("\\").partition("_")[0]):
            problem = f"{name} is not a polynomial"
        elif token.kind == "other":
            problem = f"'{token.text}' is not allowed"
        token.refuse(_CAUSES.get(token.text, problem))

    def sum(self) -> Tree:
        """Read products with + or − between them."""
        parts = [self._product()]
        while self.next.text in ("+", "-"):
            self._refuse_plus_or_minus(between_terms=True)
            token = self.take()
            self.loose = token if token.spaced and not self.next.spaced else self.loose
            sign = Fraction(-1 if token.text == "-" else 1)
            parts.append(self.joined("*", [sign, self._product()]))
        return self.joined("+", parts)

    def joined(self, kind: str, parts: list[Tree]) -> Tree:
        """The sum ("+") or product ("*") of these parts, provided that it is not too large."""
        try:
            return _checked(joined(kind, parts), self.next)
        except OverflowError:
            self.next.refuse("the numbers up to here are too large")

    def _product(self) -> Tree:
        """Read factors with *, / or nothing between them."""
        parts = [self._signed()]
        while self.next.text in ("*", "/") or self.next.opens:
            sign = self.take().text if self.next.text in ("*", "/") else ""
            token, factor = self.next, self._signed()
            if not sign and token.spaced:
                self.loose = token
            parts.append(_inverse(factor, token) if sign == "/" else factor)
        return self.joined("*", parts)

    def _signed(self) -> Tree:
        """Read a power, with any signs before it."""
        if self.next.text not in ("+", "-"):
            return self._power()
        self._refuse_plus_or_minus(between_terms=False)
        sign = Fraction(-1 if self.take().text == "-" else 1)
        return self.joined("*", [sign, self._deeper(self._signed)])

    def _refuse_plus_or_minus(self, between_terms: bool) -> None:
        """As in "x = +-1" and "x = 1 +- 0.1". Programs print "x+-2*y" for a difference."""
        if not (self.ahead("+", "-") or self.ahead("-", "+")):
            return
        first, second, after = self._tokens[self._at : self._at + 3]
        if not second.spaced and (after.spaced or not between_terms):
            first.refuse(_PLUS_OR_MINUS)

    def _deeper(self, read: Callable[[], Tree]) -> Tree:
        """`read` one level further in, and refuse a text that is nested too deep."""
        self._depth += 1
        if self._depth >= limits.MAX_NESTING:
            self.next.refuse(f"this is nested over {limits.MAX_NESTING} deep")
        tree = read()
        self._depth -= 1
        return tree

    def _power(self) -> Tree:
        """Read an atom, with its exponent if it has one."""
        base, token = self._atom(), self.next
        if token.kind == "raised":
            power: Tree = _number(self.take())
        elif self.takes("^"):
            token, power = self.next, self._deeper(self._signed)
        else:
            return base
        if (
            isinstance(power, Node)
            or power.denominator != 1
            or (power < 0 and (isinstance(base, Node) or not base))
        ):
            token.refuse("a power must be a whole number, 0 or more")
        if isinstance(base, Fraction):
            if abs(power) * max(bits(base) - 1, 1) > limits.MAX_NUMBER_BITS:
                token.refuse("this number is too large")
            return base ** int(power)
        node = Node("^", (base, power), base.degree * int(power), base.names)
        return _checked(node, token) if power else Fraction(1)

    def _atom(self) -> Tree:
        """Read a number, a variable, a constant or something in brackets."""
        if not self.next.opens and self.next.kind != "number":
            self.unexpected("a number, a variable or a bracket was expected")
        token = self.take()
        if token.kind == "number":
            return _number(token)
        if token.kind == "name":
            return self._variable(token)
        if token.text == "pi":
            return _irrational(pi, token)
        if token.text == r"\frac":
            above = self._braced()
            below = self.next
            return self.joined("*", [above, _inverse(self._braced(), below)])
        if token.text == "sqrt":
            inside = None if self.next.text == "[" else self._deeper(self._atom)
            if not isinstance(inside, Fraction) or inside < 0:
                token.refuse("sqrt is only for square roots of numbers, 0 or more")
            root = Fraction(isqrt(inside.numerator), isqrt(inside.denominator))
            return root if root**2 == inside else _irrational(sqrt(inside), token)
        tree = self._deeper(self.sum)
        self.expect(CLOSING[token.text], "a closing bracket was expected")
        return tree

    def _braced(self) -> Tree:
        if self.next.text != "{":
            self.next.refuse(r"a fraction needs its braces, as in \frac{1}{2}")
        return self._atom()

    def _variable(self, token: Token) -> Node:
        """The variable of this token, unless it is a function such as sin."""
        stem, after = token.text.partition("(")[0], self.next
        applied = stem != token.text or after.opens or after.kind == "number"
        trigonometric = re.match("sin|cos|tan", stem) and after.text == "^"
        if FUNCTIONS.fullmatch(stem) and (applied or trigonometric or after.kind == "raised"):
            token.refuse(f"{stem} is not a polynomial")
        return Node("name", (), 1, frozenset([token.text]))


def _irrational(value: float, token: Token) -> Fraction:
    """Its double. Each value is nudged by a share of its own, so that nudges do not cancel."""
    share = NUDGE * (1 + 1000 * value % 1)
    return Fraction(value * (1 + token.nudge * share))


def _inverse(factor: Tree, token: Token) -> Fraction:
    if isinstance(factor, Node) or not factor:
        token.refuse("a polynomial may be divided only by a number other than 0")
    return 1 / factor


def _number(token: Token) -> Fraction:
    """The exact value of a number's token, which may end in a fraction such as ½."""
    text = on_the_line(token.text).replace("_", "").replace("−", "-")
    digits, _, exponent = text.lower().partition("e")
    if len(text) > LONGEST_NUMBER or len(digits) + abs(int(exponent or 0)) > MOST_PLACES:
        token.refuse("this number is too long")
    if text.isascii():
        return Fraction(text)
    return int(text[:-1] or 0) + Fraction(normalize("NFKC", text[-1]).replace("⁄", "/"))


def _checked(tree: Tree, token: Token) -> Tree:
    if isinstance(tree, Node) and tree.degree > limits.MAX_POLYNOMIAL_DEGREE:
        token.refuse(f"the degree is over the limit of {limits.MAX_POLYNOMIAL_DEGREE}")
    return tree
