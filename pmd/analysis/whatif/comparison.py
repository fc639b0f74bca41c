"""Solving variants of one problem so that their differences are not search noise.

1. The baseline and every variant are searched from the same plan, with the same seed and limit.
2. Each variant's plan is repaired to fit the baseline, so a lucky find counts on both sides.
3. The baseline and every variant are searched once more, briefly, from the baseline's best plan.
4. Every plan found is offered to every side that it fits.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pmd.analysis.jobs.job import Job, Runner, run_all
from pmd.analysis.whatif.exchange import Offer, best_offer, exchange
from pmd.model import Plan, Preferences, Problem, ReleasedWorkDoesNotFit, Solution
from pmd.planning.merit import earned, earned_by_tier
from pmd.planning.satisfaction.effort import with_share
from pmd.planning.satisfaction.pooling import pooled_solution
from pmd.settings import Settings
from pmd.translate import Translation

BRIEF_SHARE = 0.2
"""The part of the limit that steps 2 and 3 give each solve."""
_SMALL_PLANT = 200  # A proof is in reach up to about this `Problem.size`.


class Current(NamedTuple):
    """The plan to start from."""

    plan: Plan
    is_feasible: bool


@dataclass(eq=False)
class Side:
    """The baseline or a variant, and what has been found for it."""

    label: str
    problem: Problem
    searches: list[Solution] = field(default_factory=list)
    obstacle: Exception | None = None
    translation: Translation | None = None

    @property
    def is_solved(self) -> bool:
        return any(found.stop_reason == "optimal" for found in self.searches)

    @property
    def best(self) -> Plan:
        """The best by tier of its own searches."""
        plans = (found.plan for found in self.searches)
        return max(plans, key=lambda plan: earned_by_tier(self.problem, plan))


class Comparison:
    def __init__(
        self, runner: Runner, settings: Settings, problem: Problem, current: Current | None
    ) -> None:
        self.baseline = Side("baseline", problem)
        self._runner, self._settings, self._current = runner, settings, current
        self._variants: list[Side] = []
        self._offers: list[Offer] = []
        if current and current.is_feasible:
            self._offers.append(Offer(problem, problem, current.plan))
        self._uses_starts = not settings.solver.name.startswith("paper")
        # On a large plant a free search reshuffles hundreds of lines for next to nothing.
        self._stays_close = self._uses_starts and problem.size > _SMALL_PLANT

    def search(self, variants: Sequence[Side]) -> None:
        """Step 1, for these variants. Those in which the released lots do not fit drop out."""
        base = self.baseline.problem
        if self._current is None and self._stays_close:
            first = self._runner.submit(Job("first plan", base, self._settings))()
            self._current = Current(first.plan, is_feasible=True)
            self._offers.append(Offer(base, base, first.plan))
        start = Offer(base, base, self._current.plan) if self._current else None
        sides = variants if self.baseline.searches else [self.baseline, *variants]
        jobs = [self._job(side, side.label, start, self._settings) for side in sides]
        for side, pending in zip(sides, list(map(self._runner.submit, jobs)), strict=True):
            try:
                self._record(side, pending())
            except ReleasedWorkDoesNotFit as obstacle:
                if side is self.baseline:
                    raise
                side.obstacle = obstacle
        self._variants += [side for side in variants if side.obstacle is None]

    def finish(self) -> dict[Side, Solution]:
        """Steps 2 to 4: the solutions of the baseline and of the variants that have one."""
        base, current = self.baseline.problem, self._current
        floor = earned(base, current.plan) if current and current.is_feasible else -math.inf
        if self._uses_starts:
            self._repair_for_baseline()
            self._search_from(Offer(base, base, best_offer(base, self._offers, floor)))
        models = [side.problem for side in self._variants]
        base_plan, plans = exchange(base, models, self._offers, floor)
        solutions = {self.baseline: self._pooled(self.baseline, base_plan)}
        for side, plan in zip(self._variants, plans, strict=True):
            solution = self._pooled(side, plan)
            notes = _tier_warning(base, base_plan, side.problem, plan, side.best)
            solutions[side] = replace(solution, notes=(*solution.notes, *notes))
        return solutions

    def _pooled(self, side: Side, plan: Plan) -> Solution:
        return pooled_solution(
            side.problem, self._settings, plan, side.searches, found_by="exchange"
        )

    def _repair_for_baseline(self) -> None:
        if self.baseline.is_solved:
            return
        base, brief = self.baseline.problem, with_share(self._settings, BRIEF_SHARE)
        offers = [(side.label, Offer(base, side.problem, side.best)) for side in self._variants]
        jobs = [
            self._job(self.baseline, f"baseline, from {label}", offer, brief)
            for label, offer in offers
            if not offer.fits(base)
        ]
        for solution in run_all(self._runner, jobs):
            self._record(self.baseline, solution)

    def _search_from(self, start: Offer) -> None:
        sides = [side for side in (self.baseline, *self._variants) if not side.is_solved]
        brief = with_share(self._settings, BRIEF_SHARE)
        jobs = [self._job(side, f"{side.label}, again", start, brief) for side in sides]
        for side, solution in zip(sides, run_all(self._runner, jobs), strict=True):
            self._record(side, solution)

    def _job(self, side: Side, label: str, start: Offer | None, settings: Settings) -> Job:
        plan = start.start_in(side.problem) if start else None
        promise_cost = 0.0 if side.problem.value_is_throughput else settings.solver.promise_cost
        close = Preferences(plan, promise_cost) if self._stays_close else Preferences()
        return Job(label, side.problem, settings, plan, close)

    def _record(self, side: Side, solution: Solution) -> None:
        side.searches.append(solution)
        self._offers.append(Offer(self.baseline.problem, side.problem, solution.plan))


def _tier_warning(
    base: Problem, base_plan: Plan, problem: Problem, plan: Plan, strict: Plan
) -> list[str]:
    """Says so if `plan` was preferred to one that serves the tiers better but earns less."""
    if earned_by_tier(problem, strict) <= earned_by_tier(problem, plan):
        return []
    changes = np.subtract(earned_by_tier(problem, strict), earned_by_tier(base, base_plan))
    tier = int(np.flatnonzero(changes)[0])
    measure = "throughput" if problem.value_is_throughput else "value"
    return [
        f"served strictly by tier, as `pmd plan` does, the extra capacity gains tier {tier + 1} "
        f"{changes[tier]:,.2f} but lowers {measure} by {-changes.sum():,.2f}; "
        "this is the best plan found that does not lower it"
    ]
