"""Passes over a whole plan: taking one in, filling it greedily, and bringing its work forward."""

import numpy as np

from pmd.solvers.horizon.local_search.changes import (
    begin_move,
    change_lots,
    dequeue,
    has_journal_room,
    holds_on,
    move_builds,
    move_units,
    net_gain,
    undo,
)
from pmd.solvers.horizon.local_search.netting import NO_FLOOR, cover, net_queued, trim
from pmd.solvers.horizon.local_search.placement import (
    building_cost,
    change_step,
    movable_builds,
    move_lots,
)
from pmd.solvers.horizon.local_search.records import NOBODY, State
from pmd.solvers.horizon.local_search.shipment_moves import insert_units, try_units
from pmd.solvers.runtime.jit import inlined, kernel


@inlined
def _take_in_item(state: State, index: int) -> None:
    totals, item = state.totals[0], state.items[index]
    days = totals.days
    for day in range(days):
        begin_move(totals)
        count, state.builds[index * days + day] = state.builds[index * days + day], 0.0
        if count > 0:
            move_builds(state, index, days, day, count)
        for number in range(item.first_step, item.end_step):
            step = state.steps[number]
            missing = count + (step.under_way if day == 0 else 0.0)
            for option in range(step.first_option, step.end_option):
                lots, state.lots[option * days + day] = state.lots[option * days + day], 0.0
                if lots > 0:
                    change_lots(state, option, day, lots)
                    missing -= lots
            if missing != 0 and not change_step(state, number, day, missing):
                change_lots(state, step.first_option, day, missing)  # It fits on no machine.


@kernel
def take_in(state: State) -> None:
    """Count the shipments, builds and lots that were written into an empty plan, and net them."""
    totals = state.totals[0]
    for index in range(state.lines.size):
        for day in range(totals.days):
            begin_move(totals)
            cell = index * totals.days + day
            units, state.shipments[cell] = state.shipments[cell], 0.0
            if units > 0 or (day == totals.days - 1 and state.lines[index].has_promise):
                move_units(state, index, totals.days, day, units)
    for index in range(state.items.size):
        if state.items[index].is_made:
            _take_in_item(state, index)
    for index in range(state.items.size):
        state.items[index].freed_day = totals.days
        is_done = not state.items[index].is_made
        while not is_done:  # It may take more than one journal.
            begin_move(totals)
            cover(state, index, NOBODY)
            trim(state, index)
            is_done = has_journal_room(state)
    while dequeue(state) != NOBODY:
        pass
    begin_move(totals)


@kernel
def fill_line(state: State, index: int) -> None:
    """Ship what is left of a line: whole if it can be, else in ever smaller parts."""
    totals, line = state.totals[0], state.lines[index]
    units, failures = line.quantity - line.shipped, 0
    while units > 0 and failures < state.tuning[0].fill_parts:
        begin_move(totals)
        if not insert_units(state, index, units, line.first_day, 8):
            least = max(1.0, line.minimum if line.shipped == 0 else 1.0)
            failures += 1
            units = max(least, np.floor(units / 3)) if units > least else 0.0
        units = min(units, line.quantity - line.shipped)
    begin_move(totals)


@kernel
def ship_sooner(state: State, index: int) -> None:
    """Bring each of a line's shipments forward, where that loses nothing, and add the rest."""
    totals, line = state.totals[0], state.lines[index]
    for source in range(line.first_day + 1, totals.days):
        units = state.shipments[index * totals.days + source]
        for target in range(line.first_day, source if units > 0 else 0):
            begin_move(totals)
            if try_units(state, index, source, target, units):
                break
    begin_move(totals)
    if line.shipped < line.quantity:
        fill_line(state, index)


@kernel
def build_sooner(state: State, index: int) -> None:
    """Bring an item's lots forward into idle time, where that loses nothing."""
    totals, item = state.totals[0], state.items[index]
    for source in range(item.first_build_day + 1, totals.days):
        for target in range(item.first_build_day, source):
            count = movable_builds(state, index, source)
            if count <= 0:
                break
            for position in range(item.first_component, item.end_component):
                link = state.components[position]
                component = state.items[link.item]
                if not holds_on(link, target):
                    continue
                for day in range(target, source if component.is_made else component.open_day):
                    if day < source:
                        stock = state.stock[link.item * totals.days + day]
                        count = min(count, np.floor(stock / link.per_lot))
                if count < 1:
                    break
            if count >= 1:
                count = building_cost(state, index, target, count)[1]
            if count < 1:
                continue
            begin_move(totals)
            is_plan = move_lots(state, index, source, target, count) and net_queued(state, NO_FLOOR)
            if not is_plan or net_gain(totals) < -1e-9 * totals.unit:
                undo(state, 0)
    begin_move(totals)
