"""Whether the face on which a run began may be reported as the face of X."""

from explorer.checks.target import Target
from explorer.checks.tolerances import EXACT_RESIDUAL


def face_fault(target: Target, face: tuple[int, int] | None) -> str:
    """Why a run's first face, as its rank and dimension, cannot stand for that of X; or "".

    `face` is None if the run took no step.
    """
    # Further out still, one atom is X within the tolerance, and the summary says that it is nearby.
    if target.rank_lost and target.frame.remoteness < 1 / EXACT_RESIDUAL:
        return "X lies so far from the origin, for its spread, that rounding error hides its rank"
    exact = target.exact
    if exact is None or face is None:
        return ""
    rank, dimension = face
    if rank == exact.rank and exact.dimension in (None, dimension):
        return ""
    counted = f" and a face of dimension {exact.dimension}" if exact.dimension else ""
    return (
        f"X has exactly rank {exact.rank}{counted}, but the steps began on a face of rank {rank} "
        f"and dimension {dimension}"
    )
