"""The Metropolis loop: pick a move, and accept it if it gains more than a random threshold."""

import math

from pmd.solvers.one_day.swarm.kernel.chance import between, uniform
from pmd.solvers.one_day.swarm.kernel.mix import try_resize, try_saving_lot, try_trade
from pmd.solvers.one_day.swarm.kernel.picks import (
    has_alternative,
    pick_busy_option,
    pick_item,
    pick_overloading_option,
    pick_user,
)
from pmd.solvers.one_day.swarm.kernel.pieces import try_passing_pieces
from pmd.solvers.one_day.swarm.kernel.records import Shop
from pmd.solvers.one_day.swarm.kernel.shifts import try_shift
from pmd.solvers.runtime.jit import inlined, kernel

SHIFT, SAVE_LOT, PASS_PIECES, RESIZE, TRADE = range(5)


@kernel
def run_moves(shop: Shop, work: float) -> None:
    tally = shop.tally[0]
    end = tally.work + work
    while tally.work < end:
        tally.work += 4
        kind, index, relief = _pick_move(shop)
        if index < 0:
            continue
        threshold = tally.temperature * math.log(1.0 - uniform(tally))
        if kind == SHIFT:
            try_shift(shop, index, threshold * shop.style[0].shift_heat)
        elif kind == RESIZE:
            try_resize(shop, index, relief, threshold)
        elif kind == SAVE_LOT:
            try_saving_lot(shop, index, threshold)
        elif kind == PASS_PIECES:
            try_passing_pieces(shop, index, threshold)
        else:
            try_trade(shop)


@inlined
def _pick_move(shop: Shop) -> tuple[int, int, float]:
    """Its kind; its option, part or item, or -1; and what it may save at a wall."""
    tally, style = shop.tally[0], shop.style[0]
    chance = uniform(tally)
    shifts = tally.item_count == 0 or (chance < style.shift_share and tally.step_count > 0)
    saves_lot = chance > 1 - style.close_share
    if tally.overloaded > 0 and uniform(tally) < tally.focus:
        return _aim_at_overload(shop, shifts, saves_lot)
    if shifts:
        return SHIFT, pick_busy_option(shop) if tally.step_count else -1, 0.0
    if saves_lot:
        return SAVE_LOT, between(tally, 0, len(shop.parts)), 0.0
    if tally.trade_share > 0 and uniform(tally) < tally.trade_share:
        return TRADE, 0, 0.0
    passes = chance > 1 - style.close_share - style.pass_share
    return PASS_PIECES if passes else RESIZE, pick_item(shop), 0.0


@inlined
def _aim_at_overload(shop: Shop, shifts: bool, saves_lot: bool) -> tuple[int, int, float]:
    index = pick_overloading_option(shop)
    if index < 0 or (shifts and has_alternative(shop, index)):
        return SHIFT, index, 0.0
    if shop.tally[0].item_count == 0:
        return SHIFT, -1, 0.0
    option = shop.options[index]
    part, resource = int(shop.steps[option.step].part), shop.resources[option.resource]
    if saves_lot:
        return SAVE_LOT, part, 0.0
    relief = resource.wall * (resource.excess + resource.lot)
    return RESIZE, pick_user(shop, shop.parts[part]), relief
