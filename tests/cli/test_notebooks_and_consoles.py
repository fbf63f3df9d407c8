"""Copying the notebooks, legacy consoles, and limits on memory."""

import io
import os
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

from explorer import memory
from explorer.cli import main, notebooks
from explorer.cli.spelling import spell_out_what_it_lacks


def test_the_notebooks_are_copied_and_nothing_is_overwritten(tmp_path, capsys):
    folder = tmp_path / "new" / "folder"
    assert main(["notebooks", str(folder)]) == 0
    assert len(list(folder.glob("*.ipynb"))) == 6 and (folder / "five-atoms.json").exists()
    edited, lost = sorted(folder.glob("*.ipynb"))[:2]
    edited.write_text("mine")
    lost.unlink()
    assert main(["notebooks", str(folder)]) == 0
    assert edited.read_text() == "mine" and lost.exists()
    assert f"Kept {edited}" in capsys.readouterr().out
    assert main(["notebooks", str(edited)]) == 2


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_legacy_console_gets_plain_signs(encoding):
    command = ["minimize", "x1^4 - 4*x1^2 + x2^2", "--subject-to", "x1 >= 0"]
    output = subprocess.check_output(
        [sys.executable, "-m", "explorer", *command],
        env=os.environ | {"PYTHONIOENCODING": encoding},
    ).decode(encoding)
    assert "x1^4 - 4*x1^2" in output and "x1 >= 0" in output
    assert "?" not in output and "\\" not in output


def test_powers_are_spelt_out_whole():
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    spell_out_what_it_lacks(stream)
    print("x³ − 4x²⁴ ≥ λ₁, 3 × 3", end="", file=stream, flush=True)
    assert stream.buffer.getvalue().decode("cp1252") == "x^3 - 4x^24 >= lambda1, 3 × 3"


@pytest.mark.parametrize(
    ("line", "folder", "files"),
    [
        ("0::/slurm/job/step", "slurm/job", ("memory.max", "memory.current")),
        ("4:memory:/user/job", "memory/user", ("memory.limit_in_bytes", "memory.usage_in_bytes")),
        ("0::/", "", ("memory.max", "memory.current")),
    ],
)
def test_a_limit_on_any_group_above_the_process_counts(tmp_path, monkeypatch, line, folder, files):
    (tmp_path / "cgroup").write_text(f"7:cpu,cpuacct:/other\n{line}\n")
    group = tmp_path / "groups" / folder
    (group / "step").mkdir(parents=True)
    (group / "step" / "memory.max").write_text("max\n")
    for name, amount in zip(files, (5_000_000, 1_000_000), strict=True):
        (group / name).write_text(f"{amount}\n")
    monkeypatch.setattr(memory, "MEMBERSHIP", tmp_path / "cgroup")
    monkeypatch.setattr(memory, "GROUPS", tmp_path / "groups")
    assert memory.free_memory() == 4_000_000


@pytest.mark.slow
def test_a_wheel_holds_the_notebooks_and_the_samples(tmp_path):
    root = Path(__file__).parents[2]
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=root, check=True, capture_output=True)
    ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    command = [sys.executable, "-m", "explorer", "notebooks", str(tmp_path / "mine")]
    subprocess.run(command, cwd=tmp_path / "site", check=True, capture_output=True)
    shipped = {path.name for pattern in notebooks.PATTERNS for path in root.glob(pattern)}
    assert {path.name for path in (tmp_path / "mine").iterdir()} == shipped
