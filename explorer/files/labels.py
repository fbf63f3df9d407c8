"""Monomial labels: "x^2*y", "x₁x₂", "x[1]", "(2, 0)", or rows of exponents."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase
from typing import Any

import numpy as np

from explorer import limits
from explorer.algebra.text.monomials import monomial_in
from explorer.algebra.variables import in_order, is_plain, on_the_line, spelt_plainly
from explorer.checks.membership import MAY_BE_WORDS
from explorer.errors import InputError
from explorer.files.bases import as_monomials, change_of_basis
from explorer.files.content import quoted
from explorer.geometry.cones.monomial_cone import exponent_rows, is_full
from explorer.numerics.symmetric import Array

_INDEX = r"(?:_?[0-9]{1,4}|_\{[0-9]{1,4}\}|\[[0-9]{1,4}\]|\([0-9]{1,4}\))"
_POWER = r"(?:\^\{?([0-9]{1,3})\}?)?"
#: One factor of a product, read three ways: "x2y" as x₂·y, "theta*phi" by words, "x2y" as x²·y.
_FACTORS = [
    re.compile(rf"([^\W\d_]{_INDEX}?){_POWER}[*· ]*"),
    re.compile(rf"([^\W\d_]+{_INDEX}?){_POWER}[*· ]*"),
    re.compile(r"([^\W\d_])([0-9]{1,2})?[*· ]*"),
]


@dataclass(frozen=True, eq=False)
class Basis:
    """Distinct monomials of degree at most `degree`, in the file's order."""

    #: (count, n), with any homogenising variable removed.
    exponents: Array
    degree: int
    note: str
    #: The variables, where the labels name them.
    names: tuple[str, ...] = ()
    #: C, where the labels name other polynomials than the monomials: they are C v(x).
    change: Array | None = None
    #: Where they are homogeneous and named, the variable that is set to 1.
    unit_name: str = ""

    @property
    def full(self) -> bool:
        """Whether every monomial up to the degree is there."""
        return is_full(self.exponents)


def read_labels(labels: Any, family: str = "") -> Basis | None:
    """The basis that labels name, or None where they name no polynomials.

    `family`: what the file calls its basis, such as "ScaledMonomial".
    """
    factors = None
    if isinstance(labels, list | np.ndarray) and all(isinstance(label, str) for label in labels):
        texts, factors, named = as_monomials([str(label) for label in labels])
        labels, family = texts, named or family
    if (basis := _monomials(labels)) is None:
        return None
    change, note = change_of_basis(basis.exponents, family, factors)
    return replace(basis, change=change, note=basis.note + note)


def by_their_names(labels: list[str]) -> Basis | None:
    """For rows that are each one variable, with no row for 1."""
    names = [spelt_plainly(label) for label in as_monomials(labels)[0]]
    if not all(map(is_plain, names)) or len(set(names)) < len(names):
        return None
    ordered = in_order(names)
    return _basis(np.eye(len(names), dtype=int)[[ordered.index(name) for name in names]], ordered)


def only_number(labels: Sequence[object]) -> bool:
    """Whether labels just count the rows: V1, V2, ..., or A, B, ..., or 0, 1, ..."""
    texts = [str(label) for label in labels]
    stems = {re.sub("[0-9]+", "", text) for text in texts}
    letters = (
        all(len(text) == 1 for text in texts)
        and "".join(texts).lower() in ascii_lowercase[: len(texts)]
    )
    return letters or len(stems) == 1


def homogenising_variable(names: Sequence[str]) -> int | None:
    """The place of the name that marks it as such: one like x0, or else h."""
    for pattern in (r".*\D0", "h"):
        for place, name in enumerate(names):
            if re.fullmatch(pattern, name):
                return place
    return None


def _monomials(labels: Any) -> Basis | None:
    """The basis of labels that are exponents or plain monomials; None for other text."""
    if not isinstance(labels, np.ndarray | list | tuple):
        raise InputError("The monomials must be a list: one exponent list or one label a row.")
    if (
        not len(labels)
        or not all(isinstance(label, str) or label == 1 for label in _flat(labels))
        or not any(isinstance(label, str) for label in labels)
    ):
        return _basis(exponent_rows(labels), None)
    texts = [_normalised(str(label)) for label in labels]
    if all(
        re.fullmatch(r"[(\[]?[0-9]+(?:[, ]+[0-9]+)+[)\]]?|[(\[][0-9]+,?[)\]]", t) for t in texts
    ):
        rows = [[int(power[:6]) for power in re.findall("[0-9]+", text)] for text in texts]
        return _basis(exponent_rows(rows), None) if len(rows[0]) > 1 or [0] in rows else None
    powered = any(re.search(r"\w[\^*]\w", text) for text in texts)
    constant = "1" in texts and sum(text.isdigit() for text in texts) == 1 and len(texts) > 1
    found, faults = [], []
    for factor in _FACTORS[: 3 if powered or constant else 1]:
        products = [_product(text, factor) for text in texts]
        parsed = [product for product in products if product is not None]
        if len(parsed) < len(texts):
            if powered:
                faults.append(
                    f"The label {quoted(labels[products.index(None)])} is not a monomial."
                )
            continue
        names = in_order({name for product in parsed for name in product})
        if len(names) > limits.MAX_SIZE or all(product.total() == 1 for product in parsed):
            continue  # Names of columns, such as V1, V2, V3.
        try:
            basis = _basis(np.array([[p[name] for name in names] for p in parsed]), names)
        except InputError as error:
            faults.append(str(error))
            continue
        plausible = _plausible(texts, names, factor)
        if basis.full or ((powered or constant) and plausible):
            found.append((plausible, basis))
    if not found and (powered or constant) and (named := _as_in_a_problem(texts)):
        return named
    if faults and not found and (powered or constant):
        raise InputError(faults[0])
    return max(found, key=lambda pair: (pair[0], *_likelihood(pair[1])))[1] if found else None


