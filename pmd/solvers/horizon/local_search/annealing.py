"""The Metropolis loop: pick a move, and accept it if it gains more than a random threshold."""

import math

import numpy as np

from pmd.solvers.horizon.local_search.changes import begin_move, net_gain, undo
from pmd.solvers.horizon.local_search.lot_moves import (
    change_day,
    change_machine,
    dissolve_run,
    drop_lots,
    shed_and_reinsert,
)
from pmd.solvers.horizon.local_search.placement import movable_builds, movable_lots
from pmd.solvers.horizon.local_search.records import NOBODY, State
from pmd.solvers.horizon.local_search.shedding import some_parent
from pmd.solvers.horizon.local_search.shipment_moves import (
    complete_on_time,
    reschedule_units,
    swap_units,
)
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import between, uniform

MOVES = RESCHEDULE, COMPLETE, SWAP, CHANGE_MACHINE, CHANGE_DAY, DISSOLVE, DROP, RELIEVE = range(8)


@inlined
def _some_run(state: State, index: int) -> int:
    """A day on which the item is built."""
    totals = state.totals[0]
    count, row = 0, index * totals.days
    for day in range(totals.days):
        count += int(state.builds[row + day] > 0)
    totals.work += 3
    pick = between(totals, 0, count)
    for day in range(totals.days):
        pick -= int(state.builds[row + day] > 0)
        if pick < 0:
            return day
    return NOBODY


@inlined
def _some_option(state: State, first: int, end: int, day: int, is_of_machine: bool) -> int:
    """One of an item's or a machine's that has lots to move on the day."""
    totals = state.totals[0]
    position = between(totals, first, end)
    for _ in range(end - first):
        option = state.machine_options[position] if is_of_machine else position
        totals.work += 0.5
        if movable_lots(state, option, day) > 0:
            return int(option)
        position = position + 1 if position + 1 < end else first
    return NOBODY


@kernel
def relieve(state: State, index: int, threshold: float, may_drop: bool) -> bool:
    """A move that is aimed at an overloaded resource."""
    totals, tuning, resource = state.totals[0], state.tuning[0], state.resources[index]
    if index >= totals.machine_days:
        if may_drop and uniform(totals) < 0.7:
            return shed_and_reinsert(state, resource.item, resource.day)
        for day in range(resource.day, -1, -1):
            position = some_parent(state, resource.item, day)
            if position != NOBODY and (day == 0 or uniform(totals) < 0.7):
                link = state.parents[position]
                wanted = np.ceil(resource.excess / link.per_lot)
                return change_day(state, link.item, day, wanted, threshold)
        return False
    machine, day = state.machines[index // totals.days], resource.day
    chosen = _some_option(state, machine.first_option, machine.end_option, day, True)
    if chosen == NOBODY:
        return False
    option, draw = state.options[chosen], uniform(totals)
    wanted = np.ceil(resource.excess / max(1.0, option.minutes))
    if draw < tuning.relief_machine_share:
        return change_machine(state, chosen, day, wanted, threshold)
    if movable_builds(state, option.item, day) <= 0:
        return False
    draw = uniform(totals)
    if may_drop and draw < tuning.relief_drop_share:
        return drop_lots(state, option.item, day, wanted)
    if draw < 0.8:
        return change_day(state, option.item, day, wanted, threshold)
    return dissolve_run(state, option.item, day, wanted)


@kernel
def make_move(state: State, kind: int, subject: int, threshold: float) -> bool:
    """The subject is a line, a made item or a resource, as the kind of move needs."""
    if kind == RESCHEDULE:
        return reschedule_units(state, subject, threshold)
    if kind == COMPLETE:
        return complete_on_time(state, subject)
    if kind == SWAP:
        return swap_units(state, subject)
    if kind == RELIEVE:
        return relieve(state, subject, threshold, True)
    item, day = state.items[subject], _some_run(state, subject)
    if day == NOBODY:
        return False
    if kind == CHANGE_MACHINE:
        if item.first_step == item.end_step:
            return False
        first = state.steps[item.first_step].first_option
        option = _some_option(state, first, state.steps[item.end_step - 1].end_option, day, False)
        return option != NOBODY and change_machine(state, option, day, 0.0, threshold)
    if movable_builds(state, subject, day) <= 0:
        return False
    if kind == CHANGE_DAY:
        return change_day(state, subject, day, 0.0, threshold)
    if kind == DISSOLVE:
        return dissolve_run(state, subject, day, 0.0)
    return drop_lots(state, subject, day, 0.0)


@inlined
def _mend(state: State, overloaded_before: int, threshold: float) -> None:
    """A move that only the walls turn down gets further moves, which make room for it."""
    totals = state.totals[0]
    for _ in range(int(state.tuning[0].mending_moves)):
        if totals.overloaded_count <= overloaded_before or totals.gain < threshold:
            return
        mark, before = totals.journal_length, totals.gain - totals.wall_cost
        resource = state.overloaded[totals.overloaded_count - 1]
        is_plan = relieve(state, resource, 0.0, uniform(totals) < state.tuning[0].mending_drops)
        if not is_plan or totals.gain - totals.wall_cost <= before:
            undo(state, mark)


@inlined
def _some_kind(state: State) -> int:
    totals, tuning = state.totals[0], state.tuning[0]
    if totals.overloaded_count and uniform(totals) < totals.focus:
        return RELIEVE
    if state.lines.size and (totals.made_count == 0 or uniform(totals) < tuning.line_share):
        draw = uniform(totals)
        if draw > 1 - tuning.complete_share:
            return COMPLETE
        return SWAP if draw < tuning.swap_share else RESCHEDULE
    draw = uniform(totals)
    if draw < tuning.machine_share:
        return CHANGE_MACHINE
    if draw > 1 - tuning.drop_share:
        return DROP
    return DISSOLVE if draw < tuning.machine_share + tuning.dissolve_share else CHANGE_DAY


@kernel
def anneal(state: State, work: float) -> None:
    """Make moves until the work is spent, at the current temperature and prices."""
    totals = state.totals[0]
    end = totals.work + work
    line, position = between(totals, 0, state.lines.size), between(totals, 0, totals.made_count)
    while totals.work < end and state.lines.size + totals.made_count:
        totals.work += 4
        # Staying with one item or line for a few moves keeps its arrays in the cache.
        if uniform(totals) < state.tuning[0].wander:
            line = between(totals, 0, state.lines.size)
            position = between(totals, 0, totals.made_count)
        kind, overloaded = _some_kind(state), int(totals.overloaded_count)
        if kind == RELIEVE:
            subject = int(state.overloaded[between(totals, 0, overloaded)])
        else:
            subject = line if kind <= SWAP else int(state.made_items[position])
        threshold = totals.temperature * math.log(1 - uniform(totals)) - 1e-9 * totals.unit
        begin_move(totals)
        is_plan = make_move(state, kind, subject, threshold)
        if is_plan and totals.has_walls and net_gain(totals) < threshold:
            _mend(state, overloaded, threshold)
        if totals.journal_length and not (is_plan and net_gain(totals) >= threshold):
            undo(state, 0)
    begin_move(totals)
