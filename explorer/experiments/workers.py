"""Where trials run: local processes or a Dask cluster, behind one small interface."""

from concurrent.futures import BrokenExecutor, Future
from typing import TYPE_CHECKING, Protocol

from loky import cpu_count

from explorer.errors import InputError
from explorer.experiments.trials import Experiment, Trial, run_batch
from explorer.processes import worker_pool

Task = tuple[int, int]

CONNECT_SECONDS = 10

_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)

if TYPE_CHECKING:
    from loky import ProcessPoolExecutor


class Workers(Protocol):
    """Somewhere to run batches of trials."""

    #: How many batches to keep in flight.
    capacity: int
    #: What a batch's future raises when its worker died.
    deaths: tuple[type[BaseException], ...]

    def submit(self, experiment: Experiment, tasks: list[Task]) -> Future[list[Trial]]:
        """Start one batch."""

    def close(self) -> None:
        """Stop all work."""


def default_workers() -> int:
    """The cores that this process may use."""
    return int(cpu_count())


class LocalWorkers(Workers):
    """Fresh processes with one BLAS thread each. They never import the caller's script."""

    deaths: tuple[type[BaseException], ...] = (BrokenExecutor,)

    def __init__(self, count: int) -> None:
        self.count, self.capacity = count, 2 * count
        self._pool = self._started()

    def _started(self) -> "ProcessPoolExecutor":
        return worker_pool(self.count, _ONE_THREAD)

    def submit(self, experiment: Experiment, tasks: list[Task]) -> Future[list[Trial]]:
        try:
            return self._pool.submit(run_batch, experiment, tasks)
        except BrokenExecutor:
            self.close()
            self._pool = self._started()
            return self._pool.submit(run_batch, experiment, tasks)

    def close(self) -> None:
        self._pool.shutdown(kill_workers=True)


class DaskWorkers(Workers):
    """The workers of a running Dask scheduler. Each needs this package installed."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client, KilledWorker
        except ImportError as error:
            raise InputError('A scheduler needs Dask: install the "cluster" extra.') from error
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {address}: {error}") from error
        self.deaths: tuple[type[BaseException], ...] = (KilledWorker,)
        self._executor = self._client.get_executor(pure=False)
        self.capacity = 2

    def submit(self, experiment: Experiment, tasks: list[Task]) -> Future[list[Trial]]:
        self.capacity = 2 * max(sum(self._client.nthreads().values()), 1)  # Workers come and go.
        return self._executor.submit(run_batch, experiment, tasks)

    def close(self) -> None:
        self._executor.shutdown(wait=False)
        self._client.close()