def _as_in_a_problem(texts: list[str]) -> Basis | None:
    """Labels with the names that only a problem's reader knows, such as r0_0, R[1,1] and p_x."""
    products = [monomial_in(text) for text in texts]
    parsed = [product for product in products if product is not None]
    names = in_order({name for product in parsed for name in product})
    unusual = any(re.search(r"_[^\W\d]|[0-9]_[0-9]", name) for name in names)
    if len(parsed) < len(texts) or not unusual or len(names) > limits.MAX_SIZE:
        return None
    return _basis(np.array([[product.get(name, 0) for name in names] for product in parsed]), names)


def _plausible(texts: list[str], names: list[str], factor: re.Pattern[str]) -> bool:
    """Whether a reading of labels as products of these names is a natural one.

    With rows missing, nearly any reading gives a basis, so the strained ones must be ruled out.
    """
    if factor is _FACTORS[2]:  # Nobody writes x¹ as "x1", or x⁴ as "x4" with no x beside it.
        firsts = any(re.search(r"[^\W\d_][01](?![0-9])", text) for text in texts)
        return not firsts and set(names) <= set(texts)
    others = ("|".join(re.escape(other) for other in names if other != name) for name in names)
    joined = any(
        re.fullmatch(f"(?:{parts})+", name) for name, parts in zip(names, others, strict=True)
    )
    return not joined


def _likelihood(basis: Basis) -> tuple[bool, int, int]:
    """ "1, x, x2" could name two variables, but x² is what people mean."""
    nontrivial = basis.full and basis.degree > 1
    return nontrivial, -basis.exponents.shape[1], basis.degree


def _flat(labels: Iterable[object]) -> list[object]:
    return [label if np.isscalar(label) else None for label in labels]


def _normalised(label: str) -> str:
    label = on_the_line(re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", label.strip(" $'")))
    return re.sub(r"^\+?1([.,]0*)?([eE][+-]?0+)?$", "1", label.replace("**", "^"))


def _product(text: str, factor: re.Pattern[str]) -> Counter[str] | None:
    """Each variable's power in a text that is made of such `factor`s; None if it is not."""
    powers = Counter[str]()
    position = len(text) if text == "1" else 0
    while position < len(text):
        found = factor.match(text, position)
        if not found:
            return None
        powers[spelt_plainly(found[1])] += int(found[2] or 1)
        position = found.end()
    return powers if text else None


def _basis(exponents: Array, names: list[str] | None) -> Basis:
    """The basis with these exponents. If they are homogeneous, one variable is set to 1."""
    degrees = exponents.sum(axis=1)
    degree = int(degrees.max())
    names = names or [f"column {j + 1}" for j in range(exponents.shape[1])]
    note = unit_name = ""
    if degrees.min() == degree and len(names) > 1:
        unit = homogenising_variable(names) or 0
        note = f" They are homogeneous, so {names[unit]} is set to 1."
        exponents = np.delete(exponents, unit, axis=1)
        divisor = names[unit]
        names = names[:unit] + names[unit + 1 :]
        unit_name = "" if divisor.startswith("column ") else divisor
        if unit_name and homogenising_variable([divisor]) is None:  # It may be like the others.
            names = [f"({name}/{divisor})" for name in names]
    if len(np.unique(exponents, axis=0)) < len(exponents):
        hint = MAY_BE_WORDS if len(names) > 1 else ""
        raise InputError(f"The labels name a monomial twice.{hint}")
    if not degree or len(exponents) <= 1:
        raise InputError("The labels must name two monomials at least.")
    named = () if names[0].startswith("column ") else tuple(names)
    if named:
        note = f" Coordinates are ({', '.join(name.strip('()') for name in names)}).{note}"
    note = "Monomial order: from the labels in the file." + note
    return Basis(exponents, degree, note, named, unit_name=unit_name)
