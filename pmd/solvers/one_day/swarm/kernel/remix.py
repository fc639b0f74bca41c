"""The mix that fixed lots allow, searched without touching a machine."""

import math

from pmd.solvers.one_day.swarm.kernel.chance import between, uniform
from pmd.solvers.one_day.swarm.kernel.gains import lots_for, more_built, value_at
from pmd.solvers.one_day.swarm.kernel.journal import commit, mark_unsaved
from pmd.solvers.one_day.swarm.kernel.ledger import apply_units, route
from pmd.solvers.one_day.swarm.kernel.records import Record, Shop
from pmd.solvers.runtime.jit import inlined, kernel


@kernel
def remix(shop: Shop, work: float) -> None:
    """Anneal the mix alone, unit by unit, within the lots that are made."""
    tally = shop.tally[0]
    moves = int(work / 12)
    if moves < 100 * tally.item_count or tally.item_count < 2:
        return
    heat = 0.0
    for position in range(tally.item_count):
        heat += shop.slices[shop.items[shop.open_items[position]].first_slice].margin
    heat *= 2 / tally.item_count
    cooling = 0.03 ** (1 / moves)
    for _ in range(moves):
        heat *= cooling
        index = shop.open_items[between(tally, 0, tally.item_count)]
        item = shop.items[index]
        if uniform(tally) < 0.5:
            units = -min(item.units, 1.0)
            loss = item.value - value_at(shop, item, item.units + units)
            if loss > 8 * heat or uniform(tally) > math.exp(-loss / heat):
                continue
        elif item.units < item.most and _has_pieces_for_one_more(shop, item):
            units = 1.0
        else:
            continue
        if not 0 < item.units + units < item.minimum:
            apply_units(shop, index, units)
            mark_unsaved(shop, True, index)
    for part in shop.parts:
        spare = part.made - lots_for(part, part.short)
        if spare > 0:
            part.made -= spare
            for step in range(part.first_step, part.end_step):
                route(shop, shop.steps[step], -spare)
            commit(shop)
    commit(shop)


@inlined
def _has_pieces_for_one_more(shop: Shop, item: Record) -> bool:
    product = shop.products[item.product]
    built = more_built(product, 1.0)
    for entry in range(product.first_entry, product.end_entry):
        part = shop.parts[shop.bom[entry].part]
        if part.short + built * shop.bom[entry].quantity > part.made * part.lot_size:
            return False
    return True
