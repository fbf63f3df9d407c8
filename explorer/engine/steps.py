"""`steps`: a run of Algorithm 1, one step at a time."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from explorer.checks.membership import checked_input
from explorer.checks.target import Target
from explorer.engine.face.objective import Choice
from explorer.engine.face.rules import RuleName
from explorer.engine.face_method import face_steps
from explorer.engine.paper.ray_decomp import PaperMethod, check_paper_size, paper_tolerance
from explorer.engine.result import Decomposition
from explorer.engine.sdp.through_cvxpy import face_solver, paper_solver
from explorer.engine.settings import Method, PaperOptions, Settings
from explorer.engine.step import Step
from explorer.errors import MatrixLike, StepError
from explorer.geometry.cones.base import Cone
from explorer.geometry.input import Input
from explorer.numerics.symmetric import norm
from explorer.recovery.rank_choice import Start, choose_rank

#: The paper's method works in the input's basis, and may miss X by this share in the frame.
PAPER_MISFIT = 1e-2


class Run(Iterator[Step]):
    """An iterator over steps. Bad input is refused on creation; a numerical failure ends it."""

    def __init__(self, data: Input, settings: Settings) -> None:
        data.cone.check_steps()
        self.settings = settings
        self.taken: list[Step] = []
        self._stopped = ""
        self._remaining: Iterator[Step] = iter(())
        if settings.method == "paper":
            check_paper_size(data.cone)
            name = paper_solver(settings.solver)
            self.target, _ = prepared(data, settings)
            self._remaining = PaperMethod(self.target, settings, name).steps()
            return
        solver = face_solver(settings.solver)
        self.target, start = prepared(data, settings)
        if isinstance(start, StepError):
            self._stopped = str(start)
        else:
            self._remaining = face_steps(self.target, start, settings, solver)

    def __next__(self) -> Step:
        try:
            self.taken.append(next(self._remaining))
        except (StepError, np.linalg.LinAlgError) as error:
            self._stopped = str(error)
            raise StopIteration from None
        return self.taken[-1]

    def result(self) -> Decomposition:
        """Take the remaining steps, and judge the whole."""
        for _ in self:
            pass
        return judged(self.target, self.settings, self.taken, self._stopped)


def prepared(data: Input, settings: Settings) -> tuple[Target, Start]:
    """`choose_rank`, with the accuracy that the method can be held to."""
    target, start = choose_rank(data, settings.tolerance, settings.rank)
    if settings.method == "paper":
        target = replace(
            target,
            noise=replace(target.noise, tolerance=paper_tolerance(target, settings)),
            own_tolerance=None,
            max_misfit=max(target.max_misfit, PAPER_MISFIT * norm(target.standardised())),
        )
    return target, start


def judged(target: Target, settings: Settings, taken: list[Step], stopped: str) -> Decomposition:
    """The result of these steps. `stopped` is why they ended early, or ""."""
    if taken and len(taken) != taken[0].face_dim:
        # A simplicial face has one step a dimension: anything else is not its decomposition.
        target = replace(target, margin=0.0)
    return Decomposition(tuple(taken), settings, stopped, target)


def steps(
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
) -> Run:
    """Take the steps of `decompose` one at a time. Each is computed when it is asked for.

    Args:
        X, cone, rule, method, solver, seed, tolerance, rank, choices, paper: As for `decompose`.

    Returns:
        An iterator over `Step`s. Its `result()` takes the rest and gives the `Decomposition`.

    Example:
        >>> cube = explorer.example("cube")
        >>> run = explorer.steps(cube.matrix, cube.cone)
        >>> next(run).ray_rank
        1
        >>> run.result().ray_ranks
        [1, 6]
    """
    options = Settings(
        rule, method, solver, seed, tolerance, rank, choices or {}, paper or PaperOptions()
    )
    return Run(checked_input(X, cone), options)
