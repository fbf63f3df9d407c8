"""From a user's matrix to an exact point of the cone, with its first face.

The steps that follow work on a factor that satisfies the constraints to rounding error, and the
residual accounts for what was set aside.

`ranks.py` offers the cuts. The first whose face is simplicial and fits X is taken, provided that it
is certified, consists of atoms, or assumes no noise. Failing that, a cut is taken only if the
spectrum itself is evidence for it.
"""

from dataclasses import replace

import numpy as np

from explorer import limits
from explorer.checks.moments import columns_at, own_tolerance
from explorer.checks.target import Noise, Target
from explorer.checks.tolerances import EXACT_RESIDUAL, SAFETY
from explorer.checks.uniqueness import Simplex, certified
from explorer.errors import InputError, StepError
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import dense_face_fits
from explorer.geometry.frames import Frame
from explorer.numerics.symmetric import Array, norm
from explorer.recovery.cut import Cut
from explorer.recovery.faces.factored import Factored, factored
from explorer.recovery.faces.splitting import rank_one_simplex
from explorer.recovery.generators import generators
from explorer.recovery.quadrature import GaussRule, Quadrature, in_one_variable
from explorer.recovery.ranks import plausible_cuts

#: Where the steps start: a face, a simplex, nothing (X = 0), or the reason why they cannot.
Start = Factored | Simplex | StepError | None


def open_matrix(
    matrix: Array, cone: Cone, tolerance: float | None, rank: int | None
) -> tuple[Target, Start]:
    target, start = _by_cuts(matrix, cone, tolerance, rank)
    # At high degree in one variable, eigenvalues in double precision no longer show the rank.
    certain = isinstance(start, Simplex) and not cone.listed
    if in_one_variable(cone) and start is not None and rank is None and not certain:
        rule = Quadrature(matrix, cone, tolerance).fewest()
        if rule and _improves_on(target, nodes=len(rule.errors)):
            return _at_nodes(target, rule, own_tolerance(matrix, cone, tolerance))
    return target, start


def _improves_on(target: Target, nodes: int) -> bool:
    """Whether a Gauss rule with this many nodes is a better start than the spectrum gave."""
    certified_already = target.margin and target.noise.rank == nodes
    wrong_rank = target.exact and target.exact.rank != nodes
    return nodes <= target.cone.d and not certified_already and not wrong_rank


def _at_nodes(target: Target, rule: GaussRule, tolerance: float) -> tuple[Target, Simplex]:
    """A start on the simplex of a Gauss rule. Its frame only scales: centring costs digits."""
    matrix, cone, count = target.matrix, target.cone, len(rule.errors)
    mass = float(matrix[0, 0])
    size = (abs(matrix[-1, -1]) / mass) ** (0.5 / cone.d) or 1.0
    frame = Frame(cone.conditioned, mass, np.zeros(1), np.array([size]))
    columns = frame.forward @ columns_at(cone, rule.atoms)
    noise = Noise(count, tolerance, "roundoff" if tolerance == EXACT_RESIDUAL else "digits", np.inf)
    most = cone.size * tolerance * norm(columns) ** 2
    doubt = (
        "rounding could hide a further atom"
        if cone.top_is_given
        else "the top moment was filled in"
    )
    found = Target(
        matrix=matrix,
        cone=cone,
        frame=frame,
        noise=noise,
        max_misfit=most,
        noise_bound=0.0,
        own_tolerance=tolerance,
        doubt=doubt,
        nearby=target.exact is None,
    )
    return found, rank_one_simplex(frame.cone, columns, 0.0)


def _by_cuts(
    matrix: Array, cone: Cone, tolerance: float | None, rank: int | None
) -> tuple[Target, Start]:
    doubts: dict[Cut, str] = {}
    for cut in plausible_cuts(matrix, cone, tolerance, rank):
        if cut.rank == 0:
            return replace(cut.target, margin=1.0, reach=cut.noise.tolerance), None
        doubts[cut] = ""
        if found := generators(cut):
            target = certified(*found, cut.seen, given=tolerance is not None)
            if target.margin or (found[1].atomic and target.frame.remoteness == 1):
                # A certificate covers what rounding could hide, and atoms are a weak answer still.
                target = replace(target, rank_lost=False)
            # Atoms that fit are evidence for a cut. A high-rank ray fits any singular matrix.
            if target.margin or (found[1].atomic and not cut.exact):
                return target, found[1]
            if cut.exact and not cut.in_special_position:
                return target, found[1]
            doubts[cut] = target.doubt
    # A cut with evidence of noise goes before an exact one, and a clear cut before an unclear one.
    firm = sorted((c for c in doubts if c.firm), key=lambda c: (c.exact, not c.noise.clear))
    faults = []
    for cut in firm:
        try:
            target, start = _curved(cut)
            return replace(target, doubt=doubts[cut]), start
        except StepError as error:
            faults.append(error)
    return [*firm, *doubts][0].target, [*faults, StepError("no rank could be chosen")][0]


def _curved(cut: Cut) -> tuple[Target, Start]:
    """A start on a face that is not known to be simplicial."""
    if not dense_face_fits(cut.cone, cut.rank):
        raise InputError(
            f"Too large: the face of rank {cut.rank} was not found simplicial, and "
            f"other faces may have at most {limits.MAX_FACE_UNKNOWNS:,} unknowns."
        )
    if cut.precise and not cut.in_special_position:
        return cut.target, cut.as_exact
    try:
        target, factor = cut.in_special_position or cut.through_atoms() or _denoised(cut)
    except StepError:
        if not cut.exact:
            raise
        return cut.target, cut.as_exact
    return target, factored(cut.cone, factor)


def _denoised(cut: Cut) -> tuple[Target, Array]:
    if cut.exact:  # Centring has magnified its rounding error past the usual tolerance.
        return cut.moved_to(cut.denoised, SAFETY * cut.noise_bound)
    return cut.accepted(cut.denoised)
