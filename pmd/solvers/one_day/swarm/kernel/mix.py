"""Moves that change the mix. Each is a first change, then a chain of others that mend it."""

import numpy as np

from pmd.solvers.one_day.swarm.kernel.chance import any_size, between, uniform
from pmd.solvers.one_day.swarm.kernel.gains import estimate, may_gain, value_at
from pmd.solvers.one_day.swarm.kernel.journal import conclude, keep, undo
from pmd.solvers.one_day.swarm.kernel.ledger import add_units
from pmd.solvers.one_day.swarm.kernel.picks import pick_change, pick_item, pick_user, within_minimum
from pmd.solvers.one_day.swarm.kernel.records import Record, Shop
from pmd.solvers.one_day.swarm.kernel.shifts import follow_with_shift
from pmd.solvers.runtime.jit import inlined, kernel

MOST_CUTS = 5  # items that one move cuts to save a lot


@inlined
def try_resize(shop: Shop, index: int, relief: float, threshold: float) -> None:
    """Change one item; downwards if that may earn some `relief` from a wall."""
    tally, style, item = shop.tally[0], shop.style[0], shop.items[index]
    tally.work += 10
    upwards = relief == 0 and (item.units == 0 or (item.units < item.most and uniform(tally) < 0.5))
    is_chain = uniform(tally) < style.chain_share
    reach = style.chain_reach * tally.lot_value if is_chain else 0.0
    least_gain = threshold - tally.tolerance - reach - relief
    units = pick_change(shop, index, upwards, least_gain)
    if units == 0:
        return
    # Most moves fail this estimate, which costs a tenth of routing their lots.
    expected = estimate(shop, index, units)
    if expected < least_gain or not (is_chain or may_gain(shop, index, units, threshold)):
        return
    gain = add_units(shop, index, units)
    if is_chain and gain < threshold:
        gain += _follow_up(shop, upwards, threshold - gain, threshold - expected)
    conclude(shop, gain >= threshold)


@kernel
def try_saving_lot(shop: Shop, part_index: int, threshold: float) -> None:
    """Make one lot less of a part, by cutting the items that use it."""
    part = shop.parts[part_index]
    lots = part.made - 1
    shop.tally[0].work += 10
    if lots < 0:
        return
    gain = cut_users(shop, part, lots, MOST_CUTS)
    is_saved = part.made <= lots
    if is_saved and gain < threshold:
        gain += _follow_up(shop, False, threshold - gain, 0.0)
    conclude(shop, is_saved and gain >= threshold)


@kernel
def cut_users(shop: Shop, part: Record, lots: float, most_cuts: int) -> float:
    """Cut open items, from a random one on, until these lots of the part are enough."""
    tally = shop.tally[0]
    count = part.end_user - part.first_user
    offset = between(tally, 0, count)
    gain = 0.0
    for position in range(count):
        tally.work += 3
        entry = shop.bom[shop.part_users[part.first_user + (offset + position) % count]]
        product = shop.products[entry.product]
        for place in range(product.end_item - 1, product.first_item - 1, -1):
            if part.made <= lots or most_cuts == 0:
                return gain
            index = shop.product_items[place]
            item = shop.items[index]
            if item.units > 0 and item.tier == tally.tier and product.unstocked > 0:
                needed = np.ceil((part.short - lots * part.lot_size) / entry.quantity)
                units = within_minimum(item, -min(item.units, product.unstocked, needed))
                gain += add_units(shop, index, units)
                most_cuts -= 1
    return gain


@kernel
def try_trade(shop: Shop) -> None:
    """Earn an earlier tier's throughput with another mix, if that leaves no less for this tier.

    Only for a kept plan, since repair relies on the kept lots covering the earlier tiers.
    """
    tally = shop.tally[0]
    tally.work += 20
    giving = shop.traders[between(tally, 0, tally.trader_count)]
    giver = shop.items[giving]
    taking = between(tally, shop.tiers[giver.tier].first_item, shop.tiers[giver.tier].end_item)
    taker = shop.items[taking]
    if giving == taking or giver.units == 0 or taker.units == taker.most:
        return
    given = within_minimum(giver, -any_size(tally, giver.units))
    lost = giver.value - value_at(shop, giver, giver.units + given)
    taken = np.ceil(lost / shop.slices[taker.end_slice - 1].margin * (1 - 1e-14))
    taken = within_minimum(taker, min(taken, taker.most - taker.units))
    if value_at(shop, taker, taker.units + taken) - taker.value < lost * (1 - 1e-14):
        return
    gain = add_units(shop, giving, given) + add_units(shop, taking, taken)
    _follow_up(shop, gain < 0, np.inf, 0.0)
    is_kept = tally.overloaded == 0 and tally.score >= tally.kept_score
    conclude(shop, is_kept)
    if is_kept:
        keep(shop)


@kernel
def _follow_up(shop: Shop, upwards: bool, missing: float, missing_at_prices: float) -> float:
    """Try changes that go with the move so far, keeping those that gain, until enough is won."""
    tally, style = shop.tally[0], shop.style[0]
    first_changes = tally.journal_length
    gain = 0.0
    for _ in range(int(style.chain_length)):
        if gain >= missing:
            break
        if uniform(tally) < style.chain_shifts:
            gain += follow_with_shift(shop)
            continue
        tally.work += 8
        change = shop.journal[between(tally, 0, first_changes)]
        if uniform(tally) < style.chain_related and not change.is_item:
            index = pick_user(shop, shop.parts[shop.steps[shop.options[change.index].step].part])
            same_way = uniform(tally) < style.chain_same_way
        else:
            index, same_way = pick_item(shop), False
        if index < 0 or index == shop.journal[0].index:
            continue
        least_gain = min(0.0, missing_at_prices) - tally.tolerance
        units = pick_change(shop, index, upwards == same_way, least_gain)
        if units == 0:
            continue
        expected = estimate(shop, index, units)
        if expected >= least_gain and may_gain(shop, index, units, 0.0):
            length = tally.journal_length
            gained = add_units(shop, index, units)
            if gained > 0:
                gain += gained
                missing_at_prices -= expected
            else:
                undo(shop, length)
    return gain
