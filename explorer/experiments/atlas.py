"""For each rank: whether decompositions meet it, the sampler reaches it, or neither."""

import json
from collections.abc import Callable, Iterable, Mapping
from functools import cache

from explorer.errors import InputError
from explorer.experiments.paper import REPORTED
from explorer.experiments.stored_study import FOLDER, PACKAGED_RULES, stored_study
from explorer.experiments.tables import rank_ranges
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.rank_bounds import ruled_out
from explorer.questions.rays.sample_ray import ray_factor

FORMAT = "moment-explorer-atlas"
VERSION = 1

#: Rows past which sampling every rank takes many minutes.
MAX_ATLAS_SIZE = 70

Pair = tuple[int, int]


def reached_ranks(cone: MomentCone, progress: Callable[[str], None] = lambda _: None) -> list[int]:
    """The ranks at which `sample_ray` finds a ray with seed 0."""
    if cone.size > MAX_ATLAS_SIZE:
        raise InputError(f"Too large: an atlas is for cones of up to {MAX_ATLAS_SIZE} rows.")
    found = []
    for rank in range(1, cone.size + 1):
        progress(f"Sampling rank {rank} at n={cone.n}, d={cone.d}…")
        if ray_factor(cone, rank, 0) is not None:
            found.append(rank)
    return found


@cache
def stored_atlas() -> dict[Pair, list[int]]:
    """For each of the paper's pairs, the ranks that the sampler reached."""
    content = json.loads((FOLDER / "atlas.json").read_text(encoding="utf-8"))
    return {(n, d): ranks for n, d, ranks in content["reached"]}


def atlas_json(reached: Mapping[Pair, list[int]]) -> str:
    """The file that `stored_atlas` reads."""
    rows = [[*pair, ranks] for pair, ranks in reached.items()]
    return json.dumps({"format": FORMAT, "version": VERSION, "reached": rows}) + "\n"


@cache
def met_ranks(n: int, d: int) -> frozenset[int]:
    """In the stored sweeps, under either rule."""
    studies = [stored_study(n=n, d=d, rule=rule) for rule in PACKAGED_RULES if (n, d) in REPORTED]
    return frozenset(rank for study in studies for trial in study.records for rank in trial.ranks)


def standing(
    cone: MomentCone, rank: int, met: Iterable[int], reached: Iterable[int]
) -> tuple[str, str]:
    """One of "met", "reached", "not found" and "ruled out", and the same as a sentence."""
    if why := ruled_out(cone, rank):
        return "ruled out", f"No extreme ray has rank {rank}: {why}."
    if rank in met:
        return "met", f"Decompositions meet rays of rank {rank}."
    if rank in reached:
        return "reached", f"No trial met a ray of rank {rank}, but the sampler reaches one."
    return "not found", f"No ray of rank {rank} was found. One may still exist."


def atlas_markdown(reached: Mapping[Pair, list[int]]) -> str:
    """A table of the ranks that are reported, met, reached and not found."""
    lines = [
        "| n | d | Paper | Decompositions meet | Sampler reaches | Not found |",
        "|--:|--:|---|---|---|---|",
    ]
    for (n, d), ranks in reached.items():
        cone, met = MomentCone(n, d), met_ranks(n, d)
        missing = [
            r for r in range(2, cone.size) if standing(cone, r, met, ranks)[0] == "not found"
        ]
        low, high = REPORTED[n, d].ranks if (n, d) in REPORTED else (1, 0)
        cells = (
            rank_ranges(sorted(set(some) - {1}))
            for some in (range(low, high + 1), met, ranks, missing)
        )
        lines.append(f"| {n} | {d} | {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"
