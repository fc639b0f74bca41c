"""A move that shares out the pieces anew, mostly within the lots that are already made."""

from pmd.solvers.one_day.local_search.kernel.changes import add_units
from pmd.solvers.one_day.local_search.kernel.journal import conclude
from pmd.solvers.one_day.local_search.kernel.moves.picks import (
    free_units,
    pick_user,
    within_minimum,
)
from pmd.solvers.one_day.local_search.kernel.records import State
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import any_size, between, uniform


@kernel
def try_passing_pieces(state: State, index: int, threshold: float) -> None:
    """One or two items give up some units, and their neighbours take the pieces set free."""
    tally, settings = state.tally[0], state.settings[0]
    tally.work += 10
    if state.items[index].units == 0:
        return
    gain, giver, takers = 0.0, index, int(settings.takers)
    for _ in range(1 + int(uniform(tally) < settings.second_giver_share)):
        if giver >= 0 and state.items[giver].units > 0:
            item = state.items[giver]
            size = any_size(tally, min(item.units, item.stride / 4))
            gain += add_units(state, giver, within_minimum(item, -size))
        giver = _pick_neighbour(state, index)
    for turn in range(takers + 1):
        taker = index if turn == takers else _pick_neighbour(state, index)
        if taker >= 0 and state.items[taker].units < state.items[taker].most:
            item = state.items[taker]
            units = min(item.most - item.units, free_units(state, item, 0.0))
            if units > 0 and item.units + units >= item.minimum:
                gain += add_units(state, taker, units)
    conclude(state, gain >= threshold and gain != 0)


@inlined
def _pick_neighbour(state: State, index: int) -> int:
    """Another open item that shares a part with this one, or -1."""
    tally, product = state.tally[0], state.products[state.items[index].product]
    tally.work += 6
    entry = state.bom[between(tally, product.first_entry, product.end_entry)]
    other = pick_user(state, state.parts[entry.part])
    return other if other != index and state.items[other].tier == tally.tier else -1
