"""The outer level's choices: which lines a draft serves, and in which work orders."""

from dataclasses import replace

import numpy as np

from pmd.model import Counts
from pmd.model.arrays import totals
from pmd.model.clock import NEVER, TIER_SPAN
from pmd.model.timetable import Timetable, WorkOrders, joined, rows, unplanned
from pmd.solvers.timetable.material_plan import (
    UNPLANNED,
    wanted,
    with_new_orders,
    without_spare_lots,
)
from pmd.solvers.timetable.shop import Shop

MOST_RETRIED = 30


def completed(shop: Shop, draft: Timetable, random: np.random.Generator | None = None) -> Timetable:
    """With every firm order, and with work for all that is not yet shipped.

    With `random`, for only a few such lines, in no fixed order and each in two parts.
    """
    problem, clock = shop.problem, shop.clock
    shipped = totals(draft.shipments.line, draft.shipments.units, len(problem.line_item))
    left = np.where(problem.line_margin > 0, problem.line_quantity - shipped, 0)
    lines = np.flatnonzero(left > 0)
    # Of lines that are due together, the one that earns most for each piece comes first.
    lines = lines[np.argsort(-problem.line_margin[lines], kind="stable")]
    if random and len(lines) > MOST_RETRIED:
        worth = problem.line_margin[lines] * left[lines]
        lines = random.choice(lines, MOST_RETRIED, replace=False, p=worth / worth.sum())
    units, by = left[lines], clock.line_due[lines]
    if random:
        least = np.where(shipped == 0, problem.line_minimum, 1)[lines].clip(1)
        first = np.rint(units ** (2 * random.random(len(lines))).clip(max=1))
        first = np.minimum(np.maximum(first.astype(np.int64), least), units)
        by = random.integers(clock.horizon, size=len(lines))
        lines, units, by = (
            np.tile(lines, 2),
            np.append(first, units - first),
            np.append(by, by + clock.horizon),
        )
    shipments = joined(draft.shipments, rows(wanted(shop, lines, units, by), units > 0))
    return with_new_orders(shop, replace(_with_firm_orders(shop, draft), shipments=shipments))


def _with_firm_orders(shop: Shop, draft: Timetable) -> Timetable:
    """Those that it lacks go ahead of new work, in their order of need."""
    clock, firm = shop.clock, shop.clock.firm_orders
    added = np.setdiff1d(np.arange(len(firm.item)), draft.orders.firm)
    due = np.full(shop.problem.item_count, clock.horizon)
    np.minimum.at(due, shop.problem.line_item, clock.line_due)
    by = np.where(firm.line >= 0, np.append(clock.line_due, 0)[firm.line], due[firm.item])
    by = UNPLANNED - NEVER // 2 + np.minimum(by, firm.due)[added]
    count = firm.step_count[added]
    orders = WorkOrders(firm.name[added], firm.item[added], firm.lots[added], added, count, by, by)
    operations = unplanned(count.sum(), np.repeat(by, count).astype(np.float64))
    return Timetable(
        joined(draft.orders, orders), joined(draft.operations, operations), draft.shipments
    )


def without_work_done(shop: Shop, earlier: Timetable) -> Timetable:
    """Where less is needed than was proposed, what was to be ready by now is taken as made."""
    orders, clock = earlier.orders, shop.clock
    is_past = (orders.ready <= clock.now) & (orders.firm < 0)
    if not is_past.any():
        return earlier
    last = orders._replace(ready=np.where(is_past, clock.horizon, orders.ready))
    kept = without_spare_lots(shop, _with_firm_orders(shop, replace(earlier, orders=last)))
    was_ready = dict(zip(orders.name, orders.ready.tolist(), strict=True))
    ready = [was_ready.get(*pair) for pair in zip(kept.orders.name, kept.orders.ready, strict=True)]
    return replace(kept, orders=kept.orders._replace(ready=np.array(ready, np.int64)))


def interleaved(draft: Timetable) -> Timetable:
    """With new work ranked by its latest start among the starts of the work that is timed."""
    own = draft.operations
    wanted_by = (own.rank + TIER_SPAN / 2) % TIER_SPAN - TIER_SPAN / 2
    rank = np.where(own.rank > NEVER, wanted_by, np.where(own.starts < NEVER, own.starts, 0))
    return replace(draft, operations=own._replace(rank=rank))


