"""A sweep as watchable state: stored results at once, live trials on request."""

import threading
import time
from contextlib import closing
from functools import lru_cache, partial
from typing import Any

import param
from param.parameterized import Event

from explorer.engine.face.rules import RULES, RuleName
from explorer.engine.settings import METHODS, PaperOptions
from explorer.errors import InputError
from explorer.experiments.stored_study import is_stored, stored_study
from explorer.experiments.study import Study
from explorer.experiments.sweep import plan, run_tasks
from explorer.experiments.trials import Experiment
from explorer.experiments.workers import LocalWorkers, default_workers
from explorer.interrupt import checkpoint
from explorer.models.jobs import Dispatch, Job, Post, immediately

#: Seconds between updates of a running sweep.
REFRESH = 0.4

# Sweeps beyond these wait their turn, so that many visitors cannot exhaust a server's memory.
_SLOTS = threading.Semaphore(2)

_SETTINGS = ("n", "d", "rule", "method", "seed", "paper", "compare")


class SweepModel(param.Parameterized):
    """The paper's experiment for one (n, d), over s = 2, ..., N.

    It opens on the stored trials, if the package has them. `start` runs live ones in the
    background, and returns at once.

    Args:
        params: Values for its parameters, such as `n`, `d`, `rule` and `trials`.

    Example:
        >>> model = explorer.SweepModel(n=2, d=3)
        >>> model.stored, model.study.threshold()
        (True, 7)
    """

    n = param.Integer(3, bounds=(1, None))
    d = param.Integer(2, bounds=(1, None))
    rule = param.Selector(objects=list(RULES))
    method = param.Selector(objects=list(METHODS))
    seed = param.Integer(0, bounds=(0, None))
    paper = param.ClassSelector(class_=PaperOptions, default=PaperOptions())
    compare = param.Boolean(False, doc="Show and run both rules.")
    trials = param.Integer(20, bounds=(1, 10_000), doc="For each s: how many to run, or to add.")
    workers = param.Integer(None, bounds=(1, None), doc="Local processes; one a core by default.")
    s = param.Integer(10, bounds=(1, None), doc="The atom count whose rays are shown.")

    studies = param.Dict({}, doc="The trials so far, by rule.")
    stored = param.Boolean(False, doc="Whether these are the trials that ship with the package.")
    running = param.Boolean(False)
    done = param.Integer(0, doc="Finished trials of the current request.")
    total = param.Integer(0)
    error = param.String("", doc="Why the last change or sweep was refused.")

    def __init__(self, **params: Any) -> None:
        super().__init__(**params)
        self._job: Job | None = None
        #: Where a running sweep's updates are applied; a viewer sets its event loop.
        self.dispatch: Dispatch = immediately
        self._good: dict[str, Any] = {}
        #: Live trials are kept while other settings, or the stored trials, are shown.
        self._live: dict[Experiment, Study] = {}
        self._count = 0
        self._load()
        if "s" in params:
            self.s = min(params["s"], self.study.experiment.cone.size)
        self.param.watch(self._changed, list(_SETTINGS))

    @property
    def study(self) -> Study:
        """The trials of the chosen rule."""
        return self.studies[self.rule]

    def start(self) -> None:
        """Run live until each s has `trials` trials. They are shown in place of stored ones."""
        self._launch(self._live_studies(self._experiments), self.trials)

    @property
    def other_trials(self) -> bool:
        """Whether `switch_trials` has anything to show."""
        if self.stored:
            return any(e in self._live for e in self._experiments)
        return all(map(is_stored, self._experiments))

    @property
    def _experiments(self) -> list[Experiment]:
        return [study.experiment for study in self.studies.values()]

    def switch_trials(self) -> None:
        """From live trials to the stored ones, or back. A running sweep stops."""
        if self.other_trials:
            self._load(stored=not self.stored)

    def _live_studies(self, experiments: list[Experiment]) -> dict[str, Study]:
        if not self.stored:
            self._live.update({s.experiment: s for s in self.studies.values() if s.records})
        return {e.rule: self._live.get(e, Study(e, [])) for e in experiments}

    def add_trials(self) -> None:
        """Run `trials` more for each s; in place of stored trials, the first `trials`."""
        if self.stored:
            return self.start()
        numbers = [trial.trial + 1 for study in self.studies.values() for trial in study.records]
        self._launch(self.studies, max(numbers, default=0) + self.trials)

    def stop(self) -> None:
        """End the workers. Finished trials stay."""
        if self._job:
            self._job.cancel()
        self.running = False

    def wait(self) -> None:
        """Block until the sweep has ended and its workers are gone."""
        if self._job:
            self._job.wait()

    def trial_settings(self, s: int, trial: int, rule: RuleName | None = None) -> dict[str, Any]:
        """The settings under which a `DecompositionModel` runs that very trial."""
        experiment = self.studies[rule or self.rule].experiment
        return {
            **vars(experiment),
            "example": "random",
            "s": s,
            "seed": experiment.trial_seed(s, trial),
            "tolerance": None,
        }

    def _changed(self, *events: Event) -> None:
        """Follow a change of settings, or put them back if they are refused."""
        if self._good == {name: getattr(self, name) for name in _SETTINGS}:
            return
        changed = {name for name in _SETTINGS if self._good[name] != getattr(self, name)}
        was_running = self.running
        try:
            self._load()
            if was_running and (changed == {"compare"} or (changed == {"rule"} and self.compare)):
                self._launch(self._live_studies(self._experiments), self._count)
            elif was_running:
                self.error = "The sweep stopped, as its settings changed. Its trials are kept."
        except InputError as error:
            self.param.update(**self._good, error=str(error))

    def _load(self, stored: bool | None = None) -> None:
        """Show the trials that there are for the present settings."""
        rules = RULES if self.compare else (self.rule,)
        paper = self.paper if self.method == "paper" else PaperOptions()
        experiments = [
            Experiment(self.n, self.d, r, self.method, "auto", self.seed, paper) for r in rules
        ]
        size = experiments[0].cone.size
        plan(experiments[0], None, 1)
        self.stop()
        studies = self._live_studies(experiments)
        if stored is None:
            stored = all(map(is_stored, experiments)) and not self._live.keys() & set(experiments)
        if stored:
            studies = {e.rule: _stored(e) for e in experiments}
        same_cone = (self._good.get("n"), self._good.get("d")) == (self.n, self.d)
        self._good = {name: getattr(self, name) for name in _SETTINGS}
        s = self.s if same_cone else size
        self.param.update(studies=studies, stored=stored, s=s, done=0, total=0, error="")

    def _launch(self, studies: dict[str, Study], count: int) -> None:
        """Start the trials that these studies lack, to have `count` for each s."""
        self.stop()
        tasks, self._count = {}, count
        for rule, study in studies.items():
            finished = {(trial.s, trial.trial) for trial in study.records}
            tasks[rule] = [t for t in plan(study.experiment, None, count) if t not in finished]
        total = sum(map(len, tasks.values()))
        self.param.update(
            studies=studies, stored=False, running=total > 0, done=0, total=total, error=""
        )
        if total:
            self._job = Job(partial(self._sweep, studies, tasks), self._failed, self.dispatch)
            self._job.start(0)

    def _sweep(
        self, studies: dict[str, Study], tasks: dict[str, list[tuple[int, int]]], post: Post
    ) -> None:
        """On the job's thread: run the tasks, and post the studies as they grow."""
        records = {rule: list(study.records) for rule, study in studies.items()}
        done, shown = 0, 0.0

        def publish(running: bool) -> None:
            grown = {
                rule: _tabulated(Study(studies[rule].experiment, records[rule])) for rule in studies
            }
            post(partial(self.param.update, studies=grown, done=done, running=running))

        while not _SLOTS.acquire(timeout=0.1):
            checkpoint()
        try:
            with closing(LocalWorkers(self.workers or default_workers())) as workers:
                streams = {r: run_tasks(studies[r].experiment, tasks[r], workers) for r in studies}
                while streams:
                    # Whichever rule is behind goes next, so that both curves grow together.
                    rule = min(streams, key=lambda r: len(records[r]))
                    finished = next(streams[rule], None)
                    if finished is None:
                        del streams[rule]
                        continue
                    records[rule] += finished
                    done += len(finished)
                    if time.monotonic() > shown + REFRESH:
                        publish(True)
                        shown = time.monotonic()
        finally:
            _SLOTS.release()
        publish(False)

    def _failed(self, message: str) -> None:
        self.param.update(running=False, error=message)


@lru_cache(maxsize=6)
def _stored(experiment: Experiment) -> Study:
    return stored_study(n=experiment.n, d=experiment.d, rule=experiment.rule)


def _tabulated(study: Study) -> Study:
    """With its tables built, which is work for the sweep's thread and not the event loop."""
    _ = study.summary, study.rays
    return study
