"""From a file or pasted text to a matrix and its cone."""

import os
from dataclasses import dataclass
from pathlib import Path

from explorer import limits
from explorer.errors import InputError, one_of, real_array, whole_number
from explorer.files.content import Content
from explorer.files.formats.known import content_of
from explorer.files.formats.sizes import check_bytes
from explorer.files.labels import Basis, read_labels
from explorer.files.orders import ORDERS, describe_order, infer_shape, order_exponents, reordered
from explorer.geometry.cones.base import Cone, check_size
from explorer.geometry.cones.general import SpectrahedralCone
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.symmetric import Array


@dataclass(frozen=True, eq=False)
class Loaded:
    matrix: Array
    cone: Cone
    #: A named order, "labels", or "" where rows have no monomials.
    order: str
    #: How the file was read, in sentences.
    notes: tuple[str, ...]


def load(
    path: str | os.PathLike[str],
    *,
    n: int | None = None,
    d: int | None = None,
    order: str | None = None,
    degree: int | None = None,
) -> tuple[Array, Cone]:
    """(X, cone) from a file, with the rows in the cone's own order. See docs/matrices.md.

    n, d: inferred where only one choice fits.
    order: the file's monomial order, "paper" by default; labels in the file overrule it.
    degree: keep only the leading block of this degree.
    """
    loaded = read(file_bytes(path), n=n, d=d, order=order, degree=degree)
    return loaded.matrix, loaded.cone


def file_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        check_bytes(Path(path).stat().st_size, "The file has")
        with open(path, "rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)!r}: {error.strerror}.") from error


def read(
    source: bytes | str,
    *,
    n: int | None = None,
    d: int | None = None,
    order: str | None = None,
    degree: int | None = None,
    tolerance: float | None = None,
) -> Loaded:
    """`load` for a file's bytes or for pasted text."""
    for name, value in (("n", n), ("d", d), ("degree", degree)):
        if value is not None:
            whole_number(name, value, 1)
    if order is not None:
        one_of("order", order, ORDERS)
    check_bytes(len(source), "The input has")
    content = content_of(source)
    for name, given, stored in (("n", n, content.n), ("d", d, content.d)):
        if given and stored and given != stored and content.points is None:
            raise InputError(f"The file says {name}={stored}, not {name}={given}.")
    loaded = _resolved(content, n or content.n, d or content.d, order, tolerance)
    return loaded if degree is None else _leading_block(loaded, degree)


def _resolved(
    content: Content, n: int | None, d: int | None, order: str | None, tolerance: float | None
) -> Loaded:
    if content.points is not None:
        return _from_atoms(content.points, content.weights, n, d)
    basis = None if content.labels is None else read_labels(content.labels)
    if content.moments is not None:
        return _from_moments(content.moments, basis, n, d)
    matrix = real_array("The matrix", content.matrix)
    if not matrix.size:
        raise InputError("The matrix is empty.")
    if matrix.ndim != 2 or len(matrix) != matrix.shape[1]:
        shape = " × ".join(map(str, matrix.shape)) or "one number"
        raise InputError(f"The matrix is not square: it is {shape}.")
    check_size(len(matrix))
    if content.constraints is not None:
        general = SpectrahedralCone(content.constraints, size=len(matrix))
        return Loaded(
            matrix, general, "", (f"A general cone with {general.constraint_count} constraints.",)
        )
    if basis is None:
        cone, notes = infer_shape(matrix, n, d, order, tolerance)
        order = order or "paper"
        matrix = reordered(matrix, order_exponents(cone, order))
        return Loaded(matrix, cone, order, (*notes, describe_order(cone, order)))
    if len(basis.exponents) != len(matrix):
        raise InputError(
            f"The matrix has {len(matrix)} rows, but {len(basis.exponents)} monomials."
        )
    cone = _labelled_cone(basis.exponents.shape[1], basis.degree, n, d)
    return Loaded(reordered(matrix, basis.exponents), cone, "labels", (basis.note,))


def _labelled_cone(variables: int, degree: int, n: int | None, d: int | None) -> MomentCone:
    if n not in (None, variables) or d not in (None, degree):
        raise InputError(
            f"The file has n={variables}, d={degree}, so it is the wrong size for the n and d "
            "given. For a leading block, use --degree."
        )
    return MomentCone(variables, degree)


def _from_atoms(points: Array, weights: Array | None, n: int | None, d: int | None) -> Loaded:
    if d is None:
        raise InputError("A list of atoms needs the degree of its moment matrix: give d (--d).")
    if points.ndim < 2:  # One atom, or one variable.
        points = points.reshape((1, -1) if weights is not None and len(weights) == 1 else (-1, 1))
    cone = _labelled_cone(points.shape[-1], d, n, d)
    return Loaded(cone.matrix(points, weights), cone, "", (f"Built from {len(points)} atoms.",))


def _from_moments(moments: Array, basis: Basis | None, n: int | None, d: int | None) -> Loaded:
    if basis is None or len(basis.exponents) != len(moments):
        raise InputError("A moment vector needs one monomial or exponent list for each moment.")
    if basis.degree < 2:
        raise InputError("A moment matrix needs the moments up to degree 2 at least.")
    cone = _labelled_cone(basis.exponents.shape[1], basis.degree // 2, n, d)
    notes = [basis.note]
    if basis.degree % 2:
        notes.append(f"The moments of the odd degree {basis.degree} are not used.")
    used = basis.exponents.sum(axis=1) <= 2 * cone.d
    matrix = cone.from_moments(
        basis.exponents[used], real_array("The list of moments", moments)[used]
    )
    return Loaded(matrix, cone, "labels", tuple(notes))


def _leading_block(loaded: Loaded, degree: int) -> Loaded:
    cone = loaded.cone
    if cone.has_atoms and degree > cone.d:
        raise InputError(f"degree={degree} is above the matrix's own, d={cone.d}.")
    block = cone.leading_block(degree)
    notes = (*loaded.notes, f"Using the leading block of degree {degree}.")
    return Loaded(loaded.matrix[: block.size, : block.size].copy(), block, loaded.order, notes)
