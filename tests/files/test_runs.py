import io
import json
import os
from pathlib import Path

import numpy as np
import pytest

import explorer
from explorer.files.load import read
from explorer.files.load_run import read_run
from explorer.files.reports import atoms_csv, ray_report
from explorer.files.save_run import run_bytes
from explorer.views.section import section
from tests import oracles

CONE = explorer.MomentCone(n=3, d=2)
ELLIPTOPE = explorer.example("elliptope")
X5, X10 = (oracles.planted_matrix(CONE, s)[0] for s in (5, 10))
RUNS = {
    "simplicial": (X5, CONE, {"choices": {2: explorer.Choice("objective", 3)}}),
    "high rank": (X10, CONE, {"seed": 4}),
    "noisy": (X5.round(6), CONE, {"rule": "atoms"}),
    "shifted": (CONE.matrix(CONE.sample(s=8).points + 10), CONE, {}),
    "paper": (X5, CONE, {"method": "paper"}),
    "general": (ELLIPTOPE.matrix, ELLIPTOPE.cone, {}),
    "stopped": (X10, CONE, {"tolerance": 1e-6, "rank": 5}),
    "zero": (0 * X5, CONE, {}),
}


@pytest.mark.parametrize("name", RUNS)
def test_a_saved_run_reopens_whole(name, tmp_path):
    matrix, cone, options = RUNS[name]
    result = explorer.decompose(matrix, cone, **options)
    explorer.save_run(result, tmp_path / "run.npz")
    again = explorer.load_run(tmp_path / "run.npz")
    assert (again.verdict, again.settings, again.noise, again.stopped) == (
        result.verdict,
        result.settings,
        result.noise,
        result.stopped,
    )
    np.testing.assert_allclose(again.atoms.points, result.atoms.points)
    for old, new in zip(result.steps, again.steps, strict=True):
        assert (old.t, old.face_rank, old.face_dim, old.corners) == (
            new.t,
            new.face_rank,
            new.face_dim,
            new.corners,
        )
        assert (old.ray == new.ray).all()
        np.testing.assert_allclose(
            new.spectrum_after, old.spectrum_after, atol=1e-9 * result.steps[0].spectrum[0]
        )
        assert section(again.steps, new.k, 3).dimension == section(result.steps, old.k, 3).dimension
    assert (explorer.load(tmp_path / "run.npz")[0] == matrix).all()


def test_a_file_of_version_1_opens():
    result = explorer.load_run(Path(__file__).with_name("run-v1.npz"))
    assert result.complete and result.ray_ranks == [1, 6] and result.settings.seed == 2


def edited(change):
    arrays = dict(np.load(io.BytesIO(run_bytes(explorer.decompose(X5, CONE)))))
    header = json.loads(arrays["run"].item())
    change(header)
    buffer = io.BytesIO()
    np.savez(buffer, **{**arrays, "run": json.dumps(header)})
    return buffer.getvalue()


def test_a_stored_verdict_is_not_trusted():
    assert not read_run(edited(lambda header: header["steps"][0].update(t=9.0))).complete


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda h: h.update(version=99), "upgrade"),
        (lambda h: h.pop("steps"), "damaged"),
        (lambda h: h["steps"].pop(), "damaged"),
    ],
)
def test_unreadable_runs_are_refused(change, cause):
    with pytest.raises(explorer.InputError, match=cause):
        read_run(edited(change))


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "run.npz").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(explorer.InputError, match="No space"):
        explorer.save_run(explorer.decompose(X5, CONE), tmp_path / "run.npz")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_exported_atoms_and_rays_read_back():
    np.testing.assert_allclose(
        read(atoms_csv(explorer.decompose(X5, CONE).atoms, CONE), d=2).matrix, X5, atol=1e-12
    )
    last = explorer.decompose(X10, CONE).steps[-1]
    report = ray_report(last, CONE)
    loaded = read(json.dumps(report))
    assert explorer.decompose(loaded.matrix, loaded.cone).ray_ranks == [6]
    assert np.abs(np.array(report["kernel"]) @ last.ray).max() < 1e-12


def test_a_version_2_run_over_a_partial_basis_opens():
    result = explorer.load_run(Path(__file__).with_name("run-v2.npz"))
    assert result.unique and result.cone.labels == ["1", "x", "y", "x²", "xy"]
    assert oracles.atom_error(result.atoms.points, [[0.5, -2], [-1, 0.25]]) < 1e-12
