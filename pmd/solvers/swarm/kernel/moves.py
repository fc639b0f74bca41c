"""The Metropolis loop."""

import math

from pmd.solvers.swarm.jit import kernel
from pmd.solvers.swarm.kernel.chance import between, uniform
from pmd.solvers.swarm.kernel.mix import try_resize, try_saving_lot, try_trade
from pmd.solvers.swarm.kernel.picks import (
    has_alternative,
    pick_busy_option,
    pick_item,
    pick_overloading_option,
    pick_user,
)
from pmd.solvers.swarm.kernel.records import Shop
from pmd.solvers.swarm.kernel.shifts import try_shift


@kernel
def run_moves(shop: Shop, work: float) -> None:
    tally, style = shop.tally[0], shop.style[0]
    end = tally.work + work
    while tally.work < end:
        tally.work += 4
        threshold = tally.temperature * math.log(1.0 - uniform(tally))
        kind = uniform(tally)
        shifts = tally.step_count > 0 and (kind < style.shift_share or tally.item_count == 0)
        saves_lot = kind > 1 - style.close_share
        relief = 0.0
        if tally.overloaded > 0 and uniform(tally) < tally.focus:
            index = pick_overloading_option(shop)
            if index < 0:
                continue
            option = shop.options[index]
            resource = shop.resources[option.resource]
            relief = resource.wall * (resource.excess + resource.lot)
            shifts = shifts and has_alternative(shop, index)
            if not shifts:
                part = shop.steps[option.step].part
                index = part if saves_lot else pick_user(shop, shop.parts[part])
        elif shifts:
            index = pick_busy_option(shop)
        elif tally.item_count == 0:
            continue
        elif tally.trade_share > 0 and uniform(tally) < tally.trade_share:
            try_trade(shop)
            continue
        else:
            index = between(tally, 0, len(shop.parts)) if saves_lot else pick_item(shop)

        if shifts:
            try_shift(shop, index, threshold)
        elif index < 0 or tally.item_count == 0:
            continue
        elif not saves_lot:
            try_resize(shop, index, relief, threshold)
        elif index < len(shop.parts):
            try_saving_lot(shop, index, threshold)
