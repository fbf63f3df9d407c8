"""Monomial labels: "x^2*y", "x₁x₂", "x[1]", "(2, 0)", or rows of exponents."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer import limits
from explorer.algebra.variables import in_order, on_the_line
from explorer.errors import InputError
from explorer.files.content import quoted
from explorer.geometry.cones.partial import exponent_rows, is_full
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

    @property
    def full(self) -> bool:
        return is_full(self.exponents)


def read_labels(labels: Any) -> Basis | None:
    """The basis that labels name, or None where they are only row numbers or column names."""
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
    if faults and not found and (powered or constant):
        raise InputError(faults[0])
    return max(found, key=lambda pair: (pair[0], *_likelihood(pair[1])))[1] if found else None


def _plausible(texts: list[str], names: list[str], factor: re.Pattern[str]) -> bool:
    """With rows missing, nearly any reading gives a basis. This rules out the strained ones."""
    if factor is _FACTORS[2]:  # Nobody writes x¹ as "x1".
        return not any(re.search(r"[^\W\d_][01](?![0-9])", text) for text in texts)
    others = ("|".join(re.escape(other) for other in names if other != name) for name in names)
    joined = any(
        re.fullmatch(f"(?:{parts})+", name) for name, parts in zip(names, others, strict=True)
    )
    return not joined


def _likelihood(basis: Basis) -> tuple[bool, int, int]:
    """ "1, x, x2" could name two variables, but x² is what people mean."""
    nontrivial = basis.full and basis.degree > 1
    return nontrivial, -basis.exponents.shape[1], basis.degree


def _flat(labels: Any) -> list[Any]:
    return [label if np.isscalar(label) else None for label in labels]


def _normalised(label: str) -> str:
    label = on_the_line(re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", label.strip(" $'")))
    return re.sub(r"^\+?1([.,]0*)?([eE][+-]?0+)?$", "1", label.replace("**", "^"))


def _product(text: str, factor: re.Pattern[str]) -> Counter[str] | None:
    powers = Counter[str]()
    position = len(text) if text == "1" else 0
    while position < len(text):
        found = factor.match(text, position)
        if not found:
            return None
        powers[re.sub(r"[\W_]", "", found[1])] += int(found[2] or 1)
        position = found.end()
    return powers if text else None


def _basis(exponents: Array, names: list[str] | None) -> Basis:
    degrees = exponents.sum(axis=1)
    degree = int(degrees.max())
    names = names or [f"column {j + 1}" for j in range(exponents.shape[1])]
    note = ""
    if degrees.min() == degree and len(names) > 1:
        unit = next((j for j, name in enumerate(names) if re.search(r"\D0$", name)), 0)
        note = f" They are homogeneous, so {names[unit]} is set to 1."
        exponents, names = np.delete(exponents, unit, axis=1), names[:unit] + names[unit + 1 :]
    if len(np.unique(exponents, axis=0)) < len(exponents):
        raise InputError("The labels name a monomial twice.")
    if not degree or len(exponents) < 2:
        raise InputError("The labels must name two monomials at least.")
    named = () if names[0].startswith("column ") else tuple(names)
    if named:
        note = f" Coordinates are ({', '.join(names)}).{note}"
    return Basis(exponents, degree, "Monomial order: from the labels in the file." + note, named)
