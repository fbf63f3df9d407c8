import json
import socket
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, Future
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
from scipy.stats import binomtest

import explorer
from explorer.experiments import trials as trials_module
from explorer.experiments.folder import Store
from explorer.experiments.sweep import plan, run_tasks
from explorer.experiments.trials import Experiment, run_batch, run_trial
from explorer.experiments.workers import LocalWorkers
from explorer.geometry.atoms import recovery_errors

CONE, EXPERIMENT = explorer.MomentCone(n=3, d=2), Experiment(3, 2)


@pytest.fixture(scope="module")
def unbroken():
    return explorer.sweep(CONE, sizes=range(2, 11), trials=100, workers=2, progress=False)


def first(study, count):
    return tuple(record for record in study.records if record.trial < count)


def until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("the condition never held")


def test_the_papers_transition(unbroken):
    summary, rays = unbroken.summary, unbroken.rays
    assert (summary.trials == 100).all() and not summary.failed.any()
    assert (summary.recovered.loc[:6] == 100).all() and (
        summary.loc[:6, ["e_w", "e_z"]] < 1e-9
    ).all(axis=None)
    assert 50 < summary.recovered[7] < 100
    assert not summary.recovered.loc[8:].any() and (summary.e_z.loc[8:] == 1).all()
    assert set(rays[rays.s >= 8]["rank"]) == {1, 6}
    assert list(rays.columns) == ["s", "trial", "k", "rank", "t"]
    assert (unbroken.threshold(), unbroken.threshold(0.5)) == (6, 7)


def test_the_band_is_wilsons_interval(unbroken):
    row = unbroken.summary.loc[7]
    interval = binomtest(int(row.recovered), 100).proportion_ci(method="wilson")
    assert (row.rate_low, row.rate_high) == pytest.approx(interval, abs=1e-6)


def test_errors_are_the_papers_with_atoms_matched_by_position():
    planted = explorer.Atoms([[0.0, 0], [3, 4]], [0.5, 0.501])
    found = explorer.Atoms([[3, 4.6], [0.1, 0]], [0.499, 0.503])
    assert recovery_errors(planted, found) == pytest.approx(
        ((0.003 / 1.5 + 0.002 / 1.501) / 2, (0.1 + 0.6 / 6) / 2)
    )


def test_a_trial_depends_only_on_its_coordinates(unbroken):
    alone = explorer.sweep(CONE, sizes=[9, 7], trials=5, workers=1, progress=False)
    assert alone.records == tuple(r for r in first(unbroken, 5) if r.s in (7, 9))
    seed = int(alone.trials.seed.iloc[-1])
    planted = CONE.sample(s=9, seed=seed)
    again = explorer.decompose(CONE.matrix(planted.points, planted.weights), CONE, seed=seed)
    assert [step.t for step in again.steps] == pytest.approx(alone.records[-1].t)
    assert run_trial(replace(EXPERIMENT, seed=1), 9, 4).t != alone.records[-1].t


def test_a_killed_sweep_resumes_to_the_unbroken_one(unbroken, tmp_path):
    command = [
        sys.executable,
        "-m",
        "explorer",
        "sweep",
        "--n",
        "3",
        "--d",
        "2",
        "--workers",
        "1",
        "--out",
        str(tmp_path),
    ]
    stored = tmp_path / "trials.jsonl"
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        until(lambda: stored.exists() and stored.read_bytes().count(b"\n") >= 400)
        workers = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    until(lambda: not any(w.is_running() and w.status() != psutil.STATUS_ZOMBIE for w in workers))
    kept = stored.read_bytes()
    assert 400 <= len(explorer.load_study(tmp_path).records) < 900
    stored.write_bytes(kept + b'{"s": 7, "tri')
    resumed = explorer.sweep(CONE, workers=2, out=tmp_path, progress=False)
    assert resumed.records == unbroken.records == explorer.load_study(tmp_path).records
    assert stored.read_bytes().startswith(kept) and len(pd.read_json(stored, lines=True)) == 900


def test_dask_gives_the_same_sweep(unbroken):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        study = explorer.sweep(CONE, scheduler=cluster.scheduler_address, progress=False)
    assert study.records == unbroken.records


def test_an_absent_scheduler_is_an_input_error(monkeypatch):
    monkeypatch.setattr("explorer.experiments.workers.CONNECT_SECONDS", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(explorer.InputError, match="No Dask scheduler"):
            explorer.sweep(CONE, scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")


def test_a_dead_worker_loses_nothing(unbroken):
    finished = []
    with closing(LocalWorkers(2)) as workers:
        for index, batch in enumerate(run_tasks(EXPERIMENT, plan(EXPERIMENT, None, 15), workers)):
            finished += batch
            if index == 3:
                psutil.Process(next(iter(workers._pool._processes))).kill()
    assert explorer.Study(EXPERIMENT, finished).records == first(unbroken, 15)


def test_a_trial_that_kills_every_worker_is_recorded_as_failed():
    class Fragile:
        capacity, deaths = 3, (BrokenExecutor,)

        def submit(self, experiment, tasks):
            future = Future()
            if (3, 1) in tasks:
                future.set_exception(BrokenExecutor())
            else:
                future.set_result(run_batch(experiment, tasks))
            return future

    batches = run_tasks(EXPERIMENT, plan(EXPERIMENT, [2, 3], 4), Fragile())
    study = explorer.Study(EXPERIMENT, [trial for batch in batches for trial in batch])
    assert study.summary[["trials", "recovered", "failed"]].values.tolist() == [
        [4, 4, 0],
        [4, 3, 1],
    ]


def test_a_numerical_failure_is_counted_apart(monkeypatch):
    def broken(*_):
        raise np.linalg.LinAlgError("planted fault")

    monkeypatch.setattr("explorer.engine.face.curved.CurvedFace.minimiser", broken)
    study = explorer.Study(EXPERIMENT, [trials_module.run_trial(EXPERIMENT, s, 0) for s in (3, 9)])
    assert study.summary.failed.tolist() == [0, 1] and "planted fault" in study.trials.reason[1]
    assert set(study.rays.s) == {3}


def test_the_paper_method_sweeps():
    study = explorer.sweep(CONE, sizes=[4, 9], trials=2, method="paper", workers=1, progress=False)
    assert study.summary.recovered.tolist() == [2, 0]


def test_other_folders_are_refused(tmp_path):
    with (
        closing(Store(tmp_path / "a", EXPERIMENT)),
        pytest.raises(explorer.InputError, match="Another sweep"),
    ):
        explorer.sweep(CONE, out=tmp_path / "a")
    with pytest.raises(explorer.InputError, match="seed=0 there, 1 here"):
        explorer.sweep(CONE, seed=1, out=tmp_path / "a")
    with pytest.raises(explorer.InputError, match="not empty"):
        explorer.sweep(CONE, out=tmp_path)
    header = tmp_path / "a" / "sweep.json"
    header.write_text(json.dumps({**json.loads(header.read_text()), "version": 2}))
    with pytest.raises(explorer.InputError, match="newer"):
        explorer.load_study(tmp_path / "a")


def test_a_folder_of_version_1_opens():
    study = explorer.load_study(Path(__file__).with_name("sweep-v1"))
    assert study.experiment == EXPERIMENT and study.summary.recovered.to_dict() == {3: 2, 9: 0}
