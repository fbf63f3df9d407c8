"""`signed_atoms`: a high-rank ray as weighted points, some weights negative."""

from dataclasses import dataclass, field

import numpy as np

from explorer import limits
from explorer.checks.membership import checked_input
from explorer.engine.display import html_table
from explorer.engine.summary import count
from explorer.errors import InputError, MatrixLike, whole_number
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.frames import Frame
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array, eigen_descending, frozen, norm
from explorer.questions.rays.signed_sums import (
    SUM_TOLERANCE,
    PointSum,
    best_sum,
    tolerance_for,
    within_reach,
)
from explorer.recovery.rank_rules import plausible_cuts

#: Noisy data may be missed by this many times its own tolerance, as the noise moves the points too.
NOISE_GAIN = 10.0

#: A face's kernel may leave that of X by this much.
OUTSIDE_THE_KERNEL = 1e-3


@dataclass(frozen=True, eq=False, repr=False)
class SignedAtoms:
    """X = Σ weights_i v(points_i) v(points_i)ᵀ. There are no points unless that was verified."""

    #: (k, n) and (k,): positive weights, ghosts of weight 0, negative weights, conjugate pairs.
    points: Array
    weights: Array
    summary: str
    #: (N, N − rank): the coefficients of the kernel's polynomials, for pictures.
    kernel: Array = field(repr=False)
    cone: MomentCone = field(repr=False)

    def __repr__(self) -> str:
        return f"<SignedAtoms: {self.summary}>"

    def _repr_html_(self) -> str:
        rows = [
            [f"{value if value.imag else value.real:.6g}" for value in row]
            for row in np.c_[self.weights, self.points]
        ]
        return html_table(["Weight", *self.cone.variables], rows, self.summary)


def signed_atoms(
    X: MatrixLike, cone: Cone, *, seed: int = 0, face: MatrixLike | None = None
) -> SignedAtoms:
    """Write X as a weighted sum of points, where weights may be negative.

    The points are among the dⁿ in which n polynomials of the kernel meet, and dⁿ may be up to 64.

    Args:
        X: A high-rank ray, or any other (N, N) matrix of the cone whose kernel has a dimension of
            n or more.
        cone: A `MomentCone`.
        seed: Decides which polynomials are tried, where the kernel has more than n.
        face: A matrix whose face holds X, such as the iterate that a ray came from. If its kernel
            has exactly n polynomials and they meet in real points, those are the points.

    Returns:
        `SignedAtoms`, with `points` (k, n), `weights` (k,) and a `summary`. The arrays are complex
        only if some points are. They are empty if the sum could not be verified.

    Example:
        >>> ray = explorer.example("rank-6")
        >>> found = explorer.signed_atoms(ray.matrix, ray.cone, face=ray.face)
        >>> found.weights.round(3).tolist()
        [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, -0.143]
    """
    data = checked_input(X, cone)
    matrix = data.matrix
    seed = whole_number("seed", seed, 0)
    if not isinstance(cone, MomentCone):
        raise InputError(
            f"Signed atoms need a MomentCone, with every monomial up to a degree, and not {cone}."
        )
    if not within_reach(cone):
        raise InputError(
            f"Too large: {cone.n} polynomials of degree {cone.d} meet in {cone.d**cone.n:,} "
            f"points, and the limit is {limits.MAX_SIGNED_POINTS}."
        )
    nothing = np.empty((0, cone.n)), np.empty(0)
    if not matrix.any():
        return SignedAtoms(*nothing, "X is zero: the sum of no points.", np.eye(cone.size), cone)
    frame, kernel, tolerance = _read(data)
    if kernel.shape[1] < cone.n:
        raise InputError(
            f"X has rank {cone.size - kernel.shape[1]} of {cone.size}, so its kernel holds "
            f"{count(kernel.shape[1], 'polynomial')}. It takes {cone.n} to meet in finitely many "
            "points. Decompose X first, and give one of its rays."
        )
    around = None if face is None else _face_kernel(face, cone, frame, kernel)
    found = best_sum(frame, matrix, kernel, seed, around, tolerance)
    outer = frame.forward.T @ kernel
    if why := fault(found, tolerance):
        return SignedAtoms(*nothing, f"No signed atoms were found: {why}.", outer, cone)
    assert found is not None
    weights = found.weights * found.units
    kinds = np.where(found.real, -np.sign(weights.real), 2)
    order = [j for j in np.lexsort((-np.abs(weights), kinds)) if found.finite[j]]
    summary = _summary(found, tolerance, kernel.shape[1] == cone.n)
    return SignedAtoms(frozen(found.places[order]), frozen(weights[order]), summary, outer, cone)


