"""Runs a peer in a process of its own, ends it at its limit, and checks its plans exactly."""

import math
import multiprocessing
import pickle
import signal
import time
from collections.abc import Iterator
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO, Any

import numpy as np

from benchmarks.horizon.peers import general, greedy
from benchmarks.quality.peers import Effort
from pmd.model import Plan, Problem
from pmd.model.feasibility import is_feasible
from pmd.model.netting import without_spare_lots
from pmd.model.value import value_of

BUILDERS = {
    "greedy": greedy.order_by_order,
    "highs": general.highs,
    "scip": general.scip,
    "relax-and-fix": general.relax_and_fix,
}
GRACE_SECONDS = 2.0  # For a peer to stop by itself and give its bound.
LATE_SHARE = 0.02  # A plan counts until this far past the limit, since pmd's may be as late.


def referee(name: str, problem: Problem, effort: Effort) -> tuple[Plan | None, dict[str, Any]]:
    """Its best plan, and the fields of its `Run`."""
    best, value, incumbents, rejected = None, -math.inf, [], 0
    outcome: dict[str, Any] = {}
    with TemporaryFile() as log:
        context = multiprocessing.get_context("fork")
        peer = context.Process(target=_run, args=(name, problem, effort, log), daemon=True)
        peer.start()
        peer.join()
        log.seek(0)
        for seconds, news in _read(log):
            if isinstance(news, dict):
                outcome |= news
            elif seconds <= effort.limit * (1 + LATE_SHARE):
                if not is_feasible(problem, plan := _schedule(problem, news)):
                    rejected += 1
                elif (
                    worth := value_of(problem, plan := without_spare_lots(problem, plan))
                ) > value:
                    best, value = plan, worth
                    incumbents.append((seconds, value))
    if peer.exitcode not in (0, -signal.SIGALRM):
        outcome["failure"] = f"exit status {peer.exitcode}"
    found = {"value": value if best else None, "incumbents": incumbents, "rejected": rejected}
    return best, outcome | found


def _run(name: str, problem: Problem, effort: Effort, log: IO[bytes]) -> None:
    def write(seconds: float, news: object) -> None:
        log.write(pickle.dumps((seconds, news)))
        log.flush()

    def found(schedule: Plan) -> None:
        arrays = schedule.builds, schedule.lots, schedule.shipments
        write(time.monotonic() - began, [(np.flatnonzero(x), x[x != 0]) for x in arrays])

    solve = BUILDERS[name](problem, effort, found)
    # With no handler, the alarm ends this process even in the middle of a solver's own code.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_REAL, effort.limit + GRACE_SECONDS)
    began = time.monotonic()
    bound = solve()
    seconds = time.monotonic() - began
    write(seconds, {"seconds": seconds, "bound": bound if math.isfinite(bound) else None})


def _read(log: IO[bytes]) -> Iterator[tuple[float, Any]]:
    with suppress(EOFError, pickle.UnpicklingError):
        while True:
            yield pickle.load(log)


def _schedule(problem: Problem, sparse: list[tuple[np.ndarray, np.ndarray]]) -> Plan:
    schedule = Plan.empty(problem)
    arrays = schedule.builds, schedule.lots, schedule.shipments
    for array, (places, counts) in zip(arrays, sparse, strict=True):
        array.flat[places] = counts
    return schedule
