"""The two promises: released programs keep working, and stored things keep opening."""

import json
from operator import attrgetter
from urllib.parse import parse_qsl

import numpy as np
import pytest

import explorer
from explorer.models import links
from tests.released import record


def pinned(name):
    return json.loads((record.HERE / f"{name}.json").read_text())


def assert_same(found, expected):
    """Whole numbers and words exactly. t to 1e-3, which leaves room for another BLAS or solver."""
    assert found == {**expected, "t": pytest.approx(expected["t"], rel=1e-3)}


@pytest.mark.parametrize(("run", "expected"), pinned("answers").items(), ids=lambda v: f"{v}"[:70])
def test_a_seed_gives_the_released_steps(run, expected):
    assert_same(record.answer(record.decomposed(**json.loads(run))), expected)


def test_numpy_still_draws_the_released_numbers():
    assert record.streams() == pinned("streams"), "see 'What a seed guarantees' in docs/api.md"


def assert_calls_bind(now, signatures):
    for name, released in signatures.items():
        positional = [argument for argument in released if argument[1].startswith("POSITIONAL")]
        assert now[name][: len(positional)] == positional, name
        assert all(argument in now[name] for argument in released), name
        added = [argument for argument in now[name] if argument not in released]
        assert all(default or kind.startswith("VAR") for _, kind, default in added), name


def assert_flags_and_keys_remain(recorder, released_flags, released_keys):
    flags, keys = recorder.flags(), recorder.keys()
    for command, released in released_flags.items():
        assert set(released) <= set(flags[command])
    for table, released in released_keys.items():
        assert released.items() <= keys[table].items()


def test_released_calls_still_bind():
    assert_calls_bind(record.signatures(), pinned("signatures"))


def test_released_flags_and_keys_remain():
    assert_flags_and_keys_remain(record, pinned("flags"), pinned("keys"))


def test_documented_members_remain():
    example = explorer.example("cube")
    result = explorer.steps(example.matrix, example.cone).result()
    members = {
        example: "matrix cone planted title notice",
        example.cone: "n d size monomials labels",
        example.planted: "points weights at_infinity",
        explorer.thresholds(example.cone): "flat_extension theorem dimension_count range_bound",
        result: "steps ray_ranks atoms complete residual tolerance atomic unique margin verdict "
        "summary noise.rank noise.gap noise.clear matrix cone",
        result.steps[0]: "k face_rank face_dim iterate spectrum spectrum_after ray ray_rank "
        "ray_factor t residual verified check.defect check.dimension check.margin check.fault "
        "retries corners",
        explorer.DecompositionModel(): "k face_rank face_dim ray ray_rank t residual steps result "
        "example n d s atoms rule method solver seed tolerance rank choices paper busy error",
        explorer.SweepModel(): "n d rule method seed paper compare trials workers s study stored "
        "running done total error",
    }
    for owner, names in members.items():
        assert len(attrgetter(*names.split())(owner)) == len(names.split())
    assert type(result) is explorer.Decomposition and type(result.steps[0]) is explorer.Step
    assert issubclass(explorer.InputError, ValueError)


@pytest.mark.parametrize(("link", "expected"), pinned("links").items(), ids=lambda v: f"{v}"[:70])
def test_a_released_link_opens_the_same_run(link, expected):
    settings, faults = links.settings_from(dict(parse_qsl(link)))
    model = explorer.DecompositionModel(**settings)
    k = model.k
    model.run()
    assert not faults
    assert_same({"k": k, **record.answer(model.result)}, expected)


def test_a_released_link_opens_the_same_sweep():
    opened = [links.sweep_settings_from(dict(parse_qsl(link))) for link in record.PAGE_LINKS[1:]]
    paper = explorer.PaperOptions(restarts=False, closed_form_t=False)
    assert opened == [
        ({"n": 4, "d": 2, "s": 12, "rule": "random", "compare": True}, []),
        ({"n": 3, "d": 2, "s": 8, "seed": 5, "method": "paper", "paper": paper}, []),
    ]


@pytest.mark.parametrize(("name", "expected"), pinned("saved").items(), ids=lambda v: f"{v}"[:9])
def test_a_released_run_opens_whole(name, expected):
    assert record.answer(explorer.load_run(record.HERE / f"run-v1-{name}.npz")) == expected


@pytest.mark.parametrize("name", ["high-rank", "general"])
def test_a_released_ray_opens_and_is_written_with_the_same_keys(name):
    from explorer.files.reports import ray_report

    path = record.HERE / f"ray-v1-{name}.json"
    stored, (matrix, cone) = json.loads(path.read_text()), explorer.load(path)
    result = explorer.decompose(matrix, cone)
    assert matrix.tolist() == stored["matrix"] and result.ray_ranks == [stored["rank"]]
    written = ray_report(result.steps[0], cone)
    assert written.keys() >= stored.keys()
    np.testing.assert_allclose(written["spectrum"], stored["spectrum"], atol=1e-12)
