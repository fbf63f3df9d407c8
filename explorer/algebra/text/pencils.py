"""A pencil from its text: one matrix of linear entries, or a sum such as A + x*B + y*C."""

import re
from collections import defaultdict
from fractions import Fraction

import numpy as np

from explorer import limits
from explorer.algebra.pencils import Pencil
from explorer.algebra.polynomials import Polynomial, degree
from explorer.algebra.text.matrices import (
    Place,
    WrittenMatrix,
    rows_in,
    unclosed_bracket,
    written_matrices,
)
from explorer.algebra.text.names import check_names, with_products
from explorer.algebra.text.parsing import Parser
from explorer.algebra.text.tokens import Token, is_rounded, tokens_of
from explorer.algebra.trees import Tree, cost, expanded, names_of
from explorer.algebra.variables import in_order
from explorer.errors import InputError
from explorer.numerics.symmetric import Array

#: Rounded entries that differ by less than this share of their matrix's largest are equal.
ROUNDED_ASYMMETRY = 1e-12

#: What adds nothing to the meaning: a name for the matrix, a constructor, and a closing mark.
_NAME = re.compile(r"\A[\s$]*(?:\\\[)?\s*[\w\\{}]+(?:\([^()=]*\))?\s*:?=(?![=<>])")
_CONSTRUCTOR = re.compile(r"\b(?:\w+\.)?(?:\w*Matrix|matrix|array|bmat|block)(?=\s*\()|\\hline")
_CLOSING_MARK = re.compile(r"[;.,](?=[\s$]*(?:\\\])?\s*\Z)")

_RELATION = re.compile(
    r"(?P<above>>=|>>|[≥⪰≽⩾]|\\succeq|\\succcurlyeq|\\geq?(?![a-z]))"
    r"|(?P<below><=|<<|[≤⪯≼⩽]|\\preceq|\\preccurlyeq|\\leq?(?![a-z]))"
    r"|(?P<strict>[<>≻≺]|\\succ|\\prec)"
)

#: A name that can only be meant as a product.
_PRODUCT = re.compile("[xyz]{2,}")

#: Stands for a matrix among the tokens around it. No typed name starts so.
_MATRIX = "#"

#: A linear function, as the coefficient of each variable. That of "" is the constant.
Linear = dict[str, Fraction]


def read_pencil(source: str) -> Pencil:
    """Raises `InputError`, which points at the place, unless it is a symmetric linear matrix."""
    if len(source) > limits.MAX_PENCIL_TEXT:
        raise InputError(f"Too large: a pencil may have {limits.MAX_PENCIL_TEXT:,} characters.")
    reader = _Reader(source)
    terms = reader.terms()
    variables = in_order(name for name, matrix in terms.items() if name and matrix.any())
    if not variables:
        raise InputError("The pencil has no variables. Write one such as [[1, x], [x, y]].")
    zero = np.full(terms[variables[0]].shape, Fraction(0))
    matrices = np.array([terms.get(name, zero) for name in ("", *variables)])
    return Pencil(tuple(variables), _symmetric(matrices, reader.rounded), source, reader.rounded)


def looks_like_pencil(source: str) -> bool:
    """Whether a text is a matrix in brackets or in LaTeX, most of whose entries are formulas."""
    if len(source) > limits.MAX_PENCIL_TEXT or '"' in source or "'" in source:
        return False
    matrices = written_matrices(source)
    entries = [source[slice(*place)] for found in matrices for row in found.rows for place in row]
    names = {
        token.text for entry in entries for token in tokens_of(entry, "") if token.kind == "name"
    }
    return len(matrices) > 1 or any(name.lower() not in ("nan", "inf") for name in names)


