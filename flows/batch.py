"""A flow whose tasks are independent solves, run here or on a Dask cluster."""

from collections.abc import Callable
from contextlib import ExitStack
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from pmd.analysis.jobs.cluster import Cluster
from pmd.analysis.jobs.job import Job, Pending, Runner
from pmd.model import Solution
from pmd.service.client.connection import ServerError
from pmd.service.processes.session import prefect_session

T = TypeVar("T")

# Not a parameter or a closure of the flow, since Prefect sends those to every worker.
_body: ContextVar[Callable[[], None]] = ContextVar("batch body")


@task(name="solve", task_run_name="{label}", cache_policy=NO_CACHE, persist_result=False)
def solve_task(label: str, solve: Pending) -> Solution:
    return solve()


@flow(flow_run_name="{subject}", persist_result=False)
def batch_flow(subject: str) -> None:
    _run_body()


def _run_body() -> None:
    """Apart, because a flow is pickled with the globals that it names, and `_body` cannot be."""
    _body.get()()


@dataclass(frozen=True)
class _TasksHere:
    """Each job is a task of this process, wherever `runner` solves it."""

    runner: Runner

    @property
    def slots(self) -> int:
        return self.runner.slots

    def submit(self, job: Job) -> Pending:
        return partial(solve_task, job.label, self.runner.submit(job))


def run_batch(name: str, folder: Path, runner: Runner, work: Callable[[Runner], T]) -> T:
    """Call `work` in the flow `pmd-NAME`, with a runner that makes a task of each job."""
    results: list[T] = []

    def body() -> None:
        with ExitStack() as stack:
            tasks: Runner = _TasksHere(runner)
            if isinstance(runner, Cluster):
                from pmd.flows.batch_dask import tasks_on_workers, workers_reach_prefect

                if workers_reach_prefect(runner):
                    tasks = stack.enter_context(tasks_on_workers(runner, solve_task))
            results.append(work(tasks))

    token = _body.set(body)
    try:
        with prefect_session(folder):
            batch_flow.with_options(name=f"pmd-{name}")(folder.resolve().name)
    except ServerError:
        if not results:  # Else the runs are stored, and only Prefect's record of them is cut short.
            raise
    finally:
        _body.reset(token)
    return results[0]
