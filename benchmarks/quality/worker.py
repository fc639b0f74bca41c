"""The process in which one contender solves one plant. It logs each event as a line of JSON."""

import json
import math
import signal
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TextIO

from benchmarks import plants
from benchmarks.quality.contest import Job
from benchmarks.quality.peers import BUILDERS, Effort
from benchmarks.quality.programme import formulate
from pmd.ingest import load_plant
from pmd.planning.solving import result_of
from pmd.settings import Settings
from pmd.settings.solver import SolverSettings
from pmd.solvers import solve
from pmd.solvers.one_day.view import DayView
from pmd.translate import Translation, translate

GRACE_SECONDS = 2.0  # For a peer to stop by itself and give its bound.


def work(job: Job, events: TextIO) -> None:
    def log(seed: int, **event: object) -> None:
        events.write(json.dumps({"seed": seed, **event}) + "\n")

    translation = translate(load_plant(Path(job.folder)), "throughput")
    is_peer = job.contender in BUILDERS
    if not is_peer:
        _load_compiled_code()
    for seed in job.seeds:
        run = _run_peer if is_peer else _run_pmd
        run(job.contender, translation, Effort(job.limit, seed, job.threads), partial(log, seed))


def _run_peer(
    name: str, translation: Translation, effort: Effort, log: Callable[..., None]
) -> None:
    def found(throughput: float) -> None:
        log(incumbent=(time.monotonic() - started, throughput))

    solve = BUILDERS[name](formulate(DayView(translation.problem).problem), effort, found)
    # With no handler, the alarm ends this process even in the middle of a solver's own code.
    signal.setitimer(signal.ITIMER_REAL, effort.limit + GRACE_SECONDS)
    started = time.monotonic()
    bound, proven = solve()
    seconds = time.monotonic() - started
    signal.setitimer(signal.ITIMER_REAL, 0)
    proven = proven and seconds <= effort.limit
    log(seconds=seconds, bound=bound if math.isfinite(bound) else None, proven=proven)


def _run_pmd(name: str, translation: Translation, effort: Effort, log: Callable[..., None]) -> None:
    limit, seed, threads = effort
    solver = SolverSettings.model_validate(
        {
            "name": name,
            "time_limit": limit,
            "seed": seed,
            "threads": threads,
            "policy": "throughput",
        }
    )
    started = time.monotonic()
    solution = solve(translation.problem, Settings(solver=solver))
    seconds = time.monotonic() - started
    result = result_of(translation, solution, Settings(solver=solver))
    for step in solution.convergence:
        log(incumbent=(step.seconds, min(step.throughput, result.throughput)))
    log(incumbent=(seconds, result.throughput))
    log(seconds=seconds, bound=result.bound, proven=result.stop_reason == "optimal")


def _load_compiled_code() -> None:
    """Off the clock, like a peer's import."""
    with TemporaryDirectory() as folder:
        plants.make("small", 0, Path(folder))
        problem = translate(load_plant(Path(folder))).problem
    solve(problem, Settings(solver=SolverSettings(name="swarm", iterations=1)))


if __name__ == "__main__":
    with Path(sys.argv[2]).open("w", encoding="utf-8", buffering=1) as file:
        work(Job(**json.loads(sys.argv[1])), file)
