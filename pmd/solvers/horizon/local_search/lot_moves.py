"""Moves that change where and when lots run. Each says whether it left a plan worth judging."""

import numpy as np

from pmd.solvers.horizon.local_search.changes import (
    change_lots,
    charge_for,
    enqueue,
    straying_cost,
    wall_for,
)
from pmd.solvers.horizon.local_search.netting import NO_FLOOR, cover, net_queued
from pmd.solvers.horizon.local_search.placement import (
    IMPOSSIBLE,
    adding_cost,
    building_cost,
    building_saving,
    movable_builds,
    movable_lots,
    move_lots,
)
from pmd.solvers.horizon.local_search.records import NOBODY, State
from pmd.solvers.horizon.local_search.shedding import shed
from pmd.solvers.horizon.local_search.shipment_moves import insert_units
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import any_size, between, uniform


@inlined
def _some_of(state: State, count: float, wanted: float) -> float:
    """How many of `count` lots to move: all, a few, or `wanted` if that is above 0."""
    totals = state.totals[0]
    draw = uniform(totals)
    if wanted > 0 and draw < 0.5:
        return min(count, wanted)
    return count if uniform(totals) < state.tuning[0].whole_run_share else any_size(totals, count)


@kernel
def change_machine(state: State, source: int, day: int, wanted: float, threshold: float) -> bool:
    """Give some of an option's lots to another machine of its step."""
    totals, option = state.totals[0], state.options[source]
    step = state.steps[option.step]
    totals.work += 4
    if step.end_option - step.first_option < 2:
        return False
    count = _some_of(state, movable_lots(state, source, day), wanted)
    best, least, taken = NOBODY, IMPOSSIBLE, 0.0
    is_blind = uniform(totals) < state.tuning[0].blind_share
    for target in range(step.first_option, step.end_option):
        if target != source:
            cost, lots = adding_cost(state, target, day, count)
            if lots > 0 and is_blind:
                cost, lots = uniform(totals), count
            if cost < least:
                best, least, taken = target, cost, lots
    totals.work += step.end_option - step.first_option
    if best == NOBODY:
        return False
    if not is_blind:
        resource = state.resources[option.machine * totals.days + day]
        setups = int(state.lots[source * totals.days + day] == taken)
        freed = -taken * option.minutes - setups * option.setup_minutes
        saved = setups * option.setup_cost - charge_for(resource, freed) - wall_for(resource, freed)
        if saved - straying_cost(state, source, day, -taken) - least * taken < threshold:
            return False
    change_lots(state, source, day, -taken)
    change_lots(state, best, day, taken)
    totals.work += 6
    return True


@kernel
def change_day(state: State, index: int, source: int, wanted: float, threshold: float) -> bool:
    """Build some of a day's lots sooner, or later as far as the stock allows."""
    totals, tuning, item = state.totals[0], state.tuning[0], state.items[index]
    row, last_day = index * totals.days, totals.days - 1 - item.lead_days
    direction = 1 if uniform(totals) < 0.5 else -1
    target = source + direction
    if uniform(totals) < tuning.merge_share:
        while 0 <= target <= last_day and state.builds[row + target] == 0:
            target += direction
    else:
        target = source + direction * int(any_size(totals, tuning.shift_days))
    totals.work += 5
    if not item.first_build_day <= target <= last_day:
        return False
    count = movable_builds(state, index, source)
    for day in range(source, target):
        count = min(count, np.floor(state.stock[row + day + item.lead_days] / item.lot))
    if count < 1:
        return False
    count = _some_of(state, count, wanted)
    cost, fits = building_cost(state, index, target, count)
    if fits == 0:
        return False
    if uniform(totals) > tuning.blind_share:
        count = fits
        doubt = tuning.unit_doubt * totals.unit * (item.end_component > item.first_component)
        if count * (building_saving(state, index, source, count) - cost) + doubt < threshold:
            return False
    return move_lots(state, index, source, target, count) and net_queued(state, NO_FLOOR)


@kernel
def dissolve_run(state: State, index: int, day: int, wanted: float) -> bool:
    """Take lots off a day, and cover the shortage from other days."""
    count = movable_builds(state, index, day)
    if wanted > 0:
        count = _some_of(state, count, wanted)
    move_lots(state, index, day, state.totals[0].days, count)
    enqueue(state, index)
    return cover(state, index, day) and net_queued(state, NO_FLOOR)


@kernel
def shed_and_reinsert(state: State, index: int, from_day: int) -> bool:
    """Cut the shipments that an item's shortage holds up, and ship them later if that pays."""
    totals = state.totals[0]
    if not (shed(state, index, from_day) and net_queued(state, NO_FLOOR)):
        return False
    for position in range(totals.cut_count):
        cut = state.cuts[position]
        if state.lines[cut.line].shipped + cut.units >= state.lines[cut.line].minimum:
            first_day = cut.day + between(totals, 0, 2)
            insert_units(state, cut.line, cut.units, first_day, 3)
    return True


@kernel
def drop_lots(state: State, index: int, day: int, wanted: float) -> bool:
    """Take lots off a day, at the expense of the orders that they serve."""
    count = _some_of(state, movable_builds(state, index, day), max(1.0, wanted))
    move_lots(state, index, day, state.totals[0].days, count)
    enqueue(state, index)
    return shed_and_reinsert(state, index, day + state.items[index].lead_days)
