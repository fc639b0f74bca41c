"""A mix that would be the best so far, if only it fitted, gets a search of its own.

Left to the usual moves, it would shed a lot long before the machines were packed well enough.
"""

from pmd.solvers.one_day.local_search.kernel.metropolis import run_moves
from pmd.solvers.one_day.local_search.kernel.records import State
from pmd.solvers.runtime.jit import inlined


@inlined
def is_worth_packing(state: State) -> bool:
    tally = state.tally[0]
    if tally.overloaded == 0 or tally.step_count == 0 or tally.score == tally.packed_score:
        return False
    if tally.score <= max(
        tally.kept_score, tally.target - state.settings[0].near_best * tally.lot_value
    ):
        return False
    priced_excess = 0.0
    for resource in state.resources:
        priced_excess += resource.price * resource.excess
    return bool(priced_excess < state.settings[0].packing_reach * tally.step_value)


@inlined
def try_packing(state: State) -> None:
    tally, settings = state.tally[0], state.settings[0]
    item_count, temperature = tally.item_count, tally.temperature
    tally.packed_score, tally.item_count = tally.score, 0
    tally.temperature = settings.packing_heat * tally.step_value / settings.shift_heat
    end = tally.work + settings.packing_work
    while tally.overloaded > 0 and tally.work < end:
        run_moves(state, 300.0)
    tally.item_count, tally.temperature = item_count, temperature
