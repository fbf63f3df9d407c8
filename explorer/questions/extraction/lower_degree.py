"""What else to try, where the answer for a user's matrix is not a unique set of finite atoms."""

from explorer.checks.membership import in_range
from explorer.engine.result import Decomposition
from explorer.engine.settings import Settings
from explorer.engine.steps import Run
from explorer.engine.summary import count, unplaced
from explorer.errors import InputError
from explorer.geometry.atoms import Atoms
from explorer.geometry.frames import leading_block
from explorer.geometry.input import Input


def settled(result: Decomposition) -> bool:
    """Whether a run is certified unique, and all its rays are finite points."""
    finite = not len(result.atoms.at_infinity) and not unplaced(result)
    return result.unique and result.atomic and finite


def unique_atoms(data: Input, tolerance: float | None = None) -> Atoms | None:
    """The finite atoms that X is certified to have, if it is."""
    try:
        run = Run(in_range(data), Settings(rule="atoms", tolerance=tolerance))
    except InputError:
        return None
    result = run.result() if run.target.margin else None
    return result.atoms if result and result.steps and settled(result) else None


def lower_degree(data: Input, tolerance: float | None = None) -> tuple[int, str] | None:
    """The highest degree under d whose leading block has unique atoms, and a line on it."""
    if not data.cone.has_atoms:
        return None
    cone = data.point_cone
    for degree in range(cone.d - 1, 0, -1):
        if len(cone.rows_up_to(degree)) <= 1:
            break
        block = leading_block(data, degree)
        if block.point_cone.undetermined() != cone.undetermined():
            break
        if atoms := unique_atoms(block, tolerance):
            found = count(len(atoms.weights), "atom")
            line = f"The leading block of degree {degree} has a certified answer, {found}."
            if not data.listed:
                line += " Solvers often leave the top moments arbitrary."
            return degree, line
    return None
