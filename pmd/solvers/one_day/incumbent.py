"""The best plan of one stage so far, and what is proven about it."""

import math
import threading

from pmd.solvers.one_day.presolve.presolved import ROUNDING, Candidate, Presolved, Stage
from pmd.solvers.runtime.progress import Progress


class Incumbent:
    """The swarm and HiGHS both report here, from their own threads."""

    def __init__(
        self, presolved: Presolved, stage: Stage, candidate: Candidate, progress: Progress
    ) -> None:
        self.presolved, self.stage, self.progress = presolved, stage, progress
        self.candidate = candidate
        self.bound = float(presolved.tier_ceilings[: stage.tier + 1].sum())
        self._rank = self._rank_of(candidate)
        self._score_bound = math.inf
        self._is_hopeless = False
        self._lock = threading.Lock()

    @property
    def score(self) -> float:
        return self._rank[1]

    @property
    def gap(self) -> float:
        """The throughput that may be missing, in money."""
        gap = self.bound - self.presolved.throughput(self.candidate)
        return gap if gap > 10 * ROUNDING * self.bound else 0.0

    @property
    def is_settled(self) -> bool:
        """No plan scores more."""
        missing_lines, score = self._rank
        most_bonus = self.presolved.preferences.completion_bonus * len(self.candidate.units)
        most = min(self._score_bound, self.bound + most_bonus)
        return self._is_hopeless or (
            not missing_lines and most - score <= 10 * ROUNDING * abs(most)
        )

    def offer(self, candidate: Candidate, found_by: str) -> None:
        """Take a feasible candidate, if it is better and costs no earlier tier anything."""
        rank = self._rank_of(candidate)
        if (
            self.presolved.tier_values(candidate.units)[: self.stage.tier] < self.stage.floors
        ).any():
            return
        with self._lock:
            if rank > (self._rank[0], self._rank[1] + ROUNDING * abs(self._rank[1])):
                self.candidate, self._rank = candidate, rank
                self.progress.note(self.presolved.throughput(candidate), found_by)

    def limit_throughput(self, bound: float) -> None:
        if (step := self.presolved.margin_step) and math.isfinite(bound):
            bound = step * math.floor(bound / step * (1 + ROUNDING) + 1e-3)
        with self._lock:
            self.bound = min(self.bound, bound)

    def limit_score(self, bound: float) -> None:
        self._score_bound = min(self._score_bound, bound)

    def give_up_on_full_lines(self) -> None:
        """It is proven that no plan fills as many lines as were asked for."""
        self._is_hopeless = True

    def _rank_of(self, candidate: Candidate) -> tuple[int, float]:
        missing_lines = self.presolved.least_full_lines(self.stage) - self.presolved.full_lines(
            candidate
        )
        return -max(0, missing_lines), self.presolved.score(candidate, self.stage)
