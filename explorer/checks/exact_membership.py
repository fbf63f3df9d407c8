"""Whether a matrix is exactly in the cone, with its entries taken as they are given."""

from fractions import Fraction

import numpy as np

from explorer import limits
from explorer.algebra.exact_matrices import Rational, fractions_of, is_semidefinite
from explorer.checks.membership import checked_shape
from explorer.errors import InputError, MatrixLike
from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import Array

_ADVICE = "Without exact=True, rounding error and noise are set aside."


def exact_member(given: MatrixLike, cone: Cone) -> Array:
    """A positive multiple of X with whole entries. Raises `InputError` unless X is in the cone."""
    checked_shape(given, cone)
    if cone.size > limits.MAX_PROOF_ROWS:
        raise InputError(f"Too large: an exact answer may have {limits.MAX_PROOF_ROWS} rows.")
    whole = Rational.of(fractions_of("X", cone.as_matrix(given))).numerators
    if np.abs(whole).max() >= Fraction(10) ** limits.MAX_PROOF_DIGITS:
        raise InputError(
            f"Too large: over one denominator, an entry may have {limits.MAX_PROOF_DIGITS} digits."
        )
    if (unequal := np.argwhere(whole != whole.T)).size:
        row, column = unequal[0] + 1
        raise InputError(f"X is not exactly symmetric, at row {row}, column {column}. {_ADVICE}")
    if fault := cone.exact_violation(whole):
        raise InputError(f"Taken exactly, X {cone.wording.violation}: {fault}. {_ADVICE}")
    if not is_semidefinite(whole):
        raise InputError(
            "Taken exactly, X is not positive semidefinite (PSD), so it is outside the cone. "
            + _ADVICE
        )
    return whole
