"""From a numerical separation to a certificate in rational numbers."""

from collections.abc import Iterator
from fractions import Fraction
from math import comb, gcd, lcm, log10

import numpy as np

from explorer import limits
from explorer.algebra.monomials import forms, positions, symmetric_power
from explorer.algebra.polynomials import Polynomial, added, applied, collected, multiple, times
from explorer.algebra.rounding import on_grid, with_terms_added
from explorer.checks.moments import exact_moments
from explorer.checks.proofs import Certificate, Gram
from explorer.checks.target import Target
from explorer.checks.tolerances import COARSEST_ROUNDING, SAFETY
from explorer.errors import StepError
from explorer.numerics.digits import SURE_DIGITS, long_print_error, rounding_error
from explorer.numerics.symmetric import TINY, Array, norm
from explorer.questions.measures.separation import (
    Separation,
    matched,
    rounding_map,
    separate,
    sphere_moments,
    times_norm,
)

#: Powers of the multiplier that are tried.
POWERS = (1, 2, 3)

#: The unknowns of an SDP that is still worth solving: with the first power, and with a higher one.
FIRST_UNKNOWNS = 1500
LATER_UNKNOWNS = 450

#: A variable whose spread is within this factor of 1 is not scaled.
ORDINARY_SPREAD = 10

#: Rounding must keep these shares of p's negative mean, and of the Gram matrix's least eigenvalue.
KEPT_NEGATIVE = 0.3
KEPT_DEFINITE = 0.1


def powers_in_reach(n: int, d: int) -> list[int]:
    """Those of the `POWERS` whose SDP and exact check are small enough in this cone."""

    def fits(power: int) -> bool:
        unknowns = comb(n + 2 * (d + power), n) - comb(n + 2 * d, n)
        most = FIRST_UNKNOWNS if power == 1 else LATER_UNKNOWNS
        return comb(n + d + power, n) <= limits.MAX_PROOF_ROWS and unknowns <= most

    return [power for power in POWERS if fits(power)]


def prove(target: Target, power: int) -> Certificate | None:
    """A checked certificate whose polynomial is negative on X and on all within its noise."""
    n, d = target.cone.n, target.cone.d
    given = exact_moments(target.matrix, target.data.point_cone)
    exact = np.array([given[exponents] for exponents in forms(n, 2 * d).listed])
    # Two changes of variables: `outer` centres and scales, and `inner` evens out the directions.
    outer = _short_frame(target)
    substitution = symmetric_power(outer, 2 * d)
    moments = (substitution @ exact).astype(float)
    inner = rounding_map(n, d, moments)
    turn = symmetric_power(inner.astype(float), 2 * d)
    mass = (times_norm(n, 0, d).T @ turn @ moments).item()
    try:
        found = separate(n, d, power, turn @ moments / mass)
    except (StepError, np.linalg.LinAlgError):
        return None
    if found is None:
        return None
    sphere = np.linalg.solve(turn, sphere_moments(n, 2 * d)) * mass
    for coefficients, gram in _roundings(found, turn, moments, n, d, power):
        own = substitution.T @ coefficients
        if -(own @ exact) > SAFETY * _noise_on(own.astype(float), target):
            share = -0.9 * (coefficients @ moments) / (coefficients @ sphere)
            functional = _definite(moments + share * sphere, share * sphere, coefficients, n, d)
            certificate = _assembled(coefficients, gram, functional, inner, outer, d, power)
            negative = applied(given, certificate.polynomial) < 0
            if negative and not certificate.fault:
                return certificate
            break
    return None


def _short_frame(target: Target) -> Array:
    """An exact map that roughly centres and scales the variables; I for those that need none."""
    linear = np.eye(target.cone.n + 1, dtype=int).astype(object) * Fraction(1)
    for j, (centre, spread) in enumerate(
        zip(target.frame.centre, target.frame.spread, strict=True)
    ):
        if not 1 / ORDINARY_SPREAD < spread < ORDINARY_SPREAD or abs(centre) > 3 * spread:
            unit = Fraction(10) ** round(log10(spread))
            linear[j + 1, [0, j + 1]] = -Fraction(round(10 * centre / unit), 10), 1 / unit
    return linear


