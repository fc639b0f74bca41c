"""Lots follow demand, level by level: shortages are covered, and spare lots are dropped."""

import numpy as np

from pmd.solvers.horizon.local_search.changes import dequeue, has_journal_room, net_gain
from pmd.solvers.horizon.local_search.placement import (
    IMPOSSIBLE,
    building_cost,
    building_saving,
    movable_builds,
    move_lots,
)
from pmd.solvers.horizon.local_search.records import NOBODY, State
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import uniform

NO_FLOOR = -np.inf


@kernel
def cover(state: State, index: int, closed_day: int) -> bool:
    """Add lots wherever the item is short, each on the day that costs least but `closed_day`."""
    totals, tuning, item = state.totals[0], state.tuning[0], state.items[index]
    row, short_day, turns = index * totals.days, int(item.open_day), 0
    while short_day < totals.days:
        if state.stock[row + short_day] >= 0:
            short_day += 1
            continue
        needed = np.ceil(-state.stock[row + short_day] / item.lot)
        noise = tuning.choice_noise * totals.temperature / needed
        best, least, taken, looked = NOBODY, IMPOSSIBLE, 0.0, 0
        for day in range(short_day - item.lead_days, item.first_build_day - 1, -1):
            if day == closed_day:
                continue
            cost, count = building_cost(state, index, day, needed)
            if count > 0:
                cost += noise * uniform(totals)
                if cost < least:
                    best, least, taken = day, cost, count
                looked += 1
                if looked >= tuning.look_back and (not totals.is_hard or least < totals.unit * 1e4):
                    break
        if best == NOBODY or not has_journal_room(state):
            return False
        turns += 1
        if turns > 8 * totals.days:  # The shortage is far beyond what the machines can do.
            taken = needed
        if not move_lots(state, index, totals.days, best, taken):
            return False
    return True


@kernel
def trim(state: State, index: int) -> None:
    """Drop the lots that nothing needs, where that saves most."""
    totals, item = state.totals[0], state.items[index]
    row = index * totals.days
    while has_journal_room(state):
        best, most, taken, spare = NOBODY, -IMPOSSIBLE, 0.0, np.inf
        for day in range(totals.days - 1 - item.lead_days, -1, -1):
            spare = min(spare, state.stock[row + day + item.lead_days])
            if spare < item.lot:
                break
            movable = movable_builds(state, index, day)
            if movable > 0:
                count = min(movable, np.floor(spare / item.lot))
                saving = building_saving(state, index, day, count)
                if saving > most:
                    best, most, taken = day, saving, count
        if best == NOBODY:
            return
        move_lots(state, index, best, totals.days, taken)


@kernel
def postpone(state: State, index: int, freed_day: int) -> None:
    """Build later, if that is cheaper, the lots that arrive before a day with stock to spare."""
    totals, item = state.totals[0], state.items[index]
    row, source = index * totals.days, freed_day - item.lead_days
    if state.stock[row + freed_day] < item.lot:
        return
    while source >= 0 and movable_builds(state, index, source) <= 0:
        source -= 1
    if source < 0:
        return
    count, saving = movable_builds(state, index, source), 0.0
    best, most, taken, looked = NOBODY, 0.0, 0.0, 0
    for day in range(source + 1, totals.days - item.lead_days):
        spare = np.floor(state.stock[row + day - 1 + item.lead_days] / item.lot)
        if spare < 1 or looked >= state.tuning[0].look_back:
            break
        if spare < count or day == source + 1:
            count = min(count, spare)
            saving = building_saving(state, index, source, count)
        cost, fits = building_cost(state, index, day, count)
        looked += int(fits > 0)
        if fits == count and (saving - cost) * count > most:
            best, most, taken = day, (saving - cost) * count, count
    if best != NOBODY:
        move_lots(state, index, source, best, taken)


@inlined
def net(state: State, index: int) -> bool:
    totals, item = state.totals[0], state.items[index]
    row, freed_day = index * totals.days, item.freed_day
    item.freed_day = totals.days
    totals.work += 4
    is_short = False
    for cell in range(row + item.open_day, row + totals.days):
        is_short |= state.stock[cell] < 0
    if is_short and not cover(state, index, NOBODY):
        return False
    if state.stock[row + totals.days - 1] >= item.lot:
        trim(state, index)
    if freed_day < totals.days:
        postpone(state, index, freed_day)
    return has_journal_room(state)


@kernel
def net_queued(state: State, least_gain: float) -> bool:
    """Net every item that a move touched. Gives up once its gain is under `least_gain`."""
    totals = state.totals[0]
    while True:
        index = dequeue(state)
        if index == NOBODY:
            return bool(totals.forbidden_count == 0)
        if not net(state, index) or totals.gain < least_gain:
            return False
        if least_gain > NO_FLOOR and totals.overloaded_count > 4 and net_gain(totals) < -1e299:
            return False
