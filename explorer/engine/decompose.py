"""`decompose`: a whole run of Algorithm 1."""

from collections.abc import Mapping

from explorer.checks.membership import checked_input
from explorer.engine.face.objective import Choice
from explorer.engine.face.rules import RuleName
from explorer.engine.result import Decomposition
from explorer.engine.settings import Method, PaperOptions, Settings
from explorer.engine.steps import Run
from explorer.errors import MatrixLike
from explorer.geometry.cones.base import Cone


def decompose(
    X: MatrixLike,
    cone: Cone,
    *,
    rule: RuleName = "random",
    method: Method = "face",
    solver: str = "auto",
    seed: int = 0,
    tolerance: float | None = None,
    rank: int | None = None,
    choices: Mapping[int, Choice] | None = None,
    paper: PaperOptions | None = None,
) -> Decomposition:
    """Split X into extreme rays of its cone: X = Σ t_k M_k.

    Args:
        X: An (N, N) matrix of the cone.
        cone: The cone, such as a `MomentCone`.
        rule: "random" minimises a random objective at each step. "atoms" takes a ray of rank 1
            wherever it finds one.
        method: "face", or "paper" for the paper's Algorithms 2 to 4.
        solver: "auto", or the name of a CVXPY solver.
        seed: Decides the objectives.
        tolerance: The relative noise level of X. By default it is estimated.
        rank: Where to cut the spectrum of X. By default the noise decides.
        choices: Rays chosen by hand, as a `Choice` for each step number.
        paper: The stabilisers and tolerances of the paper's method.

    Returns:
        A `Decomposition`. A numerical failure is reported there, with the verdict "unverified".

    Raises:
        InputError: X is not in the cone, or a setting is bad.

    Example:
        >>> cone = explorer.MomentCone(n=1, d=2)
        >>> result = explorer.decompose(cone.matrix([-1, 2], [0.75, 0.25]), cone)
        >>> result.verdict, result.ray_ranks
        ('unique', [1, 1])
    """
    options = Settings(
        rule, method, solver, seed, tolerance, rank, choices or {}, paper or PaperOptions()
    )
    return Run(checked_input(X, cone), options).result()
