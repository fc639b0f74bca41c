"""What a plan sells, makes and uses, exactly."""

from dataclasses import dataclass

import numpy as np

from pmd.model.arrays import Amounts, Counts, totals
from pmd.model.one_day.capacity import resource_load
from pmd.model.one_day.netting import lots_by_step, pieces_per_lot, pieces_used, units_to_build
from pmd.model.one_day.problem import Problem
from pmd.model.solution import Plan


@dataclass(frozen=True, eq=False)
class Usage:
    product_sold: Counts
    part_made: Amounts
    part_used: Amounts
    resource_load: Amounts


def usage_of(problem: Problem, plan: Plan) -> Usage:
    is_routed = np.diff(problem.step_start) > 0
    part_lots = np.zeros(len(is_routed), np.int64)
    part_lots[is_routed] = lots_by_step(problem, plan.lots)[problem.step_start[:-1][is_routed]]
    return Usage(
        product_sold=totals(problem.line_product, plan.units, len(problem.product_stock)),
        part_made=pieces_per_lot(problem) * part_lots,
        part_used=pieces_used(problem, units_to_build(problem, problem.line_product, plan.units)),
        resource_load=resource_load(problem, plan.lots),
    )
