"""The search for a curve of feasible points along which the objective falls without end."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

import numpy as np

from explorer.algebra.polynomials import Polynomial, collected, composed, degree, derivative
from explorer.algebra.problem import Problem
from explorer.algebra.trees import Node, branches, expanded
from explorer.checks.minima import falls_without_end
from explorer.interrupt import checkpoint
from explorer.numerics.symmetric import Array

#: Each variable as a polynomial in t and 1/t.
Curve = list[Polynomial]

#: Curves that are tried, at most.
TRIED = 400

#: Terms of the problem that are followed along them, at most.
WORK = 6000

#: A coordinate may have powers up to this one, and about as many terms.
LONGEST = 24


def falling_curve(problem: Problem, ends: Array, points: Array) -> Curve | None:
    """One that was checked exactly. `ends` are the profiles', and `points` are feasible."""
    count = min(TRIED, 8 + WORK // max(sum(map(len, problem.polynomials)), 1))
    for curve in islice(_candidates(problem, ends, points), count):
        checkpoint()
        if all(falls_without_end(reading, curve) for reading in (problem, *problem.nudged)):
            return curve
    return None


def _candidates(problem: Problem, ends: Array, points: Array) -> Iterator[Curve]:
    """A descent keeps to the equalities, and often to a boundary or the floor of a valley."""
    parts = [part for tree in problem.trees for part in branches(tree)]
    bases = [part.parts[0] for part in parts if isinstance(part, Node) and part.kind == "^"]
    valleys = [p for base in bases if len(p := expanded(base, problem.variables)) > 1]
    coupling = [g for g in problem.inequalities if np.any(list(g), axis=0).sum() > 1]
    slopes = list(filter(None, (derivative(problem.objective, j) for j in range(problem.n))))
    extras = [[], *filter(None, (valleys, coupling, slopes))]
    for first, sketch in _sketches(problem.n, ends, points):
        for extra in extras:
            yield _completed(sketch, first, [*problem.equalities, *extra])


def _sketches(n: int, ends: Array, points: Array) -> Iterator[tuple[int, Curve]]:
    """A variable to start from, and a guess at each: lines, the profiles' powers, then any."""
    base = np.r_[points, np.zeros((1, n))][-min(2, len(points) + 1)]
    for j in range(n):
        for sign in (1, -1):
            yield j, [_term(sign, 1) if i == j else _term(base[i], 0) for i in range(n)]
    for number, (near, far) in enumerate(ends):
        powers = np.nan_to_num(np.log10(np.abs(far / near)), posinf=0, neginf=0)
        powers = np.rint(powers * (1 if np.allclose(powers, np.rint(powers), atol=0.1) else 6))
        t = abs(far[number // 2]) ** (1 / max(powers[number // 2], 1))
        yield (
            number // 2,
            [
                _term(x / t**k, int(k))
                for x, k in zip(far, powers.clip(-LONGEST, LONGEST), strict=True)
            ],
        )
    for point in points[:2]:
        yield 0, [_term(x / (np.abs(point).max() or 1), 1) for x in point]
    draw = np.random.default_rng(0)
    while True:
        factors = draw.choice([-2, -1, 1, 2], n)
        powers = draw.choice([-1, 0, 1, 1, 1, 2, 3], n)
        yield (
            int(draw.integers(n)),
            [
                _term(c, k) if k else _term(x, 0)
                for c, k, x in zip(factors, powers.tolist(), base, strict=True)
            ],
        )


def _term(value: float, power: int) -> Polynomial:
    """value · t^power, with the value rounded to five digits."""
    return collected([((power,), Fraction(f"{np.nan_to_num(value):.5g}"))])


def _completed(sketch: Curve, first: int, zeros: list[Polynomial]) -> Curve:
    """The sketch, with a variable solved for wherever it is the last of one of the `zeros`."""
    curve = list(sketch)
    left = set(range(len(sketch))) - {first}
    uses = [set(np.flatnonzero(np.any(list(p), axis=0)).tolist()) for p in zeros]
    while left:
        for p, used in zip(zeros, uses, strict=True):
            unknown = used & left
            solved = _solved(p, min(unknown), curve) if len(unknown) == 1 else None
            if solved is not None:
                curve[min(unknown)] = solved
                left -= used
                break
        else:
            left.remove(min(left))
    return curve


def _solved(p: Polynomial, j: int, curve: Curve) -> Polynomial | None:
    """x_j where p = 0, if p is linear in it, and its factor is one power of t."""
    if max(e[j] for e in p) != 1 or degree(p) * max(map(len, curve)) > LONGEST:
        return None
    factor = composed(derivative(p, j), curve)
    if len(factor) != 1:
        return None
    (((power,), value),) = factor.items()
    rest = composed(p, [*curve[:j], {}, *curve[j + 1 :]])
    solved: Polynomial = {(k - power,): -c / value for (k,), c in rest.items()}
    return solved if all(abs(k) <= LONGEST for (k,) in solved) else None
