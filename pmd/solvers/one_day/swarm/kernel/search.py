"""The phases of a flight: take off from a position, anneal, land on a feasible plan, polish."""

import numpy as np

from pmd.solvers.one_day.swarm.kernel.journal import keep, return_to_kept
from pmd.solvers.one_day.swarm.kernel.moves import run_moves
from pmd.solvers.one_day.swarm.kernel.packing import NEARLY, is_worth_packing, try_packing
from pmd.solvers.one_day.swarm.kernel.prices import (
    adjust_prices,
    adjust_walls,
    close_walls,
    cost_parts,
)
from pmd.solvers.one_day.swarm.kernel.records import Records, Shop
from pmd.solvers.one_day.swarm.kernel.remix import remix
from pmd.solvers.one_day.swarm.kernel.repair import retreat, take_position
from pmd.solvers.runtime.entry_point import EntryPoint
from pmd.solvers.runtime.jit import inlined

TAKE_OFF, ANNEAL, LAND, POLISH = range(4)
STAMPS = 1000  # marks of progress in a flight, by which a change counts as recent
LANDING_ROUNDS = 150
CONTENDER_WORK = 2e5  # more for the mix of a plan that is close to the best


@inlined
def _set_conditions(shop: Shop, progress: float, step: float) -> None:
    """First prices adapt while capacities stretch; then walls rise at the capacities."""
    tally, style = shop.tally[0], shop.style[0]
    early = min(1.0, progress / style.walls_from)
    late = max(0.0, (progress - style.walls_from) / (1 - style.walls_from))
    heat = style.hot * (style.cold / style.hot) ** early * style.frozen**late
    stiffness = style.soft * (style.firm / style.soft) ** early * style.hard**late
    tally.temperature = heat * tally.lot_value
    tally.tolerance = style.soft_tolerance * tally.temperature
    tally.stamp = int(progress * STAMPS)
    tally.trade_share = 0.0
    if early < 1:
        tally.focus = 0.0
        adjust_prices(shop, stiffness, min(0.2, style.price_rate * step))
    else:
        tally.focus = style.focus
        tally.tolerance += style.wall_tolerance * tally.step_value
        growth = min(0.3, style.wall_rate * step)
        adjust_walls(shop, stiffness, growth, growth * style.wall_decay)


@inlined
def _bring_forward(order: Records, count: int, records: Records, since: float) -> int:
    lively = 0
    for position in range(count):
        if records[order[position]].changed_in >= since:
            order[lively], order[position] = order[position], order[lively]
            lively += 1
    return lively


@inlined
def _refresh(shop: Shop) -> None:
    """Reprice the parts, and aim more moves at what has changed lately."""
    tally, style = shop.tally[0], shop.style[0]
    tally.refreshed_at = tally.work
    cost_parts(shop)
    since = tally.stamp - style.memory * STAMPS
    tally.lively_items = _bring_forward(shop.open_items, tally.item_count, shop.items, since)
    tally.lively_steps = _bring_forward(shop.open_steps, tally.step_count, shop.steps, since)
    tally.lively_item_share = min(0.85, style.boost * tally.lively_items / max(1, tally.item_count))
    tally.lively_step_share = min(0.85, style.boost * tally.lively_steps / max(1, tally.step_count))


@EntryPoint
def run_phase(shop: Shop, phase: int, start: float, end: float, work: float) -> None:
    """One entry point for all phases, because each would compile the moves again."""
    tally, style = shop.tally[0], shop.style[0]
    round_work = 100.0 + 20 * len(shop.resources)
    if phase == TAKE_OFF:
        _set_conditions(shop, start, 0.0)
        take_position(shop)
        _refresh(shop)
    elif phase == ANNEAL:
        rounds = int(max(1.0, min(work / round_work, (end - start) * 4000)))
        began = tally.work
        for number in range(rounds):
            step = (end - start) / rounds
            _set_conditions(shop, start + number * step, step)
            if tally.work > tally.refreshed_at + 20 * (len(shop.options) + len(shop.items)):
                _refresh(shop)
            run_moves(shop, began + (number + 1) * work / rounds - tally.work)
            if tally.focus > 0 and is_worth_packing(shop):
                try_packing(shop)
    elif phase == LAND:
        tally.focus = 0.8
        for _ in range(LANDING_ROUNDS):
            if tally.overloaded > 0:
                adjust_walls(shop, style.firm * style.hard, 0.1, 0.0)
                run_moves(shop, min(work / 10, work / LANDING_ROUNDS + 1500 * tally.overloaded))
        close_walls(shop, style.firm * style.hard)
        retreat(shop)
        if tally.overloaded == 0 and tally.score == tally.kept_score:
            keep(shop)  # It is as good, and its lots are placed at the latest prices.
    elif tally.kept_score > -np.inf:
        return_to_kept(shop)
        close_walls(shop, 100.0)
        tally.temperature, tally.tolerance = 0.0, np.inf
        tally.trade_share = 0.3 if tally.trader_count else 0.0
        run_moves(shop, work)
        return_to_kept(shop)
        is_contender = tally.kept_score > tally.target - NEARLY * tally.lot_value
        remix(shop, work + CONTENDER_WORK * is_contender)
        return_to_kept(shop)
