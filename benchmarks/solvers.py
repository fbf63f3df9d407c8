"""Which free solver serves the paper's method best: python -m benchmarks.solvers"""

import time

import cvxpy

import explorer
from explorer.engine.sdp.through_cvxpy import OPTIONS

CELLS = ((3, 2, 6, 20), (4, 2, 10, 20), (2, 3, 10, 20), (3, 3, 16, 5), (6, 2, 18, 5))
CANDIDATES = (
    ("CLARABEL", 1e-8),
    ("CLARABEL", 1e-11),
    ("CVXOPT", 1e-7),
    ("CVXOPT", 1e-8),
)


def cell(solver: str, n: int, d: int, s: int, trials: int) -> str:
    cone, complete, started = explorer.MomentCone(n=n, d=d), 0, time.perf_counter()
    for seed in range(trials):
        planted = cone.sample(s=s, seed=seed)
        matrix = cone.matrix(planted.points, planted.weights)
        complete += explorer.decompose(
            matrix, cone, method="paper", solver=solver, seed=seed
        ).complete
    return f"{complete}/{trials}, {(time.perf_counter() - started) / trials:.2g} s"


def main() -> None:
    names = " | ".join(f"n={n}, d={d}, s={s}" for n, d, s, _ in CELLS)
    print(f"| Solver, tolerance | {names} |\n|---|{'---|' * len(CELLS)}")
    for solver, tolerance in CANDIDATES:
        if solver in cvxpy.installed_solvers():
            options = OPTIONS[solver]
            options.update(dict.fromkeys(options, tolerance))
            row = " | ".join(cell(solver, *shape) for shape in CELLS)
            print(f"| {solver}, {tolerance:.0e} | {row} |", flush=True)


if __name__ == "__main__":
    main()
