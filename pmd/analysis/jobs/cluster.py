"""Running jobs on an existing Dask cluster. Workers get arrays and settings, and never a path."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from pmd.analysis.jobs.job import Job, Pending, run_job
from pmd.domain.errors import PmdError
from pmd.planning.satisfaction.effort import with_solver
from pmd.settings import Settings

if TYPE_CHECKING:
    from distributed import Client, Future

CONNECT_SECONDS = 4
FIRST_WORKER_SECONDS = 5
LOST_WORKERS_SECONDS = 60  # long enough for a worker to be restarted
_POLL_SECONDS = 1


class ClusterError(PmdError):
    """The cluster cannot take any job."""


class Cluster:
    """A runner that hands its jobs straight to Dask."""

    def __init__(self, address: str, client: "Client") -> None:
        self.address, self.client = address, client
        self.slots = self._threads()

    def submit(self, job: Job) -> Pending:
        return partial(self.wait, self.client.submit(run_job, for_worker(job), pure=False))

    def wait(self, future: "Future[Any]") -> Any:
        """Dask runs the jobs of a lost worker again; this gives up only when none is left."""
        from distributed import KilledWorker

        staffed_at = time.monotonic()
        while True:
            try:
                return future.result(timeout=_POLL_SECONDS)
            except KilledWorker:
                raise PmdError(
                    "Every Dask worker that took this solve died; they may need more memory."
                ) from None
            except Exception as error:
                if future.status == "error":  # The job's own.
                    raise
                if not isinstance(error, TimeoutError):
                    raise self._lost() from None
            if self._threads():
                staffed_at = time.monotonic()
            elif time.monotonic() - staffed_at > LOST_WORKERS_SECONDS:
                raise ClusterError(f"The Dask cluster at {self.address} has lost all its workers.")

    def _threads(self) -> int:
        try:
            return int(sum(self.client.nthreads().values()))  # type: ignore[no-untyped-call]
        except Exception:
            raise self._lost() from None

    def _lost(self) -> ClusterError:
        return ClusterError(f"The connection to the Dask scheduler at {self.address} was lost.")


def for_worker(job: Job) -> Job:
    """The job with one thread, as Dask runs a job on each, and with no settings that are secret."""
    given = job.settings
    needed = Settings(solver=given.solver, paper=given.paper, satisfaction=given.satisfaction)
    return replace(job, settings=with_solver(needed, threads=given.solver.threads or 1))


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """Raises ClusterError, within seconds, unless the cluster is ready for pmd's jobs."""
    if not (find_spec("distributed") and find_spec("prefect_dask")):
        raise ClusterError('--dask needs the dask extra: in pmd\'s source, pip install ".[dask]"')
    import dask.config
    from distributed import Client

    # What goes wrong is raised; Dask would also log it, with tracebacks.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "10GB"}):
        try:
            client = Client(  # type: ignore[no-untyped-call]
                address, timeout=CONNECT_SECONDS, set_as_default=False
            )
        except Exception:  # A bad address, a closed port and another service each fail their way.
            raise ClusterError(
                f"No Dask scheduler answers at {address}. "
                "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
            ) from None
        with client:
            _check_workers(address, client)
            yield Cluster(address, client)


def _check_workers(address: str, client: "Client") -> None:
    try:
        client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
    except TimeoutError:
        raise ClusterError(
            f"The Dask cluster at {address} has no workers. Start one: dask worker {address}"
        ) from None
    own = version("pmd")
    for worker, found in client.run(version, "pmd", on_error="return").items():
        # A worker that has just died is Dask's to replace.
        if found != own and not isinstance(found, OSError):
            has = f"pmd {found}" if isinstance(found, str) else "no pmd"
            raise ClusterError(f"The Dask worker {worker} has {has}; install pmd {own} there.")
