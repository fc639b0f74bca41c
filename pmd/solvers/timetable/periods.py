"""What some timed work orders leave to be planned, as a problem by days.

Its "days" are periods: days, or parts of days. Where they are parts, what one period makes is used
in the next, since a floor cannot make a part and use it at once.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from pmd.model import Amounts, Counts, Plan, Problem
from pmd.model.arrays import totals
from pmd.model.clock import DAY, NEVER, NOBODY, worked_by
from pmd.model.problem import Validity
from pmd.model.shipments import next_ship_days
from pmd.model.timetable import Shipments, Timetable, WorkOrders, joined, rows, unplanned
from pmd.model.timetable_stock import Moves, arrivals, draws, stock_and_receipts
from pmd.solvers.timetable.material_plan import in_time_order, running_totals
from pmd.solvers.timetable.shop import Shop

MOST_PARTS = 6  # of a day
FEWEST_LOTS = 3  # of the longer ones on a machine in a period, since no lot can span two
GRAIN = 900  # seconds


def period_edges(shop: Shop, about: float) -> Counts:
    """Of about that many periods with like open time. Each midnight is one."""
    problem, clock = shop.problem, shop.clock
    moments = np.arange(0, clock.horizon + 1, GRAIN).clip(clock.now)
    own = slice(clock.open.start[shop.machine_count])
    so_far = _since(clock.open.opens[own], moments) - _since(clock.open.closes[own], moments)
    by_midnight = so_far[:: DAY // GRAIN]
    worked = np.diff(by_midnight)
    minutes = problem.as_floats(problem.option_minutes + problem.option_setup_minutes)
    lot = 60 * np.quantile(minutes, 0.9) * shop.machine_count if len(minutes) else 0
    size = max(worked.sum() / max(about, 1), worked.max() / MOST_PARTS, FEWEST_LOTS * lot, 1)
    within = [
        np.linspace(first, last, int(parts), endpoint=False)[1:]
        for (first, last), parts in zip(pairwise(by_midnight), np.rint(worked / size), strict=True)
    ]
    return np.union1d(moments[:: DAY // GRAIN], moments[np.searchsorted(so_far, np.hstack(within))])


def _since(events: Counts, moments: Counts) -> Counts:
    """By moment: the time since each earlier event, added up."""
    events = np.sort(events)
    count = np.searchsorted(events, moments)
    return np.asarray(count * moments - np.append(0, events.cumsum())[count], np.int64)


class Periods:
    """`is_kept` is by work order. `slack` is the share of the free time that stays unplanned."""

    def __init__(
        self, shop: Shop, timed: Timetable, is_kept: np.ndarray, edges: Counts, slack: float
    ) -> None:
        self._shop, self._edges = shop, edges
        self._kept = timed.with_orders(np.flatnonzero(is_kept))
        problem, count, supply = shop.problem, len(edges) - 1, self._supply()
        length = (problem.days - edges[0] // DAY) / count  # in days
        period = np.searchsorted(edges, supply.moment) - 1
        period = np.maximum(period, self._first_from(supply.day * DAY))
        receipts = (period > 0) & (period < count)
        is_ship_day = next_ship_days(problem) == np.arange(problem.days + 1)
        self.problem: Problem = replace(
            problem,
            days=count,
            clock=None,
            capacity=self._capacity(slack),
            line_late_cost=problem.line_late_cost * length,
            line_first_day=(self._first_from((problem.line_first_day + 1) * DAY) - 1).clip(0),
            item_stock=totals(supply.item, supply.amount * (period == 0), problem.item_count),
            item_lead_days=self._leads(),
            item_holding_cost=problem.item_holding_cost * length,
            receipt_item=supply.item[receipts],
            receipt_day=period[receipts],
            receipt_quantity=supply.amount[receipts],
            option_minutes=problem.option_minutes // problem.option_cycle_lots,
            option_cycle_lots=np.ones_like(problem.option_cycle_lots),
            ship_days=None if problem.ship_days is None else is_ship_day[edges[:-1] // DAY],
            validity=problem.validity and Validity(*map(self._spans, problem.validity)),
        )

    def _first_from(self, moments: Counts) -> Counts:
        return np.searchsorted(self._edges, moments).clip(max=len(self._edges) - 1)

    def _spans(self, days: Counts) -> Counts:
        return np.where(days < 0, days, self._first_from(days.clip(max=NEVER // DAY) * DAY))

    def _supply(self) -> Moves:
        """The kept work takes each item's first supplies."""
        problem, kept = self._shop.problem, self._kept
        supply = in_time_order(joined(stock_and_receipts(problem), arrivals(problem, kept)))
        used = draws(problem, kept)
        spare = running_totals(supply.item, supply.amount)
        spare -= totals(used.item, used.amount, problem.item_count)[supply.item]
        return rows(supply._replace(amount=np.minimum(supply.amount, spare)), spare > 0)

    def _capacity(self, slack: float) -> Amounts:
        shop, edges, own = self._shop, self._edges, self._kept.operations

        def worked(machine: Counts, moments: Counts) -> Counts:
            so_far = worked_by(shop.clock.open, np.repeat(machine, len(edges)), moments.ravel())
            return np.diff(so_far.reshape(-1, len(edges)))

        free = worked(np.arange(shop.machine_count), np.tile(edges, shop.machine_count))
        machine = shop.clock.option_machine[own.option]
        busy = (machine >= 0) & (own.ends > edges[0]) & (own.starts < NEVER)
        during = np.clip(edges, own.setup_at[busy, None], own.ends[busy, None])
        np.subtract.at(free, machine[busy], worked(machine[busy], during))
        seconds = (free.clip(0) * (1 - slack)).astype(np.int64)
        return np.asarray(seconds.astype(object) * shop.problem.scale // 60)

    def _leads(self) -> Counts:
        problem = self._shop.problem
        parts = np.bincount(self._edges[:-1] // DAY).max()
        waits = np.diff(problem.step_start) > 1
        waits[problem.bom_component[~problem.item_is_assembled[problem.bom_parent]]] = True
        lead_days = problem.item_lead_days.clip(max=problem.days)
        # Whole days' periods, and one to spare: a start that slips past midnight loses a day.
        making = lead_days * parts + (waits & (parts > 1))
        return np.where(problem.item_is_made, making, self._first_from(lead_days * DAY))

    def draft_of(self, plan: Plan) -> Timetable:
        """A period's lots of an item share a work order while they share their machines."""
        shop, clock, kept = self._shop, self._shop.clock, self._kept
        depth = np.zeros(shop.problem.item_count)
        for number, level in enumerate(reversed(shop.levels)):
            depth[level] = number / len(shop.levels)
        orders, options, ranks, spans = [], [], [], []
        for item, period in np.argwhere(plan.builds).tolist():
            steps, cuts = [], {0, int(plan.builds[item, period])}
            for step in range(*clock.step_start[item : item + 2]):
                own = np.arange(*clock.option_start[step : step + 2])
                by_days = clock.option_by_days[own]
                run = plan.lots[by_days[by_days >= 0], period]
                own, reach = (own[by_days >= 0], run.cumsum()) if run.any() else (own, [max(cuts)])
                steps.append((own, reach))
                cuts.update(reach)
            begins, lead = period + depth[item], self.problem.item_lead_days[item]
            for first, end in pairwise(sorted(cuts)):
                orders.append((item, end - first, NOBODY, len(steps)))
                spans.append((begins, max(begins + 0.001, period + lead - 0.001)))
                options += [own[np.searchsorted(reach, first, "right")] for own, reach in steps]
                ranks += [begins + x / len(steps) / len(shop.levels) for x in range(len(steps))]
        new = WorkOrders(
            np.full(len(orders), "", object),
            *np.array(orders, np.int64).reshape(-1, 4).T,
            *self._moments(np.reshape(spans, (-1, 2))).T,
        )
        operations = unplanned(len(ranks), self._moments(np.array(ranks)).astype(np.float64))
        line, last = np.nonzero(plan.shipments)
        leaves = self._edges[last + 1]
        rank = kept.operations.setup_at.astype(np.float64)
        return Timetable(
            joined(kept.orders, new),
            joined(
                kept.operations._replace(rank=rank),
                operations._replace(option=np.array(options, np.int64)),
            ),
            Shipments(line, plan.shipments[line, last], leaves, leaves),
        )

    def _moments(self, periods: np.ndarray) -> Counts:
        return np.asarray(np.interp(periods, range(len(self._edges)), self._edges), np.int64)
