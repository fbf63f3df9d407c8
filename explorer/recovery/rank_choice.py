"""The choice of rank: from a user's matrix to an exact point of the cone, with its first face.

The steps that follow work on a factor that satisfies the constraints to rounding error, and the
residual accounts for what was set aside.

`rank_rules.py` offers the cuts, and these rules choose among them, in this order.

1. `_accepts_simplex`: the first cut whose face is a simplex that fits X.
2. `_on_a_curved_face`: a cut for which the spectrum itself is evidence.
3. `_improves_on`: in one variable, a Gauss rule may then replace either.
"""

from dataclasses import replace

import numpy as np

from explorer import limits
from explorer.checks.moments import columns_at, own_tolerance
from explorer.checks.target import Noise, NoiseSource, Target
from explorer.checks.tolerances import EXACT_RESIDUAL, SAFETY
from explorer.checks.uniqueness import Simplex, certified
from explorer.errors import InputError, StepError
from explorer.geometry.faces import dense_face_fits
from explorer.geometry.frames import Frame
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array, norm
from explorer.recovery.cut import Cut
from explorer.recovery.faces.factored import Factored, factored
from explorer.recovery.faces.splitting import rank_one_simplex
from explorer.recovery.generators import generators
from explorer.recovery.quadrature import GaussRule, Quadrature, in_one_variable
from explorer.recovery.rank_rules import plausible_cuts

#: Where the steps start: a face, a simplex, nothing (X = 0), or the reason why they cannot.
Start = Factored | Simplex | StepError | None


def choose_rank(data: Input, tolerance: float | None, rank: int | None) -> tuple[Target, Start]:
    """What a run on X is judged against, and where it starts. The user may set either value."""
    target, start = _by_cuts(data, tolerance, rank)
    # At high degree in one variable, eigenvalues in double precision no longer show the rank.
    certain = isinstance(start, Simplex) and not data.listed
    if in_one_variable(data.cone) and start is not None and rank is None and not certain:
        rule = Quadrature(data, tolerance).fewest()
        if rule and _improves_on(target, nodes=len(rule.errors)):
            return _at_nodes(target, rule, own_tolerance(data, tolerance))
    return target, start


def _improves_on(target: Target, nodes: int) -> bool:
    """Whether a Gauss rule with this many nodes is a better start than the spectrum gave."""
    certified_already = target.margin and target.noise.rank == nodes
    wrong_rank = target.exact and target.exact.rank != nodes
    return nodes <= target.cone.d and not certified_already and not wrong_rank


def _at_nodes(target: Target, rule: GaussRule, tolerance: float) -> tuple[Target, Simplex]:
    """A start on the simplex of a Gauss rule. Its frame only scales: centring costs digits."""
    matrix = target.matrix
    cone = target.data.point_cone
    count = len(rule.errors)
    mass = float(matrix[0, 0])
    size = (abs(matrix[-1, -1]) / mass) ** (0.5 / cone.d) or 1.0
    frame = Frame(cone.conditioned, mass, np.zeros(1), np.array([size]))
    columns = frame.forward @ columns_at(cone, rule.atoms)
    source: NoiseSource = "roundoff" if tolerance == EXACT_RESIDUAL else "digits"
    noise = Noise(rank=count, tolerance=tolerance, source=source, gap=np.inf)
    most = cone.size * tolerance * norm(columns) ** 2
    why = (
        "rounding could hide a further atom"
        if cone.top_is_given
        else "the top moment was filled in"
    )
    found = Target(
        data=target.data,
        frame=frame,
        noise=noise,
        max_misfit=most,
        noise_bound=0.0,
        own_tolerance=tolerance,
        why_uncertified=why,
        nearby=target.exact is None,
    )
    return found, rank_one_simplex(frame.cone, columns, 0.0)


def _by_cuts(data: Input, tolerance: float | None, rank: int | None) -> tuple[Target, Start]:
    """The start from the first cut with an acceptable simplex, or else from a curved face."""
    rejected: dict[Cut, str] = {}
    for cut in plausible_cuts(data, tolerance, rank):
        if cut.rank == 0:
            return replace(cut.target, margin=1.0, certified_noise=cut.noise.tolerance), None
        rejected[cut] = ""
        if found := generators(cut):
            target, simplex = found
            target = certified(target, simplex, cut.visible_noise, given=tolerance is not None)
            if target.margin or (simplex.atomic and target.frame.remoteness == 1):
                # A certificate covers what rounding could hide, and atoms are a weak answer still.
                target = replace(target, rank_lost=False)
            if _accepts_simplex(cut, target, simplex):
                return target, simplex
            rejected[cut] = target.why_uncertified
    return _on_a_curved_face(rejected)


def _accepts_simplex(cut: Cut, target: Target, simplex: Simplex) -> bool:
    """Whether a simplex that fits X is evidence enough for its cut."""
    if target.margin:
        return True
    if cut.drops_only_roundoff:
        return not cut.in_special_position
    return simplex.atomic  # A high-rank ray is no evidence, since one fits any singular matrix.


def _on_a_curved_face(rejected: dict[Cut, str]) -> tuple[Target, Start]:
    """The start from the best cut that needs no simplex; or, in its place, why there is none.

    `rejected` has each cut that was offered, with the reason why it earned no certificate.
    """
    evident = [cut for cut in rejected if cut.self_evident]
    # A cut with evidence of noise goes before an exact one, and a clear cut before an unclear one.
    evident.sort(key=lambda cut: (cut.drops_only_roundoff, not cut.noise.clear))
    if not evident:
        return next(iter(rejected)).target, StepError("no rank could be chosen")
    faults = []
    for cut in evident:
        try:
            target, start = _curved(cut)
            return replace(target, why_uncertified=rejected[cut]), start
        except StepError as error:
            faults.append(error)
    return evident[0].target, faults[0]


def _curved(cut: Cut) -> tuple[Target, Start]:
    """A start on a face that is not known to be simplicial."""
    if not dense_face_fits(cut.cone, cut.rank):
        raise InputError(
            f"Too large: the face of rank {cut.rank} was not found simplicial, and "
            f"other faces may have at most {limits.MAX_FACE_UNKNOWNS:,} unknowns."
        )
    if cut.keeps_all_digits and not cut.in_special_position:
        return cut.target, cut.as_exact
    try:
        target, factor = cut.in_special_position or cut.through_atoms() or _denoised(cut)
    except StepError:
        if not cut.drops_only_roundoff:
            raise
        return cut.target, cut.as_exact
    return target, factored(cut.cone, factor)


def _denoised(cut: Cut) -> tuple[Target, Array]:
    """The target and a factor for the nearest matrix of the cut's rank in the cone."""
    if (
        cut.drops_only_roundoff
    ):  # Centring has magnified its rounding error past the usual tolerance.
        return cut.moved_to(cut.denoised, SAFETY * cut.noise_bound)
    return cut.accepted(cut.denoised)
