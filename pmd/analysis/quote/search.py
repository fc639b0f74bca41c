"""Plans that ship the last line of a plant early, around the other lines' promises or not."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from pmd.analysis.quote.promises import capped_at_promises, without_gaps
from pmd.model import Counts, Plan, Preferences, Problem, Solution
from pmd.model.clock import DAY
from pmd.model.shipments import broken_promises, completion_day, next_ship_days
from pmd.model.solution import unpriced
from pmd.planning.satisfaction.effort import is_proven, share_spent, with_share
from pmd.planning.solving import Notify
from pmd.settings import Settings
from pmd.solvers import solve

_FIRST_SHARE, _SOONER_SHARE, _PROBE_SHARE = 0.3, 0.2, 0.1
_TIMETABLE_SHARE = 0.6  # for its first solve
_DAY_WORTH = 0.3  # of an average line's margin
_PROMISE_COST = 0.5  # Its own, as a replan's may be set to 0.


class DateSearch:
    def __init__(
        self, problem: Problem, promised: Plan, settings: Settings, notify: Notify | None
    ) -> None:
        self._problem, self._promised = capped_at_promises(problem, promised), promised
        self._settings, self._notify = settings, notify
        self._first_day = int(problem.line_first_day[-1])
        self._share_left = 1.0
        # A timetable's search only prices a broken promise, so one plan must be known to keep all.
        self._found = [unpriced(problem, promised, problem.book)] if problem.clock else []

    def run(self, is_ahead: NDArray[np.bool_]) -> bool:
        """Returns whether `earliest` is proven. The lines `is_ahead` are to stay where they are."""
        line_first = np.ones_like(self._problem.line_tier)
        line_first[-1] = 0
        problem = self._problem
        share = _TIMETABLE_SHARE if problem.clock else _FIRST_SHARE
        first = self._solve(problem, share, self._first_day, line_first, math.inf)
        if self.day_of(first) > self._first_day and self._promised.units[~is_ahead].any():
            self._try_sooner(is_ahead)
        if not (is_proven(first) or problem.clock):  # A timetable's repair has tried each gap.
            self._bisect(line_first)
        day = self.day_of(self.earliest())
        return day == self._first_day or (is_proven(first) and day == self.day_of(first))

    def _try_sooner(self, is_ahead: NDArray[np.bool_]) -> None:
        """On a clock the very soonest day may upset every other line, so each day has a price."""
        problem, share = self._problem, _SOONER_SHARE
        tiers = np.where(is_ahead, 0, problem.line_tier + 2)
        tiers[-1] = 1
        if problem.clock:
            worth = np.mean((problem.line_margin * problem.line_quantity)[:-1].clip(0))
            scale = np.ones(len(tiers))
            scale[-1] = max(1, _DAY_WORTH * worth / problem.line_quantity[-1])
            margin, late_cost = problem.line_margin * scale, problem.line_late_cost * scale
            problem = replace(problem, line_margin=margin, line_late_cost=late_cost)
            tiers, share = tiers.clip(max=1), 1 - _TIMETABLE_SHARE
        self._solve(problem, share, self._first_day, tiers, _PROMISE_COST)

    def _bisect(self, tiers: Counts) -> None:
        """Putting the line on a day and mending what that breaks finds far earlier days than a
        search that may break nothing on its way."""
        low = self._first_day
        while low < (high := self.day_of(self.earliest())) and self._share_left > 0:
            target = (low + high) // 2
            self._solve(self._problem, _PROBE_SHARE, target, tiers, _PROMISE_COST)
            if self.day_of(self.earliest()) > target:
                low = target + 1

    def earliest(self, may_slip: NDArray[np.bool_] | None = None) -> Solution:
        """Of the plans found that break no other promises; of those, the one that breaks fewest."""
        allowed = np.zeros(len(self._promised.units), bool) if may_slip is None else may_slip
        broken = {found: broken_promises(self._promised, found.plan) for found in self._found}
        return min(
            (found for found, lines in broken.items() if allowed[lines].all()),
            key=lambda found: (self.day_of(found), len(broken[found])),
        )

    def day_of(self, solution: Solution) -> int:
        """The length of the horizon if the line does not ship."""
        return int(completion_day(self._problem, solution.plan.shipments)[-1])

    def _solve(
        self, problem: Problem, share: float, day: int, tiers: Counts, promise_cost: float
    ) -> Solution:
        day = min(next_ship_days(self._problem)[day], self._problem.days - 1)
        first_days = np.append(self._problem.line_first_day[:-1], day)
        problem = replace(problem, line_first_day=first_days, line_tier=without_gaps(tiers))
        if clock := problem.clock:
            due = np.append(clock.line_due[:-1], (day + 1) * DAY)
            problem = replace(problem, clock=replace(clock, line_due=due))
        solution = solve(
            problem,
            with_share(self._settings, share),
            self._promised,
            Preferences(self._promised, promise_cost),
            notify=self._notify,
        )
        self._share_left -= share_spent(self._settings, solution, share)
        # Its bound may be in other money than the problem's.
        is_priced = problem.line_margin is not self._problem.line_margin
        self._found.append(
            unpriced(self._problem, solution.plan, self._problem.book) if is_priced else solution
        )
        return solution
