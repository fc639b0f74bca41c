"""What a plan sells, makes and uses, exactly."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from pmd.model.arrays import Amounts, Counts
from pmd.model.one_day.problem import Problem
from pmd.model.solution import Plan

Number = TypeVar("Number", bound=np.generic)


@dataclass(frozen=True, eq=False)
class Usage:
    product_sold: Counts
    part_made: Amounts
    part_used: Amounts
    resource_load: Amounts


def usage_of(problem: Problem, plan: Plan) -> Usage:
    sold = totals(problem.line_product, plan.units, len(problem.product_stock))
    built = np.maximum(sold - problem.product_stock, 0).astype(object)
    part_count = len(problem.part_stock)

    running = np.flatnonzero(plan.lots)
    lots, part = plan.lots[running].astype(object), problem.option_part[running]
    at_first_step = problem.option_step[running] == problem.step_start[part]
    part_lots = totals(part[at_first_step], lots[at_first_step], part_count)
    return Usage(
        product_sold=sold,
        part_made=part_lots * problem.part_lot_size.astype(object) * problem.scale,
        part_used=totals(
            problem.bom_part, built[problem.bom_product] * problem.bom_quantity, part_count
        ),
        resource_load=totals(
            problem.option_resource[running],
            lots * problem.option_usage[running],
            len(problem.resource_capacity),
        ),
    )


def totals(owner: Counts, values: NDArray[Number], count: int) -> NDArray[Number]:
    """The sum of each owner's values, which stay out of floats, unlike in `np.bincount`."""
    sums = np.zeros(count, values.dtype)
    np.add.at(sums, owner, values)
    return sums
