"""The engine's speed, as ratios from one run on one BLAS thread: python -m benchmarks.speed

Each row has its own process, and so its own peak memory. Name keys of ROWS to run only those.
"""

import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

import numpy as np
from loky import ProcessPoolExecutor

import explorer
from explorer.geometry.atoms import recovery_errors


def timed(work: Callable[[], Any], budget: float = 2.0) -> tuple[float, Any]:
    """The median of as many runs as fit the budget, up to 15."""
    times: list[float] = []
    while not times or (sum(times) < budget and len(times) < 15):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return median(times), result


def judged(matrix: Any, cone: explorer.MomentCone, **options: Any) -> explorer.Decomposition:
    result = explorer.decompose(matrix, cone, **options)
    _ = result.complete, result.atoms
    return result


def problem(n: int, s: int, seed: int = 0) -> tuple[Any, explorer.MomentCone, explorer.Atoms]:
    cone = explorer.MomentCone(n=n, d=2)
    planted = cone.sample(s=s, seed=seed)
    return cone.matrix(planted.points, planted.weights), cone, planted


def against_eigh(n: int, s: int, rule: str) -> str:
    matrix, cone, planted = problem(n, s)
    times, ratios = [], []
    # The two alternate, so that a slow spell of the machine touches both.
    while not times or (sum(times) < 15 and len(times) < 25):
        result: Any = None  # The peak is that of one run, not of two held together.
        before, _ = timed(partial(np.linalg.eigh, matrix), 0.05)
        seconds, result = timed(partial(judged, matrix, cone, rule=rule), 0)
        after, _ = timed(partial(np.linalg.eigh, matrix), 0.05)
        times.append(seconds)
        ratios.append(2 * seconds / (before + after))
    error = max(recovery_errors(planted, result.atoms)) if result.unique else np.inf
    took = f"{median(ratios):.0f} × eigh ({median(times):.3g} s)"
    return f"{took}, {result.verdict}, error {error:.0e}"


def against_paper(n: int, s: int, seeds: int) -> str:
    judged(*problem(2, 3)[:2], method="paper")  # Loads CVXPY.
    seconds, verdicts = {"face": 0.0, "paper": 0.0}, set()
    for seed in range(seeds):
        matrix, cone, _ = problem(n, s, seed)
        for method in seconds:
            took, result = timed(partial(judged, matrix, cone, method=method, seed=seed), 0.5)
            seconds[method] += took / seeds
            verdicts.add(result.verdict)
    times = f"{seconds['face']:.2g} s against {seconds['paper']:.3g} s"
    return (
        f"{seconds['paper'] / seconds['face']:.0f} × faster ({times}), {'/'.join(sorted(verdicts))}"
    )


def full_rank() -> str:
    runs = [timed(partial(judged, *problem(10, 66, seed)[:2], seed=seed)) for seed in range(3)]
    times = ", ".join(f"{seconds:.1f}" for seconds, _ in runs)
    return f"{times} s for 3 seeds, {sum(result.complete for _, result in runs)} complete"


def two_workers() -> str:
    cone = explorer.MomentCone(n=6, d=2)
    one, two = (
        timed(partial(explorer.sweep, cone, trials=50, workers=count, progress=False))[0]
        for count in (1, 2)
    )
    return f"{one / two:.2f} × one worker ({two:.1f} s against {one:.1f} s)"


ROWS: dict[str, tuple[str, Callable[[], str]]] = {
    "20": ("n=20, s=100, atoms", partial(against_eigh, 20, 100, "atoms")),
    "30": ("n=30, s=300, atoms", partial(against_eigh, 30, 300, "atoms")),
    "20r": ("n=20, s=100, random", partial(against_eigh, 20, 100, "random")),
    "30r": ("n=30, s=300, random", partial(against_eigh, 30, 300, "random")),
    "60": ("n=60, s=1,000, atoms", partial(against_eigh, 60, 1000, "atoms")),
    "60r": ("n=60, s=1,000, random", partial(against_eigh, 60, 1000, "random")),
    "6": ("n=6, s=18", partial(against_paper, 6, 18, 3)),
    "8": ("n=8, s=30", partial(against_paper, 8, 30, 1)),
    "28": ("n=6, s=28", partial(against_paper, 6, 28, 3)),
    "66": ("n=10, s=66", full_rank),
    "sweep": ("Sweep at n=6 on 2 workers", two_workers),
}


def measure(row: Callable[[], str]) -> str:
    text = row()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return f"{text} | {peak / (2**20 if sys.platform == 'darwin' else 2**10):.0f} MB"


def main() -> None:
    print("| Work, at d=2 | Time | Peak memory |\n|---|---|--:|")
    for name in sys.argv[1:] or ROWS:
        work, row = ROWS[name]
        with ProcessPoolExecutor(1) as pool:
            print(f"| {work} | {pool.submit(measure, row).result()} |", flush=True)


if __name__ == "__main__":
    main()
