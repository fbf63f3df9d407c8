"""What else to try, where the answer for a user's matrix is not a unique set of finite atoms."""

from explorer.engine.result import Decomposition
from explorer.engine.run import Run
from explorer.engine.settings import Settings
from explorer.engine.summary import count
from explorer.errors import InputError
from explorer.geometry.cones.base import Cone
from explorer.geometry.symmetric import Array


def settled(result: Decomposition) -> bool:
    return result.unique and result.atomic and not len(result.atoms.at_infinity)


def lower_degree(
    matrix: Array, cone: Cone, tolerance: float | None = None
) -> tuple[int, str] | None:
    """The highest degree under d whose leading block has unique atoms, and a line on it."""
    if not cone.has_atoms:
        return None
    for degree in range(cone.d - 1, 0, -1):
        block = cone.leading_block(degree)
        try:
            settings = Settings(rule="atoms", tolerance=tolerance)
            run = Run(matrix[: block.size, : block.size], block, settings)
        except InputError:
            continue
        if run.reading.margin and settled(result := run.result()) and result.steps:
            return degree, (
                f"The leading block of degree {degree} has a certified answer, "
                f"{count(len(result.steps), 'atom')}. Solvers often leave the top moments "
                f"arbitrary: try --degree {degree}."
            )
    return None
