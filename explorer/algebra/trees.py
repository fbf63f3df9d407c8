"""A polynomial as it was written: sums, products and powers that are not multiplied out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from math import comb
from typing import Any

from explorer import limits
from explorer.algebra.polynomials import Polynomial, added, times
from explorer.errors import InputError

#: A fraction with more bits than this, over a high power of 2, came from a double.
LONG_BITS = 48


@dataclass(frozen=True)
class Node:
    """A "name"; or a "+", "*" or "^" of `parts`. `degree` and `names` bound what it expands to.

    The first part of a sum or a product is a number, and the others are not.
    """

    kind: str
    parts: tuple["Tree", ...]
    degree: int
    names: frozenset[str]

    @property
    def name(self) -> str:
        """The variable, for a node that is one."""
        return min(self.names)

    @property
    def power(self) -> int:
        """The exponent, for a node that is a power."""
        return self.degree // degree_of(self.parts[0])


Tree = Node | Fraction


def degree_of(tree: Tree) -> int:
    """The degree as written, before any terms cancel."""
    return tree.degree if isinstance(tree, Node) else 0


def names_of(*trees: Tree) -> frozenset[str]:
    """The variables that occur in these trees."""
    return frozenset().union(*(tree.names for tree in trees if isinstance(tree, Node)))


def joined(kind: str, parts: list[Tree]) -> Tree:
    """A sum or a product, with its numbers folded into one. Raises `OverflowError`."""
    nodes, number = [], Fraction(1 if kind == "*" else 0)
    for part in parts:
        pieces = part.parts if isinstance(part, Node) and part.kind == kind else (part,)
        for piece in pieces:
            if isinstance(piece, Node):
                nodes.append(piece)
                continue
            number = number * piece if kind == "*" else number + piece
            if bits(number) > limits.MAX_NUMBER_BITS:
                raise OverflowError
    if not nodes or (len(nodes) == 1 and number == (kind == "*")):
        return nodes[0] if nodes else number
    degree = (sum if kind == "*" else max)([node.degree for node in nodes])
    return Node(kind, (number, *nodes), degree, names_of(*nodes))


def negated(tree: Tree) -> Tree:
    """The negative, with the sign taken into a sum."""
    if isinstance(tree, Node) and tree.kind == "+":
        return joined("+", [negated(part) for part in tree.parts])
    return joined("*", [Fraction(-1), tree])


def bits(number: Fraction) -> int:
    """The length of the numerator or the denominator, whichever is longer."""
    return max(number.numerator.bit_length(), number.denominator.bit_length())


def branches(tree: Tree) -> Iterator[Tree]:
    """The tree, and every tree in it."""
    yield tree
    if isinstance(tree, Node):
        for part in tree.parts:
            yield from branches(part)


def cost(tree: Tree) -> tuple[int, int]:
    """Bounds on the terms that a tree expands to, and on the products of terms on the way."""
    if not isinstance(tree, Node) or tree.kind == "name":
        return 1, 0
    most = comb(len(tree.names) + tree.degree, tree.degree)
    costs = [cost(part) for part in tree.parts]
    if tree.kind == "+":
        terms = sum(terms for terms, _ in costs)
        return min(terms, most), terms + sum(work for _, work in costs)
    terms, work = 1, sum(work for _, work in costs)
    factors = costs[:1] * tree.power if tree.kind == "^" else costs
    for factor, _ in factors:
        terms, work = min(terms * factor, most), work + terms * factor
    return terms, work


def expanded(tree: Tree, names: tuple[str, ...]) -> Polynomial:
    """The polynomial in these variables, multiplied out."""
    if not isinstance(tree, Node):
        return {(0,) * len(names): tree} if tree else {}
    if tree.kind == "name":
        return {tuple(int(name in tree.names) for name in names): Fraction(1)}
    parts = [expanded(part, names) for part in tree.parts]
    if tree.kind == "+":
        return added(*parts)
    product = reduce(times, parts[:1] * tree.power if tree.kind == "^" else parts)
    if any(v.denominator.bit_length() > 8 * limits.MAX_NUMBER_BITS for v in product.values()):
        raise InputError("Too large: the problem's fractions have too many digits.")
    return product


def evaluated(tree: Tree, places: Mapping[str, Any]) -> tuple[Any, Any]:
    """On arrays of floats: the value, and the size that its rounding error is relative to.

    Far from 0, (y − x²)² keeps its digits this way, and loses them all once multiplied out.
    """
    if not isinstance(tree, Node) or tree.kind == "name":
        value = places[tree.name] if isinstance(tree, Node) else float(tree)
        return value, abs(value)
    value, size = evaluated(tree.parts[0], places)
    if tree.kind == "^":
        lower = value ** (tree.power - 1)
        return lower * value, tree.power * abs(lower) * size
    for part in tree.parts[1:]:
        other, its = evaluated(part, places)
        if tree.kind == "+":
            value, size = value + other, size + its
        else:
            value, size = value * other, abs(value) * its + size * abs(other)
    return value, size


def written(tree: Tree, inside: str = "") -> str:
    """A tree as text, with every operator spelt out.

    `inside` is the kind of the node that it is a part of.
    """
    if not isinstance(tree, Node):
        return _number(tree)
    if tree.kind == "name":
        return tree.name
    if tree.kind == "^":
        text = f"{written(tree.parts[0], '^')}^{tree.power}"
    else:
        number = written(tree.parts[0])
        parts = [written(p, tree.kind) for p in tree.parts[1:]]
        if tree.kind == "*":
            text = {"1": "", "-1": "-"}.get(number, f"{number}*") + "*".join(parts)
        else:
            terms = parts if number == "0" else [*parts, number]
            text = " + ".join(terms).replace("+ -", "- ")
    return f"({text})" if inside == "^" or (inside, tree.kind) == ("*", "+") else text


def _number(number: Fraction) -> str:
    """Exactly, unless that takes many more digits than a float, as a multiple of pi does."""
    decimal = repr(float(number)).removesuffix(".0")
    long = bits(number) > LONG_BITS and number.denominator % 2**30 == 0
    return decimal if long or Fraction(Decimal(decimal)) == number else str(number)
