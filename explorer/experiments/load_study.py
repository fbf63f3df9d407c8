"""Reopening the folder of a sweep."""

import os
from pathlib import Path

from explorer.experiments.folder import read_experiment, read_trials
from explorer.experiments.study import Study


def load_study(folder: str | os.PathLike[str]) -> Study:
    """Open the trials that a sweep has stored so far.

    Args:
        folder: The `out` folder of the sweep.

    Returns:
        A `Study`.

    Example:
        >>> _ = explorer.sweep(explorer.MomentCone(n=2, d=2), trials=2, out="small", progress=False)
        >>> explorer.load_study("small")
        <Study of 10 trials at n=2, d=2>
    """
    return Study(read_experiment(Path(folder)), read_trials(Path(folder))[0])
