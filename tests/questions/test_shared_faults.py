"""The cases of ../shared/faults.json, other than those of `decompose`."""

import json
import re

import numpy as np
import pytest

import explorer
from tests import oracles

CALLS = ("minimize", "extract", "find_measure", "extract_operators")
CASES = [case for call in CALLS for case in oracles.shared_list("faults.json", call=call)]


def answer(case, folder):
    """The result, and the cone of a file."""
    call, options = getattr(explorer, case["call"]), case.get("options", {})
    if case["call"] == "minimize":
        return call(case["input"], **options), None
    text = case["input"] if isinstance(case["input"], str) else json.dumps(case["input"])
    (folder / "input").write_text(text, encoding="utf-8")
    matrix, cone = explorer.load(folder / "input", **case.get("load", {}))
    return call(matrix, cone, **options), cone


@pytest.mark.parametrize("case", CASES)
def test_each_shared_fault(case, tmp_path):
    expected = case["expected"]
    try:
        found, cone = answer(case, tmp_path)
    except explorer.InputError as error:
        assert "may_refuse" in expected and re.search(expected["may_refuse"], str(error)), error
        return
    assert expected.keys() != {"may_refuse"}, found.summary
    if "or_says" in expected and re.search(expected["or_says"], found.summary):
        return
    assert "never" not in expected or not re.search(expected["never"], found.summary)
    if "verdicts" in expected:
        assert found.verdict in expected["verdicts"]
    if "value" in expected:
        assert found.value == pytest.approx(expected["value"], abs=1e-6)
    if "points" in expected:
        assert len(found.points) == len(expected["points"]), found.summary
        assert oracles.atom_error(found.points, np.array(expected["points"], dtype=float)) < 2e-3
    if "variables" in expected:
        assert list(cone.variables) == expected["variables"]
    if "sizes" in expected:
        assert [len(part.state) for part in found.parts] == expected["sizes"], found.summary
    for point in expected.get("within_errors", ()):
        assert (np.abs(found.points - point) <= found.errors).all(axis=1).any(), found.errors
