"""Netting the other way: what is short of an item is taken from its parents and its orders."""

import numpy as np

from pmd.solvers.horizon.local_search.changes import (
    has_journal_room,
    holds_on,
    move_units,
    unit_earns,
)
from pmd.solvers.horizon.local_search.placement import movable_builds, move_lots
from pmd.solvers.horizon.local_search.records import NOBODY, State
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import between, uniform

CANDIDATES = 3  # lines compared for each cut


@inlined
def _cheapest_line(state: State, index: int, day: int) -> int:
    """The line that loses least by a cut, among a few that ship the item on the day."""
    totals, item = state.totals[0], state.items[index]
    count = item.end_line - item.first_line
    best, least, seen, offset = NOBODY, np.inf, 0, between(totals, 0, count)
    for turn in range(count):
        number = item.first_line + (offset + turn) % count
        row, line = number * totals.days, state.lines[number]
        totals.work += 1
        if state.shipments[row + day] > 0:
            loss = unit_earns(line, day) + line.credit / line.quantity
            if line.has_promise and line.credit >= 0 and state.promised[row + day] > 0:
                loss += line.promise_cost
            if loss < least:
                best, least = number, loss
            seen += int(loss < np.inf)
            if seen == CANDIDATES:
                break
    return best


@inlined
def some_parent(state: State, index: int, day: int) -> int:
    """The link to one that is built on the day."""
    totals, item = state.totals[0], state.items[index]
    count = item.end_parent - item.first_parent
    offset = between(totals, 0, count)
    for turn in range(count):
        position = item.first_parent + (offset + turn) % count
        totals.work += 1
        link = state.parents[position]
        if movable_builds(state, link.item, day) > 0 and holds_on(link, day):
            return int(position)
    return NOBODY


@inlined
def _cut(state: State, index: int, day: int, units: float) -> None:
    """A line left under its minimum loses its shipments until one meets it."""
    totals, line = state.totals[0], state.lines[index]
    row = index * totals.days
    units = min(units, state.shipments[row + day])
    while units > 0:
        move_units(state, index, day, totals.days, units)
        if totals.cut_count < state.cuts.size:
            cut = state.cuts[totals.cut_count]
            cut.line, cut.day, cut.units = index, day, units
            totals.cut_count += 1
        day = line.first_day
        while day < totals.days - 1 and state.shipments[row + day] == 0:
            day += 1
        units = state.shipments[row + day] if state.shipments[row + day] < line.minimum else 0.0


@kernel
def shed(state: State, first: int, from_day: int) -> bool:
    """Cut demand until the item is not short from that day on. The cuts are listed."""
    totals, depth = state.totals[0], 0
    state.path[0], state.path[1], totals.cut_count = first, from_day, 0
    while depth >= 0:
        index, short_day = state.path[2 * depth], int(state.path[2 * depth + 1])
        item, row = state.items[index], index * totals.days
        end_day = totals.days if item.is_made else item.open_day
        while short_day < end_day and state.stock[row + short_day] >= 0:
            short_day += 1
        if short_day >= end_day:
            depth -= 1
            continue
        if not has_journal_room(state):
            return False
        short, day, line, parent = -state.stock[row + short_day], short_day + 1, NOBODY, NOBODY
        while day > 0 and line == NOBODY and parent == NOBODY:
            day -= 1
            line, parent = _cheapest_line(state, index, day), some_parent(state, index, day)
        if line != NOBODY and (parent == NOBODY or uniform(totals) < 0.5):
            _cut(state, line, day, np.ceil(short / item.unit))
        elif parent != NOBODY:
            link = state.parents[parent]
            count = min(movable_builds(state, link.item, day), np.ceil(short / link.per_lot))
            move_lots(state, link.item, day, totals.days, count)
            depth += 1
            state.path[2 * depth] = link.item
            state.path[2 * depth + 1] = day + state.items[link.item].lead_days
        else:
            return False
    return True
