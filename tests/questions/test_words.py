"""Moment matrices of operators; and what both they and blocks do in files and other functions."""

import json
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer
from benchmarks import cones
from explorer.algebra.words import Relations
from explorer.files.reports import ray_report
from tests import oracles
from tests.cli.test_commands import run
from tests.seeds import survey

SHARED = oracles.CASES.parent / "blocks" / "chsh_clarabel.json"
CHSH = explorer.example("chsh").cone


def tilted(mean, alpha):
    return (
        alpha * mean("A1")
        + mean("A1", "B1")
        + mean("A1", "B2")
        + mean("A2", "B1")
        - mean("A2", "B2")
    )


def value_of(part, alpha=0):
    def mean(*names):
        return np.linalg.multi_dot([part.state, *map(part.operators.get, names), part.state])

    a1, a2, b1, b2 = part.operators.values()
    for operator in (a1, a2, b1, b2):
        np.testing.assert_allclose(operator @ operator.T, np.eye(len(a1)), atol=1e-6)
    for a, b in product((a1, a2), (b1, b2)):
        np.testing.assert_allclose(a @ b, b @ a, atol=1e-6)
    assert np.linalg.norm(part.state) == pytest.approx(1)
    return tilted(mean, alpha)


@pytest.mark.skipif(not SHARED.exists(), reason="../shared/blocks is absent")
def test_the_shared_relaxation_gives_tsirelsons_value(capsys):
    (part,) = explorer.extract_operators(*explorer.load(SHARED)).parts
    assert value_of(part) == pytest.approx(np.sqrt(8), abs=1e-6)
    status, output, _ = run(capsys, "extract", SHARED, "--json")
    assert status == 0 and np.shape(json.loads(output)["parts"][0]["operators"]["B2"]) == (4, 4)


def test_the_command_prints_the_operators_of_a_file_of_words(tmp_path, capsys):
    chsh, path = explorer.example("chsh"), tmp_path / "chsh.json"
    words = {"words": chsh.cone.labels, "relations": chsh.cone.relations}
    path.write_text(json.dumps({"matrix": chsh.matrix.tolist(), **words}))
    status, output, _ = run(capsys, "extract", path, "--json")
    parts = json.loads(output)["parts"]
    assert status == 0 and [part["weight"] for part in parts] == pytest.approx([0.7, 0.3])
    operator = np.array(parts[0]["operators"]["B2"])
    np.testing.assert_allclose(operator @ operator, np.eye(4), atol=1e-9)
    assert ["weight", "0.7"] in map(str.split, run(capsys, "extract", path)[1].splitlines())
    status, _, error = run(capsys, "extract", path, "--minimize", "x")
    assert status == 2 and "does not apply to a matrix of words" in error


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize(
    ("alpha", "solver"), list(product([0, 0.5, 0.9, 1, 1.5], ["CLARABEL", "SCS"]))
)
def test_tilted_inequalities_attain_their_known_maximum(alpha, solver):
    def cost(blocks):
        return -tilted(lambda *names: blocks[0][0, CHSH.labels.index("*".join(names))], alpha)

    (matrix,) = cones.relaxed(CHSH, cost, solver)
    (part,) = explorer.extract_operators(matrix, CHSH).parts
    assert value_of(part, alpha) == pytest.approx(np.sqrt(8 + 2 * alpha**2), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_seven_tuples_come_back_where_flatness_allows_six(seed):
    cone = cones.free_words(3, 3)
    planted = cones.planted_tuples(cone, 2, 7, np.random.default_rng(seed))
    assert np.linalg.matrix_rank(sum(planted)) == 14 > cones.free_words(3, 2).size
    found = explorer.extract_operators(sum(planted), cone)
    assert found.verdict == "many" and cones.error_of(found, cone, planted) < 1e-8


def test_a_mixed_state_is_one_split_of_many():
    cone, operators = cones.free_words(2, 3), {"X1": np.diag([1.0, -1]), "X2": np.ones((2, 2)) / 2}
    found = explorer.extract_operators(
        sum(cone.matrix(state, operators) for state in np.eye(2)), cone
    )
    assert (
        found.verdict == "many" and len(found.parts) == 2 and "one split of many" in found.summary
    )


def test_a_matrix_that_is_not_flat_gets_the_reason():
    cone = cones.free_words(2, 2)
    (matrix,) = cones.planted_tuples(cone, 9, 1, np.random.default_rng(0))
    found = explorer.extract_operators(matrix, cone)
    assert (found.verdict, found.parts) == ("none", ())
    assert "rank is 7, and only 3" in found.summary and "words of 3 letters" in found.summary


def test_projectors_that_exclude_each_other():
    words = ["1", *map("*".join, (w for k in (1, 2) for w in product("PQR", repeat=k)))]
    cone = explorer.WordCone(words, "P^2 = P; Q*Q == Q; R² - R = 0; P Q = 0")
    axis = np.array([1, 2, 2]) / 3
    operators = {"P": np.diag([1.0, 0, 0]), "Q": np.diag([0.0, 1, 0]), "R": np.outer(axis, axis)}
    matrix = cones.moments_of(cone, np.array([0.6, 0.48, -0.64]), operators)
    found = explorer.extract_operators(matrix, cone)
    assert found.verdict == "unique" and cones.error_of(found, cone, [matrix]) < 1e-9
    assert np.abs(found.parts[0].operators["P"] @ found.parts[0].operators["Q"]).max() < 1e-9


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from("ABPQ"), max_size=9).map(tuple))
def test_a_reduced_word_is_the_same_operator(word):
    relations = Relations.read(["A^2 = 1", "P^2 = P", "P*Q = 0", "[A, P] = 0", "Q*A = A*Q"], "ABPQ")
    factors = {
        "A": ([[0, 1], [1, 0]], np.eye(3)),
        "P": (np.eye(2), np.diag([1, 0, 0])),
        "Q": (np.eye(2), np.diag([0, 2, 3])),
    }
    operators = {name: np.kron(*pair) for name, pair in factors.items()}
    operators["B"] = np.add.outer(np.arange(6), np.arange(6)) ** 2 % 5

    def value(word):
        return np.linalg.multi_dot([np.eye(6), np.eye(6), *map(operators.get, word)])

    reduced = relations.reduced(word)
    assert np.array_equal(value(word), np.zeros((6, 6)) if reduced is None else value(reduced))
    assert reduced is None or relations.reduced(reduced) == reduced


