import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.cli import main
from tests import oracles

ASSETS = Path(__file__).parents[2] / "assets"


def run(capsys, *arguments):
    status = main([str(argument) for argument in arguments])
    return status, *capsys.readouterr()


@pytest.mark.parametrize("path", oracles.case_files())
def test_shared_cases(path, capsys):
    expected = oracles.expected_of(path)
    status, output, error = run(capsys, "decompose", path, "--json")
    if "refused" in expected:
        assert (status, output) == (2, "") and expected["refused"] in error
        return
    if "degree" in expected:
        assert json.loads(output)["suggested_degree"] == expected["degree"]
        status, output, _ = run(capsys, "decompose", path, "--json", "--degree", expected["degree"])
    assert status == 0
    oracles.assert_expected(json.loads(output), expected)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", [], "empty"),
        ("1,2,3\n2,5\n3,6,9", [], "ragged"),
        ("1,NaN\nNaN,1", [], "NaN"),
        ("1,1j\n-1j,1", [], "complex"),
        ("1,2,3\n2,5,6", [], "not square"),
        ("1,0\n0,1", ["--n", "2", "--d", "2"], "wrong size"),
        ("1,0\n0,1", ["--degree", "2"], "above"),
        ("1,0\n0,1", ["--tolerance", "-1"], "tolerance"),
        ("1,0\n0,-1", [], "outside the cone"),
    ],
)
def test_refusals_exit_with_2_and_the_cause(text, options, cause, tmp_path, capsys):
    (tmp_path / "in.csv").write_text(text)
    status, output, error = run(capsys, "decompose", tmp_path / "in.csv", *options)
    assert (status, output) == (2, "") and cause in error


def test_the_real_process_reads_a_pipe_and_shows_no_traceback(tmp_path):
    command = [sys.executable, "-m", "explorer", "decompose"]
    piped = subprocess.run([*command, "-"], input=b"[1 1 1; 1 1 1; 1 1 1]", capture_output=True)
    assert piped.returncode == 0 and b"Unique atoms" in piped.stdout
    missing = subprocess.run([*command, str(tmp_path / "none")], capture_output=True)
    assert (
        missing.returncode == 2
        and b"No such file" in missing.stderr
        and b"Traceback" not in missing.stderr
    )


def test_an_incomplete_run_exits_with_1(tmp_path, capsys):
    np.save(tmp_path / "x.npy", oracles.planted_matrix(explorer.MomentCone(n=3, d=2), 6)[0])
    status, output, _ = run(
        capsys, "decompose", tmp_path / "x.npy", "--rank", 3, "--tolerance", 1e-9
    )
    assert status == 1 and "Could not be verified" in output


def test_results_are_written_and_reopen(tmp_path, capsys):
    sample, saved = ASSETS / "five-atoms-matlab.txt", tmp_path / "run.npz"
    first = run(
        capsys,
        "decompose",
        sample,
        "--json",
        "--seed",
        3,
        "--save",
        saved,
        "--atoms",
        tmp_path / "a.csv",
    )
    second = run(capsys, "decompose", saved, "--json")
    assert json.loads(first[1])["points"] == json.loads(second[1])["points"]
    assert np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=1).shape == (5, 5)


def test_the_sample_files_hold_the_same_atoms(capsys):
    points = explorer.load(ASSETS / "five-atoms.json")
    known = json.loads((ASSETS / "five-atoms.json").read_text())["points"]
    assert points[1] == explorer.MomentCone(n=3, d=2)
    for name, options in [
        ("five-atoms-matlab.txt", []),
        ("five-atoms-yalmip.csv", ["--order", "yalmip"]),
        ("five-atoms-labelled.csv", []),
    ]:
        answer = json.loads(run(capsys, "decompose", ASSETS / name, "--json", *options)[1])
        assert answer["unique"] and oracles.atom_error(answer["points"], known) < 0.02


@pytest.mark.slow
def test_sweep_prints_its_summary(capsys):
    status, output, error = run(
        capsys, "sweep", "--n", 2, "--d", 2, "--sizes", "2-3,6", "--trials", 4, "--workers", 1
    )
    rows = [line.split()[:4] for line in output.splitlines()[2:]]
    assert status == 0 and rows == [
        ["2", "4", "4", "0"],
        ["3", "4", "4", "0"],
        ["6", "4", "0", "0"],
    ]
    assert "12/12" in error


def test_extract_prints_trusted_digits_and_decompose_names_it(tmp_path, capsys):
    path, cone = tmp_path / "my solver.npy", explorer.MomentCone(n=1, d=3)
    np.save(path, (cone.matrix([[-1 / 3], [0.7]]) + np.diag([0, 0, 0, 5])).round(6))
    status, output, _ = run(capsys, "extract", path)
    assert status == 0 and "up to degree 4" in output
    assert "-0.33" in output and "-0.333333" not in output
    answer = json.loads(run(capsys, "extract", path, "--json")[1])
    assert sorted(answer["points"]) == [pytest.approx([x], abs=1e-5) for x in (-1 / 3, 0.7)]
    assert (answer["degree"], answer["route"], answer["verdict"]) == (4, "flat", "unique")
    assert f"moment-explorer extract '{path}'" in run(capsys, "decompose", path)[1]
    assert "extract" not in run(capsys, "decompose", ASSETS / "five-atoms-matlab.txt")[1]
    np.save(path, -np.eye(4))
    assert run(capsys, "extract", path)[0] == 2
