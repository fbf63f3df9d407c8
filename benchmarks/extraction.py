"""`extract` beside flat truncation, on real solver output: python -m benchmarks.extraction [COUNT]

Each problem has known, isolated minimisers. It is relaxed at two orders and solved by Clarabel and
SCS at their default accuracy. An answer is right if it has exactly the minimisers, each to within
0.03 (1 + its norm).
"""

import itertools
import sys
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import cvxpy
import numpy as np

import explorer
from explorer.numerics.symmetric import Array

#: {exponents: coefficient}
Terms = dict[tuple[int, ...], float]


@dataclass(frozen=True)
class Problem:
    minimisers: Array
    objective: Terms
    inequalities: tuple[Terms, ...] = ()
    equalities: tuple[Terms, ...] = ()


def times(first: Terms, second: Terms) -> Terms:
    product: Terms = defaultdict(float)
    for (a, p), (b, q) in itertools.product(first.items(), second.items()):
        product[tuple(np.add(a, b).tolist())] += p * q
    return product


def plus(*parts: Terms) -> Terms:
    total: Terms = defaultdict(float)
    for exponents, coefficient in itertools.chain(*(part.items() for part in parts)):
        total[exponents] += coefficient
    return total


def affine(constant: float, slopes: Array) -> Terms:
    units = np.eye(len(slopes), dtype=int).tolist()
    return {(0,) * len(slopes): constant} | dict(zip(map(tuple, units), slopes, strict=True))


def squared_distance(centre: Array) -> Terms:
    sides = [affine(-c, unit) for c, unit in zip(centre, np.eye(len(centre)), strict=True)]
    return plus(*(times(side, side) for side in sides))


def scaled(factor: float, terms: Terms) -> Terms:
    return {exponents: factor * coefficient for exponents, coefficient in terms.items()}


def wells(draw: np.random.Generator) -> Problem:
    """The product of the squared distances to one, two or three points; in a ball or free."""
    n, count = int(draw.integers(1, 4)), int(draw.integers(1, 4))
    centres = draw.uniform(-1.5, 1.5, (count, n))
    centres[:, 0] = np.linspace(-1.2, 1.2, count) + draw.uniform(-0.3, 0.3, count)
    objective = squared_distance(centres[0])
    for centre in centres[1:]:
        objective = times(objective, squared_distance(centre))
    ball = plus({(0,) * n: 9.0}, scaled(-1, squared_distance(np.zeros(n))))
    return Problem(centres, objective, (ball,) * int(draw.integers(2)))


def crossings(draw: np.random.Generator) -> Problem:
    """Where two pairs of lines cross: a sum of two squares with four zeros, like Himmelblau's."""
    normals = np.eye(2) + draw.uniform(-0.4, 0.4, (2, 2))
    levels = np.array([-1.0, 1.0]) + draw.uniform(-0.5, 0.5, (2, 2))
    pairs = [times(affine(-a, v), affine(-b, v)) for v, (a, b) in zip(normals, levels, strict=True)]
    zeros = np.linalg.solve(normals, np.array(list(itertools.product(*levels))).T).T
    return Problem(zeros, plus(*(times(pair, pair) for pair in pairs)))


def cuts(draw: np.random.Generator) -> Problem:
    """Max-Cut of a connected graph."""
    n = int(draw.integers(3, 5))
    units = np.eye(n, dtype=int)
    edges = [
        (i, j) for i, j in itertools.combinations(range(n), 2) if j == i + 1 or draw.random() < 0.5
    ]
    signs = np.array(list(itertools.product((-1.0, 1.0), repeat=n)))
    values = sum(signs[:, i] * signs[:, j] for i, j in edges)
    objective = {tuple((units[i] + units[j]).tolist()): 1.0 for i, j in edges}
    squares = tuple({tuple((2 * unit).tolist()): 1.0, (0,) * n: -1.0} for unit in units)
    return Problem(signs[values == np.min(values)], objective, (), squares)


def corners(draw: np.random.Generator) -> Problem:
    """The corners of a box that lie furthest from a point: a concave problem with ties."""
    n = int(draw.integers(2, 4))
    centre = draw.uniform(0.2, 0.6, n) * draw.integers(-1, 2, n)
    signs = np.array(list(itertools.product((-1.0, 1.0), repeat=n)))
    distances = np.linalg.norm(signs - centre, axis=1)
    sides = tuple(affine(1, sign * unit) for unit in np.eye(n) for sign in (1, -1))
    sides += tuple(times(affine(1, unit), affine(1, -unit)) for unit in np.eye(n))
    return Problem(
        signs[distances > distances.max() - 1e-9], scaled(-1, squared_distance(centre)), sides
    )


