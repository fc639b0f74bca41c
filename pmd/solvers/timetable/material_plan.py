"""Netting on the clock: the work orders that shipments need, and none besides."""

from dataclasses import replace

import numpy as np

from pmd.model import Amounts, Counts, Floats
from pmd.model.arrays import totals
from pmd.model.bills import entries_of
from pmd.model.clock import DAY, NEVER, NOBODY, TIER_SPAN
from pmd.model.timetable import Shipments, Timetable, WorkOrders, joined, rows, unplanned
from pmd.model.timetable_stock import Moves, arrivals, departures, draws, stock_and_receipts
from pmd.solvers.timetable.shop import Shop

UNPLANNED = 2 * NEVER
"""Added to the moment by which something is wanted, until it is timed. It then comes last."""


def running_totals(item: Counts, amount: Amounts | Counts) -> Amounts:
    """Within each item. The rows are in order of item."""
    so_far = amount.cumsum()
    return np.asarray(so_far - (so_far - amount)[np.searchsorted(item, item)], object)


def in_time_order(moves: Moves) -> Moves:
    return rows(moves, np.lexsort((moves.instant, moves.item)))


def wanted(shop: Shop, lines: Counts, units: Counts, by: Counts) -> Shipments:
    leaves = UNPLANNED + shop.problem.line_tier[lines].clip(max=1000) * TIER_SPAN + by
    return Shipments(lines, units, leaves, leaves)


def with_new_orders(shop: Shop, draft: Timetable) -> Timetable:
    """Add what stock, receipts and the work orders so far leave uncovered, level by level.

    An item's needs of one moment share a work order. Its operations' ranks are about their
    latest starts.
    """
    problem, scale = shop.problem, shop.problem.scale
    supply = joined(stock_and_receipts(problem), arrivals(problem, draft))
    supplied = totals(supply.item, supply.amount, problem.item_count)
    needs = joined(departures(problem, draft), draws(problem, draft))
    for level in shop.levels:
        is_here = np.zeros(problem.item_count, bool)
        is_here[level] = problem.item_is_made[level]
        here = in_time_order(rows(needs, is_here[needs.item]))
        lacking = np.maximum(running_totals(here.item, here.amount) - supplied[here.item], 0)
        lots_so_far = -(-lacking // (problem.item_lot_size[here.item].astype(object) * scale))
        lots_so_far = np.asarray(np.minimum(lots_so_far, NEVER), np.int64)
        # A part cycle takes a whole cycle's time, so it is filled with what is needed later.
        cycle = shop.cycle_lots[here.item]
        in_all = lots_so_far[np.searchsorted(here.item, here.item, side="right") - 1]
        lots_so_far = np.minimum(-(-lots_so_far // cycle) * cycle, in_all)
        lots = np.diff(lots_so_far, prepend=0)
        lots = np.where(np.diff(here.item, prepend=-1) > 0, lots_so_far, lots)
        if not lots.any():
            continue
        item, by, lots = here.item[lots > 0], here.moment[lots > 0], lots[lots > 0]
        first = np.flatnonzero(np.diff(item, prepend=-1) | np.diff(by, prepend=-1))
        added = new_orders(shop, item[first], np.add.reduceat(lots, first), by[first])
        needs = joined(needs, draws(problem, added))
        draft = Timetable(
            joined(draft.orders, added.orders),
            joined(draft.operations, added.operations),
            draft.shipments,
        )
    return draft


def new_orders(shop: Shop, item: Counts, lots: Counts, by: Counts) -> Timetable:
    """Lots that would take very long are divided. Beyond what a horizon can hold they are not."""
    cycle = shop.cycle_lots[item]
    cycles = -(-lots // cycle)
    parts = np.minimum(-(-lots // shop.most_lots[item]), cycles.clip(max=16))
    of = np.repeat(np.arange(len(item)), parts)
    part = np.arange(len(of)) - (parts.cumsum() - parts)[of]
    sizes = (cycles[of] // parts[of] + (part < cycles[of] % parts[of])) * cycle[of]
    sizes[parts.cumsum() - 1] -= cycles * cycle - lots
    item, by = item[of], np.where(by < UNPLANNED, by.clip(max=NEVER // 2) + UNPLANNED, by)[of]
    once, each = shop.step_times
    steps, order = entries_of(shop.clock.step_start, item)
    took = once[steps] + each[steps] * sizes[order]
    whole: Floats = totals(order, took, len(item))
    whole = np.maximum(whole, (shop.problem.item_lead_days[item] - 0.5) * DAY)
    starts = by - np.minimum(whole + 1, TIER_SPAN / 4).astype(np.int64)
    before = took.cumsum() - took
    rank = starts[order] + before - before[np.searchsorted(order, order)]
    count = np.diff(shop.clock.step_start)[item]
    names = np.full(len(item), "", object)
    orders = WorkOrders(names, item, sizes, item * 0 + NOBODY, count, starts, by)
    return replace(Timetable.empty(), orders=orders, operations=unplanned(len(order), rank))


def without_spare_lots(shop: Shop, timetable: Timetable) -> Timetable:
    """Drop what is void, and each item's last lots while nothing needs them, from the top down.

    A timetable that loses nothing is returned itself.
    """
    problem, orders, whole = shop.problem, timetable.orders, timetable
    ships = timetable.shipments.leaves < NEVER
    lots = np.where((orders.ready < NEVER) | (orders.firm >= 0), orders.lots, 0)
    timetable = Timetable(
        orders._replace(lots=lots), timetable.operations, rows(timetable.shipments, ships)
    )
    made = arrivals(problem, timetable)
    given = joined(stock_and_receipts(problem), rows(made, orders.firm >= 0))
    given = rows(given, given.moment < NEVER)
    moves = joined(given._replace(amount=-given.amount), departures(problem, timetable))
    for level in shop.levels:
        is_here = np.zeros(problem.item_count, bool)
        is_here[level] = problem.item_is_made[level]
        if not is_here.any():
            continue
        here = in_time_order(rows(moves, is_here[moves.item]))
        lacking = np.zeros(problem.item_count, object)
        np.maximum.at(lacking, here.item, running_totals(here.item, here.amount))
        own = in_time_order(rows(made, is_here[made.item] & (orders.firm < 0)))
        needed = -(-lacking[own.item] // (problem.item_lot_size[own.item].astype(object)))
        before = running_totals(own.item, lots[own.source]) - lots[own.source]
        lots[own.source] = np.clip(-(-needed // problem.scale) - before, 0, lots[own.source])
        drawn = draws(problem, timetable, np.flatnonzero(is_here[orders.item]))
        moves = joined(moves, rows(drawn, drawn.moment < NEVER))
    if ships.all() and (lots == orders.lots).all():
        return whole
    return timetable.with_orders(np.flatnonzero((lots > 0) | (orders.firm >= 0)))
