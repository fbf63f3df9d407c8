"""Measures in one variable. If an interval holds any, it holds a Gauss rule."""

from contextlib import suppress
from itertools import chain

import numpy as np

from explorer.algebra.polynomials import degree
from explorer.algebra.problem import Problem
from explorer.checks.measures import match_of_each_moment
from explorer.checks.moments import row_sizes
from explorer.engine.summary import count
from explorer.geometry.atoms import Atoms
from explorer.numerics.symmetric import Array
from explorer.questions.measures.on_a_set import settled_on_set
from explorer.questions.measures.question import Finding, Question
from explorer.recovery.quadrature import GaussRule, Quadrature

#: Points of each of the grids on which weights are fitted.
GRID = 400


def by_quadrature(asked: Question) -> Finding | None:
    """The finding, if a Gauss rule has the moments and lies on the set."""
    quadrature = Quadrature(asked.data, asked.tolerance)
    rules = quadrature.rules(_ends(asked.problem)) if asked.problem else ()
    for rule in chain(filter(None, [quadrature.fewest()]), rules):
        atoms = settled_on_set(asked, rule.atoms, refine=not asked.holds(rule.atoms))
        match = match_of_each_moment(asked.data, atoms, asked.tolerance)
        if match and asked.holds(atoms):
            return asked.measure(atoms, match, _other_measures(rule, asked))
    return None


def _other_measures(rule: GaussRule, asked: Question) -> str:
    """Whether other measures than this rule have the moments, in a sentence."""
    if rule.isolated:
        return "Within their rounding, the moments leave no room for a further atom."
    if rule.singular:
        return "The moments have too few digits to show how many atoms there are."
    if asked.cone.top_is_given:
        return "Other measures have these moments too, and none has fewer atoms."
    return "It is the Gauss rule, and other measures have these moments too."


def on_a_grid(asked: Question) -> Finding | None:
    """The finding, if weights on a fine grid have the moments.

    They can where the digits run out before the last node of a Gauss rule.
    """
    from scipy.optimize import nnls

    matrix = asked.matrix
    cone = asked.cone
    sizes = row_sizes(asked.matrix)
    rule = Quadrature(asked.data, asked.tolerance).sharpest()
    if not rule or not sizes.all():
        return None
    grid = _grid(asked, rule)
    powers = np.arange(2 * cone.d + 1 if cone.top_is_given else 2 * cone.d)
    left, right = powers // 2, powers - powers // 2
    with np.errstate(all="ignore"), suppress(ValueError, RuntimeError):  # Overflow; no convergence.
        values = cone.vectors(np.c_[np.ones(len(grid)), grid]) / sizes[:, None]
        lengths = np.abs(values).max(axis=0)
        design = (values / lengths)[left] * (values / lengths)[right]
        wanted = matrix[left, right] / sizes[left] / sizes[right]
        weights = nnls(design, wanted, maxiter=100 * GRID)[0] / lengths**2
        order = np.argsort(-weights)[: np.count_nonzero(weights)]
        atoms = settled_on_set(asked, Atoms(grid[order], weights[order]), refine=True)
        match = match_of_each_moment(asked.data, atoms, asked.tolerance)
        if match and asked.holds(atoms):
            others = "Other measures have these moments too, and some may have fewer atoms."
            return asked.measure(atoms, match, others)
    return None


def _grid(asked: Question, rule: GaussRule) -> Array:
    """(m, 1): points of the set, dense around a rule's nodes and geometric out to their size."""
    matrix = asked.matrix
    ends = _ends(asked.problem) if asked.problem else []
    # The ratio of the last two moments shows how far out the measure reaches.
    known = np.r_[rule.atoms.points[:, 0], matrix[-2, -1] / matrix[-2, -2]]
    middle = (known.max() + known.min()) / 2
    half = np.ptp(known) / 2
    chebyshev = np.cos(np.linspace(0, np.pi, GRID))
    far = np.geomspace(1e-6, 4, GRID) * np.abs(known).max()
    places = np.r_[
        middle + 1.2 * half * chebyshev, middle + 3 * half * chebyshev, far, -far, known, ends
    ]
    inside = [x for x in places if asked.holds(Atoms(np.array([[x]]), np.ones(1)))]
    return np.reshape(inside, (-1, 1))


def too_few_digits(asked: Question) -> str:
    """Why neither a rule nor a proof was found."""
    rules = list(Quadrature(asked.data, asked.tolerance).rules())
    best = min(rules, key=lambda rule: rule.misfit, default=None)
    nearest = best and (
        f" The nearest rule has {count(len(best.errors), 'node')}, and misses a moment by "
        f"{best.misfit:.1e} of its size."
    )
    return (
        "the moments' digits run out before they show whether there is a measure."
        f"{nearest or ''} Give fewer moments, more digits or a tolerance."
    )


def _ends(problem: Problem) -> list[float]:
    """The real zeros of the constraints."""
    ends: list[float] = []
    for g in problem.polynomials[1:]:
        zeros = np.roots([float(g.get((k,), 0)) for k in range(degree(g), -1, -1)])
        ends += zeros[zeros.imag == 0].real.tolist()
    return ends
