"""The Metropolis loop: pick a move, and accept it if it gains more than a random threshold."""

import math

from pmd.solvers.one_day.local_search.kernel.moves.pass_pieces import try_passing_pieces
from pmd.solvers.one_day.local_search.kernel.moves.picks import (
    has_alternative,
    pick_busy_option,
    pick_item,
    pick_overloading_option,
    pick_user,
)
from pmd.solvers.one_day.local_search.kernel.moves.resize import try_resize
from pmd.solvers.one_day.local_search.kernel.moves.save_lot import try_saving_lot
from pmd.solvers.one_day.local_search.kernel.moves.shift import try_shift
from pmd.solvers.one_day.local_search.kernel.moves.trade import try_trade
from pmd.solvers.one_day.local_search.kernel.records import State
from pmd.solvers.runtime.jit import inlined, kernel
from pmd.solvers.runtime.randomness import between, uniform

SHIFT, SAVE_LOT, PASS_PIECES, RESIZE, TRADE = range(5)


@kernel
def run_moves(state: State, work: float) -> None:
    tally = state.tally[0]
    end = tally.work + work
    while tally.work < end:
        tally.work += 4
        kind, index, relief = _pick_move(state)
        if index < 0:
            continue
        threshold = tally.temperature * math.log(1.0 - uniform(tally))
        if kind == SHIFT:
            try_shift(state, index, threshold * state.settings[0].shift_heat)
        elif kind == RESIZE:
            try_resize(state, index, relief, threshold)
        elif kind == SAVE_LOT:
            try_saving_lot(state, index, threshold)
        elif kind == PASS_PIECES:
            try_passing_pieces(state, index, threshold)
        else:
            try_trade(state)


@inlined
def _pick_move(state: State) -> tuple[int, int, float]:
    """Its kind; its option, part or item, or -1; and what it may save in penalties."""
    tally, settings = state.tally[0], state.settings[0]
    chance = uniform(tally)
    shifts = tally.item_count == 0 or (chance < settings.shift_share and tally.step_count > 0)
    saves_lot = chance > 1 - settings.save_lot_share
    if tally.overloaded > 0 and uniform(tally) < tally.focus:
        return _aim_at_overload(state, shifts, saves_lot)
    if shifts:
        return SHIFT, pick_busy_option(state) if tally.step_count else -1, 0.0
    if saves_lot:
        return SAVE_LOT, between(tally, 0, len(state.parts)), 0.0
    if tally.trade_share > 0 and uniform(tally) < tally.trade_share:
        return TRADE, 0, 0.0
    passes = chance > 1 - settings.save_lot_share - settings.pass_share
    return PASS_PIECES if passes else RESIZE, pick_item(state), 0.0


@inlined
def _aim_at_overload(state: State, shifts: bool, saves_lot: bool) -> tuple[int, int, float]:
    index = pick_overloading_option(state)
    if index < 0 or (shifts and has_alternative(state, index)):
        return SHIFT, index, 0.0
    if state.tally[0].item_count == 0:
        return SHIFT, -1, 0.0
    option = state.options[index]
    part, resource = int(state.steps[option.step].part), state.resources[option.resource]
    if saves_lot:
        return SAVE_LOT, part, 0.0
    relief = resource.penalty * (resource.excess + resource.lot)
    return RESIZE, pick_user(state, state.parts[part]), relief
