"""Failure rates at high degree, and accuracy on hard inputs: python -m benchmarks.robustness"""

from collections.abc import Callable
from typing import Any

import numpy as np

import explorer

TRIALS = 50


def high_degrees() -> None:
    print("| n, d | Trials for each s | Complete | Worst s |\n|---|--:|--:|---|")
    for n, d, trials in ((2, 4, 500), (2, 5, 500), (2, 6, 100), (3, 4, 20), (1, 10, 100)):
        rows = explorer.sweep(explorer.MomentCone(n=n, d=d), trials=trials, progress=False).summary
        share = 1 - rows.failed.sum() / rows.trials.sum()
        worst = f"s={rows.failed.idxmax()}: {1 - rows.failed.max() / trials:.1%}"
        print(f"| {n}, {d} | {trials} | {share:.2%} | {worst if share < 1 else 'none failed'} |")


def error(cone: explorer.MomentCone, s: int, seed: int, change: dict[str, Any]) -> float:
    """The largest atom error after undoing the change; infinite unless exactly s atoms return."""
    planted = cone.sample(s=s, seed=seed)
    scale, shift = np.resize(change.get("scale", 1), cone.n), change.get("shift", 0)
    weights = np.logspace(0, -6, s) if "graded" in change else planted.weights
    matrix = cone.matrix(planted.points * scale + shift, weights * change.get("mass", 1))
    spoil: Callable[[Any], Any] = change.get("spoil", np.asarray)
    result = explorer.decompose(spoil(matrix), cone)
    if not result.atomic or len(result.atoms.points) != s:
        return np.inf
    found = (result.atoms.points - shift) / scale
    return float(np.linalg.norm(found[:, None] - planted.points, axis=2).min(axis=0).max())


def hard_inputs() -> None:
    changes: dict[str, tuple[float, dict[str, Any]]] = {
        "Scaled by 1e3": (1e-5, {"scale": 1e3}),
        "Scaled by 1e-3": (1e-5, {"scale": 1e-3}),
        "Mixed scales": (1e-5, {"scale": [1e3, 1e-3, 1]}),
        "Shifted by 10": (1e-5, {"shift": 10}),
        "Mass 1e-12": (1e-5, {"mass": 1e-12}),
        "Mass 1e12": (1e-5, {"mass": 1e12}),
        "Weights 1 to 1e-6": (1e-5, {"graded": True}),
        "Rounded to 7 decimals": (1e-3, {"spoil": lambda matrix: matrix.round(7)}),
        "Rounded to 4 decimals": (3e-2, {"spoil": lambda matrix: matrix.round(4)}),
    }
    cells = ((3, 2, 6), (4, 2, 8), (6, 2, 18), (2, 3, 7), (3, 3, 16))
    names = " | ".join(f"n={n}, d={d}, s={s}" for n, d, s in cells)
    print(f"| Change | Bound | {names} |\n|---|---|{'---|' * len(cells)}")
    for name, (bound, change) in changes.items():
        row = []
        for n, d, s in cells:
            cone = explorer.MomentCone(n=n, d=d)
            errors = np.array([error(cone, s, seed, change) for seed in range(TRIALS)])
            row.append(f"{(errors < bound).sum()} ({np.median(errors):.0e})")
        print(f"| {name} | {bound:.0e} | {' | '.join(row)} |")


if __name__ == "__main__":
    high_degrees()
    print()
    hard_inputs()
