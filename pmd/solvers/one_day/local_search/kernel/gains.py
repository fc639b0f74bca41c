"""What a change would gain, without making it.

A gain is the change in score less the change in the resources' charges.
"""

import numpy as np

from pmd.solvers.one_day.local_search.kernel.records import Record, State
from pmd.solvers.runtime.jit import inlined, kernel


@inlined
def charge_at(resource: Record, excess: float) -> float:
    """An augmented Lagrangian term, and a penalty beyond the capacity."""
    slope = max(0.0, resource.price + resource.stiffness * excess)
    penalty = resource.penalty * (excess + 0.1 * resource.lot) if excess > 0 else 0.0
    return float(slope * slope * resource.softness + penalty)


@inlined
def lots_for(part: Record, short: float) -> float:
    # Half a grid step keeps the product clear of whole numbers, where rounding could tip it.
    return float(max(0.0, np.ceil((short - 0.5) * part.per_lot)))


@inlined
def value_at(state: State, item: Record, units: float) -> float:
    value = state.tally[0].bonus if units == item.full else 0.0
    for index in range(item.first_promise, item.end_promise):
        if units >= state.promises[index].units:
            break
        value -= state.promises[index].cost
    for index in range(item.first_slice, item.end_slice):
        taken = min(units, state.slices[index].quantity)
        value += taken * state.slices[index].margin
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
def cost_of_lots(state: State, option: Record, lots: float) -> float:
    resource = state.resources[option.resource]
    charge = charge_at(resource, resource.excess + lots * option.usage) - resource.charge
    return float(charge + change_cost(option, lots))


@inlined
def estimate(state: State, index: int, units: float) -> float:
    """The gain of changing an item by these units, with each lot at its part's price."""
    item = state.items[index]
    product = state.products[item.product]
    built = more_built(product, units)
    gain = value_at(state, item, item.units + units) - item.value
    for entry in range(product.first_entry, product.end_entry):
        part = state.parts[state.bom[entry].part]
        gain -= part.cost * (
            lots_for(part, part.short + built * state.bom[entry].quantity) - part.made
        )
    state.tally[0].work += 10 + product.end_entry - product.first_entry
    return float(gain)


@kernel
def may_gain(state: State, index: int, units: float, least: float) -> bool:
    """Whether a change could gain this much, with each step's lots charged as if alone."""
    item, tally = state.items[index], state.tally[0]
    product = state.products[item.product]
    built = more_built(product, units)
    gain = value_at(state, item, item.units + units) - item.value
    for entry in range(product.first_entry, product.end_entry):
        part = state.parts[state.bom[entry].part]
        lots = lots_for(part, part.short + built * state.bom[entry].quantity) - part.made
        if lots != 0:
            for step in range(part.first_step, part.end_step):
                gain -= _least_cost(state, state.steps[step], lots)
                if lots > 0 and gain < least:
                    return False
    tally.work += product.end_entry - product.first_entry
    return bool(gain >= least)


@inlined
def _least_cost(state: State, step: Record, lots: float) -> float:
    state.tally[0].work += step.end_option - step.first_option
    if step.end_option - step.first_option == 1:
        return cost_of_lots(state, state.options[step.first_option], lots)
    least = np.inf
    for index in range(step.first_option, step.end_option):
        if lots > 0 or state.options[index].lots > 0:
            least = min(least, cost_of_lots(state, state.options[index], np.sign(lots)))
    return least * abs(lots)
