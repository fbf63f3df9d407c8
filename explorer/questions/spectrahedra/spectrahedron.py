"""The public `Spectrahedron`."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from explorer import limits
from explorer.algebra.exact_matrices import (
    Rational,
    exact_kernel,
    exact_rank,
    fractions_of,
    left_inverse,
)
from explorer.algebra.pencils import Pencil, as_written
from explorer.algebra.text.pencils import read_pencil
from explorer.errors import InputError, MatrixLike, real_array
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.pencil import PencilCone
from explorer.numerics.symmetric import Array, is_table, norm
from explorer.questions.spectrahedra.interior import interior_of

#: A matrix belongs to the pencil if it is this near to it, relative to its norm.
NEAR_THE_PENCIL = 1e-6

#: A matrix stands for a direction if its multiple of the centre is under this share of it.
AT_INFINITY = 1e-14


class Spectrahedron:
    """The points x at which A₀ + x₁ A₁ + … + x_m A_m is PSD.

    The set may be unbounded or lack an interior. Its `cone` holds the positive multiples of its
    matrices, and their limits. Where a multiple would not tell its point, every matrix gets one
    more row, with a 1 on the diagonal.

    Args:
        pencil: Text such as "[[1, x], [x, y]]", "[1 x; x y]" or a LaTeX matrix; a SymPy matrix;
            or the matrices A₀, A₁, ... It may have 20 rows and 15 variables.

    Raises:
        InputError: The pencil is not symmetric or not linear, or its set is empty or holds a line.

    Example:
        >>> disc = explorer.Spectrahedron("[[1 + x, y], [y, 1 - x]]")
        >>> run = explorer.decompose(disc.matrix([0.3, 0.4]), disc.cone)
        >>> [round(float(np.hypot(*disc.point(step.ray))), 9) for step in run.steps]
        [1.0, 1.0]
    """

    def __init__(self, pencil: object) -> None:
        given = read_pencil(pencil_text(pencil))
        _refuse_lines(given)
        self.variables = given.variables
        self.interior = interior_of(given)
        #: Whether a row was added to the pencil.
        self.extended = not _tells_its_multiple(given, self.interior.bounded)
        if self.extended:
            given = given.with_constant_row()
            self.interior = interior_of(given)
        self.pencil = given
        self.cone = PencilCone(given)

    def __repr__(self) -> str:
        return f"<Spectrahedron in {', '.join(self.variables)}, with {self.pencil.size} rows>"

    def matrix(self, point: ArrayLike | None = None) -> Array:
        """The matrix (N, N) at a point; by default, at one in the set's relative interior."""
        if point is None:
            return self.interior.matrix.copy()
        values = np.atleast_1d(real_array("The point", point))
        if values.shape != (len(self.variables),):
            raise InputError(f"A point needs one number for each of {', '.join(self.variables)}.")
        typed = np.atleast_1d(np.asarray(point, dtype=object))
        exact = [as_written(v) if isinstance(v, float) else v for v in typed]
        return self.pencil.at(list(fractions_of("The point", exact))).astype(float)

    def point(self, matrix: MatrixLike) -> Array:
        """The point (m,) whose matrix is this one, or a positive multiple of it."""
        multiple, offset = self.homogeneous(matrix)
        if multiple < 0 or not (multiple or offset.any()):
            raise InputError("The matrix is no positive multiple of a matrix of the pencil.")
        if not multiple:
            direction = ", ".join(f"{value:.4g}" for value in offset / norm(offset) + 0.0)
            raise InputError(
                f"The matrix stands for no point, but for the direction ({direction})."
            )
        centre = self.interior.centre
        moves = fractions_of("The point", offset / multiple)
        return (np.array(centre, dtype=object) + moves).astype(float)

    def homogeneous(self, matrix: MatrixLike) -> tuple[float, Array]:
        """(t, v) with `matrix` = t · matrix() + Σ v_i A_i. For a direction of the set, t is 0."""
        given = real_array("The matrix", matrix)
        size = self.pencil.size
        if given.shape != (size, size):
            raise InputError(f"The matrix must be {size} × {size}, as the pencil's are.")
        scaled = given * self._scales
        entries = Rational.of(fractions_of("The matrix", scaled.ravel()))
        inverse = self._left_inverse
        solved = inverse.numerators @ entries.numerators
        mix = Rational(solved, inverse.denominator * entries.denominator).rounded()
        misfit = mix @ self._scaled_basis.astype(float) - scaled.ravel()
        if norm(misfit) > NEAR_THE_PENCIL * norm(scaled):
            raise InputError("The matrix is no multiple of a matrix of the pencil.")
        finite = abs(mix[0]) > AT_INFINITY * norm(scaled)
        return (float(mix[0]) if finite else 0.0), mix[1:]

    @cached_property
    def _scales(self) -> Array:
        """Powers of 2 that bring the diagonal at the centre near to 1, for each entry."""
        diagonal = np.diag(self.interior.matrix)
        rows = 2.0 ** -np.round(np.log2(np.where(diagonal > 0, diagonal, diagonal.max())) / 2)
        return np.outer(rows, rows)

    @cached_property
    def _scaled_basis(self) -> Array:
        """The matrix at the centre and A₁, ..., A_m, scaled, as rows of fractions."""
        basis = np.array([self.pencil.at(self.interior.centre), *self.pencil.matrices[1:]])
        return (basis * fractions_of("A scale", self._scales)).reshape(len(basis), -1)

    @cached_property
    def _left_inverse(self) -> Rational:
        return left_inverse(Rational.of(self._scaled_basis.T))


