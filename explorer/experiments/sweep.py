"""Sweeps over the atom count: scheduling trials, surviving dead workers, resuming."""

import os
from collections import Counter, deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from itertools import islice

from tqdm import tqdm

from explorer import limits
from explorer.engine.face.rules import RuleName
from explorer.engine.paper.ray_decomp import check_paper_size
from explorer.engine.sdp.through_cvxpy import checked_name, paper_solver
from explorer.engine.settings import Method, PaperOptions
from explorer.errors import InputError, whole_number
from explorer.experiments.folder import Store
from explorer.experiments.study import Study
from explorer.experiments.trials import MAX_ATOM_COUNT, MAX_TRIALS, Experiment, Trial
from explorer.experiments.workers import DaskWorkers, LocalWorkers, Task, Workers, default_workers
from explorer.geometry.cones.moments import MomentCone
from explorer.geometry.faces import dense_face_fits
from explorer.geometry.thresholds import thresholds
from explorer.interrupt import checkpoint

#: Quick trials travel in batches of about this many seconds, so that messages cost little.
BATCH_SECONDS = 0.1

#: A trial that was alone in flight at this many worker deaths is recorded as failed.
DEATHS = 3

#: Tasks that are laid out at a time.
AHEAD = 1000


def check_planted_size(cone: MomentCone, s: int, method: Method) -> None:
    """Refuse s random atoms whose face is known in advance to be too large."""
    count = thresholds(cone).dimension_count
    if method == "paper":
        check_paper_size(cone)
    if s > count and not dense_face_fits(cone, min(s, cone.size)):
        raise InputError(
            f"Too large: at n={cone.n}, d={cone.d} the face of s={s} atoms is not simplicial and "
            f"has over {limits.MAX_FACE_UNKNOWNS:,} unknowns. Keep s at or under {count}."
        )


@dataclass(frozen=True)
class Plan:
    """The (s, trial) pairs, every s once before any twice, so that whole curves appear early."""

    sizes: list[int]
    trials: int

    def __iter__(self) -> Iterator[Task]:
        return ((s, trial) for trial in range(self.trials) for s in self.sizes)

    def __len__(self) -> int:
        return self.trials * len(self.sizes)


def plan(experiment: Experiment, sizes: Iterable[int] | None, trials: int) -> Plan:
    """The checked atom counts and trials of a sweep. By default s runs from 2 to N."""
    cone = experiment.cone
    wanted = range(2, cone.size + 1) if sizes is None else sizes
    sizes = sorted({whole_number("Each s", s, 1) for s in wanted})
    if not sizes or sizes[-1] >= MAX_ATOM_COUNT:
        raise InputError("sizes must hold at least one s, each under 10,000.")
    if whole_number("trials", trials, 1) > MAX_TRIALS:
        raise InputError(f"trials may be at most {MAX_TRIALS:,}.")
    check_planted_size(cone, sizes[-1], experiment.method)
    if experiment.solver != "auto":
        checked_name(experiment.solver)
    return Plan(sizes, trials)


def run_tasks(
    experiment: Experiment, tasks: Iterable[Task], workers: Workers
) -> Generator[list[Trial], None, None]:
    """Batches of finished trials, as they arrive. Every task yields exactly one trial."""
    coming = iter(tasks)
    waiting = deque(islice(coming, AHEAD))
    suspects = deque[Task]()
    flying: dict[Future[list[Trial]], list[Task]] = {}
    seconds: dict[int, float] = {}
    deaths = Counter[Task]()
    isolated = False
    while waiting or suspects or flying:
        checkpoint()
        isolated = isolated and bool(flying)
        if suspects and not flying:
            # One death breaks a whole pool, so only a trial that runs alone can be blamed.
            batch, isolated = [suspects.popleft()], True
            flying[workers.submit(experiment, batch)] = batch
        while waiting and not (suspects or isolated) and len(flying) < workers.capacity:
            batch = _next_batch(waiting, seconds)
            waiting.extend(islice(coming, len(batch)))
            flying[workers.submit(experiment, batch)] = batch
        for future in wait(flying, timeout=0.1, return_when=FIRST_COMPLETED).done:
            batch = flying.pop(future)
            try:
                finished = future.result()
            except workers.deaths:
                deaths[batch[0]] += isolated
                if deaths[batch[0]] < DEATHS:
                    suspects.extend(batch)
                    continue
                finished = [Trial(*batch[0], "failed", reason=f"its worker died {DEATHS} times")]
            seconds.update({trial.s: trial.seconds for trial in finished})
            yield finished


def _next_batch(waiting: deque[Task], seconds: dict[int, float]) -> list[Task]:
    """Take about `BATCH_SECONDS` of work from the queue, by the `seconds` known for each s."""
    batch: list[Task] = []
    expected = 0.0
    while waiting and expected < BATCH_SECONDS:
        batch.append(waiting.popleft())
        expected += seconds.get(batch[-1][0]) or BATCH_SECONDS
    return batch


def sweep(
    cone: MomentCone,
    sizes: Iterable[int] | None = None,
    trials: int = 100,
    *,
    rule: RuleName = "random",
    method: Method = "face",
    solver: str = "auto",
    seed: int = 0,
    paper: PaperOptions | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> Study:
    """Run the paper's experiment: plant s random atoms, and see whether they come back.

    A trial depends only on (seed, n, d, s, trial), and not on where it runs.

    Args:
        cone: A `MomentCone`.
        sizes: The atom counts s. By default they are 2 to N.
        trials: The number of trials for each s.
        rule, method, solver: As for `decompose`.
        seed: Decides all the trials.
        paper: As for `decompose`.
        workers: The number of local processes. By default there is one for each core.
        scheduler: The address of a Dask scheduler, which then runs the trials.
        out: A folder that stores trials as they finish. Those already there are not run again.
        progress: Whether to show a progress bar.

    Returns:
        A `Study`.

    Example:
        >>> study = explorer.sweep(explorer.MomentCone(n=3, d=2), [6, 9], trials=5, progress=False)
        >>> study.summary.recovered.to_dict()
        {6: 5, 9: 0}
    """
    if not isinstance(cone, MomentCone):
        raise InputError("A sweep plants atoms, so it needs a MomentCone.")
    if workers is not None and scheduler is not None:
        raise InputError("Give workers or a scheduler, not both.")
    count = default_workers() if workers is None else whole_number("workers", workers, 1)
    experiment = Experiment(cone.n, cone.d, rule, method, solver, seed, paper or PaperOptions())
    tasks = plan(experiment, sizes, trials)
    # Settled here, so that every worker uses the solver that the folder records.
    if method == "paper":
        used = paper_solver(solver)
        running = replace(experiment, solver=used)
    else:
        used = "built-in" if solver == "auto" else solver.upper()
        running = experiment
    with ExitStack() as stack:
        store = None if out is None else stack.enter_context(closing(Store(out, experiment, used)))
        done = {(trial.s, trial.trial): trial for trial in (store.trials if store else [])}
        first = sum(s in tasks.sizes and trial < trials for s, trial in done)
        if left := len(tasks) - first:
            pool = DaskWorkers(scheduler) if scheduler else LocalWorkers(min(count, left))
            stack.callback(pool.close)
            missing = (task for task in tasks if task not in done)
            bar = tqdm(total=len(tasks), initial=first, unit="trial", disable=not progress)
            stack.callback(bar.close)
            for finished in run_tasks(running, missing, pool):
                if store:
                    store.append(finished)
                done.update({(trial.s, trial.trial): trial for trial in finished})
                bar.update(len(finished))
    return Study(experiment, [done[task] for task in tasks])
