"""An exact polynomial as text or LaTeX."""

import re
from collections.abc import Callable, Sequence
from unicodedata import normalize

import numpy as np

from explorer.analysis.measures.certificate import Exponents, Polynomial
from explorer.geometry.monomials import monomial_labels


def _joined(polynomial: Polynomial, monomial: Callable[[Exponents], str], minus: str) -> list[str]:
    """Signed terms, highest degree first."""
    terms = []
    for exponents in sorted(polynomial, key=lambda e: (sum(e), e), reverse=True):
        value = polynomial[exponents]
        number = str(abs(value)) if abs(value) != 1 or not any(exponents) else ""
        term = f"{number} {monomial(exponents) if any(exponents) else ''}".strip()
        terms.append(f"{minus if value < 0 else '+'} {term}")
    return [terms[0].removeprefix("+ "), *terms[1:]] if terms else ["0"]


def text_terms(polynomial: Polynomial, names: Sequence[str] = ()) -> list[str]:
    return _joined(polynomial, lambda e: monomial_labels(np.array([e]), names)[0], "−")


def _latex_name(name: str) -> str:
    """x1 and x₁ become x_{1}. Of any other name, only letters and digits are kept."""
    plain = re.sub(r"[\W_]", "", normalize("NFKC", name))
    stem = plain.rstrip("0123456789")
    index = f"_{{{plain[len(stem) :]}}}" * (stem != plain)
    return (stem if len(stem) == 1 else f"\\mathit{{{stem}}}") + index


def latex(polynomial: Polynomial, names: Sequence[str]) -> str:
    """An `align*` environment, five terms a line."""

    def monomial(exponents: Exponents) -> str:
        pairs = zip(map(_latex_name, names), exponents, strict=True)
        return " ".join(name + f"^{{{power}}}" * (power > 1) for name, power in pairs if power)

    terms = _joined(polynomial, monomial, "-")
    lines = [" ".join(terms[j : j + 5]) for j in range(0, len(terms), 5)]
    return "\\begin{align*}\np ={} & " + " \\\\\n & ".join(lines) + "\n\\end{align*}\n"