@pytest.mark.parametrize(
    "relation", ["A*B = -B*A", "A + B = 1", "A^3 = A", "A^2 = 0", "A*B = A", "A*C = 0", "A*B"]
)
def test_other_relations_are_refused_by_name(relation):
    with pytest.raises(explorer.InputError) as refused:
        explorer.WordCone(["1", "A", "B"], [relation])
    assert repr(relation) in str(refused.value)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["A", "B"], "include 1"),
        (["1", "A + B"], "is no word"),
        (["1", "A^13"], "12 letters"),
        (["1"] * 151, "limit is 150"),
        (None, "list of text"),
    ],
)
def test_bad_words_are_refused(words, cause):
    with pytest.raises(explorer.InputError, match=cause):
        explorer.WordCone(words)


@pytest.mark.parametrize("seed", survey(8, 3, also=[132]))
def test_a_sample_of_the_survey(seed):
    assert cones.words_outcome(seed) != "FALSE"


@pytest.mark.parametrize("name", ["chain", "chsh"])
def test_a_run_and_a_ray_are_saved_and_reopened(name, tmp_path):
    example = explorer.example(name)
    result = explorer.decompose(example.matrix, example.cone)
    explorer.save_run(result, tmp_path / "run.npz")
    stored = Path(__file__).parents[1] / "files" / f"run-v3-{name}.npz"
    for again in map(explorer.load_run, (tmp_path / "run.npz", stored)):
        assert again.cone == example.cone and again.verdict == "unique"
        assert sorted(again.ray_ranks) == sorted(result.ray_ranks)
    (tmp_path / "ray.json").write_text(json.dumps(ray_report(result.steps[0], example.cone)))
    for path, matrix in (("run.npz", example.matrix), ("ray.json", result.steps[0].ray)):
        read, cone = explorer.load(tmp_path / path)
        assert cone == example.cone and np.allclose(read, matrix, atol=1e-12)


@pytest.mark.parametrize("name", ["chain", "chsh"])
def test_functions_that_do_not_apply_say_so(name):
    example = explorer.example(name)
    matrix, cone = example.matrix, example.cone
    other = explorer.extract if name == "chsh" else explorer.extract_operators
    asked = [(f, matrix, cone) for f in (other, explorer.find_measure, explorer.signed_atoms)]
    for function, *arguments in (
        *asked,
        (partial(explorer.sample_ray, rank=2), cone),
        (explorer.thresholds, cone),
    ):
        with pytest.raises(explorer.InputError, match=type(cone).__name__):
            function(*arguments)
