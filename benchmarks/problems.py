"""Problems with planted minimisers: python -m benchmarks.problems [COUNT]

Each is one of `benchmarks.extraction`'s, as text, and half have their variables moved and rescaled.
"Optimal" is false if a point is no minimiser to 1e-4 of that scale, or a complete list misses one.
"""

import re
import sys
import time
from collections import Counter
from statistics import median

import numpy as np

import explorer
from benchmarks.extraction import Terms, corners, crossings, cuts, wells


def as_text(terms: Terms) -> str:
    return " + ".join(
        "*".join([repr(float(value)), *(f"x{j + 1}^{p}" for j, p in enumerate(powers) if p)])
        for powers, value in terms.items()
    )


def outcome(seed: int) -> str:
    draw = np.random.default_rng(seed)
    problem = (wells, crossings, cuts, corners)[seed % 4](draw)
    n, moved = problem.minimisers.shape[1], draw.random() < 0.5
    scale = 10.0 ** (draw.integers(-2, 3, n) * moved)
    shift = draw.integers(-5, 6, n) * scale * moved

    def text(terms: Terms) -> str:
        return re.sub(
            r"x(\d)",
            lambda m: f"(({m[0]} - {shift[int(m[1]) - 1]})/{scale[int(m[1]) - 1]})",
            as_text(terms),
        )

    constraints = [f"{text(g)} >= 0" for g in problem.inequalities]
    found = explorer.minimize(
        text(problem.objective), constraints + [f"{text(h)} = 0" for h in problem.equalities]
    )
    if not found.optimal:
        return found.status
    near = (
        np.linalg.norm((found.points[:, None] - shift) / scale - problem.minimisers, axis=2) < 1e-4
    )
    every = near.any(axis=0).all()
    if not near.any(axis=1).all() or (found.complete and not every) or found.continuum:
        return "FALSE"
    return "all minimisers" if every else "some minimisers"


def main(count: int) -> None:
    tally, times = Counter[str](), []
    for seed in range(count):
        start = time.perf_counter()
        tally[said := outcome(seed)] += 1
        times.append(time.perf_counter() - start)
        if said != "all minimisers":
            print(f"Seed {seed}: {said}", file=sys.stderr, flush=True)
    print(dict(tally), f"median {median(times):.2f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 500)
