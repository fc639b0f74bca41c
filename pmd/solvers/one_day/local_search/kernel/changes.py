"""Changes to a plan, entered in the journal. Each returns its gain."""

import numpy as np

from pmd.solvers.one_day.local_search.kernel.gains import (
    change_cost,
    charge_at,
    cost_of_lots,
    lots_for,
    more_built,
    value_at,
)
from pmd.solvers.one_day.local_search.kernel.records import Record, State
from pmd.solvers.runtime.jit import inlined, kernel


@inlined
def apply_lots(state: State, index: int, lots: float) -> float:
    option, tally = state.options[index], state.tally[0]
    resource = state.resources[option.resource]
    excess = resource.excess + lots * option.usage
    charge = charge_at(resource, excess)
    moved = change_cost(option, lots)
    gain = resource.charge - charge - moved
    tally.overloaded += int(excess > 0) - int(resource.excess > 0)
    tally.score -= moved
    resource.excess, resource.charge = excess, charge
    option.lots += lots
    return float(gain)


@inlined
def apply_units(state: State, index: int, units: float) -> float:
    """Change an item and its parts' shortfalls. The lots are the caller's to follow."""
    item = state.items[index]
    product = state.products[item.product]
    built = more_built(product, units)
    for entry in range(product.first_entry, product.end_entry):
        state.parts[state.bom[entry].part].short += built * state.bom[entry].quantity
    product.unstocked += units
    item.units += units
    gain = value_at(state, item, item.units) - item.value
    item.value += gain
    state.tally[0].score += gain
    return float(gain)


@inlined
def reset_units(state: State, index: int, units: float) -> None:
    """Change an item, for a caller that sets the options' lots to match."""
    apply_units(state, index, units)
    product = state.products[state.items[index].product]
    for entry in range(product.first_entry, product.end_entry):
        part = state.parts[state.bom[entry].part]
        part.made = lots_for(part, part.short)


@inlined
def _record(state: State, is_item: bool, index: int, amount: float) -> None:
    tally = state.tally[0]
    change = state.journal[tally.journal_length]
    change.is_item, change.index, change.amount = is_item, index, amount
    tally.journal_length += 1


@inlined
def add_lots(state: State, option: int, lots: float) -> float:
    _record(state, False, option, lots)
    return apply_lots(state, option, lots)


@inlined
def shift_lots(state: State, source: int, target: int, lots: float) -> float:
    return add_lots(state, source, -lots) + add_lots(state, target, lots)


@inlined
def route(state: State, step: Record, lots: float) -> float:
    """Add a step's lots where they cost least, or remove them where that saves most."""
    if step.end_option - step.first_option == 1:
        return add_lots(state, step.first_option, lots)
    gain, splits = 0.0, 0
    while lots != 0:
        # Halves let a large change spread over the machines, in a bounded number of rounds.
        share = lots if splits >= 3 else np.sign(lots) * np.ceil(abs(lots) / 2)
        chosen, chosen_lots, least = -1, 0.0, np.inf
        for index in range(step.first_option, step.end_option):
            option = state.options[index]
            moved = max(share, -option.lots)
            if moved != 0:
                cost = cost_of_lots(state, option, moved) / abs(moved)
                if cost < least or chosen < 0:
                    chosen, chosen_lots, least = index, moved, cost
        gain += add_lots(state, chosen, chosen_lots)
        state.tally[0].work += 2 * (step.end_option - step.first_option)
        lots -= chosen_lots
        splits += 1
    return gain


@kernel
def add_units(state: State, index: int, units: float) -> float:
    """Change an item, and the lots of its parts with it."""
    _record(state, True, index, units)
    gain = apply_units(state, index, units)
    product, tally = state.products[state.items[index].product], state.tally[0]
    length = tally.journal_length
    for entry in range(product.first_entry, product.end_entry):
        part = state.parts[state.bom[entry].part]
        lots = lots_for(part, part.short) - part.made
        if lots != 0:
            part.made += lots
            for step in range(part.first_step, part.end_step):
                gain += route(state, state.steps[step], lots)
    tally.work += 3 * (product.end_entry - product.first_entry) + 6 * (
        tally.journal_length - length
    )
    return gain
