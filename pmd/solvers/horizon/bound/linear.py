"""One tier of the problem with fractional lots, in floats, once released lots are accounted for."""

import numpy as np
from numpy.typing import NDArray

from pmd.model import Problem
from pmd.model.arrays import Counts, Floats
from pmd.model.validity import undated
from pmd.solvers.horizon.bound.kernels.bills import LinearPlant
from pmd.solvers.horizon.bound.limits import greatest_needs, lots_that_fit, served_lines


def linear_plant(problem: Problem, tier: int) -> tuple[LinearPlant, Counts]:
    """The plant, and each line's pool, which is -1 for a line that is left out."""
    problem = undated(problem)
    is_served = served_lines(problem, tier)
    line_pool, pools, pool_quantity = _pools(problem, is_served)
    has_costs = float(tier == problem.tier_count - 1)
    most_lots = greatest_needs(problem, is_served).lots
    fitting = lots_that_fit(problem, most_lots)
    is_set_up = problem.option_released > 0
    setup_share = ~is_set_up / np.maximum(fitting.max(axis=1), 1)

    can_run = fitting > 0
    lead_days = np.minimum(problem.item_lead_days, problem.days)
    day, lot_size = np.arange(problem.days), problem.item_lot_size.astype(np.float64)
    can_build = (day + lead_days[:, None] < problem.days) & (most_lots > 0)[:, None]
    if len(problem.step_item):
        step, closed_day = np.nonzero(~np.logical_or.reduceat(can_run, problem.option_start[:-1]))
        can_build[problem.step_item[step], closed_day] = False

    placed = np.bincount(problem.option_step, problem.option_released, len(problem.step_item))
    supply = _supply(problem)
    plant = LinearPlant(
        constant=-has_costs * float(problem.option_setup_cost @ is_set_up),
        pool_item=problem.line_item[pools],
        pool_tier=problem.line_tier[pools],
        pool_first_day=problem.line_first_day[pools],
        pool_quantity=pool_quantity,
        pool_margin=problem.line_margin[pools],
        pool_late_cost=problem.line_late_cost[pools],
        lot_size=lot_size,
        lead_days=lead_days,
        holding_cost=has_costs * problem.item_holding_cost,
        most_left=supply.clip(0).sum(axis=1) + lot_size * problem.item_is_made,
        supply=supply,
        can_build=can_build,
        can_buy=~problem.item_is_made[:, None] & (day >= lead_days[:, None]),
        bom_start=problem.bom_start,
        bom_component=problem.bom_component,
        bom_pieces=problem.as_floats(problem.bom_quantity) * lot_size[problem.bom_parent],
        step_start=problem.step_start,
        step_waiting=(problem.item_released[problem.step_item] - problem.step_done - placed) * 1.0,
        option_start=problem.option_start,
        option_machine=problem.option_machine,
        option_minutes=problem.as_floats(problem.option_minutes)
        + setup_share * problem.as_floats(problem.option_setup_minutes),
        option_cost=has_costs * setup_share * problem.option_setup_cost,
        can_run=can_run,
        capacity=_free_capacity(problem),
    )
    # pandas lends read-only arrays, for which Numba would compile again, on the clock.
    arrays = (np.require(array, None, ["C", "W"]) for array in plant[1:])
    return LinearPlant._make([plant.constant, *arrays]), line_pool


def _pools(problem: Problem, is_served: NDArray[np.bool_]) -> tuple[Counts, Counts, Floats]:
    """Each line's pool, and each pool's first line and quantity."""
    served = np.flatnonzero(is_served)
    traits = np.column_stack(
        (
            problem.line_item,
            problem.line_tier,
            problem.line_first_day,
            problem.line_margin,
            problem.line_late_cost,
        )
    )
    _, first, pool = np.unique(traits[served], axis=0, return_index=True, return_inverse=True)
    line_pool = np.full(len(is_served), -1)
    line_pool[served] = pool.ravel()
    quantity = np.bincount(line_pool[served], problem.line_quantity[served], len(first))
    return line_pool, served[first], quantity.astype(np.float64)


def _supply(problem: Problem) -> Floats:
    supply = np.zeros((problem.item_count, problem.days))
    first_day = problem.item_stock.copy()
    lot_size = problem.item_lot_size.astype(object)
    drawing = (problem.item_released - problem.item_under_way) * lot_size
    rows = np.flatnonzero(drawing[problem.bom_parent])
    drawn = drawing[problem.bom_parent[rows]] * problem.bom_quantity[rows]
    np.subtract.at(first_day, problem.bom_component[rows], drawn)

    arriving = np.flatnonzero((problem.item_released > 0) & (problem.item_lead_days < problem.days))
    made = problem.item_released[arriving] * lot_size[arriving] * problem.scale
    item = np.append(problem.receipt_item, arriving)
    day = np.append(problem.receipt_day, problem.item_lead_days[arriving])
    amount = np.append(problem.receipt_quantity, made)
    # Summed exactly, so that rounding cannot leave the released lots a trifle short.
    np.add.at(first_day, item[day == 0], amount[day == 0])
    np.add.at(supply, (item, day), problem.as_floats(amount))
    supply[:, 0] = problem.as_floats(first_day)
    return supply


def _free_capacity(problem: Problem) -> Floats:
    capacity = problem.capacity.copy()
    busy = np.flatnonzero(problem.option_released)
    running = problem.option_released[busy] * problem.option_minutes[busy]
    taken = running + problem.option_setup_minutes[busy]
    np.subtract.at(capacity[:, 0], problem.option_machine[busy], taken)
    return problem.as_floats(capacity)
