"""From a user's matrix to an exact point of the cone, with its first face.

This decides the rank and the noise for `decompose` and `find_measure`. `extract` has its own rule,
in `analysis/extraction/choosing.py`. The steps that follow work on a factor that satisfies the
constraints to rounding error, and the residual accounts for what was set aside.

`hypotheses` lists the plausible ranks, highest first. The first whose face is simplicial and fits X
is taken, provided that it is certified, consists of atoms, or assumes no noise. Failing that, a
rank is taken only if the matrix itself shows evidence for it.
"""

from dataclasses import replace

from explorer import limits
from explorer.engine.face.factored import Factored, factored
from explorer.engine.face.splitting import Simplex
from explorer.engine.reading.certificate import certified
from explorer.engine.reading.denoising import Truncation
from explorer.engine.reading.generators import generators
from explorer.engine.reading.hypotheses import hypotheses
from explorer.engine.reading.record import Reading
from explorer.errors import InputError, StepError
from explorer.geometry.cones.base import Cone
from explorer.geometry.faces import dense_face_fits
from explorer.geometry.symmetric import Array

#: Where the steps start: a face, a simplex, nothing (X = 0), or the reason why they cannot.
Start = Factored | Simplex | StepError | None


def open_matrix(
    matrix: Array, cone: Cone, tolerance: float | None, rank: int | None
) -> tuple[Reading, Start]:
    tried = []
    for hypothesis in hypotheses(matrix, cone, tolerance, rank):
        cut = Truncation(matrix, cone, tolerance, hypothesis)
        if hypothesis.noise.rank == 0:
            return replace(cut.reading, margin=1.0, reach=hypothesis.noise.tolerance), None
        if found := generators(cut):
            reading = certified(*found, hypothesis.seen, given=tolerance is not None)
            # Atoms that fit are evidence for a cut. A high-rank ray fits any singular matrix.
            if reading.margin or found[1].atomic or hypothesis.exact:
                return reading, found[1]
            cut.reading = replace(cut.reading, doubt=reading.doubt)
        tried.append(cut)
    standing = sorted((cut for cut in tried if cut.hypothesis.firm), key=_support, reverse=True)
    faults = []
    for cut in standing:
        try:
            return _curved(cut)
        except StepError as error:
            faults.append(error)
    return (standing or tried)[0].reading, [*faults, StepError("no rank could be chosen")][0]


def _support(cut: Truncation) -> tuple[bool, bool]:
    """Evidence of noise outranks the exact reading, and a clear cut an unclear one."""
    return not cut.hypothesis.exact, cut.hypothesis.noise.clear


def _curved(cut: Truncation) -> tuple[Reading, Start]:
    """A start on a face that is not known to be simplicial."""
    if not dense_face_fits(cut.cone, cut.range.rank):
        raise InputError(
            f"Too large: the face of rank {cut.range.rank} was not found simplicial, and "
            f"other faces may have at most {limits.MAX_FACE_UNKNOWNS:,} unknowns."
        )
    if cut.precise:
        return cut.reading, cut.as_exact
    try:
        reading, factor = cut.through_atoms() or cut.accepted(cut.denoised)
    except StepError:
        if not cut.hypothesis.exact:
            raise
        return cut.reading, cut.as_exact
    return reading, factored(cut.cone, factor)
