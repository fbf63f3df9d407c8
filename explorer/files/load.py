"""From a file or pasted text to a matrix and its cone."""

import os
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from explorer import limits
from explorer.algebra.monomials import graded_order
from explorer.algebra.printing import first_few
from explorer.checks.tolerances import MAX_NOISE
from explorer.errors import InputError, one_of, real_array, whole_number
from explorer.files.bases import means_one
from explorer.files.blocks_and_words import from_blocks, from_words
from explorer.files.content import (
    QUOTED_LABELS,
    TELLING_ROWS,
    Content,
    Loaded,
    check_shape_given,
    quoted,
)
from explorer.files.formats.known import content_of
from explorer.files.formats.sizes import check_bytes
from explorer.files.labels import by_their_names, only_number, read_labels
from explorer.files.moment_lists import as_a_list, basis_of_list, from_list
from explorer.files.orders import (
    ORDERS,
    WrongOrder,
    describe_order,
    infer_shape,
    order_exponents,
    reordered,
    why_no_pattern,
)
from explorer.geometry.cones.base import Cone, check_size, with_degrees
from explorer.geometry.cones.general import SpectrahedralCone
from explorer.geometry.cones.moments import CompletedCone, MomentCone
from explorer.geometry.cones.monomial_cone import cone_over
from explorer.numerics.symmetric import Array, is_square

Place = str | os.PathLike[str]


def load(
    path: Place | Sequence[Place],
    *,
    n: int | None = None,
    d: int | None = None,
    order: str | None = None,
    degree: int | None = None,
    variable: str | None = None,
) -> tuple[Array, Cone]:
    """Read a matrix, blocks or a list of moments from a file. docs/files.md lists the formats.

    Args:
        path: One file, or a list of files that each hold one labelled block.
        n, d: The number of variables and the degree of the rows. They are inferred where only one
            choice fits.
        order: The file's order of monomials, "paper" by default. Labels in the file overrule it.
        degree: Keep only the leading block of this degree.
        variable: Which variable of a workspace to read, such as "M", "result.M" or "blocks{2}".

    Returns:
        (X, cone), with the rows of X in the cone's own order.

    Raises:
        InputError: The file cannot be read, or has more than one reading.

    Example:
        >>> np.savetxt("matrix.txt", [[1, 0, 1], [0, 1, 0], [1, 0, 3]])
        >>> X, cone = explorer.load("matrix.txt")
        >>> cone
        MomentCone(n=1, d=2)
    """
    sources = [file_bytes(one) for one in ([path] if isinstance(path, str | os.PathLike) else path)]
    loaded = read(sources, n=n, d=d, order=order, degree=degree, variable=variable)
    if loaded.warning:
        warnings.warn(loaded.warning, stacklevel=2)
    return loaded.matrix, loaded.cone


def file_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of a file. Raises `InputError` if it is too large or cannot be read."""
    try:
        check_bytes(Path(path).stat().st_size, "The file has")
        with open(path, "rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {os.fspath(path)!r}: {error.strerror}.") from error


def read(
    source: bytes | str | list[bytes],
    *,
    n: int | None = None,
    d: int | None = None,
    order: str | None = None,
    degree: int | None = None,
    tolerance: float | None = None,
    variable: str | None = None,
) -> Loaded:
    """`load` for a file's bytes or for pasted text. Several files are the blocks of one matrix."""
    for name, value in (("n", n), ("d", d), ("degree", degree)):
        if value is not None:
            whole_number(name, value, 1)
    if order is not None:
        one_of("order", order, ORDERS)
    content = _content(source if isinstance(source, list) else [source], variable)
    if content.blocks or content.words is not None:
        if content.blocks:
            loaded = from_blocks(content.blocks, content.names, n, d, tolerance)
        else:
            loaded = from_words(content, n, d)
        return loaded if degree is None else _leading_block(loaded, degree)
    content = as_a_list(content, n)
    if content.shape_is_a_hint and content.points is None:
        content = _with_fitting_hints(content, order, tolerance)
    for name, given, stored in (("n", n, content.n), ("d", d, content.d)):
        if given and stored and given != stored and content.points is None:
            raise InputError(f"The file says {name}={stored}, not {name}={given}.")
    loaded = _resolved(content, n or content.n, d or content.d, order, tolerance)
    cone = loaded.cone
    if not cone.own_names and len(set(content.names)) == len(content.names) == cone.n:
        cone = cone.with_variables(content.names)
    loaded = replace(loaded, cone=cone, notes=(*content.notes, *loaded.notes))
    return loaded if degree is None else _leading_block(loaded, degree)


