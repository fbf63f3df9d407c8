"""`minimal_face`: the smallest face of the cone that holds a matrix."""

import numpy as np

from explorer.algebra.exact_matrices import independent_columns, kernel_projector
from explorer.checks.exact_membership import exact_member
from explorer.checks.first_face import face_fault
from explorer.checks.membership import checked_input
from explorer.checks.target import Target
from explorer.checks.uniqueness import Simplex
from explorer.engine.summary import NEARBY, describe_noise
from explorer.errors import MatrixLike, StepError
from explorer.geometry.cones.base import Cone
from explorer.geometry.exact_faces import exact_dimension
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array, eigen_descending, frozen
from explorer.questions.faces.result import FaceReport
from explorer.recovery.rank_choice import Start, choose_rank


def minimal_face(X: MatrixLike, cone: Cone, *, exact: bool = False) -> FaceReport:
    """Find the rank of X and the dimension of the smallest face that holds it.

    Args:
        X: An (N, N) matrix of the cone.
        cone: The cone, such as a `MomentCone`.
        exact: Take the entries (integers, fractions or floats) as exact, and prove the answer.
            Otherwise it is the face on which `decompose` begins, with noise set aside.

    Returns:
        A `FaceReport`. Its `exposing` is the projector on the kernel of X, in floating point: a
        matrix Y of the cone is in the face exactly if ⟨exposing, Y⟩ = 0.

    Raises:
        InputError: X is not in the cone, or is too large.

    Example:
        >>> cone = explorer.MomentCone(n=2, d=2)
        >>> on_a_line = cone.matrix([[0, 0], [1, 1], [2, 2]])
        >>> face = explorer.minimal_face(on_a_line, cone, exact=True)
        >>> face.rank, face.dimension, face.proved
        (3, 5, True)
    """
    return _proved(X, cone) if exact else _computed(checked_input(X, cone))


def _proved(given: MatrixLike, cone: Cone) -> FaceReport:
    """The face of X in exact arithmetic."""
    whole = exact_member(given, cone)
    columns = whole[:, independent_columns(whole)]
    rank = columns.shape[1]
    dimension = exact_dimension(cone, columns)
    summary = f"Proved in exact arithmetic: {_statement(cone, rank, dimension)}"
    return FaceReport(rank, dimension, True, summary, frozen(kernel_projector(columns)))


def _computed(data: Input) -> FaceReport:
    """The face on which `decompose` would begin."""
    cone = data.cone
    cone.check_steps()
    target, start = choose_rank(data, None, None)
    rank = target.noise.rank
    dimension = _dimension_of(start)
    exposing = _kernel_projector(target)
    fault = face_fault(target, None if dimension is None else (rank, dimension))
    if fault or dimension is None:
        summary = f"Not determined: {fault or start}. Rank {rank} is what double precision shows."
        return FaceReport(rank, None, False, summary, exposing)
    sentences = [f"Computed in floating point: {_statement(cone, rank, dimension)}"]
    if target.noise.source != "roundoff" or not target.noise.clear:
        sentences.append(describe_noise(target.noise, cone.size))
    if target.of_a_nearby_matrix:
        sentences.append(NEARBY)
    return FaceReport(rank, dimension, False, " ".join(sentences), exposing)


def _dimension_of(start: Start) -> int | None:
    """Of the face that a run starts on; None if it could not start."""
    if start is None:
        return 0
    if isinstance(start, StepError):
        return None
    return len(start.checks) if isinstance(start, Simplex) else start.face.dimension


def _kernel_projector(target: Target) -> Array:
    """In the input's basis. The kernel is found in the frame, where X is well conditioned."""
    kernel = eigen_descending(target.standardised())[1][:, target.noise.rank :]
    basis = np.linalg.qr(target.frame.forward.T @ kernel)[0]
    return frozen(basis @ basis.T)


def _statement(cone: Cone, rank: int, dimension: int) -> str:
    text = f"X has rank {rank}, and its smallest face has dimension {dimension}."
    if dimension == 1:
        return f"{text} So X is an extreme ray."
    return f"{text} That face is the whole cone." if rank == cone.size else text
