"""Reopening a saved run.

The steps are read as stored, so a later engine reopens the same run. The verdict is not trusted:
residuals, ray checks and the uniqueness certificate are computed again.
"""

import json
import os
import zipfile
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.checks.membership import checked_input
from explorer.checks.target import Noise
from explorer.engine.face.objective import Choice
from explorer.engine.replay import Recorded, replay
from explorer.engine.result import Decomposition
from explorer.engine.settings import PaperOptions, Settings
from explorer.errors import InputError, real_array
from explorer.files.formats.npy import read_npz
from explorer.files.formats.sizes import open_zip
from explorer.files.load import file_bytes
from explorer.files.save_run import FORMAT, VERSION
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.blocks import BlockCone
from explorer.geometry.cones.general import SpectrahedralCone
from explorer.geometry.cones.moments import CompletedCone
from explorer.geometry.cones.monomial_cone import cone_over, exponent_rows
from explorer.geometry.cones.words import WordCone
from explorer.numerics.symmetric import Array
from explorer.questions.spectrahedra.spectrahedron import spectrahedron_from


def load_run(path: str | os.PathLike[str]) -> Decomposition:
    """Open a run that `save_run` wrote, and verify its rays again.

    Args:
        path: The saved run.

    Returns:
        The `Decomposition`.

    Example:
        >>> cube = explorer.example("cube")
        >>> explorer.save_run(explorer.decompose(cube.matrix, cube.cone), "cube.npz")
        >>> explorer.load_run("cube.npz").ray_ranks
        [1, 6]
    """
    return read_run(file_bytes(path))


def is_run(data: bytes) -> bool:
    """Whether a file's bytes are those of a saved run."""
    try:
        return data.startswith(b"PK") and "run.npy" in open_zip(data).namelist()
    except zipfile.BadZipFile:
        return False


def read_run(data: bytes) -> Decomposition:
    """`load_run`, for a file's bytes."""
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


def _rebuilt(header: dict[str, Any], arrays: dict[str, Array]) -> Decomposition:
    """The run of a file's header and arrays."""
    stored = header["settings"]
    choices = {int(k): Choice(**choice) for k, choice in stored["choices"].items()}
    settings = Settings(**{**stored, "choices": choices, "paper": PaperOptions(**stored["paper"])})
    cone: Cone
    if "words" in arrays:
        cone = WordCone(arrays["words"].tolist(), arrays["relations"].tolist())
    elif "block_sizes" in arrays:
        cone = BlockCone(np.split(arrays["block_monomials"], np.cumsum(arrays["block_sizes"])[:-1]))
        cone = cone.with_variables([str(name) for name in arrays.get("variables", ())])
        cone.check_steps()
    elif "monomials" in arrays:
        cone = cone_over(exponent_rows(arrays["monomials"]))
        if "completed" in arrays:
            cone = CompletedCone(cone.n, cone.d)
        cone = cone.with_variables([str(name) for name in arrays.get("variables", ())])

    elif "pencil" in arrays:
        cone = spectrahedron_from(arrays["pencil"].item()).cone
    else:
        cone = SpectrahedralCone(arrays["constraints"], size=len(arrays["matrix"]))
    data = replace(checked_input(arrays["matrix"], cone), listed="listed" in arrays)
    return replay(
        data,
        settings,
        Noise(**header["noise"]),
        str(header["stopped"]),
        [Recorded(**step) for step in header["steps"]],
        real_array("The rays", arrays["rays"]),
        real_array("The remainder", arrays["remainder"]),
        arrays.get("iterates"),
    )