def _read(data: Input) -> tuple[Frame, Array, float]:
    """The frame, the kernel in it, and how far the sum may miss."""
    matrix, cone = data.matrix, data.cone
    cuts = list(plausible_cuts(data, None, None))
    if not cuts:
        raise InputError("X has no gap in its spectrum, so its kernel cannot be told from noise.")
    cut = next((cut for cut in cuts if cut.noise.clear and cut.rank < cone.size), cuts[0])
    frame = cut.spectrum.frame
    noisy = max(NOISE_GAIN * cut.noise.tolerance, SUM_TOLERANCE)
    return (
        frame,
        cut.face.kernel,
        tolerance_for(frame, matrix) if cut.drops_only_roundoff else noisy,
    )


def _face_kernel(face: MatrixLike, cone: Cone, frame: Frame, kernel: Array) -> Array:
    """The kernel of the matrix `face`, in X's frame. It must lie inside X's own `kernel`."""
    try:
        data = checked_input(face, cone)
        size = _read(data)[1].shape[1]
    except InputError as error:
        raise InputError(f"face must be a matrix of the cone. {error}") from error
    own = eigen_descending(frame.inward(data.matrix))[1][:, cone.size - size :]
    if norm(own - kernel @ (kernel.T @ own)) > OUTSIDE_THE_KERNEL:
        raise InputError("X is not in the face of `face`: its range is not inside that matrix's.")
    return own


def fault(found: PointSum | None, tolerance: float = SUM_TOLERANCE) -> str:
    """Why this is no verified sum of finite points, or ""."""
    if found is None:
        return "the kernel's polynomials vanish together on a whole curve, not at separate points"
    if found.misfit > tolerance:
        repeated = "some of the points coincide, and " if (found.multiplicities > 1).any() else ""
        return (
            f"{repeated}their sum misses by {found.misfit:.1e}, over the tolerance {tolerance:.1e}"
        )
    if found.weights[~found.finite].any():
        return "some of the weight is on a point at infinity"
    return ""


def _summary(found: PointSum, tolerance: float, determined: bool) -> str:
    """A verified sum in words. It is `determined` if the kernel has just n polynomials."""
    weights = found.weights.real
    carrying = found.weights != 0
    kinds = {
        "positive weight": found.real & (weights > 0),
        "negative weight": found.negative,
    }
    parts = [f"{int(some.sum())} of {kind}" for kind, some in kinds.items() if some.any()]
    if pairs := int((carrying & ~found.real).sum()) // 2:
        parts.append(count(pairs, "complex conjugate pair"))
    text = (
        f"X is the sum of {count(int(carrying.sum()), 'point')} ({', '.join(parts)}), "
        f"to within {found.misfit:.1e} (tolerance {tolerance:.1e})."
    )
    if ghosts := int((~carrying & found.finite).sum()):
        text += f" Its kernel also vanishes at {count(ghosts, 'ghost point')}, of weight 0."
    if far := int((~found.finite).sum()):
        text += f" Its kernel also vanishes at {count(far, 'ghost point')} at infinity, not listed."
    if (found.multiplicities > 1).any():
        text += " Some common zeros of the kernel's polynomials coincide, and are listed once."
    if not determined and (pairs or found.negative.any()):
        text += " Other polynomials of the kernel give other points with the same sum."
    return text