class _Reader:
    """Reads the parts of one text, so that every message can point into the whole."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._text = source
        for pattern in (_NAME, _CONSTRUCTOR, _CLOSING_MARK):
            self._text = pattern.sub(lambda found: " " * len(found[0]), self._text)
        self._words = {token.text for token in tokens_of(self._text, "") if token.kind == "name"}
        self._parts: list[list[Token]] = []
        self.rounded = False

    def terms(self) -> dict[str, Array]:
        """The matrix that each variable multiplies. That of "" is the constant term."""
        matrices = self._matrices()
        size = self._common_size(matrices)
        terms: dict[str, Array] = defaultdict(lambda: np.full((size, size), Fraction(0)))
        for matrix, factor in zip(matrices, self._factors(matrices), strict=True):
            for i, row in enumerate(matrix.rows):
                for j, place in enumerate(row):
                    for name, value in self._product(factor, place, i, j).items():
                        terms[name][i, j] += value
                        _check_variables(len(terms.keys() - {""}))
        check_names(self._parts, frozenset(terms.keys() - {""}))
        return dict(terms)

    def _matrices(self) -> list[WrittenMatrix]:
        """The matrices in the text. Without brackets, all before any relation is one."""
        if (place := unclosed_bracket(self._text)) is not None and "\\begin" not in self._text:
            self._at(place).refuse("this bracket is never closed")
        if matrices := written_matrices(self._text):
            return matrices
        relation = _RELATION.search(self._text)
        whole = Place(0, relation.start() if relation else len(self._text))
        return [WrittenMatrix(whole, rows_in(self._text, whole))]

    def _common_size(self, matrices: list[WrittenMatrix]) -> int:
        """The number of rows. Matrices that are not square and of one size are refused."""
        size = len(matrices[0].rows)
        if not size:
            raise InputError("The pencil is blank. Write a matrix such as [[1, x], [x, y]].")
        if size > limits.MAX_PENCIL_ROWS:
            raise InputError(
                f"Too large: the pencil has {size} rows, and the limit is {limits.MAX_PENCIL_ROWS}."
            )
        for matrix in matrices:
            if len(matrix.rows) != size:
                self._at(matrix.place.start).refuse(f"this matrix must have {size} rows too")
            for number, row in enumerate(matrix.rows, 1):
                if len(row) != size:
                    self._at(row[0].start).refuse(
                        f"the matrix is not square: it has {size} rows, and row {number} has "
                        f"length {len(row)}"
                    )
        return size

    def _factors(self, matrices: list[WrittenMatrix]) -> list[Linear]:
        """What each matrix is multiplied by, once all stand on the side that must be PSD."""
        sides = [(1, Place(0, len(self._text)))]
        if relation := _RELATION.search(self._text):
            if relation.lastgroup == "strict":
                self._at(relation.start()).refuse("the set must be closed, so write >= or <=")
            sign = 1 if relation.lastgroup == "above" else -1
            left = Place(0, relation.start())
            right = Place(relation.end(), len(self._text))
            sides = [(sign, left), (-sign, right)]
        factors: list[Linear] = [{} for _ in matrices]
        for sign, side in sides:
            names, polynomial = self._polynomial(self._side_tokens(side, matrices))
            for exponents, value in polynomial.items():
                used = [
                    name for name, power in zip(names, exponents, strict=True) for _ in range(power)
                ]
                numbers = [int(name[1:]) for name in used if name.startswith(_MATRIX)]
                variables = [name for name in used if not name.startswith(_MATRIX)]
                if len(numbers) != 1:
                    raise InputError("Each term of a pencil must hold exactly one matrix.")
                if len(variables) > 1:
                    factor = "*".join(variables)
                    raise InputError(f"The pencil is not linear: it has the factor {factor}.")
                factors[numbers[0]]["".join(variables)] = sign * value
        return factors

    def _side_tokens(self, side: Place, matrices: list[WrittenMatrix]) -> list[Token]:
        """One side of the inequality, with a name in place of each matrix."""
        tokens, start = [], side.start
        for number, matrix in enumerate(matrices):
            if side.start <= matrix.place.start < side.end:
                tokens += self._tokens(Place(start, matrix.place.start))[:-1]
                stand_in = self._at(matrix.place.start)._replace(text=f"{_MATRIX}{number}")
                tokens += [stand_in._replace(kind="sign", text="("), stand_in]
                tokens += [stand_in._replace(kind="sign", text=")")]
                start = matrix.place.end
        return tokens + self._tokens(Place(start, side.end))

    def _product(self, factor: Linear, place: Place, row: int, column: int) -> Linear:
        """An entry times the factor of its matrix."""
        tokens = self._tokens(place)
        self._parts.append(tokens)
        names, polynomial = self._polynomial(tokens)
        factor_degree = 1 if factor.keys() - {""} else 0
        if degree(polynomial) + factor_degree > 1:
            self._at(place.start).refuse(f"entry ({row + 1}, {column + 1}) is not linear")
        product: Linear = defaultdict(Fraction)
        for exponents, value in polynomial.items():
            own = names[exponents.index(1)] if any(exponents) else ""
            for name, multiplier in factor.items():
                product[own or name] += value * multiplier
        return product

    def _polynomial(self, tokens: list[Token]) -> tuple[tuple[str, ...], Polynomial]:
        """The names in these tokens, and their expression multiplied out."""
        parser = Parser(tokens)
        tree: Tree = parser.sum()
        parser.expect("", "an operator was expected")
        names = tuple(names_of(tree))
        _check_variables(sum(not name.startswith(_MATRIX) for name in names))
        if cost(tree)[1] > limits.MAX_TERMS // limits.MAX_PENCIL_ROWS**2:
            tokens[0].refuse("this is not linear, or too long to multiply out")
        return names, expanded(tree, names)

    def _tokens(self, place: Place) -> list[Token]:
        """The tokens of one part of the text, with their places in the whole."""
        tokens = [
            token._replace(place=token.place + place.start, source=self._source)
            for token in tokens_of(self._text[place.start : place.end], "the pencil")
            if token.text != "\n"
        ]
        self.rounded |= any(map(is_rounded, tokens))
        for token in tokens:
            if token.kind == "name" and _PRODUCT.fullmatch(token.text):
                token.refuse(f"the product {token.text} is not linear")
        return list(with_products(tokens, self._words))

    def _at(self, place: int) -> Token:
        """A token that a message can point at."""
        return Token("name", "", place, False, self._source, "the pencil")


def _check_variables(count: int) -> None:
    if count > limits.MAX_PENCIL_VARIABLES:
        raise InputError(f"Too large: a pencil may have {limits.MAX_PENCIL_VARIABLES} variables.")


def _symmetric(matrices: Array, rounded: bool) -> Array:
    """The symmetric parts, provided that the matrices differ from them only by rounding."""
    for matrix in matrices:
        allowed = Fraction(ROUNDED_ASYMMETRY) * np.abs(matrix).max() if rounded else 0
        for i, j in np.argwhere(np.abs(matrix - matrix.T) > allowed)[:1] + 1:
            raise InputError(
                f"The pencil is not symmetric: entry ({i}, {j}) differs from entry ({j}, {i})."
            )
    return (matrices + matrices.transpose(0, 2, 1)) / 2