@lru_cache(maxsize=32)
def spectrahedron_from(text: str) -> Spectrahedron:
    """`Spectrahedron(text)`, remembered: the app asks for it at every move of X."""
    return Spectrahedron(text)


def spectrahedron_of(cone: Cone) -> Spectrahedron | None:
    """The set that a cone was made for, if any."""
    return spectrahedron_from(cone.pencil.source) if cone.pencil else None


def pencil_text(pencil: object) -> str:
    """Any form of a pencil as text, without losing a digit."""
    if isinstance(pencil, str):
        return pencil
    if isinstance(pencil, list | tuple):
        pencil = [part.toarray() if hasattr(part, "toarray") else part for part in pencil]
    try:
        entries = np.array(pencil, dtype=object)
    except ValueError as error:
        raise InputError("The matrices of a pencil must all have the same shape.") from error
    if entries.ndim not in (2, 3) or any(np.ndim(entry) for entry in entries.flat):
        raise InputError(
            "A pencil is text such as '[[1, x], [x, y]]', or square matrices of one size."
        )
    if max(entries.shape[-2:]) > limits.MAX_PENCIL_ROWS:
        raise InputError(f"Too large: a pencil may have {limits.MAX_PENCIL_ROWS} rows.")
    if is_table(entries):
        return _matrix_text(entries)
    real_array("The pencil", entries.tolist())
    count = len(entries) - 1
    names = "xyz"[:count] if count <= len("xyz") else [f"x{j + 1}" for j in range(count)]
    for name, matrix in zip(names, entries[1:], strict=True):
        if not matrix.any():
            raise InputError(f"The set holds a whole line, since the matrix of {name} is zero.")
    terms = [
        f"{name}*{_matrix_text(matrix)}" for name, matrix in zip(names, entries[1:], strict=True)
    ]
    return " + ".join([_matrix_text(entries[0]), *terms])


def _matrix_text(entries: Array) -> str:
    return "[" + ", ".join("[" + ", ".join(map(str, row)) + "]" for row in entries) + "]"


def _whole_rows(matrices: Array) -> Array:
    return Rational.of(matrices.reshape(len(matrices), -1)).numerators


def _refuse_lines(pencil: Pencil) -> None:
    """Along a line in the set the matrix stays the same, so that it cannot tell the point."""
    for direction in exact_kernel(_whole_rows(pencil.matrices[1:]).T).T[:1]:
        shown = ", ".join(f"{value:.4g}" for value in direction / np.abs(direction).max())
        raise InputError(
            f"The matrix does not change along the direction ({shown}), so its set would hold a "
            "whole line and have no extreme points. Write it in fewer variables."
        )


def _tells_its_multiple(pencil: Pencil, bounded: bool) -> bool:
    """Whether every PSD matrix t A₀ + Σ x_i A_i is known to determine its t, with t ≥ 0."""
    if exact_rank(_whole_rows(pencil.matrices)) < len(pencil.matrices):
        return False
    constant, *slopes = np.diagonal(pencil.matrices, axis1=1, axis2=2)
    return bounded or bool(((constant > 0) & (np.array(slopes) == 0).all(axis=0)).any())
