"""The best feasible schedule so far, which threads offer theirs to."""

import threading

from pmd.model import Plan
from pmd.solvers.horizon.scoring import Score, Scoring
from pmd.solvers.runtime.progress import Progress


class Incumbent:
    def __init__(self, scoring: Scoring, schedule: Plan, progress: Progress) -> None:
        self.scoring, self.progress = scoring, progress
        self.schedule, self.score = schedule, scoring.of(schedule)
        self._lock = threading.Lock()

    def offer(self, schedule: Plan, found_by: str, *, wins_ties: bool = False) -> Score:
        score = self.scoring.of(schedule)
        with self._lock:
            if score.beats(self.score) or (wins_ties and not self.score.beats(score)):
                self.schedule, self.score = schedule, score
                self.progress.note(score.value, found_by)
        return score

    def replace(self, schedule: Plan, found_by: str) -> None:
        """Whatever its score."""
        with self._lock:
            self.schedule, self.score = schedule, self.scoring.of(schedule)
            self.progress.note(self.score.value, found_by)
