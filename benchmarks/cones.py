"""Blocks and words: python -m benchmarks.cones [transition|survey|chains] [COUNT]

transition: how many planted tuples of operators come back, beside the limit of flatness.
survey: false claims of "unique" near and past each cone's transition, with and without noise.
chains: relaxations of chains of wells, solved by Clarabel and SCS, and the time of `extract`.
"""

import sys
import time
from collections import Counter
from itertools import product
from typing import Any

import cvxpy
import numpy as np

import explorer

#: Variables, the length of the words, and the operators' rows.
SHAPES = ((2, 3, 2), (5, 2, 2), (3, 3, 2), (3, 3, 3))


def free_words(n: int, d: int) -> Any:
    letters = [f"X{j + 1}" for j in range(n)]
    words = ("*".join(word) or "1" for k in range(d + 1) for word in product(letters, repeat=k))
    return explorer.WordCone(words)


def moments_of(cone: Any, state: Any, operators: Any) -> Any:
    """From the definition, with no code of the package."""
    vectors = []
    for word in cone.labels:
        vectors.append(state)
        for letter in reversed(word.split("*") if word != "1" else []):
            vectors[-1] = operators[letter] @ vectors[-1]
    return np.array(vectors) @ np.array(vectors).T


def planted_tuples(cone: Any, k: int, s: int, draw: Any, apart: float = 1.0) -> list[Any]:
    """The matrix of each. The last differs from the first by about `apart`."""
    tuples = draw.standard_normal((s, cone.n, k, k)) / np.sqrt(4 * k)
    tuples[-1] = tuples[0] + apart * tuples[-1] if apart < 1 else tuples[-1]
    named = (dict(zip(cone.variables, t + t.transpose(0, 2, 1), strict=True)) for t in tuples)
    return [moments_of(cone, draw.standard_normal(k), operators) for operators in named]


def error_of(found: Any, cone: Any, planted: list[Any]) -> float:
    """The distance of the worst planted matrix from any part's, against X."""
    parts = [p.weight * moments_of(cone, p.state, p.operators) for p in found.parts]
    if len(parts) != len(planted):
        return np.inf
    distances = np.linalg.norm(np.array(planted)[:, None] - parts, axis=(2, 3))
    return float(distances.min(axis=1).max() / np.linalg.norm(sum(planted)))


def recovered(cone: Any, k: int, s: int, seed: int) -> bool:
    planted = planted_tuples(cone, k, s, np.random.default_rng(seed))
    return error_of(explorer.extract_operators(sum(planted), cone), cone, planted) < 1e-6


def transition(seeds: int = 5) -> None:
    print(
        "| Variables, d, k | Flat up to s | All come back up to s | None from s "
        "|\n|---|--:|--:|--:|"
    )
    for n, d, k in SHAPES:
        cone, counts = free_words(n, d), [seeds]
        while counts[-1]:
            counts.append(sum(recovered(cone, k, len(counts), seed) for seed in range(seeds)))
        every = next(s for s, found in enumerate(counts) if found < seeds) - 1
        print(
            f"| {n}, {d}, {k} | {free_words(n, d - 1).size // k} | {every} | {len(counts) - 1} |",
            flush=True,
        )


def chain_cone(n: int, d: int) -> Any:
    pair, unit = explorer.MomentCone(n=2, d=d).monomials, np.eye(n, dtype=int)
    return explorer.BlockCone([pair @ unit[j : j + 2] for j in range(n - 1)])


def with_noise(matrix: Any, cone: Any, draw: Any) -> Any:
    level = float(draw.choice([0, 0, 1e-10, 1e-7]))
    noise = draw.standard_normal(matrix.shape)
    return matrix + level * np.abs(matrix).max() * cone.project(noise + noise.T)


def words_outcome(seed: int) -> str:
    """The verdict, or "FALSE" for a unique split that is not the planted one."""
    draw, cone = np.random.default_rng(seed), free_words(*((2, 3), (3, 2))[seed % 2])
    apart = float(draw.choice([1, 1, 1e-1, 1e-2]))
    planted = planted_tuples(cone, 2, int(draw.integers(2, 7)), draw, apart)
    matrix = with_noise(sum(planted), cone, draw)
    found = explorer.extract_operators(matrix, cone)
    return (
        "FALSE"
        if found.verdict == "unique" and error_of(found, cone, planted) > 1e-2
        else found.verdict
    )


