"""Measures in one variable. If an interval holds any, it holds a Gauss rule."""

from contextlib import suppress
from itertools import chain

import numpy as np

from explorer.algebra.polynomials import degree
from explorer.algebra.problem import Problem
from explorer.checks.moments import row_sizes
from explorer.engine.summary import count
from explorer.geometry.atoms import Atoms
from explorer.questions.measures.on_a_set import settled_on_set
from explorer.questions.measures.question import Finding, Question
from explorer.recovery.quadrature import Quadrature

#: Points of each of the grids on which weights are fitted.
GRID = 400


def by_quadrature(asked: Question) -> Finding | None:
    quadrature = Quadrature(asked.matrix, asked.cone, asked.tolerance)
    rules = quadrature.rules(_ends(asked.problem)) if asked.problem else ()
    for rule in chain(filter(None, [quadrature.fewest()]), rules):
        atoms = settled_on_set(asked, rule.atoms, refine=not asked.holds(rule.atoms))
        if (misfit := asked.misfit(atoms)) <= quadrature.tolerance and asked.holds(atoms):
            others = "It is the Gauss rule, and other measures have these moments too."
            if rule.isolated:
                others = "Within their rounding, the moments leave no room for a further atom."
            elif rule.singular:
                others = "The moments have too few digits to show how many atoms there are."
            elif asked.cone.top_is_given:
                others = "Other measures have these moments too, and none has fewer atoms."
            return asked.measure(atoms, asked.each_moment(misfit, quadrature.tolerance), others)
    return None


def on_a_grid(asked: Question) -> Finding | None:
    """Where the digits run out before the last node, weights on a fine grid can still fit."""
    from scipy.optimize import nnls

    matrix, cone, quadrature = (
        asked.matrix,
        asked.cone,
        Quadrature(asked.matrix, asked.cone, asked.tolerance),
    )
    sizes = row_sizes(matrix)
    if not (rule := quadrature.sharpest()) or not sizes.all():
        return None
    ends = _ends(asked.problem) if asked.problem else []
    # The ratio of the last two moments shows how far out the measure reaches.
    known = np.r_[rule.atoms.points[:, 0], matrix[-2, -1] / matrix[-2, -2]]
    middle, half = (known.max() + known.min()) / 2, np.ptp(known) / 2
    steps, far = (
        np.cos(np.linspace(0, np.pi, GRID)),
        np.geomspace(1e-6, 4, GRID) * np.abs(known).max(),
    )
    grid = np.r_[middle + 1.2 * half * steps, middle + 3 * half * steps, far, -far, known, ends]
    grid = np.array([[x] for x in grid if asked.holds(Atoms(np.array([[x]]), np.ones(1)))]).reshape(
        -1, 1
    )
    powers = np.arange(2 * cone.d + cone.top_is_given)
    left, right = powers // 2, powers - powers // 2
    with np.errstate(all="ignore"), suppress(ValueError, RuntimeError):  # Overflow; no convergence.
        values = cone.vectors(np.c_[np.ones(len(grid)), grid]) / sizes[:, None]
        lengths = np.abs(values).max(axis=0)
        design, target = (values / lengths)[left] * (values / lengths)[right], matrix[left, right]
        weights = (
            nnls(design, target / sizes[left] / sizes[right], maxiter=100 * GRID)[0] / lengths**2
        )
        order = np.argsort(-weights)[: np.count_nonzero(weights)]
        atoms = settled_on_set(asked, Atoms(grid[order], weights[order]), refine=True)
        if (misfit := asked.misfit(atoms)) <= quadrature.tolerance and asked.holds(atoms):
            others = "Other measures have these moments too, and some may have fewer atoms."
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
