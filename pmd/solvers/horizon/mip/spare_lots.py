"""Rows that forbid spare lots, for the items where holding costs would reward them.

Any other spare lot is dropped from the schedule afterwards, at no loss.
"""

import math

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Counts
from pmd.model.horizon.bills import entries_of, levels
from pmd.model.horizon.problem import HorizonProblem
from pmd.model.horizon.stock import receipts_by_day
from pmd.solvers.horizon.mip.grids import GridBuilder, shifted
from pmd.solvers.horizon.mip.production import Production


def forbid_spare_lots(
    builder: GridBuilder, problem: HorizonProblem, made: Production
) -> tuple[Counts, Counts]:
    """Either only released lots are built, or on some day less than a lot is left or to come.

    That is least on the day before a receipt, or on the last day. Returns the columns that say
    which holds, and their items.
    """
    items = np.flatnonzero(_is_tempting(problem) & (made.needs.lots > problem.item_released))
    if not len(items):
        return items, items
    is_low_point = np.ones((len(items), problem.days), np.bool_)
    is_low_point[:, :-1] = receipts_by_day(problem)[items, 1:] > 0
    position, day = np.nonzero(is_low_point)
    item = items[position]
    is_used_up, adds_nothing = builder.columns(np.ones(len(item))), builder.columns(items >= 0)
    either = builder.rows(np.full(len(items), -1))
    builder.add(either[position], is_used_up, -1)
    builder.add(either, adds_nothing, -1)

    only_released = builder.rows(made.needs.lots[items])
    builder.add(only_released[:, None], made.build[items], 1)
    builder.add(only_released, adds_nothing, (made.needs.lots - problem.item_released)[items])

    lot_size, most = problem.item_lot_size[item], made.most_stock[item, day]
    under_a_lot = builder.rows(most)
    arriving = shifted(made.build[item], -problem.item_lead_days[item])
    is_to_come = np.arange(problem.days) > day[:, None]
    builder.add(under_a_lot, made.stock[item, day], 1)
    builder.add(under_a_lot[:, None], arriving, lot_size[:, None] * is_to_come)
    grain = np.array([_grain(problem, number) for number in items])[position]
    builder.add(under_a_lot, is_used_up, most - lot_size + grain)
    return np.append(is_used_up, adds_nothing), np.append(item, items)


def _is_tempting(problem: HorizonProblem) -> NDArray[np.bool_]:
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


def _grain(problem: HorizonProblem, item: int) -> float:
    """Its stock is always a multiple of this."""
    receipts = problem.receipt_quantity[problem.receipt_item == item]
    draws = problem.bom_quantity[problem.bom_component == item]
    return math.gcd(problem.scale, problem.item_stock[item], *receipts, *draws) / problem.scale
