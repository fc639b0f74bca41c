"""What the bills say before any search: levels, gross needs, and the first day for each item."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmd.model import Problem
from pmd.model.arrays import Counts, Floats
from pmd.model.bills import low_level_codes
from pmd.model.validity import bill_spans, by_day


class Explosion(NamedTuple):
    """What the order book asks of each item, through the bills."""

    level: Counts  # 0 for an item that is no component
    need: Floats  # pieces for the whole order book, with no stock netted
    calls: Floats  # order lines that need it, once for each path through the bills


class FirstDays(NamedTuple):
    """Each item's earliest days. The number of days stands for never."""

    build: Counts
    arrival: Counts  # of what is built or bought


def explode(problem: Problem) -> Explosion:
    count, parent, component = problem.item_count, problem.bom_parent, problem.bom_component
    level = low_level_codes(parent, component, count)
    need = np.bincount(problem.line_item, problem.line_quantity, count).astype(np.float64)
    need += problem.item_released * problem.item_lot_size.astype(np.float64)
    calls = np.bincount(problem.line_item, minlength=count).astype(np.float64)
    quantity, lot = problem.as_floats(problem.bom_quantity), problem.item_lot_size
    for depth in range(level.max(initial=0)):
        rows = np.flatnonzero(level[parent] == depth)
        pieces = (np.ceil(need / lot) * lot)[parent[rows]]
        np.add.at(need, component[rows], pieces * quantity[rows])
        np.add.at(calls, component[rows], calls[parent[rows]])
    return Explosion(level, need, calls)


def first_days(
    problem: Problem, level: Counts, supply: Floats, has_machines: NDArray[np.bool_]
) -> FirstDays:
    """A lot needs some of each component, and `has_machines`, which is by item and day."""
    days, parent = problem.days, problem.bom_parent
    lead = np.minimum(problem.item_lead_days, days)
    first_supply = (supply <= 0).sum(axis=1)
    build, arrival = 0 * lead + days, lead.copy()
    is_drawn, can_start = by_day(problem, bill_spans(problem)), has_machines.copy()
    for depth in range(level.max(initial=0), -1, -1):
        rows = np.flatnonzero(level[parent] == depth)
        component = problem.bom_component[rows]
        is_there = np.arange(days) >= np.minimum(first_supply, arrival)[component, None]
        np.logical_and.at(can_start, parent[rows], is_there | ~is_drawn[rows])
        made = np.flatnonzero((level == depth) & problem.item_is_made)
        can_build = can_start[made]
        build[made] = np.where(can_build.any(axis=1), can_build.argmax(axis=1), days)
        arrival[made] = np.minimum(build[made] + lead[made], days)
    return FirstDays(build, arrival)