def relaxed(problem: Problem, order: int, solver: str) -> tuple[Array, explorer.MomentCone] | None:
    """Lasserre's relaxation as a tutorial writes it, with no scaling."""
    n = problem.minimisers.shape[1]
    listed = explorer.MomentCone(n=n, d=2 * order).monomials
    index, y = {tuple(row): k for k, row in enumerate(listed.tolist())}, cvxpy.Variable(len(listed))

    def localised(terms: Terms, half: int) -> cvxpy.Expression:
        rows = listed[listed.sum(axis=1) <= half]
        table = np.zeros((len(rows) ** 2, len(listed)))
        for k, total in enumerate((rows[:, None] + rows).reshape(-1, n)):
            for exponents, coefficient in terms.items():
                table[k, index[tuple((total + exponents).tolist())]] += coefficient
        return cvxpy.reshape(table @ y, (len(rows), len(rows)), order="C")

    matrix = localised({(0,) * n: 1.0}, order)
    constraints = [y[0] == 1, matrix >> 0]
    constraints += [localised(g, order - 1) >> 0 for g in problem.inequalities]
    constraints += [cvxpy.upper_tri(localised(h, order - 1)) == 0 for h in problem.equalities]
    constraints += [cvxpy.diag(localised(h, order - 1)) == 0 for h in problem.equalities]
    with warnings.catch_warnings(action="ignore"):
        try:
            cvxpy.Problem(cvxpy.Minimize(localised(problem.objective, 0)[0, 0]), constraints).solve(
                solver
            )
        except cvxpy.SolverError:
            return None
    return None if matrix.value is None else (matrix.value, explorer.MomentCone(n=n, d=order))


def flat_truncation(matrix: Array, cone: explorer.MomentCone) -> Array:
    """The first degree whose rank equals the one below, cut at a drop by 1e-3."""
    previous, below = 1, 1
    for degree in range(1, cone.d + 1):
        size = len(cone.rows_up_to(degree))
        vectors, values, _ = np.linalg.svd(matrix[:size, :size])
        rank = int(np.r_[values[1:] < 1e-3 * values[:-1], True].argmax()) + 1
        if rank == previous:
            basis = vectors[:, :rank]
            shifts = np.linalg.pinv(basis[:below]) @ basis[cone.rows.shifted[:below].T]
            mixed = np.tensordot(np.random.default_rng(0).random(cone.n), shifts, 1)
            values = basis @ np.linalg.eig(mixed)[1]
            return (values[1 : cone.n + 1] / values[0]).real.T
        previous, below = rank, size
    return np.empty((0, cone.n))


def outcome(points: Array, minimisers: Array) -> str:
    if not len(points):
        return "none"
    near = np.linalg.norm(minimisers[:, None] - points, axis=2)
    near = near <= 0.03 * (1 + np.linalg.norm(minimisers, axis=1, keepdims=True))
    if not near.any(axis=0).all() or len(points) > len(minimisers):
        return "wrong"
    return "right" if near.any(axis=1).all() else "some"


def solved(count: int) -> Iterator[tuple[str, Problem, Array, explorer.MomentCone]]:
    families = (wells, crossings, cuts, corners)
    for seed in range(count):
        family = families[seed % len(families)]
        problem = family(np.random.default_rng(seed))
        least = max(2, max(map(sum, problem.objective)) // 2)
        for order, solver in itertools.product((least, least + 1), ("CLARABEL", "SCS")):
            if found := relaxed(problem, order, solver):
                yield f"{family.__name__} {seed}, order {order}, {solver}", problem, *found


def main(count: int) -> None:
    tally: dict[str, Counter[str]] = defaultdict(Counter)
    for name, problem, matrix, cone in solved(count):
        tally["Flat truncation"][outcome(flat_truncation(matrix, cone), problem.minimisers)] += 1
        try:
            said = outcome(explorer.extract(matrix, cone).points, problem.minimisers)
        except explorer.InputError:
            said = "none"
        tally["`extract`"][said] += 1
        if said != "right":
            print(f"{name}: {said}", file=sys.stderr)
    print("| Method | Exactly the minimisers | Only some | No points | Wrong or extra points |")
    print("|---|--:|--:|--:|--:|")
    for method, seen in tally.items():
        counts = (str(seen[key]) for key in ("right", "some", "none", "wrong"))
        print(f"| {method} | {' | '.join(counts)} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
