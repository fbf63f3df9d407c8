"""A proof that a polynomial is nonnegative and no sum of squares, in rational numbers alone."""

import json
import os
from dataclasses import dataclass
from fractions import Fraction
from math import comb, lcm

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

FORMAT, VERSION = "moment-explorer-certificate", 1


@dataclass(frozen=True)
class Gram:
    """The polynomial Σ matrix[i][j] x^(exponents[i] + exponents[j])."""

    exponents: list[Exponents]
    matrix: list[list[Fraction]]

    def expanded(self) -> Polynomial:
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
        """The first claim that fails, or ""."""
        for name, gram in (("multiplier", self.multiplier), ("product", self.product)):
            if [list(row) for row in zip(*gram.matrix, strict=True)] != gram.matrix:
                return f"the {name}'s Gram matrix is not symmetric"
        if not (multiplier := self.multiplier.expanded()):
            return "the multiplier is 0"
        if times(multiplier, self.polynomial) != self.product.expanded():
            return "multiplier × polynomial is not the product"
        for name, gram in (("multiplier", self.multiplier), ("product", self.product)):
            if not is_psd(gram.matrix):
                return f"the {name}'s Gram matrix is not PSD"
        if not self.polynomial:
            return "the functional is not negative on the polynomial, which is 0"
        rows = monomials(len(next(iter(self.polynomial))), degree(self.polynomial) // 2)
        needed = [[product_of(left, right) for right in rows] for left in rows]
        if not {*self.polynomial, *(e for row in needed for e in row)} <= self.functional.keys():
            return "the functional lacks a moment up to the polynomial's degree"
        if applied(self.functional, self.polynomial) >= 0:
            return "the functional is not negative on the polynomial"
        if not is_psd([[self.functional[exponents] for exponents in row] for row in needed]):
            return "the functional's moment matrix is not PSD"
        return ""

    def to_json(self) -> str:
        def terms(values: Polynomial, name: str) -> dict[str, object]:
            return {"exponents": list(values), name: list(map(str, values.values()))}

        def square(gram: Gram) -> dict[str, object]:
            return {"exponents": gram.exponents, "gram": [list(map(str, r)) for r in gram.matrix]}

        parts = {
            "polynomial": terms(self.polynomial, "coefficients"),
            "multiplier": square(self.multiplier),
            "product": square(self.product),
            "functional": terms(self.functional, "moments"),
        }
        return json.dumps({"format": FORMAT, "version": VERSION, **parts}) + "\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON that `moment-explorer verify` checks."""
        write_atomically(path, self.to_json())


def monomials(n: int, degree: int) -> list[Exponents]:
    if comb(n + degree, n) > limits.MAX_PROOF_ROWS:
        raise InputError(f"Too large: a proof's matrices may have {limits.MAX_PROOF_ROWS} rows.")
    return forms(n, degree).listed


def is_psd(matrix: list[list[Fraction]]) -> bool:
    """For a symmetric matrix, by Bareiss's elimination: each pivot is a principal minor."""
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
