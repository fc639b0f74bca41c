"""One annealing run, from soft limits through rising walls to a feasible plan."""

import math
import time
from collections.abc import Callable

import numpy as np

from pmd.solvers.horizon.local_search import entry
from pmd.solvers.horizon.swarm.local_search import WORK_PER_SECOND, LocalSearch
from pmd.solvers.horizon.swarm.penalties import PenaltyManager

REPAIR_ROUNDS, REPAIR_WORK = 150, 600  # the work is for each overloaded resource


class Effort:
    """Seconds of one core, from now. Without a clock they stand for work, and a run repeats."""

    def __init__(self, seconds: float, is_timed: bool, is_stopping: Callable[[], bool]) -> None:
        self.is_timed, self.is_stopping = is_timed, is_stopping
        self._seconds, self._began = seconds, time.monotonic()

    @property
    def seconds(self) -> float:
        """The seconds that are left."""
        return max(0.0, self._seconds - self.is_timed * (time.monotonic() - self._began))

    def share(self, fraction: float) -> "Effort":
        """Take this fraction of what is left."""
        part = Effort(fraction * self.seconds, self.is_timed, self.is_stopping)
        if not self.is_timed:
            self._seconds -= part.seconds
        return part


class Cooling:
    """A run goes from 0 to 1, and may start anywhere."""

    def __init__(self, search: LocalSearch, penalties: PenaltyManager) -> None:
        self.search, self.penalties, self.tuning = search, penalties, search.tuning

    def stiffness(self, progress: float) -> float:
        tuning = self.tuning
        return self._along(progress, tuning.soft, tuning.firm, tuning.hard)

    def run(self, effort: Effort, first: float = 0.0, last: float = 1.0) -> None:
        if first >= self.tuning.hard_from and not self.repair(effort):
            return
        seconds = effort.seconds
        work = seconds * WORK_PER_SECOND
        updates = self.tuning.price_updates * (last - first) / self.tuning.hard_from
        steps = int(np.clip(work / (self.search.plant.size * 10 + 5000), 12, max(12, updates)))
        began, done, rate = time.monotonic(), 0.0, WORK_PER_SECOND
        while done < 1 and seconds and not effort.is_stopping():
            progress = first + (last - first) * done
            started = time.monotonic()
            self._set_conditions(progress, (last - first) / steps)
            work = min(1 / steps, 1.001 - done) * seconds * rate
            self.search.act(entry.ANNEAL, work=work)
            if effort.is_timed:
                now = time.monotonic()
                rate = min(2 * rate, (rate + work / max(now - started, 1e-6)) / 2)
                done = (now - began) / seconds
            else:
                done += 1 / steps + 1e-12
        if last == 1:
            self.search.totals["temperature"] = 0.0
            self.penalties.price_machines_alike(0.0)
            self.search.act(entry.ANNEAL, work=work / 2)

    def repair(self, effort: Effort) -> bool:
        """Raise the walls until nothing is overloaded. Returns whether the plan is feasible."""
        search, totals = self.search, self.search.totals
        totals["focus"], hurry_at = 0.8, effort.seconds / 2
        for turn in range(REPAIR_ROUNDS):
            if not totals["overloaded_count"] or effort.is_stopping():
                break
            is_hurried = effort.is_timed and effort.seconds <= hurry_at
            self.penalties.raise_walls(0.1 + 0.005 * turn + is_hurried, 0.0)
            search.act(entry.ANNEAL, work=REPAIR_WORK * (5 + totals["overloaded_count"]))
        if search.is_feasible:
            self.penalties.forbid_overload()
        return search.is_feasible

    def _set_conditions(self, progress: float, step: float) -> None:
        tuning, penalties, totals = self.tuning, self.penalties, self.search.totals
        stiffness = self.stiffness(progress)
        if totals["is_hard"]:
            # What is still free has no other use, so the prices fade.
            faded = max(0.0, progress - tuning.hard_from) / (1 - tuning.hard_from)
            stiffness *= math.exp(-tuning.price_fading * faded)
            if faded:
                penalties.prices *= math.exp(-tuning.price_fading * step / (1 - tuning.hard_from))
        elif progress < tuning.walls_from:
            if totals["has_walls"]:
                penalties.raise_walls(0.0, 0.0)
            penalties.move_prices(tuning.price_step, 0.0)
            penalties.follow_prices()
        else:
            growth = tuning.wall_growth * step / (tuning.hard_from - tuning.walls_from)
            penalties.move_prices(tuning.late_price_step, tuning.slack)
            penalties.raise_walls(growth, growth * tuning.wall_decay)
        totals["focus"] = tuning.focus * totals["has_walls"]
        heat = self._along(progress, tuning.hot, tuning.cold, tuning.frozen)
        totals["temperature"] = heat * penalties.unit
        penalties.set_stiffness(stiffness)

    def _along(self, progress: float, start: float, middle: float, end: float) -> float:
        """A geometric path, which is at `middle` when the walls begin to rise."""
        stops = [0, self.tuning.walls_from, 1]
        return math.exp(np.interp(progress, stops, np.log([start, middle, end])))
