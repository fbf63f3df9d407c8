"""The two promises, for what the release 21a46bf added."""

import json
from operator import attrgetter

import pytest

import explorer
from explorer.experiments import atlas
from explorer.ui.lessons.markdown import FILES
from tests import oracles
from tests.released import record, record_21a46bf, shared_outcomes
from tests.released.test_released import (
    assert_calls_bind,
    assert_flags_and_keys_remain,
    assert_same,
)

HERE = record_21a46bf.HERE


def pinned(name):
    return json.loads((HERE / f"{name}.json").read_text())


def test_released_calls_still_bind():
    assert_calls_bind(record_21a46bf.signatures(), pinned("signatures"))


def test_released_flags_and_keys_remain():
    assert_flags_and_keys_remain(record_21a46bf, pinned("flags"), pinned("keys"))


def test_documented_members_remain():
    cube, ray = explorer.example("beyond-flat"), explorer.example("rank-6")
    members = {
        explorer.MonomialCone([[0], [2]]): "n d size monomials labels",
        explorer.extract(cube.matrix, cube.cone): "points weights degree route errors digits "
        "verdict summary optimal",
        explorer.minimize("x^2"): "optimal status summary bound value tolerance points variables "
        "complete continuum order bounds matrix cone",
        explorer.find_measure(ray.matrix, ray.cone): "verdict atoms certificate.save summary",
    }
    for owner, names in members.items():
        assert len(attrgetter(*names.split())(owner)) == len(names.split())


@pytest.mark.parametrize(("link", "expected"), pinned("links").items(), ids=lambda v: f"{v}"[:50])
def test_a_released_link_opens_the_same_run(link, expected):
    assert_same(record_21a46bf.opened(link), expected)


def test_a_link_to_a_lesson_keeps_its_subject():
    for number, subject in enumerate(record_21a46bf.LESSONS):
        assert f"*{subject}" in FILES[number].read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "expected"), pinned("saved").items(), ids=lambda v: f"{v}"[:9])
def test_a_released_run_opens_whole(name, expected):
    assert record.answer(explorer.load_run(HERE / f"run-v2-{name}.npz")) == expected


def test_a_released_certificate_is_still_valid():
    path = HERE / "certificate-v1.json"
    oracles.assert_proof(json.loads(path.read_text()), explorer.example("rank-7").matrix, 2, 3)
    assert json.loads(record.printed("verify", path, "--json"))["valid"]


def test_a_released_atlas_still_opens(tmp_path, monkeypatch):
    (tmp_path / "atlas.json").write_bytes((HERE / "atlas-v1.json").read_bytes())
    monkeypatch.setattr(atlas, "FOLDER", tmp_path)
    assert atlas.stored_atlas.__wrapped__() == {(4, 2): [1, 6, 8, 9]}


def to_keep(kind):
    """A false answer cannot get worse."""
    return [(name, grade) for name, grade in pinned("outcomes")[kind].items() if grade != "false"]


def assert_no_worse(grade, released):
    assert shared_outcomes.GRADES.index(grade) >= shared_outcomes.GRADES.index(released), grade


@pytest.mark.slow
@pytest.mark.parametrize(("name", "released"), to_keep("relaxations"))
def test_no_shared_relaxation_fares_worse(name, released):
    if (path := shared_outcomes.relaxations().get(name)) is None:
        pytest.skip("it is not in ../shared/relaxations")
    assert_no_worse(shared_outcomes.of_relaxation(path), released)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "released"), to_keep("problems"))
def test_no_shared_problem_fares_worse(name, released):
    if (problem := shared_outcomes.problems().get(name)) is None:
        pytest.skip("it is not in ../shared/problems.json")
    assert_no_worse(shared_outcomes.of_problem(problem), released)
