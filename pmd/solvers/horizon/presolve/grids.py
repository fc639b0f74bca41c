"""Exact amounts as whole numbers that fit a float, on a grid for each item and machine.

Amounts with too many digits are rounded to the safe side: supply down, and use up.
"""

import math
from typing import NamedTuple

import numpy as np

from pmd.model import Problem
from pmd.model.arrays import Amounts, Counts, Floats

LARGEST = 2**47  # Sums of many such numbers are still exact.


class ItemGrid(NamedTuple):
    step: Floats  # by item, in its own unit
    supply: Floats  # by item and day, cumulative; lots under way count as receipts
    lot: Floats
    unit: Floats
    per_lot: Floats  # by row of the bills
    is_rounded: bool


class MachineGrid(NamedTuple):
    step: Floats  # by machine, in minutes
    capacity: Floats
    minutes: Floats
    setup_minutes: Floats


def item_grid(problem: Problem, need: Floats) -> ItemGrid:
    """`need` is about the most pieces of each item that a plan could use."""
    items, days = np.arange(problem.item_count), problem.days
    is_ordered = np.bincount(problem.line_item, minlength=len(items)) > 0
    lot = problem.item_lot_size.astype(object) * problem.scale * problem.item_is_made
    unit = is_ordered.astype(object) * problem.scale
    per_lot = problem.bom_quantity * problem.item_lot_size[problem.bom_parent]

    arrives = (problem.item_under_way > 0) & (problem.item_lead_days < days)
    item = np.concatenate([items, problem.receipt_item, items[arrives]])
    day = np.concatenate([0 * items, problem.receipt_day, problem.item_lead_days[arrives]])
    under_way = (lot * problem.item_under_way)[arrives]
    amount = np.concatenate([problem.item_stock, problem.receipt_quantity, under_way])

    most = np.bincount(item, problem.as_floats(amount), len(items)) + need
    uses = (items, lot), (items, unit), (problem.bom_component, per_lot)
    step = _steps(problem, most, (item, amount), *uses)
    supply = np.zeros((len(items), days))
    np.add.at(supply, (item, day), _down(amount, step[item]))
    return ItemGrid(
        problem.as_floats(step),
        supply.cumsum(axis=1),
        np.maximum(1, _down(lot, step)),
        np.maximum(1, _up(unit, step)),
        _up(per_lot, step[problem.bom_component]),
        any((amounts % step[owner]).any() for owner, amounts in [(item, amount), *uses]),
    )


def machine_grid(problem: Problem) -> MachineGrid:
    machine = problem.option_machine
    minutes, setup = problem.option_minutes, problem.option_setup_minutes
    most = problem.as_floats(problem.capacity).max(axis=1, initial=0)
    step = _steps(problem, most, (machine, minutes), (machine, setup))
    return MachineGrid(
        problem.as_floats(step),
        _down(problem.capacity, step[:, None]),
        _up(minutes, step[machine]),
        _up(setup, step[machine]),
    )


def _steps(problem: Problem, most: Floats, *amounts: tuple[Counts, Amounts]) -> Amounts:
    """By owner, the greatest common divisor of its amounts, if `most` allows so fine a step.

    Else it is a power of ten, on which whole pieces and minutes stay exact.
    """
    step = np.zeros(len(most), object)
    for owner, amount in amounts:
        np.gcd.at(step, owner, amount)
    step[step == 0] = problem.scale
    for index in np.flatnonzero(most / LARGEST > problem.as_floats(step)):
        digits = math.floor(math.log10(LARGEST / most[index]))
        parts = math.gcd(problem.scale, 10 ** max(0, digits))
        step[index] = problem.scale // parts * 10 ** max(0, -digits)
    return step


def _down(amounts: Amounts, step: Amounts) -> Floats:
    return np.asarray(amounts // step, np.float64)


def _up(amounts: Amounts, step: Amounts) -> Floats:
    return -_down(-amounts, step)
