"""The points that a matrix holds, whatever its cone, and whether a run's atoms are these."""

from typing import Any

import numpy as np

from explorer.checks.tolerances import SAFETY
from explorer.engine.result import Decomposition
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.blocks import BlockCone
from explorer.numerics.symmetric import Array
from explorer.questions.extraction.points import extract_points
from explorer.questions.extraction.result import Extraction
from explorer.questions.joining.points import joined_points


def any_points(X: Any, cone: Cone, tolerance: float | None) -> Extraction:
    if isinstance(cone, BlockCone):
        return joined_points(X, cone, tolerance)
    return extract_points(X, cone, tolerance=tolerance)


def extracted(matrix: Array, cone: Cone, tolerance: float | None) -> Extraction | None:
    """`extract`'s answer, where it has points."""
    try:
        found = any_points(matrix, cone, tolerance)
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