def _roundings(
    found: Separation, turn: Array, moments: Array, n: int, d: int, power: int
) -> Iterator[tuple[Array, Array]]:
    """p with whole coefficients of ever more digits, and a definite Gram matrix for each.

    The separation was `found` after the change of variables `turn`. The coefficients and the
    `moments` are those before it, and the Gram matrix is that after it.
    """
    wanted = turn.T @ found.coefficients
    lift = times_norm(n, 2 * d, power)
    room = np.linalg.eigvalsh(found.gram)[0]
    for digits in range(1, SURE_DIGITS):
        scale = 10.0**digits / np.abs(wanted).max()
        whole = np.round(wanted * scale)
        gram = matched(found.gram, lift @ np.linalg.solve(turn.T, whole / scale), n, d + power)
        negative = whole @ moments < KEPT_NEGATIVE * scale * (wanted @ moments)
        if negative and np.linalg.eigvalsh(gram)[0] > KEPT_DEFINITE * room > 0:
            yield whole.astype(int).astype(object), gram * scale


def _noise_on(coefficients: Array, target: Target) -> float:
    """The most that X's noise could change ⟨p, X⟩."""
    n, d, frame = target.cone.n, target.cone.d, target.frame
    index = positions(n, d)
    gram = (coefficients / np.bincount(index.ravel()))[index]
    inner = frame.cone.project(frame.backward.T @ gram @ frame.backward)
    bound = target.noise_bound * np.sqrt(len(gram)) * norm(inner)
    if target.noise.source != "roundoff":
        bound = max(bound, target.noise.tolerance * target.norm * norm(gram))
    printed = rounding_error(target.matrix)
    # A matrix that is singular to rounding error was not rounded for print.
    singular = target.noise.source == "roundoff" and target.noise.rank < len(gram)
    if not singular and printed.max() < COARSEST_ROUNDING * np.abs(target.matrix).max():
        bound += float((np.abs(gram) * printed).sum())
    bound += float((np.abs(gram) * long_print_error(target.matrix)).sum())
    return float(bound)


def _definite(moments: Array, added: Array, coefficients: Array, n: int, d: int) -> Array:
    """The moments, rounded by less than would undo what was `added` or change the sign on p."""
    room = np.linalg.eigvalsh(added[positions(n, d)])[0] / forms(n, d).size / 4
    sign = abs(coefficients @ moments) / np.abs(coefficients).sum()
    return on_grid(moments, max(min(room, sign), TINY))


def _terms(values: Array, n: int, degree: int, zeros: bool = True) -> Polynomial:
    """The polynomial or functional with these values, in the order of `forms`."""
    pairs = zip(forms(n, degree).listed, map(Fraction, values), strict=True)
    return dict(pairs) if zeros else collected(pairs)


def _gram(matrix: Array, n: int, degree: int) -> Gram:
    return Gram(forms(n, degree).listed, [list(map(Fraction, row)) for row in matrix.tolist()])


def _assembled(
    coefficients: Array,
    gram: Array,
    functional: Array,
    inner: Array,
    outer: Array,
    d: int,
    power: int,
) -> Certificate:
    """The exact certificate in the user's variables.

    The polynomial and the functional are given after the change `outer`, and the Gram matrix of the
    product after the further change `inner`.
    """
    n, top = len(inner) - 1, d + power
    powers = symmetric_power(inner.astype(object), power)
    multinomials = np.round(forms(n, power).bombieri ** 2).astype(int).astype(object)
    multiplier = (powers.T * multinomials) @ powers
    wanted = times(_gram(multiplier, n, power).expanded(), _terms(coefficients, n, 2 * d, False))
    # Round the Gram matrix, and add what each coefficient then lacks.
    rows = symmetric_power(inner.astype(float), top) * forms(n, top).bombieri[:, None]
    least = np.linalg.eigvalsh(gram)[0] * np.linalg.svd(rows, compute_uv=False)[-1] ** 2
    rough = rows.T @ gram @ rows
    rounded = on_grid((rough + rough.T) / 2, least / len(rough) / 10)
    missing = added(wanted, multiple(-1, _gram(rounded, n, top).expanded()))
    product = with_terms_added(rounded, forms(n, top).listed, missing)
    assert product is not None
    if (outer != np.eye(n + 1)).any():
        coefficients = symmetric_power(outer, 2 * d).T @ coefficients
        low = symmetric_power(outer, power)
        high = symmetric_power(outer, top)
        multiplier = low.T @ multiplier @ low
        product = high.T @ product @ high
        inverse = outer.copy()
        for j in range(1, n + 1):
            inverse[j, [0, j]] = -outer[j, 0] / outer[j, j], 1 / outer[j, j]
        functional = symmetric_power(inverse, 2 * d) @ functional
    fractions = list(map(Fraction, coefficients))
    scale = Fraction(
        lcm(*(f.denominator for f in fractions)), gcd(*(f.numerator for f in fractions))
    )
    return Certificate(
        _terms(coefficients * scale, n, 2 * d, False),
        _gram(multiplier, n, power),
        _gram(product * scale, n, top),
        _terms(functional, n, 2 * d),
    )
