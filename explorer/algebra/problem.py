"""A problem with exact coefficients, and its limits."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial, reduce
from math import comb
from typing import Any

from explorer import limits
from explorer.algebra.parsing import Node, Parser, Tree, degree_of, names_of
from explorer.algebra.polynomials import Polynomial, added, degree, substituted, times
from explorer.algebra.variables import in_order, spelt_plainly, usual_names
from explorer.errors import InputError


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise `objective` where each inequality is ≥ 0 and each equality is 0."""

    variables: tuple[str, ...]
    objective: Polynomial
    inequalities: tuple[Polynomial, ...]
    equalities: tuple[Polynomial, ...]

    @property
    def n(self) -> int:
        return len(self.variables)

    @property
    def polynomials(self) -> tuple[Polynomial, ...]:
        return (self.objective, *self.inequalities, *self.equalities)

    @property
    def least_order(self) -> int:
        return max(1, *((degree(polynomial) + 1) // 2 for polynomial in self.polynomials))

    def substituted(self, centre: Sequence[Fraction], spread: Sequence[Fraction]) -> "Problem":
        """In the variables u, where x = centre + spread · u."""
        moved = partial(substituted, centre=centre, spread=spread)
        return replace(
            self,
            objective=moved(self.objective),
            inequalities=tuple(map(moved, self.inequalities)),
            equalities=tuple(map(moved, self.equalities)),
        )


def check_order(n: int, order: int) -> None:
    if order > limits.MAX_DEGREE or comb(n + order, n) > limits.MAX_RELAXATION_ROWS:
        raise InputError(
            f"Too large: in {n} variables, the relaxation of order {order} has over "
            f"{limits.MAX_RELAXATION_ROWS} rows, or an order over {limits.MAX_DEGREE}. For sparse "
            "problems, TSSOS or SumOfSquares.jl go further."
        )


def read_problem(
    objective: Any, constraints: Any = (), variables: Sequence[str] = (), relaxed: bool = True
) -> Problem:
    """From text, or from anything whose `str` is such text.

    `variables` fixes the names and their order. `relaxed`: refuse what is too large to relax.
    """
    several = isinstance(constraints, Iterable) and not isinstance(constraints, str)
    listed = constraints if several else [constraints]
    texts = [str(objective), *(str(constraint) for constraint in listed if constraint is not None)]
    if sum(map(len, texts)) > limits.MAX_TEXT or len(texts) > limits.MAX_CONSTRAINTS + 1:
        raise InputError(
            f"Too large: a problem may have {limits.MAX_TEXT:,} characters and "
            f"{limits.MAX_CONSTRAINTS} constraints."
        )
    trees = [(Parser(texts[0], "the objective").polynomial(), False)]
    for number, text in enumerate(texts[1:], 1):
        trees += Parser(text, f"constraint {number}").constraint()
    names = _variables(names_of(*(tree for tree, _ in trees)), variables)
    if relaxed:
        check_order(len(names), max(1, *((degree_of(tree) + 1) // 2 for tree, _ in trees)))
    if sum(_cost(tree)[1] for tree, _ in trees) > limits.MAX_TERMS:
        raise InputError(f"Too large: expanding the problem takes over {limits.MAX_TERMS:,} terms.")
    objective, *others = (_expanded(tree, names) for tree, _ in trees)
    if any(not 1e-100 < abs(value) < 1e100 for p in (objective, *others) for value in p.values()):
        raise InputError("A coefficient is outside 1e-100 to 1e100: rescale the problem.")
    equal = [is_equality for _, is_equality in trees[1:]]
    kinds = [
        tuple(p for p, e in zip(others, equal, strict=True) if p and e == wanted)
        for wanted in (False, True)
    ]
    return Problem(names, objective, kinds[0], kinds[1])


def _variables(used: frozenset[str], given: Sequence[str]) -> tuple[str, ...]:
    """In natural order: x, y, z and x1, x2, ..., x10."""
    if not 0 < len(used) <= limits.MAX_VARIABLES:
        raise InputError(f"A problem needs 1 to {limits.MAX_VARIABLES} variables, not {len(used)}.")
    for name in used:
        others = sorted(used - {name}, key=len, reverse=True)
        parts = re.findall("|".join(map(re.escape, others)) or "$^", name)
        if len(parts) > 1 and "".join(parts) == name:
            raise InputError(
                f"{name} could be a variable or a product: write {'*'.join(parts)}, or rename it."
            )
    if used <= set(given):
        return tuple(given)
    return tuple(in_order(used))


def _cost(tree: Tree) -> tuple[int, int]:
    """Bounds on the terms that a tree expands to, and on the products of terms on the way."""
    if not isinstance(tree, Node) or tree.kind == "name":
        return 1, 0
    most = comb(len(tree.names) + tree.degree, tree.degree)
    costs = [_cost(part) for part in tree.parts]
    if tree.kind == "+":
        terms = sum(terms for terms, _ in costs)
        return min(terms, most), terms + sum(work for _, work in costs)
    terms, work = 1, sum(work for _, work in costs)
    for factor, _ in costs[:1] * _power(tree) if tree.kind == "^" else costs:
        terms, work = min(terms * factor, most), work + terms * factor
    return terms, work


def _power(node: Node) -> int:
    return node.degree // degree_of(node.parts[0])


def _expanded(tree: Tree, names: tuple[str, ...]) -> Polynomial:
    if not isinstance(tree, Node):
        return {(0,) * len(names): tree} if tree else {}
    if tree.kind == "name":
        return {tuple(int(name in tree.names) for name in names): Fraction(1)}
    parts = [_expanded(part, names) for part in tree.parts]
    if tree.kind != "+":
        product = reduce(times, parts[:1] * _power(tree) if tree.kind == "^" else parts)
        if any(v.denominator.bit_length() > 8 * limits.MAX_NUMBER_BITS for v in product.values()):
            raise InputError("Too large: the problem's fractions have too many digits.")
        return product
    return added(*parts)


def problem_in(n: int, names: Sequence[str], objective: Any, constraints: Any) -> Problem:
    """A problem in the n variables of a matrix, which may have `names` of their own.

    x1, x_1 and x[1] are one name. A problem that shares no name with the matrix, and has as many
    variables, stands for them in their order.
    """
    problem = read_problem(objective, constraints, relaxed=False)
    used = [spelt_plainly(name) for name in problem.variables]
    own = [spelt_plainly(name) for name in names]
    stem = re.sub("[0-9]+", "{}", used[0])
    usual = [spelt_plainly(name) for name in usual_names(n)]
    if set(used) & set(own):
        options = [own]
    else:
        options = [used] if len(used) == n else [usual, [stem.format(j + 1) for j in range(n)]]
    for listed in options:
        if set(used) <= set(listed) and len(set(listed)) == n and len(set(used)) == len(used):
            spelling = dict(zip(used, problem.variables, strict=True))
            ordered = [spelling.get(name, name) for name in listed]
            return read_problem(objective, constraints, ordered, relaxed=False)
    raise InputError(
        f"The problem's variables are {', '.join(problem.variables)}, but X has "
        f"{', '.join(names) or n}."
    )
