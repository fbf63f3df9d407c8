"""Lists of moments in any units, measures on a set, and the proofs that there are none."""

import json
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

import explorer
from benchmarks import moments as survey
from explorer.files.certificates import read_certificate
from explorer.files.load import read
from tests import oracles, seeds

SEQUENCES = sorted((oracles.CASES.parent / "sequences").glob("*.json"))


def listed(moments, **options):
    loaded = read(" ".join(map(repr, map(float, moments))), **options)
    return loaded.matrix, loaded.cone


def of_atoms(points, weights, top):
    moments = survey.moments_of(points, weights, top)
    loaded = read(
        json.dumps({"exponents": list(moments), "moments": list(map(float, moments.values()))})
    )
    return loaded.matrix, loaded.cone, {e: Fraction(float(v)) for e, v in moments.items()}


def assert_disproved(found, moments):
    if not isinstance(moments, dict):
        moments = {(k,): Fraction(repr(float(value))) for k, value in enumerate(moments)}
    text = found.certificate.to_json()
    assert found.verdict == "no-measure" and survey.proves(json.loads(text), moments)
    assert read_certificate(text.encode()) == found.certificate


def assert_rule(found, nodes, weights, error):
    order = found.points[:, 0].argsort()
    np.testing.assert_allclose(found.points[order, 0], nodes, atol=error * np.abs(nodes).max())
    np.testing.assert_allclose(found.weights[order], weights, rtol=1e3 * error)


@pytest.mark.parametrize(
    "path",
    oracles.or_skipped([pytest.param(path, id=path.stem) for path in SEQUENCES], "sequences"),
)
def test_the_shared_sequences(path):
    case = json.loads(path.read_text())
    (matrix, cone), expected = explorer.load(path), case["expected"]
    found = explorer.find_measure(matrix, cone, constraints=expected.get("constraints", ()))
    if "no_measure" in expected:
        assert_disproved(found, case["moments"])
        assert "constraints" in expected or explorer.extract(matrix, cone).verdict == "none"
        return
    for atoms in (
        found.atoms,
        explorer.extract(matrix, cone),
        explorer.decompose(matrix, cone).atoms,
    ):
        assert_rule(atoms, np.ravel(expected["points"]), expected["weights"], 1e-9)


@pytest.mark.parametrize("unit", [1, 1e-2, 1e-4, 1e-9, 1e7])
def test_six_moments_of_a_lognormal_give_three_nodes_in_any_unit(unit):
    plain = explorer.extract(*listed([math.exp(k * k / 2) for k in range(6)]))
    matrix, cone = listed([1e9 * math.exp(k * k / 2) * unit**k for k in range(6)])
    found, result = explorer.extract(matrix, cone), explorer.decompose(matrix, cone)
    assert found.verdict == "many" and "solve" not in found.summary + result.summary
    for atoms in (found, result.atoms, explorer.find_measure(matrix, cone).atoms):
        order = plain.points[:, 0].argsort()
        assert_rule(atoms, unit * plain.points[order, 0], 1e9 * plain.weights[order], 1e-12)


@pytest.mark.parametrize("count", [5, 15, 30])
def test_gauss_hermite_to_the_digits_that_are_stated(count):
    moments = [(k % 2 == 0) * math.prod(range(1, k, 2)) for k in range(2 * count)]
    found, (nodes, weights) = explorer.extract(*listed(moments)), special.roots_hermitenorm(count)
    assert found.digits >= {5: 12, 15: 8, 30: 2}[count]
    assert_rule(found, nodes, weights / weights.sum(), found.errors[0] / nodes.max())


def test_where_the_digits_run_out_the_nodes_stop_and_a_measure_is_still_found():
    moments = [1 / (k + 1) for k in range(60)]
    matrix, cone = listed(moments)
    found, measure = explorer.extract(matrix, cone), explorer.find_measure(matrix, cone).atoms
    nodes = special.roots_sh_legendre(len(found.points))[0]
    assert found.degree == 2 * len(nodes) - 1 < 59 and "too few digits" in found.summary
    assert np.abs(np.sort(found.points[:, 0]) - nodes).max() < found.errors[0]
    np.testing.assert_allclose(measure.weights @ measure.points ** np.arange(60), moments, 1e-9)


