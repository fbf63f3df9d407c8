"""Sweeps of the paper's 12 pairs that ship with the package, one compressed file each."""

import io
import json
from pathlib import Path
from typing import Any

import numpy as np

from explorer.engine.face.rules import RuleName
from explorer.errors import InputError
from explorer.experiments.study import Study
from explorer.experiments.trials import Experiment, Trial
from explorer.writing import write_atomically

FOLDER = Path(__file__).with_name("data")
FORMAT = "moment-explorer-study"
VERSION = 1
PACKAGED_RULES: tuple[RuleName, ...] = ("random", "atoms")

_COLUMNS = {
    "s": np.uint16,
    "trial": np.uint32,
    "outcome": np.bytes_,
    "e_w": np.float32,
    "e_z": np.float32,
    "face_dim": np.uint16,
    "unique": np.bool_,
    "residual": np.float32,
    "retries": np.uint16,
    "reason": np.str_,
    "seconds": np.float32,
}


def file_name(experiment: Experiment) -> str:
    """The name of an experiment's packaged sweep."""
    return f"n{experiment.n}-d{experiment.d}-{experiment.rule}.npz"


def is_stored(experiment: Experiment) -> bool:
    """Whether the package holds a sweep with just these settings."""
    plain = Experiment(experiment.n, experiment.d, experiment.rule)
    return experiment == plain and (FOLDER / file_name(experiment)).exists()


def stored_study(*, n: int, d: int, rule: RuleName = "random") -> Study:
    """Open a sweep that ships with the package.

    Args:
        n, d: One of the paper's 12 pairs.
        rule: "random" or "atoms".

    Returns:
        A `Study`. To keep the package small its rays have no t, which reads as NaN.

    Example:
        >>> explorer.stored_study(n=4, d=2).threshold()
        10
    """
    experiment = Experiment(n, d, rule)
    if not is_stored(experiment):
        raise InputError(f"No sweep is stored for n={n}, d={d}; the paper's 12 pairs are.")
    with np.load(FOLDER / file_name(experiment)) as arrays:
        columns = {name: arrays[name].tolist() for name in _COLUMNS}
        columns["outcome"] = [outcome.decode() for outcome in columns["outcome"]]
        ranks = np.split(arrays["ranks"], np.cumsum(arrays["lengths"])[:-1])
    columns["ranks"] = [tuple(run.tolist()) for run in ranks]
    columns["t"] = [(np.nan,) * len(run) for run in ranks]
    rows = zip(*columns.values(), strict=True)
    return Study(experiment, [Trial(**dict(zip(columns, row, strict=True))) for row in rows])


def write_compact(study: Study, folder: Path) -> None:
    """Write a study into this folder, in the format of the packaged sweeps."""
    header = {"format": FORMAT, "version": VERSION, "experiment": study.experiment.to_json()}
    arrays: dict[str, Any] = {
        name: np.array([getattr(record, name) for record in study.records], dtype=kind)
        for name, kind in _COLUMNS.items()
    }
    arrays["header"] = np.array(json.dumps(header))
    arrays["lengths"] = np.array([len(record.ranks) for record in study.records], dtype=np.uint16)
    arrays["ranks"] = np.array([r for record in study.records for r in record.ranks], np.uint16)
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    write_atomically(folder / file_name(study.experiment), buffer.getvalue())
