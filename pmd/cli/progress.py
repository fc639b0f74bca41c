"""The live progress bar of a solve. It shows only on a terminal."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table

from pmd.cli.console import stderr
from pmd.domain.errors import InputError
from pmd.model import Improvement
from pmd.planning.pipeline import PlanRequest
from pmd.settings import load_settings


class SolveProgress:
    """Called with each improvement, from any thread."""

    def __init__(self, time_limit: float | None) -> None:
        self._time_limit = time_limit
        self._spinner = Spinner("line")
        self._best: Improvement | None = None
        self._started = 0.0

    def __call__(self, improvement: Improvement) -> None:
        if self._best is None:  # Reading and compiling do not count against the limit.
            self._started = time.monotonic() - improvement.seconds
        self._best = improvement

    def __rich__(self) -> RenderableType:
        row = Table.grid(padding=(0, 1))
        if self._best is None:
            row.add_row(self._spinner, "Preparing")
        else:
            seconds = time.monotonic() - self._started
            bar = ProgressBar(total=self._time_limit, completed=seconds, width=24)
            best = f"{seconds:.0f} s, best so far {self._best.throughput:,.2f}"
            is_over = self._time_limit is not None and seconds > self._time_limit
            row.add_row(self._spinner, "Finishing" if is_over else "Planning", bar, best)
        return row


@contextmanager
def solve_progress(request: PlanRequest) -> Iterator[SolveProgress | None]:
    if not stderr.is_terminal or stderr.is_dumb_terminal:
        yield None
        return
    progress = SolveProgress(_time_limit(request))
    with Live(
        progress, console=stderr, transient=True, refresh_per_second=5, redirect_stdout=False
    ):
        yield progress


def _time_limit(request: PlanRequest) -> float | None:
    """None where iterations set the length of the solve; the bar then pulses."""
    from pmd.solvers.runtime.budget import DEFAULT_SECONDS

    try:
        solver = load_settings(request.folder, request.overrides).solver
    except InputError:  # The run itself reports it.
        return None
    if solver.iterations:
        return None
    return solver.time_limit or (None if solver.name.startswith("paper") else DEFAULT_SECONDS)
