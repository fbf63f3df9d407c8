"""The two promises, for what the release 4c77bab added."""

import json
from operator import attrgetter

import pytest

import explorer
from explorer.ui.lessons.markdown import FILES
from tests.released import record, record_4c77bab, shared_outcomes, test_21a46bf
from tests.released.test_released import (
    assert_calls_bind,
    assert_flags_and_keys_remain,
    assert_same,
)

HERE = record_4c77bab.HERE


def pinned(name):
    return json.loads((HERE / f"{name}.json").read_text())


def test_released_calls_still_bind():
    assert_calls_bind(record_4c77bab.signatures(), pinned("signatures"))


def test_released_flags_and_keys_remain():
    assert_flags_and_keys_remain(record_4c77bab, pinned("flags"), pinned("keys"))


def test_documented_members_remain():
    chain, chsh, ray = map(explorer.example, ("chain", "chsh", "rank-7"))
    operators = explorer.extract_operators(chsh.matrix, chsh.cone)
    members = {
        chain.cone: "blocks matrix blocks_of variables",
        chsh.cone: "labels relations matrix subspace variables",
        ray: "face cone.variables",
        operators: "parts verdict summary",
        operators.parts[0]: "weight state operators",
        explorer.signed_atoms(ray.matrix, ray.cone, face=ray.face): "points weights summary",
        explorer.minimize("x^2"): "scope",
    }
    for owner, names in members.items():
        for name in names.split():
            attrgetter(name)(owner)
    assert operators.verdict == "unique"


@pytest.mark.parametrize(("link", "expected"), pinned("links").items(), ids=lambda v: f"{v}"[:50])
def test_a_released_link_opens_the_same_run(link, expected):
    assert_same(record_4c77bab.opened(link), expected)


def test_a_link_to_a_lesson_keeps_its_subject():
    number, subject = record_4c77bab.GHOST_LESSON
    assert f"*{subject}" in FILES[number].read_text(encoding="utf-8")


@pytest.mark.parametrize(("name", "expected"), pinned("saved").items(), ids=lambda v: f"{v}"[:9])
def test_a_released_run_opens_whole(name, expected):
    assert record.answer(explorer.load_run(HERE / f"run-v3-{name}.npz")) == expected


@pytest.mark.parametrize("name", pinned("saved"))
def test_a_released_ray_opens_in_its_own_cone(name):
    path = HERE / f"ray-v2-{name}.json"
    stored, (matrix, cone) = json.loads(path.read_text()), explorer.load(path)
    # Blocks are read without the rounding error that lies between them.
    assert abs(matrix - stored["matrix"]).max() < 1e-15 and cone == explorer.example(name).cone
    assert explorer.decompose(matrix, cone).ray_ranks == [stored["rank"]]


def test_a_released_certificate_is_still_valid():
    assert json.loads(record.printed("verify", HERE / "certificate-v2.json", "--json"))["valid"]


def to_keep(kind):
    """The cases in which this release did better than 21a46bf, whose own tests hold the rest."""
    earlier = dict(test_21a46bf.to_keep(kind))
    order = shared_outcomes.GRADES.index
    return [
        (name, grade)
        for name, grade in pinned("outcomes")[kind].items()
        if order(grade) > order(earlier.get(name, "false"))
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "released"), to_keep("relaxations"))
def test_no_shared_relaxation_fares_worse(name, released):
    test_21a46bf.test_no_shared_relaxation_fares_worse(name, released)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "released"), to_keep("problems"))
def test_no_shared_problem_fares_worse(name, released):
    test_21a46bf.test_no_shared_problem_fares_worse(name, released)


@pytest.mark.slow
@pytest.mark.parametrize("name", pinned("outcomes")["decompositions"])
def test_no_shared_relaxation_is_decomposed_worse_than_in_either_release(name):
    if (path := shared_outcomes.relaxations().get(name)) is None:
        pytest.skip("it is not in ../shared/relaxations")
    order = shared_outcomes.RUN_GRADES.index
    now = shared_outcomes.of_decomposition(path)
    assert order(now) >= order(pinned("outcomes")["decompositions"][name])
    assert order(now) >= order(test_21a46bf.pinned("decompositions")[name])
