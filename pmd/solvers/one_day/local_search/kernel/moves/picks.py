"""Random choices of what a move changes."""

import numpy as np

from pmd.solvers.one_day.local_search.kernel.gains import lots_for, more_built
from pmd.solvers.one_day.local_search.kernel.moves.scan import best_in_window
from pmd.solvers.one_day.local_search.kernel.records import WINDOW, Record, State
from pmd.solvers.runtime.jit import inlined
from pmd.solvers.runtime.randomness import any_size, between, uniform


@inlined
def pick_item(state: State) -> int:
    tally = state.tally[0]
    end = tally.active_items if uniform(tally) < tally.active_item_share else tally.item_count
    return int(state.open_items[between(tally, 0, end)])


@inlined
def pick_user(state: State, part: Record) -> int:
    """An item, of any tier, that uses the part; or -1."""
    tally = state.tally[0]
    if part.first_user == part.end_user:
        return -1
    entry = state.bom[state.part_users[between(tally, part.first_user, part.end_user)]]
    product = state.products[entry.product]
    return int(state.product_items[between(tally, product.first_item, product.end_item)])


@inlined
def pick_busy_option(state: State) -> int:
    """An option of a step that has a choice; one with lots, if the step has any."""
    tally = state.tally[0]
    end = tally.active_steps if uniform(tally) < tally.active_step_share else tally.step_count
    step = state.steps[state.open_steps[between(tally, 0, end)]]
    index = between(tally, step.first_option, step.end_option)
    for _ in range(step.end_option - step.first_option):
        if state.options[index].lots > 0:
            break
        index = index + 1 if index + 1 < step.end_option else step.first_option
    return index


@inlined
def pick_option_on(state: State, resource: Record) -> int:
    position = between(state.tally[0], resource.first_option, resource.end_option)
    return int(state.resource_options[position])


@inlined
def pick_overloading_option(state: State) -> int:
    """An option with lots on an overloaded resource, or -1 if a few tries find none."""
    for _ in range(20):
        state.tally[0].work += 1
        resource = state.resources[between(state.tally[0], 0, len(state.resources))]
        if resource.excess > 0:
            index = pick_option_on(state, resource)
            return index if state.options[index].lots > 0 else -1
    return -1


@inlined
def has_alternative(state: State, option: int) -> bool:
    step = state.steps[state.options[option].step]
    return bool(step.end_option - step.first_option > 1)


@inlined
def pick_alternative(state: State, option: int) -> int:
    step = state.steps[state.options[option].step]
    other = between(state.tally[0], step.first_option, step.end_option - 1)
    return other + int(other >= option)


@inlined
def within_minimum(item: Record, units: float) -> float:
    """The change, stretched where it would leave the item under its minimum."""
    if 0 < item.units + units < item.minimum:
        return float(item.minimum - item.units if units > 0 else -item.units)
    return units


@inlined
def pick_change(state: State, index: int, upwards: bool, least_gain: float) -> float:
    """A change of an item's units that fills the lots it needs.

    It is 0 if the item cannot move that way, or a scan finds nothing that gains enough.
    """
    tally, settings, item = state.tally[0], state.settings[0], state.items[index]
    size = item.most - item.units if upwards else item.units
    if size == 0 or item.tier != tally.tier:
        return 0.0
    restoring = _to_next_promise(state, item) if upwards else 0.0
    if restoring > 0 and uniform(tally) < settings.restore_share:
        units = within_minimum(item, restoring)
    elif size > 2 and uniform(tally) < settings.scan_share:
        spacing = np.ceil(item.stride / 16 * uniform(tally) + 1e-9)
        skipped = np.floor(uniform(tally) * size) if uniform(tally) < settings.far_share else 0.0
        nearest = max(1.0, skipped - WINDOW * spacing / 2)
        sign = 1.0 if upwards else -1.0
        units, gain = best_in_window(state, item, sign * nearest, sign * spacing)
        if gain + (spacing - 1) * state.slices[item.first_slice].margin < least_gain:
            return 0.0
        units = -item.units if item.units + units < item.minimum else units
    else:
        chance = uniform(tally) if size > 1 else 1.0
        if chance < settings.jump_share:
            size = any_size(tally, size)
        elif chance < 1 - settings.all_share:
            size = min(size, 1.0 + np.floor(uniform(tally) * item.stride))
        units = within_minimum(item, size if upwards else -size)
    if 0 < item.units + units < item.most:
        units += min(item.most - item.units - units, free_units(state, item, units))
    return units


@inlined
def _to_next_promise(state: State, item: Record) -> float:
    """The fewest more units that keep a promise that is now broken, or 0."""
    units = 0.0
    for index in range(item.first_promise, item.end_promise):
        if item.units >= state.promises[index].units:
            break
        units = state.promises[index].units - item.units
    return float(units)


@inlined
def free_units(state: State, item: Record, units: float) -> float:
    """The units beyond this change that need no further lot."""
    product = state.products[item.product]
    built = more_built(product, units)
    free = np.inf
    for entry in range(product.first_entry, product.end_entry):
        part, quantity = state.parts[state.bom[entry].part], state.bom[entry].quantity
        short = part.short + built * quantity
        free = min(free, (lots_for(part, short) * part.lot_size - short) / quantity)
    state.tally[0].work += 2 * (product.end_entry - product.first_entry)
    return float(np.floor(free) + max(0.0, -product.unstocked - units))
