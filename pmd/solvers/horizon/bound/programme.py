"""The linear relaxation as rows and columns, with a guess at the size of each."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pmd.model.arrays import Counts, Floats, owners
from pmd.solvers.horizon.bound.kernels.bills import LinearPlant, spread
from pmd.solvers.horizon.bound.kernels.halpern import DailyProgramme, padded

PRICE_SHARE = 0.1  # of the margin that flows through a row, guessed to be its price


class Layout(NamedTuple):
    """Columns begin with the pools, then the items' builds. Rows with items, then machines."""

    programme: DailyProgramme
    column_scale: Floats
    row_scale: Floats
    total_scale: Floats


def lay_out(plant: LinearPlant, floors: Floats) -> Layout:
    (item_count, days), machine_count = plant.supply.shape, len(plant.capacity)
    parent, step_item = owners(plant.bom_start), owners(plant.step_start)
    option_step = owners(plant.option_start)
    option_item = step_item[option_step]
    # A step with one machine needs no row or column of its own.
    is_choice = np.diff(plant.option_start) > 1
    choices, only = np.flatnonzero(is_choice[option_step]), np.flatnonzero(~is_choice[option_step])
    bought = np.flatnonzero(plant.can_buy.any(axis=1))

    pool_count, item = len(plant.pool_item), np.arange(item_count)
    counts = pool_count, item_count, item_count, len(bought), len(choices)
    ship, build, hold, buy, run = np.split(np.arange(sum(counts)), np.cumsum(counts)[:-1])
    machine_row = item_count + plant.option_machine
    step_row = item_count + machine_count + np.cumsum(is_choice) - 1
    row_count, width = item_count + machine_count + int(is_choice.sum()) + 1, padded(days)

    gain = np.zeros((sum(counts), width), np.float32)
    is_open = np.zeros(gain.shape, np.bool_)
    days_late = np.arange(days) - plant.pool_first_day[:, None]
    gain[ship, :days] = plant.pool_margin[:, None] - plant.pool_late_cost[:, None] * days_late.clip(
        0
    )
    gain[build] = -np.bincount(option_item[only], plant.option_cost[only], item_count)[:, None]
    gain[hold], gain[run] = -plant.holding_cost[:, None], -plant.option_cost[choices, None]
    is_open[ship, :days], is_open[build, :days] = days_late >= 0, plant.can_build
    is_open[hold, :days], is_open[buy, :days] = True, plant.can_buy[bought]
    is_open[run, :days] = plant.can_run[choices]
    column_group = np.full(len(gain), len(floors))
    column_group[ship] = plant.pool_tier

    limit = np.zeros((row_count, width), np.float32)
    limit[: item_count + machine_count, :days] = np.vstack((plant.supply, plant.capacity))
    limit[step_row[is_choice], 0] = -plant.step_waiting[is_choice]
    waiting_minutes = plant.step_waiting[option_step[only]] * plant.option_minutes[only]
    np.subtract.at(limit[:, 0], machine_row[only], waiting_minutes)
    least_price = np.zeros(row_count, np.float32)
    least_price[:item_count] = np.where(plant.holding_cost > 0, -np.inf, 0)

    start, position, coefficient = _by_column(
        len(gain),
        (ship, plant.pool_item * width, 1.0),
        (build, item * width + plant.lead_days, -plant.lot_size),
        (build[parent], plant.bom_component * width, plant.bom_pieces),
        (build[option_item[only]], machine_row[only] * width, plant.option_minutes[only]),
        (build[step_item[is_choice]], step_row[is_choice] * width, 1.0),
        (hold, item * width, 1.0),
        (hold, item * width + 1, -1.0),
        (buy, bought * width, -1.0),
        (run, step_row[option_step[choices]] * width, -1.0),
        (run, machine_row[choices] * width, plant.option_minutes[choices]),
    )
    programme = DailyProgramme(
        gain=gain,
        is_open=is_open,
        column_group=column_group,
        total_limit=plant.pool_quantity,
        group_floor=np.append(floors, 0.0),
        limit=limit,
        least_price=least_price,
        entry_start=start,
        entry_position=position,
        entry_coefficient=coefficient.astype(np.float32),
    )

    pieces, money = _flows(plant)
    lots, choice_count = pieces / plant.lot_size, np.diff(plant.option_start)[option_step]
    step_money = money / np.maximum(np.diff(plant.step_start) + np.diff(plant.bom_start), 1)
    option_lots = lots[option_item] / choice_count
    machine_money, machine_minutes = (
        np.bincount(plant.option_machine, weights, machine_count)
        for weights in (step_money[option_item] / choice_count, option_lots * plant.option_minutes)
    )
    column_scale = np.concatenate(
        (plant.pool_quantity, lots, pieces, pieces[bought], option_lots[choices])
    )
    row_scale = np.concatenate(
        (
            money / pieces,
            np.where(machine_minutes > 0, machine_money / machine_minutes.clip(1e-30), 1.0),
            (step_money / lots)[step_item[is_choice]],
            [1.0],
        )
    )
    total_scale = PRICE_SHARE * plant.pool_margin
    return Layout(programme, column_scale / days, PRICE_SHARE * row_scale, total_scale)


def _by_column(
    count: int, *blocks: tuple[Counts, Counts, ArrayLike]
) -> tuple[Counts, Counts, Floats]:
    filled = (np.broadcast_arrays(*map(np.asarray, block)) for block in blocks)
    column, position, coefficient = map(np.concatenate, zip(*filled, strict=True))
    order = np.argsort(column, kind="stable")
    return np.searchsorted(column[order], np.arange(count + 1)), position[order], coefficient[order]


def _flows(plant: LinearPlant) -> tuple[Floats, Floats]:
    """By item: the pieces that the order book takes, and its share of the book's margin."""
    count = len(plant.lot_size)
    pieces = np.bincount(plant.pool_item, plant.pool_quantity, count).astype(np.float64)
    money = np.bincount(plant.pool_item, plant.pool_quantity * plant.pool_margin, count) * 1.0
    spread(plant, pieces, money)
    is_idle = pieces == 0
    pieces[is_idle] = plant.most_left[is_idle] + 1
    money[is_idle] = 1e-3 * money.mean() if money.any() else 1.0
    return pieces, money + plant.holding_cost * pieces
