"""How long a solve may take: until a moment, or for a number of iterations."""

import math
import os
import time
from dataclasses import dataclass, replace

from pmd.settings.solver import SolverSettings

DEFAULT_SECONDS = 10.0


@dataclass(frozen=True)
class Budget:
    """With `iterations` set, nothing may depend on the clock or on `threads`."""

    deadline: float
    iterations: int | None
    threads: int

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def is_spent(self) -> bool:
        return time.monotonic() >= self.deadline

    def share(self, fraction: float) -> "Budget":
        """This fraction of what is left."""
        if self.iterations is not None:
            return replace(self, iterations=math.ceil(self.iterations * fraction))
        return replace(self, deadline=time.monotonic() + fraction * self.seconds_left)


def start_budget(settings: SolverSettings) -> Budget:
    seconds = math.inf if settings.iterations else settings.time_limit or DEFAULT_SECONDS
    return Budget(time.monotonic() + seconds, settings.iterations, settings.threads or _cores())


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
