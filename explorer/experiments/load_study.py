"""Reopening the folder of a sweep."""

import os
from pathlib import Path

from explorer.experiments.folder import read_experiment, read_trials
from explorer.experiments.study import Study


def load_study(folder: str | os.PathLike[str]) -> Study:
    """The trials stored so far in a sweep's `out` folder."""
    return Study(read_experiment(Path(folder)), read_trials(Path(folder))[0])
