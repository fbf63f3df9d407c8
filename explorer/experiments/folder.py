"""A sweep's folder: `sweep.json` holds its settings, and `trials.jsonl` one line a trial."""

import json
import os
from collections.abc import Iterable
from pathlib import Path

from filelock import FileLock, Timeout

from explorer.errors import InputError
from explorer.experiments.trials import Experiment, Trial
from explorer.writing import write_atomically

FORMAT = "moment-explorer-sweep"
VERSION = 1
SETTINGS_FILE = "sweep.json"
TRIALS_FILE = "trials.jsonl"
LOCK_FILE = ".lock"


class Store:
    """Appends trials to a folder that no other sweep may use meanwhile."""

    def __init__(
        self, folder: str | os.PathLike[str], experiment: Experiment, solver: str = ""
    ) -> None:
        self.folder, self._solver = Path(folder), solver
        if os.fspath(folder) in ("", "-"):
            raise InputError("A sweep is stored in a folder: name one.")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            foreign = [item for item in self.folder.iterdir() if not item.name.startswith(".")]
            if foreign and not (self.folder / SETTINGS_FILE).exists():
                raise InputError(f"{self.folder} is not empty and holds no sweep: name a new one.")
            self._lock = FileLock(self.folder / LOCK_FILE, timeout=0, thread_local=False)
            self._lock.acquire()
        except Timeout as error:
            raise InputError(f"Another sweep is writing to {self.folder}.") from error
        except OSError as error:
            raise InputError(f"Cannot use the folder {self.folder}: {error.strerror}.") from error
        try:
            self.trials = self._open(experiment)
        except BaseException:
            self.close()
            raise

    def _open(self, experiment: Experiment) -> list[Trial]:
        """Begin the folder, or resume it for the same experiment. Returns its trials so far."""
        settings = self.folder / SETTINGS_FILE
        wanted = experiment.to_json()
        if not settings.exists():
            header = {
                "format": FORMAT,
                "version": VERSION,
                "experiment": wanted,
                "solver_used": self._solver,
            }
            write_atomically(settings, json.dumps(header, indent=2) + "\n")
        found = read_experiment(self.folder).to_json()
        if found != wanted:
            changed = [
                f"{k}={found[k]} there, {v} here" for k, v in wanted.items() if found[k] != v
            ]
            raise InputError(
                f"{self.folder} holds a sweep with other settings ({'; '.join(changed)}). "
                "Use those settings, or another folder."
            )
        used = json.loads(settings.read_bytes()).get("solver_used")
        if used and self._solver and used != self._solver:
            raise InputError(
                f"{self.folder} holds a sweep that ran on {used}, and this one would run on "
                f"{self._solver}. Use another folder."
            )
        trials, whole = read_trials(self.folder)
        with open(self.folder / TRIALS_FILE, "ab") as file:
            file.truncate(whole)  # A kill can leave half a line; that trial runs again.
        return trials

    def append(self, trials: Iterable[Trial]) -> None:
        """Add these trials to the folder."""
        lines = "".join(json.dumps(vars(trial)) + "\n" for trial in trials)
        try:
            with open(self.folder / TRIALS_FILE, "ab") as file:
                file.write(lines.encode())
        except OSError as error:
            raise InputError(
                f"Cannot write to {self.folder}: {error.strerror}. The trials so far are kept, and "
                "the same command resumes."
            ) from error

    def close(self) -> None:
        """Let another sweep use the folder."""
        self._lock.release()


def read_experiment(folder: Path) -> Experiment:
    """The settings of the sweep in a folder. Raises `InputError` if they cannot be read."""
    try:
        header = json.loads((folder / SETTINGS_FILE).read_bytes())
        if header["format"] != FORMAT:
            raise ValueError(f"its format is {header['format']!r}")
        if header["version"] > VERSION:
            raise ValueError(f"its version {header['version']} needs a newer moment-explorer")
        return Experiment.from_json(header["experiment"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{folder} holds no readable sweep: {error}") from error


def read_trials(folder: Path) -> tuple[list[Trial], int]:
    """The trials, and the length in bytes of the whole lines."""
    path = folder / TRIALS_FILE
    content = path.read_bytes() if path.exists() else b""
    whole = content.rfind(b"\n") + 1
    trials = {}
    for number, line in enumerate(content[:whole].splitlines(), 1):
        try:
            trial = Trial.from_json(json.loads(line))
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"Line {number} of {path} is damaged. Delete it and its trial will run again."
            ) from error
        trials[trial.s, trial.trial] = trial
    return list(trials.values()), whole
