"""A whole run in one versioned file: a NumPy .npz archive with a JSON header.

The steps are read as stored, so a later engine reopens the same run. The verdict is not trusted:
residuals, ray checks and the uniqueness certificate are computed again.
"""

import io
import json
import os
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np

from explorer.engine.face.objective import Choice
from explorer.engine.reading.record import Noise
from explorer.engine.replay import Recorded, replay
from explorer.engine.result import Decomposition
from explorer.engine.settings import PaperOptions, Settings
from explorer.errors import InputError, real_array
from explorer.files.formats.npy import read_npz
from explorer.files.formats.sizes import check_bytes, open_zip
from explorer.files.loading import file_bytes
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.general import SpectrahedralCone
from explorer.geometry.cones.moments import CompletedCone, MomentCone
from explorer.geometry.cones.partial import cone_over, exponent_rows
from explorer.writing import write_atomically

#: Version 2 adds partial bases and completed cones. Other runs are still written as version 1.
FORMAT, VERSION = "moment-explorer-run", 2


def save_run(result: Decomposition, path: str | os.PathLike[str]) -> None:
    """Write a run so that `load_run` and the app reopen it. The usual suffix is .npz."""
    write_atomically(path, run_bytes(result))


def load_run(path: str | os.PathLike[str]) -> Decomposition:
    """The run that `save_run` wrote, verified again."""
    return read_run(file_bytes(path))


def run_bytes(result: Decomposition) -> bytes:
    settings, cone, steps = result.settings, result.cone, result.steps
    header = {
        "format": FORMAT,
        "version": 1 if type(cone) in (MomentCone, SpectrahedralCone) else VERSION,
        "settings": {
            **vars(settings),
            "choices": {k: asdict(choice) for k, choice in settings.choices.items()},
            "paper": asdict(settings.paper),
        },
        "noise": asdict(result.noise),
        "stopped": result.stopped,
        "summary": result.summary,
        "steps": [
            {
                "face_rank": step.face_rank,
                "face_dim": step.face_dim,
                "ray_rank": step.ray_rank,
                "rank_after": step.rank_after,
                "t": step.t,
                "retries": step.retries,
                "chosen_by": step.chosen_by,
                "corner": step.simplex.taken if step.simplex else None,
            }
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
    if settings.method == "paper" and steps:  # Its iterates drift from X − Σ t M.
        arrays["iterates"] = np.array([*(s.iterate for s in steps), steps[-1].after.matrix])
    check_bytes(sum(array.nbytes for array in arrays.values()), "The run would take")
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    return buffer.getvalue()


def is_run(data: bytes) -> bool:
    try:
        return data.startswith(b"PK") and "run.npy" in open_zip(data).namelist()
    except zipfile.BadZipFile:
        return False


def read_run(data: bytes) -> Decomposition:
    if not is_run(data):
        raise InputError("This is not a saved run. For a matrix, use explorer.load.")
    try:
        arrays = read_npz(open_zip(data))
        header = json.loads(arrays["run"].item())
        if header["format"] != FORMAT or header["version"] > VERSION:
            raise InputError(
                f"The run has format version {header['version']}, and this release reads up to "
                f"{VERSION}: upgrade moment-explorer."
            )
        return _rebuilt(header, arrays)
    except InputError:
        raise
    # A damaged archive or header can fail in any of zipfile, zlib, json and NumPy.
    except Exception as error:
        raise InputError(f"The saved run is damaged: {error!r}") from error


def _rebuilt(header: dict[str, Any], arrays: dict[str, Any]) -> Decomposition:
    stored = header["settings"]
    choices = {int(k): Choice(**choice) for k, choice in stored["choices"].items()}
    settings = Settings(**{**stored, "choices": choices, "paper": PaperOptions(**stored["paper"])})
    cone: Cone
    if "monomials" in arrays:
        cone = cone_over(exponent_rows(arrays["monomials"]))
        if "completed" in arrays:
            cone = CompletedCone(cone.n, cone.d)
        cone = cone.with_variables([str(name) for name in arrays.get("variables", ())])
    else:
        cone = SpectrahedralCone(arrays["constraints"], size=len(arrays["matrix"]))
    return replay(
        arrays["matrix"],
        cone,
        settings,
        Noise(**header["noise"]),
        str(header["stopped"]),
        [Recorded(**step) for step in header["steps"]],
        real_array("The rays", arrays["rays"]),
        real_array("The remainder", arrays["remainder"]),
        arrays.get("iterates"),
    )
