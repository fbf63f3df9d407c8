"""One matrix under many objectives, and the ranks of the rays that its runs meet."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from explorer.checks.membership import checked_input
from explorer.engine.face.objective import Choice
from explorer.engine.result import Decomposition
from explorer.engine.settings import Settings
from explorer.engine.steps import Run
from explorer.geometry.cones.base import Cone
from explorer.numerics.symmetric import Array


class Sighting(NamedTuple):
    """The settings of a run, and the step at which it meets a ray."""

    settings: Settings
    k: int


@dataclass(frozen=True)
class Tally:
    """The rays that runs with different objectives have met."""

    #: Runs so far; those that could not be verified, whose rays are left out; and those of the
    #: others that met a high-rank ray.
    runs: int = 0
    failed: int = 0
    high: int = 0
    #: By rank: how many rays had it, and the first of them.
    rays: Counter[int] = field(default_factory=Counter)
    first: dict[int, Sighting] = field(default_factory=dict)
    #: The ranks that some `high` ray had.
    high_ranks: frozenset[int] = frozenset()

    def with_run(self, result: Decomposition) -> "Tally":
        """The tally with one more run."""
        if not result.complete:
            return replace(self, runs=self.runs + 1, failed=self.failed + 1)
        used = {k: c for k, c in result.settings.choices.items() if k <= len(result.steps)}
        settings = replace(result.settings, choices=used)
        seen = {step.ray_rank: Sighting(settings, step.k) for step in reversed(result.steps)}
        rays = self.rays + Counter(result.ray_ranks)
        ranks = self.high_ranks | {step.ray_rank for step in result.steps if step.high}
        return Tally(
            self.runs + 1,
            self.failed,
            self.high if result.atomic else self.high + 1,
            rays,
            seen | self.first,
            ranks,
        )


def tallies(matrix: Array, cone: Cone, given: Settings, runs: int) -> Iterator[Tally]:
    """After each run. Run j takes the j-th new objective at every step, so no two share one.

    The seed stays, since it may also have decided the atoms.
    """
    tally = Tally()
    for number in range(1, runs + 1):
        choices = dict.fromkeys(range(1, cone.size + 1), Choice("objective", number))
        settings = Settings(
            seed=given.seed, tolerance=given.tolerance, rank=given.rank, choices=choices
        )
        tally = tally.with_run(Run(checked_input(matrix, cone), settings).result())
        yield tally
