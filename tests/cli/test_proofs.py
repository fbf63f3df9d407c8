import json
from pathlib import Path

import numpy as np
import pytest

import explorer
from tests import oracles
from tests.cli.test_commands import ASSETS, run

STORED = Path(__file__).parents[1] / "files" / "certificate-v1.json"


def test_measure_writes_a_proof_that_verify_accepts(tmp_path, capsys):
    ray, path = explorer.example("rank-7").matrix, tmp_path / "proof.json"
    np.save(tmp_path / "ray.npy", ray)
    status, output, _ = run(capsys, "measure", tmp_path / "ray.npy", "--certificate", path)
    assert status == 0 and "No measure" in output and "x⁶" in output
    oracles.assert_proof(json.loads(path.read_text()), ray, 2, 3)
    for proof in (path, STORED):
        assert run(capsys, "verify", proof)[0] == 0
    answer = json.loads(run(capsys, "measure", ASSETS / "five-atoms-matlab.txt", "--json")[1])
    assert (answer["verdict"], len(answer["points"]), answer["certificate"]) == ("measure", 5, None)
    np.save(tmp_path / "far.npy", explorer.example("infinity").matrix)
    assert "No measure" in run(capsys, "measure", tmp_path / "far.npy")[1]


def negated(content, *parts):
    for part in parts:
        key = next(key for key in content[part] if key != "exponents")
        flip = np.vectorize(
            lambda text: text[1:] if text[0] == "-" else f"-{text}", otypes=[object]
        )
        content[part][key] = flip(content[part][key]).tolist()


def changed(path, value):
    def change(content):
        for key in path[:-1]:
            content = content[key]
        content[path[-1]] = value

    return change


@pytest.mark.parametrize(
    ("tamper", "status", "claim"),
    [
        (changed(["polynomial", "coefficients", 0], "1/7"), 1, "is not the product"),
        (changed(["product", "gram", 0, 1], "1/7"), 1, "not symmetric"),
        (
            lambda c: negated(c, "polynomial", "product", "functional"),
            1,
            "product's Gram matrix is not PSD",
        ),
        (
            lambda c: negated(c, "polynomial", "multiplier", "functional"),
            1,
            "multiplier's Gram matrix is not PSD",
        ),
        (changed(["multiplier"], {"exponents": [], "gram": []}), 1, "multiplier is 0"),
        (lambda c: negated(c, "functional"), 1, "not negative on the polynomial"),
        (changed(["functional", "moments", 0], "-1000"), 1, "moment matrix is not PSD"),
        (changed(["functional", "exponents", 1], [9, 9, 9]), 1, "lacks a moment"),
        (changed(["functional", "exponents", 1], [0, 0, 0]), 2, "twice"),
        (changed(["functional", "exponents", 1], [1]), 2, "differ in length"),
        (changed(["polynomial", "exponents", 0], [-2, 0, 0]), 2, "no list of exponents"),
        (changed(["polynomial", "coefficients", 0], 0.5), 2, "is a float"),
        (changed(["polynomial", "coefficients", 0], "1e999999999"), 2, "not a fraction"),
        (changed(["polynomial", "coefficients", 0], "1/0"), 2, "not a fraction"),
        (changed(["product", "gram", 0], []), 2, "rows and columns"),
        (changed(["product"], 3), 2, "lacks a list"),
        (changed(["version"], 3), 2, "upgrade"),
        (changed(["padding"], "x" * 9_000_000), 2, "Too large"),
    ],
)
def test_a_tampered_proof_is_rejected_with_the_claim_that_fails(
    tamper, status, claim, tmp_path, capsys
):
    content = json.loads(STORED.read_text())
    tamper(content)
    (tmp_path / "proof.json").write_text(json.dumps(content))
    found, output, error = run(capsys, "verify", tmp_path / "proof.json")
    assert found == status and claim in output + error


def test_the_atlas_of_one_cone(capsys):
    assert "| 4 | 2 | 8–9 | 6, 8–9 | 6, 8–9 | 7 |" in run(capsys, "atlas", "--n", 4, "--d", 2)[1]


def test_a_proof_on_a_set_is_tied_to_its_moments(tmp_path, capsys):
    bad, good, proof = (tmp_path / name for name in ("bad.txt", "good.txt", "proof.json"))
    bad.write_text("1 1 2 3")
    good.write_text("1 1 2 6")
    arguments = "--subject-to", "x >= 0", "--certificate", proof
    assert "No measure on the set" in run(capsys, "measure", bad, *arguments)[1]
    for path in (proof, STORED.with_name("certificate-v2.json")):
        status, output, _ = run(capsys, "verify", path, "--matrix", bad)
        assert (
            status == 0 and "no measure where x ≥ 0" in output and "p = x³ − 4 x² + 4 x" in output
        )
        status, output, _ = run(capsys, "verify", path, "--matrix", good)
        assert status == 1 and "not for this matrix" in output
    assert "was left in place" in run(capsys, "measure", good, *arguments)[1]
    assert "not tied" in run(capsys, "verify", proof)[1]
    assert run(capsys, "verify", STORED, "--matrix", good)[0] == 1


@pytest.mark.parametrize(
    ("moments", "tamper", "status", "claim"),
    [
        ("1 1 2 3", changed(["inequalities", 0, "coefficients", 0], "-1"), 1, "do not add up"),
        ("1 1 2 3", changed(["squares", 0, "constraints"], []), 1, "do not add up"),
        ("1 1 2 3", changed(["squares", 0, "constraints"], [1]), 2, "does not number"),
        ("1 1 2 3", changed(["functional", "moments", 2], "9"), 1, "not negative"),
        ("1 1 1 2", changed(["functional", "moments", 0], "2"), 1, "should have the mean 0"),
        ("1 1 1 2", changed(["vanishing"], []), 1, "do not add up"),
        ("1 1 1 2", changed(["vanishing", 0], 7), 2, "lacks a list"),
    ],
)
def test_a_tampered_proof_on_a_set_is_rejected(moments, tamper, status, claim, tmp_path, capsys):
    (tmp_path / "list.txt").write_text(moments)
    output = run(capsys, "measure", tmp_path / "list.txt", "--subject-to", "x >= 0", "--json")[1]
    tamper(content := json.loads(output)["certificate"])
    (tmp_path / "proof.json").write_text(json.dumps(content))
    found, output, error = run(capsys, "verify", tmp_path / "proof.json")
    assert found == status and claim in output + error


def test_a_square_with_a_negative_gram_matrix_proves_nothing(tmp_path, capsys):
    content = json.loads(STORED.with_name("certificate-v2.json").read_text())
    content["polynomial"] = {"exponents": [[0]], "coefficients": ["-1"]}
    content["functional"] = {"exponents": [[0]], "moments": ["1"]}
    content["squares"] = [{"constraints": [], "exponents": [[0]], "gram": [["-1"]]}]
    (tmp_path / "proof.json").write_text(json.dumps(content))
    assert "is not PSD" in run(capsys, "verify", tmp_path / "proof.json")[1]


def test_cheap_checks_come_before_exact_elimination(monkeypatch, tmp_path, capsys):
    monkeypatch.setattr("explorer.checks.proofs.is_psd", None)
    for parts in (["functional"], ["polynomial", "product", "functional"]):
        negated(content := json.loads(STORED.read_text()), *parts)
        (tmp_path / "proof.json").write_text(json.dumps(content))
        assert run(capsys, "verify", tmp_path / "proof.json")[0] == 1
