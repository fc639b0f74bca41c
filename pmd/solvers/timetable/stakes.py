"""What the search is to lose as little of, tier by tier."""

import math
from typing import Any

import numpy as np

from pmd.model import Counts, Floats, Preferences
from pmd.model.arrays import totals
from pmd.model.by_days import plan_of
from pmd.model.clock import DAY, NEVER, NOBODY
from pmd.model.shipments import lines_behind
from pmd.model.timetable import Shipments, Timetable, rows
from pmd.model.value import value_by_tier
from pmd.solvers.timetable.material_plan import running_totals
from pmd.solvers.timetable.shop import Shop

PINS, FIRM_WORK, FIRST_TIER = range(3)
"""The search's tiers. The lines' follow, from FIRST_TIER on."""
PROMISE_SHARE, CHANGE_SHARE = 0.08, 0.015
"""Of the prices that a plan by days pays. On a clock each delay is passed on, and at full prices
a replan would rather let it run through every order than mend it."""


class Stakes:
    """`change_cost` is the setting, in shares of an average operation's margin."""

    def __init__(self, shop: Shop, preferences: Preferences, change_cost: float) -> None:
        self.shop, problem = shop, shop.problem
        self.anchor = anchor = preferences.anchor.timetable if preferences.anchor else None
        self.tier_count = FIRST_TIER + problem.tier_count
        self.line_worth = problem.line_margin.clip(0) * problem.line_quantity
        self.book = totals(problem.line_tier, self.line_worth, problem.tier_count)
        self.line_tier = FIRST_TIER + problem.line_tier
        self.bonus = preferences.completion_bonus
        self.promise_cost = self.change_cost = 0.0
        self.keeps_every_promise = math.isinf(preferences.promise_cost)
        self._promised = Timetable.empty().shipments
        self._anchored: dict[str, int] = {}
        if anchor is not None:
            order = np.lexsort((anchor.shipments.leaves, anchor.shipments.line))
            self._promised = rows(anchor.shipments, order)
            worth, lines = float(self.line_worth.sum()), int(np.count_nonzero(self.line_worth)) or 1
            share = PROMISE_SHARE * preferences.promise_cost / lines
            self.promise_cost = min(share, 2) * worth
            count = max(1, len(anchor.operations.option))
            self.change_cost = CHANGE_SHARE * change_cost * worth / count
            self._anchored = {name: at for at, name in enumerate(anchor.orders.name) if name}

    def of_shipments(self, shipments: Shipments) -> dict[str, Any]:
        """The network's arrays for them. They are in order of line."""
        problem, clock, line, units = self.shop.problem, self.shop.clock, *shipments[:2]
        promised = self._promised_by(line, running_totals(line, units) - units + 1)
        promise_cost = np.where(promised < NEVER, self.promise_cost, 0.0)
        if self.bonus:
            is_free = (promised == NEVER) & problem.line_is_due[line]
            promised = np.where(is_free, clock.line_due[line], promised)
            promise_cost[is_free] = (self.bonus / np.bincount(line)[line])[is_free]
        return {
            "tier": np.where(self.keeps_every_promise & (promised < NEVER), FIRST_TIER, 0)
            + np.where(self.keeps_every_promise & (promised < NEVER), 0, self.line_tier[line]),
            "margin": problem.line_margin[line] * units,
            "late_cost": problem.line_late_cost[line] * units,
            "due": clock.line_due[line],
            "by_days": ~clock.line_is_timed[line],
            "promised": np.minimum(promised, NEVER - 1),
            "promise_cost": promise_cost,
        }

    def of_operations(self, draft: Timetable) -> dict[str, Any]:
        """Where each was in the plan to stay close to."""
        count, anchor = len(draft.operations.option), self.anchor
        machine, day = np.full(count, NOBODY), np.full(count, NOBODY)
        if anchor is not None and self.change_cost:
            was = np.array([self._anchored.get(x, NOBODY) for x in draft.orders.name], np.int64)
            order = draft.operation_order
            to_go = draft.operation_start[order + 1] - np.arange(count)
            known = np.flatnonzero(np.append(anchor.orders.step_count, 0)[was[order]] >= to_go)
            old = rows(
                anchor.operations, anchor.operation_start[was[order] + 1][known] - to_go[known]
            )
            machine[known] = np.append(self.shop.clock.option_machine, NOBODY)[old.option]
            day[known] = np.maximum(old.starts, self.shop.clock.now) // DAY
        cost = np.where(machine >= 0, self.change_cost, 0.0)
        return {"anchor_machine": machine, "anchor_day": day, "change_cost": cost}

    def value_by_tier(self, timetable: Timetable) -> Floats:
        problem = self.shop.problem
        return np.array(value_by_tier(problem, plan_of(problem, timetable)))

    def losses(self, timetable: Timetable) -> Floats:
        """By the search's tiers, with the price of each change and broken promise."""
        problem, clock = self.shop.problem, self.shop.clock
        losses = self.book - self.value_by_tier(timetable)
        worse = self.worse_lines(timetable)
        tier = problem.line_tier[worse] * (not self.keeps_every_promise)
        losses += np.bincount(tier, minlength=problem.tier_count) * self.promise_cost
        if self.bonus:
            line, units, _, leaves = timetable.shipments
            on_time = totals(line, units * (leaves <= clock.line_due[line]), len(clock.line_due))
            missed = problem.line_tier[on_time < problem.line_quantity]
            losses += np.bincount(missed, minlength=problem.tier_count) * self.bonus
        losses[-1] += self.change_cost * self.changes(timetable)
        return np.append(self._firm_losses(timetable), losses)

    def changes(self, timetable: Timetable) -> int:
        """How many operations have another machine or day than in the anchor."""
        was, own = self.of_operations(timetable), timetable.operations
        machine, day = self.shop.clock.option_machine[own.option], own.starts // DAY
        has_moved = (machine != was["anchor_machine"]) | (day != was["anchor_day"])
        return int((has_moved & (was["anchor_machine"] >= 0)).sum())

    def unit_loss(self, tier: int) -> float:
        """About what an average line of the tier loses by waiting for one operation."""
        shop, problem = self.shop, self.shop.problem
        if tier < FIRST_TIER:
            is_timed = tier == PINS or (shop.clock.firm_operations.frozen_at >= 0).any()
            return shop.typical_seconds * (1 if is_timed else 0.5 / shop.clock.horizon)
        own = (self.line_tier == tier) & (self.line_worth > 0)
        daily = np.where(
            problem.line_late_cost > 0, problem.line_late_cost, problem.line_margin / 50
        )
        daily = (daily * problem.line_quantity)[own]
        return float(daily.mean() if len(daily) else 1) * shop.typical_seconds / DAY

    def _firm_losses(self, timetable: Timetable) -> tuple[float, float]:
        """As the kernel counts them, but for a running step that does not go first."""
        clock, orders = self.shop.clock, timetable.orders
        own, firm = timetable.firm_operations(clock)
        starts = timetable.operations.starts[own].clip(max=clock.horizon + DAY)
        fixed = clock.firm_operations
        pins, frozen = (
            ((starts - at[firm]).clip(0) * (at[firm] >= 0)).sum()
            for at in (fixed.pinned_at, fixed.frozen_at)
        )
        is_firm = orders.firm >= 0
        ends = timetable.operations.ends[timetable.operation_start[1:] - 1][is_firm]
        late = (ends - clock.firm_orders.due[orders.firm[is_firm]]).clip(0) / (2 * clock.horizon)
        return float(pins), float(frozen + late.clip(max=1).sum())

    def worse_lines(self, timetable: Timetable) -> Counts:
        return lines_behind(self._promised, timetable.shipments)

    def _promised_by(self, line: Counts, unit: Counts) -> Counts:
        """When that unit of each line was to leave, or NEVER."""
        promised = self._promised
        so_far = np.append(0, promised.units.cumsum())
        first = np.searchsorted(promised.line, line)
        row = np.searchsorted(so_far, so_far[first] + unit.astype(np.int64)) - 1
        is_promised = np.append(promised.line, NOBODY)[row] == line
        return np.where(is_promised, np.append(promised.leaves, NEVER)[row], NEVER)
