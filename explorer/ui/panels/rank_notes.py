"""Why runs meet these ranks, in this order: what is proved, and what has only been seen."""

from explorer.experiments.paper import REPORTED
from explorer.experiments.study import Study
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.rank_bounds import highest_rank


def rank_notes(study: Study) -> str:
    """Why a study's rays have their ranks, as HTML.

    docs/paper.md has the counts behind the observations.
    """
    cone = study.experiment.cone
    bound, ranks = highest_rank(cone), study.rays["rank"]
    met = f" The highest in these trials is {ranks.max()}." if len(ranks) else ""
    equal = sum(
        highest_rank(MomentCone(*pair)) == reported.ranks[1] for pair, reported in REPORTED.items()
    )
    notes = [
        (
            "Theorem",
            "The symmetric matrices on the range of a ray of rank ρ have ρ(ρ+1)/2 dimensions. Each "
            "of the m equations takes away at most one, and only one may be left. So "
            f"ρ(ρ+1)/2 ≤ m + 1. This is Pataki's bound: here m = {cone.constraint_count}, and no "
            f"ray has a rank above {bound}.",
        ),
        (
            "Observation",
            f"The highest rank that Kang and Yang report is that bound in {equal} of their "
            f"{len(REPORTED)} cones.{met}",
        ),
        (
            "Observation",
            "Atoms nearly always go first. After them, a face of rank r and dimension f gives a "
            "ray of rank at least r − c, where c is the largest number with c(c+1)/2 ≤ f − 1. "
            "Each such step lowers r by 1 and f by r, or to 1.",
        ),
        (
            "Theorem",
            "The top of that interval is Pataki's bound for the face. Under such a step it stays, "
            "and c falls by 1 or more, so its bottom never falls. The ranks that a face allows "
            "close in on the top. A ray's own rank can still fall, while the interval is wide.",
        ),
    ]
    body = "".join(f"<p><span class=status>{tag}</span>{text}</p>" for tag, text in notes)
    heading = '<div class="heading"><b>Why these ranks, in this order</b></div>'
    return f'{heading}<div class="notes">{body}</div>'
