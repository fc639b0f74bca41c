"""When a line may ship, and what the lines take of each item."""

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Amounts, Counts
from pmd.model.clock import DAY, NEVER
from pmd.model.plan import Plan
from pmd.model.problem import Problem
from pmd.model.timetable import Shipments, joined


def shipped_by_item(problem: Problem, shipments: Counts) -> Amounts:
    """By item and day."""
    shipped = np.zeros((problem.item_count, shipments.shape[1]), object)
    line, day = np.nonzero(shipments)
    units = shipments[line, day].astype(object) * problem.scale
    np.add.at(shipped, (problem.line_item[line], day), units)
    return shipped


def first_shipment_day(shipments: Counts) -> Counts:
    """By line. The length of the horizon for a line that ships nothing."""
    return _first_day_of(shipments != 0)


def completion_day(problem: Problem, shipments: Counts) -> Counts:
    """By line. The length of the horizon for a line that it does not finish."""
    return _first_day_of(shipments.cumsum(axis=1) >= problem.line_quantity[:, None])


def next_ship_days(problem: Problem) -> Counts:
    """By day, and for the day after the horizon: the first from then on when orders leave."""
    day = np.arange(problem.days + 1)
    if problem.ship_days is None:
        return day
    open_days = day[np.append(np.resize(problem.ship_days, problem.days), True)]
    return np.asarray(open_days[np.searchsorted(open_days, day)], np.int64)


def on_ship_days(problem: Problem, shipments: Counts) -> Counts:
    """Each shipment waits for the next ship day, and is dropped if there is none."""
    if problem.ship_days is None:
        return shipments
    moved = np.zeros((len(shipments), problem.days + 1), np.int64)
    np.add.at(moved.T, next_ship_days(problem)[:-1], shipments.T)
    return moved[:, :-1]


def leaving_at(problem: Problem, line: Counts, ready: Counts) -> Counts:
    """On the clock: the first moment at which units of each line can leave, once they are ready."""
    clock = problem.on_the_clock
    is_timed = clock.line_is_timed[line]
    leaves = np.maximum(np.where(is_timed, ready, -(-ready // DAY) * DAY), clock.line_due[line])
    if problem.ship_days is None:
        return leaves
    day = ((leaves - ~is_timed) // DAY).clip(max=problem.days - 1)
    ships_on = next_ship_days(problem)[day]
    later = np.where(ships_on < problem.days, (ships_on + ~is_timed) * DAY, NEVER)
    return np.where(ships_on > day, np.maximum(leaves, later), leaves)


def breaks_terms(problem: Problem, shipments: Counts) -> NDArray[np.bool_]:
    """By line: it ships too soon, too much, too little at first, on a closed day, or for no
    margin."""
    units, first_day = shipments.sum(axis=1), first_shipment_day(shipments)
    first = shipments[np.arange(len(units)), np.minimum(first_day, problem.days - 1)]
    is_wrong: NDArray[np.bool_] = (
        (first_day < problem.line_first_day)
        | (units > problem.line_quantity)
        | (first < problem.line_minimum)
        | (problem.line_margin <= 0)
        | (shipments < 0).any(axis=1)
    )
    if problem.ship_days is not None:
        is_wrong |= (shipments != on_ship_days(problem, shipments)).any(axis=1)
    return is_wrong & (first_day < problem.days)


def lines_behind(promised: Shipments, shipments: Shipments) -> Counts:
    """On the clock: those that have shipped less than they were promised by some moment."""
    line, units, _, leaves = joined(shipments, promised._replace(units=-promised.units))
    order = np.lexsort((leaves, line))
    line, so_far = line[order], np.append(0, units[order].cumsum())
    return np.unique(line[so_far[1:] < so_far[np.searchsorted(line, line)]])


def broken_promises(promised: Plan, plan: Plan) -> Counts:
    """The lines that at some time have shipped less than was promised."""
    if promised.timetable and plan.timetable:
        return lines_behind(promised.timetable.shipments, plan.timetable.shipments)
    is_behind = np.cumsum(plan.shipments - promised.shipments, axis=1) < 0
    return np.flatnonzero(is_behind.any(axis=1))


def _first_day_of(holds: NDArray[np.bool_]) -> Counts:
    first: Counts = np.where(holds.any(axis=1), holds.argmax(axis=1), holds.shape[1])
    return first
