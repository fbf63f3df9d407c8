"""Named monomial orders, and finding the n, d and order under which a matrix is Hankel."""

from dataclasses import dataclass
from math import comb

import numpy as np

from explorer import limits
from explorer.algebra.monomials import graded_order
from explorer.algebra.polynomials import PLANE
from explorer.algebra.printing import first_few, monomial_labels
from explorer.checks.digits import passes_as_noise
from explorer.checks.moments import row_sizes
from explorer.checks.tolerances import CLEAR_GAP, MAX_NOISE, WIDE_GAP
from explorer.errors import InputError
from explorer.files.content import COUNTABLE_SHAPE, TELLING_ROWS
from explorer.geometry.cones.moments import MomentCone
from explorer.numerics.symmetric import TINY_ROOT, Array

ORDERS = ("paper", "gloptipoly", "yalmip", "tssos", "julia", "julia-legacy")
_DISTINCT = ("paper", "yalmip", "julia-legacy")
_TOEPLITZ = "It is Toeplitz, as trigonometric moments are, and those are not supported"

#: A matrix that departs from a pattern by more than this is not taken for a noisy copy of it.
FAR_FROM_HANKEL = 0.03

#: The monomials by which a note shows an order.
SHOWN_ROWS = 10

#: A matrix is nearly Hankel if this share of its moments have copies that agree.
MOSTLY = 0.5

#: With fewer copies than this, a moment's agree by symmetry alone.
TELLING_COPIES = 3

#: A defect that rounding error explains.
EXACT_DEFECT = 1e-14


class WrongOrder(InputError):
    """The matrix is Hankel, but not in the monomial order that was asked for."""

    #: The named orders in which the matrix is Hankel.
    orders: tuple[str, ...] = ()


def order_exponents(exponents: Array, order: str) -> Array:
    """A full basis (N, n), as a named order lists it. docs/files.md has the sources."""
    degrees = exponents.sum(axis=1)
    if order in ("yalmip", "tssos"):  # By degree, then by the last variable's power, ascending.
        return exponents[np.lexsort((*exponents.T, degrees))]
    if order in ("julia", "julia-legacy"):  # The same from the first variable; and its reverse.
        ascending = exponents[np.lexsort((*exponents.T[::-1], degrees))]
        return ascending if order == "julia" else ascending[::-1]
    return exponents


def reordered(matrix: Array, exponents: Array) -> Array:
    """A matrix whose rows are `exponents`, in a cone's own order."""
    rows = graded_order(exponents)
    return matrix[np.ix_(rows, rows)]


def describe_order(exponents: Array, order: str) -> str:
    """A note that shows a monomial order by its first `exponents`."""
    size, n = exponents.shape
    rows = first_few(monomial_labels(exponents[: SHOWN_ROWS + 1]), SHOWN_ROWS)
    text = f"Monomial order: {order} ({rows})."
    mirrored = order in ("yalmip", "tssos", "julia") or n == PLANE or size == n + 1
    if n > 1 and mirrored and order != "julia-legacy":
        other = "yalmip" if order == "julia" else "julia"
        text += f" The order {other} fits equally, with the coordinates reversed."
    return text


def _toeplitz_defect(matrix: Array) -> float:
    return float(np.abs(matrix[1:, 1:] - matrix[:-1, :-1]).max() / (np.abs(matrix).max() or 1))


def why_no_pattern(matrix: Array) -> str:
    """The warning for a matrix that was read as d=1 for want of anything else."""
    allowed = MAX_NOISE * np.abs(matrix).max()
    if _toeplitz_defect(matrix) <= MAX_NOISE:
        cause = _TOEPLITZ
    elif np.ptp(np.diag(matrix)) <= allowed:
        cause = (
            "Its diagonal is constant, as in a Max-Cut relaxation or a correlation matrix: the "
            "rows may be square-free monomials, or have no row for 1. Label them"
        )
    else:
        cause = (
            "Its rows may be only some of the monomials, or in an order of their own (label them), "
            "or it may be no moment matrix"
        )
    return (
        "The matrix fits no Hankel pattern above d=1, which every symmetric matrix fits, so its "
        f"atoms may mean nothing. {cause}. If the rows really are 1, x₁, x₂, …, give d=1."
    )


@dataclass(frozen=True)
class _Fit:
    cone: MomentCone
    order: str
    #: The largest departure from the Hankel pattern, against the largest entry.
    defect: float
    #: The share of the nonzero moments with several copies whose copies agree.
    agreeing: float

    def __str__(self) -> str:
        return f"n={self.cone.n}, d={self.cone.d}"


