"""The verdicts that the questions can give, and the evidence that each of them needs.

A search proposes rays or points. The other checks measure them against the user's input. The
functions here turn those measurements into a word, and `minima.py` does so for `minimize`.
"""

from typing import Literal

from explorer.checks.target import Target
from explorer.geometry.cones.base import Cone

RunVerdict = Literal["unique", "atomic", "high-rank", "no-measure", "unverified"]
PointsVerdict = Literal["unique", "likely", "many", "none"]
OperatorsVerdict = Literal["unique", "likely", "many", "partial", "none"]
MeasureVerdict = Literal["measure", "no-measure", "undecided"]


def of_a_run(cone: Cone, complete: bool, atomic: bool, unique: bool) -> RunVerdict:
    """For verified rays that add up to X (`complete`), are all plain, and are certified unique."""
    if not complete:
        return "unverified"
    if atomic:
        return "unique" if unique else "atomic"
    return "no-measure" if unique and cone.has_measures else "high-rank"


def of_points(certificate: Target | None, isolated: bool) -> PointsVerdict:
    """For points that fit X. `certificate` is what `uniqueness.certified` gave for them."""
    if certificate is not None and certificate.margin:
        return "unique"
    return "likely" if isolated else "many"


def of_joined_points(cliques: list[PointsVerdict], all_placed: bool, fixed: bool) -> PointsVerdict:
    """For whole points, from the verdict on each clique's own.

    `all_placed`: every variable is in some block. `fixed`: the cliques' measures can be joined in
    one way only.
    """
    if not all_placed or "many" in cliques:
        return "many"
    return "unique" if fixed and set(cliques) == {"unique"} else "likely"


def of_operators(all_flat: bool, simplicial: bool, certified: bool) -> OperatorsVerdict:
    """For a complete split in which some rays have verified operators.

    `certified`: the split is certified unique, for all of X at the rank that X itself shows.
    """
    if not all_flat:
        return "partial" if simplicial else "many"
    if certified:
        return "unique"
    return "likely" if simplicial else "many"
