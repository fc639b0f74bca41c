"""Moves that change what ships, and when. Each says whether it left a plan worth judging."""

import numpy as np

from pmd.solvers.horizon.local_search.changes import move_units, net_gain, undo, unit_earns
from pmd.solvers.horizon.local_search.netting import NO_FLOOR, net_queued
from pmd.solvers.horizon.local_search.records import NOBODY, State
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import any_size, between, uniform


@inlined
def _units_on(state: State, index: int, day: int) -> float:
    line, days = state.lines[index], state.totals[0].days
    return float(
        state.shipments[index * days + day] if day < days else line.quantity - line.shipped
    )


@inlined
def _some_day(state: State, index: int) -> int:
    """One on which the line has units, where "never" counts as a day."""
    totals, line = state.totals[0], state.lines[index]
    pick = uniform(totals) * line.quantity
    if uniform(totals) < 0.3:
        pick = line.quantity - 0.5  # The last units are the ones most worth moving.
    for day in range(line.first_day, totals.days):
        pick -= state.shipments[index * totals.days + day]
        if pick < 0:
            return day
    return int(totals.days)


@inlined
def _unit_price(state: State, index: int, day: int) -> float:
    item, days = state.lines[index].item, state.totals[0].days
    return float(state.piece_price[item * days + day] * state.items[item].unit) if day < days else 0


@inlined
def _earns(state: State, index: int, day: int) -> float:
    return unit_earns(state.lines[index], day) if day < state.totals[0].days else 0.0


@kernel
def reschedule_units(state: State, index: int, threshold: float) -> bool:
    """Ship some of a line's units on another day, or drop them, or take them on."""
    totals, tuning, line = state.totals[0], state.tuning[0], state.lines[index]
    source, draw = _some_day(state, index), uniform(totals)
    if draw < 0.2:
        target = int(line.first_day)
    elif draw < 0.3:
        target = int(totals.days)
    elif draw < 0.4:
        target = _some_day(state, index)
    elif draw < 0.5 or source == totals.days:
        target = between(totals, line.first_day, totals.days)
    else:
        target = source + int(any_size(totals, 4.0)) * (1 if draw < 0.7 else -1)
    totals.work += 4
    if target == source or not line.first_day <= target <= totals.days:
        return False
    units = _units_on(state, index, source)
    if units == 0:
        return False
    if uniform(totals) < tuning.split_share:
        units = any_size(totals, units) if uniform(totals) < 0.5 else np.ceil(units * draw)

    dearer = units * (_unit_price(state, index, target) - _unit_price(state, index, source))
    estimate = units * (_earns(state, index, target) - _earns(state, index, source)) - dearer
    doubt = tuning.price_doubt * abs(dearer) + tuning.unit_doubt * totals.unit
    if estimate + doubt < threshold and uniform(totals) > tuning.unfiltered_share:
        return False
    move_units(state, index, source, target, units)
    if totals.forbidden_count:
        return False
    floor = threshold - tuning.unit_doubt * totals.unit if target < source else NO_FLOOR
    return net_queued(state, floor)


@kernel
def swap_units(state: State, index: int) -> bool:
    """Two lines of one item exchange days, which leaves the stock as it is."""
    totals, line = state.totals[0], state.lines[index]
    item = state.items[line.item]
    other = between(totals, item.first_line, item.end_line)
    mine, theirs = _some_day(state, index), _some_day(state, other)
    totals.work += 6
    if other == index or mine == theirs:
        return False
    if theirs < line.first_day or mine < state.lines[other].first_day:
        return False
    units = min(_units_on(state, index, mine), _units_on(state, other, theirs))
    move_units(state, index, mine, theirs, units)
    move_units(state, other, theirs, mine, units)
    item.freed_day = totals.days
    return net_queued(state, NO_FLOOR)


@kernel
def complete_on_time(state: State, index: int) -> bool:
    """Ship a line whole on its first day, with the late units of the item's other lines first."""
    totals, line = state.totals[0], state.lines[index]
    item, day = state.items[line.item], int(line.first_day)
    count = item.end_line - item.first_line
    other, turns = between(totals, item.first_line, item.end_line), min(count, 32)
    totals.work += 4
    if not line.is_due or _units_on(state, index, day) == line.quantity:
        return False
    for source in range(day + 1, totals.days + 1):
        units = _units_on(state, index, source)
        while units > 0 and turns > 0:
            is_late = other != index and state.lines[other].credit <= 0
            swapped = min(units, _units_on(state, other, day)) if is_late else 0.0
            if swapped > 0:
                move_units(state, other, day, source, swapped)
                move_units(state, index, source, day, swapped)
                units -= swapped
            else:
                other, turns = (
                    other + 1 if other + 1 < item.end_line else item.first_line,
                    turns - 1,
                )
        if units > 0:
            move_units(state, index, source, day, units)
    item.freed_day = totals.days
    return net_queued(state, NO_FLOOR)


@kernel
def try_units(state: State, index: int, source: int, target: int, units: float) -> bool:
    """Ship units sooner, if that gains. Nothing may be waiting to be netted."""
    totals = state.totals[0]
    mark, before, wall_cost = totals.journal_length, totals.gain, totals.wall_cost
    overloaded = totals.overloaded_count
    if state.ship_day[target] >= source:
        return False
    move_units(state, index, source, target, units)
    if totals.forbidden_count == 0 and net_queued(state, before - 1e-9 * totals.unit):
        if totals.is_hard and totals.overloaded_count <= overloaded:
            return True
        if not totals.is_hard and net_gain(totals) > before - wall_cost:
            return True
    undo(state, mark)
    return False


@kernel
def insert_units(state: State, index: int, units: float, first_day: int, attempts: int) -> bool:
    """Take units on, trying the day that the prices favour, and then ever later ones."""
    totals = state.totals[0]
    best, most = NOBODY, -np.inf
    for day in range(first_day, totals.days):
        gain = _earns(state, index, day) - _unit_price(state, index, day)
        if gain > most and state.ship_day[day] == day:
            best, most = day, gain
    for attempt in range(attempts if best != NOBODY else 0):
        if try_units(state, index, totals.days, best, units):
            return True
        if best == totals.days - 1:
            break
        best = min(totals.days - 1, best + 1 + attempt * attempt // 2)
    return False
