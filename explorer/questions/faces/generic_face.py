"""`generic_face`: the face of s generic atoms, proved from one example modulo a prime.

The rank of the equations of a face can only fall in special position, or modulo a prime. So one
random example bounds the generic dimension from above. Counting bounds it from below: the face
holds its s atoms, and m equations leave s(s+1)/2 − m dimensions at least. Where the bounds meet,
they are a proof.

This dimension is the Hilbert function, in degree 2d, of the chopped ideal of the points. See
Gesmundo, Kayser and Telen, "Hilbert Functions of Chopped Ideals", arXiv:2307.02560.
"""

import numpy as np

from explorer.algebra.exact_matrices import rank_modulo
from explorer.engine.summary import count
from explorer.errors import InputError, whole_number
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import PointCone
from explorer.geometry.exact_faces import check_countable, dimension_modulo
from explorer.geometry.thresholds import expected_face_dimension
from explorer.numerics.symmetric import Array
from explorer.questions.faces.result import FaceReport

#: Any prime gives a proof. A sum of four products of residues of this one fits 63 bits.
PRIME = 2**30 - 35

#: Examples that are tried, should one be in special position by chance.
DRAWS = 2


def generic_face(cone: Cone, s: int, *, seed: int = 0) -> FaceReport:
    """Prove the rank and the dimension of the face that s atoms in general position span.

    Args:
        cone: A `MomentCone` or a `MonomialCone`.
        s: The number of atoms.
        seed: Decides the example on which the proof rests. A proved answer does not depend on it.

    Returns:
        A `FaceReport`. The face is a simplex if its `dimension` is s. Unless it is `proved`, the
        dimension is only an upper bound.

    Raises:
        InputError: The cone has no atoms, or is too large.

    Example:
        >>> face = explorer.generic_face(explorer.MomentCone(n=4, d=2), 10)
        >>> face.rank, face.dimension, face.proved
        (10, 10, True)
    """
    if not isinstance(cone, PointCone):
        raise InputError(f"Generic atoms need a MomentCone or a MonomialCone, not {cone!r}.")
    s = whole_number("s", s, 0)
    draw = np.random.default_rng(whole_number("seed", seed, 0))
    rank = min(s, cone.size)
    least = expected_face_dimension(cone, s)
    most = cone.dimension if s else 0
    # Different monomials are independent functions, so N generic atoms span every row.
    if 0 < rank < cone.size:
        check_countable(cone, rank)
        for _ in range(DRAWS):
            vectors = _random_vectors(cone, rank, draw)
            if rank_modulo(vectors, PRIME) == rank:
                most = min(most, dimension_modulo(cone, vectors, PRIME))
            if most == least:
                break
    return FaceReport(rank, most, most == least, _summary(cone, s, least, most))


def _random_vectors(cone: PointCone, s: int, draw: np.random.Generator) -> Array:
    """The monomials of s random whole points, modulo the prime, as columns: (N, s)."""
    points = np.c_[np.ones(s, dtype=np.int64), draw.integers(PRIME, size=(s, cone.n))]
    vectors = np.ones((cone.size, s), dtype=np.int64)
    for variables in cone.rows.factors.T:
        vectors = vectors * points[:, variables].T % PRIME
    return vectors


def _summary(cone: PointCone, s: int, least: int, most: int) -> str:
    """The answer in words, for a dimension that is bounded by `least` and `most`."""
    face = f"the face of {count(s, 'generic atom')} has rank {min(s, cone.size)}"
    if most > least:
        return (
            f"Not proved: {face}, and a dimension from {least} to {most}. Examples modulo a prime "
            f"have {most}, but counting shows only {least}."
        )
    text = f"Proved: {face} and dimension {most}."
    if s >= cone.size:
        return f"{text} It is the whole cone."
    if most == s:
        return f"{text} It is a simplex, and so is the face of any fewer generic atoms."
    return f"{text} It is not a simplex: {count(most - s, 'mixed term')} of the atoms survive."
