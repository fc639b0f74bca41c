"""Which machines lots go to, or come off, and what that costs at the current prices."""

import numpy as np

from pmd.solvers.horizon.local_search.changes import (
    change_lots,
    charge_for,
    holds_on,
    move_builds,
    straying_cost,
    wall_for,
)
from pmd.solvers.horizon.local_search.records import NOBODY, Record, State
from pmd.solvers.runtime.jit import inlined, kernel

IMPOSSIBLE = 1e200


@inlined
def adding_cost(state: State, index: int, day: int, count: float) -> tuple[float, float]:
    """The cost of each lot on an option, and how many of `count` it should take."""
    totals, option = state.totals[0], state.options[index]
    resource = state.resources[option.machine * totals.days + day]
    if option.setup_minutes + option.minutes > resource.capacity or not holds_on(option, day):
        return IMPOSSIBLE, 0.0
    setups = int(state.lots[index * totals.days + day] == 0)
    setup = setups * option.setup_minutes
    minutes = setup + count * option.minutes
    if resource.excess + minutes <= 0:
        cost = charge_for(resource, minutes) + straying_cost(state, index, day, count)
        return (cost + setups * option.setup_cost) / count, count
    free = -resource.excess - setup
    if totals.has_walls and free >= option.minutes:
        count = np.floor(free / option.minutes)
    elif minutes > resource.capacity:
        count = np.floor((resource.capacity - option.setup_minutes) / option.minutes)
    minutes = setup + count * option.minutes
    cost = charge_for(resource, minutes) + wall_for(resource, minutes)
    cost += straying_cost(state, index, day, count)
    return (cost + setups * option.setup_cost) / count, count


@inlined
def movable_lots(state: State, index: int, day: int) -> float:
    lots = state.lots[index * state.totals[0].days + day]
    return float(lots - state.options[index].released if day == 0 else lots)


@inlined
def movable_builds(state: State, index: int, day: int) -> float:
    builds = state.builds[index * state.totals[0].days + day]
    return float(builds - state.items[index].released if day == 0 else builds)


@inlined
def removing_gain(state: State, index: int, day: int, count: float) -> tuple[float, float]:
    """The saving on each lot that leaves an option, and how many of `count` can."""
    totals, option = state.totals[0], state.options[index]
    count = min(count, movable_lots(state, index, day))
    if count <= 0:
        return -IMPOSSIBLE, 0.0
    resource = state.resources[option.machine * totals.days + day]
    setups = int(state.lots[index * totals.days + day] == count)
    minutes = -setups * option.setup_minutes - count * option.minutes
    saved = setups * option.setup_cost - charge_for(resource, minutes) - wall_for(resource, minutes)
    return (saved - straying_cost(state, index, day, -count)) / count, count


@inlined
def _cheapest(state: State, step: Record, day: int, count: float) -> tuple[int, float, float]:
    best, least, taken = NOBODY, IMPOSSIBLE, 0.0
    for index in range(step.first_option, step.end_option):
        cost, lots = adding_cost(state, index, day, count)
        if cost < least:
            best, least, taken = index, cost, lots
    state.totals[0].work += step.end_option - step.first_option
    return best, least, taken


@inlined
def _dearest(state: State, step: Record, day: int, count: float) -> tuple[int, float, float]:
    best, most, taken = NOBODY, -IMPOSSIBLE, 0.0
    for index in range(step.first_option, step.end_option):
        saving, lots = removing_gain(state, index, day, count)
        if saving > most:
            best, most, taken = index, saving, lots
    state.totals[0].work += 2
    return best, most, taken


@inlined
def _indirect_cost(state: State, index: int, day: int) -> float:
    """The cost of a lot's components, and of holding its pieces to the horizon's end."""
    item, days = state.items[index], state.totals[0].days
    holding = item.holding_cost * item.lot * (days - day)
    return float(state.component_price[index * days + day] + holding)


@inlined
def building_cost(state: State, index: int, day: int, count: float) -> tuple[float, float]:
    """The estimated cost of each lot, and how many of `count` the day should take."""
    item = state.items[index]
    if state.is_closed[index * state.totals[0].days + day]:
        return IMPOSSIBLE, 0.0
    total = _indirect_cost(state, index, day)
    for step in range(item.first_step, item.end_step):
        if holds_on(state.steps[step], day):
            option, cost, count = _cheapest(state, state.steps[step], day, count)
            if option == NOBODY:
                return IMPOSSIBLE, 0.0
            total += cost
    return total, count


@inlined
def building_saving(state: State, index: int, day: int, count: float) -> float:
    """The estimated saving on each lot that is taken off the day."""
    item = state.items[index]
    total = _indirect_cost(state, index, day)
    for step in range(item.first_step, item.end_step):
        if holds_on(state.steps[step], day):
            total += _dearest(state, state.steps[step], day, count)[1]
    return total


@kernel
def change_step(state: State, step: int, day: int, count: float) -> bool:
    """Give lots to a step's cheapest machines, or below 0, take them off the dearest."""
    record = state.steps[step]
    if not holds_on(record, day):
        return True
    # A plan far over capacity would otherwise fill the journal a day's worth at a time.
    turns = 2 * (record.end_option - record.first_option)
    while count != 0:
        turns -= 1
        if count > 0:
            option, _, lots = _cheapest(state, record, day, count)
            lots = lots if turns > 0 else count
        else:
            option, _, lots = _dearest(state, record, day, -count)
            lots = -lots
        if option == NOBODY:
            return False
        change_lots(state, option, day, lots)
        count -= lots
    return True


@inlined
def move_lots(state: State, index: int, source: int, target: int, count: float) -> bool:
    """Build lots on another day, machines and all. After a failure the caller must undo."""
    item, days = state.items[index], state.totals[0].days
    for step in range(item.first_step, item.end_step):
        if source < days and not change_step(state, step, source, -count):
            return False
        if target < days and not change_step(state, step, target, count):
            return False
    move_builds(state, index, source, target, count)
    return True
