"""Checks that share no code with the package: the Hankel pattern is rebuilt from its definition."""

import itertools
import json
import math
from collections import Counter
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

PAIRS = [(n, 2) for n in range(3, 11)] + [(n, 3) for n in range(2, 6)]
CASES = Path(__file__).parents[2] / "shared" / "cases"


def monomials(n, d):
    powers = [p for p in itertools.product(range(d + 1), repeat=n) if sum(p) <= d]
    return sorted(powers, key=lambda p: (sum(p), [-e for e in p]))


def hankel_basis(n, d):
    """One 0/1 matrix for each moment."""
    rows, places = monomials(n, d), {}
    for (i, a), (j, b) in itertools.product(enumerate(rows), repeat=2):
        places.setdefault(tuple(np.add(a, b)), []).append((i, j))
    basis = np.zeros((len(places), len(rows), len(rows)))
    for matrix, entries in zip(basis, places.values(), strict=True):
        matrix[tuple(np.transpose(entries))] = 1
    return basis


def equal_diagonal_basis(size):
    unit = np.eye(size)
    pairs = itertools.combinations(range(size), 2)
    return np.array(
        [unit, *(np.outer(unit[i], unit[j]) + np.outer(unit[j], unit[i]) for i, j in pairs)]
    )


def distance_from_span(matrix, basis):
    flat = basis.reshape(len(basis), -1).T
    return np.linalg.norm(flat @ np.linalg.lstsq(flat, matrix.ravel())[0] - matrix.ravel())


def face_dimension(matrix, rank, basis, zero=1e-8):
    """The dimension of {Y in the span : Y ker(matrix) = 0}."""
    kernel = np.linalg.eigh(matrix)[1][:, : len(matrix) - rank]
    if not kernel.size:
        return len(basis)
    values = np.linalg.svd((basis @ kernel).reshape(len(basis), -1), compute_uv=False)
    return len(basis) - int((values > zero).sum())


def assert_extreme_ray(ray, rank, basis):
    values = np.linalg.eigvalsh(ray)[::-1]
    assert np.trace(ray) == pytest.approx(1)
    assert values[rank - 1] > 1e-11 and np.abs(values[rank:]).max(initial=0) < 1e-14
    assert distance_from_span(ray, basis) < 1e-9
    assert face_dimension(ray, rank, basis) == 1


def atom_error(found, points):
    """The largest distance from a true point to the nearest found one, for equally many."""
    assert np.shape(found) == np.shape(points)
    return np.linalg.norm(np.asarray(found)[:, None] - points, axis=2).min(axis=0).max()


def planted_matrix(cone, s, seed=0):
    planted = cone.sample(s=s, seed=seed)
    return cone.matrix(planted.points, planted.weights), planted


def case_files():
    missing = pytest.param(None, marks=pytest.mark.skip(reason="../shared/cases is absent"))
    return [pytest.param(path, id=path.stem) for path in sorted(CASES.glob("*.json"))] or [missing]


def shared_list(name, **wanted):
    """The entries of a list in ../shared that have these values, as test parameters."""
    path = CASES.parent / name
    if not path.exists():
        return [pytest.param(None, marks=pytest.mark.skip(reason=f"../shared/{name} is absent"))]
    entries = [e for e in json.loads(path.read_text()) if wanted.items() <= e.items()]
    return [pytest.param(entry, id=entry["name"]) for entry in entries]


def or_skipped(parameters, folder):
    """These test parameters; or, if there are none, one that says which folder is missing."""
    skip = pytest.mark.skip(reason=f"../shared/{folder} is absent")
    return parameters or [pytest.param(None, marks=skip)]


def expected_of(path):
    return json.loads(path.read_text())["expected"]


def assert_expected(answer, expected):
    """`answer` has the keys of the command line's JSON."""
    assert answer["complete"]
    for key in {"atomic", "unique", "ray_ranks"} & set(expected):
        assert answer[key] == expected[key]
    if "at_infinity" in expected:
        assert len(answer["at_infinity"]) == expected["at_infinity"]
    points, weights, matched = np.array(answer["points"]), np.array(answer["weights"]), []
    for index, point in enumerate(expected.get("points", [])):
        distances = np.linalg.norm(points - point, axis=1)
        matched.append(distances.argmin())
        assert distances.min() <= expected["tolerance"] * (1 + np.linalg.norm(point))
        if "weights" in expected:
            weight = expected["weights"][index]
            assert abs(weights[matched[-1]] - weight) <= expected["tolerance"] * (1 + weight)
    if matched:
        assert np.delete(weights, matched).sum() < 1e-3 * weights.sum()


def _definite(rows):
    """Gaussian elimination in fractions."""
    rows = [list(row) for row in rows]
    if rows != [list(column) for column in zip(*rows, strict=True)]:
        return False
    for k, pivot in enumerate(rows):
        if pivot[k] <= 0:
            return False
        for row in rows[k + 1 :]:
            ratio = row[k] / pivot[k]
            row[k:] = [a - ratio * b for a, b in zip(row[k:], pivot[k:], strict=True)]
    return True


