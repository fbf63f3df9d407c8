"""Block-diagonal moment matrices: reading, joining and stepping."""

import json
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

import explorer
from benchmarks import cones
from tests import oracles
from tests.cli.test_commands import run
from tests.seeds import survey

SHARED = oracles.CASES.parent / "blocks"
POINTS = np.array([[0.5, -0.75, 1.0], [-1.0, 0.25, 0.5]])
LABELS = [["1", "a", "b", "a^2", "a*b", "b^2"], ["1", "b", "c", "b^2", "b*c", "c^2"]]


def two_blocks(points=POINTS):
    cone = cones.chain_cone(3, 2)
    return cone.blocks_of(cone.matrix(points)), cone


def over(cliques, n, d=2):
    unit = np.eye(n, dtype=int)
    return explorer.BlockCone(
        explorer.MomentCone(len(c), d).monomials @ unit[list(c)] for c in cliques
    )


@pytest.mark.slow
@pytest.mark.skipif(not SHARED.exists(), reason="../shared/blocks is absent")
@pytest.mark.parametrize(
    "name", ["chain_clarabel.json", "chain_scs.json", "two_cliques.json", "sign_symmetry.txt"]
)
def test_the_shared_blocks(name):
    expected = [[0.5, -0.75], [-0.5, 0.75]]
    if name.endswith("json"):
        expected = json.loads((SHARED / name).read_text())["expected"]["points"]
    found = explorer.extract(*explorer.load(SHARED / name))
    assert len(found.points) == len(expected) and oracles.atom_error(found.points, expected) < 0.01


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("solver", ["CLARABEL", "SCS"])
def test_a_chain_of_forty_gives_all_its_minimisers(solver):
    blocks, cone, points = cones.chain_of_wells(40, solver, broken=(20,))
    found = explorer.extract(blocks, cone)
    assert (
        len(found.points) == 4
        and np.abs(points[:, None] - found.points).max(axis=2).min(axis=1).max() < 0.01
    )


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.sets(st.tuples(*[st.sampled_from([-1.0, 0.5])] * 4), min_size=1, max_size=5),
    st.permutations([(0, 1), (1, 2), (1, 3)]),
)
def test_the_join_is_every_point_whose_parts_are_in_the_cliques(points, cliques):
    cone, points = over(cliques, 4, 3), np.array(sorted(points))
    seen = [{tuple(point[list(clique)]) for point in points} for clique in cliques]
    corners = np.array(list(product([-1.0, 0.5], repeat=4)))
    expected = [
        p
        for p in corners
        if all(tuple(p[list(c)]) in own for c, own in zip(cliques, seen, strict=True))
    ]
    found = explorer.extract(matrix := cone.matrix(points), cone)
    assert len(found.points) == len(expected) and oracles.atom_error(found.points, expected) < 1e-6
    np.testing.assert_allclose(cone.matrix(found.points, found.weights), matrix, atol=1e-6)
    assert found.verdict != "unique" or len(expected) == len(points)


def test_an_exponential_join_is_counted_and_a_few_are_listed():
    cone = over([(j,) for j in range(40)], 40)
    found = explorer.extract(cone.matrix([np.ones(40), -np.ones(40)]), cone)
    assert f"There are {2**40:,} points" in found.summary and found.verdict == "likely"
    assert len(np.unique(found.points.round(6), axis=0)) == 256


def test_a_cycle_has_no_guarantee():
    cone = over([(0, 1), (1, 2), (0, 2)], 3)
    found = explorer.extract(cone.matrix(POINTS), cone)
    assert found.verdict == "likely" and "running intersection" in found.summary
    assert oracles.atom_error(found.points, POINTS) < 1e-8
    # Each pair has opposite signs, which no three numbers have.
    opposed = explorer.MomentCone(2, 2).matrix([[1, -1], [-1, 1]])
    found = explorer.extract([opposed] * 3, cone)
    assert found.verdict == "none" and "running intersection" in found.summary


def test_a_sign_symmetry_completes_term_sparse_blocks_and_nothing_else_does():
    cone = explorer.BlockCone([[[0, 0], [2, 0], [1, 1], [0, 2]], [[1, 0], [0, 1]]])
    found = explorer.extract(cone.matrix([[0.5, -0.75]]), cone)
    assert oracles.atom_error(found.points, [[0.5, -0.75], [-0.5, 0.75]]) < 1e-8
    assert found.verdict == "likely" and "Mirror images" in found.summary
    cone = explorer.BlockCone([[[0, 0], [1, 1]], [[0, 0], [1, 0]], [[0, 0], [0, 1]]])
    found = explorer.extract(cone.matrix([[0.5, -0.75], [1, 2]]), cone)
    assert found.verdict == "none" and "No block holds the moment of" in found.summary


def test_a_problem_tests_the_joined_points():
    blocks, cone = two_blocks(np.array([[1.0, 1, 1], [-1, -1, -1]]))
    assert explorer.extract(blocks, cone, objective="(x^2 - 1)^2 + (x - y)^2 + (y - z)^2").optimal


def printout(blocks):
    lines = [f"BlockDiagonalMomentMatrix with {len(LABELS)} blocks:"]
    for b, (labels, block) in enumerate(zip(LABELS, blocks, strict=False), 1):
        lines += [
            f"[{b}] Block with row/column basis:",
            f"   SubBasis{{Monomial}}([{', '.join(labels)}])",
        ]
        lines += [
            "  And entries in a 6×6 SymMatrix{Float64}:",
            *("  ".join(map(str, row)) for row in block),
        ]
    return "\n".join(lines)


