"""Lot-sizing inequalities on echelon stock, with backlog (Pochet and Wolsey).

An item's echelon counts its pieces wherever they are, inside its parents too. The demand of a day
without a setup is met *early*, and is in stock since the setup before, or *late*, and is backlog
until the next. The plain programme pays for a fraction of a setup instead, and holds nothing.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Counts, Floats
from pmd.model.stock import receipts_by_day
from pmd.solvers.horizon.mip.grids import ABSENT, read, shifted, write
from pmd.solvers.horizon.mip.programme import Programme
from pmd.solvers.horizon.mip.rows import Cut

LEAST_VIOLATION = 1e-3  # of an average day's demand


class Echelons:
    """Adds its columns to the programme. They are by item and day of arrival."""

    def __init__(self, programme: Programme) -> None:
        self._programme, problem = programme, programme.problem
        # A parent's pieces hold their components from the day that they are started.
        lead_days = problem.item_lead_days[problem.bom_parent, None]
        self._parent_day = np.minimum(np.arange(problem.days) + lead_days, problem.days - 1)
        self._each = problem.as_floats(problem.bom_quantity)
        self._add_stock_and_backlog(*self._net_demand())
        builder = programme.builder
        self.arrives = self._add_arrivals()
        self._items = np.flatnonzero(
            (self.arrives != ABSENT).any(axis=1) & self._demand.any(axis=1)
        )
        has_demand = np.zeros(self._demand.shape, np.bool_)
        has_demand[self._items] = self._demand[self._items] > 0
        self._early, self._late = (builder.columns(has_demand, whole=False) for _ in range(2))
        met = builder.rows(-1, where=has_demand)
        for columns in self._early, self.arrives, self._late:
            builder.add(met, columns, -1)

    def violated(self, values: Floats) -> list[Cut]:
        """For each item and day, the cut on stock and the cut on backlog that are broken most."""
        return [cut for side in self._sides() for cut in side.violated(values)]

    def spanning(self, days: int) -> list[Cut]:
        """The cuts that count the demand of so many days in a row."""
        return [cut for side in self._sides() for cut in side.spanning(days)]

    def arrivals_of(self, is_marked: NDArray[np.bool_], count: int) -> NDArray[np.bool_]:
        """Marks, among `count` columns, the arrivals of the marked items' and days' builds."""
        is_arrival = np.zeros(count, np.bool_)
        write(is_arrival, shifted(self.arrives, self._programme.problem.item_lead_days), is_marked)
        return is_arrival

    def _sides(self) -> Iterator["_Side"]:
        for item in self._items:
            demand, arrives = self._demand[item], self.arrives[item]
            stock_before = np.append(ABSENT, self._stock[item, :-1])
            unused = np.append(0, self._unused[item, :-1])
            yield _Side(demand, arrives, self._early[item], stock_before, unused)
            backwards = demand, arrives, self._late[item], self._backlog[item], 0 * unused
            yield _Side(*(array[::-1] for array in backwards))

    def _net_demand(self) -> tuple[Floats, Floats]:
        """Receipts count as there from the start. Returns what the stock rows must add for that,
        and the demand so far."""
        problem, shipping = self._programme.problem, self._programme.shipping
        due = np.zeros((problem.item_count, problem.days))
        np.add.at(due, shipping.family_item, shipping.ordered.cumsum(axis=1))
        received = problem.as_floats(receipts_by_day(problem)).cumsum(axis=1)
        supply = problem.as_floats(problem.item_stock) + received[:, -1]
        elsewhere = received[:, -1:] - received
        lot_size = problem.item_lot_size.astype(np.float64)
        never_arrive = lot_size * problem.item_released * (problem.item_lead_days >= problem.days)
        links = zip(
            problem.bom_parent, problem.bom_component, self._each, self._parent_day, strict=True
        )
        for parent, component, each, day in links:
            due[component] += each * due[parent, day]
            supply[component] += each * (
                supply[parent] + lot_size[parent] * problem.item_under_way[parent]
            )
            elsewhere[component] += each * never_arrive[parent]
        self._demand = np.diff((due - supply[:, None]).clip(0), prepend=0)
        self._unused = (supply[:, None] - due).clip(0)
        return elsewhere, due

    def _add_stock_and_backlog(self, elsewhere: Floats, due: Floats) -> None:
        programme, problem = self._programme, self._programme.problem
        builder, made, shipping = programme.builder, programme.production, programme.shipping
        most = made.most_stock + elsewhere
        for row, day in enumerate(self._parent_day):
            most[problem.bom_component[row]] += self._each[row] * most[problem.bom_parent[row], day]
        is_made = problem.item_is_made[:, None]
        self._stock = builder.columns(most * is_made, whole=False)
        self._backlog = builder.columns(due * is_made, whole=False)
        stock = builder.rows(elsewhere, where=self._stock != ABSENT, equation=True)
        backlog = builder.rows(0, where=self._backlog != ABSENT, equation=True)
        for rows, columns in (stock, self._stock), (backlog, self._backlog):
            builder.add(rows, columns, 1)
            of_parent = columns[problem.bom_parent[:, None], self._parent_day]
            builder.add(rows[problem.bom_component], of_parent, -self._each[:, None])
        builder.add(stock, made.stock, -1)
        builder.add(backlog[shipping.family_item], shipping.backlog, -1)

        item, first_day = problem.line_item[shipping.lines], problem.line_first_day[shipping.lines]
        is_ordered = np.isin(np.arange(problem.item_count), item)[:, None]
        lost = builder.columns(due * is_ordered, whole=False)
        so_far = builder.rows(0, where=lost != ABSENT, equation=True)
        builder.add(so_far, lost, 1)
        builder.add(shifted(so_far, 1), lost, -1)
        builder.add(so_far[item, first_day], shipping.unshipped, -1)
        builder.add(backlog, lost, -1)

    def _add_arrivals(self) -> Counts:
        """Columns that can be 1 only if each step of the item is set up."""
        problem, builder = self._programme.problem, self._programme.builder
        made = self._programme.production
        is_free = np.zeros((len(problem.step_item), problem.days), np.bool_)
        np.logical_or.at(
            is_free, problem.option_step, (made.run != ABSENT) & (made.setup == ABSENT)
        )
        is_free[:, 0] |= problem.step_done > 0
        has_setups = np.isin(
            np.arange(problem.item_count), problem.option_item[(made.setup != ABSENT).any(axis=1)]
        )
        starts = builder.columns((made.build != ABSENT) & has_setups[:, None], whole=False)
        set_up = builder.rows(0, where=~is_free & (starts[problem.step_item] != ABSENT))
        builder.add(set_up, starts[problem.step_item], 1)
        builder.add(set_up[problem.option_step], made.setup, -1)
        return shifted(starts, -problem.item_lead_days)


class _Side(NamedTuple):
    """What is `held` as a day begins covers each later day's `share`, unless lots arrive between.

    With the days reversed, that says the same of backlog.
    """

    demand: Floats
    arrives: Counts
    share: Counts
    held: Counts
    unused: Floats  # opening stock that no demand has needed yet

    def violated(self, values: Floats) -> list[Cut]:
        arrived = np.append(0, read(values, self.arrives).cumsum())[:-1]
        uncovered = np.triu(read(values, self.share) - arrived + arrived[:, None])
        violation = uncovered.clip(0) @ self.demand - read(values, self.held) + self.unused
        days = np.flatnonzero(violation > LEAST_VIOLATION * self.demand.mean()).tolist()
        return [self._cut(day, self.demand[day:] * (uncovered[day, day:] > 1e-6)) for day in days]

    def spanning(self, days: int) -> list[Cut]:
        last_days = np.flatnonzero(self.demand[days - 1 :]).tolist()
        return [self._cut(day, self.demand[day : day + days]) for day in last_days]

    def _cut(self, day: int, counted: Floats) -> Cut:
        span, typical = slice(day, day + len(counted)), self.demand.mean()
        after = np.append(counted[:0:-1].cumsum()[::-1], 0)
        columns = np.concatenate((self.share[span], self.arrives[span], [self.held[day]]))
        coefficients = np.concatenate((counted, -after, [-1])) / typical
        is_entry = (columns != ABSENT) & (coefficients != 0)
        return Cut(columns[is_entry], coefficients[is_entry], -self.unused[day] / typical)
