"""Each item's stock from day to day, and what has to be bought. Exact."""

from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Amounts
from pmd.model.bills import draw
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.shipments import shipped_by_item
from pmd.model.substitution import substitutions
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
    for use in substitutions(problem, schedule):
        used[use.component, use.day] -= use.replaced
        used[use.substitute, use.day] += use.quantity
    stock = problem.item_stock[:, None] + np.cumsum(received + made - used - shipped, axis=1)
    bought = np.zeros(shape, object)
    can_buy = ~problem.item_is_made & (problem.item_lead_days < problem.days)
    is_open = np.arange(problem.days) >= problem.item_lead_days[can_buy, None]
    lacking = -stock[can_buy]
    if reserve := schedule.reserve:
        lacking += reserve.safety_stock[can_buy, None] + reserve.set_aside[can_buy]
    so_far = np.maximum.accumulate(np.where(is_open, np.maximum(lacking, 0), 0), axis=1)
    if sizes := problem.purchase_sizes:
        _round_up(so_far, sizes.least[can_buy], sizes.multiple[can_buy])
    bought[can_buy] = np.diff(so_far, axis=1, prepend=0)
    stock[can_buy] += so_far
    return StockFlows(received, made, bought, used, shipped, stock)


def _round_up(so_far: Amounts, least: Amounts, multiple: Amounts) -> None:
    """From what is needed by each day to what has been bought by then."""
    sized = np.flatnonzero((least > 0) | (multiple > 0))
    least, multiple, total = least[sized], np.maximum(multiple[sized], 1), least[sized] * 0
    for day in range(so_far.shape[1]):
        lacking = so_far[sized, day] - total
        total = total + (lacking > 0) * -(-np.maximum(lacking, least) // multiple) * multiple
        so_far[sized, day] = total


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
