"""The programme's shipments.

Lines of one item, tier and late cost form a *family* with one backlog, since it costs the same
whichever of them waits. A line with a minimum, a promise or a bonus is a family by itself.
"""

import numpy as np

from pmd.model import Problem
from pmd.model.arrays import Counts, Floats
from pmd.model.shipments import completion_day, next_ship_days
from pmd.solvers.horizon.mip.goal import Goal, last_day_on_time, tolerance
from pmd.solvers.horizon.mip.grids import GridBuilder, read_whole, shifted, write


class Shipping:
    def __init__(self, builder: GridBuilder, problem: Problem, goal: Goal) -> None:
        self._problem = problem
        self.lines, self.line_family, self._first_line = _families(problem, goal)
        self.family_item = problem.line_item[self._first_line]
        self._quantity = problem.line_quantity[self.lines]
        self._line_first_day = problem.line_first_day[self.lines]
        self.ordered = self._by_first_day(self._quantity)
        """By family and day: the units that may ship from then on."""
        open_so_far = self.ordered.cumsum(axis=1)

        may_ship = next_ship_days(problem)[:-1] == np.arange(problem.days)
        self.ship = builder.columns(open_so_far * may_ship)
        is_before_end = np.arange(problem.days) < problem.days - 1
        self.backlog = builder.columns(open_so_far * is_before_end, whole=False)
        """Units that wait, and do ship later."""
        self.unshipped = builder.columns(self._quantity)
        balance = builder.rows(self.ordered, where=open_so_far > 0, equation=True)
        builder.add(balance, self.ship, 1)
        builder.add(balance, self.backlog, 1)
        builder.add(shifted(balance, 1), self.backlog, -1)
        builder.add(balance[self.line_family, self._line_first_day], self.unshipped, 1)

        self._add_minimums(builder, open_so_far)
        self._add_bonus(builder, goal)
        if goal.promised is not None:
            promised = goal.promised[self.lines]
            self._ship_by(builder, builder.rows(self._left(promised), where=promised > 0))
        self._add_scores(builder, goal)

    def read(self, values: Floats) -> Counts:
        """A family's lines ship in the order in which they fall due."""
        units = (self._quantity - read_whole(values, self.unshipped)).clip(0)
        ahead = units.cumsum() - units
        ahead -= ahead[np.searchsorted(self.line_family, self.line_family)]
        so_far = read_whole(values, self.ship).cumsum(axis=1)[self.line_family] - ahead[:, None]
        shipments = np.zeros((len(self._problem.line_item), self._problem.days), np.int64)
        shipments[self.lines] = np.diff(so_far.clip(0, units[:, None]), prepend=0)
        return shipments

    def write(self, values: Floats, shipments: Counts) -> None:
        by_family, units = np.zeros_like(self.ordered), shipments[self.lines].sum(axis=1)
        np.add.at(by_family, self.line_family, shipments[self.lines])
        write(values, self.ship, by_family)
        write(values, self.backlog, np.cumsum(self._by_first_day(units) - by_family, axis=1))
        write(values, self.unshipped, self._quantity - units)
        write(values, self.has_begun, by_family.cumsum(axis=1) > 0)
        is_on_time = completion_day(self._problem, shipments) <= last_day_on_time(self._problem)
        write(values, self.is_on_time, is_on_time[self.lines])

    def _by_first_day(self, units: Counts) -> Counts:
        sums = np.zeros((len(self._first_line), self._problem.days), np.int64)
        np.add.at(sums, (self.line_family, self._line_first_day), units)
        return sums

    def _left(self, shipments: Counts) -> Counts:
        """A line that has shipped before its first day could never keep that promise."""
        is_open = np.arange(self._problem.days) >= self._line_first_day[:, None]
        return np.where(is_open, self._quantity[:, None] - shipments.cumsum(axis=1), -1)

    def _ship_by(self, builder: GridBuilder, rows: Counts) -> None:
        """Put in rows, by line and day, the units of lines by themselves that are yet to ship."""
        builder.add(rows, self.backlog[self.line_family], 1)
        builder.add(rows, self.unshipped[:, None], 1)

    def _add_minimums(self, builder: GridBuilder, open_so_far: Counts) -> None:
        minimum = self._problem.line_minimum[self._first_line, None]
        applies = (minimum > 1) & (open_so_far > 0)
        self.has_begun = builder.columns(applies)
        large_enough = builder.rows(0, where=applies)
        builder.add(large_enough, self.has_begun, minimum)
        builder.add(shifted(large_enough, 1), self.has_begun, -minimum)
        builder.add(large_enough, self.ship, -1)
        quantity = self._quantity[:, None]
        all_waits = builder.rows(-quantity, where=applies[self.line_family])
        builder.add(all_waits, self.backlog[self.line_family], -1)
        builder.add(all_waits, self.unshipped[:, None], -1)
        builder.add(all_waits, self.has_begun[self.line_family], -quantity)

    def _add_bonus(self, builder: GridBuilder, goal: Goal) -> None:
        self.is_on_time = builder.columns(np.full(len(self.lines), goal.completion_bonus > 0))
        if goal.completion_bonus > 0:
            last_day = last_day_on_time(self._problem)[self.lines, None]
            quantity = self._quantity[:, None]
            rows = builder.rows(quantity, where=np.arange(self._problem.days) == last_day)
            self._ship_by(builder, rows)
            builder.add(rows, self.is_on_time[:, None], quantity)

    def _add_scores(self, builder: GridBuilder, goal: Goal) -> None:
        """Scores are losses against the order book, so large margins do not hide small costs."""
        problem = self._problem
        margin, late_cost = (
            problem.line_margin[self.lines],
            problem.line_late_cost[self._first_line],
        )
        for tier in range(goal.tier + 1):
            is_in = problem.line_tier[self.lines] == tier
            family_is_in = problem.line_tier[self._first_line] == tier
            book = float(margin[is_in] @ self._quantity[is_in])
            losses = (
                (self.unshipped[is_in], margin[is_in]),
                (self.backlog[family_is_in], late_cost[family_is_in, None]),
                (self.is_on_time[is_in], np.array(-goal.completion_bonus)),
            )
            if tier == goal.tier:
                builder.add_gain(builder.one, book)
                for columns, loss in losses:
                    builder.add_gain(columns, -loss)
            else:
                floor = goal.floors[tier]
                row = builder.rows([book - floor + tolerance(floor) / 2])
                for columns, loss in losses:
                    builder.add(row, columns, loss)


def _families(problem: Problem, goal: Goal) -> tuple[Counts, Counts, Counts]:
    """The lines in order of family and first day, their families, and each family's first line."""
    is_alone = goal.has_own_terms(problem)
    lines = np.flatnonzero(goal.lines(problem))
    own_number = np.where(is_alone, np.arange(len(is_alone)), -1)
    traits = problem.line_item, problem.line_tier, problem.line_late_cost, own_number
    _, first, family = np.unique(
        np.column_stack(traits)[lines], axis=0, return_index=True, return_inverse=True
    )
    order = np.lexsort((problem.line_first_day[lines], family.ravel()))
    return lines[order], family.ravel()[order], lines[first]
