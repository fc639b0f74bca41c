"""Many small solves within one budget."""

import math
import time
from collections.abc import Callable
from copy import copy

import highspy

from pmd.model import Problem
from pmd.solvers.horizon.bound.relaxation import budget_size
from pmd.solvers.runtime.budget import Budget

PIVOTS_PER_SECOND = 5000
SECONDS_PER_ROW = 1e-5  # to set up a solve


class Effort:
    """Work is counted as the seconds of a typical core, and is the same from run to run.

    That count is the clock of a budget of iterations.
    """

    def __init__(self, problem: Problem, budget: Budget, is_stopping: Callable[[], bool]) -> None:
        self._is_timed, self._is_stopping = budget.is_timed, is_stopping
        self._spent = [0.0]  # A share spends its parent's too.
        self._end = self._now() + budget.core_seconds(budget_size(problem))

    @property
    def spent(self) -> float:
        return self._spent[0]

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._end - self._now())

    @property
    def is_over(self) -> bool:
        return self.seconds_left <= 0 or self._is_stopping()

    @property
    def is_stopping(self) -> bool:
        return self._is_stopping()

    def share(self, fraction: float) -> "Effort":
        """This fraction of what is left."""
        share = copy(self)
        share._end = self._now() + fraction * self.seconds_left
        return share

    def spend(self, seconds: float) -> None:
        self._spent[0] += seconds

    def run(self, highs: highspy.Highs) -> bool:
        """Whether it reached the optimum."""
        for event in highs.cbSimplexInterrupt, highs.cbMipInterrupt:
            event.clear()  # type: ignore[no-untyped-call]
            event.subscribe(lambda event: event.interrupt(self._is_stopping()))
        if self._is_timed:
            # HiGHS counts from its first run.
            highs.setOptionValue("time_limit", highs.getRunTime() + self.seconds_left)
        else:
            pivots = min(self.seconds_left * PIVOTS_PER_SECOND, 2**30)
            highs.setOptionValue("simplex_iteration_limit", math.ceil(pivots))
        highs.run()
        pivots = max(highs.getInfo().simplex_iteration_count, 0)
        self.spend(pivots / PIVOTS_PER_SECOND + (highs.getNumRow() + 1000) * SECONDS_PER_ROW)
        return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _now(self) -> float:
        return time.monotonic() if self._is_timed else self.spent
