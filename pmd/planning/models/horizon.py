"""The `Model` of a horizon."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pmd.model import Floats, Improvement
from pmd.model.horizon.feasibility import is_feasible
from pmd.model.horizon.problem import HorizonProblem
from pmd.model.horizon.schedule import Schedule
from pmd.model.horizon.solution import HorizonPreferences, HorizonSolution
from pmd.model.horizon.value import unit_earnings, value_by_tier, value_of
from pmd.planning.horizon_search import search_horizon
from pmd.planning.models.interface import Model, rounded
from pmd.settings import Settings


class HorizonModel(Model[HorizonProblem, Schedule, HorizonPreferences]):
    is_horizon = True

    def solve(
        self,
        settings: Settings,
        start: Schedule | None = None,
        preferences: HorizonPreferences | None = None,
        progress: Callable[[Improvement], None] | None = None,
        notify: Callable[[str], None] | None = None,
    ) -> HorizonSolution:
        return search_horizon(self.problem, settings, start, preferences, progress, notify)

    def staying_close(self, plan: Schedule | None, settings: Settings) -> HorizonPreferences:
        return HorizonPreferences(anchor=plan, promise_cost=settings.solver.promise_cost)

    def paying_bonus(
        self,
        bonus: float,
        best: Schedule,
        start: Schedule | None,
        preferences: HorizonPreferences | None,
    ) -> tuple[HorizonProblem, Schedule | None, HorizonPreferences]:
        if self.protected_tiers:
            is_protected = self.problem.line_tier < self.protected_tiers
            promises = replace(best, shipments=best.shipments * is_protected[:, None])
            start, preferences = best, HorizonPreferences(promises, math.inf)
        preferences = replace(preferences or HorizonPreferences(), completion_bonus=bonus)
        return self.problem, start, preferences

    def top_up(self, plan: Schedule) -> Schedule:
        return plan

    @property
    def size(self) -> int:
        problem = self.problem
        return (len(problem.line_quantity) + len(problem.option_machine)) * problem.days

    @property
    def protected_tiers(self) -> int:
        """The last tier is often just the lines that are not due, and those cannot be late."""
        due = self.problem.line_tier[self.problem.line_is_due]
        return int(due.max()) if len(due) else self.problem.tier_count - 1

    def line_values(self, plan: Schedule) -> Floats:
        return np.asarray((unit_earnings(self.problem) * plan.shipments).sum(axis=1), np.float64)

    def by_tier(self, plan: Schedule) -> tuple[float, ...]:
        return tuple(map(rounded, value_by_tier(self.problem, plan)))

    def value(self, plan: Schedule) -> float:
        return rounded(value_of(self.problem, plan))

    def is_full(self, plan: Schedule) -> NDArray[np.bool_]:
        problem = self.problem
        on_first_day = plan.shipments[np.arange(len(problem.line_item)), problem.line_first_day]
        on_time = np.where(problem.line_is_due, on_first_day, plan.units)
        return np.equal(on_time, problem.line_quantity)

    def adopt(self, plan: Schedule, shared_lines: int) -> Schedule:
        shipments = np.zeros((len(self.problem.line_item), self.problem.days), np.int64)
        shipments[:shared_lines] = plan.shipments[:shared_lines]
        return replace(plan, shipments=shipments)

    def has_room_for(self, plan: Schedule) -> bool:
        return is_feasible(self.problem, plan)

    def has_lines_of(self, other: Self) -> bool:
        return self._shares(
            other, "line_item", "line_quantity", "line_margin", "line_first_day", "line_is_due"
        )

    def has_capacity_of(self, other: Self) -> bool:
        own, theirs = self.problem, other.problem
        return bool((own.capacity * theirs.scale >= theirs.capacity * own.scale).all())
