"""What units sold take of parts, and what lots take of machines and materials. Exact."""

import numpy as np

from pmd.model.arrays import Amounts, Counts, totals
from pmd.solvers.one_day.day_problem import DayPlan, DayProblem


def units_to_build(problem: DayProblem, product: Counts, units: Counts) -> Counts:
    """By product, for these units of these products. Finished stock fills orders first."""
    return (totals(product, units, len(problem.product_stock)) - problem.product_stock).clip(0)


def pieces_used(problem: DayProblem, built: Counts) -> Amounts:
    """By part, for these units built of each product."""
    drawn = problem.bom_quantity * built[problem.bom_product]
    return totals(problem.bom_part, drawn, len(problem.part_stock))


def pieces_per_lot(problem: DayProblem) -> Amounts:
    pieces: Amounts = problem.part_lot_size.astype(object) * problem.scale
    return pieces


def lots_needed(problem: DayProblem, used: Amounts, stock: Amounts) -> Amounts:
    """By part, the fewest lots that cover what the stock does not."""
    lots: Amounts = -((stock - used) // pieces_per_lot(problem))
    return lots.clip(0)


def lots_by_step(problem: DayProblem, lots: Counts) -> Counts:
    """The lots of each step, from lots by option."""
    return totals(problem.option_step, lots, len(problem.step_part))


def free_capacity(problem: DayProblem, lots: Counts) -> Amounts:
    """What these lots by option leave of each resource: below 0 where they do not fit."""
    running = np.flatnonzero(lots)
    usage = problem.option_usage[running] * lots[running]
    load = totals(problem.option_resource[running], usage, len(problem.resource_capacity))
    free: Amounts = problem.resource_capacity - load
    return free


def spare_pieces(problem: DayProblem, plan: DayPlan) -> Amounts:
    """By part: what is on hand or made, less what the units sold use."""
    is_routed = np.diff(problem.step_start) > 0
    lots = np.zeros(len(is_routed), np.int64)
    lots[is_routed] = lots_by_step(problem, plan.lots)[problem.step_start[:-1][is_routed]]
    used = pieces_used(problem, units_to_build(problem, problem.line_product, plan.units))
    spare: Amounts = problem.part_stock + pieces_per_lot(problem) * lots - used
    return spare
