"""Reading a certificate file. No number in it is ever a float."""

import json
import re
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import Any

from explorer import limits
from explorer.algebra.polynomials import Exponents, Polynomial, collected
from explorer.algebra.variables import is_plain
from explorer.checks.proofs import FORMAT, VERSION, Certificate, Gram
from explorer.checks.set_proofs import Proof, SetCertificate, Square, Vanishing
from explorer.errors import InputError
from explorer.files.content import quoted

_DIGITS = f"[0-9]{{1,{limits.MAX_PROOF_DIGITS}}}"
_RATIONAL = re.compile(rf"[-+]?{_DIGITS}(/(?=0*[1-9]){_DIGITS}|\.{_DIGITS})?")

#: Variables and powers of a monomial.
MAX_VARIABLES = 200
MAX_POWER = 200

#: A square is multiplied by at most this many inequalities.
MOST_FACTORS = 2


def read_certificate(data: bytes) -> Proof:
    """Raises `InputError` where the file is malformed. Whether it is true is its `fault`."""
    if len(data) > limits.MAX_PROOF_BYTES:
        raise InputError(f"Too large: a certificate may have {limits.MAX_PROOF_BYTES >> 20} MB.")
    try:
        content = json.loads(data, parse_float=_no_float, parse_constant=_no_float)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The certificate is not valid JSON: {error}") from error
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(f'This is not a certificate: its "format" must be "{FORMAT}".')
    if type(content.get("version")) is not int or not 1 <= content["version"] <= VERSION:
        raise InputError(
            f"The certificate has version {quoted(content.get('version'))}, and this release reads "
            f"1 to {VERSION}: upgrade moment-explorer if it is newer."
        )
    reader = _Reader()
    polynomial = reader.polynomial(content.get("polynomial"), "polynomial")
    functional = reader.terms(content.get("functional"), "functional", "moments")
    if content["version"] == 1:
        multiplier, product = (reader.gram(content.get(p), p) for p in ("multiplier", "product"))
        return Certificate(polynomial, multiplier, product, functional)
    return replace(reader.on_a_set(content), polynomial=polynomial, functional=functional)


class _Reader:
    """Reads the parts of one certificate, whose exponent lists must all have one length."""

    n = 0

    def exponents(self, content: object, part: str) -> list[Exponents]:
        rows = _listed(content, part, "exponents")
        for row in rows:
            sized = isinstance(row, list) and 0 < len(row) <= MAX_VARIABLES
            if not sized or not all(
                type(power) is int and 0 <= power <= MAX_POWER for power in row
            ):
                raise InputError(
                    f'In "{part}", {quoted(row)} is no list of exponents from 0 to {MAX_POWER}.'
                )
            if len(row) != (self.n or len(row)):
                raise InputError("The certificate's exponent lists differ in length.")
            self.n = len(row)
        if len(set(map(tuple, rows))) < len(rows):
            raise InputError(f'"{part}" lists a monomial twice.')
        return list(map(tuple, rows))

    def terms(self, content: object, part: str, key: str) -> Polynomial:
        exponents = self.exponents(content, part)
        values = _listed(content, part, key)
        if len(exponents) != len(values):
            raise InputError(f'"{part}" has {len(exponents)} monomials, but {len(values)} {key}.')
        return dict(zip(exponents, _numbers(values, part), strict=True))

    def polynomial(self, content: object, part: str) -> Polynomial:
        return collected(self.terms(content, part, "coefficients").items())

    def gram(self, content: object, part: str) -> Gram:
        exponents = self.exponents(content, part)
        rows = _listed(content, part, "gram")
        size = len(exponents)
        if size > limits.MAX_PROOF_ROWS:
            raise InputError(f"Too large: a Gram matrix may have {limits.MAX_PROOF_ROWS} rows.")
        if len(rows) != size or not all(isinstance(row, list) and len(row) == size for row in rows):
            raise InputError(f'The Gram matrix of "{part}" must have {size} rows and columns.')
        flat = _numbers([text for row in rows for text in row], part)
        return Gram(exponents, [flat[i * size : (i + 1) * size] for i in range(size)])

    def on_a_set(self, content: dict[str, object]) -> SetCertificate:
        def each(key: str) -> list[object]:
            if len(parts := _listed(content, "the file", key)) > 3 * limits.MAX_CONSTRAINTS:
                raise InputError(f'Too large: "{key}" has {len(parts):,} entries.')
            return parts

        inequalities, equalities, multiples = (
            tuple(self.polynomial(part, key) for part in each(key))
            for key in ("inequalities", "equalities", "multiples")
        )

        def constraints(part: object, key: str) -> tuple[int, ...]:
            numbers = _listed(part, key, "constraints")
            if len(numbers) > MOST_FACTORS or not all(
                type(j) is int and 0 <= j < len(inequalities) for j in numbers
            ):
                raise InputError(
                    f'In "{key}", {quoted(numbers)} does not number up to 2 inequalities.'
                )
            return tuple(numbers)

        squares = tuple(
            Square(constraints(p, "squares"), self.gram(p, "squares")) for p in each("squares")
        )
        vanishing = tuple(
            Vanishing(
                constraints(p, "vanishing"),
                *(self.polynomial(_member(p, key), key) for key in ("root", "multiple")),
            )
            for p in each("vanishing")
        )
        given = each("variables")
        names = tuple(name for name in given if isinstance(name, str) and is_plain(name))
        if not len(names) == len(given) == self.n:
            names = ()
        return SetCertificate(inequalities, equalities, names, squares, multiples, vanishing)


def _no_float(text: str) -> None:
    raise ValueError(f'{text[:20]} is a float; write numbers as strings such as "-7/3"')


def _listed(content: object, part: str, key: str) -> list[Any]:
    if not isinstance(content, dict) or not isinstance(content.get(key), list):
        raise InputError(f'The certificate lacks a list "{key}" in "{part}".')
    return list(content[key])


def _member(content: object, key: str) -> object:
    return content.get(key) if isinstance(content, dict) else None


def _numbers(texts: list[object], part: str) -> list[Fraction]:
    """The fractions of one `part` of a certificate. Long ones are refused."""
    numbers, denominator = [], 1
    for text in texts:
        if type(text) not in (str, int) or not _RATIONAL.fullmatch(str(text)):
            raise InputError(
                f'In "{part}", {quoted(text)} is not a fraction of up to '
                f"{limits.MAX_PROOF_DIGITS} digits."
            )
        numbers.append(Fraction(str(text)))
        denominator = lcm(denominator, numbers[-1].denominator)
        if denominator.bit_length() > 4 * limits.MAX_PROOF_DIGITS:
            raise InputError(f'Too large: the common denominator in "{part}".')
    return numbers
