"""Work orders of items whose bill or routing changes by date.

A *period* of an item is a run of days with the same rows. A work order keeps to the period of its
draft's start or a later one, and each of its lots starts within that period.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmd.model import Counts, Problem
from pmd.model.clock import DAY, NEVER, worked_by
from pmd.model.timetable import Timetable, joined
from pmd.model.timetable_stock import start_days
from pmd.model.validity import bill_spans, by_day, closed_days
from pmd.solvers.timetable.material_plan import with_new_orders
from pmd.solvers.timetable.shop import Shop


class Periods(NamedTuple):
    """By item and day."""

    begins: Counts  # the moment
    ends: Counts
    next_open: Counts  # the first moment from its beginning on at which a lot may start
    option_is_valid: NDArray[np.bool_]  # by option and day


@lru_cache(maxsize=2)
def _periods(problem: Problem) -> Periods:
    assert problem.validity
    clock, spans, day = problem.on_the_clock, problem.validity.clock_option, np.arange(problem.days)
    option_item, is_row = clock.step_item[clock.option_step], spans[:, 0] >= 0
    changes = np.zeros((problem.item_count, problem.days + 1), bool)
    changes[problem.bom_parent[:, None], bill_spans(problem)] = True
    changes[option_item[is_row, None], spans[is_row].clip(max=problem.days)] = True
    begins = np.maximum.accumulate(changes[:, :-1] * day, axis=1) * DAY
    ends = _least_from(np.where(changes[:, 1:] & (day + 1 < problem.days), (day + 1) * DAY, NEVER))

    is_valid = by_day(problem, spans) & is_row[:, None]
    # The option that is no row stands for the days before and after a step.
    so_far = np.logical_or.reduceat(is_valid, clock.option_start[:-1]).cumsum(axis=1)
    has_option = np.diff(so_far, axis=1, prepend=0) > 0
    is_absent = ~has_option & ((so_far == 0) | (so_far == so_far[:, -1:]))
    is_valid[~is_row] = is_absent[clock.option_step[~is_row]]
    is_closed = closed_days(problem)
    np.logical_or.at(is_closed, clock.step_item, ~has_option & ~is_absent)
    is_valid |= (~has_option & ~is_absent)[clock.option_step]  # Every operation needs some choice.
    return Periods(begins, ends, _least_from(np.where(is_closed, NEVER, begins)), is_valid)


def _least_from(table: Counts) -> Counts:
    """By row and day: the least of that day's and the later ones."""
    return np.minimum.accumulate(table[:, ::-1], axis=1)[:, ::-1]


def earliest_starts(shop: Shop, draft: Timetable) -> Counts:
    """By work order. One that has begun goes on, whatever the date."""
    periods, orders = _periods(shop.problem), draft.orders
    place = orders.item, start_days(shop.problem, draft)
    has_begun = np.append(shop.clock.firm_orders.drawing == 0, False)[orders.firm]
    return np.where(has_begun, periods.begins[place], periods.next_open[place])


def valid_options(
    shop: Shop, draft: Timetable, option: Counts, operation: Counts, fixed: Counts
) -> NDArray[np.bool_]:
    """A `fixed` option gives way to its machine's valid one, and stands if there is none."""
    day, machine = start_days(shop.problem, draft), shop.clock.option_machine
    is_valid = _periods(shop.problem).option_is_valid[option, day[draft.operation_order[operation]]]
    is_valid &= (fixed < 0) | (machine[option] == machine[fixed])
    has_none = np.bincount(operation, is_valid) == 0
    return np.asarray(is_valid | (has_none[operation] & (fixed == option)))


def is_in_date(shop: Shop, draft: Timetable, timed: Timetable) -> bool:
    """Whether each work order was timed within the period for which it was drafted."""
    problem, item = shop.problem, timed.orders.item
    before, after = (_periods(problem).begins[item, start_days(problem, x)] for x in (draft, timed))
    has_moved = (before != after) & (timed.orders.starts < NEVER)
    return not (has_moved | (_lots_in_date(shop, timed) < timed.orders.lots)).any()


def redated(shop: Shop, timed: Timetable) -> Timetable:
    """Lots that start after their work order's period get an order of their own, and each order
    gets the components of its period."""
    orders, kept = timed.orders, _lots_in_date(shop, timed)
    late = np.flatnonzero(kept < orders.lots)
    rest = timed.with_orders(late)
    starts = _periods(shop.problem).ends[rest.orders.item, start_days(shop.problem, rest)]
    rest_orders = rest.orders._replace(
        name=np.full(len(late), "", object), lots=(orders.lots - kept)[late], starts=starts
    )
    ready = np.where(kept < orders.lots, orders.ready - 1, orders.ready)
    both = Timetable(
        joined(orders._replace(lots=kept, ready=ready), rest_orders),
        joined(timed.operations, rest.operations._replace(rank=rest.operations.rank + 0.5)),
        timed.shipments,
    )
    return with_new_orders(shop, both)


def _lots_in_date(shop: Shop, timed: Timetable) -> Counts:
    """By work order: the lots that start its first step in its period. Firm ones stay whole."""
    problem, clock, orders = shop.problem, shop.clock, timed.orders
    ends = _periods(problem).ends[orders.item, start_days(problem, timed)]
    own = timed.operations
    is_real = np.flatnonzero((own.option >= 0) & (clock.option_machine[own.option] >= 0))
    order, place = np.unique(timed.operation_order[is_real], return_index=True)
    is_open = (orders.firm[order] < 0) & (orders.starts[order] < NEVER) & (ends[order] < NEVER)
    order, first = order[is_open], is_real[place[is_open]]
    option = own.option[first]
    since, until = (
        worked_by(clock.open, clock.option_machine[option], moment)
        for moment in (np.minimum(own.starts[first], ends[order]), ends[order])
    )
    each, seconds = (
        clock.option_minutes[option] * 60,
        (until - since).astype(object) * problem.scale,
    )
    cycles = np.where(each > 0, -(-seconds // np.maximum(each, 1)), NEVER).clip(1, NEVER)
    lots = orders.lots.copy()
    lots[order] = np.minimum(lots[order], cycles * clock.option_cycle_lots[option])
    return lots
