"""In floating point: a form p with |x|^2k p a sum of squares, and ⟨p, X⟩ < 0.

Forms are in n + 1 homogeneous variables, and their coefficients in the order of `forms`.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space
from scipy.special import factorial2

from explorer.algebra.monomials import forms, positions, symmetric_power
from explorer.engine.sdp.interior_point import interior_point
from explorer.engine.sdp.program import Program
from explorer.numerics.symmetric import Array


@dataclass(frozen=True, eq=False)
class Separation:
    """p has mean 1 on the sphere. `gram` is for |x|^2k p, in monomials scaled by √multinomial."""

    coefficients: Array
    gram: Array


def sphere_moments(n: int, degree: int) -> Array:
    """The mean of each monomial of an even degree over the unit sphere."""
    exponents = forms(n, degree).exponents
    odd = (exponents % 2).any(axis=1)
    gaussian = np.where(odd, 0, factorial2(np.maximum(exponents - 1, 1)).prod(axis=1))
    return gaussian / np.prod(np.arange(n + 1, n + degree, 2.0))


def times_norm(n: int, degree: int, power: int) -> Array:
    """The matrix that multiplies a form of this degree by |x|^(2 power)."""
    matrix = np.eye(forms(n, degree).size)
    for low in range(degree, degree + 2 * power, 2):
        once, twice = forms(n, low + 1), forms(n, low + 2)
        raised = np.zeros((twice.size, len(matrix.T)))
        for j in range(n + 1):
            raised[twice.raised[once.raised[:, j], j]] += matrix
        matrix = raised
    return matrix


def rounding_map(n: int, d: int, moments: Array) -> Array:
    """An integer A such that, in the variables A x, the functional weighs all directions alike.

    This is Tyler's scaling. It widens the margin of a proof by up to some hundred times.
    """
    second = times_norm(n, 2, d - 1).T
    moments = moments / (times_norm(n, 0, d).T @ moments) + 1e-3 * sphere_moments(n, 2 * d)
    linear = np.eye(n + 1)
    for _ in range(25):
        spread = (second @ symmetric_power(linear, 2 * d) @ moments)[positions(n, 1)]
        values, vectors = np.linalg.eigh(spread / np.trace(spread))
        linear = (vectors * np.maximum(values, 1e-6) ** (-0.5 / d)) @ vectors.T @ linear
        linear /= np.linalg.norm(linear, 2)
    values, vectors = np.linalg.eigh(linear.T @ linear)
    roots = np.sqrt(np.maximum(values, 1e-3))
    return np.round((vectors * roots) @ vectors.T * 2 * (n + 1) / roots[0]).astype(int)


def coefficients_of(gram: Array, n: int, d: int) -> Array:
    """The form with this Gram matrix, in scaled monomials of degree d."""
    scale = forms(n, d).bombieri
    return np.bincount(positions(n, d).ravel(), (gram * np.outer(scale, scale)).ravel())


def matched(gram: Array, coefficients: Array, n: int, d: int) -> Array:
    """The nearest Gram matrix of the form with these coefficients."""
    scales = np.outer(forms(n, d).bombieri, forms(n, d).bombieri)
    index = positions(n, d)
    missing = coefficients - coefficients_of(gram, n, d)
    return gram + scales * (missing / np.bincount(index.ravel(), (scales**2).ravel()))[index]


def separate(n: int, d: int, power: int, moments: Array) -> Separation | None:
    """For the moments of degree 2d of a functional whose value on |x|^2d is 1.

    The SDP seeks the least b for which (1 − b) · functional + b · sphere extends to a PSD one of
    degree 2(d + power). If b > 0, its dual is the Gram matrix of a p with the value −b.
    """
    lift = times_norm(n, 2 * d, power)
    sphere = sphere_moments(n, 2 * d)
    top = d + power
    extension = np.linalg.lstsq(lift.T, moments)[0]
    spanning = np.r_[null_space(lift.T).T, [extension, sphere_moments(n, 2 * top)]]
    scale = forms(n, top).bombieri
    matrices = spanning[:, positions(n, top)] * np.outer(scale, scale)
    basis, triangular = np.linalg.qr(matrices.reshape(len(matrices), -1).T)
    span = basis.T.reshape(matrices.shape)
    share = np.tensordot(np.linalg.inv(triangular)[-1], span, 1)
    identity = np.eye(len(scale))
    gram = interior_point(Program(span, share, identity, matrices[-1]))[1]
    coefficients = np.linalg.lstsq(lift, coefficients_of(gram, n, top))[0]
    mean = sphere @ coefficients
    value = moments @ coefficients / mean
    if not value < 0:
        return None
    # Half of the room goes to the Gram matrix: the identity is that of |x|^2(d + power).
    coefficients = coefficients / mean - value / 2 * times_norm(n, 0, d)[:, 0]
    return Separation(coefficients, gram / mean - value / 2 * identity)