def cell(items):
    array = np.empty(len(items), object)
    for j, item in enumerate(items):
        array[j] = item
    return array


def written(layout, folder, blocks):
    paths = [folder / "one"]
    if layout == "json":
        listed = [
            {"matrix": b.tolist(), "monomials": own} for b, own in zip(blocks, LABELS, strict=True)
        ]
        paths[0].write_text(json.dumps({"blocks": listed}))
    elif layout == "printout":
        paths[0].write_text(printout(blocks), encoding="utf-8")
    elif layout == "cells":
        savemat(
            paths[0],
            {"moment": cell(blocks), "basis": cell([cell(own) for own in LABELS])},
            appendmat=False,
        )
    elif layout == "structs":
        structs = [
            {"matrix": b, "monomials": rows}
            for b, rows in zip(blocks, two_blocks()[1].blocks, strict=True)
        ]
        savemat(
            paths[0], {"blocks": cell(structs), "variables": cell(list("abc"))}, appendmat=False
        )
    else:
        paths = [folder / "one", folder / "two"]
        for path, labels, block in zip(paths, LABELS, blocks, strict=True):
            np.savetxt(path, block, delimiter=",", header=",".join(labels), comments="")
    return paths


@pytest.mark.parametrize("layout", ["json", "printout", "cells", "structs", "files"])
def test_each_layout_is_read_and_a_disagreement_names_its_moment(layout, tmp_path, capsys):
    blocks, cone = two_blocks()
    paths = written(layout, tmp_path, blocks)
    matrix, read = explorer.load(paths)
    assert (
        read == cone
        and read.variables == ("a", "b", "c")
        and np.array_equal(matrix, cone.matrix(POINTS))
    )
    status, output, _ = run(capsys, "extract", *paths, "--json")
    assert status == 0 and oracles.atom_error(np.array(json.loads(output)["points"]), POINTS) < 1e-8
    blocks[1][3, 3] += 0.5
    status, _, error = run(capsys, "extract", *written(layout, tmp_path, blocks))
    assert status == 2 and "Blocks 1 and 2 disagree on the moment of b⁴" in error


def test_decompose_points_to_extract_with_every_file(tmp_path, capsys):
    paths = [tmp_path / "ab.json", tmp_path / "bc.json"]
    for path, block, labels in zip(paths, two_blocks()[0], LABELS, strict=True):
        leftover = np.diag([0, 0, 0, "a" in labels, 0, "c" in labels])
        path.write_text(json.dumps({"matrix": (block + leftover).tolist(), "monomials": labels}))
    _, output, _ = run(capsys, "decompose", *paths)
    assert "No point was read from 2 point rays" in output
    assert "For 2 points" in output and f"extract {paths[0]} {paths[1]}" in output


def test_a_printout_that_lacks_a_block_is_refused(tmp_path):
    (tmp_path / "cut").write_text(printout(two_blocks()[0][:1]), encoding="utf-8")
    with pytest.raises(explorer.InputError, match="announces 2 blocks"):
        explorer.load(tmp_path / "cut")


@pytest.mark.parametrize("rule", ["random", "atoms"])
def test_a_points_ray_has_one_rank_in_each_block_and_is_not_high(rule):
    example = explorer.example("chain")
    result = explorer.decompose(example.matrix, example.cone, rule=rule)
    assert (
        result.verdict == "unique"
        and result.ray_ranks == [4] * 4
        and "high" not in result.summary.lower()
    )
    np.testing.assert_allclose(
        example.cone.matrix(result.atoms.points, result.atoms.weights), example.matrix, atol=1e-9
    )


def test_blocks_without_a_measure_have_a_high_rank_ray():
    cone, opposed = (
        over([(0, 1), (1, 2), (0, 2)], 3),
        explorer.MomentCone(2, 2).matrix([[1, -1], [-1, 1]]),
    )
    result = explorer.decompose([opposed] * 3, cone)
    assert result.verdict == "no-measure" and result.ray_ranks == [6]


def test_independent_cliques_split_in_many_ways():
    cone = over([(0,), (1,)], 2)
    result = explorer.decompose(cone.matrix([[1, 1], [-1, -0.5]], [0.3, 0.7]), cone)
    assert result.verdict == "atomic" and result.steps[0].face_dim == 3


@pytest.mark.parametrize("seed", survey(12, 4))
def test_a_sample_of_the_survey(seed):
    assert "FALSE" not in cones.blocks_outcomes(seed)


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [
        ([], "same variables"),
        ([[[0], [1]], [[0, 0], [1, 1]]], "same variables"),
        ([[[1], [1]]], "twice"),
    ],
)
def test_bad_blocks_are_refused(blocks, cause):
    with pytest.raises(explorer.InputError, match=cause):
        explorer.BlockCone(blocks)


def test_limits_and_entries_outside_the_blocks():
    cone = cones.chain_cone(40, 3)
    with pytest.raises(explorer.InputError, match="up to 150 rows"):
        explorer.decompose(cone.matrix(np.ones((1, 40))), cone)
    with pytest.raises(explorer.InputError, match="not block-diagonal"):
        explorer.extract(np.ones((12, 12)), two_blocks()[1])


@pytest.mark.parametrize("other", [{"blocks": [{"size": 3}]}, {"words": 12}])
@pytest.mark.parametrize("content", [{"moments": [1, 0, 1]}, {"X": [[1, 0], [0, 1]]}])
def test_keys_that_mean_something_else_do_no_harm(content, other, tmp_path):
    (tmp_path / "own.json").write_text(json.dumps(content | other))
    assert explorer.load(tmp_path / "own.json")[1] == explorer.MomentCone(1, 1)
