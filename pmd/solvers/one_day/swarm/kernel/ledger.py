"""Changes to a plan, entered in the journal. Each returns its gain."""

import numpy as np

from pmd.solvers.one_day.swarm.kernel.gains import (
    change_cost,
    charge_at,
    cost_of_lots,
    lots_for,
    more_built,
    value_at,
)
from pmd.solvers.one_day.swarm.kernel.records import Record, Shop
from pmd.solvers.runtime.jit import inlined, kernel


@inlined
def apply_lots(shop: Shop, index: int, lots: float) -> float:
    option, tally = shop.options[index], shop.tally[0]
    resource = shop.resources[option.resource]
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
def apply_units(shop: Shop, index: int, units: float) -> float:
    """Change an item and its parts' shortfalls. The lots are the caller's to follow."""
    item = shop.items[index]
    product = shop.products[item.product]
    built = more_built(product, units)
    for entry in range(product.first_entry, product.end_entry):
        shop.parts[shop.bom[entry].part].short += built * shop.bom[entry].quantity
    product.unstocked += units
    item.units += units
    gain = value_at(shop, item, item.units) - item.value
    item.value += gain
    shop.tally[0].score += gain
    return float(gain)


@inlined
def reset_units(shop: Shop, index: int, units: float) -> None:
    """Change an item, for a caller that sets the options' lots to match."""
    apply_units(shop, index, units)
    product = shop.products[shop.items[index].product]
    for entry in range(product.first_entry, product.end_entry):
        part = shop.parts[shop.bom[entry].part]
        part.made = lots_for(part, part.short)


@inlined
def _record(shop: Shop, is_item: bool, index: int, amount: float) -> None:
    tally = shop.tally[0]
    change = shop.journal[tally.journal_length]
    change.is_item, change.index, change.amount = is_item, index, amount
    tally.journal_length += 1


@inlined
def add_lots(shop: Shop, option: int, lots: float) -> float:
    _record(shop, False, option, lots)
    return apply_lots(shop, option, lots)


@inlined
def shift_lots(shop: Shop, source: int, target: int, lots: float) -> float:
    return add_lots(shop, source, -lots) + add_lots(shop, target, lots)


@inlined
def route(shop: Shop, step: Record, lots: float) -> float:
    """Add a step's lots where they cost least, or remove them where that saves most."""
    if step.end_option - step.first_option == 1:
        return add_lots(shop, step.first_option, lots)
    gain, splits = 0.0, 0
    while lots != 0:
        # Halves let a large change spread over the machines, in a bounded number of rounds.
        share = lots if splits >= 3 else np.sign(lots) * np.ceil(abs(lots) / 2)
        chosen, chosen_lots, least = -1, 0.0, np.inf
        for index in range(step.first_option, step.end_option):
            option = shop.options[index]
            moved = max(share, -option.lots)
            if moved != 0:
                cost = cost_of_lots(shop, option, moved) / abs(moved)
                if cost < least or chosen < 0:
                    chosen, chosen_lots, least = index, moved, cost
        gain += add_lots(shop, chosen, chosen_lots)
        shop.tally[0].work += 2 * (step.end_option - step.first_option)
        lots -= chosen_lots
        splits += 1
    return gain


@kernel
def add_units(shop: Shop, index: int, units: float) -> float:
    """Change an item, and the lots of its parts with it."""
    _record(shop, True, index, units)
    gain = apply_units(shop, index, units)
    product, tally = shop.products[shop.items[index].product], shop.tally[0]
    length = tally.journal_length
    for entry in range(product.first_entry, product.end_entry):
        part = shop.parts[shop.bom[entry].part]
        lots = lots_for(part, part.short) - part.made
        if lots != 0:
            part.made += lots
            for step in range(part.first_step, part.end_step):
                gain += route(shop, shop.steps[step], lots)
    tally.work += 3 * (product.end_entry - product.first_entry) + 6 * (
        tally.journal_length - length
    )
    return gain
