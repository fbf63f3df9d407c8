"""Check the stored sweeps' surprises in 60 digits: python -m benchmarks.precision

A surprise is a ray of a rank outside the paper's range, or one on either side of a fall in rank.
Its trial is run again. The ray's factor F is then refined, with residuals in exact integers, until
F Fᵀ is Hankel to 1e-60. That shows a PSD moment matrix of exactly that rank beside the ray; the
refined matrix is then tested for extremality from the definition.
"""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from typing import Any

import numpy as np

import explorer
from explorer.experiments.paper import REPORTED
from explorer.experiments.trials import Experiment, Trial

BITS = 256
_to_integers = np.vectorize(int, otypes=[object])


@cache
def pattern(n: int, d: int) -> tuple[Any, Any, Any]:
    """Each entry's moment, each moment's first entry, and one 0/1 matrix a moment."""
    exponents = explorer.MomentCone(n=n, d=d).monomials
    sums = (exponents[:, None] + exponents).reshape(-1, n)
    _, first, moment = np.unique(sums, axis=0, return_index=True, return_inverse=True)
    moment = moment.reshape(len(exponents), -1)
    return moment, first, (moment == np.arange(len(first))[:, None, None]).astype(float)


def confirm(factor: Any, n: int, d: int) -> tuple[bool, float, float]:
    """Whether an extreme ray of this rank lies beside F Fᵀ; how far off; and by what margin."""
    moment, first, basis = pattern(n, d)
    size, rank = factor.shape
    exact, defect = _to_integers(factor * 2.0**BITS), 1.0
    kernel = np.linalg.svd(factor)[0][:, rank:]
    upper = np.triu_indices(size - rank)
    solve = np.linalg.pinv((kernel.T @ basis @ kernel)[:, *upper].T, 1e-8)
    inverse = np.linalg.pinv(factor)
    for _ in range(30):
        product = exact @ exact.T
        error = ((product - product.ravel()[first][moment]) / 2 ** (2 * BITS)).astype(float)
        defect = np.abs(error).max()
        if not 1e-60 < defect < 1e-6:
            break
        # Move the moments so that the rest of the error lies where a change of F can absorb it.
        change = (solve @ (kernel.T @ error @ kernel)[upper])[moment] - error
        half = np.eye(size) - factor @ inverse / 2
        exact = exact + _to_integers(half @ change @ inverse.T * 2.0**BITS)
    refined = (exact / 2**BITS).astype(float)
    vectors, roots, _ = np.linalg.svd(refined)
    sines = np.linalg.svd((basis @ vectors[:, rank:]).reshape(len(basis), -1), compute_uv=False)
    sines = np.r_[sines, np.zeros(len(basis) - len(sines))]
    moved = float(np.linalg.norm(refined - factor))
    margin = float(sines[-2])
    sound = defect <= 1e-60 and roots[-1] > 1e3 * moved and margin > 1e3 * max(sines[-1], 1e-15)
    return bool(sound), moved, margin


def surprises(experiment: Experiment, trial: Trial) -> tuple[set[int], set[int]]:
    """The indices of the rays outside the paper's range, and of those beside a fall."""
    low, high = REPORTED[experiment.n, experiment.d].ranks
    ranks = trial.ranks
    falls = [j for j in range(len(ranks) - 1) if ranks[j] > ranks[j + 1]]
    outside = {j for j, rank in enumerate(ranks) if rank > 1 and not low <= rank <= high}
    return outside, {j + side for j in falls for side in (0, 1)}


def check(experiment: Experiment, trial: Trial) -> tuple[Counter[str], float, float]:
    cone, seed = experiment.cone, experiment.trial_seed(trial.s, trial.trial)
    planted = cone.sample(s=trial.s, seed=seed)
    matrix = cone.matrix(planted.points, planted.weights)
    result = explorer.decompose(matrix, cone, seed=seed, rule=experiment.rule)
    outside, falling = surprises(experiment, trial)
    same = tuple(result.ray_ranks) == trial.ranks
    found = {
        j: confirm(result.steps[j].ray_factor, cone.n, cone.d) for j in outside | falling if same
    }
    good = {j for j, outcome in found.items() if outcome[0]}
    counts = Counter(outside=len(outside), outside_good=len(outside & good))
    counts.update(falling=bool(falling), falling_good=bool(falling and falling <= good))
    return (
        counts,
        max((found[j][1] for j in good), default=0),
        min((found[j][2] for j in good), default=1),
    )


def main() -> None:
    print(
        "| n | d | Rays outside the paper's range | Runs whose ranks fall | Largest move "
        "| Least margin |"
    )
    print("|--:|--:|--:|--:|--:|--:|")
    with ProcessPoolExecutor() as pool:
        for n, d in REPORTED:
            studies = [explorer.stored_study(n=n, d=d, rule=rule) for rule in ("random", "atoms")]
            cases = [
                (s.experiment, t)
                for s in studies
                for t in s.records
                if any(surprises(s.experiment, t))
            ]
            if cases:
                counts, moves, margins = zip(
                    *pool.map(check, *zip(*cases, strict=True)), strict=True
                )
                total = sum(counts, Counter())
                cells = [
                    f"{total[f'{kind}_good']} of {total[kind]}" for kind in ("outside", "falling")
                ]
                print(
                    f"| {n} | {d} | {' | '.join(cells)} | {max(moves):.0e} | {min(margins):.0e} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
