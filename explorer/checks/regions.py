"""Boxes that hold every point that matters.

A bound that was checked over such a box holds everywhere. Every end is rounded outward.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from math import inf, prod

import numpy as np

from explorer.algebra.intervals import (
    FAR,
    OUTWARD,
    Box,
    outward,
    power_range,
    product_range,
    range_of,
    side_of,
)
from explorer.algebra.polynomials import (
    QUADRATIC,
    Polynomial,
    added,
    multiple,
    substituted,
)
from explorer.algebra.problem import Problem
from explorer.algebra.scaled import box_of
from explorer.algebra.trees import Node, Tree, degree_of, expanded, joined, negated
from explorer.algebra.univariate import greatest, span
from explorer.interrupt import checkpoint

#: A box is narrowed by each inequality in turn, at most this often.
ROUNDS = 6


#: Narrowing goes on while some side shrinks to under this share in a round.
SHRINKING = 0.7


def feasible_box(problem: Problem) -> Box | None:
    """A box round the feasible set, perhaps with infinite ends. None if the set is empty."""
    box = _narrowed(_inequalities(problem), outward(box_of(problem)))
    # `box_of` has read the constraints up to degree 2. The others are taken apart into their terms.
    opposites = [negated(tree) for tree in problem.trees[1:] if degree_of(tree) > QUADRATIC]
    for _ in range(ROUNDS if opposites else 0):
        if box is None:
            break
        parts = [
            g for tree in opposites for g in _parts_below(tree, problem.variables, box, Fraction())
        ]
        before: Box = box
        box = _narrowed(parts, before)
        if box is not None and np.allclose(box, before, OUTWARD, 0):
            break
    if box is None:
        return None
    return box if _may_be_feasible(problem, box) else None


def _may_be_feasible(problem: Problem, box: Box) -> bool:
    """False if the range of some constraint over the box shows that it holds nowhere there."""
    for number, tree in enumerate(problem.trees[1:]):
        low, high = range_of(tree, problem.variables, box)
        is_equality = number >= len(problem.inequalities)
        if high < 0 or (is_equality and low > 0):
            return False
    return True


def sublevel_box(problem: Problem, box: Box, level: Fraction, frame: Box) -> Box:
    """A part of `box` that holds every feasible point whose value is at most `level`.

    How well mixed terms are bounded depends on the variables' scales, so the centre and the
    half-widths of `frame` are tried too.
    """
    below = [added({(0,) * problem.n: level}, multiple(-1, problem.objective))]
    below += [
        *_parts_below(problem.trees[0], problem.variables, box, level),
        *_inequalities(problem),
    ]
    ellipsoid = outward(box_of(Problem(problem.variables, {}, (below[0],), ())))
    box = np.maximum(box[0], ellipsoid[0]), np.minimum(box[1], ellipsoid[1])
    box = _narrowed(below, box) or box
    if np.isfinite(box).all():
        return box
    centre, spread = ([Fraction(f"{value:.3g}") for value in values] for values in frame)
    middle, half = np.array([centre, spread], dtype=float)
    inner = outward(((box[0] - middle) / half, (box[1] - middle) / half))
    low, high = _narrowed([substituted(g, centre, spread) for g in below], inner) or inner
    return outward((middle + half * low, middle + half * high))


def _inequalities(problem: Problem) -> list[Polynomial]:
    """Polynomials that are ≥ 0 on the feasible set: each equality gives two."""
    opposite = [multiple(-1, h) for h in problem.equalities]
    return [*problem.inequalities, *problem.equalities, *opposite]


def _parts_below(
    tree: Tree, names: tuple[str, ...], box: Box, level: Fraction
) -> Iterator[Polynomial]:
    """Polynomials that are ≥ 0 wherever, in the box, the tree is at most `level`.

    Where a sum is at most `level`, no summand can exceed what the others' lower bounds leave.
    """
    parts = tree.parts if isinstance(tree, Node) and tree.kind == "+" else (tree,)
    floors = [range_of(part, names, box)[0] for part in parts]
    if -inf in floors:
        return
    for part, floor in zip(parts, floors, strict=True):
        most = level - Fraction(sum(floors) - floor)
        if isinstance(part, Node) and part.kind == "*":  # Positive factors are divided out.
            lows = [range_of(factor, names, box)[0] for factor in part.parts]
            rest = [factor for factor, low in zip(part.parts, lows, strict=True) if not low]
            if min(lows) >= 0 and rest:
                most = most / Fraction(prod(filter(None, lows)))
                part = joined("*", rest)
        signs: tuple[int, ...] = (-1,)
        if isinstance(part, Node) and part.kind == "^" and part.power % 2 == 0 and most >= 0:
            root = max(float(most), FAR**-20) ** (1 / part.power) * (1 + OUTWARD)
            most = Fraction(root)
            part = part.parts[0]
            signs = (-1, 1)
        for sign in signs:
            yield added({(0,) * len(names): most}, multiple(sign, expanded(part, names)))


def _narrowed(inequalities: list[Polynomial], box: Box) -> Box | None:
    """A part of the box that holds every point where all these are ≥ 0; None if there is none."""
    low, high = box[0].copy(), box[1].copy()
    for _ in range(ROUNDS):
        widths = high - low
        for g in filter(None, inequalities):
            checkpoint()
            if (low > high).any() or not _narrow(g, (low, high)):
                return None
        if not (high - low < SHRINKING * widths).any():
            break
    return None if (low > high).any() else (low, high)


def _narrow(g: Polynomial, box: Box) -> bool:
    """Move the ends inward, in place, to where g ≥ 0 is possible. False if that is nowhere."""
    constant, sides = _separated(g, box)
    ends = {j: side_of(box, j) for j in sides}
    halves = {j: [(max(a, 0), b), (max(-b, 0), -a)] for j, (a, b) in ends.items()}
    tops = {j: max(map(greatest, sides[j], halves[j])) for j in sides}
    if constant + sum(tops.values()) < 0:
        return False
    for j, pair in sides.items():
        rest = constant + sum(top for i, top in tops.items() if i != j)
        if rest == inf:
            continue
        spans = [
            span(added(p, {(0,): Fraction(rest)}), half)
            for p, half in zip(pair, halves[j], strict=True)
        ]
        kept = [sign * end for sign, span in zip((1, -1), spans, strict=True) for end in span]
        if not kept:
            return False
        low, high = outward((np.array(min(kept)), np.array(max(kept))))
        box[0][j], box[1][j] = max(box[0][j], low), min(box[1][j], high)
    return True


def _separated(g: Polynomial, box: Box) -> tuple[Fraction, dict[int, list[Polynomial]]]:
    """g ≤ a constant + Σ p_j(|x_j|) on the box, with one p_j for x_j ≥ 0 and one for x_j ≤ 0."""
    constant = Fraction()
    sides: dict[int, list[Polynomial]] = {}
    pure = {e.index(sum(e)): sum(e) for e in sorted(g, key=sum) if 0 < max(e) == sum(e)}

    def add(j: int, power: int, positive: Fraction, negative: Fraction) -> None:
        pair = zip(sides.get(j, [{}, {}]), (positive, negative), strict=True)
        sides[j] = [added(p, {(power,): value}) for p, value in pair]

    for exponents, value in g.items():
        powers = {j: power for j, power in enumerate(exponents) if power}
        if len(powers) == 1:
            add(min(powers), sum(exponents), value, value * (-1) ** sum(exponents))
            continue
        ranges = {j: power_range(side_of(box, j), power) for j, power in powers.items()}
        top = reduce(product_range, [(value, value), *ranges.values()])[1]
        if top < inf:
            constant += Fraction(top)
            continue
        sizes = {j: max(-low, high) for j, (low, high) in ranges.items()}
        factor = abs(value) * Fraction(prod(size for size in sizes.values() if size < inf))
        free = {j: powers[j] for j, size in sizes.items() if size == inf}
        # The inequality of means: |x^α| ≤ Σ (α_j / d_j) |x_j|^d_j + what those shares leave of 1.
        degrees = dict.fromkeys(free, sum(free.values()))
        for lower in (0, 1):
            tried = {j: pure.get(j, 0) - lower for j in free}
            if min(tried.values()) > 0 and sum(Fraction(free[j], tried[j]) for j in free) <= 1:
                degrees = tried if len(free) > 1 else degrees
        shares = {j: Fraction(free[j], degrees[j]) for j in free}
        constant += factor * (1 - sum(shares.values()))
        for j, share in shares.items():
            add(j, degrees[j], factor * share, factor * share)
    return constant, sides
