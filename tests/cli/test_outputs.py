"""Nothing is lost, and nothing ends in a traceback."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
import tracemalloc

import numpy as np
import pytest

import explorer
from explorer.experiments.sweep import plan
from explorer.experiments.trials import Experiment
from tests import oracles
from tests.cli.test_commands import ASSETS, run

COMMAND = [sys.executable, "-m", "explorer"]
SAMPLE = ASSETS / "five-atoms-labelled.csv"


@pytest.mark.parametrize(
    ("command", "outputs", "cause"),
    [
        ("decompose", ["--atoms", "in.csv"], "also the input"),
        ("decompose", ["--save", "./link"], "also the input"),
        ("decompose", ["--save", "hard"], "also the input"),
        ("measure", ["--certificate", "in.csv"], "also the input"),
        ("decompose", ["--atoms", "out", "--save", "./out"], "also the output of --atoms"),
        ("decompose", ["--atoms", "-", "--save", "-"], "also the output"),
        ("decompose", ["--atoms", "none/out"], "no such folder"),
        ("decompose", ["--atoms", "."], "is a folder"),
    ],
)
def test_outputs_are_checked_before_the_run(command, outputs, cause, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SAMPLE, "in.csv")
    os.symlink("in.csv", "link")
    os.link("in.csv", "hard")
    status, output, error = run(capsys, command, "in.csv", *outputs)
    assert (status, output) == (2, "") and cause in error
    assert sorted(os.listdir()) == ["hard", "in.csv", "link"]
    assert (tmp_path / "in.csv").read_bytes() == SAMPLE.read_bytes()


def test_links_pipes_and_standard_output_are_written_through(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.symlink("real.npz", "link")
    os.mkfifo("pipe")
    received = []
    reader = threading.Thread(target=lambda: received.append((tmp_path / "pipe").read_text()))
    reader.start()
    assert run(capsys, "decompose", SAMPLE, "--atoms", "pipe", "--save", "link")[0] == 0
    reader.join()
    assert (
        (tmp_path / "pipe").is_fifo()
        and os.path.islink("link")
        and explorer.load_run("real.npz").unique
    )
    _, output, error = run(capsys, "decompose", SAMPLE, "--atoms", "-")
    assert [output] == received and "Unique atoms" in error and not os.path.exists("-")


@pytest.mark.parametrize("name", ["cube", "infinity"])
def test_our_own_json_is_not_read_back_in_part(name, tmp_path, capsys):
    np.save(tmp_path / "in.npy", explorer.example(name).matrix)
    (tmp_path / "out.json").write_text(run(capsys, "decompose", tmp_path / "in.npy", "--json")[1])
    status, _, error = run(capsys, "decompose", tmp_path / "out.json")
    assert status == 2 and "do not add up to X" in error


def test_a_backward_range_and_the_version(capsys):
    for arguments, status in (
        (["sweep", "--n", 3, "--d", 2, "--sizes", "2,9-6"], 2),
        (["--version"], 0),
    ):
        with pytest.raises(SystemExit) as ended:
            run(capsys, *arguments)
        assert ended.value.code == status
    output, error = capsys.readouterr()
    assert "runs backwards" in error and output.startswith("moment-explorer ")


def test_a_closed_pipe_is_quiet():
    process = subprocess.Popen(
        [*COMMAND, "decompose", SAMPLE], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == (b"", 141)


@pytest.mark.slow
def test_ctrl_c_during_a_long_run_with_progress_on_a_terminal(tmp_path):
    cone = explorer.MomentCone(n=14, d=2)
    np.save(tmp_path / "in.npy", oracles.planted_matrix(cone, 120)[0])
    terminal, screen = os.openpty()
    process = subprocess.Popen(
        [*COMMAND, "decompose", tmp_path / "in.npy"],
        stderr=screen,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(screen)
    assert b"Finding the first face of 120 rows" in os.read(terminal, 200)
    time.sleep(1)
    process.send_signal(signal.SIGINT)
    assert process.wait() == 130 and os.read(terminal, 2000).strip() == b"Interrupted."


def test_an_interrupt_while_the_command_loads():
    script = """
import sys
class Interrupting:
    def find_spec(self, name, *_):
        if name == "numpy":
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupting())
from explorer.cli import main
sys.exit(main(["--version"]))"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True)
    assert (done.returncode, done.stderr.strip()) == (130, b"Interrupted.")


@pytest.mark.slow
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="no device that is always full")
def test_a_sweep_records_its_solver_and_survives_a_full_disk(tmp_path, capsys, monkeypatch):
    sweep = ["sweep", "--n", 2, "--d", 2, "--sizes", 2, "--method", "paper", "--out", tmp_path]
    assert run(capsys, *sweep, "--trials", 1)[0] == 0
    assert json.loads((tmp_path / "sweep.json").read_text())["solver_used"] in ("CLARABEL", "MOSEK")
    opened = []

    def filling(path, mode):
        opened.append(path)
        return open(path if len(opened) == 1 else "/dev/full", mode)

    monkeypatch.setattr("explorer.experiments.folder.open", filling, raising=False)
    status, _, error = run(capsys, *sweep, "--trials", 2)
    assert (
        status == 2 and "No space left" in error and len(explorer.load_study(tmp_path).records) == 1
    )


def test_ten_million_trials_are_not_laid_out():
    tracemalloc.start()
    tasks = plan(Experiment(3, 2), range(1, 101), 100_000)
    first, peak = next(iter(tasks)), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(tasks), first) == (10_000_000, (1, 0)) and peak < 10**7


@pytest.mark.slow
def test_rounding_at_high_degree_invents_no_atom():
    matrix, cone = explorer.load(ASSETS / "five-atoms.json", d=22)
    result = explorer.decompose(matrix, cone)
    assert result.atomic and len(result.steps) == 5