def _content(sources: Sequence[bytes | str], variable: str | None) -> Content:
    """What one file holds; or, for several files, all their blocks."""
    check_bytes(sum(map(len, sources)), "The input has")
    variable = None if variable is None else str(variable)
    if len(sources) == 1:
        return content_of(sources[0], variable)
    if not sources:
        raise InputError("There is no file to read.")
    blocks = []
    for number, source in enumerate(sources, 1):
        try:
            content = content_of(source, variable)
        except InputError as error:
            raise InputError(f"In file {number}: {error}") from error
        blocks += content.blocks or [content]
    return Content(blocks=blocks)


def _resolved(
    content: Content, n: int | None, d: int | None, order: str | None, tolerance: float | None
) -> Loaded:
    """The matrix and the cone that a file's content stands for, unless it has blocks or words."""
    if content.points is not None:
        return _from_atoms(content.points, content.weights, n, d)
    if content.moments is not None:
        return from_list(content.moments, basis_of_list(content, n, order), n, d)
    basis = None if content.labels is None else read_labels(content.labels, content.family)
    matrix = real_array("The matrix", content.matrix)
    if not matrix.size:
        raise InputError("The matrix is empty.")
    if not is_square(matrix):
        shape = " × ".join(map(str, matrix.shape)) or "one number"
        raise InputError(f"The matrix is not square: it is {shape}.")
    check_size(len(matrix))
    if _is_one_triangle(matrix):
        matrix = matrix + (np.triu(matrix, 1) + np.tril(matrix, -1)).T
        content.notes.append("Only one triangle was given, and it is mirrored.")
    if (
        content.constraints == []
        and not content.general
        and (basis or n or d or _is_hankel(matrix, order))
    ):
        content.constraints = None  # They are a problem's, as a solver's file lists them.
    if content.constraints is not None:
        general = SpectrahedralCone(content.constraints, size=len(matrix))
        return Loaded(
            matrix, general, "", (f"A general cone with {general.constraint_count} constraints.",)
        )
    if basis is None:
        loaded = _by_pattern(matrix, n, d, order, tolerance)
        if content.labels is None:
            return loaded
        if only_number(content.labels):
            return _with_numbered_rows(loaded, list(map(str, content.labels)))
        basis = by_their_names(list(map(str, content.labels))) if loaded.cone.d == 1 else None
        if basis is None:
            return _without_labels(loaded, content, d)
    if len(basis.exponents) != len(matrix):
        raise InputError(
            f"The matrix has {len(matrix)} rows, but {len(basis.exponents)} monomials."
        )
    check_shape_given(basis.exponents.shape[1], basis.degree, n, d)
    if basis.change is not None:
        matrix = np.linalg.solve(basis.change, np.linalg.solve(basis.change, matrix).T).T
    labelled = cone_over(basis.exponents[graded_order(basis.exponents)])
    notes = [basis.note]
    if content.completed and basis.full:
        labelled = CompletedCone(labelled.n, labelled.d)
    labelled = labelled.with_variables(basis.names, basis.unit_name)
    if not basis.full:
        notes.append(
            f"The {labelled.size} rows are some of the monomials up to degree {labelled.d}."
        )
        notes.append(labelled.undetermined().sentence(labelled.variables))
    return Loaded(
        reordered(matrix, basis.exponents), labelled, "labels", tuple(filter(None, notes))
    )


def _is_one_triangle(matrix: Array) -> bool:
    """Whether one side of the diagonal is all zeros, and the other is more than noise."""
    upper, lower = np.triu(matrix, 1), np.tril(matrix, -1)
    if len(matrix) < TELLING_ROWS or (upper.any() and lower.any()):
        return False
    return bool(np.abs(upper + lower).max() > MAX_NOISE * np.abs(matrix).max())


