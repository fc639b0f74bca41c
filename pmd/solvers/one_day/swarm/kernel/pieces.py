"""A move that shares out the pieces anew, mostly within the lots that are already made."""

from pmd.solvers.one_day.swarm.kernel.chance import any_size, between, uniform
from pmd.solvers.one_day.swarm.kernel.journal import conclude
from pmd.solvers.one_day.swarm.kernel.ledger import add_units
from pmd.solvers.one_day.swarm.kernel.picks import free_units, pick_user, within_minimum
from pmd.solvers.one_day.swarm.kernel.records import Shop
from pmd.solvers.runtime.jit import inlined, kernel

TAKERS = 4


@kernel
def try_passing_pieces(shop: Shop, index: int, threshold: float) -> None:
    """One or two items give up some units, and their neighbours take the pieces set free."""
    tally = shop.tally[0]
    tally.work += 10
    if shop.items[index].units == 0:
        return
    gain, giver = 0.0, index
    for _ in range(1 + int(uniform(tally) < 0.3)):
        if giver >= 0 and shop.items[giver].units > 0:
            item = shop.items[giver]
            size = any_size(tally, min(item.units, item.stride / 4))
            gain += add_units(shop, giver, within_minimum(item, -size))
        giver = _pick_neighbour(shop, index)
    for turn in range(TAKERS + 1):
        taker = index if turn == TAKERS else _pick_neighbour(shop, index)
        if taker >= 0 and shop.items[taker].units < shop.items[taker].most:
            item = shop.items[taker]
            units = min(item.most - item.units, free_units(shop, item, 0.0))
            if units > 0 and item.units + units >= item.minimum:
                gain += add_units(shop, taker, units)
    conclude(shop, gain >= threshold and gain != 0)


@inlined
def _pick_neighbour(shop: Shop, index: int) -> int:
    """Another open item that shares a part with this one, or -1."""
    tally, product = shop.tally[0], shop.products[shop.items[index].product]
    tally.work += 6
    entry = shop.bom[between(tally, product.first_entry, product.end_entry)]
    other = pick_user(shop, shop.parts[entry.part])
    return other if other != index and shop.items[other].tier == tally.tier else -1
