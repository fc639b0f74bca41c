"""How two schedules are compared: tier by tier, on value and on the preferences."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmd.model import Plan, Preferences, Problem
from pmd.model.arrays import Floats
from pmd.model.shipments import completion_day
from pmd.model.value import value_by_tier
from pmd.solvers.horizon.mip.goal import last_day_on_time, tolerance

LATER_DAYS_SHARE = 0.25  # of the first day's change cost


class Score(NamedTuple):
    broken_promises: int
    """Counts only the promises that may not be broken at any price."""
    by_tier: tuple[float, ...]
    """Value, with what the preferences add and take."""
    on_time_lines: int
    value: float

    def beats(self, other: "Score") -> bool:
        if self.broken_promises != other.broken_promises:
            return self.broken_promises < other.broken_promises
        for mine, theirs in zip(self.by_tier, other.by_tier, strict=True):
            if abs(mine - theirs) > tolerance(theirs):
                return mine > theirs
        return self.on_time_lines > other.on_time_lines


@dataclass(frozen=True, eq=False)
class Scoring:
    problem: Problem
    preferences: Preferences
    lot_change_cost: float = 0.0
    """For each lot that the first day gains or loses, as a share of an average lot's value."""

    @cached_property
    def without_anchor(self) -> "Scoring":
        return Scoring(self.problem, replace(self.preferences, anchor=None, known_bound=None))

    @cached_property
    def book(self) -> Floats:
        """By line: its whole margin."""
        return np.asarray(self.problem.line_margin.clip(0) * self.problem.line_quantity, np.float64)

    @cached_property
    def most_by_tier(self) -> Floats:
        problem = self.problem
        most = self.book + self.preferences.completion_bonus * (self.book > 0)
        return np.bincount(problem.line_tier, most, problem.tier_count).astype(np.float64)

    @cached_property
    def promise_cost(self) -> float:
        """What making a line worse costs. Infinite if the input has not changed."""
        if self.preferences.known_bound is not None and self.preferences.promise_cost > 0:
            return np.inf
        return self.preferences.promise_cost * (
            float(self.book.sum()) / max(1, len(self.book)) or 1
        )

    @cached_property
    def change_cost(self) -> float:
        """What it costs in money if the first day gains or loses a lot."""
        if (anchor := self.preferences.anchor) is None or not anchor.lots.any():
            return 0.0
        earned = float(anchor.units @ self.problem.line_margin)
        return self.lot_change_cost * earned / float(anchor.lots.sum())

    @property
    def later_change_cost(self) -> float:
        """What it costs if a later day loses a lot. Gaining one is free, as new orders must."""
        return LATER_DAYS_SHARE * self.change_cost

    def worse_lines(self, schedule: Plan) -> NDArray[np.bool_]:
        if (anchor := self.preferences.anchor) is None:
            return np.zeros(len(self.book), bool)
        return np.asarray(((schedule.shipments - anchor.shipments).cumsum(axis=1) < 0).any(axis=1))

    def of(self, schedule: Plan) -> Score:
        problem, anchor = self.problem, self.preferences.anchor
        values = value_by_tier(problem, schedule)
        is_on_time = completion_day(problem, schedule.shipments) <= last_day_on_time(problem)
        is_on_time &= problem.line_quantity > 0
        credit, broken = self.preferences.completion_bonus * is_on_time, 0
        if self.promise_cost == np.inf:
            broken = int(self.worse_lines(schedule).sum())
        else:
            credit = credit - self.promise_cost * self.worse_lines(schedule)
        by_tier = values + np.bincount(problem.line_tier, credit, len(values))
        if anchor is not None:
            missing = anchor.lots - schedule.lots
            by_tier[-1] -= self.change_cost * np.abs(missing[:, 0]).sum()
            by_tier[-1] -= self.later_change_cost * missing[:, 1:].clip(0).sum()
        return Score(broken, tuple(by_tier.tolist()), int(is_on_time.sum()), sum(values))
