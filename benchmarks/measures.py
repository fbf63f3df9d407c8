"""Proofs for sampled rays, and measures past the range bound: python -m benchmarks.measures [PART]

The parts are proofs, planted and pairs.
"""

import sys
import time
from statistics import median

import numpy as np

import explorer
from explorer.experiments.paper import REPORTED
from explorer.geometry.atoms import recovery_errors


def timed(matrix: np.ndarray, cone: explorer.MomentCone) -> tuple:
    start = time.perf_counter()
    return explorer.find_measure(matrix, cone), time.perf_counter() - start


def proofs() -> None:
    print("| n, d | Rank | Proved | Median time | Digits |\n|---|--:|--:|--:|--:|")
    for n, d, rank, count in (
        (3, 2, 6, 100),
        (2, 3, 7, 100),
        (4, 2, 9, 20),
        (5, 2, 13, 10),
        (6, 2, 18, 4),
        (3, 3, 14, 20),
    ):
        cone = explorer.MomentCone(n=n, d=d)
        runs = [
            timed(explorer.sample_ray(cone, rank=rank, seed=seed), cone) for seed in range(count)
        ]
        digits = [
            len(str(max(map(abs, f.certificate.polynomial.values()))))
            for f, _ in runs
            if f.certificate
        ]
        seconds = median(seconds for _, seconds in runs)
        print(
            f"| {n}, {d} | {rank} | {len(digits)} of {count} | {seconds:.2g} s | {min(digits)} to "
            f"{max(digits)} |",
            flush=True,
        )


def row(n: int, d: int, s: int, count: int) -> None:
    cone, some, same, times = explorer.MomentCone(n=n, d=d), 0, 0, []
    for seed in range(count):
        planted = cone.sample(s=s, seed=seed)
        found, seconds = timed(cone.matrix(planted.points, planted.weights), cone)
        assert found.verdict != "no-measure"
        some += found.verdict == "measure"
        same += len(found.atoms.points) == s and max(recovery_errors(planted, found.atoms)) < 1e-6
        times.append(seconds)
    print(f"| {n}, {d} | {s} | {count} | {some} | {same} | {median(times):.2g} s |", flush=True)


HEADER = "| n, d | s | Samples | A measure | The planted atoms | Median time |\n"
HEADER += "|---|--:|--:|--:|--:|--:|"


def planted() -> None:
    print(HEADER)
    for s, count in ((66, 10), (72, 3), (78, 3), (84, 3)):
        row(10, 2, s, count)


def pairs() -> None:
    print(HEADER)
    for n, d in REPORTED:
        if (n, d) != (10, 2):
            row(n, d, explorer.MomentCone(n=n, d=d).size, 5)


if __name__ == "__main__":
    for part in (proofs, planted, pairs):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
