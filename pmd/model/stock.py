"""Each item's stock from day to day, and what has to be bought. Exact."""

from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Amounts
from pmd.model.bills import draw
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.shipments import shipped_by_item
from pmd.model.timetable_stock import arrivals, by_day, draws


class StockFlows(NamedTuple):
    """Each by item and day."""

    received: Amounts  # receipts
    made: Amounts  # on the day that the pieces arrive
    bought: Amounts  # on the day that needs it
    used: Amounts
    shipped: Amounts
    stock: Amounts  # at the end of the day; below 0 only in a plan that is not feasible


def receipts_by_day(problem: Problem) -> Amounts:
    received = np.zeros((problem.item_count, problem.days), object)
    np.add.at(received, (problem.receipt_item, problem.receipt_day), problem.receipt_quantity)
    return received


def stock_flows(problem: Problem, schedule: Plan) -> StockFlows:
    shape = problem.item_count, problem.days
    received, shipped = receipts_by_day(problem), shipped_by_item(problem, schedule.shipments)
    made, used = _made_and_used(problem, schedule)
    stock = problem.item_stock[:, None] + np.cumsum(received + made - used - shipped, axis=1)
    bought = np.zeros(shape, object)
    can_buy = ~problem.item_is_made & (problem.item_lead_days < problem.days)
    is_open = np.arange(problem.days) >= problem.item_lead_days[can_buy, None]
    so_far = np.maximum.accumulate(np.where(is_open, np.maximum(-stock[can_buy], 0), 0), axis=1)
    bought[can_buy] = np.diff(so_far, axis=1, prepend=0)
    stock[can_buy] += so_far
    return StockFlows(received, made, bought, used, shipped, stock)


def _made_and_used(problem: Problem, plan: Plan) -> tuple[Amounts, Amounts]:
    if plan.timetable is not None:
        made, used = (by_day(problem, x(problem, plan.timetable)) for x in (arrivals, draws))
        return made, used
    made, used = np.zeros((2, problem.item_count, problem.days), object)
    draw(problem, np.arange(problem.item_count), plan.builds, used)
    item, day = np.nonzero(plan.builds)
    arrival = day + problem.item_lead_days[item]
    pieces = plan.builds[item, day].astype(object) * problem.item_lot_size[item]
    arrives = arrival < problem.days
    made[item[arrives], arrival[arrives]] = pieces[arrives] * problem.scale
    return made, used