@pytest.mark.parametrize("unit", [1, 1e-7, 1e5])
@pytest.mark.parametrize(
    ("moments", "constraints"),
    [
        ([1, 1, 0.9, 1, 2], ()),
        ([1, 1, 1, 2], ()),
        ([1, 1, 1, 1, 2], ()),
        ([-1, 0, 1], ()),
        ([0, 0, 1], ()),
        ([1, 1, 2, 3], "x >= 0"),
        ([1, 0, 1], "x >= 0"),
        ([1, 1, 2, 4, 9], "x >= 0"),
        ([1, 0.5, 0.6], "0 <= x <= {unit}"),
        ([1, 0.5, 0.3, 0.26], "x*({unit} - x) >= 0"),
        ([1, 0.5, 0.3], "x*({unit} - x) = 0"),
    ],
)
def test_impossible_moments_are_disproved_in_any_unit(moments, constraints, unit):
    moments = [float(Fraction(repr(m)) * Fraction(repr(unit)) ** k) for k, m in enumerate(moments)]
    constraints = constraints and constraints.format(unit=unit)
    assert_disproved(explorer.find_measure(*listed(moments), constraints=constraints), moments)


@pytest.mark.parametrize("count", [4, 5, 12, 13])
@pytest.mark.parametrize("constraints", ["0 <= x <= 1", "t*(1 - t) >= 0", ["x >= 0"]])
def test_a_measure_on_an_interval_has_every_moment(count, constraints):
    moments = [1 / (2 * k + 1) for k in range(count)]  # The density 1 / (2 √x).
    atoms = explorer.find_measure(*listed(moments), constraints=constraints).atoms
    assert len(atoms.weights) == (count + 1) // 2 and atoms.points.min() >= 0
    assert atoms.points.max() <= 1 or isinstance(constraints, list)
    np.testing.assert_allclose(atoms.weights @ atoms.points ** np.arange(count), moments, 1e-12)


@pytest.mark.parametrize("top", [3, 4, 5])
def test_a_measure_on_a_disc(top):
    draw = np.random.default_rng(top)
    angles, radii = draw.uniform(0, 7, 30), draw.uniform(0.6, 1, 30)
    matrix, cone, moments = of_atoms((radii * [np.cos(angles), np.sin(angles)]).T, np.ones(30), top)
    atoms = explorer.find_measure(matrix, cone, constraints="x^2 + y^2 <= 1").atoms
    again = survey.moments_of(atoms.points, atoms.weights, top)
    assert (atoms.points**2).sum(axis=1).max() <= 1 + 1e-10
    assert max(abs(again[e] - moments[e]) for e in moments) < 1e-10
    assert_disproved(explorer.find_measure(matrix, cone, constraints="x^2 + y^2 <= 0.6"), moments)


def test_a_proof_may_need_a_higher_degree_than_the_moments_have():
    """One atom is outside the disc, and no localising matrix of degree 4 shows it."""
    points = np.array([[0.8, 0.7], [-0.5, 0.1], [0.1, -0.4], [0.4, 0.6]])
    matrix, cone, moments = of_atoms(points, np.ones(4), 4)
    inner = np.c_[np.ones(4), points]
    assert np.linalg.eigvalsh((inner.T * (1 - (points**2).sum(axis=1))) @ inner)[0] > 0
    assert_disproved(explorer.find_measure(matrix, cone, constraints="x^2 + y^2 <= 1"), moments)