def blocks_outcomes(seed: int) -> tuple[str, str]:
    """Of `extract` and `decompose`. Some points share coordinates, so that others join too."""
    draw = np.random.default_rng(seed)
    n, d = int(draw.integers(3, 5)), int(draw.integers(2, 4))
    cone, points = chain_cone(n, d), draw.uniform(-1, 1, (int(draw.integers(1, 3 * d + 1)), n))
    if seed % 3 == 0:
        points[-1, 1] = points[0, 1] + draw.choice([0, 1e-4, 1e-2])
    matrix = with_noise(cone.matrix(points, draw.uniform(0.2, 1, len(points))), cone, draw)
    # Where two points share an inner coordinate, their ends can be exchanged.
    ambiguous = len(np.unique(points[:, 1])) < len(points)

    def judged(verdict: str, found: Any) -> str:
        if verdict != "unique":
            return "FALSE" if verdict == "no-measure" else verdict
        near = (
            len(found) == len(points)
            and np.abs(points[:, None] - found).max(axis=2).min(axis=1).max() < 0.02
        )
        return verdict if near and not ambiguous else "FALSE"

    held, run = explorer.extract(matrix, cone), explorer.steps(matrix, cone)
    result = run.result() if run.target.margin else None  # Without one, no step can certify.
    return judged(held.verdict, held.points), judged(
        result.verdict, result.atoms.points
    ) if result else "no claim"


def survey(count: int = 300) -> None:
    tallies = {
        name: Counter[str]() for name in ("Words", "Blocks, `extract`", "Blocks, `decompose`")
    }
    for seed in range(count):
        said = words_outcome(seed), *blocks_outcomes(seed)
        for tally, verdict in zip(tallies.values(), said, strict=True):
            tally[verdict] += 1
        if "FALSE" in said:
            print(f"False: seed {seed}, {said}", file=sys.stderr, flush=True)
    print("| Cone | Matrices | Unique | False |\n|---|--:|--:|--:|")
    for name, tally in tallies.items():
        print(f"| {name} | {count} | {tally['unique']} | {tally['FALSE']} |")


def relaxed(cone: Any, cost: Any, solver: str) -> Any:
    """The X of the cone with mass 1 that minimises the mean of `cost`, a function of X."""
    moments = cvxpy.Variable(cone.dimension)
    blocks = [moments[table] for table in getattr(cone, "tables", [cone.products])]
    cvxpy.Problem(
        cvxpy.Minimize(cost(blocks)), [blocks[0][0, 0] == 1, *(b >> 0 for b in blocks)]
    ).solve(solver)
    return [block.value for block in blocks]


def chain_of_wells(
    n: int, solver: str, seed: int = 0, broken: tuple[int, ...] = ()
) -> tuple[Any, Any, Any]:
    """The blocks, cone and minimisers of Σ (x_j² − a_j²)² + Σ (x_j/a_j − x_{j+1}/a_{j+1})²."""
    cone, a = chain_cone(n, 3), np.random.default_rng(seed).uniform(0.6, 1.2, n)

    def cost(blocks: list[Any]) -> Any:  # The rows are 1, x, y, x², xy, y², ...
        wells = [b[3, 3] - 2 * a[j] ** 2 * b[1, 1] for j, b in enumerate(blocks)]
        links = [
            b[1, 1] / a[j] ** 2 - 2 * b[1, 2] / a[j] / a[j + 1] + b[2, 2] / a[j + 1] ** 2
            for j, b in enumerate(blocks)
            if j not in broken
        ]
        return sum(wells + links) + blocks[-1][5, 5] - 2 * a[-1] ** 2 * blocks[-1][2, 2]

    lengths = np.diff([-1, *broken, n - 1])
    signs = np.repeat(list(product((1, -1), repeat=len(lengths))), lengths, axis=1)
    return relaxed(cone, cost, solver), cone, signs * a


def chains(seeds: int = 3) -> None:
    print("| Variables | Solver | With all minimisers | ms a block |\n|--:|---|--:|--:|")
    for n, solver in product((10, 40, 160), ("CLARABEL", "SCS")):
        right, seconds = 0, 0.0
        for seed in range(seeds):
            blocks, cone, points = chain_of_wells(n, solver, seed, (n // 2,) * (seed % 2))
            start = time.perf_counter()
            found = explorer.extract(blocks, cone).points
            seconds += time.perf_counter() - start
            right += (
                len(found) == len(points)
                and np.abs(points[:, None] - found).max(axis=2).min(axis=1).max() < 0.01
            )
        print(
            f"| {n} | {solver} | {right} of {seeds} | {1e3 * seconds / seeds / (n - 1):.0f} |",
            flush=True,
        )


if __name__ == "__main__":
    studies = {"transition": transition, "survey": survey, "chains": chains}
    for name in sys.argv[1:2] or studies:
        studies[name](*map(int, sys.argv[2:]))
