"""The mix that fixed lots allow, searched without touching a machine."""

import math

from pmd.solvers.one_day.local_search.kernel.changes import apply_units, route
from pmd.solvers.one_day.local_search.kernel.gains import lots_for, more_built, value_at
from pmd.solvers.one_day.local_search.kernel.journal import commit, mark_unsaved
from pmd.solvers.one_day.local_search.kernel.records import Record, State
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import between, uniform


@kernel
def remix(state: State, work: float) -> None:
    """Anneal the mix alone, unit by unit, within the lots that are made."""
    tally = state.tally[0]
    moves = int(work / 12)
    if moves < 100 * tally.item_count or tally.item_count < 2:
        return
    heat = 0.0
    for position in range(tally.item_count):
        heat += state.slices[state.items[state.open_items[position]].first_slice].margin
    heat *= state.settings[0].remix_heat / tally.item_count
    cooling = state.settings[0].remix_cooling ** (1 / moves)
    for _ in range(moves):
        heat *= cooling
        index = state.open_items[between(tally, 0, tally.item_count)]
        item = state.items[index]
        if uniform(tally) < 0.5:
            units = -min(item.units, 1.0)
            loss = item.value - value_at(state, item, item.units + units)
            if loss > 8 * heat or uniform(tally) > math.exp(-loss / heat):
                continue
        elif item.units < item.most and _has_pieces_for_one_more(state, item):
            units = 1.0
        else:
            continue
        if not 0 < item.units + units < item.minimum:
            apply_units(state, index, units)
            mark_unsaved(state, True, index)
    for part in state.parts:
        spare = part.made - lots_for(part, part.short)
        if spare > 0:
            part.made -= spare
            for step in range(part.first_step, part.end_step):
                route(state, state.steps[step], -spare)
            commit(state)
    commit(state)


@inlined
def _has_pieces_for_one_more(state: State, item: Record) -> bool:
    product = state.products[item.product]
    built = more_built(product, 1.0)
    for entry in range(product.first_entry, product.end_entry):
        part = state.parts[state.bom[entry].part]
        if part.short + built * state.bom[entry].quantity > part.made * part.lot_size:
            return False
    return True
