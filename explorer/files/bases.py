"""Labels that are not plain monomials: words for 1, LaTeX, factors and Chebyshev polynomials."""

import re
from contextlib import suppress
from math import factorial, prod
from unicodedata import lookup

import numpy as np
from numpy.polynomial.chebyshev import cheb2poly

from explorer.algebra.variables import on_the_line
from explorer.errors import InputError
from explorer.files.content import quoted
from explorer.numerics.symmetric import Array

_ONE = re.compile(r"\(?(?:intercept|const(?:ant)?|bias|ones?|unit)\)?", re.IGNORECASE)
_CHEBYSHEV = re.compile(r"T_?\{?([0-9]{1,2})\}?(?:\(([^()]{1,12})\))?[*· ]*")
_OTHER_FAMILY = re.compile(r"(?:U|P|L|He?)_?\{?[0-9]+\}?\([^()]+\)|\\?(?:sin|cos|exp|log)[ (]")
_FACTOR = re.compile(
    r"(?:(sqrt|√)[({]?([0-9.]{1,20})[)}]?|([0-9]+(?:\.[0-9]*)?))[*· ]*(?=[^\W\d_])(?![eE][-+0-9])"
)


def means_one(label: str) -> bool:
    """Whether a label is the constant 1, in any program's spelling."""
    return label.strip(" $'\"") == "1" or bool(_ONE.fullmatch(label.strip()))


def as_monomials(labels: list[str]) -> tuple[list[str], Array, str]:
    """Each label's leading monomial as text, its factor, and the family that the labels show."""
    texts = ["1" if means_one(label) else _without_latex(label) for label in labels]
    factors = np.ones(len(texts))
    if other := next(filter(_OTHER_FAMILY.match, texts), None):
        raise _unknown(other)
    plain = [on_the_line(text) for text in texts]
    products = [text == "1" or not _CHEBYSHEV.sub("", text) for text in plain]
    # T1, T2, T3 may only number the columns. The polynomials start with T0, or name their variable.
    if (
        all(products)
        and any(re.search(r"T\D*0(?![0-9])|\(|^1$", text) for text in plain)
        and all(plain)
    ):
        return (
            [_CHEBYSHEV.sub(lambda m: f"{m[2] or 'x'}^{m[1]} ", t).strip() for t in plain],
            factors,
            "Chebyshev",
        )
    if any(map(means_one, texts)):
        for j, text in enumerate(texts):
            with suppress(ValueError):
                if found := _FACTOR.match(text):
                    factors[j] = float(found[2]) ** 0.5 if found[1] else float(found[3])
                    texts[j] = text[found.end() :]
    return texts, factors, ""


def _without_latex(label: str) -> str:
    """A label with its LaTeX commands replaced by plain letters and signs."""

    def symbol(command: re.Match[str]) -> str:
        name = command[1].removeprefix("var")
        with suppress(KeyError):
            return lookup(f"GREEK SMALL LETTER {name.replace('lambda', 'lamda')}")
        return {"cdot": "*", "times": "*", "sqrt": "sqrt"}.get(name, command[0])

    label = re.sub(r"\\(?:mathrm|mathit|mathbf|text)\{([^{}]*)\}", r"\1", label.strip(" $"))
    return re.sub(r"\\([a-z]+)", symbol, re.sub(r"\\[,;! ]", " ", label))


def change_of_basis(
    exponents: Array, family: str, factors: Array | None
) -> tuple[Array | None, str]:
    """C, for rows that are C v(x), and a sentence on it. None for the monomials themselves."""
    factors = np.ones(len(exponents)) if factors is None else factors
    if re.search("Chebyshev(?!.*Second)", family):
        top = exponents.max() + 1
        table = np.array(
            [np.pad(cheb2poly(np.eye(top)[k][: k + 1]), (0, top - k - 1)) for k in range(top)]
        )
        change = prod(table[np.ix_(powers, powers)] for powers in exponents.T) * factors[:, None]
        if not np.allclose(change.sum(axis=1), factors, atol=1e-3):  # Each is 1 at x = 1.
            raise InputError("These Chebyshev polynomials have gaps, so they span no monomials.")
        return change, " The Chebyshev polynomials were converted to monomials."
    if "ScaledMonomial" in family:
        factors = factors * [
            (factorial(sum(row)) / prod(map(factorial, row))) ** 0.5 for row in exponents.tolist()
        ]
    elif family and not re.search("(?<![a-z])Monomial|^(Sub)?Basis$", family):
        raise _unknown(family)
    if not factors.all():
        raise InputError("A label has the factor 0.")
    scaled = (factors != 1).any()
    return (np.diag(factors), " The monomials' factors were divided out.") if scaled else (None, "")


def _unknown(family: str) -> InputError:
    return InputError(
        f"The basis {quoted(family)} is not supported. Monomials, scaled monomials and Chebyshev "
        "polynomials of the first kind are."
    )
