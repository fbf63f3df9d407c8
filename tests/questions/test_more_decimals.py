"""Exact input, rounded to 6 to 16 decimals: no answer is false, and none is lost to more digits."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from explorer.algebra.monomials import forms
from explorer.files.load import read
from tests import oracles

DECIMALS = range(6, 17)

#: How far an answer may be from the truth at six decimals, and still be that answer.
NEAR = 0.02


def atoms(seed):
    """Up to d + 1 points that are well apart, so that the truth is unique."""
    generator = np.random.default_rng(seed)
    n, d = int(generator.integers(1, 4)), int(generator.integers(2, 4))
    count = int(generator.integers(1, d + 1))
    points = generator.uniform(-1, 1, (count, n))
    points[:, 0] = generator.permutation([-0.9, 0, 0.9])[:count] + points[:, 0] / 5
    return explorer.MomentCone(n=n, d=d), points, generator.uniform(0.2, 1, count)


def is_near(found, points):
    return len(found) == len(points) and oracles.atom_error(found, points) < NEAR


def rounded_list(seed, decimals):
    cone, points, weights = atoms(seed)
    exponents = forms(cone.n, 2 * cone.d).exponents[:, 1:]
    moments = (weights @ (points[:, None] ** exponents).prod(axis=2)).round(decimals)
    loaded = read(json.dumps({"exponents": exponents.tolist(), "moments": moments.tolist()}))
    return loaded.matrix, loaded.cone, points


def rounded_matrix(seed, decimals):
    cone, points, weights = atoms(seed)
    return cone.matrix(points, weights).round(decimals), cone, points


def by_decompose(matrix, cone, points):
    result = explorer.decompose(matrix, cone)
    right = result.complete and result.atomic and is_near(result.atoms.points, points)
    assert result.verdict != "no-measure" and (right or not result.unique), result.summary
    return right


def by_extract(matrix, cone, points):
    found = explorer.extract(matrix, cone)
    right = is_near(found.points, points)
    assert right or found.verdict in ("none", "many"), found.summary
    if right:
        misses = np.abs(found.points[:, None] - points).min(axis=0)
        assert (misses <= found.errors).all(), found.summary
    return right


def by_find_measure(matrix, cone, _):
    found = explorer.find_measure(matrix, cone)
    assert found.verdict != "no-measure", found.summary
    if found.verdict == "measure":
        rebuilt = cone.matrix(found.atoms.points, found.atoms.weights)
        np.testing.assert_allclose(rebuilt, matrix, atol=1e-3)
    return found.verdict == "measure"


def of_operators(seed, decimals):
    """Two parties with two measurements each, in a random state of two qubits."""
    generator, cone = np.random.default_rng(seed), explorer.example("chsh").cone
    angles = np.array([0, 1.3, 0.4, 1.9]) + generator.uniform(0, 0.5, 4)
    mirrors = [np.array([[np.cos(a), np.sin(a)], [np.sin(a), -np.cos(a)]]) for a in angles]
    pair = (
        [np.kron(m, np.eye(2)) for m in mirrors[:2]],
        [np.kron(np.eye(2), m) for m in mirrors[2:]],
    )
    turn = generator.uniform(0.4, 1.1)
    state = [np.cos(turn), 0, 0, np.sin(turn)]
    exact = cone.matrix(state, dict(zip(cone.variables, [*pair[0], *pair[1]], strict=True)))
    found = explorer.extract_operators(exact.round(decimals), cone)
    if found.parts:
        rebuilt = sum(p.weight * cone.matrix(p.state, p.operators) for p in found.parts)
        np.testing.assert_allclose(rebuilt, exact, atol=1e-4)
    return [len(part.state) for part in found.parts] == [4]


def of_a_problem(seed, decimals):
    """Two wells of different depths, multiplied out. The second is the deeper."""
    low, high = np.random.default_rng(seed).uniform([-1.5, 0.3], [-0.3, 1.5])
    well = np.polynomial.Polynomial([-high, 1]) ** 2
    coefficients = (well * (np.polynomial.Polynomial([-low, 1]) ** 2 + 0.05)).coef
    found = explorer.minimize(
        " + ".join(f"({c:.{decimals}f})*x^{k}" for k, c in enumerate(coefficients))
    )
    assert found.status not in ("infeasible", "unbounded")
    assert not found.optimal or (
        abs(found.value) < 1e-4 and is_near(found.points, np.array([[high]]))
    )
    return found.optimal


QUESTIONS = {
    "decompose": lambda *case: by_decompose(*rounded_matrix(*case)),
    "extract": lambda *case: by_extract(*rounded_matrix(*case)),
    "extract, a list": lambda *case: by_extract(*rounded_list(*case)),
    "find_measure": lambda *case: by_find_measure(*rounded_matrix(*case)),
    "find_measure, a list": lambda *case: by_find_measure(*rounded_list(*case)),
    "extract_operators": of_operators,
    "minimize": of_a_problem,
}


@pytest.mark.parametrize("name", QUESTIONS)
@settings(max_examples=6, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10**6))
def test_no_answer_is_false_or_lost_as_decimals_are_added(name, seed):
    answered = [bool(QUESTIONS[name](seed, decimals)) for decimals in DECIMALS]
    assert answered == sorted(answered) and answered[-1]


@pytest.mark.parametrize(
    ("name", "seed"),
    [
        ("decompose", 24),
        ("decompose", 54),
        ("decompose", 58),
        ("decompose", 67),
        ("extract", 48),
        ("extract", 108),
        ("extract", 113),
        ("extract, a list", 34),
        ("find_measure", 153),
        ("find_measure, a list", 24),
        ("find_measure, a list", 104),
    ],
)
def test_rounding_in_the_twelfth_digit_or_later_is_not_taken_for_an_atom(name, seed):
    assert all(QUESTIONS[name](seed, decimals) for decimals in range(11, 17))
