"""An exact polynomial as text or LaTeX."""

from collections.abc import Callable, Sequence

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


def latex(polynomial: Polynomial) -> str:
    """An `align*` environment, five terms a line."""

    def monomial(exponents: Exponents) -> str:
        names = "xyz" if len(exponents) <= 3 else [f"x_{{{j + 1}}}" for j in range(len(exponents))]
        pairs = zip(names, exponents, strict=False)
        return " ".join(name + f"^{{{power}}}" * (power > 1) for name, power in pairs if power)

    terms = _joined(polynomial, monomial, "-")
    lines = [" ".join(terms[j : j + 5]) for j in range(0, len(terms), 5)]
    return "\\begin{align*}\np ={} & " + " \\\\\n & ".join(lines) + "\n\\end{align*}\n"
