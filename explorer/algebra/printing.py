"""Monomials and polynomials as text or LaTeX."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from unicodedata import normalize

import numpy as np

from explorer.algebra.polynomials import Exponents, Polynomial
from explorer.algebra.variables import superscript, usual_names
from explorer.numerics.symmetric import NEGLIGIBLE, Array


def monomial_labels(exponents: Array, names: Sequence[str] = ()) -> list[str]:
    """'1', 'x', 'x²y', ... for exponents of (N, n)."""
    names = names or usual_names(exponents.shape[1])
    has_long_names = any(sum(map(str.isalpha, name)) > 1 for name in names)
    times = "·" if has_long_names else ""

    def power(j: int, exponent: int) -> str:
        return names[j] + (superscript(exponent) if exponent > 1 else "")

    return [
        times.join(power(j, row[j]) for j in np.flatnonzero(row).tolist()) or "1"
        for row in exponents
    ]


def _signed(
    terms: Iterable[tuple[Fraction | float, str]], minus: str = "−", digits: str = ""
) -> list[str]:
    """The text of each term, with its sign.

    A term is a coefficient and a monomial, which is "1" or "" for the constant.
    """
    texts = []
    for value, label in terms:
        number = format(abs(value), digits)
        if label in ("1", ""):
            term = number
        elif number == "1":
            term = label
        else:
            term = f"{number} {label}"
        texts.append(f"{minus if value < 0 else '+'} {term}")
    return [texts[0].removeprefix("+ "), *texts[1:]] if texts else ["0"]


def _descending(polynomial: Polynomial) -> list[Exponents]:
    return sorted(polynomial, key=lambda e: (sum(e), e), reverse=True)


def text_terms(polynomial: Polynomial, names: Sequence[str] = ()) -> list[str]:
    """['x²', '− 1/2 y', '+ 1']: exact, and highest degree first."""
    order = _descending(polynomial)
    return _signed((polynomial[e], monomial_labels(np.array([e]), names)[0]) for e in order)


def polynomial_text(coefficients: Array, labels: list[str]) -> str:
    """'x² − 0.5 y + 1', to four digits, for computed coefficients in ascending order."""
    shown = np.flatnonzero(np.abs(coefficients) > NEGLIGIBLE * np.abs(coefficients).max())[::-1]
    return " ".join(_signed(((coefficients[j], labels[j]) for j in shown), digits=".4g"))


def _latex_name(name: str) -> str:
    """x1 and x₁ become x_{1}. Of any other name, only letters and digits are kept."""
    if "/" in name:
        return "({}/{})".format(*map(_latex_name, name.split("/", 1)))
    plain = re.sub(r"[\W_]", "", normalize("NFKC", name))
    stem = plain.rstrip("0123456789")
    index = f"_{{{plain[len(stem) :]}}}" if stem != plain else ""
    return (stem if len(stem) == 1 else f"\\mathit{{{stem}}}") + index


def latex(polynomial: Polynomial, names: Sequence[str]) -> str:
    """An `align*` environment, five terms a line."""

    def monomial(exponents: Exponents) -> str:
        pairs = zip(map(_latex_name, names), exponents, strict=True)
        return " ".join(
            f"{name}^{{{power}}}" if power > 1 else name for name, power in pairs if power
        )

    terms = _signed(((polynomial[e], monomial(e)) for e in _descending(polynomial)), "-")
    lines = [" ".join(terms[j : j + 5]) for j in range(0, len(terms), 5)]
    return "\\begin{align*}\np ={} & " + " \\\\\n & ".join(lines) + "\n\\end{align*}\n"


def first_few(texts: Sequence[str], most: int) -> str:
    """The texts with commas between them, and an ellipsis for any past the first `most`."""
    shown = [*texts[:most], "…"] if len(texts) > most else texts
    return ", ".join(shown)


def sentences(*parts: str) -> str:
    """Those of the parts that are not empty, with spaces between them."""
    return " ".join(part for part in parts if part)
