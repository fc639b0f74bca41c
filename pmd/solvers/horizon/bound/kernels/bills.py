"""Passes over the bills: prices go up them, and quantities down."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Counts, Floats
from pmd.solvers.runtime.entry_point import EntryPoint

UNOBTAINABLE = 1e100  # the price of a piece that cannot be there yet


class LinearPlant(NamedTuple):
    """Lots are those beyond the released ones. A *pool* is a set of lines that are alike."""

    constant: float  # the setup costs of released lots, negated

    pool_item: Counts
    pool_tier: Counts
    pool_first_day: Counts
    pool_quantity: Floats
    pool_margin: Floats
    pool_late_cost: Floats

    lot_size: Floats
    lead_days: Counts
    holding_cost: Floats
    most_left: Floats  # at the end of the horizon
    supply: Floats  # by item and day: stock, receipts, and what released lots make and draw
    can_build: NDArray[np.bool_]  # by item and day
    can_buy: NDArray[np.bool_]  # by item and day

    bom_start: Counts
    bom_component: Counts
    bom_pieces: Floats  # for one lot

    step_start: Counts
    step_waiting: Floats  # released lots that have no machine yet

    option_start: Counts
    option_machine: Counts
    option_minutes: Floats  # for one lot, with its least share of a setup
    option_cost: Floats  # that share of the setup cost
    can_run: NDArray[np.bool_]  # by option and day

    capacity: Floats


@EntryPoint
def reprice(
    plant: LinearPlant,
    machine_prices: Floats,
    tier_weights: Floats,
    prices: Floats,
    first_day_step_prices: Floats,
    surplus: Floats,
    scratch: Floats,
) -> None:
    item_count, days = prices.shape
    lot_cost, step_cost = scratch[0], scratch[1]
    for item in range(item_count - 1, -1, -1):
        for day in range(days):
            lot_cost[day] = 0.0
        for row in range(plant.bom_start[item], plant.bom_start[item + 1]):
            for day in range(days):
                lot_cost[day] += plant.bom_pieces[row] * prices[plant.bom_component[row], day]
        for step in range(plant.step_start[item], plant.step_start[item + 1]):
            for day in range(days):
                step_cost[day] = UNOBTAINABLE
            for option in range(plant.option_start[step], plant.option_start[step + 1]):
                machine, minutes = plant.option_machine[option], plant.option_minutes[option]
                for day in range(days):
                    cost = plant.option_cost[option] + minutes * machine_prices[machine, day]
                    if plant.can_run[option, day] and cost < step_cost[day]:
                        step_cost[day] = cost
            first_day_step_prices[step] = step_cost[0] if step_cost[0] < UNOBTAINABLE else 0.0
            for day in range(days):
                lot_cost[day] += step_cost[day]

        price = UNOBTAINABLE
        for day in range(days):
            start = day - plant.lead_days[item]
            if plant.supply[item, day] != 0 and prices[item, day] < price:
                price = prices[item, day]
            if plant.can_buy[item, day] and price > 0:
                price = 0.0
            if start >= 0 and plant.can_build[item, start]:
                cost = lot_cost[start] / plant.lot_size[item]
                price = cost if cost < price else price
            prices[item, day] = price
            price += plant.holding_cost[item]

    for pool in range(len(surplus)):
        first_day, weight = plant.pool_first_day[pool], tier_weights[plant.pool_tier[pool]]
        for day in range(first_day, days):
            earned = plant.pool_margin[pool] - plant.pool_late_cost[pool] * (day - first_day)
            profit = weight * earned - prices[plant.pool_item[pool], day]
            if profit > surplus[pool]:
                surplus[pool] = profit


@EntryPoint
def spread(plant: LinearPlant, pieces: Floats, money: Floats) -> None:
    for item in range(len(pieces)):
        first, last = plant.bom_start[item], plant.bom_start[item + 1]
        shares = last - first + plant.step_start[item + 1] - plant.step_start[item]
        for row in range(first, last):
            component = plant.bom_component[row]
            pieces[component] += pieces[item] / plant.lot_size[item] * plant.bom_pieces[row]
            money[component] += money[item] / shares
