"""A whole run in one versioned file: a NumPy .npz archive with a JSON header."""

import io
import json
import os
from dataclasses import asdict
from typing import Any

import numpy as np

from explorer.engine.result import Decomposition
from explorer.files.formats.sizes import check_bytes
from explorer.files.reports import members
from explorer.geometry.cones.base import Cone
from explorer.writing import write_atomically

#: Version 2 adds partial bases and completed cones. Version 3 adds blocks and words. A run is
#: written in the lowest version that holds it.
FORMAT = "moment-explorer-run"
VERSION = 3


def save_run(result: Decomposition, path: str | os.PathLike[str]) -> None:
    """Write a run to a file that `load_run`, the command and the app can open.

    Args:
        result: A `Decomposition`.
        path: The file to write. The usual suffix is .npz.

    Example:
        >>> disc = explorer.example("disc")
        >>> explorer.save_run(explorer.decompose(disc.matrix, disc.cone), "disc.npz")
    """
    write_atomically(path, run_bytes(result))


def _version(cone: Cone) -> int:
    """The lowest version of the format that has the arrays which define this cone."""
    names = cone.definition.keys()
    if names & {"block_sizes", "words"}:
        return 3
    has_gaps = "monomials" in names and cone.forms is None
    return 2 if has_gaps or "completed" in names else 1


def run_bytes(result: Decomposition) -> bytes:
    """The content of a saved run's file."""
    settings, cone, steps = result.settings, result.cone, result.steps
    header = {
        "format": FORMAT,
        "version": _version(cone),
        "settings": {
            **vars(settings),
            "choices": {k: asdict(choice) for k, choice in settings.choices.items()},
            "paper": asdict(settings.paper),
        },
        "noise": asdict(result.noise),
        "stopped": result.stopped,
        "summary": result.summary,
        "steps": [
            members(step, "face_rank face_dim ray_rank rank_after t retries chosen_by")
            | {"corner": step.simplex.taken if step.simplex else None}
            for step in steps
        ],
    }
    arrays: dict[str, Any] = {
        "run": np.array(json.dumps(header)),
        "matrix": result.matrix,
        "rays": np.hstack([np.empty((cone.size, 0)), *(step.ray_factor for step in steps)]),
        "remainder": steps[-1].after.factor if steps else np.empty((cone.size, 0)),
    }
    arrays.update(cone.definition)
    if result.target.data.listed:
        arrays["listed"] = np.array(True)
    if settings.method == "paper" and steps:  # Its iterates drift from X − Σ t M.
        arrays["iterates"] = np.array([*(s.iterate for s in steps), steps[-1].after.matrix])
    check_bytes(sum(array.nbytes for array in arrays.values()), "The run would take")
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    return buffer.getvalue()
