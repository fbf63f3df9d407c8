"""Input that is exact: its true rank, and its matrix in a frame with no digit lost.

Centring in floating point cancels the leading digits of moments that lie far from the origin. Whole
numbers and short fractions are centred exactly instead, and are rounded only then.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from explorer import limits
from explorer.algebra.as_fractions import read_fractions
from explorer.algebra.exact_matrices import Rational, rank_modulo, translation
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.point_cone import with_points
from explorer.geometry.exact_faces import quick_dimension
from explorer.geometry.frames import Frame
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False)
class ExactInput:
    """X as fractions that satisfy the constraints of its cone."""

    matrix: Rational
    cone: Cone
    rank: int
    #: (N, N): how far rounding for print may have moved each entry. It is 0 where X is as meant.
    errors: Array

    @cached_property
    def dimension(self) -> int | None:
        """Of the minimal face of X; None where it is too large to be counted exactly."""
        return quick_dimension(self.cone, self.matrix.numerators, self.rank)

    def standard_frame(self) -> Frame:
        """The frame in which each variable has mean 0 and spread 1, from its exact moments."""
        cone, matrix = self.cone, self.matrix.rounded()
        centre = cone.scalings(matrix, relative=True)[0].centre
        centred = cone.scalings(self._centred(centre), relative=True)[0]
        return Frame(cone.conditioned_for(matrix), centred.mass, centre, centred.spread)

    def before_scaling(self, frame: Frame) -> tuple[Frame, Array]:
        """X moved exactly to a frame's centre, and the frame that then only scales it."""
        return replace(frame, centre=np.zeros_like(frame.centre)), self._centred(frame.centre)

    def _centred(self, centre: Array) -> Array:
        """X with each variable whose `centre` is not 0 moved to its exact mean, which that is."""
        if not centre.any():
            return self.matrix.rounded()
        return self._about_the_mean(tuple(centre != 0))

    def _about_the_mean(self, moved: tuple[bool, ...]) -> Array:
        """X with the variables that are `moved` centred exactly, and only then rounded."""
        cone = with_points(self.cone)
        rows, whole = cone.rows, self.matrix.numerators
        (one,) = cone.rows_up_to(0)
        means = [
            Fraction(whole[one, row], whole[one, one]) if wanted else Fraction(0)
            for row, wanted in zip(rows.shifted[one], moved, strict=True)
        ]
        return self.matrix.congruent(translation(rows.exponents[:, 1:], means)).rounded()

    def rounding_explains(self, directions: Array) -> bool:
        """Whether rounding for print could have made X positive on the kernel of another matrix.

        `directions` (N, k) span that kernel in the input's basis, as eigenvectors in some frame.
        """
        projector = directions @ directions.T
        value = np.vdot(projector, self.matrix.rounded())
        return bool(self.errors.any() and value < np.vdot(np.abs(projector), self.errors))


def exact_input(data: Input, as_meant: bool = False) -> ExactInput | None:
    """X as an exact matrix, or None if its entries look computed or break the constraints.

    Rounding and noise leave a matrix of full rank. So where X is exactly singular, it is as meant.
    `as_meant` says that this is known for another reason.
    """
    matrix, cone = data.matrix, data.cone
    if cone.size > limits.MAX_EXACT_ROWS or not data.top_is_given or not matrix.any():
        return None
    reading = read_fractions(matrix)
    if reading is None:
        return None
    whole = reading.matrix.numerators
    if (whole != whole.T).any() or not cone.satisfied_by(reading.matrix):
        return None
    rank = rank_modulo(whole)
    as_meant = as_meant or rank < _distinct_rows(reading.matrix.rounded())
    if reading.computed and not as_meant:
        return None
    as_meant = as_meant or _only_top_degree(reading.errors > 0, cone)
    errors = np.zeros_like(matrix) if as_meant else reading.errors
    return ExactInput(reading.matrix, cone, rank, errors)


def _only_top_degree(longest: Array, cone: Cone) -> bool:
    """Whether only moments of the top degree are among the `longest` entries.

    That is how exact moments of short points look. A print cuts other degrees to the same length.
    """
    return cone.has_atoms and not longest[with_points(cone).rows_up_to(cone.d - 1)].any()


def _distinct_rows(matrix: Array) -> int:
    """How many rows are neither zero nor a multiple of another. Rounding keeps such relations."""
    rows = matrix[matrix.any(axis=1)]
    largest = np.take_along_axis(rows, np.abs(rows).argmax(axis=1)[:, None], axis=1)
    return len(np.unique(rows / largest + 0.0, axis=0))