@pytest.mark.parametrize("units", [(1, 1), (1e-6, 1e3)])
def test_an_indefinite_matrix_gets_its_square(units):
    cone = explorer.MomentCone(n=2, d=2)
    points, weights = cone.sample(5, 1).points * units, [1, 1, 1, 1, -0.2]
    found = explorer.find_measure(cone.matrix(points, weights), cone)
    assert "the square of" in found.summary
    assert_disproved(found, survey.moments_of(points, weights, 4))


def test_nothing_of_a_list_is_set_aside(tmp_path):
    points, weights = np.array([[0.5, 1], [-1, 0.25], [40, 30]]), np.array([1, 1, 1e-10])
    matrix, cone, _ = of_atoms(points, weights, 6)
    found, result = explorer.extract(matrix, cone), explorer.decompose(matrix, cone)
    assert oracles.atom_error(found.points, points) < 1e-6 and found.degree == 6
    explorer.save_run(result, tmp_path / "run.npz")
    again = explorer.load_run(tmp_path / "run.npz")
    assert again.target.data.listed and again.summary == result.summary


@pytest.mark.slow
@settings(max_examples=40)
@given(
    st.integers(0, 10**6),
    st.integers(1, 3),
    st.sampled_from(survey.FAMILIES[:3]),
    st.booleans(),
    st.lists(st.floats(-9, 9), min_size=4, max_size=4),
)
def test_units_and_mass_change_no_verdict_and_map_the_points(seed, n, family, as_list, powers):
    draw, (mass, *units) = np.random.default_rng(seed), 10.0 ** np.array(powers[: n + 1])
    points, weights = draw.uniform(-1, 1, (3, n)), draw.uniform(0.2, 1, 3)
    if family == "heavy tails":
        points *= [[1], [10], [100]]
        weights *= [1, 1e-3, 1e-6]
    elif family == "light atoms":
        weights *= [1, 1e-5, 1e-10]
    plain = survey.Case("sound", family, points, weights, 6, 1, as_list, 17)
    answers = []
    for case, scale in ((plain, 1), (plain.in_units(np.array(units), mass), np.array(units))):
        matrix, cone = case.loaded()
        found, result = explorer.extract(matrix, cone), explorer.decompose(matrix, cone)
        measure = explorer.find_measure(matrix, cone)
        assert measure.verdict == "measure" and survey.judged_measure(case, measure)
        assert result.ray_ranks == [1, 1, 1] and len(found.points) == 3
        answers.append(
            ((found.verdict, result.verdict), found.points / scale, result.atoms.points / scale)
        )
    (verdicts, *before), (same, *after) = answers
    assert verdicts == same
    for first, second in zip(before, after, strict=True):
        assert first.shape == second.shape and oracles.atom_error(first, second) < 1e-3


@pytest.mark.parametrize("unit", [1e-9, 1e-3, 1e6])
def test_minimize_follows_a_change_of_units(unit):
    found = explorer.minimize(f"((x/{unit})^2 - 1)^2 + (y - 3x/{unit})^2")
    assert found.optimal and found.complete
    np.testing.assert_allclose(found.points, [[-unit, -3], [unit, 3]], rtol=1e-6)


@pytest.mark.parametrize(
    "seed",
    seeds.survey(48, 12, also=[1096, 1698, 2144, 2235, 4023, 6164, 6196, 7041, 24612, 40633]),
)
def test_a_sample_of_the_survey_holds_no_false_claim(seed):
    assert "FALSE" not in survey.outcomes(survey.case_of(seed)).values()


@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_light_atom_beside_a_heavy_one_is_no_ray_of_rank_two(n):
    cone = explorer.MomentCone(n=n, d=3)
    for seed in range(20):
        result = explorer.decompose(cone.matrix(cone.sample(2, seed).points, [0.9, 7e-11]), cone)
        assert result.complete and set(result.ray_ranks) == {1}


def test_a_negative_variance_has_no_points_and_says_why():
    loaded = read("1 2 3")
    found = explorer.extract(loaded.matrix, loaded.cone)
    assert found.verdict == "none" and "No measure: the square of" in found.summary
