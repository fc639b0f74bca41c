"""What the plant can still make once the released lots are counted, on a grid of whole numbers."""

from dataclasses import dataclass

import numpy as np

from pmd.model import Amounts, Counts, Floats, Problem, ReleasedLotsDoNotFit
from pmd.model.one_day.usage import totals
from pmd.solvers.one_day.demand import Demand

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


def net_supply(problem: Problem, demand: Demand) -> Supply:
    part_count, resource_count = len(problem.part_lot_size), len(problem.resource_capacity)
    step_released = totals(problem.option_step, problem.option_released, len(problem.step_part))
    started = np.zeros(part_count, np.int64)
    np.maximum.at(started, problem.step_part, step_released)
    owed = started[problem.step_part] - step_released
    has_choice = np.diff(problem.option_start) > 1
    fixed = problem.option_released + np.where(has_choice, 0, owed)[problem.option_step]
    owed = np.where(has_choice, owed, 0)

    usage, resource = problem.option_usage, problem.option_resource
    capacity = problem.resource_capacity - totals(resource, usage * fixed, resource_count)
    if (capacity < 0).any():
        raise ReleasedLotsDoNotFit(tuple(np.flatnonzero(capacity < 0).tolist()))

    ordered = totals(demand.product, demand.quantity, len(problem.product_stock))
    most_built = (ordered - problem.product_stock).clip(0)
    most_used = totals(
        problem.bom_part, problem.bom_quantity * most_built[problem.bom_product], part_count
    )
    lot_size = problem.part_lot_size.astype(object) * problem.scale
    stock = np.minimum(problem.part_stock + lot_size * started, most_used)
    wanted = np.minimum(-((stock - most_used) // lot_size), LARGEST_EXACT)

    wanted_on_option = (wanted[problem.step_part] + owed)[problem.option_step]
    fitting = np.where(usage > 0, capacity[resource] // np.maximum(usage, 1), wanted_on_option)
    option_most = np.minimum(wanted_on_option, fitting).astype(np.int64)
    most_made = np.where(np.diff(problem.step_start), wanted, 0).astype(np.int64)
    step_room = totals(problem.option_step, option_most, len(owed)) - owed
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
