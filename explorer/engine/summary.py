"""Results and steps in words."""

from collections import Counter

from explorer.checks.target import Noise
from explorer.checks.verdicts import RunVerdict
from explorer.engine.atoms import columns_of, spread_of
from explorer.engine.step import Step
from explorer.engine.verdict import Verdict
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import with_points

HEADLINES: dict[RunVerdict, str] = {
    "unique": "Unique",
    "atomic": "One decomposition of many",
    "high-rank": "High-rank rays",
    "no-measure": "No representing measure",
    "unverified": "Could not be verified",
}

_SOURCES = {
    "roundoff": "X is exact to rounding error",
    "defect": "negative eigenvalues or unequal copies of a moment show noise",
    "digits": "the entries look rounded",
    "gap": "the eigenvalues under the gap are taken as noise",
    "given": "as you set it",
}

NEARBY = "The rank and the face are those of a nearby matrix, and X's own may differ."

#: Rounding error that centring has magnified past this lets atoms spread visibly, as noise does.
SHARP_LEVEL = 1e-11


def count(number: int, noun: str) -> str:
    """A number with its noun, such as "1 atom" or "2 atoms"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


def headline(result: Verdict) -> str:
    """The verdict in a few words."""
    moments = result.cone.has_atoms
    if result.verdict == "high-rank" and result.unique:
        return f"Unique, with {result.cone.wording.high_ray}s"
    if result.verdict == "high-rank":
        return f"{result.cone.wording.high_ray.capitalize()}s"
    if result.verdict == "no-measure" and not moments:
        return "Unique, with high-rank rays"
    if result.verdict == "unique" and moments and result.steps:
        if len(result.atoms.at_infinity):
            return "Unique rays, some at infinity"
        return "Unique rays" if _pointless(result) or _open(result) else "Unique atoms"
    if result.verdict == "atomic" and result.steps[0].face_dim <= result.steps[0].face_rank:
        return "Not certified unique"
    return HEADLINES[result.verdict]


def describe_noise(noise: Noise, size: int) -> str:
    """How the rank was chosen, in a sentence or two. `size` is N."""
    text = f"Rank {noise.rank} of {size}: {_SOURCES[noise.source]}."
    if not noise.clear:
        text += f" There is no clear gap at the cut (a ratio of {noise.gap:.2g})."
    return text


def summarise(result: Verdict) -> str:
    """The verdict with its evidence, or with a remedy where the run is not complete."""
    if not result.complete:
        return f"{HEADLINES['unverified']}: {result.fault}. {_remedy(result)}"
    if not result.steps:
        return "X is zero: it is the empty sum, with no atoms."
    text = (
        f"{headline(result)}: {_parts(result)} to X within {result.residual:.1e} "
        f"(tolerance {result.tolerance:.1e}). {_meaning(result)}"
    )
    if left_open := _open(result):
        text += " " + left_open
    if lost := unplaced(result):
        text += (
            f" No point was read from {count(lost, 'point ray')}: such a ray may lie at infinity, "
            "or lack the moments that fix a real point."
        )
    if result.noise.source != "roundoff" or not result.noise.clear:
        text += " " + describe_noise(result.noise, result.cone.size)
    if result.target.of_a_nearby_matrix:
        text += " " + NEARBY
    return text


def _pointless(result: Verdict) -> int:
    """How many rank-one rays are no real point. Only rows with gaps have such rays."""
    return result.ray_ranks.count(1) - len(result.atoms.weights) - len(result.atoms.at_infinity)


def unplaced(result: Verdict) -> int:
    """How many rays of blocks have rank 1 at most in each block, and yet give no point."""
    if result.cone.has_atoms or not result.cone.has_measures:
        return 0
    return sum(not step.high for step in result.steps) - len(result.atoms.weights)


def _open(result: Verdict) -> str:
    """The coordinates of the atoms that the rows leave open, as a sentence."""
    if not result.cone.has_atoms:
        return ""
    cone = with_points(result.cone)
    return cone.undetermined(result.atoms.points).sentence(cone.variables)


def _parts(result: Verdict) -> str:
    """The rays by kind, with their verb: "3 atoms and 1 ray of rank 6 add up"."""
    ranks = Counter(result.ray_ranks)
    parts = []
    if not result.cone.rays_by_rank:
        kinds = Counter((step.high, step.ray_rank) for step in result.steps)
        for (high, rank), number in sorted(kinds.items()):
            parts.append(f"{count(number, result.cone.wording.ray(high))} of rank {rank}")
        ranks.clear()
    if result.cone.has_atoms and ranks[1]:
        far = len(result.atoms.at_infinity)
        if atoms := ranks.pop(1) - _pointless(result):
            parts.append(count(atoms, "atom") + (f" ({far} at infinity)" if far else ""))
        if _pointless(result):
            parts.append(f"{count(_pointless(result), 'ray')} of rank 1 with no real point")
    parts += [f"{count(number, 'ray')} of rank {rank}" for rank, number in sorted(ranks.items())]
    listed = " and ".join([", ".join(parts[:-1]), parts[-1]] if len(parts) > 1 else parts)
    return listed + (" amounts" if len(result.steps) == 1 else " add up")


def _certificate(result: Verdict) -> str:
    """What a certified run shows."""
    certified, moments = result.target.certified_noise, result.cone.has_atoms
    limit = f", for noise up to {certified:.1e}" if certified < result.tolerance else ""
    text = (
        f"The face is simplicial (numerical certificate, margin {result.margin:.1e}{limit}), so no "
        "other extreme-ray decomposition exists"
    )
    if moments and not result.atomic:
        return text + ", and X is certified to have no representing measure."
    if len(result.atoms.at_infinity):
        return (
            text + ". No finite point stands for an atom that the noise cannot tell from infinity."
        )
    blurred = result.noise.source != "roundoff" or result.target.noise_bound > SHARP_LEVEL
    if moments and blurred and not _pointless(result):
        spread = spread_of(result.target, result.target.frame.forward @ columns_of(result.steps))
        return f"{text}, except that each atom could be a cluster with a spread of {spread:.1e}."
    return text + "."


def _meaning(result: Verdict) -> str:
    """What a complete run shows."""
    moments, first = result.cone.has_atoms, result.steps[0]
    if result.unique:
        return _certificate(result)
    if first.face_dim <= first.face_rank:
        why = f" ({result.target.why_uncertified})" if result.target.why_uncertified else ""
        return (
            f"The face could not be certified simplicial{why}, so other decompositions may exist."
        )
    text = f"The face (rank {first.face_rank}, dimension {first.face_dim}) is not simplicial, so "
    if result.atomic or not moments:
        text += "it has many extreme-ray decompositions"
        return text + ("; other sets of atoms may fit too." if moments else ".")
    text += "this is one decomposition of many, and X may still have a representing measure"
    return text + ('; rule="atoms" looks for one.' if result.settings.rule == "random" else ".")


def _remedy(result: Verdict) -> str:
    """What to try after a run that is not complete."""
    if result.target.rank_lost:
        return "Form the moments about a centre that is near the points."
    if result.settings.method == "paper":
        return 'Try method="face", which is more accurate, or another seed.'
    if result.target.exact and result.target.exact.rank > result.noise.rank:
        return (
            "Its eigenvalues span more digits than double precision holds. Give a lower rank or a "
            "tolerance to split a nearby matrix."
        )
    if result.noise.source == "roundoff" and result.noise.clear:
        return "Try another seed or rule, or give a tolerance if X is noisy."
    noise = describe_noise(result.noise, result.cone.size)
    return f"{noise} Try another rank, a larger tolerance, or more digits."


def describe_step(step: Step, cone: Cone) -> str:
    """One sentence on what a step did."""
    ray = f"an extreme ray of rank {step.ray_rank}"
    if cone.has_atoms and not step.high:
        ray = "an atom"
    elif not cone.rays_by_rank:
        ray = f"a {cone.wording.ray(step.high)} of rank {step.ray_rank}"
    if not step.verified:
        return f"This ray of rank {step.ray_rank} failed its check: {step.check.fault}."
    if step.face_dim == 1 and not step.rank_after:
        return f"What was left is itself {ray}, and removing it leaves zero."
    opening = {
        "objective": "A random objective picked",
        "search": "A search of the range found",
        "weight": "The largest rank-one corner of the simplicial face was",
        "hand": "You chose",
    }[step.chosen_by]
    retried = f" (after {count(len(step.retries), 'rejected attempt')})" if step.retries else ""
    effect = f"lowered the rank from {step.face_rank} to {step.rank_after}"
    if step.rank_after >= step.face_rank:
        effect = f"should have lowered the rank, but drift leaves it at {step.rank_after}"
    return f"{opening} {ray}{retried}; removing t = {step.t:.3g} of it {effect}."