def _by_pattern(
    matrix: Array, n: int | None, d: int | None, order: str | None, tolerance: float | None
) -> Loaded:
    """A matrix without labels, in the cone whose Hankel pattern it has."""
    cone, notes = infer_shape(matrix, n, d, order, tolerance)
    order = order or "paper"
    rows = order_exponents(cone.monomials, order)
    matrix = reordered(matrix, rows)
    guessed = cone.d == 1 and cone.n > 1 and not n and not d
    warning = why_no_pattern(matrix) if guessed else ""
    return Loaded(matrix, cone, order, (*notes, describe_order(rows, order)), warning)


def _with_numbered_rows(loaded: Loaded, labels: list[str]) -> Loaded:
    """Where no pattern fits, the warning says what was made of labels such as q1, q2, q3."""
    if not loaded.warning or not labels:
        return loaded
    warning = (
        f"The labels only number the rows, and the matrix fits no Hankel pattern above d=1. So the "
        f"first row, {quoted(labels[0])}, was taken as 1, and each other as a variable. If that is "
        "right, give d=1. If the rows are monomials, write them like 1, x, x^2*y."
    )
    return replace(loaded, warning=warning)


def _without_labels(loaded: Loaded, content: Content, d: int | None) -> Loaded:
    """The matrix with a note that its labels were not understood.

    It is refused if they seem meant as monomials, since they may hold an order that the pattern
    cannot show.
    """
    labels = list(map(str, content.labels))
    shown = first_few(list(map(quoted, labels)), QUOTED_LABELS)
    if d is None and (content.labelled or any(map(means_one, labels))):
        raise InputError(
            f"The labels {shown} were not understood as monomials. Write them like 1, x, x^2*y; or "
            "give d, to read the matrix without them.",
            options=("d",),
        )
    return replace(
        loaded, notes=(f"The headings {shown} name no monomials, and were not used.", *loaded.notes)
    )


def _with_fitting_hints(content: Content, order: str | None, tolerance: float | None) -> Content:
    """A workspace's n and d count only where the matrix leaves its own shape open."""
    plain = replace(content, n=None, d=None)
    square = content.matrix is not None and is_square(content.matrix)
    if not (content.n or content.d) or not square or content.labels is not None:
        return plain
    assert content.matrix is not None
    with suppress(InputError):
        if not _by_pattern(content.matrix, None, None, order, tolerance).warning:
            return plain
    with suppress(InputError):
        _by_pattern(content.matrix, content.n, content.d, order, tolerance)
        return content
    return plain


def _is_hankel(matrix: Array, order: str | None) -> bool:
    try:
        return infer_shape(matrix, None, None, order, None)[0].d > 1
    except InputError as error:
        return isinstance(error, WrongOrder)


def _from_atoms(points: Array, weights: Array | None, n: int | None, d: int | None) -> Loaded:
    """The moment matrix of degree d of a file's atoms."""
    if d is None:
        raise InputError(
            "A list of atoms needs the degree of its moment matrix: give d.", options=("d",)
        )
    if points.ndim <= 1:  # One atom, or one variable.
        points = points.reshape((1, -1) if weights is not None and len(weights) == 1 else (-1, 1))
    elif len(points) == 1 and (n == 1 or (weights is not None and len(weights) > 1)):
        points = points.T  # MATLAB's row vector, in one variable.
    check_shape_given(points.shape[-1], d, n, d)
    cone = MomentCone(points.shape[-1], d)
    return Loaded(cone.matrix(points, weights), cone, "", (f"Built from {len(points)} atoms.",))


def _leading_block(loaded: Loaded, degree: int) -> Loaded:
    """The part of a matrix whose rows have at most this degree."""
    cone = loaded.cone
    if cone.has_atoms and degree > cone.d:
        raise InputError(f"degree={degree} is above the matrix's own, d={cone.d}.")
    graded = with_degrees(cone)
    block = cone if cone.has_atoms and degree == cone.d else graded.leading_block(degree)
    notes = (*loaded.notes, f"Using the leading block of degree {degree}.")
    return replace(loaded, matrix=graded.block_of(loaded.matrix, degree), cone=block, notes=notes)
