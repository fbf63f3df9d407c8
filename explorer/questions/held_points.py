"""The points that a matrix holds, whatever its cone, and whether a run's atoms are these."""

import numpy as np

from explorer.checks.membership import checked_input
from explorer.checks.moments import NEARLY_MATCHED
from explorer.checks.tolerances import SAFETY
from explorer.engine.result import Decomposition
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.cones.blocks import as_blocks
from explorer.geometry.input import Input
from explorer.numerics.symmetric import Array
from explorer.questions.extraction.extract_points import extract_points
from explorer.questions.extraction.result import Extraction
from explorer.questions.joining.joined_points import joined_points


def any_points(data: Input, tolerance: float | None) -> Extraction:
    """`extract`, from the matrix alone."""
    if blocks := as_blocks(data.cone):
        return joined_points(data.matrix, blocks, tolerance)
    return extract_points(data, tolerance)


def extracted(data: Input, tolerance: float | None) -> Extraction | None:
    """`extract`'s answer, where it has points."""
    try:
        found = any_points(data, tolerance)
    except InputError:
        return None
    return found if len(found.points) else None


def points_of_refused(matrix: Array, cone: Cone, tolerance: float | None) -> Extraction | None:
    """`extracted`, for a matrix that `decompose` has refused, and that may be malformed."""
    try:
        return extracted(checked_input(matrix, cone, exactly=True), tolerance)
    except InputError:
        return None


def agrees(result: Decomposition, found: Extraction) -> bool:
    """Whether the rays of a run are just the extracted points, within their errors."""
    atoms = result.atoms.points
    if not result.atomic or not len(atoms) == len(result.steps) == len(found.points):
        return False
    allowed = SAFETY * found.errors + NEARLY_MATCHED * np.abs(atoms).max(axis=0)
    apart = np.abs(found.points[:, None] - atoms) > allowed
    return bool((~apart.any(axis=2)).any(axis=1).all())
