"""The phases of a run: start from a position, anneal, repair to a feasible plan, polish."""

import numpy as np

from pmd.solvers.one_day.local_search.kernel.journal import keep, return_to_kept
from pmd.solvers.one_day.local_search.kernel.metropolis import run_moves
from pmd.solvers.one_day.local_search.kernel.moves.remix import remix
from pmd.solvers.one_day.local_search.kernel.packing import is_worth_packing, try_packing
from pmd.solvers.one_day.local_search.kernel.prices import (
    adjust_penalties,
    adjust_prices,
    cost_parts,
    forbid_overloads,
)
from pmd.solvers.one_day.local_search.kernel.records import Records, State
from pmd.solvers.one_day.local_search.kernel.repair import retreat, take_position
from pmd.solvers.runtime.entry_point import EntryPoint
from pmd.solvers.runtime.jit import inlined

START, ANNEAL, REPAIR, POLISH = range(4)
STAMPS = 1000  # marks of progress in a run, by which a change counts as recent


@inlined
def _set_conditions(state: State, progress: float, step: float) -> None:
    """First prices adapt while capacities stretch; then overloads get rising penalties."""
    tally, settings = state.tally[0], state.settings[0]
    early = min(1.0, progress / settings.penalties_from)
    late = max(0.0, (progress - settings.penalties_from) / (1 - settings.penalties_from))
    heat = settings.hot * (settings.cold / settings.hot) ** early * settings.frozen**late
    stiffness = settings.soft * (settings.firm / settings.soft) ** early * settings.hard**late
    tally.temperature = heat * tally.lot_value
    tally.tolerance = settings.soft_tolerance * tally.temperature
    tally.stamp = int(progress * STAMPS)
    tally.trade_share = 0.0
    if early < 1:
        tally.focus = 0.0
        adjust_prices(state, stiffness, min(0.2, settings.price_rate * step))
    else:
        tally.focus = settings.focus
        tally.tolerance += settings.penalty_tolerance * tally.step_value
        growth = min(0.3, settings.penalty_rate * step)
        adjust_penalties(state, stiffness, growth, growth * settings.penalty_decay)


@inlined
def _bring_forward(order: Records, count: int, records: Records, since: float) -> int:
    active = 0
    for position in range(count):
        if records[order[position]].changed_in >= since:
            order[active], order[position] = order[position], order[active]
            active += 1
    return active


@inlined
def _refresh(state: State) -> None:
    """Reprice the parts, and aim more moves at what has changed lately."""
    tally, settings = state.tally[0], state.settings[0]
    tally.refreshed_at = tally.work
    cost_parts(state)
    most = settings.most_active_share
    since = tally.stamp - settings.memory * STAMPS
    tally.active_items = _bring_forward(state.open_items, tally.item_count, state.items, since)
    tally.active_steps = _bring_forward(state.open_steps, tally.step_count, state.steps, since)
    tally.active_item_share = min(
        most, settings.boost * tally.active_items / max(1, tally.item_count)
    )
    tally.active_step_share = min(
        most, settings.boost * tally.active_steps / max(1, tally.step_count)
    )


@EntryPoint
def run_phase(state: State, phase: int, start: float, end: float, work: float) -> None:
    """One entry point for all phases, because each would compile the moves again."""
    tally, settings = state.tally[0], state.settings[0]
    round_work = 100.0 + 20 * len(state.resources)
    if phase == START:
        _set_conditions(state, start, 0.0)
        take_position(state)
        _refresh(state)
    elif phase == ANNEAL:
        rounds = int(max(1.0, min(work / round_work, (end - start) * 4000)))
        began = tally.work
        for number in range(rounds):
            step = (end - start) / rounds
            _set_conditions(state, start + number * step, step)
            if tally.work > tally.refreshed_at + 20 * (len(state.options) + len(state.items)):
                _refresh(state)
            run_moves(state, began + (number + 1) * work / rounds - tally.work)
            if tally.focus > 0 and is_worth_packing(state):
                try_packing(state)
    elif phase == REPAIR:
        tally.focus = settings.repair_focus
        for _ in range(int(settings.repair_rounds)):
            if tally.overloaded > 0:
                adjust_penalties(state, settings.firm * settings.hard, settings.repair_growth, 0.0)
                share = work / settings.repair_rounds + 1500 * tally.overloaded
                run_moves(state, min(work / 10, share))
        forbid_overloads(state, settings.firm * settings.hard)
        retreat(state)
        if tally.overloaded == 0 and tally.score == tally.kept_score:
            keep(state)  # It is as good, and its lots are placed at the latest prices.
    elif tally.kept_score > -np.inf:
        return_to_kept(state)
        forbid_overloads(state, 100.0)
        tally.temperature, tally.tolerance = 0.0, np.inf
        tally.trade_share = settings.trade_share if tally.trader_count else 0.0
        run_moves(state, work)
        return_to_kept(state)
        is_contender = tally.kept_score > tally.target - settings.near_best * tally.lot_value
        remix(state, work + settings.contender_work * is_contender)
        return_to_kept(state)
