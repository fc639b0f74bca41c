"""The programme's lots, setups, machines and stock."""

from dataclasses import replace

import numpy as np

from pmd.model import Plan, Problem
from pmd.model.arrays import Counts, Floats
from pmd.model.stock import receipts_by_day, stock_flows
from pmd.model.validity import bill_spans, by_day, closed_days, option_spans, step_spans
from pmd.solvers.horizon.bound.limits import greatest_needs, lots_that_fit
from pmd.solvers.horizon.mip.goal import Goal
from pmd.solvers.horizon.mip.grids import ABSENT, GridBuilder, shifted, write


class Production:
    """Each attribute numbers columns or rows, by item, option or machine, and by day.

    With `may_overload`, one option's lots are not limited by the capacity of its machine.
    """

    def __init__(
        self,
        builder: GridBuilder,
        problem: Problem,
        goal: Goal,
        *,
        may_overload: bool = False,
    ) -> None:
        self._problem, self._cost_weight = problem, float(goal.counts_costs(problem))
        self.needs = greatest_needs(problem, goal.lines(problem))
        self._is_passed = by_day(problem, step_spans(problem))
        most_builds, most_lots = self._most_lots(may_overload)
        is_first_day = np.arange(problem.days) == 0

        self.build = builder.columns(
            most_builds, lower=problem.item_released[:, None] * is_first_day
        )
        # A step's only machine runs the builds themselves. One such step for each item is enough.
        is_plain = (problem.step_done == 0) & self._is_passed.all(axis=1)
        only = np.flatnonzero((np.diff(problem.option_start) == 1) & is_plain)
        is_only = np.zeros(len(problem.step_item), np.bool_)
        is_only[only[np.unique(problem.step_item[only], return_index=True)[1]]] = True
        is_build = is_only[problem.option_step, None]
        released = problem.option_released[:, None] * is_first_day
        own_run = builder.columns(most_lots * ~is_build, lower=released * ~is_build)
        self.run = np.where(is_build, self.build[problem.option_item], own_run)
        builds_by_step = self.build[problem.step_item]
        done = problem.step_done[:, None] * is_first_day
        routing = builder.rows(
            done,
            where=(builds_by_step != ABSENT) & ~is_only[:, None] & self._is_passed,
            equation=True,
        )
        builder.add(routing, builds_by_step, 1)
        builder.add(routing[problem.option_step], self.run, -1)

        setup_minutes = problem.as_floats(problem.option_setup_minutes)[:, None]
        setup_cost = self._cost_weight * problem.option_setup_cost[:, None]
        needs_setup = (self.run != ABSENT) & ((setup_minutes > 0) | (setup_cost > 0))
        self.setup = builder.columns(needs_setup, gain=-setup_cost)
        self.only_if_set_up = builder.rows(0, where=needs_setup)
        builder.add(self.only_if_set_up, self.run, 1)
        builder.add(self.only_if_set_up, self.setup, -most_lots)

        self.load = builder.rows(problem.as_floats(problem.capacity))
        load = self.load[problem.option_machine]
        builder.add(load, self.run, problem.as_floats(problem.option_minutes)[:, None])
        builder.add(load, self.setup, setup_minutes)
        self._add_stock(builder)

    def write(self, values: Floats, schedule: Plan) -> None:
        flows = stock_flows(replace(self._problem, purchase_sizes=None), schedule)
        write(values, self.build, schedule.builds)
        write(values, self.run, schedule.lots)
        write(values, self.setup, schedule.lots > 0)
        write(values, self.stock, self._problem.as_floats(flows.stock))
        write(values, self.buy, self._problem.as_floats(flows.bought))

    def _most_lots(self, may_overload: bool) -> tuple[Counts, Counts]:
        """By item and day, and by option and day."""
        problem, day = self._problem, np.arange(self._problem.days)
        arrives = day + problem.item_lead_days[:, None] < problem.days
        builds = np.where(arrives & ~closed_days(problem), self.needs.lots[:, None], 0)
        builds[:, 0] = np.maximum(builds[:, 0], problem.item_released)
        is_valid = by_day(problem, option_spans(problem))
        if may_overload:
            return builds, builds[problem.option_item] * is_valid
        lots = lots_that_fit(problem, self.needs.lots) * is_valid
        passing = np.zeros((len(problem.step_item), problem.days))
        np.add.at(passing, problem.option_step, lots)
        passing[:, 0] += problem.step_done
        passing = np.minimum(np.where(self._is_passed, passing, np.inf), builds[problem.step_item])
        np.minimum.at(builds, problem.step_item, passing.astype(np.int64))
        return builds, np.minimum(lots, builds[problem.option_item])

    def _add_stock(self, builder: GridBuilder) -> None:
        """Buying early is allowed, as it never pays: a schedule's own purchases cost no more."""
        problem, day = self._problem, np.arange(self._problem.days)
        parent, component = problem.bom_parent, problem.bom_component
        supply = receipts_by_day(problem)
        supply[:, 0] += problem.item_stock
        lot_size = problem.item_lot_size.astype(np.float64)
        self.most_stock = (
            problem.as_floats(supply.cumsum(axis=1)) + (self.needs.lots * lot_size)[:, None]
        )
        # The first day's builds are charged for lots under way too, so those are credited.
        drawn = (
            problem.bom_quantity * problem.item_under_way[parent] * problem.item_lot_size[parent]
        )
        is_drawn = by_day(problem, bill_spans(problem))
        np.add.at(supply[:, 0], component, drawn * is_drawn[:, 0])

        holding_cost = self._cost_weight * problem.item_holding_cost[:, None]
        self.stock = builder.columns(self.most_stock, gain=-holding_cost, whole=False)
        can_buy = ~problem.item_is_made[:, None] & (day >= problem.item_lead_days[:, None])
        most_bought = problem.as_floats(self.needs.pieces)[:, None]
        self.buy = builder.columns(can_buy * most_bought, whole=False)

        self.balance = builder.rows(problem.as_floats(supply), equation=True)
        builder.add(self.balance, self.stock, 1)
        builder.add(shifted(self.balance, 1), self.stock, -1)
        builder.add(self.balance, self.buy, -1)
        builder.add(shifted(self.balance, problem.item_lead_days), self.build, -lot_size[:, None])
        pieces = problem.as_floats(problem.bom_quantity) * lot_size[parent]
        builder.add(
            self.balance[component], np.where(is_drawn, self.build[parent], ABSENT), pieces[:, None]
        )
