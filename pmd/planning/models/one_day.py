"""The `Model` of one day."""

from collections.abc import Callable
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pmd.model import Floats, Improvement, Plan, Preferences, Problem, Solution
from pmd.model.one_day.top_up import top_up
from pmd.model.one_day.usage import usage_of
from pmd.planning.models.interface import Model, rounded
from pmd.settings import Settings


class OneDayModel(Model[Problem, Plan, Preferences]):
    is_horizon = False

    def solve(
        self,
        settings: Settings,
        start: Plan | None = None,
        preferences: Preferences | None = None,
        progress: Callable[[Improvement], None] | None = None,
        notify: Callable[[str], None] | None = None,
    ) -> Solution:
        from pmd.solvers import solve

        return solve(
            self.problem,
            settings.solver,
            paper=settings.paper,
            start=start,
            preferences=preferences or Preferences(),
            progress=progress,
            notify=notify,
        )

    def staying_close(self, plan: Plan | None, settings: Settings) -> Preferences:
        return Preferences(anchor=plan, change_cost=settings.solver.change_cost)

    def paying_bonus(
        self, bonus: float, best: Plan, start: Plan | None, preferences: Preferences | None
    ) -> tuple[Problem, Plan | None, Preferences]:
        problem = self.problem
        is_protected = problem.line_tier < self.protected_tiers
        is_served = is_protected & (best.units > 0)
        held = replace(
            problem,
            line_quantity=np.where(is_served, best.units, problem.line_quantity),
            line_margin=np.where(is_protected & ~is_served, 0.0, problem.line_margin),
            line_tier=(~is_protected & is_protected.any()).astype(np.int64),
        )
        return held, start, replace(preferences or Preferences(), completion_bonus=bonus)

    def top_up(self, plan: Plan) -> Plan:
        return top_up(self.problem, plan)

    @property
    def size(self) -> int:
        return len(self.problem.line_quantity) + len(self.problem.option_resource)

    @property
    def protected_tiers(self) -> int:
        return self.problem.tier_count - 1

    def line_values(self, plan: Plan) -> Floats:
        return self.problem.line_margin * plan.units

    def by_tier(self, plan: Plan) -> tuple[float, ...]:
        problem = self.problem
        earned = np.bincount(problem.line_tier, self.line_values(plan), problem.tier_count)
        return tuple(map(rounded, earned))

    def value(self, plan: Plan) -> float:
        return rounded(float(self.line_values(plan).sum()))

    def is_full(self, plan: Plan) -> NDArray[np.bool_]:
        return np.equal(plan.units, self.problem.line_quantity)

    def adopt(self, plan: Plan, shared_lines: int) -> Plan:
        units = np.zeros_like(self.problem.line_quantity)
        units[:shared_lines] = plan.units[:shared_lines]
        return Plan(units, plan.lots)

    def has_room_for(self, plan: Plan) -> bool:
        load = usage_of(self.problem, plan).resource_load
        return bool((load <= self.problem.resource_capacity).all())

    def has_lines_of(self, other: Self) -> bool:
        return self._shares(other, "line_product", "line_quantity", "line_margin")

    def has_capacity_of(self, other: Self) -> bool:
        own, theirs = self.problem, other.problem
        is_enough = own.resource_capacity * theirs.scale >= theirs.resource_capacity * own.scale
        return bool(is_enough.all())
