"""How long a solve may take: until a moment, or for a number of iterations."""

import math
import os
import threading
import time
from dataclasses import dataclass, replace

from pmd.settings.solver import SolverSettings

DEFAULT_SECONDS = 10.0
WORK_PER_SECOND = 1.3e8  # on one core, roughly; it sizes steps, and the clock has the last word

stop_early = threading.Event()
"""While it is set, every solve in this process ends as soon as it can, with its best plan."""


def iteration_work(size: int) -> float:
    """An iteration is a fixed amount of search, in proportion to the plant."""
    return 1000.0 * (size + 2000)


@dataclass(frozen=True)
class Budget:
    """With `iterations` set, no result may depend on the clock or on `threads`."""

    deadline: float
    iterations: float | None
    threads: int

    @property
    def is_timed(self) -> bool:
        return self.iterations is None

    @property
    def seconds_left(self) -> float:
        return 0.0 if stop_early.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def is_spent(self) -> bool:
        return stop_early.is_set() or time.monotonic() >= self.deadline

    def work(self, size: int) -> float:
        """The search that is left, over all threads."""
        if self.iterations is not None:
            return self.iterations * iteration_work(size)
        return self.seconds_left * self.threads * WORK_PER_SECOND

    def core_seconds(self, size: int) -> float:
        """How long a single thread has, or would have on two typical cores."""
        return self.seconds_left if self.is_timed else self.work(size) / WORK_PER_SECOND / 2

    def share(self, fraction: float) -> "Budget":
        """This fraction of what is left."""
        if self.iterations is not None:
            return replace(self, iterations=self.iterations * fraction)
        return replace(self, deadline=time.monotonic() + fraction * self.seconds_left)

    def at_most(self, work: float, size: int) -> "Budget":
        return self.share(min(1.0, work / max(1.0, self.work(size))))

    def after(self, fraction: float) -> "Budget":
        """What is left once that share has been used."""
        return self if self.is_timed else self.share(1 - fraction)


def start_budget(settings: SolverSettings) -> Budget:
    seconds = math.inf if settings.iterations else settings.time_limit or DEFAULT_SECONDS
    return Budget(time.monotonic() + seconds, settings.iterations, settings.threads or _cores())


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
