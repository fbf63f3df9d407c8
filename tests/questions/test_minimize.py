import json

import numpy as np
import pytest

import explorer
from benchmarks import problems
from explorer.models.problems import QUESTIONS
from explorer.models.snippets import python_code
from tests import oracles
from tests.cli.test_commands import run

RELAXATIONS = sorted((oracles.CASES.parent / "relaxations").glob("*.json"))
LOOSE = QUESTIONS["A loose relaxation"]


def constraints_of(problem):
    return [f"{g} >= 0" for g in problem["inequalities"]] + [
        f"{h} == 0" for h in problem["equalities"]
    ]


@pytest.mark.slow
@pytest.mark.skipif(not RELAXATIONS, reason="../shared/relaxations is absent")
def test_the_shared_problems():
    cases = [case for path in RELAXATIONS if "problem" in (case := json.loads(path.read_text()))]
    distinct = {
        (c["problem"]["minimize"], *constraints_of(c["problem"])): c
        for c in sorted(cases, key=lambda c: "points" in c["expected"])
    }
    missed = []
    for (objective, *constraints), case in distinct.items():
        found, expected = explorer.minimize(objective, constraints), case["expected"]
        assert found.bound <= case["problem"]["optimum"] + 1e-6
        assert not found.optimal or found.value == pytest.approx(
            case["problem"]["optimum"], abs=1e-6
        )
        if "continuum" in expected:
            assert found.optimal and found.continuum
        elif "points" in expected:
            same = found.complete and len(found.points) == len(expected["points"])
            if not same or oracles.atom_error(found.points, expected["points"]) >= 1e-5:
                missed.append(objective)
    assert missed == []


@pytest.mark.parametrize("seed", range(8))
def test_planted_minimisers(seed):
    assert problems.outcome(seed) == "all minimisers"


@pytest.mark.parametrize(
    ("objective", "constraints", "points", "value"),
    [
        ("x + y", ["x^2 + y^2 = 2"], [[-1, -1]], -2),
        ("(t - 1000)^4 + (s + 0.001)^2", [], [[-0.001, 1000]], 0),
        ("1e-8(x^2 - 1e6)^2", [], [[-1000], [1000]], 0),
        ("x^2 (x - 100)^2 + 1e-3 (x - 100)^2", [], [[100]], 0),
        ("x^2 + y^2", "x*y == 1", [[-1, -1], [1, 1]], 2),
    ],
)
def test_closed_forms(objective, constraints, points, value):
    found = explorer.minimize(objective, constraints)
    assert found.optimal and not found.continuum and found.value == pytest.approx(value, abs=1e-6)
    assert 0 <= found.value - found.bound <= found.tolerance
    np.testing.assert_allclose(found.points, points, rtol=1e-6)


def test_the_bound_rises_with_the_order_and_a_loose_one_is_not_optimal():
    found = [explorer.minimize(LOOSE.objective, LOOSE.listed, order=k) for k in (2, 3, 4)]
    assert [f.status for f in found] == ["gap", "gap", "optimal"] and "The gap is 1.49" in found[
        0
    ].summary
    np.testing.assert_allclose([f.bound for f in found], [-7, -20 / 3, -5.50801], atol=1e-3)
    assert found[0].matrix[0, 1:3].sum() == pytest.approx(7, abs=1e-5)


@pytest.mark.parametrize(
    ("objective", "constraints", "status", "said"),
    [
        ("x", ["x >= 1", "x <= 0"], "infeasible", "no solution"),
        ("x", ["x^2 + 1 = 0"], "infeasible", "no solution"),
        ("x", [], "unbounded", "Add a ball"),
        ("x^4 y^2 + x^2 y^4 - 3x^2 y^2 + 1", [], "unbounded", "x^2 + y^2 <= 100"),
        ("(x^2 + y^2 - 1)^2", [], "optimal", "continuum"),
    ],
)
def test_outcomes_are_told_apart(objective, constraints, status, said):
    found = explorer.minimize(objective, constraints)
    assert found.status == status and said in found.summary and not found.complete


def test_an_infimum_that_is_not_attained_is_not_optimal():
    found = explorer.minimize("(x*y - 1)^2 + y^2", order=2)
    assert not found.optimal and found.bound <= 0


@pytest.mark.parametrize("options", [{"max_iter": 4}, {"no_such_option": 1}])
def test_an_inaccurate_or_failed_solve_gives_no_certificate(options, monkeypatch):
    monkeypatch.setattr(
        "explorer.engine.sdp.through_cvxpy.RELAXATION_OPTIONS", {"CLARABEL": options}
    )
    found = explorer.minimize("x^4 - 2x^2 + y^2 - 2y + 2", order=2)
    assert found.status == "failed" and found.bound == -np.inf and abs(found.value) < 1e-9
    # A sum of squares that reaches 0 needs no solver, though a complete list does.
    found = explorer.minimize("(x^2 - 1)^2 + (y - 1)^2", order=2)
    assert found.optimal and found.scope is None and found.value == 0


@pytest.mark.slow
def test_extract_applies_the_same_test():
    loose, tight = (explorer.minimize(LOOSE.objective, LOOSE.listed, order=k) for k in (2, 4))
    problem = {"objective": LOOSE.objective, "constraints": LOOSE.listed}
    assert len(explorer.extract(loose.matrix, loose.cone).points) == 1
    found = explorer.extract(loose.matrix, loose.cone, **problem)
    assert found.optimal is False and not len(found.points) and "infeasible" in found.summary
    found = explorer.extract(tight.matrix, tight.cone, **problem)
    assert found.optimal and oracles.atom_error(found.points, tight.points) < 1e-8
    local = tight.cone.matrix([[3, 0]])
    assert not explorer.extract(local, tight.cone, **problem).optimal
    with pytest.raises(explorer.InputError, match="variables are a, b, c"):
        explorer.extract(tight.matrix, tight.cone, objective="a + b + c")


@pytest.mark.slow
@pytest.mark.parametrize("title", QUESTIONS)
def test_each_example_decomposes_and_its_python_repeats_it(title):
    model = explorer.DecompositionModel(problem=QUESTIONS[title])
    model.run()
    names = {}
    exec(python_code(model), names)
    assert model.result.complete and names["result"].ray_ranks == model.result.ray_ranks
    if (found := model.source.answer.minimum).complete:
        assert oracles.atom_error(model.result.atoms.points, found.points) < 1e-8


def test_the_command_takes_a_leading_minus(tmp_path, capsys):
    status, output, _ = run(capsys, "minimize", "-x^2", "--subject-to", "-1<=x<=2", "--json")
    answer = json.loads(output)
    assert status == 0 and answer["optimal"] and answer["points"] == [[pytest.approx(2)]]
    (tmp_path / "answer.json").write_text(output)
    problem = ["--minimize", "-x^2", "--subject-to", "-1<=x<=2"]
    assert "Optimal, if" in run(capsys, "extract", tmp_path / "answer.json", *problem)[1]
    assert run(capsys, "minimize", "x")[0] == 1 and run(capsys, "minimize", "x +")[0] == 2
