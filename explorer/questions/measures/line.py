"""Measures in one variable. If an interval holds any, it holds a Gauss rule."""

from itertools import chain

import numpy as np

from explorer.algebra.polynomials import degree
from explorer.algebra.problem import Problem
from explorer.engine.summary import count
from explorer.questions.measures.on_a_set import settled_on_set
from explorer.questions.measures.question import Finding, Question
from explorer.recovery.quadrature import Quadrature


def by_quadrature(asked: Question) -> Finding | None:
    quadrature = Quadrature(asked.matrix, asked.cone, asked.tolerance)
    rules = quadrature.rules(_ends(asked.problem)) if asked.problem else ()
    for rule in chain(filter(None, [quadrature.fewest()]), rules):
        atoms = settled_on_set(asked, rule.atoms, refine=not asked.holds(rule.atoms))
        if (misfit := asked.misfit(atoms)) <= quadrature.tolerance and asked.holds(atoms):
            others = "It is the Gauss rule, and other measures have these moments too."
            if rule.singular:
                others = "Within their rounding, the moments leave no room for a further atom."
            elif asked.cone.top_is_given:
                others = "Other measures have these moments too, and none has fewer atoms."
            return asked.measure(atoms, asked.each_moment(misfit, quadrature.tolerance), others)
    return None


def too_few_digits(asked: Question) -> str:
    """Why neither a rule nor a proof was found."""
    rules = list(Quadrature(asked.matrix, asked.cone, asked.tolerance).rules())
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
