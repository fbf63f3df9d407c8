"""False certificates on matrices made from real measures: python -m benchmarks.certificates [COUNT]

Each measure lies near a line, conic, cubic or sphere, or in tight clusters. "No measure" is always
false. "Unique" is false if the planted points around an atom spread further than the summary
allows, or if one of them is nearer to no atom than half of the way to the next.
"""

import re
import sys
from collections import Counter, defaultdict

import numpy as np

import explorer
from explorer.numerics.symmetric import Array

#: The spread allowed where a summary states none.
EXACT_SPREAD = 1e-3

SHAPES = ("line", "conic", "cubic", "sphere", "clusters")


def near_shape(seed: int) -> tuple[str, Array, explorer.MomentCone, explorer.Atoms]:
    """A shape's name, a noisy matrix, its cone and its planted atoms."""
    draw = np.random.default_rng(seed)
    shape = SHAPES[seed % len(SHAPES)]
    n = (
        3
        if shape == "sphere"
        else int(draw.choice([1, 2, 2, 3] if shape == "clusters" else [2, 2, 3]))
    )
    cone = explorer.MomentCone(n=n, d=int(draw.integers(2, 5 if n < 3 else 4)))
    count = int(draw.choice([4, 8, 15, 60, 60]))
    t, points = draw.uniform(-1, 1, count), np.zeros((count, n))
    if shape == "line":
        points[:, 0] = t
    elif shape == "conic":
        points[:, :2] = np.c_[np.cos(np.pi * t), np.sin(np.pi * t)] if seed % 2 else np.c_[t, t**2]
    elif shape == "cubic":
        points[:] = np.c_[t, t**3, t**2][:, :n]
    elif shape == "sphere":
        points = draw.standard_normal((count, n))
        points /= np.linalg.norm(points, axis=1, keepdims=True)
    else:
        centres = draw.uniform(-1, 1, (draw.integers(1, 7), n))
        points = centres[np.arange(count) % len(centres)]
    points = points + 10 ** draw.uniform(-9, -2) * draw.standard_normal((count, n))
    if draw.random() < 0.7:
        points = points @ np.linalg.qr(draw.standard_normal((n, n)))[0] + draw.uniform(-0.5, 0.5, n)
    planted = explorer.Atoms(points, draw.uniform(0.5, 1.5, count) / count)
    matrix = cone.matrix(planted.points, planted.weights)
    level, kind = 10 ** draw.uniform(-9, -2), draw.integers(4)
    if kind == 1:  # On the moments, so that no copy disagrees.
        matrix = matrix + level * draw.standard_normal(cone.dimension)[cone.products]
    elif kind == 2:
        matrix = matrix + level * draw.standard_normal(matrix.shape)
    elif kind == 3:
        matrix = matrix.round(round(-np.log10(level)))
    return shape, matrix, cone, planted


def is_false(verdict: str, summary: str, atoms: Array, planted: explorer.Atoms) -> bool:
    if verdict != "unique":
        return verdict == "no-measure"
    if not len(atoms):
        return True
    stated = re.search(r"a spread of (\S+)\.", summary)
    distances = np.linalg.norm(planted.points[:, None] - atoms, axis=2)
    owner = distances.argmin(axis=1)
    members = (owner == np.arange(len(atoms))[:, None]) * planted.weights
    if not members.any(axis=1).all():
        return True
    spread = np.sqrt(members @ (planted.points - atoms[owner]) ** 2 / members.sum(1)[:, None])
    apart = np.linalg.norm(atoms[:, None] - atoms, axis=2) + np.eye(len(atoms))
    stray = (distances.min(axis=1) > apart.min(axis=1)[owner] / 2).any()
    return bool(stray or spread.max() > (float(stated[1]) if stated else EXACT_SPREAD))


def outcomes(seed: int) -> tuple[str, dict[str, str]]:
    """What `decompose` and `extract` say: a verdict, "refused" or "FALSE"."""
    shape, matrix, cone, planted = near_shape(seed)
    said = {"decompose": "refused", "extract": "refused"}
    try:
        run = explorer.steps(matrix, cone)
        said["decompose"] = "no claim"
        if run.target.margin:  # Without one, no step can lead to a certificate.
            result = run.result()
            false = is_false(result.verdict, result.summary, result.atoms.points, planted)
            said["decompose"] = "FALSE" if false else result.verdict
    except explorer.InputError:
        pass
    try:
        found = explorer.extract(matrix, cone)
        said["extract"] = (
            "FALSE"
            if is_false(found.verdict, found.summary, found.points, planted)
            else found.verdict
        )
    except explorer.InputError:
        pass
    return shape, said


def main(count: int) -> None:
    tally: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for seed in range(count):
        shape, said = outcomes(seed)
        for function, outcome in said.items():
            tally[function, shape][outcome] += 1
            if outcome == "FALSE":
                print(f"False: {function}, seed {seed}", file=sys.stderr)
    print("| Function | Near | Matrices | Refused | Unique | False |\n|---|---|--:|--:|--:|--:|")
    for (function, shape), seen in sorted(tally.items()):
        cells = function, shape, seen.total(), seen["refused"], seen["unique"], seen["FALSE"]
        print(f"| {' | '.join(map(str, cells))} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
