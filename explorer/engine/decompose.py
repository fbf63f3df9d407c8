"""`decompose`: a whole run of Algorithm 1."""

from collections.abc import Mapping
from typing import Any

from explorer.engine.face.objective import Choice
from explorer.engine.result import Decomposition
from explorer.engine.settings import PaperOptions, Settings
from explorer.engine.steps import Run
from explorer.geometry.cones.base import Cone


def decompose(
    X: Any,
    cone: Cone,
    *,
    rule: str = "random",
    method: str = "face",
    solver: str = "auto",
    seed: int = 0,
    tolerance: float | None = None,
    rank: int | None = None,
    choices: Mapping[int, Choice] | None = None,
    paper: PaperOptions | None = None,
) -> Decomposition:
    """Split X (N × N) into extreme rays of `cone`: X = Σ t_k M_k.

    rule: "random" minimises a random objective; "atoms" takes a rank-one ray wherever it finds one.
    method: "face", or "paper" for the paper's Algorithms 2 to 4, which `paper` configures.
    solver: "auto", or the name of a CVXPY solver.
    tolerance: the relative noise level of X; estimated by default.
    rank: where to cut the spectrum of X; chosen from the noise by default.
    choices: rays chosen by hand, by step number.

    Raises `InputError` where X is not in the cone. A numerical failure is reported in the result.
    """
    options = Settings(
        rule, method, solver, seed, tolerance, rank, choices or {}, paper or PaperOptions()
    )
    return Run(X, cone, options).result()
