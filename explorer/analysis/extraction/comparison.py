"""Where the atoms of a decomposition are not the points that `extract` finds."""

import numpy as np

from explorer.analysis.extraction.extract import extract
from explorer.analysis.extraction.result import Extraction
from explorer.engine.result import Decomposition
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.symmetric import Array

#: Atoms within this many of the points' own errors are those points.
SAME = 3.0


def extracted(matrix: Array, cone: Cone, tolerance: float | None) -> Extraction | None:
    """`extract`'s answer, where it has points."""
    try:
        found = extract(matrix, cone, tolerance=tolerance)
    except InputError:
        return None
    return found if len(found.points) else None


def agrees(result: Decomposition, found: Extraction) -> bool:
    atoms = result.atoms.points
    if not result.atomic or not len(atoms) == len(result.steps) == len(found.points):
        return False
    allowed = SAME * found.errors + 1e-6 * np.abs(atoms).max(axis=0)
    apart = np.abs(found.points[:, None] - atoms) > allowed
    return bool((~apart.any(axis=2)).any(axis=1).all())
