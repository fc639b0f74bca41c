"""Each item's stock from day to day, and what has to be bought. Exact."""

from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Amounts
from pmd.model.horizon.problem import HorizonProblem
from pmd.model.horizon.schedule import Schedule


class StockFlows(NamedTuple):
    """Each by item and day."""

    received: Amounts  # receipts
    made: Amounts  # on the day that the pieces arrive
    bought: Amounts  # on the day that needs it
    used: Amounts
    shipped: Amounts
    stock: Amounts  # at the end of the day; below 0 only in a plan that is not feasible


def stock_flows(problem: HorizonProblem, schedule: Schedule) -> StockFlows:
    shape = problem.item_count, problem.days
    received, made, used, shipped = (np.zeros(shape, object) for _ in range(4))
    np.add.at(received, (problem.receipt_item, problem.receipt_day), problem.receipt_quantity)

    item, day = np.nonzero(schedule.builds)
    arrival = day + problem.item_lead_days[item]
    pieces = schedule.builds[item, day].astype(object) * problem.item_lot_size[item]
    arrives = arrival < problem.days
    made[item[arrives], arrival[arrives]] = pieces[arrives] * problem.scale

    drawing = schedule.builds.copy()
    drawing[:, 0] -= problem.item_under_way
    row, day = np.nonzero(drawing[problem.bom_parent])
    parent = problem.bom_parent[row]
    drawn = problem.bom_quantity[row] * drawing[parent, day] * problem.item_lot_size[parent]
    np.add.at(used, (problem.bom_component[row], day), drawn)

    line, day = np.nonzero(schedule.shipments)
    units = schedule.shipments[line, day].astype(object) * problem.scale
    np.add.at(shipped, (problem.line_item[line], day), units)

    stock = problem.item_stock[:, None] + np.cumsum(received + made - used - shipped, axis=1)
    bought = np.zeros(shape, object)
    can_buy = ~problem.item_is_made & (problem.item_lead_days < problem.days)
    is_open = np.arange(problem.days) >= problem.item_lead_days[can_buy, None]
    so_far = np.maximum.accumulate(np.where(is_open, np.maximum(-stock[can_buy], 0), 0), axis=1)
    bought[can_buy] = np.diff(so_far, axis=1, prepend=0)
    stock[can_buy] += so_far
    return StockFlows(received, made, bought, used, shipped, stock)
