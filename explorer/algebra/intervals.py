"""Exact interval arithmetic."""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import inf

import numpy as np

from explorer.algebra.trees import Node, Tree
from explorer.numerics.symmetric import Array

#: Its ends are fractions, or ±∞.
Range = tuple[Fraction | float, Fraction | float]


#: The low and the high ends, each (n,).
Box = tuple[Array, Array]


#: Computed ends move outward by this share, which is far more than their rounding.
OUTWARD = 1e-9


#: Past this an end says nothing, and its powers would overflow.
FAR = 1e12


def range_of(tree: Tree, names: Sequence[str], box: Box) -> Range:
    """Bounds on a tree's values over a box, by exact interval arithmetic.

    It sees that a sum of squares is never negative.
    """
    if not isinstance(tree, Node):
        return tree, tree
    if tree.kind == "name":
        return side_of(box, names.index(tree.name))
    if tree.kind == "^":
        return power_range(range_of(tree.parts[0], names, box), tree.power)
    parts = [range_of(part, names, box) for part in tree.parts]
    if tree.kind == "*":
        return reduce(product_range, parts)
    return sum(low for low, _ in parts), sum(high for _, high in parts)


def side_of(box: Box, j: int) -> Range:
    """The range of variable j in a box, in fractions. An end past `FAR` is infinite."""
    low, high = float(box[0][j]), float(box[1][j])
    return Fraction(low) if abs(low) < FAR else -inf, Fraction(high) if abs(high) < FAR else inf


def power_range(ends: Range, power: int) -> Range:
    """The range of x^power for x in this range."""
    low, high = sorted(end**power for end in ends)
    return (Fraction() if power % 2 == 0 and ends[0] <= 0 <= ends[1] else low), high


def product_range(left: Range, right: Range) -> Range:
    """The range of a product of two numbers from these ranges, where 0 · ∞ is 0."""
    corners = [a * b if a and b else Fraction() for a in left for b in right]
    return min(corners), max(corners)


def outward(box: Box) -> Box:
    """The box with each end moved out by more than its rounding error."""
    return box[0] - OUTWARD * np.abs(box[0]), box[1] + OUTWARD * np.abs(box[1])
