"""Running Prefect tasks on Dask's workers, which then report to the Prefect server themselves."""

import asyncio
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from urllib.parse import urlsplit

import httpx
from prefect import Task
from prefect.settings import get_current_settings
from prefect_dask.task_runners import DaskTaskRunner

from pmd.analysis.jobs.cluster import CONNECT_SECONDS, Cluster, for_worker
from pmd.analysis.jobs.job import Job, Pending, Runner, run_job
from pmd.model import Solution
from pmd.service.client.connection import flush

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class _TasksOnWorkers:
    cluster: Cluster
    task_runner: DaskTaskRunner
    task: Task[[str, Pending], Solution]

    @property
    def slots(self) -> int:
        return self.cluster.slots

    def submit(self, job: Job) -> Pending:
        parameters = {"label": job.label, "solve": partial(run_job, for_worker(job))}
        future = self.task_runner.submit(self.task, parameters)

        def solution() -> Solution:
            self.cluster.wait(future.wrapped_future)
            return future.result()

        return solution


@contextmanager
def tasks_on_workers(cluster: Cluster, task: Task[[str, Pending], Solution]) -> Iterator[Runner]:
    client_options = {"timeout": CONNECT_SECONDS}
    with DaskTaskRunner(address=cluster.address, client_kwargs=client_options) as task_runner:
        yield _TasksOnWorkers(cluster, task_runner, task)
    # A temporary server is about to stop. Task states that miss it are no reason to fail.
    with suppress(OSError):
        cluster.client.run(_flush_worker, on_error="ignore")


def workers_reach_prefect(cluster: Cluster) -> bool:
    """Those on other machines cannot reach a server on this one's loopback."""
    url = str(get_current_settings().api.url)
    answers = cluster.client.run(_reaches, url, socket.gethostname(), on_error="return")
    return all(answer is True for answer in answers.values())


async def _reaches(url: str, coordinator: str) -> bool:
    if urlsplit(url).hostname in _LOOPBACK and socket.gethostname() != coordinator:
        return False
    async with httpx.AsyncClient(timeout=CONNECT_SECONDS) as client:
        return (await client.get(f"{url.rstrip('/')}/health")).is_success


async def _flush_worker() -> None:
    await asyncio.to_thread(flush)
