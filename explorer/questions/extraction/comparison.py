"""Where the atoms of a decomposition are not the points that `extract` finds."""

import numpy as np

from explorer.checks.tolerances import SAFETY
from explorer.engine.result import Decomposition
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import Array
from explorer.questions.extraction.points import extract_points
from explorer.questions.extraction.result import Extraction


def extracted(matrix: Array, cone: Cone, tolerance: float | None) -> Extraction | None:
    """`extract`'s answer, where it has points."""
    try:
        found = extract_points(matrix, cone, tolerance=tolerance)
    except InputError:
        return None
    return found if len(found.points) else None


def agrees(result: Decomposition, found: Extraction) -> bool:
    atoms = result.atoms.points
    if not result.atomic or not len(atoms) == len(result.steps) == len(found.points):
        return False
    allowed = SAFETY * found.errors + 1e-6 * np.abs(atoms).max(axis=0)
    apart = np.abs(found.points[:, None] - atoms) > allowed
    return bool((~apart.any(axis=2)).any(axis=1).all())
