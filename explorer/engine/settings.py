"""What decides a run, besides the matrix."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from math import isfinite
from numbers import Real
from types import MappingProxyType
from typing import Literal, get_args

import numpy as np

from explorer.engine.face.objective import Choice, Objective
from explorer.engine.face.rules import RULES, RuleName
from explorer.errors import InputError, one_of, whole_number

Method = Literal["face", "paper"]
METHODS: tuple[Method, ...] = get_args(Method)
STABILISERS = ("facial_reduction", "closed_form_t", "alternating_projection", "restarts")


def positive(name: str, value: object, below: float = np.inf) -> float:
    """`value` as a float, provided that it is a number above 0 and under `below`."""
    if not isinstance(value, Real) or not isfinite(value) or not 0 < float(value) < below:
        limit = f" and below {below:g}" if isfinite(below) else ""
        raise InputError(f"{name} must be a number above 0{limit}, not {value!r}.")
    return float(value)


@dataclass(frozen=True)
class PaperOptions:
    """The four stabilisers of the paper's Algorithm 2, and its absolute tolerances.

    Args:
        facial_reduction, closed_form_t, alternating_projection, restarts: False switches that
            stabiliser off. docs/mathematics.md says what happens then.
        eps_rank: Eigenvalues under this count as zero.
        eps_break: The run ends once the norm of the iterate is under this.
        eps_col: The tolerance with which dependent constraints are pruned.
        eps_alt, max_alternations: When the alternating projection stops.

    Example:
        >>> disc, plain = explorer.example("disc"), explorer.PaperOptions(restarts=False)
        >>> explorer.decompose(disc.matrix, disc.cone, method="paper", paper=plain).ray_ranks
        [1, 1]
    """

    facial_reduction: bool = True
    closed_form_t: bool = True
    alternating_projection: bool = True
    restarts: bool = True
    eps_rank: float = 1e-7
    eps_break: float = 1e-4
    eps_col: float = 1e-7
    eps_alt: float = 1e-14
    max_alternations: int = 500

    def __post_init__(self) -> None:
        for option in fields(self):
            if option.name.startswith("eps_"):
                positive(option.name, getattr(self, option.name))
        whole_number("max_alternations", self.max_alternations, 1)


@dataclass(frozen=True)
class Settings:
    """The keyword arguments of `decompose`, checked."""

    rule: RuleName = "random"
    method: Method = "face"
    solver: str = "auto"
    seed: int = 0
    tolerance: float | None = None
    rank: int | None = None
    choices: Mapping[int, Choice] = field(default_factory=dict)
    paper: PaperOptions = PaperOptions()

    def __post_init__(self) -> None:
        one_of("rule", self.rule, RULES)
        one_of("method", self.method, METHODS)
        object.__setattr__(self, "seed", whole_number("seed", self.seed, 0))
        if not isinstance(self.solver, str):
            raise InputError(f"solver must be a name, not {self.solver!r}.")
        if self.tolerance is not None:
            object.__setattr__(self, "tolerance", positive("tolerance", self.tolerance, below=1))
        if self.rank is not None:
            object.__setattr__(self, "rank", whole_number("rank", self.rank, 1))
        choices = {whole_number("A step", k, 1): choice for k, choice in self.choices.items()}
        if not all(isinstance(choice, Choice) for choice in choices.values()):
            raise InputError("choices must map step numbers to explorer.Choice objects.")
        object.__setattr__(self, "choices", MappingProxyType(choices))
        if self.method == "paper" and self.rule != "random":
            raise InputError('method="paper" has only rule="random"; use method="face" for atoms.')
        if self.method == "paper" and any(c.kind == "corner" for c in choices.values()):
            raise InputError('Corners can be chosen only with method="face".')

    def __reduce__(self) -> tuple[object, ...]:
        values = {**vars(self), "choices": dict(self.choices)}
        return Settings, tuple(values[option.name] for option in fields(self))

    def objective(self, size: int, k: int, attempt: int = 0) -> Objective:
        """The objective for an attempt at step k, in a cone of `size` rows."""
        return Objective(size, self.seed, k, attempt, self.choices.get(k))
