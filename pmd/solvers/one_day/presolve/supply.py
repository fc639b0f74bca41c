"""What the plant can still make once the released lots are counted, on a grid of whole numbers."""

from dataclasses import dataclass

import numpy as np

from pmd.model import Amounts, Counts, Floats
from pmd.model.arrays import totals
from pmd.solvers.one_day.day_problem import DayProblem, ReleasedLotsDoNotFit
from pmd.solvers.one_day.presolve.demand import Demand
from pmd.solvers.one_day.usage import (
    free_capacity,
    lots_by_step,
    lots_needed,
    pieces_per_lot,
    pieces_used,
    units_to_build,
)

LARGEST_EXACT = 2**50  # A float holds whole numbers up to here, with room for sums and quotients.


@dataclass(frozen=True, eq=False)
class Supply:
    """Each part and each resource has its own grid: the coarsest on which its amounts are whole.

    Amounts with too many digits for that keep a fraction here. Bounds use them as they are; the
    swarm rounds them to the safe side.
    """

    most_built: Counts  # by product
    bom_quantity: Floats

    lot_size: Floats
    part_stock: Floats  # includes the lots that are already released
    most_made: Counts  # lots beyond the released ones

    step_owed: Counts  # released lots that have yet to be given a machine for this step
    option_fixed: Counts  # lots whose place is settled
    option_usage: Floats
    option_most: Counts

    capacity: Floats  # less the fixed lots
    resource_grid: Floats  # minutes, or units of material, in one grid step


def net_supply(problem: DayProblem, demand: Demand) -> Supply:
    part_count, resource_count = len(problem.part_lot_size), len(problem.resource_capacity)
    step_released = lots_by_step(problem, problem.option_released)
    started = np.zeros(part_count, np.int64)
    np.maximum.at(started, problem.step_part, step_released)
    owed = started[problem.step_part] - step_released
    has_choice = np.diff(problem.option_start) > 1
    fixed = problem.option_released + np.where(has_choice, 0, owed)[problem.option_step]
    owed = np.where(has_choice, owed, 0)

    usage, resource = problem.option_usage, problem.option_resource
    capacity = free_capacity(problem, fixed)
    if (capacity < 0).any():
        raise ReleasedLotsDoNotFit(tuple(np.flatnonzero(capacity < 0).tolist()))

    most_built = units_to_build(problem, demand.product, demand.quantity)
    most_used, lot_size = pieces_used(problem, most_built), pieces_per_lot(problem)
    stock = np.minimum(problem.part_stock + lot_size * started, most_used)
    wanted = np.minimum(lots_needed(problem, most_used, stock), LARGEST_EXACT)

    wanted_on_option = (wanted[problem.step_part] + owed)[problem.option_step]
    fitting = np.where(usage > 0, capacity[resource] // np.maximum(usage, 1), wanted_on_option)
    option_most = np.minimum(wanted_on_option, fitting).astype(np.int64)
    most_made = np.where(np.diff(problem.step_start), wanted, 0).astype(np.int64)
    step_room = lots_by_step(problem, option_most) - owed
    if (step_room < 0).any():
        crowded = resource[step_room[problem.option_step] < 0]
        raise ReleasedLotsDoNotFit(tuple(np.unique(crowded).tolist()))
    np.minimum.at(most_made, problem.step_part, step_room)
    buildable = (stock + lot_size * most_made)[problem.bom_part] // problem.bom_quantity
    np.minimum.at(
        most_built, problem.bom_product, buildable.clip(0, LARGEST_EXACT).astype(np.int64)
    )

    part_grid = _grid(lot_size.copy(), problem.bom_quantity, problem.bom_part, most_used)
    usable = np.where(option_most > 0, usage, 0)
    most_load = totals(resource, usable * wanted_on_option, resource_count)
    capacity = np.minimum(capacity, most_load)
    resource_grid = _grid(np.zeros(resource_count, object), usable, resource, most_load)
    return Supply(
        most_built=most_built,
        bom_quantity=_floats(problem.bom_quantity / part_grid.step[problem.bom_part]),
        lot_size=_floats(lot_size / part_grid.step),
        part_stock=part_grid.limit(stock),
        most_made=most_made,
        step_owed=owed,
        option_fixed=fixed,
        option_usage=_floats(usable / resource_grid.step[resource]),
        option_most=option_most,
        capacity=resource_grid.limit(capacity),
        resource_grid=_floats(resource_grid.step / problem.scale),
    )


@dataclass(frozen=True)
class _Grid:
    divisor: Amounts
    step: Amounts

    def limit(self, amounts: Amounts) -> Floats:
        """What is left over beyond a multiple of the common divisor can never be used."""
        return _floats(amounts // self.divisor * self.divisor / self.step)


def _grid(divisor: Amounts, amounts: Amounts, owner: Counts, largest_total: Amounts) -> _Grid:
    np.gcd.at(divisor, owner, amounts)
    divisor = np.maximum(divisor, 1)
    return _Grid(divisor, divisor * (largest_total // divisor // LARGEST_EXACT + 1))


def _floats(amounts: Amounts) -> Floats:
    return amounts.astype(np.float64)
