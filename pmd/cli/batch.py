"""What the commands that make many solves share: where those run, and how far they are."""

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from pmd.cli.console import plain, print_note, stderr

if TYPE_CHECKING:
    from rich.status import Status

    from pmd.analysis.jobs.job import Job, Pending, Runner
    from pmd.model import Solution
    from pmd.planning.pipeline import Outcome, PlanRequest
    from pmd.store import Receipt

T = TypeVar("T")

Dask = Annotated[
    str | None,
    typer.Option("--dask", metavar="ADDRESS", help="Solve on the cluster of this Dask scheduler."),
]
Seeds = Annotated[
    int,
    typer.Option(
        "--seeds", min=1, max=1000, metavar="N", help="Try N seeds, and keep the best plan."
    ),
]


def run_batch(
    name: str, folder: Path, work: "Callable[[Runner], T]", *, dask: str | None, direct: bool
) -> T:
    """Call `work` with the runner that --dask and --direct ask for."""
    from pmd.analysis.jobs.cluster import connect
    from pmd.analysis.jobs.job import LocalRunner, run_job

    with ExitStack() as stack:
        status = None
        if stderr.is_terminal and not stderr.is_dumb_terminal:
            status = stack.enter_context(stderr.status("Preparing", spinner="line"))
        runner: Runner = LocalRunner(partial(run_job, notify=print_note))
        if dask is not None:
            runner = stack.enter_context(connect(dask))

        def watched_work(runner: "Runner") -> T:
            return work(_Watched(runner, status) if status else runner)

        if direct:
            return watched_work(runner)
        from pmd.flows.batch import run_batch as run_flow

        return run_flow(name, folder, runner, watched_work)


def plan_with_seeds(
    request: "PlanRequest", seeds: int, *, dask: str | None, direct: bool
) -> "Outcome":
    from pmd.analysis.jobs.loaded_plant import load_request
    from pmd.analysis.seeds import plan_best_seed
    from pmd.planning.pipeline import queued

    with queued(request):
        work = partial(plan_best_seed, load_request(request), seeds)
        return run_batch("seeds", request.folder, work, dask=dask, direct=direct)


def note_unpublished(receipts: "list[Receipt]", database: Path) -> None:
    """Publishing a run also publishes those that wait, so the newest tells."""
    newest = max(receipts, key=lambda receipt: receipt.row["created_at"], default=None)
    if newest and not newest.published:
        print_note(f"The runs are kept, but not yet published in {database}: {newest.reason}.")


class _Watched:
    """Shows which solve is being waited for."""

    def __init__(self, runner: "Runner", status: "Status") -> None:
        self.slots = runner.slots
        self._runner, self._status = runner, status
        self._submitted = 0

    def submit(self, job: "Job") -> "Pending":
        self._submitted += 1
        number, pending = self._submitted, self._runner.submit(job)

        def solution() -> "Solution":
            self._status.update(plain(f"Solve {number} of {self._submitted} so far: {job.label}"))
            return pending()

        return solution