def assert_proof(content, matrix, n, d):
    """Every claim of a certificate's JSON, and that its polynomial is negative on the matrix."""

    def plus(*exponents):
        return tuple(map(sum, zip(*exponents, strict=True)))

    def terms(part, key):
        return dict(zip(map(tuple, part["exponents"]), map(Fraction, part[key]), strict=True))

    def squares(part):
        gram, rows = (
            [list(map(Fraction, row)) for row in part["gram"]],
            list(enumerate(part["exponents"])),
        )
        assert _definite(gram)
        return [(plus(a, b), gram[i][j]) for i, a in rows for j, b in rows]

    p, functional = (
        terms(content["polynomial"], "coefficients"),
        terms(content["functional"], "moments"),
    )
    difference = Counter()
    for a, u in squares(content["multiplier"]):
        for b, v in p.items():
            difference[plus(a, b)] += u * v
    for a, u in squares(content["product"]):
        difference[a] -= u
    assert not any(difference.values())
    rows = monomials(n, d)
    assert _definite([[functional[plus(a, b)] for b in rows] for a in rows])
    given = {
        plus(a, b): Fraction(matrix[i, j]) for i, a in enumerate(rows) for j, b in enumerate(rows)
    }
    assert all(sum(v * moments[a] for a, v in p.items()) < 0 for moments in (functional, given))


def exact_kernel(rows):
    """A basis of the vectors that every row annihilates, by elimination in fractions."""
    rows, pivots = [list(map(Fraction, row)) for row in rows], []
    columns = range(len(rows[0]))
    for column in columns:
        found = next((i for i in range(len(pivots), len(rows)) if rows[i][column]), None)
        if found is None:
            continue
        row = rows.pop(found)
        row = [value / row[column] for value in row]
        rows = [[a - other[column] * b for a, b in zip(other, row, strict=True)] for other in rows]
        rows.insert(len(pivots), row)
        pivots.append(column)
    return [
        [-rows[pivots.index(j)][free] if j in pivots else int(j == free) for j in columns]
        for free in columns
        if free not in pivots
    ]


def exact_monomials(point, d):
    return [
        math.prod(Fraction(x) ** p for x, p in zip(point, powers, strict=True))
        for powers in monomials(len(point), d)
    ]


def exact_face(points, d):
    """The rank and dimension of the face of rational points, by elimination in fractions."""
    n = len(points[0])
    kernel = exact_kernel([exact_monomials(point, d) for point in points])
    basis = hankel_basis(n, d).astype(int).astype(object)
    if not kernel:
        return len(basis[0]), len(basis)
    equations = (basis @ np.array(kernel, dtype=object).T).reshape(len(basis), -1).T
    return len(basis[0]) - len(kernel), len(exact_kernel(equations.tolist()))


def ninth_point(points):
    """Where the cubics through eight points meet again, exactly, by the cubic's group law.

    The nine points add up to 0 on any of these cubics, as three on a line do. With a∘b for the
    third point on the line through a and b, the ninth is ((a∘b)∘(c∘d)) ∘ ((e∘f)∘(g∘h)).
    """
    cubic = exact_kernel([exact_monomials(point, 3) for point in points])[0]

    def value(w, x, y):
        return sum(
            c * w ** (3 - i - j) * x**i * y**j
            for c, (i, j) in zip(cubic, monomials(2, 3), strict=True)
        )

    def third(a, b):
        """On the line λ a + μ b the cubic is λ μ (A λ + B μ)."""
        plus, minus = value(*(a + b)), value(*(a - b))
        return (plus + minus) * a - (plus - minus) * b

    points = [np.array([Fraction(1), *point]) for point in points]
    while len(points) > 1:
        points = [third(a, b) for a, b in zip(points[::2], points[1::2], strict=True)]
    return list(points[0][1:] / points[0][0])


_CONIC = [(1, 0), (0, 1), (-1, 0), (0, -1), (0.6, 0.8), (-0.8, 0.6), (-0.6, -0.8)]

#: Eight atoms in special positions, for d = 3.
SPECIAL = {
    "four on a line": [(-0.9, 0), (-0.3, 0), (0.3, 0), (0.9, 0), *_CONIC[4:], (0.5, -0.6)],
    "seven on a conic": [*_CONIC, (0.2, 0.1)],
    # A cubic meets y = x³ in nine points whose x add up to 0, so the ninth is the first again.
    "on an atom": [(x, x**3) for x in (0.25, -1, -0.875, -0.625, -0.25, 0.5, 0.75, 1)],
    # Three lines meet three others in nine points, and y = x + 1/2 is parallel to y = x − 1/2.
    "at infinity": [
        *itertools.product((-0.75, 0.75), repeat=2),
        (-0.75, -0.25),
        (0.75, 1.25),
        (-0.25, -0.75),
        (1.25, 0.75),
    ],
}
NO_GHOST = [
    ("four on a line", "share a whole line or curve"),
    ("seven on a conic", "share a whole line or curve"),
    ("on an atom", "falls on another point"),
]
