"""The minimal face of a point, as the span L = {C : Q C Qᵀ satisfies the constraints}.

L is where two subspaces meet, so its dimension is a count of principal angles that vanish. All
singular values here are the sines of those angles.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr
from scipy.linalg.lapack import dormqr

from explorer import limits
from explorer.errors import StepError
from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import (
    Array,
    congruence,
    pack,
    packed_congruence,
    random_symmetric,
    triangle,
    unpack,
)

#: Sines below this are rounding error, however well the range is known.
SINE_FLOOR = 1e-14

#: From this dimension, a few reflections cut a span down faster than its whole null space does.
REFLECT_FROM = 100

#: With this many times as many rows as columns, a QR factorisation first saves time.
TALL = 1.3

#: A sine over this many times the range's accuracy cannot count as zero.
ZERO_SINE = 1e3


@dataclass(frozen=True, eq=False)
class Face:
    """A face of rank r, with orthonormal `range` Q (N, r) and `kernel` (N, N − r)."""

    range: Array
    kernel: Array
    #: An orthonormal basis of L, (f, r, r). None where L holds every symmetric matrix.
    span: Array | None
    #: The smallest sine outside L, and its ratio to the largest inside: how far to trust f.
    margin: float = 1.0
    gap: float = np.inf

    @classmethod
    def of(cls, vectors: Array, rank: int) -> "Face":
        """From an orthogonal matrix whose first columns are the range. The span is left open."""
        return cls(vectors[:, :rank].copy(), vectors[:, rank:].copy(), None)

    @property
    def rank(self) -> int:
        """The dimension of the range."""
        return int(self.range.shape[1])

    @property
    def dimension(self) -> int:
        """The dimension f of the span."""
        return triangle(self.rank) if self.span is None else len(self.span)

    def project(self, matrix: Array) -> Array:
        """The nearest element of L to an r × r matrix."""
        if self.span is None:
            return matrix
        return np.tensordot(np.tensordot(self.span, matrix, 2), self.span, 1)

    def random_element(self, generator: np.random.Generator) -> Array:
        """A Gaussian element of L that does not depend on the choice of Q or of a basis."""
        draw = random_symmetric(len(self.range), generator)
        return self.project(self.range.T @ draw @ self.range)


def dense_face_fits(cone: Cone, rank: int) -> bool:
    """Whether `minimal_face` stays within the limits on time and memory."""
    if cone.constraint_count == 0:
        return True
    if _from_moments(cone, rank):
        unknowns = cone.dimension
        entries = cone.dimension * cone.size**2
    else:
        unknowns = triangle(rank)
        entries = triangle(rank) * triangle(cone.size)
    return unknowns <= limits.MAX_FACE_UNKNOWNS and entries <= limits.MAX_ENTRIES


def minimal_face(
    cone: Cone, basis: Array, kernel: Array, accuracy: float, dimension: int | None = None
) -> Face:
    """The face with range `basis`, which is known up to an angle of about `accuracy`.

    Given a `dimension`, the span is that many directions nearest to the constraints.
    """
    rank = basis.shape[1]
    if cone.constraint_count == 0:
        return Face(basis, kernel, None)
    if not dense_face_fits(cone, rank):
        raise StepError(
            f"the face of rank {rank} was not found simplicial, and is too large for the dense "
            f"solver (at most {limits.MAX_FACE_UNKNOWNS:,} unknowns)"
        )
    if _from_moments(cone, rank):
        whole = Face(np.eye(cone.size), np.empty((cone.size, 0)), cone.subspace())
        return subface(whole, basis, kernel, accuracy, dimension)
    null, margin, gap = _null_space(
        cone.constraints @ packed_congruence(basis), accuracy, dimension
    )
    return Face(basis, kernel, unpack(null), margin, gap)


def subface(
    face: Face, kept: Array, dropped: Array, accuracy: float, dimension: int | None = None
) -> Face:
    """The face of `face` with range Q·kept, where [kept, dropped] is orthogonal and r × r."""
    basis = face.range @ kept
    kernel = np.c_[face.kernel, face.range @ dropped]
    if face.span is None:
        return Face(basis, kernel, None)
    count, rank, _ = face.span.shape
    if not dropped.size:
        return Face(basis, kernel, congruence(face.span, kept), face.margin, face.gap)
    images = (face.span.reshape(-1, rank) @ dropped).reshape(count, rank, -1)
    across = np.sqrt(2) * (kept.T @ images).reshape(count, -1)
    outside = np.c_[across, pack(dropped.T @ images)].T
    inside, margin, gap = _null_space(outside, accuracy, dimension, pack(face.span))
    return Face(basis, kernel, congruence(unpack(inside), kept), margin, gap)


def _from_moments(cone: Cone, rank: int) -> bool:
    """Whether the D moments are fewer unknowns than the r(r+1)/2 entries of C."""
    return cone.explicit_subspace and cone.dimension < triangle(rank)


def _null_space(
    matrix: Array, accuracy: float, dimension: int | None, basis: Array | None = None
) -> tuple[Array, float, float]:
    """Rows spanning the numerical null space (at least one), its margin and its gap.

    Given a `basis`, with a row for each column, they are those combinations of its rows.
    """
    rows, columns = matrix.shape
    reflect = basis is not None and columns > max(2 * rows, REFLECT_FROM)
    if rows > TALL * columns:
        matrix = np.asarray(np.linalg.qr(matrix, mode="r"))
    _, values, vectors = np.linalg.svd(matrix, full_matrices=rows < columns and not reflect)
    sines = np.r_[1.0, values, np.zeros(columns - len(values))]
    floor = max(accuracy, SINE_FLOOR)
    if dimension is None:
        # The widest gap, among the cuts whose zero side the inaccuracy could explain.
        gaps = sines[:-1] / np.maximum(sines[1:], floor)
        gaps[sines[1:] > ZERO_SINE * floor] = 0
        cut = int(gaps.argmax()) if gaps.any() else columns - 1
    else:
        cut = max(columns - dimension, 0)
    if basis is None:
        null = vectors[cut:]
    else:
        null = _complement(vectors[:cut], basis, cut) if reflect else vectors[cut:] @ basis
    return null, float(sines[cut]), float(sines[cut] / max(sines[cut + 1], SINE_FLOOR))


def _complement(rows: Array, basis: Array, cut: int) -> Array:
    """All but `cut` orthonormal combinations of `basis`, orthogonal to a few `rows` of weights."""
    if not len(rows):
        return basis[cut:]
    (reflectors, factors), _ = qr(rows.T, mode="raw")
    return dormqr("R", "N", reflectors, factors, basis.T, 64 * basis.shape[1])[0].T[cut:]
