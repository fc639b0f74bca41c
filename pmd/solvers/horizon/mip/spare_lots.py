"""Rows that forbid spare lots, for the items where holding costs would reward them.

Any other spare lot is dropped from the schedule afterwards, at no loss.
"""

import math

import numpy as np
from numpy.typing import NDArray

from pmd.model import Problem
from pmd.model.arrays import Floats
from pmd.model.bills import entries_of, levels
from pmd.model.stock import receipts_by_day
from pmd.solvers.horizon.mip.goal import Goal
from pmd.solvers.horizon.mip.grids import ABSENT, GridBuilder, read, shifted, write
from pmd.solvers.horizon.mip.production import Production


class NoSpareLots:
    """Either an item builds only released lots, or on some day less than a lot is left or to come.

    That is least on a *low point*: the day before a receipt, or the last day.
    """

    def __init__(
        self, builder: GridBuilder, problem: Problem, goal: Goal, made: Production
    ) -> None:
        self._problem, self._made = problem, made
        may_add = (made.needs.lots > problem.item_released) & goal.counts_costs(problem)
        self._items = items = np.flatnonzero(_is_tempting(problem) & may_add)
        is_low_point = np.ones((len(items), problem.days), np.bool_)
        is_low_point[:, :-1] = receipts_by_day(problem)[items, 1:] > 0
        position, day = np.nonzero(is_low_point)
        item = items[position]
        self._is_used_up = builder.columns(np.ones(len(item)))
        self._adds_nothing = builder.columns(np.ones(len(items)))
        self.columns = np.append(self._is_used_up, self._adds_nothing)
        self.column_item = np.append(item, items)
        either = builder.rows(np.full(len(items), -1))
        builder.add(either[position], self._is_used_up, -1)
        builder.add(either, self._adds_nothing, -1)

        only_released = builder.rows(made.needs.lots[items])
        builder.add(only_released[:, None], made.build[items], 1)
        builder.add(
            only_released, self._adds_nothing, (made.needs.lots - problem.item_released)[items]
        )

        self._lot_size, most = problem.item_lot_size[item], made.most_stock[item, day]
        self._stock = made.stock[item, day]
        arriving = shifted(made.build[item], -problem.item_lead_days[item])
        self._to_come = np.where(np.arange(problem.days) > day[:, None], arriving, ABSENT)
        grain = np.array([_grain(problem, number) for number in items.tolist()])[position]
        under_a_lot = builder.rows(most)
        builder.add(under_a_lot, self._stock, 1)
        builder.add(under_a_lot[:, None], self._to_come, self._lot_size[:, None])
        builder.add(under_a_lot, self._is_used_up, most - self._lot_size + grain)

    def write(self, values: Floats) -> None:
        """Given the builds and the stock."""
        is_under_a_lot = read(values, self._stock) < self._lot_size
        write(values, self._is_used_up, is_under_a_lot & ~read(values, self._to_come).any(axis=1))
        built = read(values, self._made.build[self._items]).sum(axis=1)
        write(values, self._adds_nothing, built <= self._problem.item_released[self._items])


def _is_tempting(problem: Problem) -> NDArray[np.bool_]:
    """By item: it, or a component at any depth, is cheaper to hold than its components.

    Nothing is charged for holding a lot during its lead time.
    """
    each = (
        problem.as_floats(problem.bom_quantity) * problem.item_holding_cost[problem.bom_component]
    )
    in_pieces = np.bincount(problem.bom_parent, each, problem.item_count)
    built = np.where(problem.item_lead_days > 0, 0, problem.item_holding_cost)
    is_tempting: NDArray[np.bool_] = in_pieces > built * (1 + 1e-12)
    if is_tempting.any():
        for items in reversed(list(levels(problem))):
            row, position = entries_of(problem.bom_start, items)
            is_tempting[items[position[is_tempting[problem.bom_component[row]]]]] = True
    return is_tempting


def _grain(problem: Problem, item: int) -> float:
    """Its stock is always a multiple of this."""
    receipts = problem.receipt_quantity[problem.receipt_item == item]
    draws = problem.bom_quantity[problem.bom_component == item]
    return math.gcd(problem.scale, problem.item_stock[item], *receipts, *draws) / problem.scale
