"""Faces of symmetric and degenerate configurations: python -m benchmarks.faces [COUNT [FIRST]]

Each case is a set of points in special position, sheared, weighted and moved away from the origin.
The rank and dimension of its face come from elimination modulo a prime, which shares no code with
the package. The prime has the roots of unity that regular polygons need.
"""

import math
import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

import explorer

#: Polygons have a number of corners that divides this.
TURN = 5040

#: A prime that is 1 modulo `TURN`, and so small that a product of two residues fits 63 bits.
PRIME = 2_147_478_481

#: A word of every summary that speaks of another matrix than X.
NEARBY = "nearby"

Draw = np.random.Generator
Points = list[tuple[int, ...]]


def _primitive_root() -> int:
    roots = (pow(base, (PRIME - 1) // TURN, PRIME) for base in range(2, 1000))
    return next(r for r in roots if all(pow(r, TURN // q, PRIME) != 1 for q in (2, 3, 5, 7)))


def _echelon(matrix: Any) -> tuple[Any, list[int]]:
    """The reduced rows of a matrix modulo `PRIME`, and their pivot columns."""
    rows, pivots = np.array(matrix, dtype=np.int64), []
    for column in range(rows.shape[1]):
        top = len(pivots)
        below = np.flatnonzero(rows[top:, column])
        if below.size:
            rows[[top, top + below[0]]] = rows[[top + below[0], top]]
            pivot = rows[top] * pow(int(rows[top, column]), -1, PRIME) % PRIME
            rows = (rows - rows[:, [column]] * pivot) % PRIME
            rows[top] = pivot
            pivots.append(column)
    return rows[: len(pivots)], pivots


def true_face(residues: Points, d: int) -> tuple[int, int]:
    """The rank and dimension of the face of points that are given modulo `PRIME`.

    The face spans the functionals that vanish on each polynomial of the kernel times each monomial.
    """
    n = len(residues[0])
    rows = [p for p in product(range(d + 1), repeat=n) if sum(p) <= d]
    values = [[math.prod(map(pow, point, row)) % PRIME for row in rows] for point in residues]
    reduced, pivots = _echelon(values)
    moments: dict[tuple[int, ...], int] = {}
    places = [[moments.setdefault(tuple(np.add(a, b)), len(moments)) for b in rows] for a in rows]
    multiples = [np.zeros(len(moments), dtype=np.int64)]
    for free in set(range(len(rows))) - set(pivots):
        polynomial = np.zeros(len(rows), dtype=np.int64)
        polynomial[free], polynomial[pivots] = 1, -reduced[:, free] % PRIME
        for shifted in places:
            multiples.append(np.zeros(len(moments), dtype=np.int64))
            multiples[-1][shifted] = polynomial
    return len(pivots), len(moments) - len(_echelon(multiples)[1])


def _grid(draw: Draw) -> tuple[Points, int]:
    if draw.random() < 0.3:
        return list(product(*map(range, draw.integers(2, 4, 3)))), 2
    return list(product(*map(range, draw.integers(2, 6, 2)))), int(draw.integers(2, 5))


def _line(draw: Draw) -> tuple[Points, int]:
    on = [(t, 0) for t in range(draw.integers(3, 9))]
    off = [(int(x), int(y)) for x, y in draw.integers(1, 5, (draw.integers(0, 4), 2))]
    return on + off, int(draw.integers(2, 4))


def _conic(draw: Draw) -> tuple[Points, int]:
    square = list(product(range(-6, 10), repeat=2))
    equations = [
        lambda x, y: x * x + y * y == 25,
        lambda x, y: y == x * x,
        lambda x, y: x * y == 6,
        lambda x, y: x * y == 0 and abs(x + y) < 4,
    ]
    equation = equations[draw.integers(len(equations))]
    points = [point for point in square if equation(*point)]
    kept = draw.permutation(len(points))[: draw.integers(5, len(points) + 1)]
    return [points[j] for j in kept], int(draw.integers(2, 5))


def _solid(draw: Draw) -> tuple[Points, int]:
    """Corners, edges' midpoints or faces' midpoints of a cube, and perhaps its centre."""
    shells = set(draw.choice(4, draw.integers(1, 3), replace=False).tolist()) - {0} or {3}
    shells |= {0} if draw.random() < 0.3 else set()
    cube = product((-1, 0, 1), repeat=3)
    return [point for point in cube if np.count_nonzero(point) in shells], int(draw.integers(2, 4))


def _space_curve(draw: Draw) -> tuple[Points, int]:
    return [(t, t * t, t**3) for t in range(-2, draw.integers(2, 6))], 2


def _one_variable(draw: Draw) -> tuple[Points, int]:
    return [(t,) for t in range(draw.integers(2, 8))], int(draw.integers(2, 6))


def _scattered(draw: Draw) -> tuple[Points, int]:
    points = draw.integers(0, 4, (draw.integers(3, 12), draw.integers(2, 4)))
    return [tuple(point) for point in points.tolist()], 2


SHAPES: dict[str, Callable[[Draw], tuple[Points, int]]] = {
    "Grids": _grid,
    "Lines": _line,
    "Conics": _conic,
    "Solids": _solid,
    "Twisted cubics": _space_curve,
    "One variable": _one_variable,
    "Scattered": _scattered,
}


@dataclass(frozen=True)
class Case:
    family: str
    #: Whether the entries are whole numbers or short fractions, which doubles stand for exactly.
    exact: bool
    matrix: Any
    cone: explorer.MomentCone
    #: The rank, and the dimension of the face.
    truth: tuple[int, int]


def rational_case(seed: int) -> Case:
    """Whole points, or halves or tenths, with whole weights that may be divided by their sum."""
    draw = np.random.default_rng([seed, 0])
    family = list(SHAPES)[seed % len(SHAPES)]
    shape, d = SHAPES[family](draw)
    points = np.array(sorted(set(shape)), dtype=object)
    n = points.shape[1]
    if draw.random() < 0.3:
        points = points @ (np.eye(n, dtype=int) + np.triu(draw.integers(-1, 2, (n, n)), 1))
    weights = draw.integers(1, 1 + draw.choice([1, 5]), len(points)).astype(object)
    unit, mass = draw.choice([1, 1, 1, 2, 10]).item(), draw.choice([1, 1, weights.sum()]).item()
    # As far out as the moments stay exact: all 53 bits for whole ones, and 36 for fractions.
    bits = 53 if unit == mass == 1 else 36
    reach = max((2**bits / weights.sum()) ** (0.5 / d) - np.abs(points).max(), 0)
    points = points + (draw.uniform(-1, 1, n) * reach ** draw.choice([0, 0.5, 1])).astype(int)
    cone = explorer.MomentCone(n=n, d=d)
    whole = (points[:, None] ** cone.monomials.astype(object)).prod(axis=2)
    fractions = whole / [Fraction(unit) ** int(degree) for degree in cone.monomials.sum(axis=1)]
    matrix = ((fractions.T * weights) @ fractions / mass).astype(float)
    fits = np.abs((whole.T * weights) @ whole).max() < 2**bits
    return Case(family, bool(fits), matrix, cone, true_face((points % PRIME).tolist(), d))


def inexact_case(seed: int) -> Case:
    """Regular polygons, or one of the `SHAPES` turned; moved by up to 10,000 times their size."""
    draw = np.random.default_rng([seed, 1])
    if seed % 2:
        family, (shape, d) = "Turned shapes", SHAPES[draw.choice(list(SHAPES))](draw)
        whole = np.array(sorted(set(shape)))
        turn = np.linalg.qr(draw.standard_normal((whole.shape[1],) * 2))[0]
        points, residues = whole @ turn / np.abs(whole).max(), (whole % PRIME).tolist()
    else:
        family, d = "Regular polygons", int(draw.integers(2, 5))
        points, residues = _polygons(draw)
    cone = explorer.MomentCone(n=points.shape[1], d=d)
    centre = draw.uniform(-1, 1, cone.n) * 10.0 ** draw.integers(0, 5)
    centre = centre.round() if draw.random() < 0.5 else centre
    return Case(family, False, cone.matrix(points + centre), cone, true_face(residues, d))


def _polygons(draw: Draw) -> tuple[Any, Points]:
    """One polygon or two concentric ones, perhaps with the centre: as doubles and as residues."""
    corners = draw.choice([3, 4, 5, 6, 7, 8, 9, 10, 12]).item()
    radii = [(1,), (1,), (0, 1), (1, 2)][draw.integers(4)]
    root, half = _primitive_root(), pow(2, -1, PRIME)
    places = sorted({(radius, j * bool(radius)) for radius in radii for j in range(corners)})
    points, residues = [], []
    for radius, j in places:
        angle, z = 2 * math.pi * j / corners, pow(root, j * TURN // corners, PRIME)
        cosine = (z + pow(z, -1, PRIME)) * half
        sine = (z - pow(z, -1, PRIME)) * half * pow(root, -TURN // 4, PRIME)
        points.append((radius * math.cos(angle), radius * math.sin(angle)))
        residues.append((radius * cosine % PRIME, radius * sine % PRIME))
    return np.array(points), residues


def outcome(case: Case, seed: int = 0) -> str:
    """ "right", "unverified", "nearby" (another face, which the summary says) or "false"."""
    result = explorer.decompose(case.matrix, case.cone, seed=seed)
    if not result.complete:
        return "unverified"
    if (result.steps[0].face_rank, result.steps[0].face_dim) == case.truth:
        return "right"
    weak = not case.exact and not result.unique and NEARBY in result.summary
    return "nearby" if weak else "false"


def main() -> None:
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1400
    first = int(sys.argv[2]) if len(sys.argv) > 2 else 0
    tally: dict[str, Counter[str]] = {}
    for seed in range(first, first + count):
        for case in (rational_case(seed), inexact_case(seed)):
            rounded = not case.exact and case.family in SHAPES
            row = "Too far out for doubles" if rounded else case.family
            tally.setdefault(row, Counter())[outcome(case, seed)] += 1
    columns = "right", "nearby", "unverified", "false"
    print(f"| Configurations | {' | '.join(c.capitalize() for c in columns)} |")
    print("|---|" + "--:|" * len(columns))
    for row in sorted(tally, key=lambda row: (row not in SHAPES, row)):
        print(f"| {row} | {' | '.join(str(tally[row][column]) for column in columns)} |")


if __name__ == "__main__":
    main()
