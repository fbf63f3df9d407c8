"""One trial of the paper's experiment: plant s atoms, decompose, compare."""

import time
from dataclasses import asdict, dataclass, field
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

from explorer.checks.membership import checked_input
from explorer.engine.face.rules import RuleName
from explorer.engine.settings import Method, PaperOptions, Settings
from explorer.engine.steps import Run
from explorer.errors import InputError, whole_number
from explorer.geometry.atoms import recovery_errors
from explorer.geometry.cones.moments import MomentCone

#: e_w and e_z under which an atomic decomposition with s atoms counts as the planted one.
RECOVERED_WITHIN = 1e-3

MAX_TRIALS = 100_000

#: A trial's seed keeps four decimal digits for s.
MAX_ATOM_COUNT = 10_000


@dataclass(frozen=True)
class Experiment:
    """Everything but (s, trial) that a trial depends on."""

    n: int
    d: int
    rule: RuleName = "random"
    method: Method = "face"
    solver: str = "auto"
    seed: int = 0
    paper: PaperOptions = field(default_factory=PaperOptions)

    def __post_init__(self) -> None:
        object.__setattr__(self, "seed", whole_number("seed", self.seed, 0))
        MomentCone(self.n, self.d)
        self.settings(0)

    @property
    def cone(self) -> MomentCone:
        """The cone of every trial."""
        return MomentCone(self.n, self.d)

    def trial_seed(self, s: int, trial: int) -> int:
        """The one seed that gives this trial's atoms and objectives, in `sample` and `decompose`.

        Its decimal digits spell (seed, s, trial), so no two trials share one.
        """
        return (self.seed * MAX_ATOM_COUNT + s) * MAX_TRIALS + trial

    def settings(self, seed: int) -> Settings:
        """The settings of the run with this seed."""
        return Settings(self.rule, self.method, self.solver, seed, paper=self.paper)

    def to_json(self) -> dict[str, object]:
        """The fields, for a file."""
        return asdict(self)

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "Experiment":
        """The inverse of `to_json`."""
        return cls(**{**values, "paper": PaperOptions(**values["paper"])})


@dataclass(frozen=True)
class Trial:
    """What is kept of one run on planted atoms."""

    s: int
    trial: int
    #: "recovered", "not recovered", or "failed": the run could not be completed and verified.
    outcome: str
    #: The paper's errors; 1 unless the run gave exactly s atoms.
    e_w: float = 1.0
    e_z: float = 1.0
    #: Of the first face; 0 if the run failed before it.
    face_dim: int = 0
    unique: bool = False
    residual: float = 1.0
    retries: int = 0
    ranks: tuple[int, ...] = ()
    t: tuple[float, ...] = ()
    reason: str = ""
    seconds: float = field(default=0.0, compare=False)

    @classmethod
    def from_json(cls, values: dict[str, Any]) -> "Trial":
        """From a line of a sweep folder."""
        return cls(**{**values, "ranks": tuple(values["ranks"]), "t": tuple(values["t"])})


def run_trial(experiment: Experiment, s: int, trial: int) -> Trial:
    """Plant s atoms, decompose their matrix, and compare. A failure is recorded, not raised."""
    started = time.perf_counter()
    cone = experiment.cone
    seed = experiment.trial_seed(s, trial)
    planted = cone.sample(s, seed)
    try:
        matrix = cone.matrix(planted.points, planted.weights)
        result = Run(checked_input(matrix, cone), experiment.settings(seed)).result()
    except (InputError, ArithmeticError, MemoryError) as error:
        return Trial(s, trial, "failed", reason=str(error) or type(error).__name__)
    e_w = e_z = 1.0
    if result.atomic and len(result.steps) == len(result.atoms.weights) == s:
        e_w, e_z = recovery_errors(planted, result.atoms)
    outcome = "recovered" if max(e_w, e_z) < RECOVERED_WITHIN else "not recovered"
    return Trial(
        s,
        trial,
        outcome if result.complete else "failed",
        e_w,
        e_z,
        face_dim=result.steps[0].face_dim if result.steps else 0,
        unique=result.unique,
        residual=result.residual,
        retries=sum(len(step.retries) for step in result.steps),
        ranks=tuple(result.ray_ranks),
        t=tuple(step.t for step in result.steps),
        reason=result.fault,
        seconds=round(time.perf_counter() - started, 5),
    )


def run_batch(experiment: Experiment, tasks: list[tuple[int, int]]) -> list[Trial]:
    """What a worker runs. One BLAS thread keeps results independent of the machine's cores."""
    with _blas().limit(limits=1):
        return [run_trial(experiment, s, trial) for s, trial in tasks]


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()
