"""Changes to a plan: what each gains, and how it is undone or kept.

A gain is the change in score less the change in the resources' charges.
"""

import numpy as np

from pmd.solvers.swarm.jit import inlined, kernel
from pmd.solvers.swarm.kernel.records import Record, Shop


@inlined
def charge_at(resource: Record, excess: float) -> float:
    """An augmented Lagrangian term, with a wall at the capacity."""
    slope = max(0.0, resource.price + resource.stiffness * excess)
    wall = resource.wall * (excess + 0.1 * resource.lot) if excess > 0 else 0.0
    return float(slope * slope * resource.softness + wall)


@inlined
def lots_for(part: Record, short: float) -> float:
    # Half a grid step keeps the product clear of whole numbers, where rounding could tip it.
    return float(max(0.0, np.ceil((short - 0.5) * part.per_lot)))


@inlined
def value_at(shop: Shop, item: Record, units: float) -> float:
    value = shop.tally[0].bonus if units == item.full else 0.0
    for index in range(item.first_slice, item.end_slice):
        taken = min(units, shop.slices[index].quantity)
        value += taken * shop.slices[index].margin
        units -= taken
        if units == 0:
            break
    return float(value)


@inlined
def more_built(product: Record, more_sold: float) -> float:
    return float(max(0.0, product.unstocked + more_sold) - max(0.0, product.unstocked))


@inlined
def change_cost(option: Record, lots: float) -> float:
    """What these lots add to the cost of differing from the anchor."""
    if option.add_cost == 0:
        return 0.0
    before = option.lots - option.anchor
    after = before + lots
    cost = max(option.add_cost * after, -option.drop_cost * after)
    return float(cost - max(option.add_cost * before, -option.drop_cost * before))


@inlined
def cost_of_lots(shop: Shop, option: Record, lots: float) -> float:
    resource = shop.resources[option.resource]
    charge = charge_at(resource, resource.excess + lots * option.usage) - resource.charge
    return float(charge + change_cost(option, lots))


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


@inlined
def estimate(shop: Shop, index: int, units: float) -> float:
    """The gain of changing an item by these units, with each lot at its part's price."""
    item = shop.items[index]
    product = shop.products[item.product]
    built = more_built(product, units)
    gain = value_at(shop, item, item.units + units) - item.value
    for entry in range(product.first_entry, product.end_entry):
        part = shop.parts[shop.bom[entry].part]
        gain -= part.cost * (lots_for(part, part.short + built * shop.bom[entry].quantity) - part.made)
    shop.tally[0].work += 10 + product.end_entry - product.first_entry
    return float(gain)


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
    tally.work += 3 * (product.end_entry - product.first_entry) + 6 * (tally.journal_length - length)
    return gain


@kernel
def undo(shop: Shop, length: int) -> None:
    """Take back the journal's changes beyond this length."""
    tally = shop.tally[0]
    while tally.journal_length > length:
        tally.journal_length -= 1
        change = shop.journal[tally.journal_length]
        if change.is_item:
            reset_units(shop, change.index, -change.amount)
        else:
            apply_lots(shop, change.index, -change.amount)


@kernel
def commit(shop: Shop) -> None:
    """Accept the journal's changes, and keep the plan if it is the best feasible one so far."""
    tally = shop.tally[0]
    for position in range(tally.journal_length):
        change = shop.journal[position]
        if change.is_item:
            item = shop.items[change.index]
            item.changed_in = tally.stamp
            was_unsaved, item.is_unsaved = item.is_unsaved, True
        else:
            option = shop.options[change.index]
            was_unsaved, option.is_unsaved = option.is_unsaved, True
        if not was_unsaved:
            noted = shop.unsaved[tally.unsaved_length]
            noted.is_item, noted.index = change.is_item, change.index
            tally.unsaved_length += 1
    tally.journal_length = 0
    if tally.overloaded == 0 and tally.score > tally.kept_score:
        keep(shop)


@kernel
def keep(shop: Shop) -> None:
    tally = shop.tally[0]
    for position in range(tally.unsaved_length):
        noted = shop.unsaved[position]
        if noted.is_item:
            item = shop.items[noted.index]
            item.kept_units, item.is_unsaved = item.units, False
        else:
            option = shop.options[noted.index]
            option.kept_lots, option.is_unsaved = option.lots, False
    tally.unsaved_length = 0
    tally.kept_score = tally.score


@kernel
def return_to_kept(shop: Shop) -> None:
    tally = shop.tally[0]
    for position in range(tally.unsaved_length):
        noted = shop.unsaved[position]
        if noted.is_item:
            item = shop.items[noted.index]
            reset_units(shop, noted.index, item.kept_units - item.units)
        else:
            option = shop.options[noted.index]
            apply_lots(shop, noted.index, option.kept_lots - option.lots)
    keep(shop)