def infer_shape(
    matrix: Array, n: int | None, d: int | None, order: str | None, tolerance: float | None
) -> tuple[MomentCone, list[str]]:
    """The one cone whose pattern the matrix has in the given or default order, and notes on it."""
    size = len(matrix)
    shapes = [(m, e) for m, e in _shapes(size) if n in (None, m) and d in (None, e)]
    if not shapes:
        given = ", ".join(f"{name}={value}" for name, value in (("n", n), ("d", d)) if value)
        needed = (
            f", which needs {comb(n + d, d):,} rows" if n and d and n + d < COUNTABLE_SHAPE else ""
        )
        options = " or ".join(f"n={m}, d={e}" for m, e in _shapes(size)) or "no n, d ≥ 1"
        raise InputError(
            f"The matrix has the wrong size for {given or 'a moment matrix'}{needed}: "
            f"{size} × {size} fits {options}."
        )
    wanted = order or "paper"
    # With d = 1 every symmetric matrix fits, so it is the answer only when nothing else comes near.
    patterns = [
        (MomentCone(m, e), name)
        for m, e in shapes
        if e > 1
        for name in dict.fromkeys((wanted, *_DISTINCT))
    ]
    # In small or mixed units every pattern fits the largest entry, so own sizes get the first say.
    own = row_sizes(matrix) + TINY_ROOT
    with np.errstate(over="ignore"):
        fits = [_fit(matrix, *pattern, own) for pattern in patterns]
    if not any(fit.defect <= MAX_NOISE for fit in fits):
        absolute = [_fit(matrix, *pattern, None) for pattern in patterns]
        # Absolute noise cannot be far larger than the moments that it lies on.
        most = WIDE_GAP * np.sort(own)[-2] ** 2 / (np.abs(matrix).max() or 1)
        fits = [a if a.defect <= most else fit for a, fit in zip(absolute, fits, strict=True)]
    allowed = max(tolerance or 0, passes_as_noise(matrix))
    best = min((fit.defect for fit in fits), default=np.inf)
    good = [fit for fit in fits if fit.defect <= min(allowed, max(CLEAR_GAP * best, EXACT_DEFECT))]
    if (
        size >= TELLING_ROWS
        and not d
        and _toeplitz_defect(matrix) < best / CLEAR_GAP
        and best < FAR_FROM_HANKEL
    ):
        raise InputError(f"The matrix is no noisy Hankel matrix. {_TOEPLITZ}.")
    chosen = [fit for fit in good if fit.order == wanted]
    if len(chosen) > 1:
        raise InputError(
            f"The shape is ambiguous: the matrix fits {' and '.join(map(str, chosen))}. "
            "Give n and d.",
            options=("n", "d"),
        )
    if chosen:
        return chosen[0].cone, [] if n and d else [f"Inferred {chosen[0]} from the Hankel pattern."]
    if good:
        names = {"yalmip": "yalmip (or tssos), or julia if the variables are reversed"}
        found = "; or ".join(f"{names.get(fit.order, fit.order)}, with {fit}" for fit in good)
        error = WrongOrder(
            f"The matrix is not Hankel in the monomial order {wanted}, but it fits the order "
            f"{found}.",
            options=("order",),
        )
        twins = {"yalmip": ("yalmip", "julia")}
        error.orders = tuple(dict.fromkeys(o for f in good for o in twins.get(f.order, (f.order,))))
        raise error
    near = [
        f
        for f in fits
        if f.order == wanted and (f.agreeing >= MOSTLY or f.defect < FAR_FROM_HANKEL)
    ]
    if near and len(shapes) > 1:
        cone = max(near, key=lambda fit: fit.agreeing).cone
        return cone, [
            f"The nearest Hankel pattern is that of n={cone.n}, d={cone.d}; for another "
            f"shape, such as n={size - 1}, d=1, give n and d."
        ]
    if len(shapes) == 1 or shapes[0][1] == 1:
        note = f"Inferred n={shapes[0][0]}, d={shapes[0][1]}: no other shape fits."
        return MomentCone(*shapes[0]), [] if n and d else [note]
    raise InputError("The matrix is not Hankel for any n and d. Give them.", options=("n", "d"))


def _shapes(size: int) -> list[tuple[int, int]]:
    """Every (n, d) with C(n + d, d) = size, by ascending d."""
    shapes = []
    for d in range(1, min(size, limits.MAX_DEGREE + 1)):
        n = next(n for n in range(1, size + 1) if comb(n + d, d) >= size)
        if comb(n + d, d) == size:
            shapes.append((n, d))
    return shapes


def _fit(matrix: Array, cone: MomentCone, order: str, sizes: Array | None) -> _Fit:
    """How nearly a matrix is Hankel in one cone and order.

    With the rows' `sizes`, each entry's departure counts against its own size.
    """
    ordered = reordered(matrix, order_exponents(cone.monomials, order))
    ordered = (ordered + ordered.T) / 2
    if sizes is not None:
        sizes = sizes[graded_order(order_exponents(cone.monomials, order))]
    largest = np.abs(ordered).max() or 1
    scale = largest if sizes is None else np.outer(sizes, sizes)
    defect = float((np.abs(ordered - cone.project(ordered)) / scale).max())
    ordered = ordered / largest
    error = np.abs(ordered - cone.project(ordered)).ravel()
    moment = cone.forms.products.ravel()
    totals = np.bincount(moment, np.abs(ordered).ravel())
    telling = (np.bincount(moment) >= TELLING_COPIES) & (totals > 0)
    agreeing = (np.bincount(moment, error) <= MAX_NOISE * totals)[telling]
    return _Fit(cone, order, defect, float(agreeing.mean()) if agreeing.size else 0.0)