def with_fixed_work_in_place(shop: Shop, timed: Timetable) -> Timetable:
    """Rank each pinned or frozen operation before all work that ends after its time."""
    clock, operations = shop.clock, timed.operations
    own, firm = timed.firm_operations(clock)
    at = np.maximum(clock.firm_operations.pinned_at, clock.firm_operations.frozen_at)[firm]
    own, at = own[at >= 0], at[at >= 0]
    ends = np.where(operations.option >= 0, operations.ends, NEVER)
    moment = np.append(ends, at).astype(np.float64)
    moment[own] = at + 0.5
    moment, step = moment[: len(ends)], np.arange(len(ends))
    # The steps before it must come sooner still.
    order = timed.operation_order
    latest_first = np.minimum.accumulate((moment + 4.0 * NEVER * order)[::-1])[::-1]
    rank = np.empty(len(ends))
    rank[np.lexsort((step, operations.rank, latest_first - 4.0 * NEVER * order))] = step
    return replace(timed, operations=operations._replace(rank=rank))


def around_new_pins(shop: Shop, draft: Timetable) -> Timetable | None:
    """An earlier timetable in order of time, with each operation that a pin has moved at its new
    place. In its old place, all the work behind it would wait. None if no pin has moved one."""
    clock, operations = shop.clock, draft.operations
    own, firm = draft.firm_operations(clock)
    at, chosen = clock.firm_operations.pinned_at[firm], clock.firm_operations.option[firm]
    option = np.where(chosen >= 0, chosen, operations.option[own])
    has_moved = (at >= 0) & ((at != operations.starts[own]) | (option != operations.option[own]))
    if not (has_moved := has_moved & (option >= 0)).any():
        return None
    is_timed, machine = operations.option >= 0, clock.option_machine[operations.option]
    rank = np.where(is_timed, operations.setup_at, operations.rank).astype(np.float64)
    for moved, start, way in zip(own[has_moved], at[has_moved], option[has_moved], strict=True):
        begins = start - 60 * shop.problem.as_floats(clock.option_setup_minutes[[way]])[0]
        is_in_the_way = (machine == clock.option_machine[way]) & (operations.ends > begins)
        rank[is_timed & is_in_the_way & (rank <= begins)] = begins + 0.5
        rank[moved] = begins
    return replace(draft, operations=operations._replace(rank=rank))


def may_change(timetable: Timetable) -> np.ndarray:
    """By work order. One that has a name keeps its size, so that the name keeps its meaning."""
    return np.asarray((timetable.orders.firm < 0) & (timetable.orders.name == ""))


def halved(timed: Timetable, chosen: Counts) -> Timetable:
    """Each chosen work order as two, one straight after the other on each of its machines."""
    second = timed.with_orders(chosen)
    half = second.orders.lots // 2
    lots, ready = timed.orders.lots.copy(), timed.orders.ready.copy()
    lots[chosen] -= half
    ready[chosen] -= ready[chosen] < NEVER
    return Timetable(
        joined(timed.orders._replace(lots=lots, ready=ready), second.orders._replace(lots=half)),
        joined(timed.operations, second.operations._replace(rank=second.operations.rank + 0.5)),
        timed.shipments,
    )


def neighbours(shop: Shop, timed: Timetable) -> tuple[Counts, Counts]:
    """Pairs of work orders that follow each other on each of their machines, no order in two."""
    operations, order, free = timed.operations, timed.operation_order, may_change(timed)
    machine = shop.clock.option_machine[operations.option]
    queue = np.lexsort((operations.rank, np.where(machine >= 0, machine, -1 - operations.option)))
    before, behind = queue[:-1], queue[1:]
    is_joint = operations.option[before] == operations.option[behind]
    is_joint &= free[order[before]] & free[order[behind]] & (operations.ends[behind] < NEVER)
    pairs, counts = np.unique(
        np.column_stack((order[before], order[behind]))[is_joint], axis=0, return_counts=True
    )
    pairs = pairs[counts == timed.orders.step_count[pairs[:, 0]]]
    used, kept = set(), []
    for first, second in pairs[np.argsort(timed.orders.starts[pairs[:, 0]])].tolist():
        if first not in used and second not in used:
            used |= {first, second}
            kept.append((first, second))
    found = np.array(kept, np.int64).reshape(-1, 2)
    return found[:, 0], found[:, 1]


def merged(timed: Timetable, first: Counts, second: Counts) -> Timetable:
    lots, ready = timed.orders.lots.copy(), timed.orders.ready.copy()
    lots[first] += lots[second]
    ready[first] = ready[second]
    timed = replace(timed, orders=timed.orders._replace(lots=lots, ready=ready))
    return timed.with_orders(np.setdiff1d(np.arange(len(lots)), second))
