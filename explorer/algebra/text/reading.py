"""A problem from its text, with every limit checked before anything is expanded."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from explorer import limits
from explorer.algebra.problem import Problem, check_order
from explorer.algebra.text.constraints import Relation, relations_of
from explorer.algebra.text.names import check_names, with_products
from explorer.algebra.text.numbering import without_numbering
from explorer.algebra.text.parsing import Parser
from explorer.algebra.text.statements import block_of, statements
from explorer.algebra.text.tokens import is_rounded, tokens_of
from explorer.algebra.trees import Tree, cost, degree_of, expanded, names_of, negated, written
from explorer.algebra.variables import in_order, spelt_plainly, usual_names
from explorer.errors import InputError

_TOO_LARGE = (
    f"Too large: a problem may have {limits.MAX_TEXT:,} characters and "
    f"{limits.MAX_CONSTRAINTS} constraints."
)

#: Past these, the products of a relaxation would not fit a double.
LARGEST_COEFFICIENT = 1e100
SMALLEST_COEFFICIENT = 1e-100


def read_problem(
    objective: object, constraints: object = (), variables: Sequence[str] = (), relaxed: bool = True
) -> Problem:
    """From text, or from anything whose `str` is such text.

    `variables` fixes the names and their order. `relaxed`: refuse what is too large to relax.
    """
    listed: Iterable[object] = [constraints]
    if isinstance(constraints, Iterable) and not isinstance(constraints, str):
        listed = constraints
    texts = [str(objective), *(str(constraint) for constraint in listed if constraint is not None)]
    if sum(map(len, texts)) > limits.MAX_TEXT or len(texts) > limits.MAX_CONSTRAINTS + 1:
        raise InputError(_TOO_LARGE)
    problem = _problem(texts, variables, relaxed, nudge=0)
    if not problem.rounded:
        return problem
    nudged = tuple(_problem(texts, problem.variables, relaxed, nudge) for nudge in (-1, 1))
    if all(other.polynomials == problem.polynomials for other in nudged):
        return problem
    return replace(problem, nudged=nudged)


def _problem(texts: list[str], variables: Sequence[str], relaxed: bool, nudge: int) -> Problem:
    """The problem whose objective is the first text, and whose constraints are the others."""
    maximise, goal, relations = _parsed(texts, nudge)
    trees = [negated(goal) if maximise else goal, *(relation.tree for relation in relations)]
    used = names_of(*trees)
    names = tuple(variables if used <= set(variables) else in_order(used))
    if relaxed:
        check_order(len(names), max(1, *((degree_of(tree) + 1) // 2 for tree in trees)))
    if sum(cost(tree)[1] for tree in trees) > limits.MAX_TERMS:
        raise InputError(f"Too large: expanding the problem takes over {limits.MAX_TERMS:,} terms.")
    first, *others = (expanded(tree, names) for tree in trees)
    sizes = (abs(value) for p in (first, *others) for value in p.values())
    if any(not SMALLEST_COEFFICIENT < size < LARGEST_COEFFICIENT for size in sizes):
        raise InputError("A coefficient is outside 1e-100 to 1e100: rescale the problem.")
    kept = [(relation, p) for relation, p in zip(relations, others, strict=True) if p]
    kept.sort(key=lambda pair: pair[0].equality)
    return Problem(
        names,
        first,
        tuple(p for relation, p in kept if not relation.equality),
        tuple(p for relation, p in kept if relation.equality),
        trees=(trees[0], *(relation.tree for relation, _ in kept)),
        texts=(written(goal), *(relation.text for relation in relations)),
        maximise=maximise,
        rounded=any(is_rounded(token) for text in texts for token in tokens_of(text, "")),
    )


def _parsed(texts: list[str], nudge: int) -> tuple[bool, Tree, list[Relation]]:
    """Whether to maximise, the objective as written, and the constraints."""
    block = block_of(list(tokens_of(texts[0], "the objective")))
    parts = [block.objective, *block.constraints]
    for number, text in enumerate(texts[1:], 1):
        parts += statements(list(tokens_of(text, f"constraint {number}")))
    parts[1:] = without_numbering(parts[1:], block.objective)
    parts = [[token._replace(nudge=nudge) for token in part] for part in parts]
    words = {token.text for part in parts for token in part if token.kind == "name"}
    if len(parts) > limits.MAX_CONSTRAINTS + 1:
        raise InputError(_TOO_LARGE)
    if len(words) <= 2 * limits.MAX_VARIABLES:
        parts = [list(with_products(part, words)) for part in parts]
    parser = Parser(parts[0])
    goal = parser.sum()
    parser.expect("", "an operator was expected")
    relations = [relation for part in parts[1:] for relation in relations_of(part)]
    used = names_of(goal, *(relation.tree for relation in relations))
    if not 0 < len(used) <= limits.MAX_VARIABLES:
        raise InputError(f"A problem needs 1 to {limits.MAX_VARIABLES} variables, not {len(used)}.")
    if len(relations) > 2 * limits.MAX_CONSTRAINTS:
        raise InputError(_TOO_LARGE)
    if block.title and block.title.text in used:
        block.title.refuse(f"{block.title.text} cannot name both the objective and a variable")
    check_names(parts, used)
    return block.maximise, goal, relations


def problem_in(n: int, names: Sequence[str], objective: object, constraints: object) -> Problem:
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
