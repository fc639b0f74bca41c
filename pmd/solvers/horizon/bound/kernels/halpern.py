"""The iterations of Halpern's PDHG, eight days at a time."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Counts, Floats
from pmd.solvers.horizon.bound.kernels.lanes import WIDTH, larger, load, repeated, store, total
from pmd.solvers.runtime.entry_point import EntryPoint

Singles: TypeAlias = NDArray[np.float32]


class DailyProgramme(NamedTuple):
    """Maximise the gain of the last group of columns, with each other group's at its floor.

    Columns are at least 0. The first few also have a limit on their total over the days.
    Arrays by day have `padded(days)` entries, and there is a spare row at the end.
    """

    gain: Singles  # by column and day
    is_open: NDArray[np.bool_]  # by column and day; it is 0 otherwise
    column_group: Counts
    total_limit: Floats
    group_floor: Floats

    limit: Singles  # by row and day
    least_price: Singles  # by row: 0 for "at most", minus infinity for an equation

    entry_start: Counts  # by column
    entry_position: Counts  # of the column's first day, in the flattened rows
    entry_coefficient: Singles


class Point(NamedTuple):
    """Values and prices; also used for their step sizes."""

    values: Singles
    row_prices: Singles
    total_prices: Floats
    group_weights: Floats


def padded(days: int) -> int:
    return (days // WIDTH + 1) * WIDTH


@EntryPoint
def iterate(
    lp: DailyProgramme,
    point: Point,
    anchor: Point,
    steps: Point,
    activity: Singles,
    group_gain: Floats,
    done: int,
    count: int,
    is_plain: bool,
) -> None:
    """Reflect the point through its PDHG step, and pull it a little towards the anchor."""
    columns, width = lp.gain.shape
    zero = repeated(0.0)
    for iteration in range(done, done + count):
        pull = 0.0 if is_plain else 1 / (iteration + 2)
        reach = 0.5 if is_plain else 1 - pull
        stay = 0.5 if is_plain else 0.0
        pulls, reaches, stays = repeated(pull), repeated(reach), repeated(stay)

        for column in range(columns):
            group, is_limited = lp.column_group[column], column < len(lp.total_limit)
            weight = repeated(point.group_weights[group])
            charge = repeated(point.total_prices[column] if is_limited else 0.0)
            first, last = lp.entry_start[column], lp.entry_start[column + 1]
            summed = earned = zero
            for day in range(0, width, WIDTH):
                here = column * width + day
                gain = load(lp.gain, here)
                slope = weight * gain - charge
                for entry in range(first, last):
                    prices = load(point.row_prices, lp.entry_position[entry] + day)
                    slope = slope - repeated(lp.entry_coefficient[entry]) * prices
                old = load(point.values, here)
                new = larger(old + load(steps.values, here) * slope, zero)
                beyond = new + new - old
                pulled = pulls * load(anchor.values, here)
                store(point.values, here, reaches * beyond + stays * old + pulled)
                for entry in range(first, last):
                    there = lp.entry_position[entry] + day
                    used = repeated(lp.entry_coefficient[entry]) * beyond
                    store(activity, there, load(activity, there) + used)
                summed, earned = summed + beyond, earned + gain * beyond
            if is_limited:
                group_gain[group] += total(earned)
                was, excess = point.total_prices[column], total(summed) - lp.total_limit[column]
                price = max(was + steps.total_prices[column] * excess, 0.0)
                price = reach * (2 * price - was) + stay * was
                point.total_prices[column] = price + pull * anchor.total_prices[column]

        for row in range(len(lp.least_price)):
            least = repeated(lp.least_price[row])
            for here in range(row * width, (row + 1) * width, WIDTH):
                old, over = (
                    load(point.row_prices, here),
                    load(activity, here) - load(lp.limit, here),
                )
                new = larger(old + load(steps.row_prices, here) * over, least)
                pulled = pulls * load(anchor.row_prices, here)
                store(point.row_prices, here, reaches * (new + new - old) + stays * old + pulled)
                store(activity, here, zero)

        for group in range(len(group_gain) - 1):
            was, lacking = point.group_weights[group], lp.group_floor[group] - group_gain[group]
            price = max(was + steps.group_weights[group] * lacking, 0.0)
            price = reach * (2 * price - was) + stay * was
            point.group_weights[group] = price + pull * anchor.group_weights[group]
            group_gain[group] = 0.0
