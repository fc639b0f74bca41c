"""Netting: an item is built only for what its stock and receipts do not cover. Exact."""

from typing import NamedTuple

import numpy as np

from pmd.model.arrays import Amounts, Counts
from pmd.model.bills import draw, levels
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.shipments import shipped_by_item
from pmd.model.stock import receipts_by_day
from pmd.model.substitution import substitutions


class Requirements(NamedTuple):
    """Each by item."""

    needed: Amounts
    lots: Amounts  # whole numbers; 0 for a bought item


def requirements(problem: Problem, units: Counts, supply: Amounts) -> Requirements:
    """What so many units of each line need, given each item's `supply`, whatever the time."""
    needed = shipped_by_item(problem, units[:, None])
    lots = np.zeros(problem.item_count, object)
    for items in levels(problem):
        made = items[problem.item_is_made[items]]
        lots[made] = _lots_for(problem, made, needed[made, 0] - supply[made])
        draw(problem, made, lots[made, None], needed)
    return Requirements(needed[:, 0], lots)


def with_assembly(problem: Problem, lots: Counts, shipments: Counts) -> Plan:
    """The schedule of one day, from what its machines run. Assembly follows from what it ships."""
    builds = np.zeros((problem.item_count, 1), np.int64)
    is_first_step = problem.option_step == problem.step_start[problem.option_item]
    np.add.at(builds, problem.option_item[is_first_step], lots[is_first_step])
    is_assembled = problem.item_is_assembled
    supply = problem.item_stock + receipts_by_day(problem)[:, 0]
    builds[is_assembled, 0] = requirements(problem, shipments[:, 0], supply).lots[is_assembled]
    return Plan(builds, lots, shipments)


def without_spare_lots(problem: Problem, schedule: Plan) -> Plan:
    """Drop each item's last lots while no shipment needs them, from the top level down.

    A feasible schedule stays feasible. One that has no spare lot is returned itself.
    """
    builds = schedule.builds.copy()
    taken = shipped_by_item(problem, schedule.shipments) - receipts_by_day(problem)
    for use in substitutions(problem, schedule):
        taken[use.component, use.day] -= use.replaced
        taken[use.substitute, use.day] += use.quantity
    for items in levels(problem):
        built = items[builds[items].any(axis=1)]
        lacking = taken[built].cumsum(axis=1).max(axis=1) - problem.item_stock[built]
        so_far = builds[built].cumsum(axis=1)
        kept = np.minimum(_lots_for(problem, built, lacking), so_far[:, -1]).astype(np.int64)
        builds[built] = np.diff(np.minimum(so_far, kept[:, None]), axis=1, prepend=0)
        draw(problem, built, builds[built], taken)
    dropped = schedule.builds - builds
    if not dropped.any():
        return schedule
    return Plan(builds, _without(problem, schedule.lots, dropped), schedule.shipments)


def _lots_for(problem: Problem, items: Counts, lacking: Amounts) -> Amounts:
    """Released lots are built whether or not they are needed."""
    lot = problem.item_lot_size[items].astype(object) * problem.scale
    lots: Amounts = np.maximum(-(-lacking // lot), problem.item_released[items])
    return lots


def _without(problem: Problem, lots: Counts, dropped: Counts) -> Counts:
    """Take builds off each step's machines, the smallest runs first, which saves setups."""
    lots = lots.copy()
    for item, day in zip(*np.nonzero(dropped), strict=True):
        for step in range(problem.step_start[item], problem.step_start[item + 1]):
            options = np.arange(problem.option_start[step], problem.option_start[step + 1])
            options = options[np.argsort(lots[options, day], kind="stable")]
            movable = lots[options, day] - (0 if day else problem.option_released[options])
            taken = np.minimum(movable.cumsum(), dropped[item, day])
            lots[options, day] -= np.diff(taken, prepend=0)
    return lots
