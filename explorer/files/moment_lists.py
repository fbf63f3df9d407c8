"""From a list of moments to a matrix that holds them all."""

import re
from dataclasses import replace
from math import comb, isqrt

import numpy as np

from explorer import limits
from explorer.algebra.monomials import forms
from explorer.algebra.polynomials import PLANE, QUADRATIC
from explorer.algebra.variables import on_the_line
from explorer.checks.moments import NEARLY_MATCHED, own_tolerance
from explorer.engine.summary import count
from explorer.errors import InputError, real_array
from explorer.files.content import TELLING_ROWS, Content, Loaded, check_shape_given, quoted
from explorer.files.labels import Basis, only_number, read_labels
from explorer.files.orders import describe_order, order_exponents
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.moments import CompletedCone, MomentCone
from explorer.geometry.frames import frames
from explorer.geometry.input import Input, MomentList
from explorer.numerics.digits import without_last_bits
from explorer.numerics.symmetric import Array, is_square
from explorer.questions.extraction.lower_degree import unique_atoms
from explorer.questions.measures.completion import completed
from explorer.questions.measures.find_measure import find_measure

_IN_TURN = "Read as the moments of degree 0 to {} in one variable."


def as_a_list(content: Content, n: int | None) -> Content:
    """The same content, with a plain row or column taken as moments."""
    table = content.matrix
    if table is None or table.ndim not in (1, 2) or content.constraints:
        return content
    if _has_degrees_and_moments(table):
        return replace(content, matrix=None, moments=table[:, 1], labels=None)
    if n == PLANE and _is_a_list_by_degree(table):
        return replace(content, matrix=None, moments=table[np.tril_indices(len(table))])
    if table.size <= 1 or table.size != max(table.shape):
        return content
    side = isqrt(table.size)
    if n is None and side >= TELLING_ROWS and side**2 == table.size and content.labels is None:
        square = table.reshape(side, side)
        if np.array_equal(square, square.T) and len(np.unique(square)) >= TELLING_ROWS:
            raise InputError(
                f"These {table.size} numbers look like a symmetric matrix in one line. Give it "
                f"{side} rows; or give n, if they are a list of moments.",
                options=("n",),
            )
    return replace(content, matrix=None, moments=table.ravel())


def _has_degrees_and_moments(table: Array) -> bool:
    """Whether a table that is not square has two columns, of which the first counts from 0."""
    if table.shape != (len(table), 2) or len(table) < TELLING_ROWS:
        return False
    return bool((table[:, 0] == np.arange(len(table))).all())


def _is_a_list_by_degree(table: Array) -> bool:
    """In two variables, a row for each degree is a triangle. No moment matrix may have its size."""
    if not is_square(table) or np.triu(table, 1).any():
        return False
    return len(table) >= TELLING_ROWS and all(
        comb(d + 2, 2) != len(table) for d in range(len(table))
    )


def basis_of_list(content: Content, n: int | None, order: str | None) -> Basis:
    """The monomial of each moment: from the labels, or without any, every monomial in turn."""
    assert content.moments is not None
    labels, length = content.labels, len(content.moments)
    if labels is not None:
        if basis := read_labels(labels, content.family):
            return basis
        numbers = [
            int(number[:9])
            for label in labels
            for number in re.findall("[0-9]+", on_the_line(str(label)))
        ]
        if only_number(labels) and sorted(numbers) == list(range(length)):
            return Basis(np.array(numbers)[:, None], length - 1, _IN_TURN.format(length - 1))
        if len(labels) == length and (
            content.labelled or not only_number(labels) or re.match("(?i)m|μ", str(labels[0]))
        ):
            raise InputError(
                f"The labels {', '.join(map(quoted, labels[:6]))} name no monomials. Moments may "
                "also be numbered from 0, where the first is the total mass."
            )
    n = n or 1
    top = next(k for k in range(length + 1) if comb(n + k, k) >= length)
    if top > 2 * limits.MAX_DEGREE:
        raise InputError(
            f"Too large: a list of moments may reach degree {2 * limits.MAX_DEGREE}, not {top:,}."
        )
    if comb(n + top, top) != length or not top:
        raise InputError(
            f"In {count(n, 'variable')}, the moments up to degree {top or 1} are "
            f"{comb(n + (top or 1), n):,}, not {length:,}."
        )
    exponents = order_exponents(forms(n, top).exponents[:, 1:], order or "paper")
    note = (
        _IN_TURN.format(top)
        if n == 1
        else f"Read as a list of moments. {describe_order(exponents, order or 'paper')}"
    )
    return Basis(exponents, top, note)


def from_list(moments: Array, basis: Basis, n: int | None, d: int | None) -> Loaded:
    """The matrix of a list of moments. An odd top degree is completed, or left out."""
    if len(basis.exponents) != len(moments):
        raise InputError("A moment vector needs one monomial or exponent list for each moment.")
    if basis.degree < QUADRATIC:
        raise InputError("A moment matrix needs the moments up to degree 2 at least.")
    exponents = basis.exponents
    moments = real_array("The list of moments", moments)
    if basis.change is not None:
        moments = np.linalg.solve(basis.change, moments)
    variables, half = exponents.shape[1], basis.degree // 2
    if not basis.full:
        raise InputError(
            f"The labels name {len(moments)} moments, but a full basis is needed: all "
            f"{comb(variables + basis.degree, variables):,} of degree at most {basis.degree}. For "
            "rows with gaps, give the matrix and its monomials."
        )
    odd = basis.degree % 2 == 1
    check_shape_given(variables, half + 1 if odd and d == half + 1 else half, n, d)
    cone = MomentCone(variables, half).with_variables(basis.names, basis.unit_name)
    used = exponents.sum(axis=1) <= 2 * half
    matrix = cone.from_moments(exponents[used], moments[used])
    even = Loaded(matrix.view(MomentList), cone, "labels", (basis.note,))
    if not odd:
        return even
    top = f"The moments of the odd degree {basis.degree}"
    if d == half:
        return replace(even, notes=(basis.note, f"{top} are not used, as d={d}."))
    if d is None and _implied(even, exponents[~used], moments[~used]):
        return replace(
            even, notes=(basis.note, f"{top} are those of the atoms that the lower ones fix.")
        )
    if comb(variables + half + 1, variables) > limits.MAX_SIZE or half >= limits.MAX_DEGREE:
        raise InputError(
            f"Too large: {top.lower()} need d={half + 1}. Give d={half} to do without them.",
            options=("d",),
        )
    larger = CompletedCone(variables, half + 1).named_like(cone)
    note = f"The moments of degree {basis.degree + 1} are filled in, to add the least rank."
    matrix = completed(larger, exponents, without_last_bits(moments))
    return Loaded(matrix.view(MomentList), larger, "labels", (basis.note, note))


def _implied(even: Loaded, exponents: Array, moments: Array) -> bool:
    """Whether the matrix has unique atoms, and each fit of them has the further moments."""
    data = Input(np.asarray(even.matrix), even.cone, listed=True)
    if (unique := unique_atoms(data)) is None:
        return False
    least = NEARLY_MATCHED * (frames(data)[1].spread ** exponents).prod(axis=1)
    tolerance = own_tolerance(data, None)

    def has_them(atoms: Atoms) -> bool:
        values = (atoms.points[:, None] ** exponents).prod(axis=2)
        allowed = tolerance * (atoms.weights @ (np.abs(values) + least))
        return bool((np.abs(atoms.weights @ values - moments) <= allowed).all())

    return has_them(unique) and has_them(find_measure(even.matrix, even.cone).atoms)
