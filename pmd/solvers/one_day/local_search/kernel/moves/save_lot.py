"""A move that makes one lot less of a part."""

import numpy as np

from pmd.solvers.one_day.local_search.kernel.changes import add_units
from pmd.solvers.one_day.local_search.kernel.journal import conclude
from pmd.solvers.one_day.local_search.kernel.moves.chain import follow_up
from pmd.solvers.one_day.local_search.kernel.moves.picks import (
    within_minimum,
)
from pmd.solvers.one_day.local_search.kernel.records import Record, State
from pmd.solvers.runtime.jit import kernel
from pmd.solvers.runtime.randomness import between


@kernel
def try_saving_lot(state: State, part_index: int, threshold: float) -> None:
    """Make one lot less of a part, by cutting the items that use it."""
    part = state.parts[part_index]
    lots = part.made - 1
    state.tally[0].work += 10
    if lots < 0:
        return
    gain = cut_users(state, part, lots, int(state.settings[0].most_cuts))
    is_saved = part.made <= lots
    if is_saved and gain < threshold:
        gain += follow_up(state, False, threshold - gain, 0.0)
    conclude(state, is_saved and gain >= threshold)


@kernel
def cut_users(state: State, part: Record, lots: float, most_cuts: int) -> float:
    """Cut open items, from a random one on, until these lots of the part are enough."""
    tally = state.tally[0]
    count = part.end_user - part.first_user
    offset = between(tally, 0, count)
    gain = 0.0
    for position in range(count):
        tally.work += 3
        entry = state.bom[state.part_users[part.first_user + (offset + position) % count]]
        product = state.products[entry.product]
        for place in range(product.end_item - 1, product.first_item - 1, -1):
            if part.made <= lots or most_cuts == 0:
                return gain
            index = state.product_items[place]
            item = state.items[index]
            if item.units > 0 and item.tier == tally.tier and product.unstocked > 0:
                needed = np.ceil((part.short - lots * part.lot_size) / entry.quantity)
                units = within_minimum(item, -min(item.units, product.unstocked, needed))
                gain += add_units(state, index, units)
                most_cuts -= 1
    return gain
