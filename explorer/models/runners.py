"""Who computes a model's steps: the caller, as they are needed, or a thread, all at once."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

from explorer.checks.membership import checked_input
from explorer.engine.result import Decomposition
from explorer.engine.settings import Settings
from explorer.engine.step import Step
from explorer.engine.steps import Run
from explorer.errors import one_of, whole_number
from explorer.models.jobs import Dispatch, Job, Post
from explorer.models.sources import SOURCES, Source, build_source

#: A model's settings, by name.
Values = dict[str, Any]

ENGINE_SETTINGS = ("rule", "method", "solver", "seed", "tolerance", "rank", "choices", "paper")


@dataclass(frozen=True)
class Reports:
    """How a runner tells its model what happened. All are called on the model's thread."""

    opened: Callable[[Values, Source, Run], None]
    arrived: Callable[[tuple[Step, ...], Decomposition | None], None]
    failed: Callable[[str], None]


def open_run(values: Values) -> tuple[Values, Source, Run]:
    """The checked settings, their source, and its run. Raises `InputError`."""
    one_of("example", values["example"], SOURCES)
    least = {"n": 1, "d": 1, "s": 0, "seed": 0}
    values = values | {name: whole_number(name, values[name], least[name]) for name in least}
    settings = Settings(**{name: values[name] for name in ENGINE_SETTINGS})
    source = build_source(values)
    values.update(tolerance=settings.tolerance, rank=settings.rank, choices=dict(settings.choices))
    settings = replace(settings, rank=source.rank_cut(settings.rank, settings.tolerance))
    run = Run(checked_input(source.matrix, source.cone), settings)
    for _ in islice(run, max(settings.choices, default=0)):
        pass  # A choice that cannot be made is refused before the last state is given up.
    return values, source, run


class Foreground:
    """Takes steps when they are first asked for. A refusal is raised."""

    in_background = busy = opening = solving = False

    def __init__(self, reports: Reports) -> None:
        self._reports = reports

    def open(self, values: Values, changes: Values) -> None:
        """Start a run with these `changes` to the settings, and report it."""
        values, source, self._run = open_run(values | changes)
        self._reports.opened(values, source, self._run)

    def reach(self, goal: int) -> None:
        """Take steps until there are `goal` of them or the run ends, and report them."""
        run, ended = self._run, False
        while len(run.taken) < goal and not ended:
            ended = next(run, None) is None
        ended = ended or bool(run.taken and not run.taken[-1].rank_after)
        result = run.result() if ended else None
        self._reports.arrived(tuple(run.taken), result)

    def stop(self) -> None:
        """Nothing runs between calls."""


class Background:
    """Computes whole runs on a thread. The last run goes on until the next one has opened."""

    in_background = True

    def __init__(self, reports: Reports, dispatch: Dispatch) -> None:
        self._reports, self._dispatch = reports, dispatch
        self._opening: Job | None = None
        self._streaming: Job | None = None
        #: Changes asked for since the last run opened; a further change adds to them.
        self._wanted: Values = {}
        self._values: Values = {}
        self._delivered = 0

    @property
    def opening(self) -> bool:
        """Whether a new run is still being prepared."""
        return self._opening is not None

    @property
    def solving(self) -> bool:
        """Whether the run that is being opened waits for a problem's relaxation."""
        return self.opening and (self._values | self._wanted)["example"] == "problem"

    @property
    def busy(self) -> bool:
        """Whether a run is being prepared or taken."""
        return self.opening or self._streaming is not None

    def open(self, values: Values, changes: Values) -> None:
        """Start a run with these `changes`, and with those that are still waiting."""
        if self._opening:
            self._opening.cancel()
        self._values, self._wanted = values, self._wanted | changes
        work = partial(self._stream, values | self._wanted)
        self._opening = Job(work, self._failed, self._dispatch)
        self._opening.start()

    def reach(self, goal: int) -> None:
        """A stopped run starts again where it has too few steps."""
        if goal > self._delivered and not self.busy:
            self.open(self._values, {})

    def wait(self, seconds: float | None) -> None:
        """Apply what the present job posts, for up to this long."""
        if job := self._opening or self._streaming:
            job.wait(seconds)

    def stop(self) -> None:
        """Cancel all work, and forget the changes that were waiting."""
        for job in (self._opening, self._streaming):
            if job:
                job.cancel()
        self._opening, self._streaming, self._wanted = None, None, {}

    def _stream(self, values: Values, post: Post) -> None:
        """On the job's thread: open the run, and post its steps as they come."""
        values, source, run = open_run(values)
        post(partial(self._opened, values, source, run))

        def catch_up() -> None:
            if self._delivered < len(run.taken):
                self._arrived(tuple(run.taken), None)

        post(catch_up)
        for _ in run:
            post(catch_up)
        result = run.result()
        result.summary  # noqa: B018 - judged here, off the event loop
        post(partial(self._arrived, result.steps, result))

    def _opened(self, values: Values, source: Source, run: Run) -> None:
        """The run that was being prepared takes the place of the one before it."""
        if self._streaming:
            self._streaming.cancel()
        self._streaming, self._opening = self._opening, None
        self._values, self._wanted, self._delivered = values, {}, 0
        self._reports.opened(values, source, run)

    def _arrived(self, steps: tuple[Step, ...], result: Decomposition | None) -> None:
        self._delivered = len(steps)
        if result:
            self._streaming = None
        self._reports.arrived(steps, result)

    def _failed(self, message: str) -> None:
        """Report an error. A run that could not be opened leaves the earlier one going."""
        if self._opening:
            self._opening, self._wanted = None, {}
        else:
            self.stop()
        self._reports.failed(message)
