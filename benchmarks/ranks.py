"""Why runs meet these ranks, in this order: python -m benchmarks.ranks [TRIALS]

The stored sweeps hold ranks but no faces, so the trials at s = N are run again. Each face that gave
a high-rank ray is then compared with a random spectrahedron of the same rank and dimension.

It takes about six minutes, with the random rule. "Atoms first" and "No atom left" count runs. The
next two columns count high-rank rays, apart from each run's last, which has no choice. A kind of
face is a pair (r, f) that gave at least 10 high-rank rays. It is compared with 20 spectrahedra
spanned by I and f − 1 Gaussian matrices. "Spread" is the median over the kinds of the standard
deviation of the rank.
"""

import sys
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from threadpoolctl import threadpool_limits

import explorer
from explorer.engine.sdp.interior_point import interior_point
from explorer.engine.sdp.program import Program
from explorer.experiments.paper import REPORTED
from explorer.geometry.rank_bounds import pataki_bound, rank_interval
from explorer.numerics.symmetric import pack, random_symmetric, triangle, unpack
from explorer.questions.rays.sample_ray import atom_in_range
from explorer.recovery.faces.polishing import likely_ranks

#: A kind of face, (rank, dimension), is compared once this many of its rays have high rank.
ENOUGH = 10


@dataclass
class Counts:
    runs: int = 0
    #: Runs in which no atom comes after a high-rank ray.
    atoms_first: int = 0
    #: Runs in which a search finds no atom in the range that gives the first high-rank ray.
    none_left: int = 0
    #: High-rank rays from faces of dimension 2 or more, and those of them in the face's interval.
    rays: int = 0
    inside: int = 0
    #: Steps that take such a ray, and those that lower r by 1 and f by r, or to 1.
    regular: int = 0
    ranks: dict[tuple[int, int], list[int]] = field(default_factory=lambda: defaultdict(list))


def random_spectrahedron_rank(rank: int, dimension: int, draw: np.random.Generator) -> int:
    """The rank of a random objective's minimiser, over the span of I and Gaussian matrices."""
    identity = np.eye(rank)
    spanning = np.c_[pack(identity), draw.standard_normal((triangle(rank), dimension - 1))]
    span = unpack(np.linalg.qr(spanning)[0].T)
    program = Program(span, random_symmetric(rank, draw), identity, identity)
    return likely_ranks(*interior_point(program))[0]


def counted(n: int, d: int, trials: int | None = None) -> Counts:
    study, counts = explorer.stored_study(n=n, d=d), Counts()
    cone = study.experiment.cone
    for trial in [record for record in study.records if record.s == cone.size][:trials]:
        seed = study.experiment.trial_seed(trial.s, trial.trial)
        planted = cone.sample(trial.s, seed)
        result = explorer.decompose(cone.matrix(planted.points, planted.weights), cone, seed=seed)
        high = [step for step in result.steps if step.ray_rank > 1]
        if not (result.complete and high):
            continue
        counts.runs += 1
        counts.atoms_first += len(high) == len(result.steps) - high[0].k + 1
        counts.none_left += not atom_in_range(result.target, result.steps, high[0].k)
        for step, following in pairwise(result.steps):
            if step.ray_rank > 1:
                rank, dimension = step.face_rank, step.face_dim
                least, greatest = rank_interval(rank, dimension)
                counts.rays += 1
                counts.inside += least <= step.ray_rank <= greatest
                left = following.face_rank, following.face_dim
                counts.regular += left == (rank - 1, max(dimension - rank, 1))
                counts.ranks[rank, dimension].append(step.ray_rank)
    return counts


def compared(counts: Counts) -> list[tuple[float, float]]:
    """For each kind of face: its mean rank less a random spectrahedron's, and its spread."""
    draw, found = np.random.default_rng(0), []
    for kind, ranks in sorted(counts.ranks.items()):
        if len(ranks) >= ENOUGH:
            others = [random_spectrahedron_rank(*kind, draw) for _ in range(20)]
            found.append((float(np.mean(ranks) - np.mean(others)), float(np.std(ranks, ddof=1))))
    return found


def row(n: int, d: int, trials: int | None) -> list[object]:
    counts = counted(n, d, trials)
    gaps, spreads = np.reshape(compared(counts), (-1, 2)).T
    return [
        n,
        d,
        pataki_bound(explorer.MomentCone(n=n, d=d).constraint_count),
        REPORTED[n, d].ranks[1],
        f"{counts.atoms_first} of {counts.runs}",
        f"{counts.none_left} of {counts.runs}",
        f"{counts.inside} of {counts.rays}",
        f"{counts.regular} of {counts.rays}",
        f"{(np.abs(gaps) <= 1).sum()} of {len(gaps)}",
        " to ".join(f"{round(g, 1) + 0:+.1f}" for g in (min(gaps), max(gaps))) if len(gaps) else "",
        f"{np.median(spreads):.1f}" if len(gaps) else "",
    ]


def main() -> None:
    trials = int(sys.argv[1]) if len(sys.argv) > 1 else None
    print(
        "| n | d | Pataki | Paper's top | Atoms first | No atom left | In the interval | "
        "r − 1, f − r | Like a random one | Difference of means | Spread |"
    )
    print("|--:" * 11 + "|")
    with threadpool_limits(1):
        for n, d in REPORTED:
            print(f"| {' | '.join(map(str, row(n, d, trials)))} |", flush=True)


if __name__ == "__main__":
    main()
