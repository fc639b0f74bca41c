"""What every part of one search shares."""

from dataclasses import dataclass

from pmd.model.timetable import Timetable
from pmd.solvers.runtime.threads import Threads
from pmd.solvers.timetable.incumbent import Incumbent
from pmd.solvers.timetable.particle import InnerSearch, Kernel, settled
from pmd.solvers.timetable.stakes import Stakes
from pmd.solvers.timetable.tuning import Tuning


@dataclass(frozen=True, eq=False)
class Context:
    stakes: Stakes
    kernel: Kernel
    threads: Threads
    incumbent: Incumbent
    tuning: Tuning
    seed: int

    def inner(self, draft: Timetable) -> InnerSearch:
        return InnerSearch(self.stakes, draft, self.kernel)

    def settled(self, timed: Timetable) -> Timetable:
        return settled(self.stakes, timed, self.kernel)

    def offer(self, timed: Timetable, found_by: str) -> bool:
        return self.incumbent.offer(self.settled(timed), found_by)
