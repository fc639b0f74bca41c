"""The best feasible timetable so far."""

import threading

import numpy as np

from pmd.model import Floats
from pmd.model.clock import NEVER
from pmd.model.timetable import Timetable
from pmd.solvers.runtime.progress import Progress
from pmd.solvers.timetable.stakes import Stakes


def is_less(losses: Floats, others: Floats) -> bool:
    """At the first entry that differs by more than a rounding error."""
    differing = np.flatnonzero(~np.isclose(losses, others, rtol=1e-11, atol=1e-6))
    return bool(len(differing) and losses[differing[0]] < others[differing[0]])


class Incumbent:
    def __init__(self, stakes: Stakes, timetable: Timetable, progress: Progress) -> None:
        self._stakes, self._progress, self._lock = stakes, progress, threading.Lock()
        self.timetable, self.losses = timetable, self._score(timetable)
        self._note("dispatch")

    def offer(self, timetable: Timetable, found_by: str) -> bool:
        losses = self._score(timetable)
        with self._lock:
            if is_better := is_less(losses, self.losses):
                self.timetable, self.losses = timetable, losses
                self._note(found_by)
        return is_better

    def _score(self, timetable: Timetable) -> Floats:
        """Of equal timetables, fewer work orders win, then fewer setups, then sooner work."""
        operations = timetable.operations
        ends = operations.ends[operations.ends < NEVER].sum()
        ties = len(timetable.orders.item), operations.has_setup.sum(), ends
        return np.append(self._stakes.losses(timetable), ties)

    def _note(self, found_by: str) -> None:
        self._progress.note(float(self._stakes.value_by_tier(self.timetable).sum()), found_by)
