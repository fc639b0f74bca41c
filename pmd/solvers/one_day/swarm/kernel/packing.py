"""A mix that would be the best so far, if only it fitted, gets a search of its own.

Left to the usual moves, it would shed a lot long before the machines were packed well enough.
"""

from pmd.solvers.one_day.swarm.kernel.moves import run_moves
from pmd.solvers.one_day.swarm.kernel.records import Shop
from pmd.solvers.runtime.jit import inlined

NEARLY = 0.25  # of a lot's value: what the last units of a better mix may still be missing


@inlined
def is_worth_packing(shop: Shop) -> bool:
    tally = shop.tally[0]
    if tally.overloaded == 0 or tally.step_count == 0 or tally.score == tally.packed_score:
        return False
    if tally.score <= max(tally.kept_score, tally.target - NEARLY * tally.lot_value):
        return False
    priced_excess = 0.0
    for resource in shop.resources:
        priced_excess += resource.price * resource.excess
    return bool(priced_excess < shop.style[0].packing_reach * tally.step_value)


@inlined
def try_packing(shop: Shop) -> None:
    tally, style = shop.tally[0], shop.style[0]
    item_count, temperature = tally.item_count, tally.temperature
    tally.packed_score, tally.item_count = tally.score, 0
    tally.temperature = style.packing_heat * tally.step_value / style.shift_heat
    end = tally.work + style.packing_work
    while tally.overloaded > 0 and tally.work < end:
        run_moves(shop, 300.0)
    tally.item_count, tally.temperature = item_count, temperature
