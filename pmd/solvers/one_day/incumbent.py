"""The best plan of one stage so far, and what is proven about it."""

import math
import threading

from pmd.solvers.one_day.task import ROUNDING, Draft, Stage, Task
from pmd.solvers.runtime.progress import Progress


class Incumbent:
    """The swarm and HiGHS both report here, from their own threads."""

    def __init__(self, task: Task, stage: Stage, draft: Draft, progress: Progress) -> None:
        self.task, self.stage, self.progress = task, stage, progress
        self.draft = draft
        self.bound = float(task.tier_ceilings[: stage.tier + 1].sum())
        self._rank = self._rank_of(draft)
        self._score_bound = math.inf
        self._is_hopeless = False
        self._lock = threading.Lock()

    @property
    def score(self) -> float:
        return self._rank[1]

    @property
    def gap(self) -> float:
        """The throughput that may be missing, in money."""
        gap = self.bound - self.task.throughput(self.draft)
        return gap if gap > 10 * ROUNDING * self.bound else 0.0

    @property
    def is_settled(self) -> bool:
        """No plan scores more."""
        missing_lines, score = self._rank
        most_bonus = self.task.preferences.completion_bonus * len(self.draft.units)
        most = min(self._score_bound, self.bound + most_bonus)
        return self._is_hopeless or (
            not missing_lines and most - score <= 10 * ROUNDING * abs(most)
        )

    def offer(self, draft: Draft, found_by: str) -> None:
        """Take a feasible draft, if it is better and costs no earlier tier anything."""
        rank = self._rank_of(draft)
        if (self.task.tier_values(draft.units)[: self.stage.tier] < self.stage.floors).any():
            return
        with self._lock:
            if rank > (self._rank[0], self._rank[1] + ROUNDING * abs(self._rank[1])):
                self.draft, self._rank = draft, rank
                self.progress.note(self.task.throughput(draft), found_by)

    def limit_throughput(self, bound: float) -> None:
        if (step := self.task.margin_step) and math.isfinite(bound):
            bound = step * math.floor(bound / step * (1 + ROUNDING) + 1e-3)
        with self._lock:
            self.bound = min(self.bound, bound)

    def limit_score(self, bound: float) -> None:
        self._score_bound = min(self._score_bound, bound)

    def give_up_on_full_lines(self) -> None:
        """It is proven that no plan fills as many lines as were asked for."""
        self._is_hopeless = True

    def _rank_of(self, draft: Draft) -> tuple[int, float]:
        missing_lines = self.task.least_full_lines(self.stage) - self.task.full_lines(draft)
        return -max(0, missing_lines), self.task.score(draft, self.stage)
