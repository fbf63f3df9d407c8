"""What else to try, where the answer for a user's matrix is not a unique set of finite atoms."""

from explorer.engine.result import Decomposition
from explorer.engine.settings import Settings
from explorer.engine.steps import Run
from explorer.engine.summary import count, unplaced
from explorer.errors import InputError
from explorer.geometry.atoms import Atoms
from explorer.geometry.cones.base import Cone
from explorer.geometry.frames import leading_cone
from explorer.numerics.symmetric import Array


def settled(result: Decomposition) -> bool:
    finite = not len(result.atoms.at_infinity) and not unplaced(result)
    return result.unique and result.atomic and finite


def unique_atoms(matrix: Array, cone: Cone, tolerance: float | None = None) -> Atoms | None:
    """The finite atoms that X is certified to have, if it is."""
    try:
        run = Run(matrix, cone, Settings(rule="atoms", tolerance=tolerance))
    except InputError:
        return None
    result = run.result() if run.target.margin else None
    return result.atoms if result and result.steps and settled(result) else None


def lower_degree(
    matrix: Array, cone: Cone, tolerance: float | None = None
) -> tuple[int, str] | None:
    """The highest degree under d whose leading block has unique atoms, and a line on it."""
    for degree in range(cone.d * cone.has_atoms - 1, 0, -1):
        if len(cone.rows_up_to(degree)) < 2:
            break
        block = leading_cone(cone, matrix, degree)
        if block.undetermined() != cone.undetermined():
            break
        if atoms := unique_atoms(cone.block_of(matrix, degree), block, tolerance):
            found = count(len(atoms.weights), "atom")
            solvers = " Solvers often leave the top moments arbitrary." * (not cone.listed)
            return (
                degree,
                f"The leading block of degree {degree} has a certified answer, {found}.{solvers}",
            )
    return None
