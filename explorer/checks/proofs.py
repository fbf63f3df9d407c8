"""A proof that a polynomial is nonnegative and no sum of squares, in rational numbers alone."""

import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb, lcm

import numpy as np

from explorer import limits
from explorer.algebra.monomials import forms
from explorer.algebra.polynomials import (
    Exponents,
    Polynomial,
    applied,
    collected,
    degree,
    product_of,
    times,
)
from explorer.errors import InputError
from explorer.interrupt import checkpoint
from explorer.writing import write_atomically

#: Version 1 is a `Certificate`, and version 2 a `SetCertificate`.
FORMAT = "moment-explorer-certificate"
VERSION = 2


@dataclass(frozen=True)
class Gram:
    """The polynomial Σ matrix[i][j] x^(exponents[i] + exponents[j])."""

    exponents: list[Exponents]
    matrix: list[list[Fraction]]

    @classmethod
    def of_square(cls, root: Polynomial, factor: Fraction = Fraction(1)) -> "Gram":
        """The polynomial factor · root²."""
        values = list(root.values())
        return cls(list(root), [[factor * a * b for b in values] for a in values])

    @property
    def symmetric(self) -> bool:
        """Whether the matrix is."""
        return [list(row) for row in zip(*self.matrix, strict=True)] == self.matrix

    def to_json(self) -> dict[str, object]:
        """The exponents, and the entries as text."""
        return {"exponents": self.exponents, "gram": [list(map(str, row)) for row in self.matrix]}

    def expanded(self) -> Polynomial:
        """The polynomial, term by term."""
        return collected(
            (product_of(left, right), value)
            for left, row in zip(self.exponents, self.matrix, strict=True)
            for right, value in zip(self.exponents, row, strict=True)
        )


@dataclass(frozen=True, repr=False)
class Certificate:
    """multiplier × polynomial = product, so p ≥ 0. The functional is PSD, and < 0 on p."""

    polynomial: Polynomial
    multiplier: Gram
    product: Gram
    functional: Polynomial

    def __repr__(self) -> str:
        return f"<Certificate for a polynomial of {len(self.polynomial)} terms>"

    @property
    def fault(self) -> str:
        """The first claim that fails, or "". The cheap checks come first."""
        grams = {"multiplier": self.multiplier, "product": self.product}
        if name := next((name for name, gram in grams.items() if not gram.symmetric), ""):
            return f"the {name}'s Gram matrix is not symmetric"
        if not self.polynomial:
            return "the functional is not negative on the polynomial, which is 0"
        rows = monomials(len(next(iter(self.polynomial))), degree(self.polynomial) // 2)
        needed = [[product_of(left, right) for right in rows] for left in rows]
        if not {*self.polynomial, *(e for row in needed for e in row)} <= self.functional.keys():
            return "the functional lacks a moment up to the polynomial's degree"
        if not (multiplier := self.multiplier.expanded()):
            return "the multiplier is 0"
        if times(multiplier, self.polynomial) != self.product.expanded():
            return "multiplier × polynomial is not the product"
        if applied(self.functional, self.polynomial) >= 0:
            return "the functional is not negative on the polynomial"
        matrices = {f"the {name}'s Gram matrix": gram.matrix for name, gram in grams.items()}
        moments = [[self.functional[exponents] for exponents in row] for row in needed]
        return psd_fault(matrices | {"the functional's moment matrix": moments})

    def fault_on(self, moments: Polynomial) -> str:
        """Why the proof, if it is valid, does not speak of these moments; or ""."""
        return sign_fault(self.polynomial, moments)

    def claim(self, names: Sequence[str] = ()) -> str:
        """What a valid certificate shows, in words."""
        return (
            f"the polynomial p, of degree {degree(self.polynomial)}, is nonnegative everywhere and "
            "is no sum of squares. Moments that are negative on p have no measure, and the file's "
            "functional is a PSD example"
        )

    def to_json(self) -> str:
        """The text of the certificate's file."""
        parts = {
            "polynomial": terms_json(self.polynomial),
            "multiplier": self.multiplier.to_json(),
            "product": self.product.to_json(),
            "functional": terms_json(self.functional, "moments"),
        }
        return json.dumps({"format": FORMAT, "version": 1, **parts}) + "\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON that `moment-explorer verify` checks."""
        write_atomically(path, self.to_json())


def monomials(n: int, degree: int) -> list[Exponents]:
    """Those up to a degree. Raises `InputError` if they are too many for a proof."""
    if comb(n + degree, n) > limits.MAX_PROOF_ROWS:
        raise InputError(f"Too large: a proof's matrices may have {limits.MAX_PROOF_ROWS} rows.")
    return forms(n, degree).listed


def terms_json(values: Polynomial, name: str = "coefficients") -> dict[str, object]:
    """A polynomial or a functional as a file holds it, with its values under `name`."""
    return {"exponents": list(values), name: list(map(str, values.values()))}


def sign_fault(polynomial: Polynomial, moments: Polynomial) -> str:
    """Why these moments do not give the polynomial a negative mean, or ""."""
    if not polynomial.keys() <= moments.keys():
        return "a moment that the polynomial needs is not given"
    if applied(moments, polynomial) >= 0:
        return "the moments are not negative on the polynomial"
    return ""


def psd_fault(matrices: dict[str, list[list[Fraction]]]) -> str:
    """Which of these symmetric matrices is not PSD, or "". All get the quick test first."""
    for holds in (_passes_its_lowest_eigenvector, is_psd):
        for name, matrix in matrices.items():
            if not holds(matrix):
                return f"{name} is not PSD"
    return ""


def _passes_its_lowest_eigenvector(matrix: list[list[Fraction]]) -> bool:
    """Whether vᵀ A v ≥ 0, exactly, for the v that floating point suggests."""
    if not (largest := max((abs(value) for row in matrix for value in row), default=0)):
        return True
    exact = np.array(matrix, dtype=object) / largest
    sizes = np.sqrt(np.abs(np.diag(exact).astype(float))) + 1e-100
    lowest = np.linalg.eigh(exact.astype(float) / sizes / sizes[:, None])[1][:, 0] / sizes
    vector = np.array(list(map(Fraction, lowest)))
    return bool(vector @ exact @ vector >= 0)


def is_psd(matrix: list[list[Fraction]]) -> bool:
    """Whether a symmetric matrix is PSD, exactly.

    It uses Bareiss's elimination, in which each pivot is a principal minor.
    """
    scale = lcm(*(value.denominator for row in matrix for value in row))
    # The upper triangle of what is left, row by row.
    rest = [[int(value * scale) for value in row[i:]] for i, row in enumerate(matrix)]
    bits = max((abs(value).bit_length() for row in rest for value in row), default=0)
    if len(rest) ** 3 * (len(rest) * bits) ** 2 > limits.MAX_PROOF_WORK:
        raise InputError("Too large: a matrix of the proof has too many rows for its digits.")
    previous = 1
    while rest:
        (pivot, *first), *rest = rest
        if pivot < 0 or (pivot == 0 and any(first)):
            return False
        if pivot:
            for i, row in enumerate(rest):
                checkpoint()
                pairs = zip(row, first[i:], strict=True)
                row[:] = [(pivot * value - first[i] * above) // previous for value, above in pairs]
            previous = pivot
    return True
